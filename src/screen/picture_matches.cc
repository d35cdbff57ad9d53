// Matches as they are stored, sorted and grouped.
#include <algorithm>
#include <map>

#include "detector/geometry/disjoint_sets.h"
#include "src/report/cards.h"
#include "src/report/record.h"
#include "src/screen/screening.h"

namespace copymove {
namespace {

// Up to so many regions, a group lists every pair that was found.
constexpr std::size_t kSmallGroup = 6;

// Numbers the regions. Boxes of one picture that mostly coincide are the same region.
class Places {
 public:
  std::size_t Of(std::size_t image, const cv::Rect& box) {
    auto& known = by_image_[image];
    for (const auto& [other, number] : known) {
      if (2 * (box & other).area() > std::max(box.area(), other.area())) return number;
    }
    return known.emplace_back(box, count_++).second;
  }
  [[nodiscard]] std::size_t count() const { return count_; }

 private:
  std::map<std::size_t, std::vector<std::pair<cv::Rect, std::size_t>>> by_image_;
  std::size_t count_ = 0;
};

}  // namespace

PictureMatch::PictureMatch(std::size_t first, std::size_t second, const Clone& pair)
    : a(first),
      b(second),
      clone(PairOf(PairRecord(pair))),
      outline_a(Outline(pair.a)),
      outline_b(Outline(pair.b)) {}

PictureMatch::PictureMatch(const Json& stored)
    : a(stored.at("a").at("image")),
      b(stored.at("b").at("image")),
      clone(PairOf(stored)),
      outline_a(stored["a"].at("outline")),
      outline_b(stored["b"].at("outline")) {}

Json PictureMatch::Stored() const {
  Json json = PairRecord(clone);
  json["a"].update({{"image", a}, {"outline", outline_a}});
  json["b"].update({{"image", b}, {"outline", outline_b}});
  return json;
}

void Arrange(std::vector<PictureMatch>& matches, std::size_t own) {
  std::ranges::stable_sort(matches, std::greater(), [](const PictureMatch& match) {
    return std::pair(match.clone.expected.empty(), match.clone.evidence);
  });
  Places places;
  DisjointSets groups(2 * matches.size());
  std::vector<std::pair<std::size_t, bool>>
      joins;  // A region of each match, and whether it linked anything new.
  for (const PictureMatch& match : matches) {
    const std::size_t a = places.Of(match.a, match.clone.a.box);
    joins.emplace_back(a, groups.Join(a, places.Of(match.b, match.clone.b.box)));
  }
  std::map<std::size_t, std::size_t> sizes;
  for (std::size_t place = 0; place < places.count(); ++place) ++sizes[groups.Root(place)];
  std::map<std::size_t, int> numbers;
  std::vector<PictureMatch> kept;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const std::size_t root = groups.Root(joins[i].first);
    if (!joins[i].second && sizes[root] > kSmallGroup && matches[i].a < own) continue;
    matches[i].clone.group = numbers.emplace(root, numbers.size() + 1).first->second;
    kept.push_back(std::move(matches[i]));
  }
  matches = std::move(kept);
}

}  // namespace copymove
