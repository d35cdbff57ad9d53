// An Office document's figures, put together from their pictures.
#include <algorithm>
#include <cmath>
#include <map>

#include "src/base/text.h"
#include "src/reading/documents/document.h"
#include "src/reading/documents/metafile.h"
#include "src/reading/documents/office_figures.h"
#include "src/reading/documents/page.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

// A picture is hidden by an opaque one that lies over this share of it.
constexpr double kBuried = 0.9;

ZipFile OpenUnencrypted(const std::string& bytes) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw std::runtime_error(
        "the document is password-protected, or in Office's old format; save it as DOCX or PPTX "
        "without a password");
  }
  return {bytes, "Office document"};
}

struct Unfolded {
  std::vector<Placed> parts;  // In the unit square of the file.
  std::string format = "office";
  std::string unread;  // Why some or all of it is not among them.
};

Unfolded Unfold(const std::string& name, const std::string& bytes, const ReadOptions& options) {
  const Format* kind = FormatOf(bytes, "");
  const std::string suffix = LowerCase(name.substr(name.rfind('.') + 1));
  if (IsMetafile(bytes)) {
    const Metafile metafile = ReadMetafile(bytes, options);
    return {.parts = metafile.bitmaps,
            .unread = metafile.has_curves || metafile.bitmaps.empty()
                          ? "vector art in a metafile (" + suffix + ")"
                          : ""};
  }
  if (kind == nullptr ? !HasImageExtension("a." + suffix) : kind->decode == nullptr)
    return {.unread = "vector art or another kind that is not read (" + suffix + ")"};
  const Image image = DecodeImage(bytes, "", {.max_pixels = options.max_pixels, .as_stored = true});
  return {{{image.pixels, Warp()}}, image.format};
}

Placed InItsShape(const Placed& part, const OfficePicture& picture) {
  const cv::Rect2d& crop = picture.crop;
  const Warp back = part.map.inv();
  Placed shown = Cropped(part, {Apply(back, crop.tl()), Apply(back, crop.br())});
  shown.map = picture.map * Warp(crop.width, 0, crop.x, 0, crop.height, crop.y).inv() * shown.map;
  return shown;
}

bool IsOpaque(const cv::Mat& pixels) {
  return pixels.channels() < 4 || cv::mean(pixels)[3] > kBuried * WhiteOf(pixels.depth());
}

// `owners` has the picture that each of `all` is a part of, and `size` is that of their figure.
FigureMarkup MarkupOf(std::vector<Placed> all, const std::vector<const OfficePicture*>& owners,
                      const std::vector<OfficeShape>& shapes, cv::Size size) {
  // So many pictures are tiles, and are not held against each other.
  constexpr std::size_t kMostLayered = 400;
  // A picture that covers another lies this far within it, and a shape the second.
  constexpr double kPictureWithin = 0.8;
  constexpr double kShapeWithin = 0.5;
  cv::Rect2d frame;
  for (const Placed& one : all) frame |= BoundsOf(one.map);
  if (all.size() > kMostLayered || frame.empty() || !std::isfinite(frame.area())) return {};
  const Warp to_pixels =
      Warp(size.width / frame.width, 0, 0, 0, size.height / frame.height, 0) * Shift(-frame.tl());
  const auto box_of = [&](const Warp& map) {
    return cv::Rect(BoundsOf(map) & cv::Rect2d({}, cv::Size2d(size)));
  };
  FigureMarkup markup{.images = std::vector<cv::Rect>()};
  for (Placed& one : all) {
    one.map = to_pixels * one.map;
    markup.images->push_back(box_of(one.map));
    markup.resolutions.push_back(
        std::sqrt(one.pixels.size().area() / std::max(BoundsOf(one.map).area(), 1.0)));
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    const cv::Rect& lower = markup.images->at(i);
    const auto beneath = std::bind_front(DrawnIn, all[i]);
    for (std::size_t j = i + 1; j < all.size(); ++j) {
      if (const cv::Rect& upper = markup.images->at(j);
          Holds(lower, upper, kPictureWithin) && IsOpaque(all[j].pixels))
        markup.covers.push_back({upper & lower, lower, true, beneath});
    }
    for (const OfficeShape& shape : shapes) {
      const cv::Rect upper = box_of(to_pixels * shape.map);
      if (shape.order > owners[i]->order && Holds(lower, upper, kShapeWithin))
        markup.covers.push_back({upper & lower, lower, false, beneath, shape.fill});
    }
  }
  return markup;
}

class Office final : public Document {
 public:
  explicit Office(const std::string& bytes)
      : zip_(OpenUnencrypted(bytes)), contents_(ReadOffice(zip_)) {}

  void List(const ReadOptions& options) override {
    for (const OfficeFigure& figure : contents_.figures) {
      Origin& origin = origins.emplace_back(
          Origin{static_cast<int>(origins.size()), figure.page, figure.pictures[0].relation});
      origin.is_figure = true;
      for (const OfficePicture& picture : figure.pictures) origin.box |= picture.Box();
      if (figure.legend) Name(*figure.legend, origin);
    }
    ledger = contents_.ledger;
    std::map<std::string, std::string> thumbnails;
    for (LedgerEntry& entry : ledger.set_aside) {
      if (!thumbnails.contains(entry.part) && thumbnails.size() >= kMostThumbnails) continue;
      const auto [known, is_new] = thumbnails.try_emplace(entry.part);
      if (is_new) known->second = ThumbnailOfPart(entry.part, options);
      entry.thumbnail = known->second;
    }
  }

  Picture Read(const Origin& origin, const ReadOptions& options) override {
    const std::vector<OfficePicture>& pictures = contents_.figures.at(origin.number).pictures;
    std::vector<Placed> all;
    std::vector<const OfficePicture*> owners;
    std::string format = "office";
    std::int64_t pixels = 0;
    for (const OfficePicture& picture : pictures) {
      const Unfolded file = UnfoldPart(origin, picture, pictures.size() == 1, options);
      const std::size_t before = all.size();
      for (const Placed& part : file.parts) {
        RequireWithin(pixels += part.pixels.size().area(), options.max_pixels,
                      "pixels in one figure");
        if (const Placed shown = part.pixels.empty() ? part : InItsShape(part, picture);
            !shown.pixels.empty())
          all.push_back(shown);
        format = file.format;
      }
      owners.resize(all.size(), &picture);
      if (all.size() == before && pictures.size() == 1 && !file.unread.empty())
        throw Unsupported(file.unread);
      if (!file.unread.empty()) Lose(origin, picture, file.unread);
      if (all.size() == before && !file.parts.empty()) Lose(origin, picture, "it is cropped away");
    }
    for (std::size_t i = 0; i < all.size(); ++i) {
      const auto buries = [&](const Placed& over) {
        return Holds(BoundsOf(over.map), BoundsOf(all[i].map), kBuried) && IsOpaque(over.pixels);
      };
      const auto later = std::ranges::upper_bound(owners, owners[i]) - owners.begin();
      if (std::any_of(all.begin() + later, all.end(), buries))
        Lose(origin, *owners[i], "it lies under another picture", all[i].pixels);
    }
    Picture picture = Compose(all, options);
    picture.origin = origin;
    picture.format = format;
    picture.markup =
        MarkupOf(all, owners, contents_.figures[origin.number].shapes, picture.pixels.size());
    return picture;
  }

 private:
  // One damaged picture does not cost the others of its figure.
  Unfolded UnfoldPart(const Origin& origin, const OfficePicture& picture, bool is_alone,
                      const ReadOptions& options) {
    std::string cause;
    try {
      return Unfold(picture.relation, zip_.Unpack(picture.relation, kMaxEmbeddedBytes), options);
    } catch (const std::runtime_error& error) {
      if (is_alone) throw;
      const auto* named = dynamic_cast<const FileError*>(&error);
      cause = named != nullptr ? named->Cause() : error.what();
    }
    ledger.Fail(picture.relation + ": " + cause);
    ledger.set_aside.push_back(
        {origin.page, picture.relation, picture.Box(), "unreadable: " + cause});
    return {};
  }

  void Lose(const Origin& origin, const OfficePicture& picture, const std::string& reason,
            const cv::Mat& pixels = {}) {
    const bool has_room = !pixels.empty() && ++thumbnails_ <= kMostThumbnails;
    ledger.set_aside.push_back({origin.page, picture.relation, picture.Box(), reason,
                                has_room ? ThumbnailOf(pixels) : ""});
    ledger.warnings.push_back(picture.relation + PagesText({origin.page}) +
                              " was not screened in full: " + reason);
  }

  // Empty if it cannot be read.
  [[nodiscard]] std::string ThumbnailOfPart(const std::string& part,
                                            const ReadOptions& options) const {
    try {
      const Unfolded file = Unfold(part, zip_.Unpack(part, kMaxEmbeddedBytes), options);
      return file.parts.empty() || file.parts[0].pixels.empty() ? ""
                                                                : ThumbnailOf(file.parts[0].pixels);
    } catch (const std::runtime_error&) {
      return "";
    }
  }

  ZipFile zip_;
  OfficeContents contents_;
  std::size_t thumbnails_ = 0;
};

}  // namespace

std::unique_ptr<Document> OpenOffice(const std::string& bytes) {
  return std::make_unique<Office>(bytes);
}

}  // namespace copymove
