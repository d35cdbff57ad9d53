#include "src/report/html_report.h"

#include <tbb/parallel_for_each.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <deque>
#include <opencv2/imgproc.hpp>

#include "src/base/text.h"
#include "src/reading/codecs/encoders.h"
#include "src/report/cards.h"
#include "src/report/page.h"
#include "src/report/pictures.h"
#include "src/report/plates.h"
#include "src/report/record.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

// The photo is for finding one's way; the evidence is in the crops.
constexpr int kPreviewSide = 2048;
// Crops are lossless until those of clones hold this many times the image's pixels, and look-alikes
// this many.
constexpr double kCloneCropShare = 4;
constexpr double kLookAlikeCropPixels = 1'000'000;
constexpr std::size_t kMaxLookAlikesShown = 12;

std::deque<Card> PlanCards(const Result& result, const std::string& name) {
  std::deque<Card> cards;
  const cv::Size size = result.mask.size();
  const auto add = [&](std::span<const Clone> pairs, bool are_clones, double pixels) {
    std::vector<Card*> added;
    for (const Clone& pair : pairs) {
      const auto [a, b] = CropsOf(pair, size, size);
      added.push_back(
          &cards.emplace_back(Card{pair,
                                   (are_clones ? "" : "L") + std::to_string(added.size() + 1),
                                   are_clones,
                                   Outline(pair.a),
                                   {a},
                                   {b},
                                   "",
                                   LiesInPlot(pair.a, result.panels),
                                   {{{0, name, "", pair.a.box}, {0, name, "", pair.b.box}}}}));
    }
    ShareCrops(added, pixels);
  };
  add(result.clones, true, kCloneCropShare * size.area());
  add(std::span(result.look_alikes).first(std::min(result.look_alikes.size(), kMaxLookAlikesShown)),
      false, kLookAlikeCropPixels);
  return cards;
}

std::string ClaimsSection(const Claims& claims) {
  const std::string facts = ClaimsHtml(claims.words) +
                            (claims.location.empty() ? "" : FactHtml("Location", claims.location));
  if (facts.empty() && claims.thumbnail.empty()) return "";
  return FillPage(
      "claims.html",
      {{"facts", facts},
       {"thumbnail",
        claims.thumbnail.empty()
            ? ""
            : FillPage("thumbnail.html", {{"url", DataUrl("image/jpeg", claims.thumbnail)}})}});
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
                       const Levels& levels, const std::string& appendix) {
  const Result& result = analysis.result;
  const cv::Mat& pixels = analysis.image.pixels;
  const std::string name = analysis.image.path.filename();
  std::deque<Card> cards = PlanCards(result, name);
  std::vector<Crop*> crops;
  for (Card& card : cards) crops.insert(crops.end(), {&card.a, &card.b});
  std::string preview;
  tbb::parallel_invoke([&] { preview = PreviewUrl(Shrunk(photo, kPreviewSide), kPreviewSide); },
                       [&] {
                         tbb::parallel_for_each(
                             crops, [&](Crop* crop) { FillCrop(pixels, photo, levels, *crop); });
                       });
  std::string marks;
  Sections sections;
  for (const Card& card : cards) {
    marks.insert(0, MarkSvg(card, 'a', card.outline) + MarkSvg(card, 'b', Outline(card.clone.b)));
    sections.Add(card);
  }
  std::vector<NoteCard> edits;
  for (const Edit& edit :
       std::span(result.edits).first(std::min(result.edits.size(), kMaxEditsShown))) {
    edits.push_back(CardOfEdit(edits.size(), edit, {0, name, "", edit.box}, ""));
    edits.back().plates = EditPlates(photo, edit, result.panels);
    marks += MarkSvg(edits.back());
  }
  const std::size_t alike = std::ranges::count(result.look_alikes, std::string(), &Clone::expected);
  const std::string body = FillPage(
      "report.html",
      {{"name", HtmlText(name)},
       {"finding", Finding(result, Unsearched(record)) +
                       (record.contains("archive") ? ArchiveFinding(record) + "." : "")},
       {"edits", EditsHtml(edits, result.edits.size(), sections)},
       {"appendix", appendix},
       {"own", OwnFindingsHtml()},
       {"warnings", WarningsHtml(analysis.Warnings())},
       {"width", std::to_string(pixels.cols)},
       {"height", std::to_string(pixels.rows)},
       {"preview", preview},
       {"marks", LeftOutSvg(analysis) + marks},
       {"pairs", sections.Html(result.clones.size(), alike, result.look_alikes.size() - alike)},
       {"limits", result.clones.empty() ? FillPage("no_clones.html", {}) : ""},
       {"claims", ClaimsSection(analysis.image.claims)},
       {"facts", FactsHtml(analysis, record)},
       {"command", !analysis.image.sha256.empty() ? HtmlText(RepeatCommand(analysis))
                                                  : "The image was an array in memory."}});
  return ReportHtml("Copy-move report: " + name, body, "viewer.js");
}

}  // namespace copymove
