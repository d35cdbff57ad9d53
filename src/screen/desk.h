// The overview of an inbox's cases. docs/formats.md describes its files.
#pragma once

#include <array>

#include "src/screen/screening.h"

namespace copymove {

inline constexpr std::array kDeskFiles = {"index.html", "cases.csv"};

// Ranks the cases, and returns the record. Throws FileError.
Json WriteDesk(const ScreenJob& job, std::vector<Json> cases, const std::vector<Skipped>& skipped);

// One sentence on that record.
std::string DeskFinding(const Json& desk);

}  // namespace copymove
