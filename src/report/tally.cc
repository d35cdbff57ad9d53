#include "src/report/tally.h"

#include <algorithm>

#include "src/report/marks.h"
#include "src/report/wording.h"

namespace copymove {

FindingTally::FindingTally(const Json& record, const fs::path& folder, const std::string& report)
    : finding_(ShortFinding(record)),
      labels_(FindingsIn(report)),
      marks_(MarksPath(folder, report)) {
  Count(record);
  if (record.contains("archive")) Count(record["archive"]);
}

void FindingTally::Count(const Json& record) {
  const Json against = record.at("settings").value("against", Json::array());
  for (const Json& pair : record.at(record.contains("matches") ? "matches" : "clones")) {
    if (pair.contains("evidence"))
      evidence_ = std::max<std::optional<double>>(evidence_, pair["evidence"].get<double>());
    const Json& side = pair.at("a");
    const Json source =
        side.contains("image")
            ? record.at("images").at(side["image"].get<std::size_t>()).value("archive", Json())
            : Json();
    const bool is_archive = std::count(against.begin(), against.end(), source) > 0;
    ++(source.is_null() ? within_ : (is_archive ? with_archive_ : with_other_cases_));
  }
}

Json FindingTally::Record() const {
  Json pairs = Json::object();
  try {
    pairs = ReadMarks(marks_).value("pairs", pairs);
  } catch (const FileError&) {
    // Its findings then count as unreviewed, and opening the report names the damage.
  }
  const auto is_unreviewed = [&](const std::string& label) {
    return !pairs.contains(label) || !pairs[label].contains("verdict") ||
           pairs[label]["verdict"] == "";
  };
  return {{"evidence", evidence_ ? Json(*evidence_) : Json()},
          {"within", within_},
          {"with_archive", with_archive_},
          {"with_other_cases", with_other_cases_},
          {"unreviewed", std::ranges::count_if(labels_, is_unreviewed)},
          {"finding", finding_}};
}

}  // namespace copymove
