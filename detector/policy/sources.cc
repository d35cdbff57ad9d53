// The rules that depend on where the two sides of a match came from.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "detector/geometry/disjoint_sets.h"
#include "detector/policy/policy.h"
#include "detector/policy/thresholds.h"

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

// Another paper is never a channel or an inset of this one. Loose files may be of one specimen.
bool AreOtherPapers(const PictureSource& a, const PictureSource& b) {
  return a.archive != b.archive || (a.file != b.file && a.is_figure && b.is_figure);
}

void WithdrawExcuses(const Policy& policy, std::vector<PictureMatch>& matches,
                     std::vector<PictureMatch>& look_alikes) {
  for (PictureMatch& match : std::exchange(look_alikes, {})) {
    Clone& clone = match.clone;
    const bool is_withdrawn =
        !clone.expected.empty() && AreOtherPapers(policy.sources[match.a], policy.sources[match.b]);
    if (is_withdrawn) {
      clone.expected.clear();
      clone.reasons.erase(clone.reasons.begin());
    }
    (is_withdrawn && clone.evidence >= policy.min_evidence ? matches : look_alikes)
        .push_back(std::move(match));
  }
}

// Pages that their file does not call a stack are one if the specimen stays nearly in its place.
bool AreSlices(const PictureSource& a, const PictureSource& b, const PictureMatch& match) {
  // As a share of the picture's width.
  constexpr double kMostDrift = 0.1;
  if (match.a == match.b || a.stack.empty() || a.stack != b.stack) return false;
  const Clone& clone = match.clone;
  const double drift = std::max(cv::norm(clone.a.box.tl() - clone.b.box.tl()),
                                cv::norm(clone.a.box.br() - clone.b.box.br()));
  return a.is_slice ||
         (a.digest != b.digest && !clone.mirrored && std::abs(clone.rotation_degrees) < 90 &&
          a.panels.size() == 1 && drift <= kMostDrift * a.size.width);
}

// A graphical abstract is made of its own paper's panels, and a revision of its earlier version's.
void MarkBySource(const Policy& policy, PictureMatch& match) {
  const PictureSource& a = policy.sources[match.a];
  const PictureSource& b = policy.sources[match.b];
  Clone& clone = match.clone;
  if (policy.IsEarlierVersion(match.a)) {
    clone.expected = "revision";
    clone.reasons.insert(clone.reasons.begin(), "One side is an earlier version of this case.");
  } else if (a.is_summary != b.is_summary && a.file == b.file && a.archive == b.archive &&
             clone.expected.empty()) {
    clone.expected = "summary";
    clone.reasons.insert(
        clone.reasons.begin(),
        "One side is the paper's graphical abstract, which repeats its panels on purpose.");
  } else if (AreSlices(a, b, match) && clone.expected.empty()) {
    clone.expected = "series";
    clone.reasons.insert(clone.reasons.begin(),
                         "The two are slices or channels of one stack, in one file.");
  } else if (a.is_furniture && b.is_furniture && clone.expected.empty()) {
    clone.expected = "furniture";
    clone.reasons.insert(clone.reasons.begin(),
                         "This looks like a cover, badge or banner: each side stands on a first "
                         "page and is no numbered figure, or runs down a margin.");
  }
}

// Sorts by evidence and numbers the groups. A large group keeps only the matches that connect it,
// and those with an archive.
void Arrange(std::vector<PictureMatch>& matches, std::span<const PictureSource> sources) {
  std::ranges::stable_sort(matches, std::greater(), [](const PictureMatch& match) {
    return std::pair(match.clone.expected.empty(), match.clone.evidence);
  });
  Places places;
  DisjointSets groups(2 * matches.size());
  // A region of each match, and whether it linked anything new.
  std::vector<std::pair<std::size_t, bool>> joins;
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
    if (!joins[i].second && sizes[root] > kSmallGroup && sources[matches[i].a].archive.empty())
      continue;
    matches[i].clone.group = numbers.emplace(root, numbers.size() + 1).first->second;
    kept.push_back(std::move(matches[i]));
  }
  matches = std::move(kept);
}

}  // namespace

void Policy::Apply(std::vector<PictureMatch>& matches,
                   std::vector<PictureMatch>& look_alikes) const {
  WithdrawExcuses(*this, matches, look_alikes);
  for (std::vector<PictureMatch>* list : {&matches, &look_alikes}) {
    for (PictureMatch& match : *list) MarkBySource(*this, match);
  }
  const auto is_on_purpose = [](const PictureMatch& one) { return !one.clone.expected.empty(); };
  std::ranges::copy_if(matches, std::back_inserter(look_alikes), is_on_purpose);
  std::erase_if(matches, is_on_purpose);
  // Where two pictures match, the reader looks at them anyway.
  std::set<std::pair<std::size_t, std::size_t>> matched;
  for (const PictureMatch& match : matches) {
    if (match.a != match.b) matched.emplace(match.a, match.b);
  }
  const double least = min_evidence - kNearMiss;
  std::erase_if(look_alikes, [&](const PictureMatch& match) {
    return is_on_purpose(match)
               ? match.clone.evidence < std::min(least, kListedRepeat)
               : match.clone.evidence < least || matched.contains({match.a, match.b});
  });
  Arrange(matches, sources);
  Arrange(look_alikes, sources);
}

}  // namespace copymove
