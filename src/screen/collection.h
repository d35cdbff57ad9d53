// All the described pictures that a screening compares: its own, and those of its archives.
#pragma once

#include "src/base/listener.h"
#include "src/screen/index.h"
#include "src/screen/members.h"

namespace copymove {

struct Collection {
  // In all the archives.
  [[nodiscard]] std::vector<PictureInfo> EarlierUsesOf(const std::string& digest) const;
  // Throws FileError if its file is no longer as it was described.
  [[nodiscard]] cv::Mat PixelsOf(const PictureInfo& image) const;

  ScreenJob job;
  std::unique_ptr<const Members> own;
  std::vector<std::unique_ptr<const Holding>> archives;  // One for each of job.against.
  std::vector<FileInfo> files;                           // Its own.
  std::vector<Failure> errors;
  std::vector<std::string> warnings;
  std::vector<Skipped> skipped;
};

// Why the shards' listings are not one whole and current screening. Empty if they are.
std::vector<ShardGap> Gaps(const std::vector<Listing>& listings, const Listing& current);

// The listings of a sharded run, once all are there and current. Otherwise the listener is told
// what is missing or stale, in `name`.
std::optional<std::vector<Listing>> FinishedListings(const fs::path& folder, const fs::path& name,
                                                     const Listener& listener);

// Throws FileError unless the folder holds a screening whose files have all been described.
std::vector<Listing> ReadScreening(const fs::path& folder);

// Of all the shards, in order.
std::vector<ListedFile> FilesOf(const std::vector<Listing>& listings);

// Empty if the file is as it was described.
std::string ChangeIn(const ListedFile& file);

// Throws FileError if a description is missing or damaged.
Collection Gather(const ScreenJob& job, const std::vector<Listing>& listings,
                  const std::shared_ptr<PixelCache>& cache = std::make_shared<PixelCache>());

}  // namespace copymove
