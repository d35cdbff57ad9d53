#include "detector/verification/smooth_copies.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/regions.h"
#include "detector/verification/growth.h"
#include "detector/verification/queue.h"
#include "detector/verification/verdict.h"

namespace copymove {
namespace {

constexpr std::size_t kMaxTrials = 12;
// A pair of which this share is known already would only blur that one's outline.
constexpr double kKnownShare = 0.7;

bool IsKnown(const Region& region, const std::vector<Pair>& known) {
  return std::ranges::any_of(known, [&](const Pair& pair) {
    return std::max(SharedArea(region, pair.a), SharedArea(region, pair.b)) >
           kKnownShare * region.area;
  });
}

}  // namespace

std::optional<ReducedSearch> Reduce(const Scene& scene, int factor) {
  const cv::Size size = scene.grey.size() / factor;
  if (std::min(size.width, size.height) < 2 * kBlockSize) return std::nullopt;
  const cv::Rect whole_pixels({}, size * factor);
  const double shift = (factor - 1) / 2.0;
  ReducedSearch search{.to_image = Affine(factor, 0, shift, 0, factor, shift)};
  cv::resize(scene.grey(whole_pixels), search.scene.grey, size, 0, 0, cv::INTER_AREA);
  if (!scene.ignored.empty()) {
    cv::resize(scene.ignored(whole_pixels), search.scene.ignored, size, 0, 0, cv::INTER_AREA);
    search.scene.ignored = search.scene.ignored > 0;
  }
  return search;
}

std::vector<Pair> FindSmoothCopies(const ReducedSearch& search, const Scene& scene,
                                   const Context& context, const std::vector<Pair>& known) {
  Queue waiting = ByPromise(search.hypotheses, kBlockSize);
  std::erase_if(waiting, [&](const Hypothesis* hypothesis) {
    return IsKnown(Transform(RegionOf(hypothesis->seed), search.to_image, scene.grey.size()),
                   known);
  });
  const Queue tried = TakeDistinct(waiting, kMaxTrials);
  std::vector<std::optional<Pair>> found(tried.size());
  tbb::parallel_for(std::size_t{0}, tried.size(), [&](std::size_t i) {
    // A large one is judged as far as it got, and its other seeds may add to it.
    const std::optional<Pair> small =
        Grow(*tried[i], search.scene, [](const Pair&) { return false; }).pair;
    if (!small) return;
    const Pair pair{Transform(small->a, search.to_image, scene.grey.size()),
                    Transform(small->b, search.to_image, scene.grey.size()),
                    Compose(search.to_image, Compose(small->map, Invert(search.to_image)))};
    if (!IsKnown(pair.a, known) &&
        JudgeSmooth(pair, scene, context, *small, search.scene) == Verdict::kLikelyCopy) {
      found[i] = pair;
    }
  });
  std::vector<Pair> copies;
  for (const std::optional<Pair>& pair : found) {
    if (pair) copies.push_back(*pair);
  }
  return copies;
}

}  // namespace copymove
