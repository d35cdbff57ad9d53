#include "src/reading/pictures.h"

#include <map>
#include <set>

#include "detector/settings.h"
#include "src/base/text.h"
#include "src/reading/documents/document.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

// Every page of an image file. Of an animation only the first frame counts.
class ImageFile final : public Document {
 public:
  ImageFile(fs::path path, const std::string& bytes) : path_(std::move(path)), bytes_(bytes) {}

  void List(const ReadOptions& /*options*/) override { origins.emplace_back(); }

  // The first page to be read tells how many there are.
  Picture Read(const Origin& origin, const ReadOptions& options) override {
    ReadOptions page = options;
    page.page = origin.number + 1;
    page.admit = [&](cv::Size size) {
      // A tiny first page must not hide the others.
      if (origin.number > 0 || IsLargeEnough(size)) options.admit(size);
    };
    const Image image = DecodeImage(bytes_, path_, page);
    const bool has_pages = image.HasPages();
    if (origin.number == 0 && origins.size() == 1) {
      warnings = image.warnings;
      if (has_pages) RequireWithin(image.pages, kMaxPages, "pages");
      for (int number = 1; has_pages && number < image.pages; ++number)
        origins.push_back({number, number + 1});
      if (image.pages > 1 && !has_pages)
        warnings.push_back("only the first of " + Counted(image.pages, "frame") + " was screened");
    }
    return {.origin = {.number = origin.number,
                       .page = has_pages ? page.page : 0,
                       .claims = image.claims.words},
            .pixels = image.pixels,
            .format = image.format,
            .file = image.pages == 1 ? bytes_ : std::string_view()};
  }

 private:
  fs::path path_;
  const std::string& bytes_;
};

std::string PlaceOf(const Origin& origin) {
  if (!origin.part.empty()) return origin.part + ": ";
  return origin.page > 0 ? "page " + std::to_string(origin.page) + ": " : "";
}

// Thrown from a header, so that a picture which could not be searched is not decoded.
class TooSmall : public FileError {
 public:
  TooSmall() : FileError("", "too small") {}
};

}  // namespace

std::unique_ptr<Document> OpenFile(const fs::path& path, const std::string& bytes) {
  const Format* format = FormatOf(bytes, path);
  if (!IsDocument(format)) return std::make_unique<ImageFile>(path, bytes);
  if (format->name == "zip") return OpenBundle(OpenZip(bytes));
  if (format->name == "tar") return OpenBundle(OpenTar(bytes));
  return format->name == "pdf" ? OpenPdf(bytes) : OpenOffice(bytes);
}

bool IsLargeEnough(cv::Size size) {
  return std::min(size.width, size.height) >= 16 && std::max(size.width, size.height) >= 32;
}

void RequireWithin(std::int64_t count, std::int64_t limit, const std::string& what) {
  if (count > limit)
    throw OverLimit("it has more than the limit of " + std::to_string(limit) + " " + what);
}

std::string PagesText(const std::vector<int>& pages) {
  const std::set<int> distinct(pages.begin(), pages.end());
  if (distinct.empty() || distinct.contains(0)) return "";
  std::string text;
  for (const int page : distinct) text += (text.empty() ? "" : ", ") + std::to_string(page);
  return (distinct.size() == 1 ? " on page " : " on pages ") + text;
}

Remainder ForEachPicture(const fs::path& path, const std::string& bytes, const ReadOptions& options,
                         const std::function<void(Picture)>& take) {
  const std::unique_ptr<Document> document = WithFileContext(path, [&] {
    auto opened = OpenFile(path, bytes);
    opened->List(options);
    return opened;
  });
  std::int64_t pixels = 0;
  ReadOptions read = options;
  read.admit = [&](cv::Size size) {
    if (!IsLargeEnough(size)) throw TooSmall();
    CheckImageSize(size);
    RequireWithin(pixels += size.area(), std::max(kMaxPixels, options.max_pixels), "pixels in all");
    if (options.admit) options.admit(size);
  };
  std::map<std::string, std::vector<int>> passed_over;
  std::vector<std::string> failures;
  for (std::size_t i = 0;
       i < document->origins.size() && pixels <= std::max(kMaxPixels, options.max_pixels); ++i) {
    const Origin origin = document->origins[i];
    Picture picture;
    try {
      picture = document->Read(origin, read);
      if (!IsLargeEnough(picture.pixels.size())) throw TooSmall();
    } catch (const Unsupported& kind) {
      passed_over[kind.what()].push_back(origin.page);
      continue;
    } catch (const TooSmall&) {
      passed_over["smaller than 32x16 pixels"].push_back(origin.page);
      continue;
    } catch (const FileError& error) {
      failures.push_back(PlaceOf(origin) + error.Cause());
      continue;
    } catch (const Cancelled&) {
      throw;
    } catch (const std::bad_alloc&) {
      failures.push_back(PlaceOf(origin) + "ran out of memory");
      continue;
    } catch (const std::exception& error) {
      failures.push_back(PlaceOf(origin) + error.what());
      continue;
    }
    if (options.count) options.count(document->origins.size());
    take(std::move(picture));
  }
  Remainder rest{document->warnings, document->damage};
  for (const auto& [why, pages] : passed_over) {
    rest.warnings.push_back(Counted(pages.size(), "picture") + PagesText(pages) +
                            " could not be screened: " + why);
  }
  if (document->origins.empty()) rest.warnings.emplace_back("it holds no pictures to screen");
  if (rest.error.empty() && !failures.empty()) rest.error = failures[0];
  if (failures.size() > 1)
    rest.error += " (" + Counted(failures.size(), "picture") + " could not be read)";
  return rest;
}

PictureFile::PictureFile(fs::path path, std::string bytes)
    : path_(std::move(path)), bytes_(std::move(bytes)) {}

PictureFile::~PictureFile() = default;

cv::Mat PictureFile::Read(const Origin& origin, const ReadOptions& options) {
  const std::scoped_lock lock(mutex_);
  return WithFileContext(path_, [&] {
    ReadOptions read = options;
    if (!read.admit) read.admit = [](cv::Size) {};
    if (!document_) document_ = OpenFile(path_, bytes_);
    return document_->Read(origin, read).pixels;
  });
}

}  // namespace copymove
