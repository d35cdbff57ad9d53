#include "src/reading/documents/jats.h"

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "src/base/text.h"
#include "src/reading/documents/captions.h"
#include "src/reading/documents/document.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

// Its words, with one space between them.
std::string WordsOf(const pugi::xml_node& node) {
  struct Collector : pugi::xml_tree_walker {
    bool for_each(pugi::xml_node& inner) override {
      const std::string_view name = inner.name();
      text << (name == "p" || name == "title" ? " " : inner.value());
      return true;
    }
    std::stringstream text;
  } collector;
  pugi::xml_node(node).traverse(collector);
  std::string words;
  for (std::string word; collector.text >> word;) words += (words.empty() ? "" : " ") + word;
  return words;
}

std::string LinkOf(const pugi::xml_node& node) {
  return fs::path(node.select_node("@*[local-name()='href']").attribute().value()).filename();
}

// Lower is better: a figure's GIF is its thumbnail, and its JPEG a copy of its TIFF.
std::size_t RankOf(const std::string& name) {
  constexpr std::string_view kBestFirst = ".tif .tiff .png .jpg .jpeg ";
  return kBestFirst.find(LowerCase(fs::path(name).extension().string()) + ' ');
}

class Article {
 public:
  Article(const pugi::xml_node& article, const fs::path& xml, const std::vector<std::string>& names,
          Package& package)
      : article_(article), package_(package) {
    const pugi::xml_node meta = article.child("front").child("article-meta");
    paper_.doi = WordsOf(meta.find_child_by_attribute("article-id", "pub-id-type", "doi"));
    paper_.title = WordsOf(meta.child("title-group").child("article-title"));
    for (const std::string& name : names) {
      if (!name.starts_with(xml.parent_path().string())) continue;
      if (fs::path(name).parent_path() == xml.parent_path() || !package.named.contains(name))
        package.named[name] = paper_;
      if (HasImageExtension(name)) images_.push_back(name);
    }
    const bool has_all_figures = NameFigures();
    LeaveOutGraphics();
    const std::string pdf = LinkOf(meta.child("self-uri"));
    for (const std::string& name : names) {
      const fs::path path(name);
      if (has_all_figures && LowerCase(path.extension()) == ".pdf" &&
          (path.stem() == xml.stem() || path.filename() == pdf))
        package.left_out.insert(name);
    }
  }

 private:
  // The files that show a graphic, the best first. A link often lacks the extension.
  [[nodiscard]] std::vector<std::string> FilesOf(const pugi::xml_node& graphic) const {
    const fs::path link = LinkOf(graphic);
    const fs::path stem =
        HasImageExtension(link) || link.extension() == ".eps" ? link.stem() : link;
    std::vector<std::string> files;
    std::ranges::copy_if(images_, std::back_inserter(files),
                         [&](const fs::path& name) { return name.stem() == stem; });
    std::ranges::stable_sort(files, {}, RankOf);
    return files;
  }

  [[nodiscard]] Origin OriginOf(const pugi::xml_node& graphic) const {
    const pugi::xml_node figure = graphic.select_node("ancestor::fig[1]").node();
    const std::string label = WordsOf(figure.child("label"));
    const std::optional<Legend> legend =
        ReadLegend(label.find_first_of("0123456789") == 0 ? "Figure " + label : label);
    Origin origin = paper_;
    origin.is_figure = true;
    origin.is_summary = !graphic.select_node("ancestor::abstract").node().empty();
    origin.caption = WordsOf(figure.child("caption"));
    if (!label.empty()) origin.caption.insert(0, label + (origin.caption.empty() ? "" : " "));
    // A figure's supplement, as "Figure 1—figure supplement 2", is not that figure.
    if (legend && legend->kind == Legend::Kind::kFigure && legend->is_bare)
      origin.figure = legend->number;
    else
      origin.place = label;
    return origin;
  }

  // Whether there are figures, and each has a file.
  bool NameFigures() {
    const pugi::xpath_node_set graphics =
        article_.select_nodes(".//graphic[ancestor::fig or ancestor::abstract]");
    std::set<pugi::xml_node> shown;
    std::map<pugi::xml_node, std::string> missing;
    for (const pugi::xpath_node& found : graphics) {
      const pugi::xml_node graphic = found.node();
      const pugi::xml_node group =
          std::string_view(graphic.parent().name()) == "alternatives" ? graphic.parent() : graphic;
      const std::vector<std::string> files = FilesOf(graphic);
      if (std::string_view(graphic.attribute("content-type").value()).starts_with("thumb") ||
          shown.contains(group))
        continue;
      if (files.empty()) {
        missing[group] = LinkOf(graphic);
        continue;
      }
      shown.insert(group);
      missing.erase(group);
      package_.named[files[0]] = OriginOf(graphic);
    }
    std::set<std::string> links;
    for (const auto& [group, link] : missing) links.insert(link);
    for (const std::string& link : links)
      package_.warnings.push_back("the package has no picture for its figure " + link);
    return !shown.empty() && missing.empty();
  }

  void LeaveOutGraphics() {
    for (const pugi::xpath_node& found : article_.select_nodes(".//graphic | .//inline-graphic")) {
      const bool is_spare =
          !found.node()
               .select_node(
                   "ancestor::*[self::fig or self::abstract or contains(name(), 'formula')]")
               .node()
               .empty();
      const std::vector<std::string> files = FilesOf(found.node());
      for (const std::string& file : files) {
        if (!package_.named[file].is_figure && (is_spare || file != files[0]))
          package_.left_out.insert(file);
      }
    }
  }

  pugi::xml_node article_;
  Package& package_;
  Origin paper_;
  std::vector<std::string> images_;
};

}  // namespace

Package ReadPackage(const Bundle& bundle) {
  const std::vector<std::string> names = bundle.Names();
  Package package;
  for (const std::string& name : names) {
    const std::string extension = LowerCase(fs::path(name).extension());
    if ((extension != ".nxml" && extension != ".xml") || name.starts_with("__MACOSX/")) continue;
    try {
      const std::string text = bundle.Unpack(name, kMaxPageBytes);
      pugi::xml_document xml;
      const pugi::xml_parse_result parsed =
          xml.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata);
      if (!xml.child("article")) continue;
      if (!parsed) throw std::runtime_error(parsed.description());
      const Article article(xml.child("article"), name, names, package);
      package.left_out.insert(name);
    } catch (const std::runtime_error& error) {
      package.warnings.push_back(
          name + " could not be read, so its figures have no names: " + error.what());
    }
  }
  return package;
}

}  // namespace copymove
