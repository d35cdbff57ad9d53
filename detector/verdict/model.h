// The fitted models that turn measurements into evidence, one for each kind of panel. Each is a
// linear term and shallow trees, and detector/fit writes their numbers.
#pragma once

#include <map>
#include <string_view>

#include "detector/policy/thresholds.h"
#include "detector/verdict/kinship.h"
#include "detector/verdict/measurements.h"

namespace copymove {

struct Prediction {
  double evidence = 0;
  // What each topic of measurement added to that of an average pair.
  std::map<std::string_view, double> topics;
};

struct Model;
extern const Model kPhotoModel;
extern const Model kBlotModel;

Prediction Predict(const Model& model, const Measurements& measurements);

// The evidence that a pair of regions gains from a copy that stands to it in this way.
double SupportOf(Kinship kinship);

}  // namespace copymove
