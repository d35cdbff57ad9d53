// What can be measured of an aligned pair. Nothing here decides; docs/method.md explains each.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "detector/growth/growth.h"

namespace copymove {

// Each name is a topic, a dot and a word.
class Measurements {
 public:
  struct Entry {
    std::string name;
    float value;
  };

  void Add(std::string name, double value);
  // Throws std::out_of_range for a name that was not measured.
  [[nodiscard]] float operator[](std::string_view name) const;
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
};

// Every pair gives the same names, in the same order.
Measurements Measure(const AlignedPair& pair);

}  // namespace copymove
