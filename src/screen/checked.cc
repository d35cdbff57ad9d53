#include "src/screen/checked.h"

#include "src/base/files.h"

namespace copymove {
namespace {

constexpr const char* kExtension = ".checked";

fs::path PathOf(const fs::path& folder, const std::string& key) {
  return folder / "checked" / (key + kExtension);
}

}  // namespace

void Checked::Add(std::size_t other, const std::vector<Clone>& clones,
                  const std::vector<Clone>& alike) {
  for (const Clone& clone : clones) matches.emplace_back(other, 0, clone);
  for (const Clone& clone : alike) look_alikes.emplace_back(other, 0, clone);
}

std::optional<Checked> ReadChecked(const fs::path& folder, const std::string& key) {
  if (std::error_code absent; !fs::exists(PathOf(folder, key), absent)) return std::nullopt;
  try {
    const Json json = ParseStored(ReadFile(PathOf(folder, key)));
    Checked checked{
        .warnings = json.at("warnings"), .others = json.at("others"), .keys = json.at("keys")};
    for (const Json& match : json.at("matches")) checked.matches.emplace_back(match);
    for (const Json& match : json.at("look_alikes")) checked.look_alikes.emplace_back(match);
    return checked;
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

void WriteChecked(const fs::path& folder, const std::string& key, const Checked& checked) {
  Json json = {{"schema", kSchema},
               {"matches", Json::array()},
               {"look_alikes", Json::array()},
               {"warnings", checked.warnings},
               {"others", checked.others},
               {"keys", checked.keys}};
  for (const PictureMatch& match : checked.matches) json["matches"].push_back(match.Stored());
  for (const PictureMatch& match : checked.look_alikes)
    json["look_alikes"].push_back(match.Stored());
  WriteFile(PathOf(folder, key), JsonText(json));
}

void ForgetCheckedExcept(const fs::path& folder, const std::set<std::string>& keys) {
  std::error_code ignored;
  for (const fs::directory_entry& file : fs::directory_iterator(folder / "checked", ignored)) {
    if (file.path().extension() == kExtension && !keys.contains(file.path().stem()))
      fs::remove(file.path(), ignored);
  }
}

std::string WithinKey(const std::string& method, const std::string& pixel_digest) {
  return Sha256(method + pixel_digest);
}

}  // namespace copymove
