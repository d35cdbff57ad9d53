#include "src/batch/manifest.h"

#include <algorithm>

#include "src/base/files.h"
#include "src/base/json.h"
#include "src/base/text.h"

namespace copymove {
namespace {

// Empty if the folder of images is no longer where it was.
std::string TreeNow(const fs::path& folder, const Manifest& manifest) {
  if (std::error_code absent; !fs::is_directory(manifest.input, absent)) return "";
  return TreeDigest(manifest.input,
                    TakeInventory(manifest.input, {manifest.truth_pattern, folder}).entries);
}

}  // namespace

std::vector<ShardGap> Gaps(const fs::path& folder, const std::vector<Manifest>& manifests,
                           bool just_ran) {
  const Manifest& latest = *std::ranges::max_element(manifests, {}, &Manifest::started);
  const std::string now = just_ran ? "" : TreeNow(folder, latest);
  std::vector<ShardRun> runs;
  runs.reserve(manifests.size());
  for (const Manifest& one : manifests)
    runs.push_back({one.shard, one.submission, one.tree, one.run});
  // Manifests without a start do not say which settings were the latest.
  return FindGaps(runs, {latest.shard, SubmissionMark(folder), now.empty() ? latest.tree : now,
                         latest.started > 0 ? latest.run : ""});
}

void WriteManifest(const fs::path& folder, const Manifest& manifest) {
  Json json = {{"schema", kSchema},
               {"run", manifest.run},
               {"tree", manifest.tree},
               {"submission", manifest.submission},
               {"started", manifest.started},
               {"input", UrlPath(manifest.input.string())},
               {"truth_pattern", UrlPath(manifest.truth_pattern.value_or(""))},
               {"images", Json::array()},
               {"skipped", Json::array()},
               {"warnings", manifest.inventory.warnings}};
  for (const Entry& entry : manifest.inventory.entries)
    json["images"].push_back(UrlPath(entry.image.string()));
  for (const Skipped& file : manifest.inventory.skipped)
    json["skipped"].push_back({{"path", UrlPath(file.path.string())}, {"reason", file.reason}});
  WriteShardFile(folder, manifest.shard, kBatchShard, JsonText(json));
}

std::vector<Manifest> ReadManifests(const fs::path& folder) {
  std::vector<Manifest> manifests;
  for (const auto& found : FindShardFiles(folder, kBatchShard)) {
    manifests.push_back(WithFileContext(found.first, [&] {
      const Json json = ParseStored(ReadFile(found.first));
      Manifest manifest{found.second,
                        json.at("run"),
                        {.warnings = json.at("warnings")},
                        json.value("tree", ""),
                        json.value("submission", ""),
                        json.value("started", std::int64_t{0}),
                        FromUrlPath(json.value("input", ""))};
      if (const std::string pattern = json.value("truth_pattern", ""); !pattern.empty())
        manifest.truth_pattern = FromUrlPath(pattern);
      for (const Json& image : json.at("images"))
        manifest.inventory.entries.push_back({FromUrlPath(image)});
      for (const Json& file : json.at("skipped"))
        manifest.inventory.skipped.push_back({FromUrlPath(file.at("path")), file.at("reason")});
      return manifest;
    }));
  }
  return manifests;
}

}  // namespace copymove
