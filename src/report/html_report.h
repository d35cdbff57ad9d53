// The report on one image: a single file that needs no network.
#pragma once

#include <opencv2/core.hpp>
#include <string>

#include "src/analysis.h"

namespace copymove {

// `photo` is the image as Viewable() gives it.
std::string HtmlReport(const Analysis& analysis, const cv::Mat3b& photo);

}  // namespace copymove
