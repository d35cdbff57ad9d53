#include "src/reading/documents/pdf_dressing.h"

#include <map>
#include <opencv2/imgproc.hpp>

#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/logos.h"
#include "src/reading/documents/pdf_objects.h"

namespace copymove {
namespace {

// A watermark that recurs has no more mean opacity than this.
constexpr double kSheer = 0.6;
// One that does not has no more than the first, is nowhere more opaque than the second, and covers
// the third share of its page. Labels that are laid over a figure are opaque where they have ink.
constexpr double kFaint = 0.3;
constexpr double kTranslucent = 0.8;
constexpr double kLeastStamp = 0.15;
// A background covers this share of its page.
constexpr double kLeastGround = 0.8;
// In grey levels: a plain one differs nowhere by more from its surroundings.
constexpr double kPlainGround = 6;
constexpr int kGroundSide = 300;

struct Recurring {
  struct Use {
    std::size_t page;
    const Placing* placing;
  };

  std::vector<Use> uses;
  std::set<std::size_t> pages;
};

std::optional<cv::Mat> GreyOf(const QPDFObjectHandle& image, cv::Scalar* colour = nullptr) {
  try {
    cv::Mat pixels = DecodePdfSamples(image, {}).pixels;
    cv::resize(pixels, pixels, {kGroundSide, kGroundSide}, 0, 0, cv::INTER_AREA);
    pixels.convertTo(pixels, CV_32F, 255 / WhiteOf(pixels.depth()));
    if (pixels.channels() == 1) cv::cvtColor(pixels, pixels, cv::COLOR_GRAY2BGR);
    if (colour != nullptr) *colour = cv::mean(pixels);
    cv::cvtColor(pixels, pixels, cv::COLOR_BGR2GRAY);
    return pixels;
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

// Its mean, and its highest.
cv::Vec2d OpacityOf(const Placing& placing) {
  // For a stencil or a blend mode, which leave much of the page as it is.
  const cv::Vec2d unknown(kFaint, 1);
  QPDFObjectHandle mask =
      placing.kind == Placing::Kind::kMask ? placing.mask_image : EntryOf(placing.object, "/SMask");
  cv::Vec2d own = placing.is_blended || IsStencil(placing.object) ? unknown : cv::Vec2d(1, 1);
  if (const std::optional<cv::Mat> alpha = mask.isStream() ? GreyOf(mask) : std::nullopt)
    own = cv::Vec2d(cv::mean(*alpha)[0], cv::norm(*alpha, cv::NORM_INF)) / 255;
  return placing.opacity * own;
}

class Undresser {
 public:
  explicit Undresser(Placings& placings) : pages_(placings.pages) {
    done_.leftovers.resize(pages_.size());
  }

  Undressed Run() {
    std::map<Spot, Recurring> spots;
    std::map<QPDFObjGen, std::size_t> contents;
    for (std::size_t page = 0; page < pages_.size(); ++page) {
      for (const Placing& placing : pages_[page].placings) {
        if (placing.kind == Placing::Kind::kMissing || placing.kind == Placing::Kind::kClippedAway)
          continue;
        ++uses_[placing.object.getObjGen()];
        if (placing.box.area() < kLogoArea * pages_[page].size.area() ||
            (!IsSeeThrough(placing) && !CoversPage({page, &placing})))
          continue;
        const auto [content, is_new] = contents.try_emplace(placing.object.getObjGen());
        if (is_new) content->second = ContentOf(placing);
        Recurring& spot = spots[SpotOf(placing.box, content->second)];
        spot.uses.push_back({page, &placing});
        spot.pages.insert(page);
      }
    }
    // Which of the two it is would change once the other had been replaced.
    std::vector<std::function<void()>> changes;
    for (const auto& [spot, one] : spots) {
      cv::Scalar colour;
      if (!IsAlwaysThere(one)) continue;
      const bool is_watermark = IsWatermark(one);
      if (!is_watermark && !IsBackground(one, colour)) continue;
      for (const auto& [page, placing] : one.uses) {
        done_.leftovers[page].push_back({placing->box,
                                         is_watermark ? "a watermark" : "the page's background",
                                         std::get<0>(spot)});
        if (done_.objects.insert(placing->object.getObjGen()).second)
          changes.emplace_back(std::bind_front(is_watermark ? Hide : Flatten, *placing, colour));
      }
    }
    for (const std::function<void()>& change : changes) change();
    for (PagePlacings& page : pages_) {
      std::erase_if(page.placings, [&](const Placing& placing) {
        return done_.objects.contains(placing.object.getObjGen());
      });
    }
    return done_;
  }

 private:
  static std::size_t ContentOf(const Placing& placing) {
    const bool is_mask = placing.kind == Placing::Kind::kMask;
    return StoredContent(is_mask ? placing.mask_image : placing.object) +
           StoredContent(EntryOf(placing.object, "/SMask"));
  }

  static void Hide(const Placing& placing, const cv::Scalar& /*colour*/) {
    if (placing.kind == Placing::Kind::kImage)
      return ReplaceImage(placing.object, "/ImageMask true/Width 1/Height 1", "\xFF");
    QPDFObjectHandle(placing.object)
        .replaceStreamData("", QPDFObjectHandle::newNull(), QPDFObjectHandle::newNull());
  }

  static void Flatten(const Placing& placing, const cv::Scalar& colour) {
    ReplaceImage(placing.object,
                 cv::Mat3b(1, 1, cv::Vec3b(cv::Vec3d(colour[2], colour[1], colour[0]))));
  }

  [[nodiscard]] bool CoversPage(const Recurring::Use& use) const {
    return use.placing->kind == Placing::Kind::kImage &&
           use.placing->box.area() >= kLeastGround * pages_[use.page].size.area();
  }

  // Whether its objects are painted nowhere else, where they might be a figure.
  [[nodiscard]] bool IsAlwaysThere(const Recurring& one) const {
    std::map<QPDFObjGen, int> here;
    for (const Recurring::Use& use : one.uses) ++here[use.placing->object.getObjGen()];
    // A page that is turned has its watermark in another place.
    return std::ranges::all_of(
        here, [&](const auto& entry) { return 2 * entry.second > uses_.at(entry.first); });
  }

  [[nodiscard]] bool MeetsAnImage(const Recurring& one, bool above_it) const {
    return std::ranges::any_of(one.uses, [&](const Recurring::Use& use) {
      return std::ranges::any_of(pages_[use.page].placings, [&](const Placing& other) {
        return other.kind == Placing::Kind::kImage && &other != use.placing &&
               (&other > use.placing) == above_it && ShorterSide(other.box) >= kLeastSide / 2 &&
               Holds(use.placing->box, other.box, 0.2);
      });
    });
  }

  [[nodiscard]] bool IsOnEveryPage(const Recurring& one) const {
    return one.pages.size() >= 3 && 5 * one.pages.size() >= 4 * pages_.size();
  }

  [[nodiscard]] bool IsWatermark(const Recurring& one) const {
    const auto& [page, first] = one.uses[0];
    if (!IsSeeThrough(*first)) return false;
    const bool is_mask = first->kind == Placing::Kind::kMask;
    // A figure may be painted through the same mask on each page.
    if (is_mask ? !MeetsAnImage(one, false) : !MeetsAnImage(one, false) && !IsOnEveryPage(one))
      return false;
    const bool recurs = one.pages.size() >= 2 && 2 * one.pages.size() > pages_.size();
    if (!recurs && first->box.area() < kLeastStamp * pages_[page].size.area()) return false;
    const cv::Vec2d opacity = OpacityOf(*first);
    return recurs ? opacity[0] <= kSheer
                  : first->kind != Placing::Kind::kDrawing && opacity[0] <= kFaint &&
                        opacity[1] <= kTranslucent;
  }

  bool IsBackground(const Recurring& one, cv::Scalar& colour) const {
    // In bytes for each pixel: a plain picture is stored in fewer, and a scan is not decoded for
    // this.
    constexpr double kPlainBytes = 0.05;
    constexpr double kFewBytes = 200'000;
    const Placing& first = *one.uses[0].placing;
    if (!CoversPage(one.uses[0]) || IsSeeThrough(first)) return false;
    const bool recurs = one.pages.size() >= 2 && (MeetsAnImage(one, true) || IsOnEveryPage(one));
    const double pixels = first.box.area() * std::pow(first.resolution / 72, 2);
    if (!recurs &&
        IntegerOf(EntryOf(first.object, "/Length"), 0) > std::max(kFewBytes, kPlainBytes * pixels))
      return false;
    const std::optional<cv::Mat> grey = GreyOf(first.object, &colour);
    if (!grey) return false;
    cv::Mat around;
    cv::GaussianBlur(*grey, around, {}, 3);
    return (recurs && (MeetsAnImage(one, true) || one.pages.size() > 3)) ||
           cv::norm(*grey, around, cv::NORM_INF) <= kPlainGround;
  }

  std::vector<PagePlacings>& pages_;
  std::map<QPDFObjGen, int> uses_;
  Undressed done_;
};

}  // namespace

bool IsSeeThrough(const Placing& placing) {
  return placing.opacity < 1 || placing.is_blended || placing.kind == Placing::Kind::kMask ||
         (placing.kind == Placing::Kind::kImage &&
          (IsStencil(placing.object) || EntryOf(placing.object, "/SMask").isStream()));
}

bool IsSheer(const Placing& placing) { return OpacityOf(placing)[0] <= kSheer; }

Undressed Undress(Placings& placings) { return Undresser(placings).Run(); }

}  // namespace copymove
