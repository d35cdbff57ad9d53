#include "src/reading/documents/office_figures.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "src/base/text.h"
#include "src/reading/documents/document.h"
#include "src/reading/documents/logos.h"
#include "src/reading/documents/office_captions.h"
#include "src/reading/documents/office_xml.h"

namespace copymove {
namespace {

// Parts that lie around the text, by the start of their names.
constexpr std::array kSurroundings = std::to_array<std::pair<const char*, const char*>>(
    {{"word/header", "in a header"},
     {"word/footer", "in a footer"},
     {"word/comments", "in a comment"},
     {"ppt/slideMasters/", "in the slides' template"},
     {"ppt/slideLayouts/", "in the slides' template"},
     {"ppt/notesSlides/", "in a slide's notes"}});

class OfficeLister {
 public:
  explicit OfficeLister(const ZipFile& zip) : zip_(zip) {}

  OfficeContents Run() {
    if (zip_.Has("ppt/presentation.xml")) {
      ListSlides();
    } else if (zip_.Has("xl/workbook.xml")) {
      ListSheets();
    } else if (const std::string body = MainPart(); !body.empty()) {
      numbers_ = {RootOf(Parse("word/numbering.xml", true)),
                  RootOf(Parse("word/styles.xml", true))};
      for (const std::string& part :
           {body, std::string("word/footnotes.xml"), std::string("word/endnotes.xml")}) {
        if (zip_.Has(part)) ListText(part);
      }
    } else {
      throw std::runtime_error("damaged Office document: it has no text, slides or sheets");
    }
    ListSurroundings();
    for (const auto& [reason, pages] : unread_) {
      ledger_.warnings.push_back(Counted(pages.size(), "picture") + PagesText(pages) +
                                 " could not be screened: " + reason);
    }
    std::erase_if(figures_, [](const OfficeFigure& figure) { return figure.pictures.empty(); });
    return {figures_, ledger_};
  }

 private:
  static pugi::xml_node RootOf(const pugi::xml_document& xml) { return xml.document_element(); }

  pugi::xml_document Parse(const std::string& part, bool may_lack = false) {
    if (may_lack && !zip_.Has(part)) return {};
    const std::string text = zip_.Unpack(part, kMaxPageBytes);
    RequireWithin(unpacked_ += std::ssize(text), kMaxContentBytes, "unpacked bytes of text");
    pugi::xml_document xml;
    if (const pugi::xml_parse_result parsed = xml.load_buffer(
            text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
        !parsed) {
      throw std::runtime_error("damaged Office document: " + part + ": " + parsed.description());
    }
    return xml;
  }

  // The parts that a part refers to, by id. One outside the archive is empty, and never opened.
  std::map<std::string, std::string> Relations(const std::string& part) {
    const std::size_t name = part.rfind('/') + 1;
    const std::string list = part.substr(0, name) + "_rels/" + part.substr(name) + ".rels";
    std::map<std::string, std::string> targets;
    if (!zip_.Has(list)) return targets;
    const pugi::xml_document xml = Parse(list);
    for (const pugi::xml_node relation : xml.document_element()) {
      const fs::path target =
          fs::path("/" + part.substr(0, name)) / relation.attribute("Target").value();
      const bool outside = std::string_view(relation.attribute("TargetMode").value()) == "External";
      targets[relation.attribute("Id").value()] =
          outside ? "" : target.lexically_normal().relative_path().string();
    }
    return targets;
  }

  std::string MainPart() {
    if (zip_.Has("word/document.xml")) return "word/document.xml";
    for (const auto& [id, part] : Relations("")) {
      if (part.starts_with("word/") && zip_.Has(part)) return part;
    }
    return "";
  }

  void SetPictureAside(int page, const OfficePicture& picture, const std::string& reason) {
    ledger_.set_aside.push_back({page, picture.relation, picture.Box(), reason});
  }

  // With the names of their parts in place of their relations.
  std::vector<OfficeItem> ItemsOf(const std::string& part, int page) {
    std::map<std::string, std::string> parts = Relations(part);
    const pugi::xml_document xml = Parse(part);
    const std::string_view show = xml.document_element().attribute("show").value();
    std::vector<OfficeItem> items = ReadItems(xml, numbers_);
    for (OfficeItem& item : items) {
      for (OfficePicture& picture : std::exchange(item.pictures, {})) {
        RequireWithin(++pictures_, kMaxPictures, "pictures");
        picture.relation = parts[picture.relation];
        std::string reason = picture.unread;
        if (reason.empty() && picture.relation.empty())
          reason = "linked, and not stored in the document";
        if (show == "0" || show == "false") reason = "on a hidden slide";
        if (reason.empty()) {
          item.pictures.push_back(picture);
          continue;
        }
        unread_[reason].push_back(page);
        SetPictureAside(page, picture, reason);
      }
    }
    return items;
  }

  void ListText(const std::string& part) {
    const std::vector<OfficeItem> items = ItemsOf(part, 0);
    const std::vector<std::optional<Legend>> legends = LegendsOf(items);
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!items[i].pictures.empty())
        figures_.push_back({0, items[i].pictures, legends[i], items[i].shapes});
    }
  }

  void ListSheets() {
    std::map<std::string, std::string> parts = Relations("xl/workbook.xml");
    const pugi::xml_document xml = Parse("xl/workbook.xml");
    std::set<std::string> drawn;
    int number = 0;
    for (const pugi::xml_node sheet : Child(RootOf(xml), "sheets").children()) {
      if (LocalName(sheet.name()) != "sheet") continue;
      RequireWithin(++number, kMaxPages, "sheets");
      for (const auto& [id, part] : Relations(parts[std::string(Attribute(sheet, "id"))])) {
        if (!part.starts_with("xl/drawings/") || !part.ends_with(".xml")) continue;
        for (const auto& [name, target] : Relations(part)) drawn.insert(target);
        for (const OfficeItem& item : ItemsOf(part, number))
          figures_.push_back({number, item.pictures, {}, item.shapes});
      }
    }
    // Pictures within cells, and the previews of embedded objects, have no drawing.
    for (const std::string& part : zip_.Names()) {
      if (part.starts_with("xl/media/") && !drawn.contains(part)) figures_.push_back({0, {{part}}});
    }
  }

  void ListSlide(const std::string& part, int slide) {
    OfficeFigure placed{slide};
    std::vector<OfficeFigure> found;
    std::map<std::string, Legend> legends;
    for (const OfficeItem& item : ItemsOf(part, slide)) {
      if (const std::optional<Legend> legend = ReadLegend(item.text);
          legend && legend->kind != Legend::Kind::kTable &&
          legend->text.size() > legends[legend->number].text.size())
        legends[legend->number] = *legend;
      std::ranges::copy(item.shapes, std::back_inserter(placed.shapes));
      for (const OfficePicture& picture : item.pictures) {
        if (picture.is_background && !backgrounds_.insert(picture.relation).second)
          SetPictureAside(slide, picture, "the slide's background");
        else
          (picture.is_placed ? placed : found.emplace_back(OfficeFigure{slide}))
              .pictures.push_back(picture);
      }
    }
    found.push_back(placed);
    for (OfficeFigure& figure : found) {
      const bool is_background = !figure.pictures.empty() && figure.pictures[0].is_background;
      if (legends.size() == 1 && !is_background) figure.legend = legends.begin()->second;
      figures_.push_back(figure);
    }
  }

  void ListSlides() {
    std::map<std::string, std::string> parts = Relations("ppt/presentation.xml");
    const pugi::xml_document xml = Parse("ppt/presentation.xml");
    const pugi::xpath_node_set ids =
        xml.select_nodes("/*/*/*[local-name()='sldId']/@*[local-name()='id' and name()!='id']");
    RequireWithin(static_cast<std::int64_t>(ids.size()), kMaxPages, "slides");
    int slide = 0;
    for (const pugi::xpath_node& id : ids) ListSlide(parts[id.attribute().value()], ++slide);
    const pugi::xml_node size = Child(RootOf(xml), "sldSz");
    RemoveLogos(cv::Size2d(NumberOf(Attribute(size, "cx")), NumberOf(Attribute(size, "cy"))) /
                    kUnitsToPoint,
                slide);
  }

  // A logo is searched where it is first shown, apart from the figure there. So is a picture that
  // fills many slides behind their own.
  void RemoveLogos(cv::Size2d size, std::size_t slides) {
    constexpr double kFilling = 0.8;
    std::vector<PagePicture> all;
    for (const OfficeFigure& figure : figures_) {
      for (const OfficePicture& picture : figure.pictures) {
        const bool is_ground = figure.pictures.size() > 1 && !size.empty() &&
                               picture.Box().area() > kFilling * size.area();
        all.push_back({static_cast<std::size_t>(figure.page), size, picture.Box(),
                       std::hash<std::string>()(picture.relation), !picture.is_placed, is_ground});
      }
    }
    const std::vector<std::ptrdiff_t> logos = FindLogos(all, slides);
    std::ptrdiff_t at = 0;
    for (OfficeFigure& figure : std::exchange(figures_, {})) {
      for (const OfficePicture& picture : std::exchange(figure.pictures, {})) {
        if (logos[at] < 0)
          figure.pictures.push_back(picture);
        else if (logos[at] == at)
          figures_.push_back({figure.page, {picture}});
        else
          SetPictureAside(figure.page, picture, kRepeatedLogo);
        ++at;
      }
      figures_.push_back(figure);
    }
  }

  // Each of their pictures is set aside once.
  void ListSurroundings() {
    std::set<std::string> seen;
    for (const std::string& part : zip_.Names()) {
      const std::span kinds(kSurroundings);
      const auto kind =
          std::ranges::find_if(kinds, [&](const auto& one) { return part.starts_with(one.first); });
      if (kind == kinds.end() || !part.ends_with(".xml")) continue;
      std::map<std::string, std::string> parts = Relations(part);
      const auto is_picture = [](const auto& relation) {
        return relation.second.find("media/") != std::string::npos;
      };
      if (std::ranges::none_of(parts, is_picture)) continue;
      for (OfficeItem& item : ReadItems(Parse(part), numbers_)) {
        for (OfficePicture& picture : item.pictures) {
          picture.relation = parts[picture.relation];
          if (!picture.relation.empty() && seen.insert(picture.relation).second)
            SetPictureAside(0, picture, kind->second);
        }
      }
    }
  }

  const ZipFile& zip_;
  std::int64_t unpacked_ = 0;
  std::int64_t pictures_ = 0;
  WordNumbers numbers_;
  std::vector<OfficeFigure> figures_;
  Ledger ledger_;
  std::map<std::string, std::vector<int>>
      unread_;  // The pages of pictures, by why they are not read.
  std::set<std::string> backgrounds_;
};

}  // namespace

OfficeContents ReadOffice(const ZipFile& zip) { return OfficeLister(zip).Run(); }

}  // namespace copymove
