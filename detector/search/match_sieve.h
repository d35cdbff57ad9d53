// A quick first test of which matches between keypoints may follow a map.
#pragma once

#include <algorithm>
#include <array>
#include <opencv2/core.hpp>
#include <string_view>
#include <vector>

#include "detector/image/wide_loops.h"

namespace copymove {

// A map near one match, and the squared miss that it allows: `least`, and `growth` times the
// squared distance from `centre`.
struct Leeway {
  cv::Matx22f linear;
  cv::Point2f from;
  cv::Point2f to;  // Where the map takes `from`.
  float least;
  float growth;
  cv::Point2f centre;
  bool is_centre_after_map;
};

class MatchSieve {
 public:
  void Add(cv::Point2f from, cv::Point2f to) {
    for (int i = 0; const float value : {from.x, from.y, to.x, to.y})
      columns_[i++].push_back(value);
  }

  // Calls visit(i), in order, for each match of the range within the leeway, and for a few that are
  // just outside it.
  template <class Visit>
  void ForEachWithin(cv::Range range, const Leeway& leeway, const Visit& visit) const {
    constexpr int kRun = 128;
    const int side = leeway.is_centre_after_map ? 2 : 0;
    for (int first = range.start; first < range.end; first += kRun) {
      const int count = std::min(kRun, range.end - first);
      std::array<char, kRun> within;
      WithWideVectors([&, l = leeway] {
        const auto column = [&](int i) { return columns_[i].data() + first; };
        const std::array at = {column(0), column(1),    column(2),
                               column(3), column(side), column(side + 1)};
        std::array<int, kRun> passes;
        for (int i = 0; i < count; ++i) {
          const cv::Point2f between = cv::Point2f(at[0][i], at[1][i]) - l.from;
          const cv::Point2f miss =
              cv::Point2f(l.linear(0, 0) * between.x + l.linear(0, 1) * between.y,
                          l.linear(1, 0) * between.x + l.linear(1, 1) * between.y) -
              (cv::Point2f(at[2][i], at[3][i]) - l.to);
          const cv::Point2f apart = cv::Point2f(at[4][i], at[5][i]) - l.centre;
          // The margin is for rounding.
          passes[i] = 0.98F * miss.dot(miss) < l.least + l.growth * apart.dot(apart) ? 1 : 0;
        }
        std::copy_n(passes.begin(), count, within.begin());
      });
      const std::string_view marks(within.data(), count);
      for (std::size_t i = marks.find(1); i < marks.size(); i = marks.find(1, i + 1))
        visit(first + i);
    }
  }

 private:
  std::array<std::vector<float>, 4> columns_;
};

}  // namespace copymove
