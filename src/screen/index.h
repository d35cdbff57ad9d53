// The saved index: a description of each file's contents, and each shard's list of its files.
// docs/formats.md describes both.
#pragma once

#include <string>
#include <vector>

#include "detector/retrieval/retrieval.h"
#include "src/base/shard.h"
#include "src/dataset/inventory.h"
#include "src/screen/job.h"
#include "src/store/descriptions.h"

namespace copymove {

struct PictureDescription {
  Origin origin;
  cv::Size size;
  std::string format;
  std::string digest;  // Of its pixels.
  Description content;
  std::vector<cv::Rect> pieces;  // As in Picture.
};

struct FileDescription {
  std::vector<PictureDescription> pictures;
  Remainder rest;
  bool is_current = true;  // Whether this release and method made it.
};

// Descriptions are kept by the file's digest, so that a renamed or repeated file needs no other.
fs::path DescriptionPath(const fs::path& folder, const std::string& sha256);
void WriteDescription(const fs::path& folder, const std::string& sha256,
                      const FileDescription& description);
// Throws FileError.
FileDescription ReadDescription(const fs::path& folder, const std::string& sha256);

struct ListedFile {
  std::size_t order = 0;  // Among the files of all shards.
  fs::path path;          // As the user gave it.
  fs::path absolute;
  std::string stamp;   // FileStamp() when it was read.
  std::string sha256;  // Empty if it has no description.
  std::string error;
};

// Its size and its time of change, or empty if it is not there.
std::string FileStamp(const fs::path& path);

struct Listing {
  Shard shard;
  ScreenJob job;     // Without its arrays, which are never stored.
  fs::path base;     // The working folder, from which the job's paths start.
  std::string plan;  // A digest of the method, the options and all the shards' files.
  std::string submission;
  std::int64_t started = 0;  // In microseconds since 1970.
  std::vector<ListedFile> files;
  std::vector<std::string> warnings;
  std::vector<Skipped> skipped;
};

void WriteListing(const fs::path& folder, const Listing& listing);
// Throws FileError for one that is damaged.
std::vector<Listing> ReadListings(const fs::path& folder);

// Whether a screening has begun to write there.
bool HoldsScreening(const fs::path& folder);

}  // namespace copymove
