// A submission's files, or a published paper's, in one. Each is read as it would be alone.
#include <algorithm>

#include "src/reading/documents/document.h"
#include "src/reading/documents/jats.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

class Bundled final : public Document {
 public:
  explicit Bundled(std::unique_ptr<Bundle> files)
      : files_(std::move(files)), names_(files_->Names()) {}

  void List(const ReadOptions& options) override {
    package_ = ReadPackage(*files_);
    warnings = package_.warnings;
    std::int64_t unpacked = 0;
    for (std::size_t file = 0; file < names_.size(); ++file) {
      const std::string& name = names_[file];
      if (name.starts_with("__MACOSX/") || name.ends_with(".DS_Store") ||
          package_.left_out.contains(name))
        continue;
      try {
        if (const std::string why = Open(file); !why.empty()) {
          warnings.push_back(std::string(name).append(" was passed over: ").append(why));
        } else {
          inner_->List(options);
          // An image file tells how many pages it has only when the first is read.
          if (!IsDocument(FormatOf(bytes_, name)))
            inner_->Read({}, {.max_pixels = options.max_pixels, .admit = [](cv::Size) {}});
          TakeList(file);
        }
      } catch (const Cancelled&) {
        throw;
      } catch (const FileError& error) {
        Fail(name, error.Cause());
      } catch (const std::exception& error) {
        Fail(name, error.what());
      }
      RequireWithin(unpacked += std::ssize(bytes_), kMaxPixels, "unpacked bytes");
      RequireWithin(std::ssize(origins), kMaxPictures, "pictures");
    }
  }

  Picture Read(const Origin& origin, const ReadOptions& options) override {
    const auto [file, number] = origin.locator.bundle.value();
    if (file != open_ || !inner_) {
      if (const std::string why = Open(file); !why.empty()) throw Unsupported(why);
      // The pieces and words of a PDF's figures come with its list.
      if (!origins.empty()) inner_->List(options);
    }
    Origin own = origin;
    own.number = number;
    Picture picture = inner_->Read(own, options);
    auto claims = std::move(picture.origin.claims);
    picture.origin = origin;
    picture.origin.claims = std::move(claims);
    return picture;
  }

 private:
  // Returns why it is not read, if it is not.
  std::string Open(std::size_t file) {
    inner_.reset();
    bytes_.clear();
    bytes_ = files_->Unpack(names_.at(open_ = file), kMaxEmbeddedBytes);
    const Format* format = FormatOf(bytes_, names_[file]);
    if (format == nullptr && !HasImageExtension(names_[file])) return "not an image";
    if (format != nullptr && (format->name == "zip" || format->name == "tar"))
      return "a ZIP or TAR within another is not opened";
    if (format != nullptr && format->decode == nullptr && !IsDocument(format))
      return std::string(format->refusal);
    inner_ = OpenFile(names_[file], bytes_);
    return "";
  }

  void TakeList(std::size_t file) {
    const std::string& name = names_[file];
    const bool has_pages = inner_->origins.size() > 1;
    const Origin& named = package_.named[name];
    for (Origin origin : inner_->origins) {
      origin.doi = named.doi;
      origin.title = named.title;
      if (named.is_figure && inner_->origins.size() == 1) origin = named;
      if (has_pages && origin.page == 0 && origin.part.empty()) origin.page = 1;
      origin.locator.bundle = {file, origin.number};
      origin.number = static_cast<int>(origins.size());
      origin.part = name + (origin.part.empty() ? "" : ", " + origin.part);
      origins.push_back(origin);
    }
    for (const std::string& warning : inner_->warnings)
      warnings.push_back(std::string(name).append(": ").append(warning));
    if (!inner_->damage.empty()) Fail(name, inner_->damage);
  }

  void Fail(const std::string& name, const std::string& cause) {
    damage += (damage.empty() ? "" : "; ") + name + ": " + cause;
  }

  std::unique_ptr<Bundle> files_;
  Package package_;
  std::vector<std::string> names_;
  std::size_t open_ = 0;
  std::string bytes_;  // Of the open file.
  std::unique_ptr<Document> inner_;
};

}  // namespace

std::unique_ptr<Document> OpenBundle(std::unique_ptr<Bundle> files) {
  return std::make_unique<Bundled>(std::move(files));
}

}  // namespace copymove
