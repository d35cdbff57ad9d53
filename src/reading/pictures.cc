#include "src/reading/pictures.h"

#include <map>
#include <set>

#include "detector/settings.h"
#include "src/base/text.h"
#include "src/reading/documents/document.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

std::string PlaceOf(const Origin& origin) {
  if (!origin.part.empty()) return origin.part + ": ";
  return origin.page > 0 ? "page " + std::to_string(origin.page) + ": " : "";
}

// Thrown from a header, so that a picture which could not be searched is not decoded.
class TooSmall : public FileError {
 public:
  TooSmall() : FileError("", "too small") {}
};

std::unique_ptr<Document> OpenInput(const Input& input) {
  return input.folder.empty() ? OpenFile(input.path, input.bytes, 0)
                              : OpenBundle(OpenFolder(input.folder), 0);
}

// The pictures that were listed, and then could not be handed over.
class Losses {
 public:
  // `work` reads the picture. Empty if it is lost.
  std::optional<Picture> Attempt(const Origin& origin, const std::function<Picture()>& work) {
    try {
      return work();
    } catch (const Unsupported& kind) {
      PassOver(origin, kind.what());
    } catch (const TooSmall&) {
      PassOver(origin, "smaller than 32x16 pixels");
    } catch (const FileError& error) {
      Fail(origin, error.Cause());
    } catch (const Cancelled&) {
      throw;
    } catch (const std::bad_alloc&) {
      Fail(origin, "ran out of memory");
    } catch (const std::exception& error) {
      Fail(origin, error.what());
    }
    return std::nullopt;
  }

  void AddTo(Ledger& ledger) const {
    for (const auto& [why, pages] : pages_) {
      ledger.warnings.push_back(Counted(pages.size(), "picture") + PagesText(pages) +
                                " could not be screened: " + why);
    }
    ledger.set_aside.insert(ledger.set_aside.end(), entries_.begin(), entries_.end());
    if (ledger.error.empty() && !failures_.empty()) ledger.error = failures_[0];
    if (failures_.size() > 1)
      ledger.error += " (" + Counted(failures_.size(), "picture") + " could not be read)";
  }

 private:
  void PassOver(const Origin& origin, const std::string& why) {
    pages_[why].push_back(origin.page);
    entries_.push_back({origin.page, origin.part, origin.box, why});
  }

  void Fail(const Origin& origin, const std::string& cause) {
    failures_.push_back(PlaceOf(origin) + cause);
    entries_.push_back({origin.page, origin.part, origin.box, "unreadable: " + cause});
  }

  std::map<std::string, std::vector<int>> pages_;
  std::vector<std::string> failures_;
  std::vector<LedgerEntry> entries_;
};

}  // namespace

std::unique_ptr<Document> OpenFile(const fs::path& path, const std::string& bytes, int depth) {
  const Format* format = FormatOf(bytes, path);
  if (!IsDocument(format)) return OpenImage(path, bytes);
  if (!format->converter.empty()) return OpenConverted(*format, bytes);
  if (IsBundle(format))
    return OpenBundle(format->name == "zip" ? OpenZip(bytes) : OpenTar(bytes), depth);
  return format->name == "pdf" ? OpenPdf(bytes, depth, false) : OpenOffice(bytes);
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

Ledger ForEachPicture(const Input& input, const ReadOptions& options,
                      const std::function<void(Picture)>& take) {
  const std::unique_ptr<Document> document = WithFileContext(input.path, [&] {
    auto opened = OpenInput(input);
    opened->List(options);
    return opened;
  });
  const std::int64_t most_pixels = std::max(kMaxPixels, options.max_pixels);
  std::int64_t pixels = 0;
  ReadOptions read = options;
  read.admit = [&](cv::Size size) {
    if (!IsLargeEnough(size)) throw TooSmall();
    CheckImageSize(size);
    RequireWithin(pixels += size.area(), most_pixels, "pixels in all");
    if (options.admit) options.admit(size);
  };
  Losses losses;
  // Reading an image's first page lists the others.
  for (std::size_t i = 0; i < document->origins.size(); ++i) {
    const Origin origin = document->origins[i];
    std::optional<Picture> picture = losses.Attempt(origin, [&] {
      RequireWithin(pixels, most_pixels, "pixels in all");
      Picture one = document->Read(origin, read);
      if (!IsLargeEnough(one.pixels.size())) throw TooSmall();
      return one;
    });
    if (!picture) continue;
    if (options.count) options.count(document->origins.size());
    take(std::move(*picture));
  }
  Ledger ledger = std::move(document->ledger);
  losses.AddTo(ledger);
  if (document->origins.empty()) ledger.warnings.emplace_back("it holds no pictures to screen");
  return ledger;
}

PictureFile::PictureFile(Input input) : input_(std::move(input)) {}

PictureFile::~PictureFile() = default;

cv::Mat PictureFile::Read(const Origin& origin, const ReadOptions& options) {
  const std::scoped_lock lock(mutex_);
  return WithFileContext(input_.path, [&] {
    ReadOptions read = options;
    if (!read.admit) read.admit = [](cv::Size) {};
    if (!document_) document_ = OpenInput(input_);
    return document_->Read(origin, read).pixels;
  });
}

}  // namespace copymove
