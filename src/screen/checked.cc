#include "src/screen/checked.h"

#include <algorithm>

#include "src/base/files.h"
#include "src/report/cards.h"

namespace copymove {
namespace {

constexpr const char* kExtension = ".checked";

fs::path PathOf(const fs::path& folder, const std::string& key) {
  return folder / "checked" / (key + kExtension);
}

PictureMatch StoredMatch(const Json& stored) {
  return {stored.at("a").at("image"), stored.at("b").at("image"), PairOf(stored),
          stored["a"].at("outline"), stored["b"].at("outline")};
}

}  // namespace

PictureMatch MatchOf(std::size_t a, std::size_t b, const Clone& pair) {
  return {a, b, PairOf(PairRecord(pair)), Outline(pair.a), Outline(pair.b)};
}

Json Stored(const PictureMatch& match) {
  Json json = PairRecord(match.clone);
  json["a"].update({{"image", match.a}, {"outline", match.outline_a}});
  json["b"].update({{"image", match.b}, {"outline", match.outline_b}});
  return json;
}

std::optional<Checked> ReadChecked(const fs::path& folder, const std::string& key) {
  if (std::error_code absent; !fs::exists(PathOf(folder, key), absent)) return std::nullopt;
  try {
    const Json json = ParseStored(ReadFile(PathOf(folder, key)));
    Checked checked{
        .warnings = json.at("warnings"), .others = json.at("others"), .keys = json.at("keys")};
    for (const Json& match : json.at("matches")) checked.matches.push_back(StoredMatch(match));
    for (const Json& match : json.at("look_alikes"))
      checked.look_alikes.push_back(StoredMatch(match));
    for (const Json& edit : json.value("edits", Json::array()))
      checked.edits.push_back({0,
                               EditOf(edit),
                               edit.at("shown"),
                               edit.at("beneath"),
                               {edit.at("width"), edit.at("height")}});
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
  for (const PictureMatch& match : checked.matches) json["matches"].push_back(Stored(match));
  for (const PictureMatch& match : checked.look_alikes)
    json["look_alikes"].push_back(Stored(match));
  for (const auto& [image, edit, shown, beneath, view] : checked.edits) {
    json["edits"]
        .emplace_back(EditRecord(edit))
        .update({{"shown", shown},
                 {"beneath", beneath},
                 {"width", view.width},
                 {"height", view.height}});
  }
  WriteFile(PathOf(folder, key), JsonText(json));
}

void ForgetCheckedExcept(const fs::path& folder, const std::set<std::string>& keys) {
  std::error_code ignored;
  for (const fs::directory_entry& file : fs::directory_iterator(folder / "checked", ignored)) {
    if (file.path().extension() == kExtension && !keys.contains(file.path().stem()))
      fs::remove(file.path(), ignored);
  }
}

std::string WithinKey(const std::string& method, const PictureInfo& picture) {
  return Sha256(method + picture.digest + (picture.origin.locator.pdf ? "pdf" : ""));
}

std::string EditsKey(const std::string& method, const PictureInfo& picture) {
  const Origin& origin = picture.origin;
  if (std::ranges::none_of(picture.panels, [&](const Panel& panel) {
        return origin.is_figure ? IsPhotographed(panel) : panel.kind == PanelKind::kBlot;
      }))
    return "";
  return Sha256("edits" + method + picture.digest +
                (origin.is_figure ? picture.sha256 + std::to_string(origin.number) : ""));
}

}  // namespace copymove
