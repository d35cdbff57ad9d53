// How every job takes files in: each is read once, and its pictures are described in the output
// folder, where a run that was cut off finds them again. docs/formats.md describes the files.
#pragma once

#include "src/store/descriptions.h"
#include "src/store/listing.h"

namespace copymove {

struct PictureDescription {
  PictureInfo info;
  std::shared_ptr<const Description> content;
  std::vector<cv::Rect> pieces;  // As in Picture.
  fs::path file;                 // Absolute. Set when it is read back.
};

struct FileDescription {
  std::vector<PictureDescription> pictures;
  Ledger ledger;
  bool is_current = true;  // Whether it was read and described by the present versions.
};

// Descriptions are kept by the file's digest, so that a renamed or repeated file needs no other.
fs::path DescriptionPath(const fs::path& folder, const std::string& sha256);
// Throws FileError.
FileDescription ReadDescription(const fs::path& folder, const ListedFile& file);

// A job's own work on each picture, while it is at hand. All are called from several threads.
struct Sink {
  // Whether the job has no use for the file.
  std::function<bool(const ListedFile&)> skips = [](const ListedFile&) { return false; };
  // Whether that work has been done.
  std::function<bool(const PictureInfo&)> has = [](const PictureInfo&) { return true; };
  // The last is to be told the share of it that is done.
  std::function<void(const PictureInfo&, const Picture&, const DescribedPicture&,
                     const std::function<void(double)>&)>
      take = [](const auto&...) {};
};

// Keeps the shard's files in the listing, and fills in their digests or errors. Throws DiskFull or
// Cancelled.
void DescribeShare(Listing& listing, const Sink& sink, const Listener& listener);

}  // namespace copymove
