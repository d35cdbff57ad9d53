// Other libraries' indexes behind one interface.
#pragma once

#include <copymove/ann.h>

#include <functional>
#include <string>
#include <vector>

namespace copymove {

// The nearest vector's id for each query, at some effort: checks, probes, cones or ef.
using Search = std::function<std::vector<int>(const ann::Vectors<float>& queries, int effort)>;

// One library with one choice of its build parameters.
struct Entrant {
  std::string library;
  std::string parameters;
  std::function<Search(const ann::Vectors<float>& base)> build;
  int least_effort = 1;
  int most_effort = 1 << 16;
};

std::vector<Entrant> Peers(std::size_t base_size);

}  // namespace copymove
