#include "src/base/text.h"
#include "src/batch/tables.h"
#include "src/report/charts.h"
#include "src/report/outputs.h"
#include "src/report/page.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

// summary.json has them all.
constexpr std::size_t kMaxFoldersShown = 200;
constexpr std::size_t kMaxWarningsShown = 10;

std::string Caption(const Row& row) {
  if (!row.error.empty()) return "Error: " + Printable(row.error);
  return (row.clones == 0 ? "No matching pairs"
                          : Counted(row.clones, "pair") + ", " +
                                (row.evidence ? Strength(*row.evidence)
                                              : "similarity " + Fixed(row.similarity, 3))) +
         (row.clones == 0 && row.look_alikes > 0 ? ", " + Counted(row.look_alikes, "look-alike")
                                                 : "") +
         row.unsearched +
         (row.score && row.score->forged ? "; F " + Fixed(row.score->f_measure, 3) : "");
}

Json RowsJson(const Table& table) {
  Json rows = Json::array();
  for (const Row& row : table.rows) {
    const auto url = [&](Output output) { return UrlPath(OutputPath(row.stem, output).string()); };
    const bool failed = !row.error.empty();
    // Pairs that were not weighed rank by extent. Errors come next, since they are unexamined.
    constexpr double kFound = 1000;
    const double strength =
        row.clones > 0 ? kFound + row.evidence.value_or(row.similarity * row.cloned_share)
                       : (failed ? 2 : std::min(1.0, static_cast<double>(row.look_alikes)));
    rows.push_back(
        {{"name", Printable(row.image.string())},
         {"link", failed ? Json() : Json(url(row.has_report ? Output::kHtml : Output::kJson))},
         {"thumbnail", row.has_thumbnail ? Json(url(Output::kThumbnail)) : Json()},
         {"text", Caption(row)},
         {"clones", row.clones},
         {"strength", strength},
         {"score", row.score ? Json(row.score->f_measure) : Json()},
         {"failed", failed}});
  }
  return rows;
}

std::string ScoreRow(const std::string& name, const Totals& totals) {
  std::string html = "<tr><td>" + HtmlText(name) + "<td>" + std::to_string(totals.forged) + "<td>" +
                     std::to_string(totals.untouched);
  for (const Totals::Ratio ratio :
       {totals.PixelPrecision(), totals.PixelRecall(), totals.PixelF(), totals.ImagePrecision(),
        totals.ImageRecall(), totals.ImageF(), totals.FalseAlarmRate()}) {
    html += "<td>" + RatioText(ratio);
  }
  return html + "\n";
}

std::string ScoresHtml(const Breakdown& breakdown) {
  if (breakdown.all.forged + breakdown.all.untouched == 0) return "";
  std::string rows = ScoreRow("All", breakdown.all);
  if (breakdown.by_folder.size() > 1 && breakdown.by_folder.size() <= kMaxFoldersShown) {
    for (const auto& [folder, totals] : breakdown.by_folder) rows += ScoreRow(folder + "/", totals);
  }
  std::vector<LineChart> charts;
  for (const auto& [attack, totals] : breakdown.by_attack) {
    rows += ScoreRow(attack.name + " " + std::to_string(attack.strength), totals);
    if (charts.empty() || charts.back().title != attack.name) {
      charts.push_back(
          {attack.name, "strength, as in the file names", "pixel F-measure", {Line()}});
    }
    if (const Totals::Ratio f = totals.PixelF())
      charts.back().lines[0].points.emplace_back(attack.strength, *f);
  }
  return FillPage("scores.html",
                  {{"rows", rows}, {"charts", charts.empty() ? "" : LineChartsSvg(charts)}});
}

}  // namespace

std::string GalleryHtml(const Table& table, const Breakdown& breakdown) {
  std::vector<std::string> notes = table.warnings;
  for (const ShardGap& gap : table.gaps) notes.insert(notes.begin(), gap.Text());
  if (notes.size() > kMaxWarningsShown) {
    notes.resize(kMaxWarningsShown);
    notes.emplace_back("summary.json lists more warnings");
  }
  const std::string body =
      FillPage("gallery.html", {{"finding", BatchFinding(table, breakdown.all)},
                                {"warnings", WarningsHtml(notes)},
                                {"scores", ScoresHtml(breakdown)},
                                {"rows", JsonForScript(RowsJson(table))}});
  return PageHtml({"Copy-move batch", {"gallery.css"}, body, {"gallery.js"}, "", "'self' file: "});
}

}  // namespace copymove
