#include "src/report/cards.h"

#include <opencv2/imgproc.hpp>
#include <utility>

#include "detector/geometry/regions.h"
#include "detector/geometry/warp.h"
#include "src/analysis/records.h"
#include "src/base/text.h"
#include "src/reading/codecs/encoders.h"
#include "src/report/page.h"
#include "src/report/pictures.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

constexpr int kCropMargin = 12;
constexpr int kReducedQuality = 92;

// From the image's pixels to the crop's.
Warp IntoCrop(const Crop& crop) {
  const double x = 1.0 * crop.size.width / crop.box.width;
  const double y = 1.0 * crop.size.height / crop.box.height;
  return {x, 0, x * (0.5 - crop.box.x) - 0.5, 0, y, y * (0.5 - crop.box.y) - 0.5};
}

std::string ViewsHtml(const Card& card) {
  if (card.a.url.empty() || card.b.url.empty())
    return "<p class=note>Its crops are left out, because a file has changed.</p>";
  const Warp between = IntoCrop(card.b) * Warp(card.clone.affine) * IntoCrop(card.a).inv();
  const Json geometry = {
      {"map", TopRows(between).val},     {"origin", {card.a.box.x, card.a.box.y}},
      {"zoom", IntoCrop(card.a)(0, 0)},  {"outline", card.outline},
      {"inverted", card.clone.inverted}, {"colour", ColourOf(card)}};
  return FillPage(
      "views.html",
      {{"geometry", HtmlText(geometry.dump())},
       {"label", card.label},
       {"overlaid", card.is_plot ? FillPage("overlaid.html", {{"label", card.label}}) : ""},
       {"crop_a", card.a.url},
       {"crop_b", card.b.url},
       {"note", card.a.most == 0 ? ""
                                 : "<p class=note>These crops are compressed "
                                   "previews, which adds to their difference.</p>"}});
}

std::string SidesText(std::span<const Side> sides) {
  Json list = Json::array();
  for (const Side& side : sides)
    list.push_back({{"picture", side.picture}, {"name", side.name}, {"box", BoxRecord(side.box)}});
  return HtmlText(JsonForScript(list));
}

std::string ListItem(const std::string& label, const std::string& words) {
  return FillPage("listed.html", {{"label", label}, {"words", HtmlText(words)}});
}

std::string CardHtml(const Card& card) {
  const Clone& clone = card.clone;
  const auto place = [](const Region& region) {
    return Place(region) + ", " + Counted(region.area, "pixel");
  };
  std::string weight;
  if (clone.evidence) {
    weight = "<p class=strength>" + Strength(*clone.evidence) + "</p>\n<ul class=reasons>";
    for (const std::string& reason : clone.reasons) weight += "<li>" + HtmlText(reason) + "</li>";
    weight += "</ul>\n";
  }
  return FillPage("pair.html",
                  {{"label", card.label},
                   {"evidence", clone.evidence ? PairRecord(clone)["evidence"].dump() : ""},
                   {"colour", ColourOf(card)},
                   {"movement", Movement(clone)},
                   {"sides", SidesText(card.sides)},
                   {"key", card.sides[0].key + card.sides[1].key},
                   {"assessment", FillPage("assessment.html", {{"label", card.label}})},
                   {"weight", weight},
                   {"sources", card.sources},
                   {"views", ViewsHtml(card)},
                   {"a", place(clone.a)},
                   {"b", place(clone.b)},
                   {"group", std::to_string(clone.group)},
                   {"rotation", Turn(clone)},
                   {"scale", Scaling(clone, 1)},
                   {"mirrored", clone.mirrored ? "yes" : "no"},
                   {"similarity", Fixed(clone.similarity, 3)}});
}

cv::Mat Lossless(const cv::Mat& crop, const Levels& levels) {
  if (crop.depth() == CV_8U) return crop;
  cv::Mat deep;
  crop.convertTo(deep, CV_16U, 257 * levels.gain, 257 * levels.bias);
  if (crop.channels() == 4) {
    cv::Mat alpha;
    cv::extractChannel(crop, alpha, 3);
    cv::Mat(alpha != 0).convertTo(alpha, CV_16U, 257);
    cv::insertChannel(alpha, deep, 3);
  }
  return deep;
}

cv::Mat3b Reduced(const cv::Mat3b& photo, int side) {
  const double zoom = 1.0 * side / std::max(photo.cols, photo.rows);
  if (zoom >= 1) return photo;
  cv::Mat3b small;
  cv::resize(photo, small, {cvCeil(zoom * photo.cols), cvCeil(zoom * photo.rows)}, 0, 0,
             cv::INTER_AREA);
  return small;
}

}  // namespace

std::string Outline(const Region& region) {
  std::vector<std::vector<cv::Point>> contours;
  cv::findContours(region.mask, contours, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE, region.box.tl());
  std::string path;
  for (std::vector<cv::Point>& contour : contours) {
    cv::approxPolyDP(contour, contour, 0.9, true);
    for (const cv::Point& p : contour) {
      path += (&p == contour.data() ? "M" : " ") + std::to_string(p.x) + ".5," +
              std::to_string(p.y) + ".5";
    }
    path += "Z";
  }
  return path;
}

std::pair<cv::Rect, cv::Rect> CropsOf(const Clone& clone, cv::Size first, cv::Size second) {
  const cv::Rect a = Inflate(clone.a.box, kCropMargin) & cv::Rect({}, first);
  cv::Rect b = clone.b.box;
  for (const cv::Point corner :
       {a.tl(), a.br(), cv::Point(a.x, a.br().y), cv::Point(a.br().x, a.y)}) {
    b |= cv::Rect(cv::Point(Apply(clone.affine, corner)) - cv::Point(2, 2), cv::Size(4, 4));
  }
  return {a, b & cv::Rect({}, second)};
}

void FillCrop(const cv::Mat& pixels, const cv::Mat3b& photo, const Levels& levels, Crop& crop) {
  const cv::Mat shown =
      crop.most == 0 ? Lossless(pixels(crop.box), levels) : Reduced(photo(crop.box), crop.most);
  crop.url = crop.most == 0 ? DataUrl("image/png", EncodePng(shown))
                            : DataUrl("image/jpeg", EncodeJpeg(shown, kReducedQuality));
  crop.size = shown.size();
}

std::string PreviewUrl(const cv::Mat3b& photo, int side) {
  // Even noise takes no more than this for each pixel of the largest preview.
  constexpr double kMostBytes = 0.36;
  const cv::Mat3b preview = Reduced(photo, side);
  std::string jpeg;
  for (const int quality : {82, 60, 35, 15}) {
    jpeg = EncodeJpeg(preview, quality);
    if (static_cast<double>(jpeg.size()) <= kMostBytes * side * side) break;
  }
  return DataUrl("image/jpeg", jpeg);
}

void ShareCrops(const std::vector<Card*>& cards, double pixels) {
  constexpr std::size_t kFewCards = 24;
  for (std::size_t i = 0; i < cards.size(); ++i) {
    Card& card = *cards[i];
    const double needed = 1.0 * card.a.box.area() + card.b.box.area();
    if (needed <= pixels && card.clone.expected.empty())
      pixels -= needed;
    else
      card.a.most = card.b.most = i < kFewCards && card.clone.expected.empty() ? 512 : 256;
  }
}

void Sections::Add(const Card& card, const std::string& heading) {
  Section& section = sections[card.is_clone ? 0 : (card.clone.expected.empty() ? 1 : 2)];
  if (std::exchange(section.heading, heading) != heading)
    section.html += "<h3 class=figures-of><bdi>" + HtmlText(heading) + "</bdi></h3>\n";
  section.html += CardHtml(card);
  ++section.cards;
  if (!card.is_clone) return;
  const std::optional<double>& evidence = card.clone.evidence;
  list[{card.label.size(), card.label}] =
      ListItem(card.label, (card.where.empty() ? "" : card.where + ": ") + Movement(card.clone) +
                               (evidence ? ", " + Strength(*evidence) : ""));
}

std::string Sections::Add(const NoteCard& card) {
  notes += ListItem(card.label, card.title);
  return FillPage(
      "note.html",
      {{"label", card.label},
       {"key", card.label.substr(0, 1) + card.side.key},
       {"sides", SidesText({&card.side, 1})},
       {"remark", HtmlText(card.remark)},
       {"title", HtmlText(card.title)},
       {"sources",
        card.sources.empty() ? "" : R"(<div class="sources">)" + card.sources + "</div>\n"},
       {"plates", card.plates},
       {"assessment", FillPage("assessment.html", {{"label", card.label}})}});
}

std::string Sections::ListHtml() const {
  std::string html = "<ul class=findings>\n";
  for (const auto& [label, item] : list) html += item;
  return html + notes + "</ul>\n";
}

std::string SideLabel(const std::string& label, int side) {
  return "#" + label + "." + std::to_string(side + 1);
}

std::string Sections::Html(std::size_t clones, std::size_t look_alikes,
                           std::size_t expected) const {
  constexpr std::array kAssets = {"clones.html", "look_alikes.html", "expected.html"};
  const std::array found = {clones, look_alikes, expected};
  std::string html;
  for (std::size_t i = 0; i < sections.size(); ++i) {
    const std::size_t shown = sections[i].cards;
    const std::string rest = shown < found[i] ? ", of which " + std::to_string(shown) +
                                                    " are shown here; the record lists all"
                                              : "";
    if (found[i] > 0)
      html += FillPage(kAssets[i], {{"prefix", prefix},
                                    {"count", Counted(found[i], "pair") + rest},
                                    {"pairs", sections[i].html}});
  }
  return html;
}

std::string OwnFindingsHtml() {
  std::map<std::string_view, std::string> values = {{"label", "LABEL"}};
  for (const char* key : {"geometry", "overlaid", "crop_a", "crop_b", "note"}) values[key];
  values["views"] = FillPage("views.html", values);
  values["assessment"] = FillPage("assessment.html", values);
  return FillPage("own.html", values);
}

std::string MarkSvg(const Card& card, char side, const std::string& outline) {
  const cv::Rect& box = (side == 'a' ? card.clone.a : card.clone.b).box;
  return FillPage("mark.svg",
                  {{"label", card.label},
                   {"side", {side}},
                   {"name", SideLabel(card.label, side - 'a')},
                   {"kind", card.is_clone ? "clone"
                                          : (card.clone.expected.empty() ? "look-alike"
                                                                         : "look-alike expected")},
                   {"colour", ColourOf(card)},
                   {"outline", HtmlText(outline)},
                   {"x", std::to_string(box.x + box.width / 2)},
                   {"y", std::to_string(box.y)}});
}

std::string MarkSvg(const NoteCard& card) {
  const cv::Rect& box = card.side.box;
  return FillPage("mark.svg", {{"label", card.label},
                               {"side", "a"},
                               {"name", "#" + card.label},
                               {"kind", "place"},
                               {"colour", "#d55e00"},
                               {"outline", BoxPath(box)},
                               {"x", std::to_string(box.x + box.width / 2)},
                               {"y", std::to_string(box.y)}});
}

std::string BoxPath(const cv::Rect& box) {
  return "M" + std::to_string(box.x) + "," + std::to_string(box.y) + "h" +
         std::to_string(box.width) + "v" + std::to_string(box.height) + "h-" +
         std::to_string(box.width) + "Z";
}

bool LiesInPlot(const Region& region, const std::vector<Panel>& panels) {
  int shared = 0;
  for (const Panel& panel : panels) {
    const int area = (panel.box & region.box).area();
    shared += panel.kind == PanelKind::kPlot ? area : panel.kind == PanelKind::kDrawing ? 0 : -area;
  }
  return shared > 0;
}

std::string ColourOf(const Card& card) {
  return card.is_clone ? CssColour(GroupColour(card.clone.group)) : "#dddddd";
}

std::string FactHtml(const std::string& name, const std::string& value) {
  return "<dt>" + name + "</dt><dd>" + HtmlText(value) + "</dd>\n";
}

std::string ClaimsHtml(const std::map<std::string, std::string>& claims) {
  std::string html;
  for (const auto& [key, name] : {std::pair("make", "Camera's maker"),
                                  {"model", "Camera"},
                                  {"lens", "Lens"},
                                  {"software", "Software"},
                                  {"taken", "Taken"},
                                  {"digitised", "Digitised"},
                                  {"modified", "Modified"}}) {
    if (claims.contains(key)) html += FactHtml(name, claims.at(key));
    if (const std::string other = std::string("xmp_") + key; claims.contains(other))
      html += FactHtml(std::string(name) + ", by its XMP", claims.at(other));
  }
  return html;
}

std::string SettingsText(const Json& settings) {
  std::string line;
  for (const auto& [key, value] : settings.items()) {
    const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
    line += (line.empty() ? "" : ", ") + key + " " + (value.empty() ? "none" : text);
  }
  return line;
}

}  // namespace copymove
