// A mask against its ground truth.
#pragma once

#include <opencv2/core.hpp>

#include "src/io/errors.h"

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

// The rim is left out, as Cozzolino et al. (2015) do.
Score ScoreMask(const cv::Mat1b& mask, const cv::Mat1b& truth);

}  // namespace copymove
