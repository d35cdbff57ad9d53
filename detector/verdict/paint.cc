// Whether the picture round a pair was computed, as a screen or a design is, where things repeat
// exactly by nature.
#include <bitset>

#include "detector/geometry/regions.h"
#include "detector/search/seeds.h"
#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

constexpr int kSamples = 1024;
// In pixels: how far round a region its neighbourhood reaches.
constexpr int kNeighbourhood = 40;

// A camera leaves few pixels equal to their neighbours, few rows equal, and many levels.
void MeasureBox(const cv::Mat1f& grey, cv::Rect box, const std::string& name, Measurements& out) {
  box &= Inflate(cv::Rect({}, grey.size()), -2);
  std::vector<float> grain;
  std::vector<float> slopes;
  std::bitset<256> levels;
  int flat = 0;
  int ruled = 0;
  for (int i = 0; i < kSamples && !box.empty(); ++i) {
    const cv::Point2f share = EvenPoint(i);
    const int x = box.x + static_cast<int>(share.x * static_cast<float>(box.width));
    const int y = box.y + static_cast<int>(share.y * static_cast<float>(box.height));
    const float value = grey(y, x);
    const float across = std::abs(grey(y, x - 2) - value) + std::abs(grey(y, x + 1) - value);
    const float down = std::abs(grey(y - 2, x) - value) + std::abs(grey(y + 1, x) - value);
    flat += across + down < 0.1F ? 1 : 0;
    ruled += std::min(across, down) < 0.1F && across + down >= 0.1F ? 1 : 0;
    grain.push_back(std::min(across, down));
    slopes.push_back(std::max(across, down));
    levels.set(cv::saturate_cast<std::uint8_t>(value));
  }
  out.Add(name + "flat", 1.0 * flat / kSamples);
  out.Add(name + "ruled", ruled / (kSamples - flat + 1.0));
  out.Add(name + "levels", std::log1p(levels.count()));
  out.Add(name + "grain", std::log(Quantile(grain, 0.5) + 0.1));
  out.Add(name + "edges", std::log(Quantile(slopes, 0.97) + 1));
}

}  // namespace

void MeasurePaint(const AlignedPair& pair, Measurements& out) {
  const Scene& scene = *pair.link.a;
  const cv::Mat1f& grey = scene.layers[0].grey;
  MeasureBox(grey, pair.a.box, "paint.own_", out);
  MeasureBox(grey, Inflate(pair.a.box, kNeighbourhood) & scene.PanelAt(CentreOf(pair.a)),
             "paint.near_", out);
  MeasureBox(grey, {{}, grey.size()}, "paint.", out);
  out.Add("paint.panels", std::log1p(std::ranges::count_if(scene.panels, IsPhotographed)));
}

}  // namespace copymove
