#include "detector/verdict/model.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace copymove {
namespace {

// A measurement is held within the range that the fit saw.
struct Term {
  std::string_view name;
  float low;
  float high;
  float centre;
  float weight;
};

// A full binary tree, stored level by level. Each split sends values below its threshold left.
constexpr int kDepth = 4;
struct Tree {
  std::array<std::uint8_t, (1 << kDepth) - 1> terms;
  std::array<float, (1 << kDepth) - 1> thresholds;
  std::array<float, (2 << kDepth) - 1>
      means;  // Of the leaves under each node, as the fit met them.
};

#include "detector/verdict/model.inc"

}  // namespace

Weighing Weigh(const Measurements& measurements) {
  std::array<float, kTerms.size()> values{};
  std::array<double, kTerms.size()> shares{};
  for (std::size_t i = 0; i < kTerms.size(); ++i) {
    const Term& term = kTerms[i];
    values[i] = std::clamp(measurements[term.name], term.low, term.high);
    shares[i] = term.weight * (values[i] - term.centre);
  }
  Weighing weighing{kBaseEvidence};
  for (const Tree& tree : kTrees) {
    weighing.evidence += tree.means[0];
    for (std::size_t node = 0; node < tree.terms.size();) {
      const int term = tree.terms[node];
      const std::size_t child = 2 * node + (values[term] < tree.thresholds[node] ? 1 : 2);
      shares[term] += tree.means[child] - tree.means[node];
      node = child;
    }
  }
  for (std::size_t i = 0; i < kTerms.size(); ++i) {
    weighing.evidence += shares[i];
    weighing.topics[kTerms[i].name.substr(0, kTerms[i].name.find('.'))] += shares[i];
  }
  return weighing;
}

}  // namespace copymove
