#include "detector/verification/verification.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <map>

#include "detector/planes.h"
#include "detector/regions.h"
#include "detector/verification/growth.h"
#include "detector/verification/queue.h"
#include "detector/verification/verdict.h"

namespace copymove {
namespace {

// Hypotheses are checked in waves of a fixed size, so that the order of the results does not depend
// on the number of threads.
constexpr std::size_t kWaveSize = 8;
// Budgets, in pixels compared: two limits for hypotheses that come to nothing, and a sum for all.
constexpr double kFruitlessWork = 4e6;
constexpr double kFruitlessWorkPerPixel = 10;
constexpr double kWorkPerPixel = 1.5;
constexpr double kBaseWork = 12e6;

// More likely copies than this, in one image, are the scene repeating itself.
constexpr std::size_t kMaxLikelyPairs = 8;
// Print is held to more: a likely copy must stand out from the other repeated words.
constexpr int kMaxPrintGroups = 1;
constexpr std::size_t kMaxCloseLookAlikes = 1;

struct Trial {
  const Hypothesis* hypothesis;
  Growth growth;
  Verdict verdict = Verdict::kChance;
};

bool IsLargeAndFar(const Pair& pair, const Options& settings) {
  return std::min(pair.a.area, pair.b.area) >= std::max(1, settings.min_area.value()) &&
         Displacement(pair.map, cv::Point2d(pair.a.box.tl() + pair.a.box.br()) / 2) >=
             settings.min_distance.value();
}

struct Judged {
  std::map<Verdict, std::vector<Pair>> pairs;
  bool cut_short = false;  // While copies were still turning up, or with close matches unchecked.
};

Judged GrowAndJudge(Queue waiting, const Scene& scene, const Context& context,
                    const Options& settings) {
  const double effort = settings.preset == Preset::kThorough ? 3 : 1;
  const auto pixels = static_cast<double>(scene.grey.total());
  double work_left = effort * (kBaseWork + kWorkPerPixel * pixels);
  double fruitless_left = effort * std::min(kFruitlessWork, kFruitlessWorkPerPixel * pixels);
  Judged judged;
  while (!waiting.empty() && fruitless_left > 0 && work_left > 0 &&
         judged.pairs[Verdict::kCopy].size() < kMaxPairs) {
    if (settings.stop.stop_requested()) throw Cancelled();
    std::vector<Trial> wave;
    for (const Hypothesis* hypothesis : TakeDistinct(waiting, kWaveSize))
      wave.push_back({hypothesis});
    tbb::parallel_for_each(wave, [&](Trial& trial) {
      const auto judge = [&](const Pair& pair) {
        return Judge(pair, scene, context, settings.lossy_source);
      };
      trial.growth =
          Grow(*trial.hypothesis, scene, [&](const Pair& pair) { return IsCopy(judge(pair)); });
      if (const std::optional<Pair>& pair = trial.growth.pair;
          pair && IsLargeAndFar(*pair, settings)) {
        trial.verdict = judge(*pair);
      }
    });
    for (Trial& trial : wave) {
      const auto work = static_cast<double>(trial.growth.work);
      work_left -= work;
      if (!IsCopy(trial.verdict)) fruitless_left -= work;
      if (!trial.growth.pair) continue;
      DropExplained(waiting, *trial.growth.pair);
      judged.pairs[trial.verdict].push_back(std::move(*trial.growth.pair));
    }
  }
  judged.cut_short = std::ranges::any_of(
      waiting, [&](const Hypothesis* h) { return fruitless_left > 0 || h->is_close; });
  return judged;
}

// Whether likely copies are so many, or so periodic, that the scene itself must repeat.
bool IsCrowd(const std::vector<Pair>& pairs, int max_groups, const Scene& scene) {
  const std::vector<Clone> clones = GroupPairs(pairs, scene.grey);
  return clones.size() > kMaxLikelyPairs || std::ranges::any_of(clones, [&](const Clone& clone) {
           return clone.group > max_groups || 3 * SharedArea(clone.a, clone.b) > clone.a.area;
         });
}

void Append(const std::vector<Pair>& pairs, std::vector<Pair>& to) {
  to.insert(to.end(), pairs.begin(), pairs.end());
}

}  // namespace

Findings Verify(const std::vector<Hypothesis>& hypotheses,
                const std::vector<ReducedSearch>& reduced, const Scene& scene,
                const Options& settings) {
  const Context context = GatherContext(scene);
  // A turned seed may move less than its region does.
  Judged judged = GrowAndJudge(ByPromise(hypotheses, settings.min_distance.value() / 2.0), scene,
                               context, settings);
  for (const ReducedSearch& search : reduced) {
    std::vector<Pair> known;
    for (const auto& [verdict, pairs] : judged.pairs) {
      if (IsCopy(verdict)) Append(pairs, known);
    }
    for (const Pair& pair : FindSmoothCopies(search, scene, context, known)) {
      if (IsLargeAndFar(pair, settings)) judged.pairs[Verdict::kLikelyCopy].push_back(pair);
    }
  }

  Findings findings{.copies = judged.pairs[Verdict::kCopy],
                    .look_alikes = judged.pairs[Verdict::kLookAlike]};
  const std::vector<Pair>& close = judged.pairs[Verdict::kCloseLookAlikeOfPrint];
  const std::vector<Pair>& print = judged.pairs[Verdict::kLikelyCopyOfPrint];
  const std::vector<Pair>& likely = judged.pairs[Verdict::kLikelyCopy];
  const bool print_repeats =
      close.size() > kMaxCloseLookAlikes || IsCrowd(print, kMaxPrintGroups, scene);
  Append(close, findings.look_alikes);
  Append(print, print_repeats ? findings.look_alikes : findings.copies);
  Append(likely, IsCrowd(likely, kMaxLikelyPairs, scene) ? findings.look_alikes : findings.copies);
  if (judged.cut_short) {
    findings.warnings.emplace_back(
        "too many repeats to check and list them all: the strongest were checked, and the mask may "
        "be incomplete");
  }
  findings.mask = LargePlane<std::uint8_t>(scene.grey.size()) = 0;
  for (const Pair& pair : findings.copies) {
    Paint(pair.a, findings.mask);
    Paint(pair.b, findings.mask);
  }
  if (!scene.ignored.empty()) findings.mask.setTo(0, scene.ignored);
  return findings;
}

}  // namespace copymove
