// The figures of a PDF, as a viewer shows them. qpdf checks the file, and a Renderer draws it.
#include <algorithm>
#include <cmath>
#include <map>

#include <qpdf/QPDF.hh>
#include <qpdf/QPDFExc.hh>

#include "src/base/text.h"
#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/composing.h"
#include "src/reading/documents/figures.h"
#include "src/reading/documents/pdf_objects.h"
#include "src/reading/documents/pdf_pages.h"
#include "src/reading/documents/scans.h"

namespace copymove {
namespace {

// In pixels to the inch: for vector art.
constexpr double kArtResolution = 150;
// No figure is drawn at more than this resolution, or with more pixels.
constexpr double kMostResolution = 600;
constexpr double kMostPixels = 16e6;
// A figure has the resolution of the sharpest pieces that make up this share of its pictures.
constexpr double kSharpShare = 0.15;
// Up to so many pixels are drawn twice as large first.
constexpr double kOversampledPixels = 3e6;

// Returns work(), with qpdf's faults in a reader's words.
template <class Work>
auto Explained(const Work& work) {
  try {
    return work();
  } catch (const QPDFExc& fault) {
    if (fault.getErrorCode() == qpdf_e_password)
      throw std::runtime_error("the PDF is password-protected; save a copy without the password");
    throw std::runtime_error("damaged PDF: " + fault.getMessageDetail());
  } catch (const CorruptData& fault) {
    throw std::runtime_error("damaged PDF: " + std::string(fault.what()));
  }
}

double ResolutionOf(const Figure& figure) {
  std::vector<Piece> pieces = figure.pieces;
  std::erase_if(pieces, [](const Piece& piece) { return piece.resolution <= 0; });
  // A backdrop does not set the resolution of what lies on it.
  std::erase_if(pieces, [&](const Piece& under) {
    return std::ranges::any_of(figure.pieces, [&](const Piece& piece) {
      return piece.resolution > under.resolution && ShorterSide(piece.box) >= 2 * kLeastSide &&
             piece.box.area() < under.box.area() / 2 && Holds(under.box, piece.box, 0.95);
    });
  });
  std::ranges::stable_sort(pieces, std::greater(), &Piece::resolution);
  double left = 0;
  for (const Piece& piece : pieces) left += kSharpShare * piece.box.area();
  double resolution = kArtResolution;
  for (const Piece& piece : pieces) {
    resolution = piece.resolution;
    if ((left -= piece.box.area()) < 0) break;
  }
  // Lettering and plots beside coarse pictures should stay legible.
  if (!figure.words.empty()) resolution = std::max(resolution, kArtResolution);
  return std::min({resolution, kMostResolution, 72 * std::sqrt(kMostPixels / figure.box.area())});
}

// Of a figure that is drawn at this size.
cv::Rect InPixels(const Figure& figure, cv::Size size, const cv::Rect2d& box) {
  const cv::Point2d scale(size.width / figure.box.width, size.height / figure.box.height);
  return cv::Rect2d((box.x - figure.box.x) * scale.x, (box.y - figure.box.y) * scale.y,
                    box.width * scale.x, box.height * scale.y);
}

// Empty if it cannot be drawn.
std::string ThumbnailOn(const Renderer& viewer, int page, const cv::Rect2d& box) {
  const double scale = std::min(kThumbnailSide / LongerSide(box), kArtResolution / 72);
  try {
    return ThumbnailOf(viewer.Render(
        {page,
         72 * scale,
         {cv::Point(box.tl() * scale), cv::Point(box.br() * scale) + cv::Point(1, 1)}}));
  } catch (const Cancelled&) {
    throw;
  } catch (const std::runtime_error&) {
    return "";
  }
}

// Such as "upper picture". `others` are all of its page.
std::string PlaceAmong(const Figure& figure, std::span<const Figure> others) {
  if (others.size() < 2) return "";
  const auto before = static_cast<std::size_t>(&figure - others.data());
  const bool in_a_row = others.back().box.y < others[0].box.y + others[0].box.height / 2;
  const bool in_a_column = std::ranges::adjacent_find(others, [](const Figure& a, const Figure& b) {
                             return b.box.y < a.box.br().y;
                           }) == others.end();
  if (others.size() > 3 || (!in_a_row && !in_a_column))
    return "picture " + std::to_string(before + 1);
  if (before > 0 && before + 1 < others.size()) return "middle picture";
  return std::string(in_a_column ? (before == 0 ? "upper" : "lower")
                                 : (before == 0 ? "left" : "right")) +
         " picture";
}

class Pdf final : public Document {
 public:
  Pdf(const std::string& bytes, int depth, bool is_drawing)
      : bytes_(bytes), depth_(depth), is_drawing_(is_drawing) {
    Load(pdf_);
  }

  void List(const ReadOptions& options) override {
    Explained([&] {
      RequireWithin(IntegerOf(EntryOf(EntryOf(pdf_.getRoot(), "/Pages"), "/Count"), 0), kMaxPages,
                    "pages");
      const std::vector<QPDFObjectHandle> pages = pdf_.getAllPages();
      RequireWithin(std::ssize(pages), kMaxPages, "pages");
      if (pages.empty()) throw CorruptData("it has no pages");
      CheckDrawings(pages);
      PdfPages seen = SeenOnce(bytes_, [&] {
        QPDF copy;
        Load(copy);
        return LookAtPages(copy, options.stop);
      });
      if (!seen.damage.empty()) ledger.Fail("damaged PDF: " + seen.damage);
      images_ = std::move(seen.images);
      may_be_dressed_ = seen.is_dressed;
      for (ShownPage& page : seen.pages) covers_.push_back(std::move(page.covers));
      if (!is_drawing_) DivideScans(seen.pages, options);
      figures_ = is_drawing_ ? WholePages(seen.pages) : FindFigures(seen.pages);
      for (const Figure& figure : figures_) origins.push_back(OriginOf(figure));
      NoteLeftovers(seen.pages, options);
      NoteRepairs();
      ListAttachments(options);
    });
  }

  Picture Read(const Origin& origin, const ReadOptions& options) override {
    if (!origin.locator.bundles.empty()) {
      Picture picture = Attached().Read(origin, options);
      ledger.Absorb("", std::exchange(Attached().ledger, {}));
      return picture;
    }
    if (!origin.locator.pdf) throw CorruptData("its place in the PDF is not known");
    const Locator::InPdf& place = *origin.locator.pdf;
    const Figure* figure =
        origin.number < std::ssize(figures_) ? &figures_[origin.number] : nullptr;
    for (const Piece& piece : figure != nullptr ? figure->pieces : std::vector<Piece>()) {
      if (piece.image >= 0)
        CheckSize(images_[piece.image].size.width, images_[piece.image].size.height,
                  {.max_pixels = options.max_pixels});
    }
    Picture picture = Stored(place, options).value_or(Picture());
    if (picture.pixels.empty()) {
      picture = {.pixels = Draw(origin.page, place.box, place.resolution, options),
                 .format = place.is_lossy ? "jpeg2000" : "pdf"};
      if (figure != nullptr) NoteUndrawn(*figure, picture.pixels, options);
    } else {
      options.admit(picture.pixels.size());
    }
    picture.origin = origin;
    if (figure != nullptr) {
      AddParts(*figure, picture);
      AddCovers(*figure, options.max_pixels, picture);
    }
    return picture;
  }

 private:
  void Load(QPDF& pdf) const {
    pdf.setSuppressWarnings(true);
    Explained([&] { pdf.processMemoryFile("", bytes_.data(), bytes_.size()); });
  }

  Document& Attached() {
    if (!attached_) attached_ = OpenBundle(AttachmentsOf(pdf_), depth_);
    return *attached_;
  }

  void ListAttachments(const ReadOptions& options) {
    if (depth_ > kMaxBundles) {
      for (const std::string& name : AttachmentsOf(pdf_)->Names())
        ledger.skipped.push_back({name, "it lies too deep within other files; unpack it first"});
      return;
    }
    Attached().List(options);
    for (Origin origin : Attached().origins) {
      origin.number = static_cast<int>(origins.size());
      origins.push_back(std::move(origin));
    }
    unpacked_bytes = Attached().unpacked_bytes;
    ledger.Absorb("", std::exchange(Attached().ledger, {}));
  }

  void DivideScans(std::vector<ShownPage>& pages, const ReadOptions& options) {
    std::vector<PageView> scans;
    for (int number = 1; number <= std::ssize(pages); ++number) {
      const ShownPage& page = pages[number - 1];
      if (!IsCoveredByImages(page)) continue;
      const double scale = kScanSide / LongerSide({{}, page.size});
      const cv::Rect all({}, cv::Size(page.size * scale));
      if (IsLargeEnough(all.size())) scans.push_back({number, 72 * scale, all});
    }
    if (!scans.empty()) Viewer(options).Expect(scans);
    for (const PageView& scan : scans)
      DivideScan(Viewer(options).Render(scan), pages[scan.page - 1]);
  }

  void NoteLeftovers(const std::vector<ShownPage>& pages, const ReadOptions& options) {
    std::unique_ptr<Renderer> as_it_is;
    std::map<std::size_t, std::string> thumbnails;
    std::size_t drawn = 0;
    std::vector<int> lacking;
    for (int number = 1; number <= std::ssize(pages); ++number) {
      const auto own = std::ranges::equal_range(figures_, number, {}, &Figure::page);
      for (const Leftover& one : pages[number - 1].leftovers) {
        const auto holds = [&](const Figure& figure) {
          return Holds(Padded(figure.box, 2), one.box);
        };
        // A figure is drawn with all that lies in it.
        if ((one.reason == kHidden || one.reason == kTooSmall) && std::ranges::any_of(own, holds))
          continue;
        if (one.reason == kLacking) lacking.push_back(number);
        std::string thumbnail = one.content == 0 ? "" : thumbnails[one.content];
        if (thumbnail.empty() && ShorterSide(one.box) >= kLeastSide / 2 &&
            LongerSide(one.box) >= kLeastSide && !pages[number - 1].size.empty() &&
            ++drawn <= kMostThumbnails) {
          if (!as_it_is) as_it_is = OpenRenderer(bytes_, options.stop);
          thumbnails[one.content] = thumbnail = ThumbnailOn(*as_it_is, number, one.box);
        }
        ledger.set_aside.push_back({number, "", one.box, one.reason, thumbnail});
      }
    }
    if (!lacking.empty())
      ledger.warnings.push_back("a picture" + PagesText(lacking) + " is missing from the file");
  }

  // A renderer draws an image that it cannot decode as blank, or in part, and does not say so.
  void NoteUndrawn(const Figure& figure, const cv::Mat& drawn, const ReadOptions& options) {
    std::set<int> seen;
    for (const Piece& piece : figure.pieces) {
      if (piece.image < 0 || LongerSide(piece.box) < kLeastSide || !seen.insert(piece.image).second)
        continue;
      const StoredImage& image = images_[piece.image];
      const cv::Rect box =
          InPixels(figure, drawn.size(), Padded(piece.box, -2)) & cv::Rect({}, drawn.size());
      if (image.object.getObj() == 0 || box.empty() || !IsLargeEnough(image.size)) continue;
      const std::string fault = FaultOfImage(pdf_.getObjectByObjGen(image.object), drawn(box),
                                             piece.orientation != 0, options);
      if (fault.empty()) continue;
      ledger.set_aside.push_back(
          {figure.page, "", piece.box, "unreadable: " + fault, ThumbnailOf(drawn(box))});
      ledger.Fail("a picture" + PagesText({figure.page}) + " could not be read: " + fault);
    }
  }

  [[nodiscard]] Origin OriginOf(const Figure& figure) const {
    const cv::Rect2d& box = figure.box;
    const auto is_lossy = [&](const Piece& piece) {
      return piece.image >= 0 && images_[piece.image].is_lossy;
    };
    Origin origin{.number = static_cast<int>(origins.size()),
                  .page = figure.page,
                  .is_figure = true,
                  .box = box};
    Locator::InPdf place{box, ResolutionOf(figure), std::ranges::any_of(figure.pieces, is_lossy)};
    if (const Piece* piece = figure.pieces.data();
        figure.pieces.size() == 1 && piece->orientation != 0 &&
        (Padded(piece->box, 3) & box).area() >= 0.995 * box.area()) {
      place.object = images_[piece->image].object.getObj();
      place.generation = images_[piece->image].object.getGen();
      place.orientation = piece->orientation;
    }
    origin.locator.pdf = place;
    if (figure.legend) Name(*figure.legend, origin);
    if (origin.figure.empty() && origin.place.empty()) {
      origin.place =
          PlaceAmong(figure, {std::ranges::lower_bound(figures_, figure.page, {}, &Figure::page),
                              std::ranges::upper_bound(figures_, figure.page, {}, &Figure::page)});
    }
    return origin;
  }

  std::optional<Picture> Stored(const Locator::InPdf& place, const ReadOptions& options) {
    if (place.object <= 0) return std::nullopt;
    try {
      Picture picture = DecodePdfImage(pdf_.getObjectByID(place.object, place.generation),
                                       {.max_pixels = options.max_pixels});
      picture.pixels = Upright(picture.pixels, place.orientation);
      return picture;
    } catch (const Unsupported&) {
      return std::nullopt;
    }
  }

  const Renderer& Viewer(const ReadOptions& options) {
    if (viewer_) return *viewer_;
    std::string plain;
    if (may_be_dressed_) {
      QPDF copy;
      Load(copy);
      plain = WithoutDressing(copy);
    }
    viewer_ = OpenRenderer(plain.empty() ? bytes_ : plain, options.stop);
    return *viewer_;
  }

  cv::Mat Draw(int page, const cv::Rect2d& box, double resolution, const ReadOptions& options) {
    const cv::Rect pixels(cv::Point(box.tl() * (resolution / 72)),
                          cv::Point(box.br() * (resolution / 72)));
    CheckSize(std::max(pixels.width, 1), std::max(pixels.height, 1), options);
    return Viewer(options).Render(
        {page, resolution, pixels, pixels.area() <= kOversampledPixels ? 2 : 1});
  }

  void AddParts(const Figure& figure, Picture& picture) const {
    const cv::Rect all({}, picture.pixels.size());
    const auto in_pixels = std::bind_front(InPixels, std::cref(figure), all.size());
    picture.markup.images.emplace();
    for (const Piece& piece : figure.pieces) {
      picture.markup.images->push_back(in_pixels(piece.box));
      picture.markup.resolutions.push_back(piece.resolution);
      if (piece.image >= 0 && figure.pieces.size() > 1)
        picture.pieces.push_back(in_pixels(piece.box) & all);
    }
    DropTiles(picture);
    for (const Word& word : figure.words)
      picture.markup.words.push_back({word.text, in_pixels(word.box)});
  }

  void AddCovers(const Figure& figure, std::int64_t max_pixels, Picture& picture) {
    const cv::Size size = picture.pixels.size();
    const Warp to_pixels =
        Warp(size.width / figure.box.width, 0, 0, 0, size.height / figure.box.height, 0) *
        Shift(-figure.box.tl());
    for (const PageCover& cover : covers_.at(figure.page - 1)) {
      if (!Holds(figure.box, cover.box)) continue;
      const auto beneath = [this, max_pixels, object = images_[cover.beneath.image].object,
                            map = to_pixels * cover.map](const cv::Rect& box) {
        try {
          return DrawnIn(
              {DecodePdfSamples(pdf_.getObjectByObjGen(object), {.max_pixels = max_pixels}).pixels,
               map},
              box);
        } catch (const std::runtime_error&) {
          // The cover is then reported without it.
          return cv::Mat3b();
        }
      };
      picture.markup.covers.push_back({InPixels(figure, size, cover.box),
                                       InPixels(figure, size, cover.beneath.box), cover.is_picture,
                                       beneath});
    }
  }

  // Whether qpdf had to look for the objects, because the file's own table does not lead to them.
  bool WasRebuilt() {
    if (!pdf_.anyWarnings()) return false;
    try {
      QPDF strict;
      strict.setAttemptRecovery(false);
      Load(strict);
      const auto offset = [](const auto& entry) {
        return entry.second.getType() == 1 ? entry.second.getOffset() : 0;
      };
      return !std::ranges::equal(strict.getXRefTable(), pdf_.getXRefTable(), {}, offset, offset);
    } catch (const std::runtime_error&) {
      return true;
    }
  }

  void NoteRepairs() {
    if (!WasRebuilt()) return;
    constexpr std::size_t kTail = 2048;
    if (bytes_.find("%%EOF", bytes_.size() - std::min(bytes_.size(), kTail)) == std::string::npos) {
      ledger.Fail("damaged PDF: it is cut short, and only what is left of it was screened");
    } else {
      ledger.warnings.emplace_back("its table of objects is damaged, and was rebuilt to read it");
    }
  }

  const std::string& bytes_;
  int depth_;
  bool is_drawing_;
  bool may_be_dressed_ = true;
  QPDF pdf_;
  std::unique_ptr<Document> attached_;
  std::unique_ptr<Renderer> viewer_;
  std::vector<StoredImage> images_;
  std::vector<Figure> figures_;
  std::vector<std::vector<PageCover>> covers_;  // Of each page.
};

}  // namespace

std::unique_ptr<Document> OpenPdf(const std::string& bytes, int depth, bool is_drawing) {
  return std::make_unique<Pdf>(bytes, depth, is_drawing);
}

}  // namespace copymove
