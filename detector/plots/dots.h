// Laying the lone dots of one plot on another's.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "detector/geometry/warp.h"

namespace copymove {

inline constexpr std::size_t kNeighbours = 7;
using Neighbours = std::array<int, kNeighbours>;

// For each dot, the nearest first. Empty if there are too few dots.
std::vector<Neighbours> NeighboursOf(std::span<const cv::Point2f> dots);

// A figure's dots, ready to be compared.
struct DescribedDots {
  explicit DescribedDots(std::span<const cv::Point2f> all)
      : dots(all), neighbours(NeighboursOf(all)) {}

  std::span<const cv::Point2f> dots;
  std::vector<Neighbours> neighbours;
};

// The same, ready to be asked which dot lies at a place.
class DotChart {
 public:
  explicit DotChart(const DescribedDots& described);

  // A dot, and the way to a near one.
  struct Step {
    float angle;
    float length;
    cv::Point2f from;
  };

  // Null if there is none.
  [[nodiscard]] const cv::Point2f* At(cv::Point2d place) const;
  [[nodiscard]] std::span<const Step> StepsAlong(float angle) const;
  [[nodiscard]] bool Shows(const DescribedDots& described) const { return &described == of_; }

 private:
  const DescribedDots* of_;
  cv::Mat1s numbers_;
  std::vector<Step> steps_;  // By angle.
};

struct DotPair {
  Warp map;
  cv::Rect box;       // In a, round the dots that agree.
  int dots = 0;       // Of a, in the box.
  int shared = 0;     // Those that have a dot of b in their place.
  double chance = 0;  // The share that has one when the map is a little off.
  double rival = 0;   // The greatest share that has one when it is off by a step between two dots.
};

// The two may be of one figure.
std::vector<DotPair> MatchDots(const DescribedDots& a, const DotChart& b);

}  // namespace copymove
