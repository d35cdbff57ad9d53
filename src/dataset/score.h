// A mask against its ground truth.
#pragma once

#include <opencv2/core.hpp>

#include "src/base/errors.h"

namespace copymove {

// By pixels. With nothing to find, finding nothing scores 1 throughout.
struct Score {
  double precision = 0;
  double recall = 0;
  double f_measure = 0;
  bool forged = false;  // Whether the truth marks anything.
};

// 255 is copied, 0 is background, and anything between is the blended rim of a paste.
cv::Mat1b ReadTruth(const fs::path& path, cv::Size size);

// Whether the file is flat colour, or nearly all black and white, as no photo is. One that cannot
// be read counts, so that its fault is reported with its image.
bool LooksLikeMask(const fs::path& path);

// The rim is left out, as Cozzolino et al. (2015) do.
Score ScoreMask(const cv::Mat1b& mask, const cv::Mat1b& truth);

}  // namespace copymove
