#include "src/screen/desk.h"

#include <algorithm>

#include "src/base/files.h"
#include "src/base/text.h"
#include "src/report/page.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

constexpr std::array kCaseCounts = {"within",     "with_archive", "with_other_cases",
                                    "unreviewed", "pictures",     "errors"};

std::string CasesCsv(const Json& cases) {
  std::string csv = "\xEF\xBB\xBFrow,case,evidence,strength";
  for (const std::string key : kCaseCounts) csv += "," + key;
  csv += ",finding,report\r\n";
  std::size_t row = 0;
  for (const Json& one : cases) {
    const Json& evidence = one["evidence"];
    csv += std::to_string(++row) + "," + CsvField(one["case"].get<std::string>()) + "," +
           (evidence.is_null() ? "," : Fixed(evidence, 2) + "," + StrengthWord(evidence));
    for (const char* key : kCaseCounts) csv += "," + one[key].dump();
    for (const char* key : {"finding", "report"})
      csv += "," + CsvField(one[key].get<std::string>());
    csv += "\r\n";
  }
  return csv;
}

std::string DeskHtml(const ScreenJob& job, const Json& desk) {
  std::string rows;
  for (const Json& one : desk["cases"]) {
    std::map<std::string_view, std::string> values;
    for (const char* key : kCaseCounts) values[key] = one[key] == 0 ? "–" : one[key].dump();
    for (const char* key : {"case", "finding", "report"})
      values[key] = HtmlText(one[key].get<std::string>());
    rows += FillPage("desk_case.html", values);
  }
  std::vector<std::string> notes;
  for (const Json& file : desk["skipped"])
    notes.push_back(file["path"].get<std::string>() +
                    " was skipped: " + file["reason"].get<std::string>());
  const std::string body =
      FillPage("desk.html", {{"name", HtmlText(job.inputs[0].string())},
                             {"finding", DeskFinding(desk)},
                             {"warnings", WarningsHtml(notes)},
                             {"rows", rows},
                             {"desk", HtmlText(ShellWord(job.output.string()))}});
  return PageHtml({"Cases of " + job.inputs[0].string(), {"desk.css"}, body});
}

}  // namespace

Json WriteDesk(const ScreenJob& job, std::vector<Json> cases, const std::vector<Skipped>& skipped) {
  // Of those without a match, one that was not read needs her most.
  std::ranges::stable_sort(cases, std::greater(), [](const Json& one) {
    return std::tuple(one["evidence"], one["unreviewed"], one["errors"], one["pictures"] == 0);
  });
  Json desk = {{"schema", kSchema}, {"cases", cases}, {"skipped", Json::array()}};
  for (const Skipped& file : skipped)
    desk["skipped"].push_back({{"path", file.path}, {"reason", file.reason}});
  WriteFiles(std::array{OutputFile{job.output / kDeskFiles[0], DeskHtml(job, desk)},
                        OutputFile{job.output / kDeskFiles[1], CasesCsv(desk["cases"])}});
  return desk;
}

std::string DeskFinding(const Json& desk) {
  std::size_t matched = 0;
  std::size_t unread = 0;
  std::size_t unreviewed = 0;
  for (const Json& one : desk["cases"]) {
    matched += one["evidence"].is_null() ? 0 : 1;
    unread += one["errors"] > 0 || one["pictures"] == 0 ? 1 : 0;
    unreviewed += one["unreviewed"].get<std::size_t>();
  }
  return "Found matches in " + std::to_string(matched) + " of " +
         Counted(desk["cases"].size(), "case") +
         Unsearched(Omissions{.skipped = desk["skipped"].size()}) + "." +
         (unread > 0
              ? " " + Counted(unread, "case") + " could not be read whole, or had no picture."
              : "") +
         (unreviewed > 0 ? " Still to review: " + Counted(unreviewed, "finding") + "." : "");
}

}  // namespace copymove
