#include "src/report/html_report.h"

#include <tbb/parallel_for_each.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/geometry/regions.h"
#include <copymove/internal/levels.h>
#include "src/codecs/encoders.h"
#include "src/io/text.h"
#include "src/report/page.h"
#include "src/report/pictures.h"
#include "src/report/record.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

// The photo is for finding one's way; the evidence is in the crops.
constexpr int kPreviewSide = 2048;
constexpr std::size_t kMaxPreviewBytes = 1'500'000;
constexpr int kCropMargin = 12;
// Crops stop once those of clones hold this many times the image's pixels, and look-alikes this
// many.
constexpr double kCloneCropShare = 4;
constexpr double kLookAlikeCropPixels = 400'000;
constexpr std::size_t kMaxLookAlikesShown = 12;

struct Card {
  const Clone& clone;
  std::string label;
  std::string colour;
  bool is_clone;
  cv::Rect crop_a, crop_b;  // Empty if left out.
  std::string html;
};

// SVG path data. Pixel (x, y) is the square from there to (x + 1, y + 1).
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

std::string PreviewUrl(const cv::Mat3b& photo) {
  const cv::Mat3b preview = Shrunk(photo, kPreviewSide);
  std::string jpeg;
  for (const int quality : {82, 60, 35, 15}) {
    jpeg = EncodeJpeg(preview, quality);
    if (jpeg.size() <= kMaxPreviewBytes) break;
  }
  return DataUrl("image/jpeg", jpeg);
}

// Lossless. Deep images keep 16 bits.
std::string CropUrl(const cv::Mat& pixels, const cv::Rect& box, const Levels& levels) {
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
  return DataUrl("image/png", EncodePng(crop));
}

std::vector<Card> PlanCards(const Result& result) {
  std::vector<Card> cards;
  const cv::Rect image({}, result.mask.size());
  const auto add = [&](const Clone& clone, const std::string& label, bool is_clone, double& room) {
    Card card{clone, label, is_clone ? CssColour(GroupColour(clone.group)) : "#dddddd", is_clone};
    const cv::Rect crop_a = Inflate(clone.a.box, kCropMargin) & image;
    const cv::Rect crop_b = (Inflate(Transform(crop_a, WarpOf(clone.affine)), 1) | clone.b.box) & image;
    if (crop_a.area() + crop_b.area() <= room) {
      room -= crop_a.area() + crop_b.area();
      card.crop_a = crop_a;
      card.crop_b = crop_b;
    }
    cards.push_back(card);
  };
  double room = kCloneCropShare * image.area();
  for (const Clone& clone : result.clones) add(clone, std::to_string(cards.size() + 1), true, room);
  room = kLookAlikeCropPixels;
  for (std::size_t i = 0; i < std::min(result.look_alikes.size(), kMaxLookAlikesShown); ++i) {
    add(result.look_alikes[i], "L" + std::to_string(i + 1), false, room);
  }
  return cards;
}

std::string CardHtml(const Card& card, const cv::Mat& pixels, const Levels& levels) {
  const Clone& clone = card.clone;
  std::string views = "<p class=note>Its crops are left out to keep this file small.</p>";
  if (!card.crop_a.empty()) {
    const Affine between_crops = Compose(Translation(-card.crop_b.tl()),
                                         Compose(clone.affine, Translation(card.crop_a.tl())));
    const Json geometry = {{"map", between_crops.val}, {"origin", {card.crop_a.x, card.crop_a.y}}};
    views = FillPage("views.html", {{"geometry", HtmlText(geometry.dump())},
                                    {"label", card.label},
                                    {"crop_a", CropUrl(pixels, card.crop_a, levels)},
                                    {"crop_b", CropUrl(pixels, card.crop_b, levels)}});
  }
  const auto place = [](const Region& region) {
    return Place(region) + ", " + Counted(region.area, "pixel");
  };
  return FillPage("pair.html", {{"label", card.label},
                                {"colour", card.colour},
                                {"movement", Movement(clone)},
                                {"views", views},
                                {"a", place(clone.a)},
                                {"b", place(clone.b)},
                                {"group", std::to_string(clone.group)},
                                {"rotation", Turn(clone)},
                                {"scale", Fixed(100 * clone.scale, 1) + " %"},
                                {"mirrored", clone.mirrored ? "yes" : "no"},
                                {"similarity", Fixed(clone.similarity, 3)}});
}

// `labelled` holds where earlier labels stand: a region in several pairs has its labels stacked.
std::string MarkSvg(const Card& card, std::vector<cv::Point>& labelled) {
  const Region& a = card.clone.a;
  const Region& b = card.clone.b;
  const auto label_point = [&](const Region& r) {
    const cv::Point at(Centre(r).x, r.box.y);
    const auto below = std::ranges::count_if(
        labelled, [&](cv::Point other) { return 4 * cv::norm(other - at) < r.box.width; });
    labelled.push_back(at);
    return "x='" + std::to_string(at.x) + "' y='" + std::to_string(at.y) + "' dy='-" +
           std::to_string(below) + ".35em'";
  };
  const auto point = [](const Region& r) {
    return std::to_string(Centre(r).x) + "," + std::to_string(Centre(r).y);
  };
  return FillPage("mark.svg", {{"label", card.label},
                               {"kind", card.is_clone ? "clone" : "look-alike"},
                               {"colour", card.colour},
                               {"a", Outline(a)},
                               {"b", Outline(b)},
                               {"link", "M" + point(a) + " " + point(b)},
                               {"at_a", label_point(a)},
                               {"at_b", label_point(b)}});
}

std::string FactsHtml(const Analysis& analysis) {
  const Json record = Record(analysis);
  const Image& image = analysis.image;
  std::string html;
  const auto add = [&](const std::string& name, const std::string& value) {
    html += "<dt>" + name + "</dt><dd>" + HtmlText(value) + "</dd>\n";
  };
  add("File", image.path.filename().string());
  add("Size", Counted(image.file_size, "byte"));
  add("SHA-256", image.sha256);
  add("Image", image.format + ", " + std::to_string(image.pixels.cols) + "×" +
                   std::to_string(image.pixels.rows) + " px, page " + std::to_string(image.page) +
                   " of " + std::to_string(image.pages));
  add("Program",
      "copymove " COPYMOVE_VERSION " (" + record["tool"]["simd"].get<std::string>() + ")");
  std::string settings;
  for (const auto& [key, value] : record["settings"].items()) {
    const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
    settings += (settings.empty() ? "" : ", ") + key + " " + (value.is_null() ? "none" : text);
  }
  add("Settings", settings);
  if (analysis.score) add("F-measure against the given truth", Fixed(analysis.score->f_measure, 3));
  return html;
}

}  // namespace

std::string HtmlReport(const Analysis& analysis, const cv::Mat3b& photo) {
  const Result& result = analysis.result;
  const cv::Mat& pixels = analysis.image.pixels;
  std::vector<Card> cards = PlanCards(result);
  std::string preview;
  tbb::parallel_invoke([&] { preview = PreviewUrl(photo); },
                       [&] {
                         const Levels levels = FindLevels(pixels);
                         tbb::parallel_for_each(cards, [&](Card& card) {
                           card.html = CardHtml(card, pixels, levels);
                         });
                       });
  std::vector<cv::Point> labelled;
  std::string marks;
  std::string clones;
  std::string look_alikes;
  for (const Card& card : cards) {
    marks.insert(0, MarkSvg(card, labelled));
    (card.is_clone ? clones : look_alikes) += card.html;
  }
  const std::size_t found = result.look_alikes.size();
  const std::string count =
      Counted(found, "pair") +
      (found > kMaxLookAlikesShown
           ? ", of which the first " + std::to_string(kMaxLookAlikesShown) + " are shown"
           : "");
  return FillPage(
      "report.html",
      {{"name", HtmlText(analysis.image.path.filename().string())},
       {"finding", Finding(result)},
       {"warnings", WarningsHtml(analysis.Warnings())},
       {"width", std::to_string(pixels.cols)},
       {"height", std::to_string(pixels.rows)},
       {"preview", preview},
       {"marks", marks},
       {"clones", clones.empty() ? FillPage("no_clones.html", {})
                                 : FillPage("clones.html", {{"pairs", clones}})},
       {"look_alikes",
        found == 0 ? "" : FillPage("look_alikes.html", {{"count", count}, {"pairs", look_alikes}})},
       {"facts", FactsHtml(analysis)},
       {"command", HtmlText(RepeatCommand(analysis))}});
}

}  // namespace copymove
