#include "src/report/html_report.h"

#include <tbb/parallel_for_each.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "src/base/text.h"
#include "src/reading/codecs/encoders.h"
#include "src/report/cards.h"
#include "src/report/page.h"
#include "src/report/pictures.h"
#include "src/report/record.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

// The photo is for finding one's way; the evidence is in the crops.
constexpr int kPreviewSide = 2048;
constexpr std::size_t kMaxPreviewBytes = 1'500'000;
// Crops stop once those of clones hold this many times the image's pixels, and look-alikes this
// many.
constexpr double kCloneCropShare = 4;
constexpr double kLookAlikeCropPixels = 1'000'000;
constexpr std::size_t kMaxLookAlikesShown = 12;

std::string PreviewUrl(const cv::Mat3b& photo) {
  const cv::Mat3b preview = Shrunk(photo, kPreviewSide);
  std::string jpeg;
  for (const int quality : {82, 60, 35, 15}) {
    jpeg = EncodeJpeg(preview, quality);
    if (jpeg.size() <= kMaxPreviewBytes) break;
  }
  return DataUrl("image/jpeg", jpeg);
}

// Each with the boxes of its crops, if there is room for them.
std::vector<Card> PlanCards(const Result& result) {
  std::vector<Card> cards;
  const cv::Size size = result.mask.size();
  const auto add = [&](const Clone& clone, const std::string& label, bool is_clone, double& room) {
    Card& card = cards.emplace_back(Card{clone, label, is_clone, Outline(clone.a)});
    card.is_plot = LiesInPlot(clone.a, result.panels);
    const auto [a, b] = CropsOf(clone, size, size);
    if (a.area() + b.area() > room) return;
    room -= a.area() + b.area();
    card.a.box = a;
    card.b.box = b;
  };
  double room = kCloneCropShare * size.area();
  for (const Clone& clone : result.clones) add(clone, std::to_string(cards.size() + 1), true, room);
  room = kLookAlikeCropPixels;
  for (std::size_t i = 0; i < std::min(result.look_alikes.size(), kMaxLookAlikesShown); ++i) {
    add(result.look_alikes[i], "L" + std::to_string(i + 1), false, room);
  }
  return cards;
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
                               {"colour", ColourOf(card)},
                               {"a", card.outline},
                               {"b", Outline(b)},
                               {"link", "M" + point(a) + " " + point(b)},
                               {"at_a", label_point(a)},
                               {"at_b", label_point(b)}});
}

// What was not searched: the user's boxes, and a layer that tints what was set aside as drawing.
std::string LeftOutSvg(const Analysis& analysis) {
  const auto place = [](const cv::Rect& box) {
    return "x='" + std::to_string(box.x) + "' y='" + std::to_string(box.y) + "' width='" +
           std::to_string(box.width) + "' height='" + std::to_string(box.height) + "'";
  };
  std::string svg;
  if (const cv::Mat& aside = analysis.result.set_aside; !aside.empty()) {
    const double zoom = std::min(1.0, 1.0 * kPreviewSide / std::max(aside.cols, aside.rows));
    cv::Mat1b small;
    cv::resize(aside, small, {cvCeil(zoom * aside.cols), cvCeil(zoom * aside.rows)}, 0, 0,
               cv::INTER_NEAREST);
    const std::string whole = place({{}, aside.size()});
    svg = "<mask id=aside><image " + whole + " preserveAspectRatio=none href='" +
          DataUrl("image/png", EncodeMaskPng(small)) +
          "'/></mask><rect id=set-aside mask='url(#aside)' " + whole + "/>\n";
  }
  for (const cv::Rect& box : analysis.request.ignore_boxes)
    svg += "<rect class=ignored " + place(box) + "><title>Left out</title></rect>\n";
  return svg;
}

std::string FactsHtml(const Analysis& analysis, const Json& record) {
  const Image& image = analysis.image;
  std::string html = FactHtml("File", image.path.filename().string());
  if (!image.sha256.empty())
    html += FactHtml("Size", Counted(image.file_size, "byte")) + FactHtml("SHA-256", image.sha256);
  html += FactHtml("Image", image.format + ", " + std::to_string(image.pixels.cols) + "×" +
                                std::to_string(image.pixels.rows) + " px, page " +
                                std::to_string(image.page) + " of " + std::to_string(image.pages));
  if (!image.development.empty()) html += FactHtml("Developed by", image.development);
  html += FactHtml("Program", ProgramText());
  html += FactHtml("Settings", SettingsText(record["settings"]));
  if (analysis.score)
    html += FactHtml("F-measure against the given truth", Fixed(analysis.score->f_measure, 3));
  return html;
}

}  // namespace

std::string HtmlReport(const Analysis& analysis, const Json& record, const cv::Mat3b& photo,
                       const Levels& levels) {
  const Result& result = analysis.result;
  const cv::Mat& pixels = analysis.image.pixels;
  std::vector<Card> cards = PlanCards(result);
  std::vector<Crop*> crops;
  for (Card& card : cards) {
    if (!card.a.box.empty()) crops.insert(crops.end(), {&card.a, &card.b});
  }
  std::string preview;
  tbb::parallel_invoke([&] { preview = PreviewUrl(photo); },
                       [&] {
                         tbb::parallel_for_each(crops, [&](Crop* crop) {
                           *crop = ExactCrop(pixels, crop->box, levels);
                         });
                       });
  std::vector<cv::Point> labelled;
  std::string marks;
  std::string clones;
  std::string look_alikes;
  for (const Card& card : cards) {
    marks.insert(0, MarkSvg(card, labelled));
    (card.is_clone ? clones : look_alikes) += CardHtml(card);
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
       {"marks", LeftOutSvg(analysis) + marks},
       {"clones", clones.empty() ? "" : FillPage("clones.html", {{"pairs", clones}})},
       {"look_alikes",
        found == 0 ? "" : FillPage("look_alikes.html", {{"count", count}, {"pairs", look_alikes}})},
       {"limits", clones.empty() ? FillPage("no_clones.html", {}) : ""},
       {"facts", FactsHtml(analysis, record)},
       {"command", !analysis.image.sha256.empty() ? HtmlText(RepeatCommand(analysis))
                                                  : "The image was an array in memory."}});
}

}  // namespace copymove
