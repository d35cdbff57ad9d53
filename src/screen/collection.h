// All the described pictures that a screening compares: its own, and those of its archives.
#pragma once

#include "src/screen/screening.h"
#include "src/store/in_memory_store.h"
#include "src/store/picture_cache.h"

namespace copymove {

struct Collection {
  // Throws FileError if its file is no longer as it was described.
  [[nodiscard]] cv::Mat PixelsOf(const PictureInfo& image) const;

  Screening screening;  // Its job and its files, with what could not be read.
  PictureCache* cache;
  std::unique_ptr<const InMemoryStore> own;
  // Those that are searched: one for each of job.against, and then any other cases.
  std::vector<std::shared_ptr<const PictureStore>> archives;
  std::map<fs::path, std::shared_ptr<const PictureStore>> by_name;  // As in PictureInfo::archive.
};

// Throws FileError if a description is missing or damaged.
Collection Gather(const ScreenJob& job, const std::vector<Listing>& listings, PictureCache& cache,
                  const Listener& listener);

}  // namespace copymove
