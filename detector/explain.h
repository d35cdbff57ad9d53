// Why a place was marked, or missed.
#pragma once

#include <copymove/detector.h>

namespace copymove {

// One sentence for each stage of Detect, on what it made of the box. Not for Preset::kPaper.
std::vector<std::string> Explain(const cv::Mat& image, const Options& options, const cv::Rect& box);

}  // namespace copymove
