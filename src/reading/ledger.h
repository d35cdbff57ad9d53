// All that a file holds besides the pictures that are searched. No reader drops anything unnamed.
#pragma once

#include <opencv2/core.hpp>
#include <string>
#include <vector>

namespace copymove {

// In pixels: a thumbnail's longer side.
inline constexpr int kThumbnailSide = 200;
// One document makes no more different ones.
inline constexpr std::size_t kMostThumbnails = 24;

// A picture or a drawn area that was not searched.
struct LedgerEntry {
  int page = 0;  // As in Origin, and so is the next.
  std::string part;
  cv::Rect2d box;  // In points. Empty if the file does not tell.
  std::string reason;
  std::string thumbnail;  // A JPEG, or empty.
};

// A file within another that holds nothing which is read.
struct SkippedPart {
  std::string part;
  std::string reason;
};

struct Ledger {
  void Fail(const std::string& cause);
  // Takes in that of a file within this one.
  void Absorb(const std::string& name, Ledger inner);

  std::vector<std::string> warnings;
  std::string error;  // The cause, if part of it is damaged or too large.
  std::vector<LedgerEntry> set_aside;
  std::vector<SkippedPart> skipped;
};

// Of pixels as in Image.
std::string ThumbnailOf(const cv::Mat& pixels);

// The name of a part of a file that is itself a part. Either may be empty.
std::string PartWithin(const std::string& outer, const std::string& inner);

// Whether it is one of the files that a desktop or a PDF's maker leaves for its own use.
bool IsHousekeepingName(const std::string& path);

}  // namespace copymove
