// The method, from top to bottom.
#include <copymove/detector.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>

#include "detector/published/postprocessing.h"
#include "detector/settings.h"
#include "detector/stages.h"
#include "detector/verification/verification.h"

namespace copymove {
namespace {

// Features hold over about 12 % either way, so these sizes cover copies from 50 % to 200 %.
constexpr std::array kSmallerScales = {0.79, 0.63, 0.5};
// Verification needs only a corner of each copy, so above this many pixels it is given a field of
// every second block, for a quarter of the work.
constexpr std::size_t kMaxDensePixels = 3'000'000;

// Smooth copies are sought in the image reduced by these factors. A large image can afford only the
// first.
constexpr std::array kReductions = {3, 2};

// Each step of the method, timed.
class Steps {
 public:
  explicit Steps(Result& result) : settings_(result.settings), stages_(result) {}

  FeatureMap Features(const cv::Mat1f& grey, int block_size) {
    // Only the published steps need the field smooth over the whole of a copy.
    const Leak leak = settings_.preset == Preset::kPaper ? Leak::kKeptInRings : Leak::kRemoved;
    FeatureMap features = ZernikeFeatures(grey, block_size, settings_.features, leak);
    stages_.Finished(&StageSeconds::features);
    return features;
  }

  OffsetField Match(const FeatureMap& source, const Matcher& matcher, int step) {
    OffsetField field = matcher.Initialize(source, step);
    stages_.Finished(&StageSeconds::initialization);
    matcher.Propagate(source, field);
    stages_.Finished(&StageSeconds::patchmatch);
    return field;
  }

  OffsetField MatchWithin(const FeatureMap& features, int step) {
    return Match(features, Matcher(features, settings_), step);
  }

  // Adds the hypotheses that take `source`, whose features are given, to the matcher's `target`.
  void Search(const FeatureMap& features, const Level& source, const Matcher& matcher,
              const Level& target, std::vector<Hypothesis>& hypotheses) {
    const OffsetField field =
        Match(features, matcher, source.grey.total() > kMaxDensePixels ? 2 : 1);
    std::ranges::move(FindHypotheses(field, features.block_size, source, target),
                      std::back_inserter(hypotheses));
    stages_.Finished(&StageSeconds::postprocessing);
  }

  void SearchWithin(const FeatureMap& features, const Level& level,
                    std::vector<Hypothesis>& hypotheses) {
    Search(features, level, Matcher(features, settings_), level, hypotheses);
  }

  Stages& stages() { return stages_; }

 private:
  const Options& settings_;
  Stages stages_;
};

void SearchRescaledAndRetoned(const Level& whole, const Options& settings, Steps& steps,
                              std::vector<Hypothesis>& hypotheses) {
  FeatureMap features = steps.Features(whole.grey, kBlockSize);
  {
    const Matcher matcher(features, settings);
    steps.Search(features, whole, matcher, whole, hypotheses);
    for (const double scale : kSmallerScales) {
      if (scale * std::min(whole.grey.cols, whole.grey.rows) < kBlockSize) break;
      const Level smaller = MakeLevel(whole.grey, scale);
      steps.Search(steps.Features(smaller.grey, kBlockSize), smaller, matcher, whole, hypotheses);
    }
  }
  NormaliseTone(features);
  steps.SearchWithin(features, whole, hypotheses);
}

std::vector<Hypothesis> SearchWhole(const Scene& scene, const Options& settings, Steps& steps) {
  const Level whole = MakeLevel(scene.grey, 1);
  std::vector<Hypothesis> hypotheses;
  if (settings.preset == Preset::kThorough) {
    SearchRescaledAndRetoned(whole, settings, steps, hypotheses);
    steps.SearchWithin(steps.Features(whole.grey, kSmallBlockSize), whole, hypotheses);
  } else {
    steps.SearchWithin(steps.Features(whole.grey, kBlockSize), whole, hypotheses);
  }
  return hypotheses;
}

std::vector<ReducedSearch> SearchReduced(const Scene& scene, Steps& steps) {
  std::vector<ReducedSearch> searches;
  for (const int factor : kReductions) {
    if (factor != kReductions[0] && scene.grey.total() > kMaxDensePixels) break;
    std::optional<ReducedSearch> reduced = Reduce(scene, factor);
    if (!reduced) continue;
    const Level level = MakeLevel(reduced->scene.grey, 1);
    steps.SearchWithin(steps.Features(level.grey, kBlockSize), level, reduced->hypotheses);
    searches.push_back(std::move(*reduced));
  }
  return searches;
}

Findings Find(const Scene& scene, const Options& settings, Steps& steps) {
  if (settings.preset == Preset::kPaper) {
    const OffsetField field = steps.MatchWithin(steps.Features(scene.grey, kBlockSize), 1);
    return PublishedPostprocessing(field, scene, settings);
  }
  const std::vector<Hypothesis> hypotheses = SearchWhole(scene, settings, steps);
  return Verify(hypotheses, SearchReduced(scene, steps), scene, settings);
}

void Run(const cv::Mat& image, Result& result) {
  Steps steps(result);
  const Scene scene = MakeScene(image, result.settings.ignore);
  Findings findings = Find(scene, result.settings, steps);
  result.mask = findings.mask;
  result.clones = GroupPairs(std::move(findings.copies), scene.grey);
  result.look_alikes = GroupPairs(std::move(findings.look_alikes), scene.grey);
  result.warnings = std::move(findings.warnings);
  steps.stages().FinishedAll(&StageSeconds::postprocessing);
}

}  // namespace

Result Detect(const cv::Mat& image, const Options& options) {
  Result result{.settings = ResolveSettings(options, image.size())};
  // Isolation keeps a waiting thread from starting another of the caller's tasks meanwhile.
  const auto run = [&] { tbb::this_task_arena::isolate([&] { Run(image, result); }); };
  if (options.threads > 0) {
    // Asked for more than it may start, TBB would print a warning.
    const std::size_t allowed =
        tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
    tbb::task_arena(std::min(options.threads, static_cast<int>(allowed))).execute(run);
  } else {
    run();
  }
  return result;
}

}  // namespace copymove
