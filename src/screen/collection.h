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
  std::vector<std::unique_ptr<const PictureStore>> archives;  // One for each of job.against.
};

// Throws FileError if a description is missing or damaged.
Collection Gather(const ScreenJob& job, const std::vector<Listing>& listings, PictureCache& cache,
                  const Listener& listener);

}  // namespace copymove
