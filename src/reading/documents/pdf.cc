// The pictures of a PDF, at their own resolution, through qpdf. No page is rendered.
#include <algorithm>
#include <map>
#include <opencv2/imgproc.hpp>
#include <qpdf/QPDF.hh>
#include <qpdf/QPDFExc.hh>
#include <qpdf/QPDFPageObjectHelper.hh>

#include "src/base/files.h"
#include "src/base/text.h"
#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/pdf_objects.h"
#include "src/reading/documents/placements.h"

namespace copymove {
namespace {

// The nearest of EXIF's eight orientations to a map from the unit square to a page whose y runs
// down. An image's first row lies at the top of that square.
int OrientationOf(const cv::Matx33d& map) {
  const cv::Point2d along(map(0, 0), map(1, 0));
  const cv::Point2d down(-map(0, 1), -map(1, 1));
  if (std::abs(along.x * down.y) >= std::abs(along.y * down.x)) {
    return along.x >= 0 ? (down.y >= 0 ? 1 : 4) : (down.y >= 0 ? 2 : 3);
  }
  return along.y >= 0 ? (down.x >= 0 ? 5 : 6) : (down.x >= 0 ? 8 : 7);
}

// From a page's own units to shares of its size, from its top left.
cv::Matx33d ToShares(const QPDFObjectHandle& page) {
  std::vector<double> box = NumbersOf(QPDFPageObjectHelper(page).getMediaBox());
  if (box.size() != 4 || box[0] == box[2] || box[1] == box[3]) box = {0, 0, 612, 792};
  const cv::Rect2d sheet(cv::Point2d(box[0], box[1]), cv::Point2d(box[2], box[3]));
  return {1 / sheet.width,
          0,
          -sheet.x / sheet.width,
          0,
          -1 / sheet.height,
          sheet.br().y / sheet.height,
          0,
          0,
          1};
}

cv::Mat WithLayout(cv::Mat pixels, int type) {
  if (pixels.channels() < CV_MAT_CN(type) && pixels.channels() == 1)
    cv::cvtColor(pixels, pixels, cv::COLOR_GRAY2BGR);
  if (pixels.channels() < CV_MAT_CN(type)) cv::cvtColor(pixels, pixels, cv::COLOR_BGR2BGRA);
  pixels.convertTo(pixels, CV_MAT_DEPTH(type),
                   WhiteOf(CV_MAT_DEPTH(type)) / WhiteOf(pixels.depth()));
  return pixels;
}

class Pdf final : public Document {
 public:
  explicit Pdf(const std::string& bytes) {
    pdf_.setSuppressWarnings(true);
    pdf_.processMemoryFile("", bytes.data(), bytes.size());
    RequireWithin(IntegerAt(EntryOf(pdf_.getRoot(), "/Pages"), "/Count"), kMaxPages, "pages");
    const std::vector<QPDFObjectHandle> pages = pdf_.getAllPages();
    RequireWithin(std::ssize(pages), kMaxPages, "pages");
    if (pages.empty()) throw CorruptData("it has no pages");
    std::vector<int> with_art;
    for (int page = 1; page <= std::ssize(pages); ++page) {
      if (ListPage(pages[page - 1], page)) with_art.push_back(page);
    }
    const std::vector<int> furniture = RemoveFurniture(mosaics_);
    for (const Mosaic& mosaic : mosaics_)
      origins.push_back({static_cast<int>(origins.size()), mosaic.pieces[0].placement.page});
    if (!with_art.empty())
      warnings.push_back("vector art or ruled tables" + PagesText(with_art) +
                         " could not be screened");
    if (!furniture.empty())
      warnings.push_back(Counted(furniture.size(), "picture") + PagesText(furniture) +
                         " left out as logos, icons or page furniture");
    NoteRepairs(bytes);
  }

  Picture Read(const Origin& origin, const ReadOptions& options) override {
    const Mosaic& mosaic = mosaics_.at(origin.number);
    const bool whole = mosaic.pieces.size() == 1;
    if (!whole) CheckSize(mosaic.pixels.width, mosaic.pixels.height, options);
    Picture picture{origin};
    for (const auto& [placement, at] : mosaic.pieces) {
      const DrawnImage& stored = images_[placement.image];
      const Picture piece =
          DecodePdfImage(stored.image, stored.resources,
                         whole ? options : ReadOptions{.max_pixels = mosaic.pixels.area()});
      const cv::Mat shown = Upright(piece.pixels, placement.orientation);
      if (whole) return {origin, shown, piece.format};
      if (shown.size() != placement.pixels)
        throw CorruptData("a strip is not of the size that it declares");
      cv::Mat& canvas = picture.pixels;
      if (canvas.empty()) canvas = cv::Mat::zeros(mosaic.pixels, shown.type());
      const int type = CV_MAKETYPE(std::max(canvas.depth(), shown.depth()),
                                   std::max(canvas.channels(), shown.channels()));
      if (canvas.type() != type) canvas = WithLayout(canvas, type);
      WithLayout(shown, type).copyTo(canvas(cv::Rect(at, shown.size())));
      picture.format = piece.format;
    }
    return picture;
  }

 private:
  static int IntegerAt(const QPDFObjectHandle& object, const std::string& key) {
    QPDFObjectHandle entry = EntryOf(object, key);
    return entry.isNumber() ? static_cast<int>(std::clamp(entry.getNumericValue(), 1.0, 1e8)) : 1;
  }

  // Returns whether the page has vector art.
  bool ListPage(const QPDFObjectHandle& object, int page) {
    PageContent content;
    try {
      content = ReadPageContent(object, budget_);
    } catch (const OverLimit&) {
      throw;
    } catch (const std::runtime_error& error) {
      if (damage.empty())
        damage = "damaged PDF: page " + std::to_string(page) + ": " + error.what();
    }
    RequireWithin(placed_ += std::ssize(content.images), kMaxPictures, "pictures");
    const cv::Matx33d to_shares = ToShares(object);
    std::vector<Placement> placements;
    for (const DrawnImage& drawn : content.images) {
      const cv::Matx33d m = to_shares * drawn.map;
      if (!cv::checkRange(m)) continue;
      const cv::Rect2d box(m(0, 2) + std::min(m(0, 0), 0.0) + std::min(m(0, 1), 0.0),
                           m(1, 2) + std::min(m(1, 0), 0.0) + std::min(m(1, 1), 0.0),
                           std::abs(m(0, 0)) + std::abs(m(0, 1)),
                           std::abs(m(1, 0)) + std::abs(m(1, 1)));
      Placement placement{NumberOf(drawn),
                          page,
                          box,
                          {IntegerAt(drawn.image, "/Width"), IntegerAt(drawn.image, "/Height")},
                          OrientationOf(m)};
      if (placement.orientation >= 5) std::swap(placement.pixels.width, placement.pixels.height);
      placements.push_back(placement);
    }
    std::ranges::move(JoinStrips(placements), std::back_inserter(mosaics_));
    return content.has_vector_art;
  }

  // Images that are stored alike get one number, since some programs store a logo for each page.
  std::size_t NumberOf(DrawnImage drawn) {
    const auto [known, is_new] = by_object_.emplace(drawn.image.getObjGen(), images_.size());
    if (!is_new) return known->second;
    const std::shared_ptr<Buffer> data = drawn.image.getRawStreamData();
    std::string key = Sha256(TextOf({data->getBuffer(), data->getSize()}));
    for (const char* entry : {"/Width", "/Decode"})
      key += EntryOf(drawn.image, entry).unparseResolved();
    // The same samples may show something else through another palette or mask.
    QPDFObjectHandle space = EntryOf(drawn.image, "/ColorSpace");
    if (space.isArray() && space.getArrayNItems() == 4) key += space.unparseResolved();
    if (QPDFObjectHandle mask = EntryOf(drawn.image, "/SMask"); mask.isStream()) {
      const std::shared_ptr<Buffer> alpha = mask.getRawStreamData();
      key += Sha256(TextOf({alpha->getBuffer(), alpha->getSize()}));
    }
    known->second = by_content_.emplace(key, images_.size()).first->second;
    if (known->second == images_.size()) images_.push_back(drawn);
    return known->second;
  }

  void NoteRepairs(std::string_view bytes) {
    const std::vector<QPDFExc> faults = pdf_.getWarnings();
    if (std::ranges::none_of(faults, [](const QPDFExc& fault) {
          return fault.getMessageDetail() == "file is damaged";
        }))
      return;
    constexpr std::size_t kTail = 2048;
    if (bytes.substr(bytes.size() - std::min(bytes.size(), kTail)).find("%%EOF") ==
        std::string_view::npos) {
      damage = "damaged PDF: it is cut short, and only what is left of it was screened";
    } else {
      warnings.emplace_back("its table of objects is damaged, and was rebuilt to read it");
    }
  }

  QPDF pdf_;
  std::int64_t budget_ = kMaxContentBytes;
  std::int64_t placed_ = 0;
  std::vector<DrawnImage> images_;
  std::map<QPDFObjGen, std::size_t> by_object_;
  std::map<std::string, std::size_t> by_content_;
  std::vector<Mosaic> mosaics_;
};

}  // namespace

std::unique_ptr<Document> OpenPdf(const std::string& bytes) {
  try {
    return std::make_unique<Pdf>(bytes);
  } catch (const QPDFExc& fault) {
    if (fault.getErrorCode() == qpdf_e_password)
      throw std::runtime_error("the PDF is password-protected; save a copy without the password");
    throw std::runtime_error("damaged PDF: " + fault.getMessageDetail());
  } catch (const CorruptData& fault) {
    throw std::runtime_error("damaged PDF: " + std::string(fault.what()));
  }
}

}  // namespace copymove
