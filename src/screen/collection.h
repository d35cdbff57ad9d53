// All the described pictures that a screening compares: its own, and those of its archives.
#pragma once

#include "src/screen/screening.h"
#include "src/store/in_memory_store.h"
#include "src/store/picture_cache.h"

namespace copymove {

struct Collection {
  // Throws FileError if its file is no longer as it was described.
  [[nodiscard]] cv::Mat PixelsOf(const PictureInfo& image) const;

  // The same, in 8 bits of colour.
  [[nodiscard]] cv::Mat3b PhotoOf(const PictureInfo& image) const;

  Screening screening;  // Its job and its files, with what could not be read.
  PictureCache* cache;
  std::unique_ptr<const InMemoryStore> own;
  // Those that are searched: one for each of job.against, and then any other cases.
  std::vector<std::shared_ptr<const PictureStore>> archives;
  std::map<fs::path, std::shared_ptr<const PictureStore>> by_name;  // As in PictureInfo::archive.
};

// Calls work(image) for each, on several threads. If one's file fails, it counts as not compared,
// and a warning says that it `failed`.
void ForEachImage(const std::vector<std::size_t>& images,
                  const std::function<void(std::size_t)>& work, const std::string& failed,
                  Screening& screening);

// Throws FileError if a description is missing or damaged.
Collection Gather(const ScreenJob& job, const std::vector<Listing>& listings, PictureCache& cache,
                  const Listener& listener);

}  // namespace copymove
