#include "detector/growth/agreement.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <iterator>

#include "detector/image/planes.h"

namespace copymove {
namespace {

// A variance, in grey levels, well under that of rounding to 8 bits, which only a copy that was
// never touched again can have.
constexpr float kExactVariance = 0.01F;
// Of a pixel's eight neighbours, so many must differ from it if their being equal is to be no
// chance.
constexpr int kVariedNeighbours = 5;
// Keeps flat areas from dividing by nothing.
constexpr float kFaintActivity = 0.3F;
// The rest of a copy may differ this much more than its core does.
constexpr float kSlack = 1.5F;
// Log odds are held within these, so that no pixel outvotes its neighbours, and lean this far
// against pixels that cannot tell, and against what is drawn.
constexpr float kLeastOdds = -2;
constexpr float kMostOdds = 1.5F;
constexpr float kDoubt = 0.09F;
constexpr float kDrawnOdds = -0.25F;
// Where the core is all of one kind, the variance is taken to rise with the root of the activity.
constexpr float kRisePrior = 0.25F;
// Votes are pooled twice, in pixels: closely, to place the outline, and widely, to bridge gaps.
constexpr double kCloseSigma = 1.5;
constexpr int kWideWindow = 15;
constexpr float kWideWeight = 0.8F;
// The close vote is held to this on both sides, or the surer side would push the outline out.
constexpr float kSureVote = 0.6F;

// The difference is judged as it is and at two blurs, since processing wears detail away from the
// finest up. Unrelated content differs as much as it varies within the window, or by the least.
struct Band {
  double sigma;
  int window;
  float least_of_copy;
  float least_of_unrelated;
  float weight;
};
constexpr std::array<Band, 3> kBands = {
    {{0, 7, 0.03F, 0, 0.4F}, {1, 13, 0.01F, 0, 0.4F}, {2.2, 25, 0.01F, 0.2F, 0.25F}}};

bool Differ(float a, float b) { return (a - b) * (a - b) >= kExactVariance; }

// Within 0.01 of the natural logarithm, in a form that compilers vectorise.
inline float RoughLog(float x) {
  const auto bits = std::bit_cast<std::int32_t>(x);
  const float fraction = static_cast<float>(bits & 0x7FFFFF) * 0x1p-23F;
  return 0.693147F *
         (static_cast<float>(bits) * 0x1p-23F - 127 + 0.3466F * fraction * (1 - fraction));
}

// The local means from which the two sides' variances within a window are taken, and summed.
struct Variances {
  Variances(const cv::Mat1f& a, const cv::Mat1f& b, int window)
      : middle(a(a.rows / 2, a.cols / 2)),
        squares(LocalMean(PerPixel(
                              [about = middle](float x, float y) {
                                return (x - about) * (x - about) + (y - about) * (y - about);
                              },
                              a, b),
                          window)),
        of_a(LocalMean(a, window)),
        of_b(a.data == b.data ? of_a : LocalMean(b, window)) {}

  // Gives the sum, from a pixel of each of the three planes.
  [[nodiscard]] auto Sum() const {
    return [about = middle](float square, float x, float y) {
      return square - (x - about) * (x - about) - (y - about) * (y - about);
    };
  }

  float middle;
  cv::Mat1f squares;
  cv::Mat1f of_a;
  cv::Mat1f of_b;
};

cv::Mat1f TwiceVariance(const cv::Mat1f& side, int window) {
  const Variances local(side, side, window);
  return PerPixel(local.Sum(), local.squares, local.of_a, local.of_b);
}

// The variance of a copy's difference at every pixel. Resampling and compression leave more where
// the image is busy, so it is a power of the activity, through the core's calmer and busier half.
class CopyVariance {
 public:
  CopyVariance(const cv::Mat1f& a, const cv::Mat1f& b, const Points& core) {
    log_activity_ =
        PerPixel([](float x, float y) { return RoughLog(std::min(x, y) + kFaintActivity); },
                 LocalMean(Square(a), 5), LocalMean(Square(b), 5));
    const float middle = Quantile(ValuesAt(log_activity_, core), 0.5);
    for (const cv::Point p : core) halves_[log_activity_(p) > middle ? 1 : 0].push_back(p);
    if (halves_[1].empty()) halves_[1] = halves_[0];
    for (int half = 0; half < 2; ++half)
      typical_[half] = Quantile(ValuesAt(log_activity_, halves_[half]), 0.5);
  }

  [[nodiscard]] cv::Mat1f Of(const cv::Mat1f& a, const cv::Mat1f& b, float least) const {
    std::array<float, 2> logs{};
    for (int half = 0; half < 2; ++half) {
      std::vector<float> squares(halves_[half].size());
      std::ranges::transform(halves_[half], squares.begin(),
                             [&](cv::Point p) { return (a(p) - b(p)) * (a(p) - b(p)); });
      // Of a Gaussian's squares, 68 % are below its variance.
      logs[half] = std::log(kSlack * Quantile(std::move(squares), 0.68) + least);
    }
    const float power = std::clamp(
        (logs[1] - logs[0] + kRisePrior) / (typical_[1] - typical_[0] + 0.5F), 0.0F, 1.0F);
    const float base = (logs[0] + logs[1] - power * (typical_[0] + typical_[1])) / 2;
    cv::Mat1f variance =
        PerPixel([=, floor = std::log(least)](
                     float activity) { return std::max(base + power * activity, +floor); },
                 log_activity_);
    cv::exp(variance, variance);
    return variance;
  }

 private:
  cv::Mat1f log_activity_;
  std::array<Points, 2> halves_;
  std::array<float, 2> typical_{};
};

// The log of how much likelier a squared difference is from a copy than from unrelated content.
// That can differ by any amount, so its variance rises to meet the difference.
inline float LogOdds(float squared, float of_copy, float of_unrelated) {
  const float other = std::max(std::max(+of_unrelated, +of_copy), squared / 2);
  const float ratio = other / of_copy;
  return 0.5F * (RoughLog(ratio) + squared / other * (1 - ratio));
}

inline float Within(float value, float low, float high) {
  return std::min(std::max(+value, +low), +high);
}

// Flat ground is equal by nature, also beside a spot that one side has. So the calmer side says how
// much equality proves.
cv::Mat1f ExactOdds(const Overlay& overlay) {
  constexpr int kWindow = 3;
  // An exact copy is grown at full size however large it is, so it is taken in bands of rows.
  constexpr int kBandRows = 256;
  const cv::Range all(0, overlay.a.rows);
  cv::Mat1f odds = LargePlane<float>(overlay.a.size());
  tbb::parallel_for(0, all.end, kBandRows, [&](int top) {
    const cv::Range rows = cv::Range(top, top + kBandRows) & all;
    const cv::Range seen = cv::Range(top - kWindow / 2, rows.end + kWindow / 2) & all;
    const cv::Mat1f one = overlay.a.rowRange(seen);
    const cv::Mat1f other = overlay.b.rowRange(seen);
    PerPixel(
        [](float a, float b, float of_a, float of_b) {
          return Within(LogOdds((a - b) * (a - b), kExactVariance, std::min(+of_a, +of_b)), -1.5F,
                        1);
        },
        one, other, TwiceVariance(one, kWindow), TwiceVariance(other, kWindow))
        .rowRange(rows - seen.start)
        .copyTo(odds.rowRange(rows));
  });
  return odds;
}

cv::Mat1f InexactOdds(const Overlay& overlay, const Points& core) {
  const cv::Mat1f soft_a = Blur(overlay.a, 1);
  const cv::Mat1f soft_b = Blur(overlay.b, 1);
  const CopyVariance of_copy(Minus(overlay.a, soft_a), Minus(overlay.b, soft_b), core);
  cv::Mat1f odds(overlay.a.size(), -kDoubt);
  for (const Band& band : kBands) {
    const auto blurred = [&](const cv::Mat1f& side, const cv::Mat1f& soft) {
      return band.sigma == 0 ? side : band.sigma == 1 ? soft : Blur(side, band.sigma);
    };
    const cv::Mat1f a = blurred(overlay.a, soft_a);
    const cv::Mat1f b = blurred(overlay.b, soft_b);
    const Variances local(a, b, band.window);
    odds = PerPixel(
        [band, unrelated = local.Sum()](float sum, float x, float y, float copy, auto... means) {
          return sum + band.weight * Within(LogOdds((x - y) * (x - y), copy,
                                                    unrelated(means...) + band.least_of_unrelated),
                                            kLeastOdds, kMostOdds);
        },
        odds, a, b, of_copy.Of(a, b, band.least_of_copy), local.squares, local.of_a, local.of_b);
  }
  return odds;
}

// A blend leaves part of what it covered, so the difference can be of any size. The fine texture
// still runs alike, and that is judged with each side's contrast evened out.
cv::Mat1f TextureVotes(const Overlay& overlay) {
  // The correlation over the window at which the vote turns.
  constexpr float kSharedTexture = 0.55F;
  constexpr int kWindow = 9;
  const auto evened = [](const cv::Mat1f& side) {
    return Evened(Minus(Blur(side, 0.6), LocalMean(side, 5)), 3);
  };
  const cv::Mat1f a = evened(overlay.a);
  const cv::Mat1f b = evened(overlay.b);
  return PerPixel(
      [](float shared, float energy) {
        return 2 * (2 * shared / (energy + 0.2F) - kSharedTexture);
      },
      LocalMean(Times(a, b), kWindow),
      LocalMean(PerPixel([](float x, float y) { return x * x + y * y; }, a, b), kWindow));
}

}  // namespace

bool IsExact(const Overlay& overlay, const Points& core) {
  const auto differs = [&](cv::Point p) { return Differ(overlay.a(p), overlay.b(p)); };
  return 10 * std::ranges::count_if(core, differs) < std::ssize(core);
}

Points ExactPart(const Overlay& overlay, const Points& core) {
  const cv::Rect inner(1, 1, overlay.a.cols - 2, overlay.a.rows - 2);
  Points exact;
  std::ranges::copy_if(core, std::back_inserter(exact), [&](cv::Point p) {
    if (!inner.contains(p)) return false;
    int varied = 0;
    for (int i = 0; i < 9; ++i) {
      const cv::Point q = p + cv::Point(i % 3 - 1, i / 3 - 1);
      if (Differ(overlay.a(q), overlay.b(q))) return false;
      varied += Differ(overlay.a(q), overlay.a(p)) ? 1 : 0;
    }
    return varied >= kVariedNeighbours;
  });
  return exact;
}

Agreement MeasureAgreement(const Overlay& overlay, const Points& core, bool blended) {
  const bool exact = IsExact(overlay, core);
  cv::Mat1f odds = exact ? ExactOdds(overlay) : InexactOdds(overlay, core);
  if (!overlay.blank.empty()) {
    odds = PerPixel(
        [](float own, std::uint8_t blank) { return blank != 0 ? std::min(+own, -kDoubt) : own; },
        odds, overlay.blank);
  }
  odds = PerPixel(
      [](float own, std::uint8_t picture, std::uint8_t valid) {
        return valid == 0 ? -1 : picture == 0 ? +kDrawnOdds : own;
      },
      odds, overlay.picture, overlay.valid);
  cv::Mat1f near = Blur(odds, kCloseSigma);
  odds.release();
  if (blended) {
    near =
        PerPixel([](float own, float texture,
                    std::uint8_t picture) { return picture != 0 ? std::max(+own, +texture) : own; },
                 near, TextureVotes(overlay), overlay.picture);
  }
  near = PerPixel([](float vote) { return Within(vote, -kSureVote, kSureVote); }, near);
  return {PerPixel(
              [](float close, float wide, std::uint8_t valid) {
                return valid != 0 ? close + kWideWeight * wide - 0.02F : -1;
              },
              near, LocalMean(near, kWideWindow), overlay.valid),
          exact};
}

}  // namespace copymove
