// Scores over many images.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "src/batch/rows.h"
#include "src/dataset/layouts.h"

namespace copymove {

// A ratio is empty where it would divide by zero.
struct Totals {
  using Ratio = std::optional<double>;

  void Add(const Row& row);

  // Means over the forged images.
  [[nodiscard]] Ratio PixelPrecision() const { return Over(pixel_sums.precision, forged); }
  [[nodiscard]] Ratio PixelRecall() const { return Over(pixel_sums.recall, forged); }
  [[nodiscard]] Ratio PixelF() const { return Over(pixel_sums.f_measure, forged); }
  // An image is flagged if it has a clone. Only those known to be forged or untouched count.
  [[nodiscard]] Ratio ImagePrecision() const { return Over(hits, hits + false_alarms); }
  [[nodiscard]] Ratio ImageRecall() const { return Over(hits, forged); }
  [[nodiscard]] Ratio ImageF() const { return Over(2 * hits, forged + hits + false_alarms); }
  [[nodiscard]] Ratio FalseAlarmRate() const { return Over(false_alarms, untouched); }

  static Ratio Over(double sum, int count) { return count > 0 ? Ratio(sum / count) : std::nullopt; }

  int images = 0;
  int errors = 0;
  int flagged = 0;
  int forged = 0;
  int untouched = 0;
  int hits = 0;
  int false_alarms = 0;
  Score pixel_sums;
};

struct Breakdown {
  explicit Breakdown(const Table& table);

  Totals all;
  std::map<std::string, Totals> by_folder;
  std::map<Attack, Totals> by_attack;
};

}  // namespace copymove
