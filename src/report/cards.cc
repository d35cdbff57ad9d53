#include "src/report/cards.h"

#include <copymove/internal/affine.h>

#include <opencv2/imgproc.hpp>

#include "src/base/text.h"
#include "src/reading/codecs/encoders.h"
#include "src/report/page.h"
#include "src/report/pictures.h"
#include "src/report/record.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

constexpr int kCropMargin = 12;
constexpr int kReducedQuality = 92;

// From the image's pixels to the crop's.
Affine IntoCrop(const Crop& crop) {
  const double x = 1.0 * crop.size.width / crop.box.width;
  const double y = 1.0 * crop.size.height / crop.box.height;
  return {x, 0, x * (0.5 - crop.box.x) - 0.5, 0, y, y * (0.5 - crop.box.y) - 0.5};
}

std::string ViewsHtml(const Card& card) {
  if (card.a.url.empty() || card.b.url.empty())
    return "<p class=note>Its crops are left out to keep this file small, or because its file has "
           "changed.</p>";
  const Affine between =
      Compose(IntoCrop(card.b), Compose(card.clone.affine, Invert(IntoCrop(card.a))));
  const Json geometry = {{"map", between.val},
                         {"origin", {card.a.box.x, card.a.box.y}},
                         {"zoom", IntoCrop(card.a)(0, 0)},
                         {"outline", card.outline},
                         {"inverted", card.clone.inverted},
                         {"colour", ColourOf(card)}};
  return FillPage(
      "views.html",
      {{"geometry", HtmlText(geometry.dump())},
       {"label", card.label},
       {"overlaid", card.is_plot ? FillPage("overlaid.html", {{"label", card.label}}) : ""},
       {"crop_a", card.a.url},
       {"crop_b", card.b.url},
       {"note", card.a.exact && card.b.exact ? ""
                                             : "<p class=note>These large crops are compressed "
                                               "previews, which adds to their difference.</p>"}});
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
  const cv::Rect a = (clone.a.box - cv::Point(kCropMargin, kCropMargin) +
                      cv::Size(2 * kCropMargin, 2 * kCropMargin)) &
                     cv::Rect({}, first);
  cv::Rect b = clone.b.box;
  for (const cv::Point corner :
       {a.tl(), a.br(), cv::Point(a.x, a.br().y), cv::Point(a.br().x, a.y)}) {
    b |= cv::Rect(cv::Point(Apply(clone.affine, corner)) - cv::Point(2, 2), cv::Size(4, 4));
  }
  return {a, b & cv::Rect({}, second)};
}

Crop ExactCrop(const cv::Mat& pixels, const cv::Rect& box, const Levels& levels) {
  cv::Mat crop = pixels(box);
  if (pixels.depth() != CV_8U) {
    cv::Mat deep;
    crop.convertTo(deep, CV_16U, 257 * levels.gain, 257 * levels.bias);
    if (crop.channels() == 4) {
      cv::Mat alpha;
      cv::extractChannel(crop, alpha, 3);
      cv::Mat(alpha != 0).convertTo(alpha, CV_16U, 257);
      cv::insertChannel(alpha, deep, 3);
    }
    crop = deep;
  }
  return {box, DataUrl("image/png", EncodePng(crop)), box.size()};
}

Crop ReducedCrop(const cv::Mat3b& photo, const cv::Rect& box, int side) {
  const double zoom = std::min(1.0, 1.0 * side / std::max(box.width, box.height));
  cv::Mat3b small;
  cv::resize(photo(box), small, {cvCeil(zoom * box.width), cvCeil(zoom * box.height)}, 0, 0,
             cv::INTER_AREA);
  return {box, DataUrl("image/jpeg", EncodeJpeg(small, kReducedQuality)), small.size(), false};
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

std::string FactHtml(const std::string& name, const std::string& value) {
  return "<dt>" + name + "</dt><dd>" + HtmlText(value) + "</dd>\n";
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
