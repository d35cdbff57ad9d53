// The pages are drawn twice with each image replaced: by a colour that numbers it, and by a ramp
// that says which of its points lies where. What differs between the two is image, so clips,
// layers, patterns and stamps need no reading here.
#include "src/reading/documents/pdf_pages.h"

#include <tbb/parallel_for.h>

#include <opencv2/imgproc.hpp>
#include <qpdf/QPDF.hh>
#include <qpdf/QPDFPageObjectHelper.hh>
#include <qpdf/QPDFWriter.hh>

#include "detector/geometry/fitting.h"
#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/composing.h"
#include "src/reading/documents/pdf_objects.h"

namespace copymove {
namespace {

// In pixels to the inch: that of the sketches, unless the page is too large for it.
constexpr double kResolution = 96;
constexpr int kMostSide = 2400;
// So many pages are drawn in one run.
constexpr int kPagesAtOnce = 12;
// In pixels: the ramp's side.
constexpr int kRampSide = 64;
// Where an image shows at all, blue differs by this much between the two sketches.
constexpr int kShowing = 24;
// An image is whole if this share of its box shows it, and of its width and height.
constexpr double kWhole = 0.993;
constexpr double kWholeSpan = 0.975;
// In levels: a mark differs from the pixel beside it by more.
constexpr int kMark = 24;

// Blue checks the other two, which blending or a colour profile would change.
cv::Vec3b ColourOf(int number) {
  return {static_cast<uchar>(number % 256), static_cast<uchar>(number / 256),
          static_cast<uchar>((number % 256 * 7 + number / 256 * 13) % 31)};
}

void Replace(QPDFObjectHandle image, const cv::Mat3b& pixels) {
  const std::string side = std::to_string(pixels.cols);
  QPDFObjectHandle entries =
      QPDFObjectHandle::parse("<</Subtype/Image/ColorSpace/DeviceRGB/BitsPerComponent 8/Width " +
                              side + "/Height " + side + ">>");
  entries.replaceKey("/OC", EntryOf(image, "/OC"));
  image.replaceDict(entries);
  image.replaceStreamData(std::string(pixels.ptr<char>(), 3 * pixels.total()),
                          QPDFObjectHandle::newNull(), QPDFObjectHandle::newNull());
}

std::string Written(QPDF& pdf) {
  QPDFWriter writer(pdf);
  writer.setOutputMemory();
  writer.setPreserveEncryption(false);
  writer.setStreamDataMode(qpdf_s_preserve);
  writer.setObjectStreamMode(qpdf_o_disable);
  writer.write();
  const std::unique_ptr<Buffer> bytes(writer.getBuffer());
  return std::string(TextOf({bytes->getBuffer(), bytes->getSize()}));
}

// Reads from the ramp how the image lies. `points` are those that show it, and `box` holds them.
void ReadPlacing(const std::vector<cv::Point>& points, const cv::Rect& box, const cv::Mat3b& ramp,
                 const StoredImage& image, double resolution, Piece& piece) {
  std::vector<Correspondence> sample;
  cv::Rect span;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const cv::Point within(ramp(points[i])[0], ramp(points[i])[1]);
    span |= cv::Rect(within, cv::Size(1, 1));
    if (i % (points.size() / 500 | 1) == 0) sample.push_back({points[i], within});
  }
  const std::optional<Warp> to_image = FitAffine(sample);
  if (!to_image) return;
  const Warp& m = *to_image;
  // Along the box's longer side, where a pixel more or less matters least.
  const int axis = box.width >= box.height ? 0 : 1;
  if (IsLargeEnough(image.size) || std::max(image.size.width, image.size.height) >= 100)
    piece.resolution = resolution *
                       std::hypot(m(0, axis) * image.size.width, m(1, axis) * image.size.height) /
                       256;
  const auto strays = std::ranges::count_if(sample, [&](const Correspondence& pair) {
    return cv::norm(Apply(m, pair.from) - pair.to) > 12;
  });
  const double least = 256 * (kWholeSpan - 1.0 / std::min(box.width, box.height));
  if (strays == 0 && static_cast<double>(points.size()) >= kWhole * box.area() &&
      std::min(span.width, span.height) >= least)
    piece.orientation = OrientationOf(m.inv());
}

// `numbers` has 1 more than the image's number on each pixel that shows one, or -1 if that is not
// known.
std::vector<Piece> PiecesOf(cv::Mat1i numbers, const cv::Mat3b& ramp,
                            const std::vector<StoredImage>& images, double resolution) {
  std::vector<Piece> pieces;
  const cv::Rect sheet({}, numbers.size());
  for (int at = 0; at < sheet.area(); ++at) {
    const int number = std::exchange(numbers(at), 0);
    if (number == 0) continue;
    std::vector<cv::Point> points = {{at % sheet.width, at / sheet.width}};
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (const cv::Point step : {cv::Point(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
        const cv::Point next = points[i] + step;
        if (!sheet.contains(next) || numbers(next) != number) continue;
        numbers(next) = 0;
        points.push_back(next);
      }
    }
    const cv::Rect box = cv::boundingRect(points);
    if (std::max(box.width, box.height) < 6) continue;
    // An image is drawn on every pixel that it touches.
    const double unit = 72 / resolution;
    Piece& piece = pieces.emplace_back(Piece{{(box.x + 0.4) * unit, (box.y + 0.4) * unit,
                                              (box.width - 0.8) * unit, (box.height - 0.8) * unit},
                                             std::max(number - 1, -1)});
    if (number < 0) continue;
    piece.content = images[number - 1].content;
    ReadPlacing(points, box, ramp, images[number - 1], resolution, piece);
  }
  return pieces;
}

void ReadSketches(const cv::Mat3b& numbered, const cv::Mat3b& ramp,
                  const std::vector<StoredImage>& images, double resolution, ShownPage& page) {
  const double unit = 72 / resolution;
  page.size = cv::Size2d(numbered.size()) * unit;
  cv::Mat1i numbers(numbered.size(), 0);
  cv::Mat1b marks(numbered.size(), 0);
  for (int y = 0; y < numbered.rows; ++y) {
    for (int x = 0; x < numbered.cols; ++x) {
      const cv::Vec3b& colour = numbered(y, x);
      const int number = colour[0] + 256 * colour[1];
      if (std::abs(ramp(y, x)[2] - colour[2]) >= kShowing) {
        numbers(y, x) =
            ramp(y, x)[2] == 255 && colour == ColourOf(number) && number < std::ssize(images)
                ? number + 1
                : -1;
      } else if (x > 0 && y > 0 && numbers(y, x - 1) == 0 && numbers(y - 1, x) == 0) {
        const auto differs = [&](const cv::Vec3b& other) {
          return std::abs(colour[0] - other[0]) + std::abs(colour[1] - other[1]) +
                     std::abs(colour[2] - other[2]) >
                 kMark;
        };
        marks(y, x) = differs(numbered(y, x - 1)) || differs(numbered(y - 1, x)) ? 255 : 0;
      }
    }
  }
  page.pieces = PiecesOf(numbers, ramp, images, resolution);
  for (const TextBlock& block : page.text) {
    for (const TextLine& line : block) {
      for (const Word& word : line.words) {
        const cv::Rect2d box = Padded(word.box, 2);
        marks(cv::Rect(cv::Rect2d(box.tl() / unit, box.br() / unit)) & cv::Rect({}, marks.size())) =
            0;
      }
    }
  }
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(marks, outlines, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
  for (const std::vector<cv::Point>& outline : outlines) {
    const cv::Rect2d box = cv::boundingRect(outline);
    if (std::max(box.width, box.height) >= 4 && cv::contourArea(outline, true) <= 0)
      page.art.emplace_back(box.tl() * unit, box.br() * unit);
  }
}

// Replaces each by its colour.
std::vector<QPDFObjectHandle> NumberImages(QPDF& pdf, std::vector<StoredImage>& stored) {
  const auto known = static_cast<int>(pdf.getObjectCount());
  for (const QPDFObjectHandle& page : pdf.getAllPages())
    QPDFPageObjectHelper(page).externalizeInlineImages();
  std::vector<QPDFObjectHandle> images = pdf.getAllObjects();
  std::erase_if(images, [](QPDFObjectHandle object) { return !object.isImage(false); });
  RequireWithin(std::ssize(images), kMaxPictures, "pictures");
  for (QPDFObjectHandle& image : images) {
    const std::shared_ptr<Buffer> data = image.getRawStreamData();
    stored.push_back(
        {image.getObjectID() <= known ? image.getObjGen() : QPDFObjGen(),
         {IntegerOf(EntryOf(image, "/Width"), 0), IntegerOf(EntryOf(image, "/Height"), 0)},
         std::hash<std::string_view>()(TextOf({data->getBuffer(), data->getSize()})),
         EntryOf(image, "/Filter").unparseResolved().find("/JPX") != std::string::npos});
    Replace(image, cv::Mat3b(1, 1, ColourOf(static_cast<int>(stored.size()) - 1)));
  }
  return images;
}

double ResolutionFor(const QPDFObjectHandle& page) {
  std::vector<double> box = NumbersOf(QPDFPageObjectHelper(page).getCropBox());
  box.resize(4);
  return std::clamp(
      72 * kMostSide / (std::max(std::abs(box[2] - box[0]), std::abs(box[3] - box[1])) + 1), 0.01,
      kResolution);
}

}  // namespace

PdfPages LookAtPages(QPDF& copy, const std::stop_token& stop) {
  PdfPages seen;
  const std::vector<QPDFObjectHandle> images = NumberImages(copy, seen.images);
  const Poppler numbered(Written(copy), stop);
  cv::Mat3b slope(kRampSide, kRampSide);
  for (int i = 0; i < kRampSide * kRampSide; ++i)
    slope(i) = cv::Vec3b(i % kRampSide * 4 + 2, i / kRampSide * 4 + 2, 255);
  for (const QPDFObjectHandle& image : images) Replace(image, slope);
  const Poppler ramps(Written(copy), stop);
  const std::vector<QPDFObjectHandle> pages = copy.getAllPages();
  seen.pages.resize(pages.size());
  // After a failure the pages go one by one, so that it costs only its own.
  for (int first = 1, last = 0, singly_to = 0; first <= std::ssize(pages); first = last + 1) {
    const double resolution = ResolutionFor(pages[first - 1]);
    for (last = first; last < std::ssize(pages) && last >= singly_to &&
                       last - first + 1 < kPagesAtOnce && ResolutionFor(pages[last]) == resolution;)
      ++last;
    try {
      std::vector<ShownPage> shown = numbered.Text(first, last);
      const std::vector<cv::Mat3b> colours = numbered.Sketch(first, last, resolution, kMostSide);
      const std::vector<cv::Mat3b> places =
          images.empty() ? colours : ramps.Sketch(first, last, resolution, kMostSide);
      tbb::parallel_for(0, last - first + 1, [&](int i) {
        ReadSketches(colours[i], places[i], seen.images, resolution, shown[i]);
        seen.pages[first - 1 + i] = std::move(shown[i]);
      });
    } catch (const ProgramMissing&) {
      throw;
    } catch (const Cancelled&) {
      throw;
    } catch (const std::runtime_error& error) {
      const std::string cause = "page " + std::to_string(first) + ": " + error.what();
      if (last > first) {
        singly_to = std::exchange(last, first - 1) + 1;
      } else if (!std::exchange(seen.damage, cause).empty()) {
        seen.damage += "; it is the second to fail, so no later page was screened";
        break;
      }
    }
  }
  return seen;
}

}  // namespace copymove
