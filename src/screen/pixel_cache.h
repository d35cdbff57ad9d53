// The pixels of described pictures, without opening a document again for each of its figures.
#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "src/screen/screening.h"

namespace copymove {

// For any number of threads.
class PixelCache {
 public:
  // Throws FileError if the file is no longer as it was described.
  cv::Mat Read(const PictureInfo& info, const fs::path& file, const ReadOptions& options);
  void Keep(const Origin& origin, const std::string& digest, const cv::Mat& pixels);

 private:
  struct OpenFile {
    explicit OpenFile(fs::path name) : path(std::move(name)) {}

    fs::path path;
    std::mutex mutex;
    std::optional<PictureFile> file;
  };
  struct Kept {
    std::string digest;
    cv::Mat pixels;
  };

  std::mutex mutex_;
  // The last used come first.
  std::list<std::shared_ptr<OpenFile>> open_;
  std::list<Kept> kept_;
};

}  // namespace copymove
