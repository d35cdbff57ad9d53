// The images in a tree of folders, and their ground truth.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/reading/input.h"

namespace copymove {

// Paths are relative to the tree's root, except that of a mask outside it.
struct Entry {
  fs::path image;
  std::optional<fs::path> truth;
  bool original = false;  // Without a mask, but its data set calls it untouched.
};

inline bool IsArchive(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(folder / kCatalogueName, absent);
}

struct Skipped {
  fs::path path;
  std::string reason;
};

// Whether it is one of the files that a desktop leaves in a folder for its own use.
bool IsHousekeeping(const Skipped& file);

// Every file is an entry or skipped, and each list is in order.
struct Inventory {
  std::vector<Entry> entries;
  std::vector<Skipped> skipped;
  std::vector<std::string> warnings;
};

struct InventoryOptions {
  // Where an image's mask is, instead of the known layouts: a path with {dir}, {stem}, {name} or
  // {ext} in it, from the image's folder, the root or the working folder.
  std::optional<std::string> truth_pattern;
  std::optional<fs::path> output;  // A folder to stay out of.
  // Whether documents and papers' folders are entries too, and no file is taken for ground truth.
  bool for_screening = false;
};

// Throws FileError only if the root cannot be listed.
Inventory TakeInventory(const fs::path& root, const InventoryOptions& options);

// Changes when an entry is added, removed, paired otherwise or changes its size.
std::string TreeDigest(const fs::path& root, const std::vector<Entry>& entries);

// The mask of a single image, if it has one.
std::optional<fs::path> FindTruth(const fs::path& image, const InventoryOptions& options);

}  // namespace copymove
