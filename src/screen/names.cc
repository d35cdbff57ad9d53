#include "src/screen/names.h"

#include <algorithm>
#include <cctype>
#include <regex>

#include "src/analysis/records.h"
#include "src/base/files.h"
#include "src/base/text.h"

namespace copymove {
namespace {

// Office's own name for a picture means nothing to its author.
Origin WithPlainPart(Origin origin) {
  static const std::regex media("(^|, )(word|ppt|xl|media)/[^,]*$");
  const std::string part = std::regex_replace(origin.part, media, "");
  if (part != origin.part && origin.figure.empty() && origin.place.empty()) {
    const int number =
        origin.locator.bundles.empty() ? origin.number : origin.locator.bundles.back().number;
    origin.place = "picture " + std::to_string(number + 1);
  }
  origin.part = part;
  return origin;
}

std::string DistinctName(const Screening& screening, const PictureInfo& image) {
  constexpr std::size_t kDigits = 8;
  // The page keeps what is dropped on it in such folders, which no author has seen.
  static const std::regex uploads(R"(files(-\d+)?|)");
  const auto folder_of = [](const fs::path& path) {
    return path.parent_path().filename().string();
  };
  std::string name = image.path.filename();
  const std::string folder = folder_of(image.path);
  std::vector<std::string> others;
  for (const FileInfo& file : screening.files) {
    if (file.path.filename() == name && file.path != image.path)
      others.push_back(folder_of(file.path));
  }
  if (others.empty()) return name;
  if (std::ranges::count(others, folder) == 0 && !std::regex_match(folder, uploads))
    return name + " in the folder " + folder;
  return name + " (SHA-256 " + image.sha256.substr(0, kDigits) + "…)";
}

// With its numbers padded, so that 2 sorts before 10.
std::string Sortable(const std::string& text) {
  constexpr std::size_t kWidth = 12;
  std::string sortable;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789", at), text.size()) - at;
    if (digits > 0) sortable.append(kWidth - std::min(digits, kWidth), '0');
    sortable += text.substr(at, std::max<std::size_t>(digits, 1));
    at += std::max<std::size_t>(digits, 1);
  }
  return LowerCase(sortable);
}

}  // namespace

std::optional<std::size_t> PanelOf(const PictureInfo& image, const cv::Rect& box) {
  const auto shared = [&](const Panel& panel) { return (panel.box & box).area(); };
  const auto panel = std::ranges::max_element(image.panels, {}, shared);
  if (panel == image.panels.end() || 2 * shared(*panel) <= box.area()) return std::nullopt;
  return panel - image.panels.begin();
}

std::string NameWithin(const PictureInfo& image, const cv::Rect& box) {
  const Origin& origin = image.origin;
  const std::optional<std::size_t> panel = PanelOf(image, box);
  const std::string label = panel ? image.panels[*panel].label : "";
  std::string text;
  const auto add = [&](const std::string& words) { text = PartWithin(text, words); };
  if (origin.is_summary) add("graphical abstract");
  if (!origin.figure.empty()) add("Figure " + origin.figure + label);
  if (origin.page > 0) add("page " + std::to_string(origin.page));
  add(origin.place);
  if (origin.figure.empty() || origin.doi.empty()) add(origin.part);
  if (origin.figure.empty() && !label.empty()) add("panel " + label);
  return text;
}

std::string Caption(const PictureInfo& image, const cv::Rect& box) {
  return PartWithin(image.path.string(), NameWithin(image, box));
}

std::string Citation(const PictureInfo& image, const cv::Rect& box) {
  if (image.archive.empty()) return Caption(image, box);
  std::string source = image.case_name.empty() ? "in the archive" : "case " + image.case_name;
  if (!image.origin.title.empty()) source += ", “" + image.origin.title + "”";
  if (!image.origin.doi.empty()) source += ", doi:" + image.origin.doi;
  return Caption(image, box) + " (" + source + ")";
}

bool IsConfidential(const Screening& screening, const PictureInfo& image) {
  return !image.archive.empty() && image.origin.doi.empty() &&
         (image.case_name.empty() || image.case_name != screening.job.case_name);
}

std::string PublicName(const Screening& screening, const PictureInfo& image, const cv::Rect& box) {
  if (IsConfidential(screening, image)) return "a figure seen earlier";
  const std::string within =
      NameWithin({.origin = WithPlainPart(image.origin), .panels = image.panels}, box);
  std::string source = "“" + image.origin.title + "”, doi:" + image.origin.doi;
  if (image.archive.empty())
    source = DistinctName(screening, image);
  else if (image.origin.doi.empty())
    source = "the earlier " + image.path.filename().string();
  return within.empty() ? source : within + " of " + source;
}

std::string KeyOf(const PictureInfo& image, const cv::Rect& box) {
  constexpr std::size_t kDigits = 16;
  const Json facts = {image.case_name, image.path.filename(), image.origin.number, image.digest,
                      BoxRecord(box)};
  return Sha256(JsonText(facts)).substr(0, kDigits);
}

Side SideOf(const Screening& screening, std::size_t image, const cv::Rect& box) {
  const PictureInfo& info = screening.images[image];
  return {image, PublicName(screening, info, box), KeyOf(info, box), box};
}

bool ComesBefore(const PictureInfo& one, const PictureInfo& other) {
  const auto order = [](const PictureInfo& image) {
    const Origin& origin = image.origin;
    // The pictures of one document keep their order, and the files of a bundle go by name.
    const std::string file =
        origin.locator.bundles.empty() ? "" : origin.part.substr(0, origin.part.find(", "));
    return std::tuple(!image.archive.empty(), image.case_name, Sortable(image.path),
                      origin.figure.empty(), Sortable(origin.figure), Sortable(file),
                      origin.number);
  };
  return order(one) < order(other);
}

}  // namespace copymove
