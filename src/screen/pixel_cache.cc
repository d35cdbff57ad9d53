#include "src/screen/pixel_cache.h"

#include <algorithm>

#include "src/base/files.h"

namespace copymove {
namespace {

// So many files stay open.
constexpr std::size_t kOpenFiles = 3;
// So many bytes of figures are kept, since drawing one again takes a process.
constexpr std::size_t kKeptBytes = 150'000'000;

}  // namespace

cv::Mat PixelCache::Read(const PictureInfo& info, const fs::path& file,
                         const ReadOptions& options) {
  std::shared_ptr<OpenFile> open;
  {
    const std::scoped_lock lock(mutex_);
    const auto kept = std::ranges::find(kept_, info.digest, &Kept::digest);
    if (kept != kept_.end()) {
      kept_.splice(kept_.begin(), kept_, kept);
      return kept->pixels;
    }
    const auto known = std::ranges::find(open_, file, &OpenFile::path);
    open = known != open_.end() ? *known : std::make_shared<OpenFile>(file);
    open_.remove(open);
    if (info.origin.page > 0 || !info.origin.part.empty()) open_.push_front(open);
    if (open_.size() > kOpenFiles) open_.pop_back();
  }
  cv::Mat pixels;
  {
    const std::scoped_lock lock(open->mutex);
    if (!open->file) {
      if (std::string bytes = ReadFile(file); Sha256(bytes) == info.sha256)
        open->file.emplace(info.path, std::move(bytes));
    }
    if (open->file) pixels = open->file->Read(info.origin, options);
  }
  if (pixels.size() != info.size) throw FileError(info.path, "has changed since it was described");
  Keep(info.origin, info.digest, pixels);
  return pixels;
}

void PixelCache::Keep(const Origin& origin, const std::string& digest, const cv::Mat& pixels) {
  if (!origin.is_figure) return;
  const std::scoped_lock lock(mutex_);
  kept_.push_front({digest, pixels});
  std::size_t bytes = 0;
  std::erase_if(kept_, [&](const Kept& one) {
    return (bytes += one.pixels.total() * one.pixels.elemSize()) > kKeptBytes;
  });
}

}  // namespace copymove
