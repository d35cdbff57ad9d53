#include "detector/fit/stored_pairs.h"

#include <algorithm>
#include <sstream>
#include <utility>

#include "detector/geometry/regions.h"

namespace copymove {
namespace {

// Calls `on` with each number of a pair that is stored as it is.
template <class Pair, class On>
void ForEachNumber(Pair& pair, const On& on) {
  for (auto& value : pair.link.warp.val) on(value);
  auto& [own, consistent, competing, elsewhere, own_residual, competing_residual, sharing,
         turned_sharing, close_pairs] = pair.context;
  for (auto* value : {&pair.residual, &own, &consistent, &competing, &elsewhere, &own_residual,
                      &competing_residual, &sharing, &turned_sharing, &close_pairs})
    on(*value);
  for (auto* value :
       {&pair.a.box.x, &pair.a.box.y, &pair.a.box.width, &pair.a.box.height, &pair.a.area})
    on(*value);
  on(pair.link.reversed);
  on(pair.link.inverted);
}

const Scene& ChannelOf(const Scene& scene, int channel, Grown& grown) {
  const auto known = std::ranges::find(grown.channels, channel, &Scene::channel);
  return known != grown.channels.end() ? *known
                                       : grown.channels.emplace_back(ChannelScene(scene, channel));
}

}  // namespace

std::string Store(const Grown& grown) {
  std::ostringstream text;
  text.precision(17);
  for (const AlignedPair& pair : grown.pairs) {
    text << pair.link.a->channel << ' ' << (pair.link.plane == &Layer::grey) << ' ';
    ForEachNumber(pair, [&](const auto& value) { text << value << ' '; });
    // The mask as runs, starting with one of zeros.
    int run = 0;
    bool inside = false;
    for (const std::uint8_t value : cv::Mat1b(pair.a.mask)) {
      if ((value != 0) != inside) text << std::exchange(run, 0) << ' ';
      inside = value != 0;
      ++run;
    }
    text << run << ' ';
  }
  return text.str();
}

Grown Restore(const std::string& line, const Scene& first, const Scene& second) {
  std::istringstream text(line);
  Grown grown;
  int channel = 0;
  for (bool by_shading = false; text >> channel >> by_shading;) {
    AlignedPair pair{{&first, &second}};
    ForEachNumber(pair, [&](auto& value) { text >> value; });
    if (pair.link.reversed) std::swap(pair.link.a, pair.link.b);
    if (channel >= 0) pair.link.a = pair.link.b = &ChannelOf(first, channel, grown);
    if (by_shading) pair.link.plane = &Layer::grey;
    pair.a.mask = cv::Mat1b(pair.a.box.size());
    std::uint8_t value = 0;
    for (int done = 0, run = 0; done < pair.a.box.area() && text >> run;
         done += run, value = ~value)
      std::fill_n(pair.a.mask.data + done, std::min(run, pair.a.box.area() - done), value);
    pair.b = Transform(pair.a, pair.link.warp, pair.link.b->size());
    grown.pairs.push_back(std::move(pair));
  }
  return grown;
}

}  // namespace copymove
