// The files that sum a batch up. docs/formats.md describes them.
#pragma once

#include <string>

#include "src/batch/totals.h"

namespace copymove {

std::string ResultsCsv(const Table& table);
std::string SummaryJson(const Table& table, const Breakdown& breakdown);
std::string GalleryHtml(const Table& table, const Breakdown& breakdown);

// One sentence on the whole batch.
std::string BatchFinding(const Table& table, const Totals& totals);
// To three places, or a dash.
std::string RatioText(Totals::Ratio ratio);

}  // namespace copymove
