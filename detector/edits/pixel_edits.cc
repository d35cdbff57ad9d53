#include "detector/edits/pixel_edits.h"

#include <algorithm>
#include <numbers>
#include <opencv2/imgproc.hpp>

#include "detector/blots/strips.h"
#include "detector/edits/edit_network.h"
#include "detector/edits/rows.h"
#include "detector/geometry/regions.h"
#include "detector/image/filters.h"

namespace copymove {
namespace {

// Natural logarithms of the odds. docs/edits.md has what they find and what they cost.
constexpr float kSeamOdds = 1;
constexpr float kPatchOdds = 2.5F;
// A patch reaches as far as its cells have these.
constexpr float kPatchRim = -0.5F;
// In pixels of a strip: what is left of its frame lies within this of its ends.
constexpr int kFrameLeft = 12;
// A place of which more is a mark, or ignored, is not judged.
constexpr double kMostMarked = 0.1;

// The column, near this one, at which the strip steps most. The step is in grey levels.
std::pair<int, float> SharpestStep(const cv::Mat1f& values, int near) {
  std::pair<int, float> best(near, 0);
  for (int x = near - kSeamCell; x <= near + kSeamCell; ++x) {
    const float step = Quantile(cv::Mat1f(cv::abs(values.col(x + 1) - values.col(x - 2))), 0.5);
    if (step > best.second) best = {x, step};
  }
  return best;
}

std::vector<Edit> PatchesIn(const cv::Mat1f& odds, const cv::Rect& strip) {
  std::vector<Edit> edits;
  for (const Region& cells : ConnectedRegions(odds > kPatchRim, 2)) {
    double most = 0;
    cv::minMaxLoc(odds(cells.box), nullptr, &most, nullptr, nullptr, cells.mask);
    if (most <= kPatchOdds) continue;
    edits.push_back({EditKind::kPatch,
                     cv::Rect(cells.box.tl() * kPatchCell, cells.box.size() * kPatchCell) & strip,
                     most / std::numbers::ln10,
                     {"This part does not continue the background around it, as if it had been "
                      "painted over or pasted in."}});
  }
  return edits;
}

void AddSeams(const cv::Mat1f& odds, const cv::Mat1f& values, std::vector<Edit>& edits) {
  cv::Mat1f highest;
  cv::dilate(odds, highest, cv::Mat1b::ones(1, 7));
  for (int cell = 0; cell < odds.cols; ++cell) {
    const int middle = cell * kSeamCell + kSeamCell / 2;
    if (odds(cell) <= kSeamOdds || odds(cell) < highest(cell) || middle < kFrameLeft ||
        middle > values.cols - kFrameLeft)
      continue;
    const auto [x, step] = SharpestStep(values, middle);
    const cv::Rect box(x - kSeamCell, 0, 2 * kSeamCell, values.rows);
    if (std::ranges::any_of(edits, [&](const Edit& edit) { return !(edit.box & box).empty(); }))
      continue;
    edits.push_back({EditKind::kSeam,
                     box,
                     odds(cell) / std::numbers::ln10,
                     {"The background changes abruptly along this line, by about " +
                      std::to_string(std::max(cvRound(step), 1)) +
                      " of 255 grey levels, and no dividing line is drawn."}});
  }
}

}  // namespace

std::vector<Edit> FindSeamsAndPatches(const Scene& scene) {
  std::vector<Edit> all;
  for (const Strip& strip : JoinedStrips(scene)) {
    const cv::Mat1f values = ValuesOf(strip);
    const cv::Rect whole({}, values.size());
    const EditMaps maps = SeeEdits(values);
    std::vector<Edit> edits = PatchesIn(maps.patches, whole);
    AddSeams(maps.seams, values, edits);
    for (Edit& edit : edits) {
      const cv::Mat1b near = strip.pixels(Inflate(edit.box, 2) & whole);
      if (cv::countNonZero(near) < (1 - kMostMarked) * near.size().area()) continue;
      edit.box = Transform(edit.box, ToImage(strip)) & strip.box;
      all.push_back(std::move(edit));
    }
  }
  std::ranges::stable_sort(all, std::greater(), &Edit::evidence);
  return all;
}

}  // namespace copymove
