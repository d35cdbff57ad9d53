// Names for the method, which the build takes from its source. Not installed.
#pragma once

#include <string_view>

namespace copymove {

struct Digests {
  std::string_view method;       // Changes with the search, the measurements or a model.
  std::string_view measurement;  // The same without the models of the verdict.
  std::string_view search;       // The same without the measurements.
};

extern const Digests kDigests;

}  // namespace copymove
