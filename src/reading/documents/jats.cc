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

// Of forms of one size, lower is better: a figure's JPEG is a copy of its TIFF.
std::size_t RankOf(const std::string& name) {
  constexpr std::string_view kBestFirst = ".tif .tiff .png .jpg .jpeg .webp ";
  return kBestFirst.find(LowerCase(fs::path(name).extension().string()) + ' ');
}

// From its header. 0 if that cannot be read.
std::int64_t PixelsIn(const Bundle& bundle, const std::string& name) {
  std::int64_t pixels = 0;
  try {
    DecodeImage(bundle.Unpack(name, kMaxEmbeddedBytes), name, {.admit = [&](cv::Size size) {
                  pixels = size.area();
                  throw std::runtime_error("the size is all that is wanted");
                }});
  } catch (const std::runtime_error&) {
    // If this form is chosen all the same, its damage is told when it is read.
  }
  return pixels;
}

// Such as "Figure 2" of a label "2".
std::optional<Legend> LegendOfLabel(const std::string& label) {
  return ReadLegend(label.find_first_of("0123456789") == 0 ? "Figure " + label : label);
}

// The first letters of what follows a caption's number.
std::string OpeningOf(const Origin& origin) {
  constexpr std::size_t kLetters = 20;
  std::string text = origin.caption;
  text.erase(0, text.find_first_not_of("0123456789", text.find_first_of("0123456789")));
  std::erase_if(text, [](unsigned char c) { return std::isalpha(c) == 0; });
  return LowerCase(text.substr(0, kLetters));
}

class Article {
 public:
  Article(const pugi::xml_node& article, const fs::path& xml, const Bundle& bundle,
          Package& package)
      : article_(article), bundle_(bundle), package_(package) {
    const pugi::xml_node meta = article.child("front").child("article-meta");
    paper_.doi = WordsOf(meta.find_child_by_attribute("article-id", "pub-id-type", "doi"));
    paper_.title = WordsOf(meta.child("title-group").child("article-title"));
    const std::string folder = xml.has_parent_path() ? xml.parent_path().string() + "/" : "";
    for (const std::string& name : bundle.Names()) {
      if (!name.starts_with(folder) || IsHousekeepingName(name)) continue;
      if (fs::path(name).parent_path() == xml.parent_path() || !package.named.contains(name))
        package.named[name] = paper_;
      files_.push_back(name);
    }
    const bool has_all_figures = NameFigures();
    LeaveOutGraphics();
    const std::string pdf = LinkOf(meta.child("self-uri"));
    for (const fs::path path : files_) {
      const std::string extension = LowerCase(path.extension());
      if (path.stem() != xml.stem() && path.filename() != pdf) continue;
      // The article's text and its metadata come as files too.
      if (extension == ".txt" || extension == ".json") package.left_out.insert(path);
      if (extension != ".pdf") continue;
      (has_all_figures ? package.left_out : package.own_pdfs).insert(path);
      if (has_all_figures) package.ledger.set_aside.push_back({0, path, {}, kShownByFiles});
    }
  }

 private:
  // The files that show a graphic. A link often lacks the extension, or has another.
  [[nodiscard]] std::vector<std::string> FilesOf(const pugi::xml_node& graphic) const {
    const auto is_picture = [](const fs::path& name) {
      return HasImageExtension(name) || name.extension() == ".eps" || name.extension() == ".svg";
    };
    const fs::path link = LinkOf(graphic);
    const fs::path stem = is_picture(link) ? link.stem() : link;
    std::vector<std::string> files;
    std::ranges::copy_if(files_, std::back_inserter(files), [&](const fs::path& name) {
      return name.stem() == stem && is_picture(name);
    });
    return files;
  }

  [[nodiscard]] std::string Largest(const std::vector<std::string>& files) const {
    if (files.size() == 1) return files[0];
    std::map<std::pair<std::int64_t, std::size_t>, std::string> ranked;
    for (const std::string& file : files)
      ranked.emplace(std::pair(-PixelsIn(bundle_, file), RankOf(file)), file);
    return ranked.begin()->second;
  }

  [[nodiscard]] Origin OriginOf(const pugi::xml_node& graphic) const {
    Origin origin = paper_;
    origin.is_figure = true;
    origin.is_summary = !graphic.select_node("ancestor::abstract").node().empty();
    // A part such as "(b)" has the number of its group, and a figure's supplement has its own.
    for (const char* holder : {"ancestor::fig-group[1]", "ancestor::fig[1]"}) {
      const pugi::xml_node node = graphic.select_node(holder).node();
      const std::string label = WordsOf(node.child("label"));
      for (const std::string& words : {label, WordsOf(node.child("caption"))})
        origin.caption += (origin.caption.empty() || words.empty() ? "" : " ") + words;
      if (label.empty()) continue;
      const std::optional<Legend> legend = LegendOfLabel(label);
      const bool is_number =
          legend && legend->kind == Legend::Kind::kFigure && legend->is_bare && !legend->is_label;
      const bool is_part = !legend && label.find_first_of("0123456789") == std::string::npos;
      if (!is_part) origin.figure = is_number ? legend->number : "";
      origin.place = is_number ? "" : label;
    }
    return origin;
  }

  // Whether there are figures, and each has a file.
  bool NameFigures() {
    std::map<pugi::xml_node, std::vector<pugi::xml_node>> forms;
    for (const pugi::xpath_node& found : article_.select_nodes(
             ".//graphic[ancestor::fig or ancestor::fig-group or ancestor::abstract]")) {
      const pugi::xml_node graphic = found.node();
      const pugi::xml_node parent = graphic.parent();
      if (std::string_view(parent.name()) == "alternatives")
        forms[parent].push_back(graphic);
      else if (!std::string_view(graphic.attribute("content-type").value()).starts_with("thumb"))
        forms[graphic].push_back(graphic);
    }
    std::set<std::string> missing;
    for (const auto& [figure, graphics] : forms) {
      std::vector<std::string> files;
      for (const pugi::xml_node& graphic : graphics)
        std::ranges::copy(FilesOf(graphic), std::back_inserter(files));
      if (files.empty())
        missing.insert(LinkOf(graphics[0]));
      else
        package_.named[Largest(files)] = OriginOf(graphics[0]);
    }
    for (const std::string& link : missing) {
      package_.ledger.warnings.push_back("the package has no picture for its figure " + link);
      package_.ledger.set_aside.push_back({0, link, {}, "a figure whose file is missing"});
    }
    return !forms.empty() && missing.empty();
  }

  void LeaveOutGraphics() {
    for (const pugi::xpath_node& found : article_.select_nodes(".//graphic | .//inline-graphic")) {
      const auto lies_in = [&](const char* path) {
        return !found.node().select_node(path).node().empty();
      };
      const std::vector<std::string> files = FilesOf(found.node());
      if (files.empty()) continue;
      const bool is_formula = lies_in("ancestor::*[contains(name(), 'formula')]");
      const bool is_figure =
          lies_in("self::graphic[ancestor::fig or ancestor::fig-group or ancestor::abstract]");
      const std::string kept = is_formula || is_figure ? "" : Largest(files);
      if (is_formula && !package_.left_out.contains(files[0]))
        package_.ledger.set_aside.push_back({0, files[0], {}, "a formula"});
      for (const std::string& file : files) {
        if (!package_.named[file].is_figure && file != kept) package_.left_out.insert(file);
      }
    }
  }

  pugi::xml_node article_;
  const Bundle& bundle_;
  Package& package_;
  Origin paper_;
  std::vector<std::string> files_;  // Those in the article's folder.
};

}  // namespace

void Package::Name(const std::string& file, Origin& origin) const {
  const auto found = named.find(file);
  if (found == named.end()) return;
  const Origin& given = found->second;
  origin.doi = given.doi;
  origin.title = given.title;
  if (!given.is_figure) return;
  origin.figure = given.figure;
  origin.caption = given.caption;
  origin.place = PartWithin(given.place, origin.place);
  origin.is_figure = true;
  origin.is_summary = given.is_summary;
}

bool Package::IsShownByFile(const std::string& document, const Origin& origin) const {
  const auto paper = named.find(document);
  if (!origin.locator.pdf || paper == named.end() || paper->second.is_figure) return false;
  const bool is_own = own_pdfs.contains(document);
  return std::ranges::any_of(named, [&](const auto& entry) {
    const Origin& loose = entry.second;
    if (!loose.is_figure || loose.doi != paper->second.doi) return false;
    // Any picture with no number may be one of them. A supplement may number its own from 1 again.
    if (origin.figure.empty()) return is_own;
    return loose.figure == origin.figure &&
           (is_own || (!OpeningOf(origin).empty() && OpeningOf(origin) == OpeningOf(loose)));
  });
}

Package ReadPackage(const Bundle& bundle) {
  Package package;
  for (const std::string& name : bundle.Names()) {
    const std::string extension = LowerCase(fs::path(name).extension());
    if ((extension != ".nxml" && extension != ".xml") || IsHousekeepingName(name)) continue;
    try {
      const std::string text = bundle.Unpack(name, kMaxPageBytes);
      pugi::xml_document xml;
      const pugi::xml_parse_result parsed =
          xml.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata);
      if (!xml.child("article")) continue;
      if (!parsed) throw std::runtime_error(parsed.description());
      const Article article(xml.child("article"), name, bundle, package);
      package.left_out.insert(name);
    } catch (const std::runtime_error& error) {
      package.ledger.warnings.push_back(
          name + " could not be read, so its figures have no names: " + error.what());
    }
  }
  return package;
}

}  // namespace copymove
