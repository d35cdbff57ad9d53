#include "src/dataset/layouts.h"

#include <algorithm>
#include <map>
#include <regex>

namespace copymove {
namespace {

class Folder {
 public:
  explicit Folder(const std::vector<fs::path>& files) {
    for (const fs::path& file : files) by_stem_.emplace(file.stem().string(), file);
  }

  // Of several files with this stem, the PNG.
  [[nodiscard]] std::optional<fs::path> Find(const std::string& stem) const {
    const auto [first, last] = by_stem_.equal_range(stem);
    if (first == last) return std::nullopt;
    const auto png =
        std::find_if(first, last, [](const auto& f) { return f.second.extension() == ".png"; });
    return (png != last ? png : first)->second;
  }

  // The masks of an image, the best first.
  [[nodiscard]] std::vector<fs::path> Masks(const std::string& stem,
                                            const MaskTest& looks_like_mask) const {
    static const std::regex comofod(R"((\d+)_F(_.+)?)");
    std::vector<std::string> stems;
    if (const std::size_t at = stem.rfind("_copy"); at != std::string::npos) {
      stems.push_back(std::string(stem).replace(at, 5, "_gt"));
    }
    if (std::smatch parts; std::regex_match(stem, parts, comofod)) {
      stems = {parts.str(1) + "_B", parts.str(1) + "_M"};
    }
    const std::size_t by_convention = stems.size();
    // In FAU's base set, NAME_gt belongs to NAME_copy.
    if (!Find(stem + "_copy")) stems.push_back(stem + "_gt");
    stems.push_back(stem + "_mask");
    std::vector<fs::path> masks;
    for (std::size_t i = 0; i < stems.size(); ++i) {
      const std::optional<fs::path> mask = Find(stems[i]);
      if (mask && (i < by_convention || looks_like_mask(*mask))) masks.push_back(*mask);
    }
    return masks;
  }

  [[nodiscard]] bool IsOriginal(const std::string& stem) const {
    static const std::regex comofod(R"(\d+_O(_.+)?)");
    return std::regex_match(stem, comofod) || (Find(stem + "_copy") && Find(stem + "_gt"));
  }

  [[nodiscard]] bool IsSnippet(const std::string& stem) const {
    static const std::regex snippet(R"((.+_\d+(_trim)?)(_alpha)?)");
    static const std::regex snippet_truth(R"((.+)_gt(_\d+))");
    std::smatch parts;
    if (std::regex_match(stem, parts, snippet_truth)) {
      return Find(parts.str(1) + parts.str(2) + "_alpha") || Find(parts.str(1) + "_copy");
    }
    return std::regex_match(stem, parts, snippet) && Find(parts.str(1)) &&
           Find(parts.str(1) + "_alpha");
  }

 private:
  std::multimap<std::string, fs::path> by_stem_;
};

}  // namespace

void PairByLayout(std::vector<fs::path> files, const MaskTest& looks_like_mask,
                  Inventory& inventory) {
  std::ranges::sort(files);
  const Folder folder(files);
  std::map<fs::path, fs::path> owners;
  std::map<fs::path, std::vector<fs::path>> masks_of;
  for (const fs::path& file : files) {
    masks_of[file] = folder.Masks(file.stem().string(), looks_like_mask);
    for (const fs::path& mask : masks_of[file]) owners.emplace(mask, file);
  }
  for (const fs::path& file : files) {
    const std::string stem = file.stem().string();
    if (const auto owner = owners.find(file); owner != owners.end()) {
      inventory.skipped.push_back({file, "ground truth of " + owner->second.string()});
    } else if (folder.IsSnippet(stem)) {
      inventory.skipped.push_back({file, "FAU snippet"});
    } else if (const std::vector<fs::path>& masks = masks_of[file]; !masks.empty()) {
      inventory.entries.push_back({file, masks.front()});
    } else {
      inventory.entries.push_back({file, std::nullopt, folder.IsOriginal(stem)});
    }
  }
}

std::optional<fs::path> TruthByPattern(const fs::path& root, const fs::path& image,
                                       const std::string& pattern) {
  const std::map<std::string, fs::path> fields = {
      {"{dir}", image.has_parent_path() ? image.parent_path() : "."},
      {"{stem}", image.stem()},
      {"{name}", image.filename()},
      {"{ext}", image.extension()}};
  std::string name;
  for (std::size_t at = 0; at < pattern.size();) {
    const auto field = fields.find(pattern.substr(at, pattern.find('}', at) + 1 - at));
    name += field != fields.end() ? field->second.string() : pattern.substr(at, 1);
    at += field != fields.end() ? field->first.size() : 1;
  }
  for (const fs::path& base : {root / image.parent_path(), root, fs::current_path()}) {
    fs::path truth = (base / name).lexically_normal();
    std::error_code missing;
    if (fs::exists(truth, missing) && !fs::equivalent(truth, root / image, missing)) return truth;
  }
  return std::nullopt;
}

std::vector<Attack> AttacksOf(const fs::path& image) {
  static const std::map<std::string, std::string> names = {
      {"r", "rotation"},       {"s", "scale"},          {"ln", "local noise"},
      {"gn", "global noise"},  {"lj", "local JPEG"},    {"gj", "global JPEG"},
      {"gcs", "resize (gcs)"}, {"gds", "resize (gds)"}, {"rb", "pastes"}};
  static const std::regex suffix(R"(_([a-z]{1,3})(\d{1,6})(?=_|$))");
  const std::string stem = image.stem().string();
  std::vector<Attack> attacks;
  if (stem.find("_copy") == std::string::npos) return attacks;
  for (std::sregex_iterator it(stem.begin(), stem.end(), suffix), end; it != end; ++it) {
    if (const auto name = names.find(it->str(1)); name != names.end()) {
      attacks.push_back({name->second, std::stoi(it->str(2))});
    }
  }
  return attacks;
}

}  // namespace copymove
