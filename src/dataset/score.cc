#include "src/dataset/score.h"

#include "src/reading/image_reader.h"

namespace copymove {

cv::Mat1b ReadTruth(const fs::path& path, cv::Size size) {
  const cv::Mat1b levels = ReadMask(path, size, "truth mask");
  // CoMoFoD's _M files give each copy a colour, which may be a grey.
  return path.stem().string().ends_with("_M") ? cv::Mat1b(levels > 0) : levels;
}

bool LooksLikeMask(const fs::path& path) {
  // The share of pixels that equal the next, in any mask and in one that JPEG has rippled.
  constexpr double kFlat = 0.95;
  constexpr double kFlatIfTwoLevels = 0.6;
  constexpr double kAtTheEnds = 0.9;
  constexpr int kRipple = 10;
  try {
    cv::Mat1b levels;
    cv::normalize(ReadImage(path).pixels.reshape(1), levels, 255, 0, cv::NORM_INF, CV_8U);
    if (levels.rows < 2) return true;
    const cv::Mat1b same = levels.rowRange(1, levels.rows) == levels.rowRange(0, levels.rows - 1);
    const double flat = cv::mean(same)[0] / 255;
    const double at_ends = cv::mean((levels < kRipple) | (levels > 255 - kRipple))[0] / 255;
    return flat >= kFlat || (flat >= kFlatIfTwoLevels && at_ends >= kAtTheEnds);
  } catch (const FileError&) {
    return true;
  }
}

Score ScoreMask(const cv::Mat1b& mask, const cv::Mat1b& truth) {
  const cv::Mat1b copied = truth == 255;
  const double wanted = cv::countNonZero(copied);
  const double hits = cv::countNonZero(mask & copied);
  const double found = hits + cv::countNonZero(mask & (truth == 0));
  if (wanted + found == 0) return {1, 1, 1, false};
  return {found > 0 ? hits / found : 0, wanted > 0 ? hits / wanted : 0, 2 * hits / (wanted + found),
          wanted > 0};
}

}  // namespace copymove
