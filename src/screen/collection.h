// All the described pictures that a screening compares: those of its archives, then its own.
#pragma once

#include "src/screen/index.h"
#include "src/screen/pixel_cache.h"

namespace copymove {

struct Member {
  PictureInfo info;
  fs::path absolute;
  std::string digest;  // Of its pixels.
  Description content;
};

struct Collection {
  // Throws FileError if its file is no longer as it was described.
  [[nodiscard]] cv::Mat PixelsOf(std::size_t member) const;

  ScreenJob job;
  std::vector<Member> members;
  std::size_t first_own = 0;
  std::size_t files = 0;  // Its own.
  std::vector<Failure> errors;
  std::vector<std::string> warnings;
  std::vector<Skipped> skipped;
  std::shared_ptr<PixelCache> cache = std::make_shared<PixelCache>();
};

// Why the shards' listings are not one whole and current screening. Empty if they are.
std::vector<std::string> Gaps(const std::vector<Listing>& listings, const Listing& current);

// Throws FileError unless the folder holds a screening whose files have all been described.
std::vector<Listing> ReadArchive(const fs::path& folder);

// Throws FileError if a description is missing or damaged.
Collection Gather(const ScreenJob& job, const std::vector<Listing>& listings);

}  // namespace copymove
