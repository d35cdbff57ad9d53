// The files written for one image.
#pragma once

#include <set>
#include <vector>

#include "src/analysis/analysis.h"
#include "src/base/files.h"
#include "src/report/record.h"

namespace copymove {

// In the order of writing. The record comes last, so that it vouches for the rest.
enum class Output { kMask, kClones, kScore, kOverlay, kHtml, kThumbnail, kJson };
using Outputs = std::set<Output>;

// `stem` is the image's name in the output folder, as "out/photo.jpg".
fs::path OutputPath(const fs::path& stem, Output output);

// With ground truth, the score picture goes with the colour-coded mask.
Outputs WithScore(Outputs outputs, bool has_truth);

// `appendix` is as for HtmlReport(). Returns the paths written. Throws FileError.
std::vector<fs::path> WriteOutputs(const Analysis& analysis, const Json& record,
                                   const Outputs& outputs, const fs::path& stem,
                                   const std::string& appendix = "");

}  // namespace copymove
