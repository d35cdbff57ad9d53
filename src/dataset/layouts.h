// How the public data sets name their files.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "src/dataset/inventory.h"

namespace copymove {

// Adds one folder's image files to the inventory, as FAU, GRIP, CoMoFoD and Ardizzone pair them. A
// mask counts as one only beside its image, and a snippet only beside its alpha file.
// NAME_mask and NAME_gt may be photos, so beside NAME they count only if `looks_like_mask`.
using MaskTest = std::function<bool(const fs::path&)>;
void PairByLayout(std::vector<fs::path> files, const MaskTest& looks_like_mask,
                  Inventory& inventory);

// The file that InventoryOptions::truth_pattern names for an image under the absolute `root`.
std::optional<fs::path> TruthByPattern(const fs::path& root, const fs::path& image,
                                       const std::string& pattern);

// What FAU did to a copy, from a suffix such as _r45.
struct Attack {
  bool operator==(const Attack&) const = default;
  bool operator<(const Attack& other) const {
    return std::tie(name, strength) < std::tie(other.name, other.strength);
  }

  std::string name;
  int strength;
};
std::vector<Attack> AttacksOf(const fs::path& image);

}  // namespace copymove
