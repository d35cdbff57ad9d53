// The report on one image: a single file that needs no network.
#pragma once

#include <opencv2/core.hpp>
#include <string>

#include "detector/image/grey.h"
#include "src/analysis/analysis.h"
#include "src/base/json.h"

namespace copymove {

// `photo` is the image as Viewable() gives it with these levels. `appendix` is HTML on its matches
// with an archive.
std::string HtmlReport(const Analysis& analysis, const Json& record, const cv::Mat3b& photo,
                       const Levels& levels, const std::string& appendix = "");

}  // namespace copymove
