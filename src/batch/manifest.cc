#include "src/batch/manifest.h"

#include <algorithm>
#include <array>
#include <map>
#include <regex>

#include "src/io/files.h"
#include "src/io/text.h"
#include "src/report/record.h"

namespace copymove {
namespace {

std::map<fs::path, Shard> FindManifests(const fs::path& folder) {
  static const std::regex pattern(R"(shard-(\d{1,6})-of-(\d{1,6})\.manifest)");
  std::map<fs::path, Shard> found;
  for (const fs::directory_entry& file : fs::directory_iterator(folder)) {
    const std::string name = file.path().filename().string();
    if (std::smatch parts; std::regex_match(name, parts, pattern)) {
      found[file.path()] = {std::stoi(parts.str(1)), std::stoi(parts.str(2))};
    }
  }
  return found;
}

// Names are stored as in URLs, because JSON cannot hold bytes that are not UTF-8.
fs::path FromUrlPath(const std::string& text) {
  std::string path;
  for (std::size_t i = 0; i < text.size(); i += text[i] == '%' ? 3 : 1) {
    path +=
        text[i] == '%' ? static_cast<char>(std::stoi(text.substr(i + 1, 2), nullptr, 16)) : text[i];
  }
  return path;
}

}  // namespace

bool Shard::Holds(const fs::path& relative) const {
  return std::stoull(Sha256(relative.generic_string()).substr(0, 15), nullptr, 16) % count ==
         static_cast<unsigned>(index);
}

std::string Shard::Text() const { return std::to_string(index) + "/" + std::to_string(count); }

void WriteManifest(const fs::path& folder, const Manifest& manifest) {
  for (const auto& [path, shard] : FindManifests(folder)) {
    if (shard.count != manifest.shard.count) fs::remove(path);
  }
  Json json = {{"schema", kSchema},
               {"run", manifest.run},
               {"images", Json::array()},
               {"skipped", Json::array()},
               {"warnings", manifest.inventory.warnings}};
  for (const Entry& entry : manifest.inventory.entries)
    json["images"].push_back(UrlPath(entry.image.string()));
  for (const Skipped& file : manifest.inventory.skipped)
    json["skipped"].push_back({{"path", UrlPath(file.path.string())}, {"reason", file.reason}});
  const std::string name = "shard-" + std::to_string(manifest.shard.index) + "-of-" +
                           std::to_string(manifest.shard.count) + ".manifest";
  WriteFiles(std::array{OutputFile{folder / name, JsonText(json)}});
}

std::vector<Manifest> ReadManifests(const fs::path& folder) {
  std::vector<Manifest> manifests;
  for (const auto& found : FindManifests(folder)) {
    manifests.push_back(Blaming(found.first, [&] {
      const Json json = ParseStored(ReadFile(found.first));
      Manifest manifest{found.second, json.at("run"), {.warnings = json.at("warnings")}};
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
