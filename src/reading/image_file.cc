// An image file as a document: each of its pages, and the grey picture under any false colours.
#include <algorithm>
#include <map>
#include <opencv2/imgproc.hpp>

#include "src/base/text.h"
#include "src/reading/codecs/decoder.h"
#include "src/reading/documents/document.h"

namespace copymove {
namespace {

// In levels, summed over red, green and blue: most neighbours in a table of false colours are so
// close. Those in a photo's palette are not.
constexpr double kSmoothStep = 24;
constexpr double kSmoothShare = 0.9;
constexpr std::size_t kLeastColours = 16;
// Colours whose brightness correlates with their number by this much hide nothing.
constexpr double kFaithful = 0.97;

int KeyOf(const uchar* bgr) { return bgr[0] << 16 | bgr[1] << 8 | bgr[2]; }

std::map<int, uchar> NumbersOfColours(const std::vector<cv::Vec3b>& palette) {
  std::map<int, uchar> numbers;
  for (std::size_t i = 0; i < palette.size(); ++i) numbers.emplace(KeyOf(palette[i].val), i);
  return numbers;
}

bool HasFalseColours(const Image& image) {
  const std::vector<cv::Vec3b>& palette = image.palette;
  if (NumbersOfColours(palette).size() < kLeastColours || image.pixels.depth() != CV_8U ||
      image.pixels.channels() < 3)
    return false;
  double smooth = 0;
  cv::Mat1f numbers(static_cast<int>(palette.size()), 1, 0.F);
  for (int i = 1; i < numbers.rows; ++i) {
    numbers(i) = static_cast<float>(i);
    if (cv::norm(cv::Vec3i(palette[i]) - cv::Vec3i(palette[i - 1]), cv::NORM_L1) <= kSmoothStep)
      ++smooth;
  }
  cv::Mat grey;
  cv::cvtColor(cv::Mat(palette), grey, cv::COLOR_BGR2GRAY);
  cv::Mat1f correlation;
  cv::matchTemplate(cv::Mat1f(grey), numbers, correlation, cv::TM_CCOEFF_NORMED);
  return smooth >= kSmoothShare * numbers.rows && std::abs(correlation(0)) < kFaithful;
}

// Each pixel's number in the palette.
cv::Mat1b GreyBeneath(const Image& image) {
  if (!HasFalseColours(image)) throw Unsupported("it has no grey picture under its colours");
  std::map<int, uchar> numbers = NumbersOfColours(image.palette);
  cv::Mat1b grey(image.pixels.size());
  for (int y = 0; y < grey.rows; ++y) {
    for (int x = 0; x < grey.cols; ++x) grey(y, x) = numbers[KeyOf(image.pixels.ptr(y, x))];
  }
  return grey;
}

class ImageFile final : public Document {
 public:
  ImageFile(fs::path path, const std::string& bytes) : path_(std::move(path)), bytes_(bytes) {}

  void List(const ReadOptions& /*options*/) override { origins.emplace_back(); }

  // The first page to be read tells how many there are.
  Picture Read(const Origin& origin, const ReadOptions& options) override {
    ReadOptions page = options;
    page.page = std::max(origin.page, 1);
    page.admit = [&](cv::Size size) {
      // A tiny first page must not hide the others.
      if (origin.number > 0 || IsLargeEnough(size)) options.admit(size);
    };
    const Image image = DecodeImage(bytes_, path_, page);
    const bool is_first = origins.size() == 1 && !std::exchange(is_listed_, true);
    if (is_first) ListAll(image);
    const bool is_grey = origin.locator.is_grey;
    Picture picture{
        .origin = is_first ? origins[0] : origin,
        .pixels = is_grey ? cv::Mat(GreyBeneath(image)) : image.pixels,
        .format = image.format,
        .file = image.pages == 1 && !is_grey ? std::string_view(bytes_) : std::string_view()};
    picture.origin.claims = image.claims.words;
    return picture;
  }

 private:
  // Of an animation only the first frame counts.
  void ListAll(const Image& first) {
    ledger.warnings = first.warnings;
    const int pages = first.HasPages() ? first.pages : 1;
    RequireWithin(pages, kMaxPages, "pages");
    const bool has_grey = HasFalseColours(first);
    origins.clear();
    for (int number = 0; number < (has_grey ? 2 : 1) * pages; ++number) {
      origins.push_back({.number = number,
                         .page = pages > 1 ? number % pages + 1 : 0,
                         .place = number < pages ? "" : "without its false colours",
                         .locator = {.is_grey = number >= pages},
                         .is_slice = first.is_stack || has_grey});
    }
    if (first.pages == pages) return;
    ledger.warnings.push_back("only the first of " + Counted(first.pages, "frame") +
                              " was screened");
    ledger.set_aside.push_back({.reason = "the later frames of an animation"});
  }

  fs::path path_;
  const std::string& bytes_;
  bool is_listed_ = false;
};

}  // namespace

std::unique_ptr<Document> OpenImage(const fs::path& path, const std::string& bytes) {
  return std::make_unique<ImageFile>(path, bytes);
}

}  // namespace copymove
