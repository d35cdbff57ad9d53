#include "detector/image/filter_kernel.h"

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detector/image/filter_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace copymove::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int kWidest = 16;
using Floats = hn::CappedTag<float, kWidest>;
// So many rows are taken at once. Going down the columns, they share nearly all that they read.
constexpr int kTogether = 4;

template <class Tag>
using Together = std::array<hn::Vec<Tag>, kTogether>;

// Calls work(x) for vectors that cover a row of at least one. The last overlaps the one before it.
template <class Tag, class Work>
HWY_INLINE void AlongRow(Tag tag, int count, const Work& work) {
  const int last = count - static_cast<int>(hn::Lanes(tag));
  for (int x = 0; x < last; x += hn::Lanes(tag)) work(x);
  work(last);
}

// Sets of kTogether rows of the window, with `radius` more on each side and room for whole vectors.
class Lines {
 public:
  Lines(const PlaneWindow& w, int radius, int sets)
      : left(std::min(w.left, radius)),
        count(left + w.width + std::min(w.right, radius)),
        stride((w.width + 2 * radius + 3 * kWidest) / kWidest * kWidest),
        radius_(radius),
        length_(w.width + 2 * radius) {
    // Most windows are so small that a fresh buffer would be much of their cost.
    thread_local std::vector<float> values;
    if (std::ssize(values) < stride * kTogether * sets) values.resize(stride * kTogether * sets);
    values_ = values.data();
  }

  [[nodiscard]] float* Start(int set) const { return values_ + stride * kTogether * set; }
  // Where the `count` pixels go that the plane has, from `left` before the window.
  [[nodiscard]] float* Known(int set) const { return Start(set) + radius_ - left; }
  void RepeatEdges(int set) const {
    for (int i = 0; i < kTogether; ++i) {
      float* start = Start(set) + i * stride;
      float* known = Known(set) + i * stride;
      std::fill(start, known, *known);
      std::fill(known + count, start + length_, known[count - 1]);
    }
  }

  int left;
  int count;
  std::ptrdiff_t stride;

 private:
  int radius_;
  int length_;
  float* values_;
};

const float* RowOf(const PlaneWindow& w, int y) {
  return w.pixels + std::clamp(y, -w.above, w.height + w.below - 1) * w.stride;
}

// kRadius is that of the weights, or 0 if it is not known when this is compiled.
template <int kRadius, class Tag>
HWY_NOINLINE void Filter(Tag tag, const PlaneWindow& w, std::span<const float> given, float* out) {
  const int radius = kRadius > 0 ? kRadius : static_cast<int>(given.size()) - 1;
  // A copy, which no store can change, stays in registers.
  std::array<float, kRadius + 1> own{};
  std::copy_n(given.data(), own.size(), own.data());
  const float* weights = kRadius > 0 ? own.data() : given.data();
  const Lines lines(w, radius, 2);
  thread_local std::vector<const float*> all_rows;
  all_rows.resize(w.height + kTogether + 2 * radius);
  for (int y = 0; y < std::ssize(all_rows); ++y) all_rows[y] = RowOf(w, y - radius) - lines.left;

  const auto down = [&](const float* const* rows, float* HWY_RESTRICT to) HWY_ATTR {
    AlongRow(tag, lines.count, [&, stride = lines.stride](int x) HWY_ATTR {
      Together<Tag> above;
      Together<Tag> sums;
      for (int i = 0; i < kTogether; ++i) {
        above[i] = hn::LoadU(tag, rows[i] + x);
        sums[i] = hn::Mul(hn::Set(tag, weights[0]), above[i]);
      }
      Together<Tag> below = above;
#pragma GCC unroll 8
      for (int k = 1; k <= radius; ++k) {
        above = {hn::LoadU(tag, rows[-k] + x), above[0], above[1], above[2]};
        below = {below[1], below[2], below[3], hn::LoadU(tag, rows[kTogether - 1 + k] + x)};
        for (int i = 0; i < kTogether; ++i)
          sums[i] = hn::MulAdd(hn::Set(tag, weights[k]), hn::Add(above[i], below[i]), sums[i]);
      }
      for (int i = 0; i < kTogether; ++i) hn::StoreU(sums[i], tag, to + i * stride + x);
    });
  };
  const auto along = [&](const float* from, float* HWY_RESTRICT to) HWY_ATTR {
    AlongRow(tag, w.width, [&](int x) HWY_ATTR {
      auto sum = hn::Mul(hn::Set(tag, weights[0]), hn::LoadU(tag, from + x));
#pragma GCC unroll 8
      for (int k = 1; k <= radius; ++k) {
        sum = hn::MulAdd(hn::Set(tag, weights[k]),
                         hn::Add(hn::LoadU(tag, from + x + k), hn::LoadU(tag, from + x - k)), sum);
      }
      hn::StoreU(sum, tag, to + x);
    });
  };
  // A set is read a round after it was written, as reading across fresh stores would stall.
  for (int top = 0, set = 0; top < w.height + kTogether; top += kTogether, set = 1 - set) {
    if (top < w.height) {
      down(&all_rows[top + radius], lines.Known(set));
      lines.RepeatEdges(set);
    }
    for (int y = top - kTogether, i = 0; y >= 0 && y < std::min(top, w.height); ++y, ++i)
      along(lines.Start(1 - set) + i * lines.stride + radius, out + std::ptrdiff_t{y} * w.width);
  }
}

void FilterWindow(const PlaneWindow& w, std::span<const float> weights, float* out) {
  const Floats tag;
  if (w.width < static_cast<int>(hn::Lanes(tag)))
    return Filter<0>(hn::CappedTag<float, 1>(), w, weights, out);
  constexpr std::array kByRadius = {Filter<0, Floats>, Filter<1, Floats>, Filter<2, Floats>,
                                    Filter<3, Floats>, Filter<4, Floats>, Filter<5, Floats>,
                                    Filter<6, Floats>, Filter<7, Floats>, Filter<8, Floats>};
  kByRadius[weights.size() <= kByRadius.size() ? weights.size() - 1 : 0](tag, w, weights, out);
}

template <class Tag>
HWY_NOINLINE void Mean(Tag tag, const PlaneWindow& w, int radius, float* out) {
  const int size = 2 * radius + 1;
  const auto share = hn::Set(tag, 1 / static_cast<float>(size * size));
  // Two sets hold the sums down the columns, in turn, and the third the sums of four of those.
  const Lines lines(w, radius, 3);
  const std::ptrdiff_t stride = lines.stride;
  const auto last_of = [&](int set) { return lines.Known(set) + (kTogether - 1) * stride; };
  std::fill_n(last_of(1), lines.count, 0.0F);
  for (int y = -radius - 1; y < radius; ++y)
    std::transform(last_of(1), last_of(1) + lines.count, RowOf(w, y) - lines.left, last_of(1),
                   std::plus());
  for (int top = 0, set = 0; top < w.height; top += kTogether, set = 1 - set) {
    std::array<const float*, kTogether> entering;
    std::array<const float*, kTogether> leaving;
    std::array<float*, kTogether> means;
    for (int i = 0; i < kTogether; ++i) {
      entering[i] = RowOf(w, top + i + radius) - lines.left;
      leaving[i] = RowOf(w, top + i - radius - 1) - lines.left;
      means[i] = out + std::ptrdiff_t{std::min(top + i, w.height - 1)} * w.width;
    }
    AlongRow(tag, lines.count, [&, to = lines.Known(set), from = last_of(1 - set)](int x) HWY_ATTR {
      auto sum = hn::LoadU(tag, from + x);
      for (int i = 0; i < kTogether; ++i) {
        sum =
            hn::Add(sum, hn::Sub(hn::LoadU(tag, entering[i] + x), hn::LoadU(tag, leaving[i] + x)));
        hn::StoreU(sum, tag, to + i * stride + x);
      }
    });
    lines.RepeatEdges(set);
    const float* columns = lines.Start(set);
    float* fours = lines.Start(2);
    for (std::ptrdiff_t at = 0; at < kTogether * stride; at += stride) {
      for (std::ptrdiff_t x = at, end = at + w.width + size; x < end; x += hn::Lanes(tag)) {
        const auto pair = [&](int k) HWY_ATTR {
          return hn::Add(hn::LoadU(tag, columns + x + k), hn::LoadU(tag, columns + x + k + 1));
        };
        hn::StoreU(hn::Add(pair(0), pair(2)), tag, fours + x);
      }
    }
    AlongRow(tag, w.width, [&](int x) HWY_ATTR {
      Together<Tag> sums;
      sums.fill(hn::Zero(tag));
      const auto add = [&](const float* from) HWY_ATTR {
        for (int i = 0; i < kTogether; ++i)
          sums[i] = hn::Add(sums[i], hn::LoadU(tag, from + i * stride));
      };
      int k = 0;
      for (; k + 4 <= size; k += 4) add(fours + x + k);
      for (; k < size; ++k) add(columns + x + k);
      // Backwards, so that the window's last row is written after those beyond it.
      for (int i = kTogether - 1; i >= 0; --i)
        hn::StoreU(hn::Mul(sums[i], share), tag, means[i] + x);
    });
  }
}

void MeanOfWindow(const PlaneWindow& w, int radius, float* out) {
  const Floats tag;
  if (w.width < static_cast<int>(hn::Lanes(tag)))
    return Mean(hn::CappedTag<float, 1>(), w, radius, out);
  Mean(tag, w, radius, out);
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
