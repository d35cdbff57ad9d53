#include "src/batch/totals.h"

namespace copymove {

void Totals::Add(const Row& row) {
  const int is_flagged = row.clones > 0 ? 1 : 0;
  ++images;
  errors += row.error.empty() ? 0 : 1;
  flagged += is_flagged;
  if (row.score && row.score->forged) {
    ++forged;
    hits += is_flagged;
    pixel_sums.precision += row.score->precision;
    pixel_sums.recall += row.score->recall;
    pixel_sums.f_measure += row.score->f_measure;
  } else if (row.forged.has_value()) {
    ++untouched;
    false_alarms += is_flagged;
  }
}

Breakdown::Breakdown(const Table& table) {
  for (const Row& row : table.rows) {
    all.Add(row);
    by_folder[row.image.has_parent_path() ? row.image.parent_path().string() : "."].Add(row);
    if (!row.score) continue;
    for (const Attack& attack : AttacksOf(row.image)) by_attack[attack].Add(row);
  }
}

}  // namespace copymove
