#include "detector/image/filter_kernel.h"

#include <algorithm>
#include <array>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/image/filter_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int kWidest = 16;

template <class Tag>
HWY_INLINE hn::Vec<Tag> Both(Tag tag, const float* one, const float* other, int x) {
  return hn::Add(hn::LoadU(tag, one + x), hn::LoadU(tag, other + x));
}

// out[x] is the weighted sum of taps[k][x], with k from -radius to radius.
template <class Tag>
HWY_INLINE void Combine(Tag tag, const float* const* taps, std::span<const float> weights,
                        int count, float* HWY_RESTRICT out) {
  const int lanes = static_cast<int>(hn::Lanes(tag));
  const int radius = static_cast<int>(weights.size()) - 1;
  int next = 0;
  // Four sums at once hide the latency of each, and share the weights and the rows' addresses.
  for (; next + 4 * lanes <= count; next += 4 * lanes) {
    const auto centre = hn::Set(tag, weights[0]);
    const float* middle = taps[0] + next;
    auto first = hn::Mul(centre, hn::LoadU(tag, middle));
    auto second = hn::Mul(centre, hn::LoadU(tag, middle + lanes));
    auto third = hn::Mul(centre, hn::LoadU(tag, middle + 2 * lanes));
    auto fourth = hn::Mul(centre, hn::LoadU(tag, middle + 3 * lanes));
    for (int k = 1; k <= radius; ++k) {
      const auto weight = hn::Set(tag, weights[k]);
      const float* after = taps[k] + next;
      const float* before = taps[-k] + next;
      first = hn::MulAdd(weight, Both(tag, after, before, 0), first);
      second = hn::MulAdd(weight, Both(tag, after, before, lanes), second);
      third = hn::MulAdd(weight, Both(tag, after, before, 2 * lanes), third);
      fourth = hn::MulAdd(weight, Both(tag, after, before, 3 * lanes), fourth);
    }
    hn::StoreU(first, tag, out + next);
    hn::StoreU(second, tag, out + next + lanes);
    hn::StoreU(third, tag, out + next + 2 * lanes);
    hn::StoreU(fourth, tag, out + next + 3 * lanes);
  }
  for (; next < count; next += lanes) {
    // The last vector overlaps the one before it.
    const int x = std::min(next, count - lanes);
    auto sum = hn::Mul(hn::Set(tag, weights[0]), hn::LoadU(tag, taps[0] + x));
    for (int k = 1; k <= radius; ++k) {
      sum = hn::MulAdd(hn::Set(tag, weights[k]), Both(tag, taps[k], taps[-k], x), sum);
    }
    hn::StoreU(sum, tag, out + x);
  }
}

void CombineRow(const float* const* taps, std::span<const float> weights, int count, float* out) {
  if (count >= kWidest) {
    Combine(hn::CappedTag<float, kWidest>(), taps, weights, count, out);
  } else {
    Combine(hn::CappedTag<float, 1>(), taps, weights, count, out);
  }
}

// A row of the window with `radius` more on each side, and room for whole vectors.
class Line {
 public:
  Line(const PlaneWindow& w, int radius)
      : left(std::min(w.left, radius)),
        count(left + w.width + std::min(w.right, radius)),
        radius_(radius),
        values_(w.width + 2 * radius + 2 * kWidest) {}

  float* Start() { return values_.data(); }
  // Where the `count` pixels go that the plane has, from `left` before the window.
  float* Known() { return &values_[radius_ - left]; }
  void RepeatEdges() {
    std::fill(Start(), Known(), *Known());
    std::fill(Known() + count, Start() + values_.size() - 2 * kWidest, Known()[count - 1]);
  }

  int left;
  int count;

 private:
  int radius_;
  std::vector<float> values_;
};

const float* RowOf(const PlaneWindow& w, int y) {
  return w.pixels + std::clamp(y, -w.above, w.height + w.below - 1) * w.stride;
}

void FilterWindow(const PlaneWindow& w, std::span<const float> weights, float* out) {
  const int radius = static_cast<int>(weights.size()) - 1;
  const int taps = 2 * radius + 1;
  // A line is read a row after it was written, as reading across fresh stores would stall.
  std::array<Line, 2> lines = {Line(w, radius), Line(w, radius)};
  std::vector<const float*> columns(2 * taps);
  for (int k = 0; k < 2 * taps; ++k) columns[k] = lines[k / taps].Start() + k % taps;
  std::vector<const float*> rows(w.height + 2 * radius);
  for (int y = 0; y < std::ssize(rows); ++y) rows[y] = RowOf(w, y - radius) - lines[0].left;
  for (int y = 0; y <= w.height; ++y) {
    Line& line = lines[y % 2];
    if (y < w.height) {
      CombineRow(&rows[y + radius], weights, line.count, line.Known());
      line.RepeatEdges();
    }
    if (y > 0) {
      CombineRow(&columns[(y - 1) % 2 * taps + radius], weights, w.width,
                 out + std::ptrdiff_t{y - 1} * w.width);
    }
  }
}

void MeanOfWindow(const PlaneWindow& w, int radius, float* out) {
  const hn::CappedTag<float, kWidest> tag;
  const int lanes = static_cast<int>(hn::Lanes(tag));
  const int size = 2 * radius + 1;
  const auto share = hn::Set(tag, 1 / static_cast<float>(size * size));
  Line line(w, radius);
  Line fours(w, radius);
  Line means(w, radius);
  float* const sums = line.Known();
  const int count = line.count;
  for (int y = -radius - 1; y < radius; ++y) {
    const float* entering = RowOf(w, y) - line.left;
    for (int x = 0; x < count; ++x) sums[x] += entering[x];
  }
  const float* columns = line.Start();
  for (int y = 0; y < w.height; ++y) {
    const float* entering = RowOf(w, y + radius) - line.left;
    const float* leaving = RowOf(w, y - radius - 1) - line.left;
    for (int x = 0; x < count; ++x) sums[x] += entering[x] - leaving[x];
    line.RepeatEdges();
    for (int x = 0; x < w.width + size; x += lanes) {
      hn::StoreU(
          hn::Add(Both(tag, columns, columns + 1, x), Both(tag, columns + 2, columns + 3, x)), tag,
          fours.Start() + x);
    }
    for (int x = 0; x < w.width; x += lanes) {
      auto sum = hn::Zero(tag);
      int k = 0;
      for (; k + 4 <= size; k += 4) sum = hn::Add(sum, hn::LoadU(tag, fours.Start() + x + k));
      for (; k < size; ++k) sum = hn::Add(sum, hn::LoadU(tag, columns + x + k));
      hn::StoreU(hn::Mul(sum, share), tag, means.Start() + x);
    }
    std::copy_n(means.Start(), w.width, out + std::ptrdiff_t{y} * w.width);
  }
}

}  // namespace copymove::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace copymove {

HWY_EXPORT(FilterWindow);
HWY_EXPORT(MeanOfWindow);

void RunningMean(const PlaneWindow& window, int radius, float* out) {
  HWY_DYNAMIC_DISPATCH(MeanOfWindow)(window, radius, out);
}

void FilterSymmetric(const PlaneWindow& window, std::span<const float> weights, float* out) {
  HWY_DYNAMIC_DISPATCH(FilterWindow)(window, weights, out);
}

}  // namespace copymove
#endif
