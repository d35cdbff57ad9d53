// Names for the method, which the build takes from its source.
#pragma once

#include <string_view>

namespace copymove {

struct Digests {
  std::string_view method;  // Changes with the search, the measurements or a model.
  std::string_view search;  // Of the dense method, up to its aligned pairs.
  std::string_view photos;  // The same, with their measurements.
  std::string_view blots;   // Of the strips' alignment and measurements.
};

extern const Digests kDigests;

}  // namespace copymove
