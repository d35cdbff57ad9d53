#include "src/report/marks.h"

#include <map>

#include "src/base/files.h"
#include "src/base/text.h"

namespace copymove {
namespace {

// What stands before the label of each, and before the key that may follow it.
constexpr std::string_view kCardStart = R"(<article class="pair" data-pair=")";
constexpr std::string_view kPreviewStart = R"(<image id="picture-)";
constexpr std::string_view kKeyStart = R"(" data-key=")";

using Labels = std::map<std::string, std::string>;

Labels KeysIn(std::string_view report, std::string_view start) {
  Labels keys;
  const auto take = [&](std::size_t skipped) {
    report.remove_prefix(skipped);
    const std::string_view value = report.substr(0, report.find('"'));
    report.remove_prefix(value.size());
    return std::string(value);
  };
  for (std::size_t at = report.find(start); at != std::string_view::npos; at = report.find(start)) {
    const std::string label = take(at + start.size());
    keys[label] = report.starts_with(kKeyStart) ? take(kKeyStart.size()) : "";
  }
  return keys;
}

// For each label of the one report, that of the same thing in the other.
Labels Relabelling(const std::string& from, const std::string& to, std::string_view start) {
  Labels by_key;
  for (const auto& [label, key] : KeysIn(to, start)) by_key.emplace(key, label);
  Labels labels;
  for (const auto& [label, key] : KeysIn(from, start)) {
    if (!key.empty() && by_key.contains(key)) labels[label] = by_key[key];
  }
  return labels;
}

// Those whose pictures are all there. Their labels stay.
Json OwnFindings(Json all, const Labels& pictures, Labels& labels) {
  Json kept = Json::object();
  for (const auto& [label, finding] : all.items()) {
    bool is_whole = true;
    for (Json& side : finding.at("sides")) {
      const auto picture = pictures.find(side.at("picture").dump());
      is_whole = is_whole && picture != pictures.end();
      if (is_whole) side["picture"] = std::stoi(picture->second);
    }
    if (is_whole) kept[labels[label] = label] = finding;
  }
  return kept;
}

}  // namespace

fs::path MarksPath(const fs::path& folder, const std::string& report) {
  return folder / (Sha256(report).substr(0, 24) + ".marks");
}

Json ReadMarks(const fs::path& path) {
  if (std::error_code absent; !fs::exists(path, absent)) return Json::object();
  return WithFileContext(path, [&] { return ParseStored(ReadFile(path)); });
}

std::vector<std::string> FindingsIn(const std::string& report) {
  std::vector<std::string> labels;
  for (const auto& [label, key] : KeysIn(report, kCardStart)) {
    if (label.find('L') == std::string::npos) labels.push_back(label);
  }
  return labels;
}

std::string WithMarks(std::string report, const Json& marks) {
  constexpr std::string_view kElement = R"(<script type="application/json" id="marks">)";
  constexpr std::string_view kChecked = " checked";
  const std::size_t at = report.find(kElement);
  if (at == std::string::npos || marks.empty()) return report;
  report.replace(at + kElement.size(), std::string_view("{}").size(), JsonForScript(marks));
  const Json pairs = marks.value("pairs", Json::object());
  for (const auto& [label, mark] : pairs.items()) {
    const auto text_of = [&one = mark](const char* key) {
      return one.contains(key) && one[key].is_string() ? one[key].get<std::string>() : "";
    };
    const std::string choice = "name=\"mark-" + label + "\" value=\"";
    const std::string wanted = choice + text_of("verdict") + '"';
    const std::size_t blank = report.find(choice + '"' + std::string(kChecked));
    const std::size_t note = report.find("</textarea>", blank);
    if (note == std::string::npos || report.find(wanted, blank) > note) continue;
    report.insert(note, HtmlText(text_of("note")));
    report.erase(blank + choice.size() + 1, kChecked.size());
    report.insert(report.find(wanted, blank) + wanted.size(), kChecked);
  }
  return report;
}

void CarryMarks(const fs::path& from_folder, const std::string& from_report,
                const fs::path& to_folder, const std::string& to_report) {
  const fs::path source = MarksPath(from_folder, from_report);
  const fs::path target = MarksPath(to_folder, to_report);
  Json marks = ReadMarks(source);
  if (marks.empty() || source == target) return;
  WithFileContext(source, [&] {
    Labels labels = Relabelling(from_report, to_report, kCardStart);
    labels["originals"] = "originals";
    marks["own"] = OwnFindings(marks.value("own", Json::object()),
                               Relabelling(from_report, to_report, kPreviewStart), labels);
    const Json pairs = std::exchange(marks["pairs"], Json::object());
    for (const auto& [label, mark] : pairs.items()) {
      if (labels.contains(label)) marks["pairs"][labels[label]] = mark;
    }
    if (marks["pairs"].empty() && marks["own"].empty() && !marks.contains("unasked")) return;
    // The report then puts right the sentences that an edited query has on each finding.
    if (marks.contains("query")) {
      const Json lines = std::exchange(marks["query"]["lines"], Json::object());
      for (const auto& [label, line] : lines.items())
        marks["query"]["lines"][labels.contains(label) ? labels[label] : "gone " + label] = line;
    }
    WriteFile(target, JsonText(marks));
  });
}

}  // namespace copymove
