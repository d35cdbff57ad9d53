#include "detector/verdict/model.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace copymove {

// A measurement is held within the range that the fit saw.
struct ModelTerm {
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

struct Model {
  float base;
  std::span<const ModelTerm> terms;
  std::span<const Tree> trees;
};

namespace photo {
#include "detector/verdict/photo_model.inc"
}
namespace blot {
#include "detector/verdict/blot_model.inc"
}
const Model kPhotoModel{photo::kBaseEvidence, photo::kTerms, photo::kTrees};
const Model kBlotModel{blot::kBaseEvidence, blot::kTerms, blot::kTrees};

double SupportOf(Kinship kinship) { return photo::kSupport.at(static_cast<std::size_t>(kinship)); }

Prediction Predict(const Model& model, const Measurements& measurements) {
  std::vector<float> values(model.terms.size());
  std::vector<double> shares(model.terms.size());
  for (std::size_t i = 0; i < model.terms.size(); ++i) {
    const ModelTerm& term = model.terms[i];
    values[i] = std::clamp(measurements[term.name], term.low, term.high);
    shares[i] = term.weight * (values[i] - term.centre);
  }
  Prediction prediction{model.base};
  for (const Tree& tree : model.trees) {
    prediction.evidence += tree.means[0];
    for (std::size_t node = 0; node < tree.terms.size();) {
      const int term = tree.terms[node];
      const std::size_t child = 2 * node + (values[term] < tree.thresholds[node] ? 1 : 2);
      shares[term] += tree.means[child] - tree.means[node];
      node = child;
    }
  }
  for (std::size_t i = 0; i < model.terms.size(); ++i) {
    prediction.evidence += shares[i];
    prediction.topics[model.terms[i].name.substr(0, model.terms[i].name.find('.'))] += shares[i];
  }
  prediction.evidence = std::min(prediction.evidence, kMostEvidence);
  return prediction;
}

}  // namespace copymove
