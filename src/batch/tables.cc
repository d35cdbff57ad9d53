#include "src/batch/tables.h"

#include "src/base/json.h"
#include "src/base/text.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

Json TotalsJson(const Totals& totals) {
  return {{"images", totals.images},
          {"errors", totals.errors},
          {"flagged", totals.flagged},
          {"forged", totals.forged},
          {"untouched", totals.untouched},
          {"pixel_level",
           {{"precision", OrNull(totals.PixelPrecision())},
            {"recall", OrNull(totals.PixelRecall())},
            {"f_measure", OrNull(totals.PixelF())}}},
          {"image_level",
           {{"precision", OrNull(totals.ImagePrecision())},
            {"recall", OrNull(totals.ImageRecall())},
            {"f_measure", OrNull(totals.ImageF())},
            {"false_alarm_rate", OrNull(totals.FalseAlarmRate())}}}};
}

}  // namespace

std::string ResultsCsv(const Table& table) {
  // The byte-order mark tells spreadsheets that this is UTF-8. Readers that do not know it garble
  // the first column's name, so that column is one which no script needs.
  std::string csv =
      "\xEF\xBB\xBFrow,image,status,clones,look_alikes,similarity,precision,recall,f_measure,"
      "seconds,sha256,warnings,error,evidence,strength\r\n";
  std::size_t number = 0;
  for (const Row& row : table.rows) {
    const bool ok = row.error.empty();
    const auto field = [](bool known, double value, int decimals) {
      return "," + (known ? Fixed(value, decimals) : "");
    };
    const Score score = row.score.value_or(Score());
    const bool scored = row.score.has_value();
    csv += std::to_string(++number) + "," + CsvField(row.image.string()) + (ok ? ",ok" : ",error") +
           field(ok, static_cast<double>(row.clones), 0) +
           field(ok, static_cast<double>(row.look_alikes), 0) +
           field(row.clones > 0, row.similarity, 4) + field(scored, score.precision, 4) +
           field(scored, score.recall, 4) + field(scored, score.f_measure, 4) +
           field(ok, row.seconds, 3) + "," + row.sha256 + "," + CsvField(row.warnings) + "," +
           CsvField(row.error) + field(row.evidence.has_value(), row.evidence.value_or(0), 2) +
           "," + (row.evidence ? StrengthWord(*row.evidence) : "") + "\r\n";
  }
  return csv;
}

std::string SummaryJson(const Table& table, const Breakdown& breakdown) {
  Json summary = {{"schema", kSchema}};
  summary.update(TotalsJson(breakdown.all));
  const auto add = [&](const char* list, Json item, const Totals& totals) {
    item.update(TotalsJson(totals));
    summary[list].push_back(std::move(item));
  };
  for (const char* list : {"by_folder", "by_attack", "skipped"}) summary[list] = Json::array();
  for (const auto& [folder, totals] : breakdown.by_folder)
    add("by_folder", {{"folder", folder}}, totals);
  for (const auto& [attack, totals] : breakdown.by_attack) {
    add("by_attack", {{"attack", attack.name}, {"strength", attack.strength}}, totals);
  }
  for (const Skipped& file : table.skipped)
    summary["skipped"].push_back({{"path", file.path}, {"reason", file.reason}});
  summary["missing_shards"] = Json::array();
  summary["stale_shards"] = Json::array();
  for (const ShardGap& gap : table.gaps)
    summary[gap.staleness.empty() ? "missing_shards" : "stale_shards"].push_back(gap.shard.Text());
  summary["missing_images"] = Json::array();
  for (const Row& row : table.rows) {
    if (row.is_missing) summary["missing_images"].push_back(row.image);
  }
  summary["warnings"] = table.warnings;
  return JsonText(summary);
}

std::string BatchFinding(const Table& table, const Totals& totals) {
  const auto in_part =
      std::ranges::count_if(table.rows, [](const Row& row) { return !row.unsearched.empty(); });
  return "Found matching pairs in " + std::to_string(totals.flagged) + " of " +
         Counted(totals.images - totals.errors, "image") +
         (totals.errors > 0 ? "; " + std::to_string(totals.errors) + " more could not be analysed."
                            : ".") +
         (in_part > 0 ? " " + Counted(in_part, "image") + (in_part == 1 ? " was" : " were") +
                            " not searched in full."
                      : "") +
         (table.skipped.empty() ? ""
                                : " Skipped " + Counted(table.skipped.size(), "other file") + ".");
}

std::string RatioText(Totals::Ratio ratio) { return ratio ? Fixed(*ratio, 3) : "-"; }

}  // namespace copymove
