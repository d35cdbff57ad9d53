#include "src/report/plates.h"

#include <algorithm>
#include <array>
#include <opencv2/imgproc.hpp>

#include "detector/edits/rows.h"
#include "detector/geometry/regions.h"
#include "src/base/text.h"
#include "src/reading/codecs/encoders.h"
#include "src/report/page.h"
#include "src/report/wording.h"

namespace copymove {
namespace {

// One straight tone curve, round the commonest level. Bands run out at one end.
cv::Mat3b Raised(const cv::Mat3b& pixels) {
  // In grey levels, to either side.
  constexpr float kNarrowest = 9;
  constexpr float kWidest = 45;
  cv::Mat1b grey;
  cv::cvtColor(pixels, grey, cv::COLOR_BGR2GRAY);
  std::vector<float> levels = cv::Mat1f(grey).reshape(1, 1);
  std::ranges::sort(levels);
  // The shortest range that holds half of the pixels is the background's.
  const std::size_t half = levels.size() / 2;
  std::size_t start = 0;
  for (std::size_t i = 0; i + half < levels.size(); ++i) {
    if (levels[i + half] - levels[i] < levels[start + half] - levels[start]) start = i;
  }
  const float middle = (levels[start] + levels[start + half]) / 2;
  const double gain =
      128 / std::clamp(1.5F * (levels[start + half] - levels[start]) + 4, kNarrowest, kWidest);
  grey.convertTo(grey, CV_8U, gain, 128 - gain * middle);
  cv::Mat3b raised;
  cv::cvtColor(grey, raised, cv::COLOR_GRAY2BGR);
  return raised;
}

}  // namespace

std::string PlateUrl(const cv::Mat3b& pixels) {
  constexpr int kLosslessPlate = 30'000;
  constexpr int kPlateSide = 640;
  return pixels.size().area() <= kLosslessPlate ? DataUrl("image/png", EncodePng(pixels))
                                                : PreviewUrl(pixels, kPlateSide);
}

std::string PlateHtml(const std::string& url, cv::Size size, const std::string& outline,
                      const std::string& caption) {
  return FillPage("plate.html", {{"url", HtmlText(url)},
                                 {"width", std::to_string(size.width)},
                                 {"height", std::to_string(size.height)},
                                 {"outline", outline},
                                 {"caption", HtmlText(caption)}});
}

std::string PlateHtml(const cv::Mat3b& photo, const cv::Rect& view,
                      const std::vector<cv::Rect>& boxes, const std::string& caption) {
  const cv::Rect within = view & cv::Rect({}, photo.size());
  if (within.empty()) return "";
  std::string outline;
  for (const cv::Rect& box : boxes) outline += BoxPath(box - within.tl());
  return PlateHtml(PlateUrl(photo(within)), within.size(), outline, caption);
}

std::string EditPlates(const cv::Mat3b& photo, const Edit& edit, const std::vector<Panel>& panels) {
  cv::Rect view = Inflate(edit.box, std::max(60, std::min(2 * edit.box.height, 200)));
  for (const cv::Rect& row : JoinedBlots(panels)) {
    if (row.contains(CentreOf(edit.box))) view &= row | edit.box;
  }
  view &= cv::Rect({}, photo.size());
  if (view.empty()) return "";
  return PlateHtml(photo, view, {edit.box}, "As shown. " + edit.reasons.at(0)) +
         PlateHtml(Raised(photo(view)), {{}, view.size()}, {}, "With its levels raised.");
}

NoteCard CardOfEdit(std::size_t position, const Edit& edit, const Side& side,
                    const std::string& where) {
  constexpr std::array kRemarks = {
      "shows an abrupt change of background, as if lanes had been joined there",
      "has an area whose background does not continue that around it",
      "is, in the file, made of separate parts that are laid side by side or over one another"};
  return {"E" + std::to_string(position + 1),
          (where.empty() ? "" : where + ": ") + EditName(edit.kind) + " of " + Place({edit.box}),
          kRemarks.at(static_cast<std::size_t>(edit.kind)), side};
}

std::string EditsHtml(const std::vector<NoteCard>& cards, std::size_t found, Sections& sections) {
  std::string html;
  for (const NoteCard& card : cards) html += sections.Add(card);
  if (html.empty()) return "";
  return FillPage("edits.html", {{"edits", html},
                                 {"more", found > cards.size() ? "The record lists more." : ""}});
}

}  // namespace copymove
