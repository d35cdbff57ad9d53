#include "src/dataset/score.h"

#include "src/io/image_reader.h"

namespace copymove {

cv::Mat1b ReadTruth(const fs::path& path, cv::Size size) {
  const cv::Mat1b levels = ReadMask(path, size, "truth mask");
  // CoMoFoD's _M files give each copy a colour, which may be a grey.
  return path.stem().string().ends_with("_M") ? cv::Mat1b(levels > 0) : levels;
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
