// The figures of a DOCX or PPTX: each drawing of a text, and each slide's pictures together.
#include <algorithm>
#include <map>
#include <set>

#include "src/base/text.h"
#include "src/reading/documents/captions.h"
#include "src/reading/documents/document.h"
#include "src/reading/documents/metafile.h"
#include "src/reading/documents/office_drawings.h"
#include "src/reading/documents/zip_file.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

// A small picture in the same place on this many slides is a logo.
constexpr std::size_t kRecurring = 3;
// In a slide's units, of which an inch has 914,400: a logo is lower.
constexpr double kLogoHeight = 1'100'000;
// In bytes: a shorter paragraph may label a figure's panels, and does not part it from its caption.
constexpr std::size_t kLabelLength = 60;

struct OfficeFigure {
  int slide;
  std::vector<OfficePicture> pictures;  // With the names of their parts for relations.
  std::optional<Legend> legend;
};

ZipFile OpenUnencrypted(const std::string& bytes) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw std::runtime_error(
        "the document is password-protected, or in Office's old format; save it as DOCX or PPTX "
        "without a password");
  }
  return {bytes, "Office document"};
}

// The legend of each item's pictures: the one that follows them, or else the one just before.
std::vector<std::optional<Legend>> LegendsOf(const std::vector<OfficeItem>& items) {
  std::vector<std::optional<Legend>> given(items.size());
  std::vector<std::optional<Legend>> legends(items.size());
  std::ranges::transform(items, legends.begin(),
                         [](const OfficeItem& item) { return ReadLegend(item.text); });
  const auto neighbour = [&](std::ptrdiff_t at, int step) {
    for (at += step; at >= 0 && at < std::ssize(items); at += step) {
      if (legends[at] || items[at].text.size() > kLabelLength)
        return legends[at] && legends[at]->kind != Legend::Kind::kTable ? legends[at]
                                                                        : std::nullopt;
    }
    return std::optional<Legend>();
  };
  // A document puts all its captions on one side, which the side that names more pictures tells.
  std::map<int, int> named;
  for (std::ptrdiff_t i = 0; i < std::ssize(items); ++i) {
    for (const int step : {1, -1})
      named[step] += !items[i].pictures.empty() && neighbour(i, step) ? 1 : 0;
  }
  std::map<std::string, Legend> fullest;
  for (const std::optional<Legend>& legend : legends) {
    if (legend && legend->kind == Legend::Kind::kFigure &&
        legend->text.size() > fullest[legend->number].text.size())
      fullest[legend->number] = *legend;
  }
  // After a list of legends, the pictures come with none between them, and only their count tells.
  const auto first =
      std::ranges::find_if(items, [](const OfficeItem& item) { return !item.pictures.empty(); }) -
      items.begin();
  const auto is_legend = [](const std::optional<Legend>& legend) {
    return legend && legend->kind == Legend::Kind::kFigure;
  };
  std::vector<std::optional<Legend>> listed;
  std::ranges::copy_if(legends, std::back_inserter(listed), is_legend);
  const bool is_list = listed.size() > 1 && std::ranges::count_if(std::span(legends).first(first),
                                                                  is_legend) == std::ssize(listed);
  const auto plates =
      std::ranges::count_if(items, [](const OfficeItem& item) { return !item.pictures.empty(); });
  for (std::ptrdiff_t i = 0, plate = 0; i < std::ssize(items); ++i) {
    if (items[i].pictures.empty() || (is_list && plates != std::ssize(listed))) continue;
    std::optional<Legend> legend =
        is_list ? listed[plate++] : neighbour(i, named[1] >= named[-1] ? 1 : -1);
    if (const std::optional<Legend> heading = neighbour(i, -1);
        heading && heading->kind == Legend::Kind::kSummary)
      legend = heading;
    given[i] = legend && legend->is_bare && fullest.contains(legend->number)
                   ? fullest[legend->number]
                   : legend;
  }
  return given;
}

class Office final : public Document {
 public:
  explicit Office(const std::string& bytes) : zip_(OpenUnencrypted(bytes)) {
    if (zip_.Has("ppt/presentation.xml")) {
      ListSlides();
    } else if (const std::string body = MainPart(); !body.empty()) {
      // Headers and footers hold the logos, and are not read.
      for (const std::string& part :
           {body, std::string("word/footnotes.xml"), std::string("word/endnotes.xml")}) {
        if (zip_.Has(part)) ListText(part);
      }
    } else {
      throw std::runtime_error("damaged Office document: it has neither text nor slides");
    }
  }

  void List(const ReadOptions& /*options*/) override {
    for (const OfficeFigure& figure : figures_) {
      Origin& origin = origins.emplace_back(
          Origin{static_cast<int>(origins.size()), figure.slide, figure.pictures[0].relation});
      origin.is_figure = true;
      if (figure.legend) Name(*figure.legend, origin);
    }
    const auto note = [&](const std::vector<int>& pages, const char* noun, const char* what) {
      if (!pages.empty()) warnings.push_back(Counted(pages.size(), noun) + PagesText(pages) + what);
    };
    note(charts_, "chart", " could not be screened: vector art");
    note(linked_, "picture", " could not be screened: linked, and not stored in the document");
    note(hidden_, "hidden slide", " was left out");
  }

  Picture Read(const Origin& origin, const ReadOptions& options) override {
    std::vector<Placed> all;
    std::string format = "office";
    std::string unread;
    std::int64_t pixels = 0;
    for (const OfficePicture& picture : figures_.at(origin.number).pictures) {
      const std::string bytes = zip_.Unpack(picture.relation, kMaxEmbeddedBytes);
      const Format* kind = FormatOf(bytes, "");
      const std::string suffix =
          LowerCase(picture.relation.substr(picture.relation.rfind('.') + 1));
      std::vector<Placed> parts;
      if (IsMetafile(bytes)) {
        parts = BitmapsIn(bytes, options);
      } else if (kind == nullptr ? HasImageExtension("a." + suffix) : kind->decode != nullptr) {
        const Image image = DecodeImage(bytes, "", {.max_pixels = options.max_pixels});
        parts = {{image.pixels, Warp()}};
        format = image.format;
      }
      if (parts.empty()) unread = "vector art or another kind that is not read (" + suffix + ")";
      const cv::Rect2d& crop = picture.crop;
      for (const Placed& part : parts) {
        RequireWithin(pixels += part.pixels.size().area(), options.max_pixels,
                      "pixels in one figure");
        if (part.pixels.empty()) continue;
        const Warp back = part.map.inv();
        Placed shown = Cropped(part, {Apply(back, crop.tl()), Apply(back, crop.br())});
        shown.map =
            picture.map * Warp(crop.width, 0, crop.x, 0, crop.height, crop.y).inv() * shown.map;
        all.push_back(shown);
      }
    }
    if (all.empty()) throw Unsupported(unread);
    if (!unread.empty() && !origins.empty())
      warnings.push_back("a part of the figure that starts with " + origin.part +
                         " could not be screened: " + unread);
    Picture picture = Compose(all, options);
    picture.origin = origin;
    picture.format = format;
    return picture;
  }

 private:
  pugi::xml_document Parse(const std::string& part) {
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

  // With the names of their parts in place of their relations.
  std::vector<OfficeItem> ItemsOf(const std::string& part, int slide) {
    std::map<std::string, std::string> parts = Relations(part);
    const pugi::xml_document xml = Parse(part);
    if (std::string_view(xml.document_element().attribute("show").value()) == "0") {
      hidden_.push_back(slide);
      return {};
    }
    std::vector<OfficeItem> items = ReadItems(xml);
    for (OfficeItem& item : items) {
      charts_.insert(charts_.end(), item.charts, slide);
      for (OfficePicture& picture : item.pictures) picture.relation = parts[picture.relation];
      linked_.insert(
          linked_.end(),
          std::erase_if(item.pictures,
                        [](const OfficePicture& picture) { return picture.relation.empty(); }),
          slide);
      RequireWithin(pictures_ += std::ssize(item.pictures), kMaxPictures, "pictures");
    }
    return items;
  }

  void ListText(const std::string& part) {
    const std::vector<OfficeItem> items = ItemsOf(part, 0);
    const std::vector<std::optional<Legend>> legends = LegendsOf(items);
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!items[i].pictures.empty()) figures_.push_back({0, items[i].pictures, legends[i]});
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
      for (const OfficePicture& picture : item.pictures)
        (picture.is_placed ? placed : found.emplace_back(OfficeFigure{slide}))
            .pictures.push_back(picture);
    }
    found.push_back(placed);
    for (OfficeFigure& figure : found) {
      if (legends.size() == 1) figure.legend = legends.begin()->second;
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
    // A logo is searched where it is first shown.
    std::map<std::tuple<std::string, double, double>, std::set<int>> slides;
    const auto showings = [&](const OfficePicture& picture) -> std::set<int>& {
      return slides[{picture.relation, picture.map(0, 2), picture.map(1, 2)}];
    };
    for (const OfficeFigure& figure : figures_) {
      for (const OfficePicture& picture : figure.pictures) {
        if (picture.is_placed && std::abs(picture.map(1, 1)) < kLogoHeight && !figure.legend)
          showings(picture).insert(figure.slide);
      }
    }
    for (OfficeFigure& figure : figures_) {
      std::erase_if(figure.pictures, [&](const OfficePicture& picture) {
        return showings(picture).size() >= kRecurring && *showings(picture).begin() != figure.slide;
      });
    }
    std::erase_if(figures_, [](const OfficeFigure& figure) { return figure.pictures.empty(); });
  }

  ZipFile zip_;
  std::int64_t unpacked_ = 0;
  std::int64_t pictures_ = 0;
  std::vector<OfficeFigure> figures_;
  // Each by its slide.
  std::vector<int> charts_, linked_, hidden_;
};

}  // namespace

std::unique_ptr<Document> OpenOffice(const std::string& bytes) {
  return std::make_unique<Office>(bytes);
}

}  // namespace copymove
