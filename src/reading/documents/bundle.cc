// A submission's files, or a published paper's, in one. Each is read as it would be alone.
#include <algorithm>

#include "src/reading/documents/document.h"
#include "src/reading/documents/jats.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

// Documents of so many bytes in all stay open once they are listed, which spares a second listing.
constexpr std::int64_t kKeptOpenBytes = 150'000'000;

class Bundled final : public Document {
 public:
  Bundled(std::unique_ptr<Bundle> files, int depth)
      : files_(std::move(files)), names_(files_->Names()), depth_(depth) {}

  void List(const ReadOptions& options) override {
    is_listed_ = true;
    package_ = ReadPackage(*files_);
    ledger = package_.ledger;
    for (std::size_t file = 0; file < names_.size(); ++file) {
      const std::string& name = names_[file];
      if (IsHousekeepingName(name) || package_.left_out.contains(name)) continue;
      try {
        ListFile(file, options);
      } catch (const Cancelled&) {
        throw;
      } catch (const NotRead& refusal) {
        ledger.skipped.push_back({name, refusal.what()});
      } catch (const FileError& error) {
        ledger.Fail(name + ": " + error.Cause());
      } catch (const std::exception& error) {
        ledger.Fail(name + ": " + error.what());
      }
      RequireWithin(unpacked_bytes, kMaxPixels, "unpacked bytes");
      RequireWithin(std::ssize(origins) + std::ssize(ledger.set_aside), kMaxPictures, "pictures");
    }
  }

  Picture Read(const Origin& origin, const ReadOptions& options) override {
    Origin own = origin;
    const auto [file, number] = own.locator.bundles.at(0);
    own.locator.bundles.erase(own.locator.bundles.begin());
    own.number = number;
    const bool is_open = open_.contains(file);
    Document& inner = *Open(file).document;
    // The pieces and words of a PDF's figures come with its list.
    if (is_listed_ && !is_open && !open_[file].is_image) inner.List(options);
    inner.ledger = {};
    Picture picture = inner.Read(own, options);
    ledger.Absorb(names_[file], std::exchange(inner.ledger, {}));
    auto claims = std::move(picture.origin.claims);
    picture.origin = origin;
    picture.origin.claims = std::move(claims);
    return picture;
  }

 private:
  class NotRead : public Unsupported {
   public:
    using Unsupported::Unsupported;
  };

  struct OpenPart {
    std::string bytes;
    std::unique_ptr<Document> document;
    bool is_image = false;
    bool is_kept = false;
  };

  OpenPart& Open(std::size_t file) {
    std::erase_if(open_, [&](const auto& entry) {
      return !entry.second.document || (entry.first != file && !entry.second.is_kept);
    });
    if (open_.contains(file)) return open_[file];
    const std::string& name = names_.at(file);
    std::string bytes = files_->Unpack(name, kMaxEmbeddedBytes);
    unpacked_bytes += std::ssize(bytes);
    const Format* format = FormatOf(bytes, name);
    if (format == nullptr && !HasImageExtension(name)) throw NotRead("not an image");
    if (format != nullptr && format->decode == nullptr && !CanBeOpened(*format))
      throw NotRead(std::string(format->refusal));
    if (depth_ >= kMaxBundles && IsBundle(format))
      throw NotRead("it lies within two ZIP or TAR files already; unpack it first");
    OpenPart& part = open_[file] = {.bytes = std::move(bytes), .is_image = !IsDocument(format)};
    part.document = OpenFile(name, part.bytes, depth_);
    return part;
  }

  void ListFile(std::size_t file, const ReadOptions& options) {
    OpenPart& part = Open(file);
    Document& inner = *part.document;
    inner.List(options);
    // An image file tells how many pages it has only when the first is read.
    if (part.is_image) inner.Read({}, {.max_pixels = options.max_pixels, .admit = [](cv::Size) {}});
    unpacked_bytes += inner.unpacked_bytes;
    part.is_kept = !part.is_image && (kept_bytes_ += std::ssize(part.bytes)) <= kKeptOpenBytes;
    const std::string& name = names_[file];
    if (inner.origins.empty() && inner.ledger.set_aside.empty() && inner.ledger.skipped.empty())
      inner.ledger.warnings.emplace_back("it holds no pictures to screen");
    for (Origin origin : inner.origins) {
      if (package_.IsShownByFile(name, origin)) {
        inner.ledger.set_aside.push_back({origin.page, origin.part, origin.box, kShownByFiles});
        continue;
      }
      package_.Name(name, origin);
      origin.locator.bundles.insert(origin.locator.bundles.begin(), {file, origin.number});
      origin.number = static_cast<int>(origins.size());
      origin.part = PartWithin(name, origin.part);
      origins.push_back(origin);
    }
    ledger.Absorb(name, std::exchange(inner.ledger, {}));
  }

  std::unique_ptr<Bundle> files_;
  std::vector<std::string> names_;
  int depth_;
  bool is_listed_ = false;
  Package package_;
  std::map<std::size_t, OpenPart> open_;
  std::int64_t kept_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Document> OpenBundle(std::unique_ptr<Bundle> files, int depth) {
  return std::make_unique<Bundled>(std::move(files), depth + 1);
}

}  // namespace copymove
