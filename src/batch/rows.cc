#include "src/batch/rows.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <map>
#include <set>

#include "src/batch/manifest.h"
#include "src/report/outputs.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

constexpr std::string_view kErrorSuffix = ".error";

// Their report and record would take the names of the batch's own files.
bool IsTaken(const fs::path& image) { return image == "index" || image == "summary"; }

void FillFromRecord(const Json& record, const fs::path& stem, Row& row) {
  const Json& input = record.at("input");
  for (const Json& clone : record.at("clones")) {
    row.cloned_share +=
        (clone.at("a").at("area").get<double>() + clone.at("b").at("area").get<double>()) /
        (input.at("width").get<double>() * input.at("height").get<double>());
    row.similarity = std::max(row.similarity, clone.at("similarity").get<double>());
    if (clone.contains("evidence"))
      row.evidence = std::max(row.evidence, std::optional(clone["evidence"].get<double>()));
    ++row.clones;
  }
  row.look_alikes = record.at("look_alikes").size();
  if (record.contains("score")) {
    const Json& score = record["score"];
    row.forged = !score.at("truth_is_empty").get<bool>();
    row.score =
        Score{score.at("precision"), score.at("recall"), score.at("f_measure"), *row.forged};
  } else if (record.value(Json::json_pointer("/batch/original"), false)) {
    row.forged = false;
  }
  row.unsearched = Unsearched(record);
  row.seconds = record.at("seconds").at("total");
  row.sha256 = input.at("sha256");
  for (const Json& warning : record.at("warnings"))
    row.warnings += (row.warnings.empty() ? "" : "; ") + warning.get<std::string>();
  std::error_code absent;
  row.has_report = fs::exists(OutputPath(stem, Output::kHtml), absent);
  row.has_thumbnail = fs::exists(OutputPath(stem, Output::kThumbnail), absent);
}

// A record of another `run` is left over from other settings. An empty one takes any.
Row ReadRow(const fs::path& folder, const fs::path& image, const std::string& run) {
  fs::path name = StemFor("", image);
  // Version 0.1.0 did not shorten long names.
  if (std::error_code absent; !fs::exists(OutputPath(folder / name, Output::kJson), absent) &&
                              name != image && !IsTaken(image) &&
                              fs::exists(OutputPath(folder / image, Output::kJson), absent)) {
    name = image;
  }
  const fs::path stem = folder / name;
  for (const fs::path& path : {OutputPath(stem, Output::kJson), ErrorPath(stem)}) {
    if (std::error_code absent; !fs::exists(path, absent)) continue;
    try {
      const Json record = ParseStored(ReadFile(path));
      if (!run.empty() && record.value(Json::json_pointer("/batch/run"), "") != run) continue;
      Row row{image, record.value("error", "")};
      row.stem = name;
      if (row.error.empty()) FillFromRecord(record, stem, row);
      return row;
    } catch (const std::exception& error) {
      return {image, "its record cannot be read: " + std::string(error.what())};
    }
  }
  return {image, "not analysed: its shard did not finish, or its record is gone", true};
}

// A manifest for a folder that has none, such as one that `detect` wrote to.
Manifest FromRecords(const fs::path& folder) {
  Manifest manifest;
  for (const fs::directory_entry& file : fs::recursive_directory_iterator(folder)) {
    fs::path image = file.path().lexically_relative(folder);
    if (image == "summary.json" ||
        (image.extension() != ".json" && image.extension() != kErrorSuffix))
      continue;
    manifest.inventory.entries.push_back({image.replace_extension()});
  }
  if (manifest.inventory.entries.empty()) throw FileError(folder, "holds no results to merge");
  return manifest;
}

}  // namespace

fs::path StemFor(const fs::path& folder, const fs::path& image) {
  return folder / WithRoomForSuffix(image.string() + (IsTaken(image) ? "~" : ""));
}

fs::path ErrorPath(const fs::path& stem) { return stem.string().append(kErrorSuffix); }

Table ReadTable(const fs::path& folder, bool just_ran) {
  if (std::error_code absent; !fs::is_directory(folder, absent))
    throw FileError(folder, "no such folder");
  std::vector<Manifest> manifests = ReadManifests(folder);
  if (manifests.empty()) manifests.push_back(FromRecords(folder));

  std::map<fs::path, const Manifest*> images;
  std::map<fs::path, std::string> skipped;
  std::set<std::string> warnings;
  for (const Manifest& manifest : manifests) {
    for (const Entry& entry : manifest.inventory.entries) images.emplace(entry.image, &manifest);
    for (const Skipped& file : manifest.inventory.skipped) skipped.emplace(file.path, file.reason);
    warnings.insert(manifest.inventory.warnings.begin(), manifest.inventory.warnings.end());
    if (manifest.run != manifests[0].run)
      warnings.emplace("the shards ran with different settings or versions");
  }
  Table table{.warnings = {warnings.begin(), warnings.end()},
              .gaps = Gaps(folder, manifests, just_ran)};
  for (const auto& [path, reason] : skipped) table.skipped.push_back({path, reason});
  table.rows.reserve(images.size());
  for (const auto& [image, manifest] : images) table.rows.push_back({image});
  tbb::parallel_for_each(
      table.rows, [&](Row& row) { row = ReadRow(folder, row.image, images.at(row.image)->run); });
  return table;
}

}  // namespace copymove
