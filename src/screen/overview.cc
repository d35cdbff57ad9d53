#include "src/screen/overview.h"

#include <algorithm>

#include "detector/image/scene.h"
#include "src/analysis/names.h"
#include "src/base/text.h"
#include "src/report/cards.h"
#include "src/report/page.h"
#include "src/screen/names.h"

namespace copymove {
namespace {

// The record lists all.
constexpr std::size_t kMaxFilesShown = 1000;
constexpr std::size_t kMaxSetAsideShown = 150;

std::string SearchedText(const std::vector<Panel>& panels) {
  std::string text;
  for (const PanelKind kind : {PanelKind::kPhoto, PanelKind::kBlot, PanelKind::kPlot}) {
    if (const auto count = std::ranges::count(panels, kind, &Panel::kind))
      text += (text.empty() ? "Searched: " : ", ") + Counted(count, NameOf(kPanelKindNames, kind));
  }
  if (text.empty()) return "Not searched: no photo, blot or plot was seen in it.";
  return text + (std::ranges::count(panels, PanelKind::kPlot, &Panel::kind) > 0
                     ? " (of a plot, only noisy traces and dots)."
                     : ".");
}

}  // namespace

std::string TitlesHtml(const PictureInfo& image, const cv::Mat3b& photo, const cv::Rect& box) {
  constexpr int kTitleSide = 400;
  const std::optional<std::size_t> panel = PanelOf(image, box);
  if (!panel || !IsPhotographed(image.panels[*panel])) return "";
  const Titles words = *panel < image.titles.size() ? image.titles[*panel] : Titles();
  const std::array<cv::Rect, 2> boxes = TitleBoxes(photo, image.panels, *panel);
  std::string html;
  for (const int i : {0, 1}) {
    // The lanes of a blot are told only by where their words stand.
    const bool is_text = !words[i].empty() && (boxes[i].empty() || i == 1 ||
                                               image.panels[*panel].kind != PanelKind::kBlot);
    if (!is_text && boxes[i].empty()) continue;
    html +=
        std::string("<span>") + (i == 0 ? "Over it: " : "Beside it: ") +
        (is_text ? "<q dir=auto>" + HtmlText(words[i]) + "</q>"
                 : "<img alt='" + HtmlText(words[i].empty() ? "Cut from the figure" : words[i]) +
                       "' src='" + PreviewUrl(photo(boxes[i]), kTitleSide) + "'>") +
        "</span>";
  }
  return html.empty() ? "" : "<span class=titles>" + html + "</span>";
}

std::string PreviewSvg(const Screening& screening, std::size_t number, const std::string& url) {
  const PictureInfo& image = screening.images[number];
  Json panels = Json::array();
  for (const Panel& panel : image.panels)
    panels.push_back(
        {{"box", BoxRecord(panel.box)},
         {"kind", NameOf(kPanelKindNames, panel.kind)},
         {"name", panel.label.empty() ? Json() : Json(PublicName(screening, image, panel.box))}});
  return FillPage("preview.svg", {{"number", std::to_string(number)},
                                  {"key", KeyOf(image)},
                                  {"width", std::to_string(image.size.width)},
                                  {"height", std::to_string(image.size.height)},
                                  {"name", HtmlText(PublicName(screening, image))},
                                  {"panels", HtmlText(JsonForScript(panels))},
                                  {"url", url},
                                  {"confidential", IsConfidential(screening, image) ? "yes" : ""}});
}

std::string FigureHtml(const PictureInfo& image, std::size_t number, const std::string& marks) {
  std::string searched;
  std::string panels;
  for (const Panel& panel : image.panels) {
    if (panel.kind == PanelKind::kDrawing) continue;
    searched += BoxPath(panel.box);
    panels += FillPage("panel.svg", {{"kind", std::string(NameOf(kPanelKindNames, panel.kind))},
                                     {"path", BoxPath(panel.box)},
                                     {"label", HtmlText(panel.label)}});
  }
  const std::string claims = ClaimsHtml(image.origin.claims);
  return FillPage(
      "figure.html",
      {{"number", std::to_string(number)},
       {"width", std::to_string(image.size.width)},
       {"height", std::to_string(image.size.height)},
       {"kind", image.archive.empty() ? "own" : "archived"},
       {"searched", searched},
       {"panels", panels},
       {"marks", marks},
       {"name", HtmlText(Citation(image))},
       {"status", SearchedText(image.panels)},
       {"caption", image.origin.caption.empty()
                       ? ""
                       : "<details><summary dir=auto>" + HtmlText(image.origin.caption) +
                             "</summary></details>"},
       {"claims", claims.empty() ? ""
                                 : "<details><summary>Metadata, not checked</summary><dl>" +
                                       claims + "</dl></details>"}});
}

std::string SourceHtml(const PictureInfo& image, std::size_t number, const std::string& outline,
                       const std::string& caption) {
  return FillPage("source.html", {{"number", std::to_string(number)},
                                  {"width", std::to_string(image.size.width)},
                                  {"height", std::to_string(image.size.height)},
                                  {"outline", HtmlText(outline)},
                                  {"caption", caption}});
}

std::string FilesHtml(const Screening& screening) {
  std::map<fs::path, std::size_t> pictures;
  for (const PictureInfo& image : screening.images)
    pictures[image.path] += static_cast<std::size_t>(image.archive.empty());
  std::string html;
  for (const FileInfo& file :
       std::span(screening.files).first(std::min(screening.files.size(), kMaxFilesShown))) {
    const bool has_failed = std::ranges::count(screening.errors, file.path, &Failure::path) > 0;
    html += FillPage("file.html", {{"name", HtmlText(file.path.string())},
                                   {"sha256", HtmlText(file.sha256)},
                                   {"status", file.sha256.empty() && has_failed
                                                  ? "not searched"
                                                  : Counted(pictures[file.path], "picture") +
                                                        (has_failed ? ", not read whole" : "")}});
  }
  return screening.files.size() <= kMaxFilesShown
             ? html
             : html + "<li>The record lists the other files.</li>";
}

std::string SetAsideHtml(const Screening& screening) {
  // Those that look alike, and were set aside for one reason, are shown once.
  using Likeness = std::tuple<bool, fs::path, std::string_view, std::string_view>;
  std::map<Likeness, std::vector<const LedgerEntry*>> groups;
  for (const auto& [path, entry] : screening.set_aside)
    groups[{entry.thumbnail.empty(), path, entry.reason, entry.thumbnail}].push_back(&entry);
  std::string html;
  std::size_t shown = 0;
  for (const auto& [likeness, all] : groups) {
    if (++shown > kMaxSetAsideShown) break;
    const LedgerEntry& first = *all[0];
    std::set<int> pages;
    for (const LedgerEntry* entry : all) pages.insert(entry->page);
    const std::string page =
        first.page == 0 ? "" : AndMore("page " + std::to_string(first.page), pages.size());
    const std::string place =
        PartWithin(PartWithin(std::get<1>(likeness).string(), first.part), page);
    html += FillPage(
        "aside.html",
        {{"picture", first.thumbnail.empty()
                         ? ""
                         : R"(<img alt="" src=")" + DataUrl("image/jpeg", first.thumbnail) + "\">"},
         {"reason", HtmlText(first.reason) +
                        (all.size() > 1 ? " (" + std::to_string(all.size()) + " times)" : "")},
         {"place", HtmlText(place)}});
  }
  if (html.empty()) return "";
  return FillPage("set_aside.html",
                  {{"entries", html},
                   {"more", groups.size() > kMaxSetAsideShown ? " The record lists more." : ""}});
}

std::string NoticesHtml(const Screening& screening) {
  std::string html;
  for (const auto& [path, cause] : screening.errors) {
    const bool has_pictures = std::ranges::count(screening.images, path, &PictureInfo::path) > 0;
    html += WarningsHtml({path.string() +
                          (has_pictures ? " was not screened in full: " : " was not screened: ") +
                          cause});
  }
  if (!screening.skipped.empty()) {
    std::vector<std::string> lines;
    lines.reserve(screening.skipped.size());
    for (const Skipped& file : screening.skipped)
      lines.push_back(file.path.string() + ": " + file.reason);
    html += "<details><summary>" + Counted(lines.size(), "file") + " skipped</summary>\n" +
            WarningsHtml(lines) + "</details>\n";
  }
  if (screening.warnings.empty()) return html;
  return html + "<details" + (screening.warnings.size() <= 3 ? " open" : "") + "><summary>" +
         Counted(screening.warnings.size(), "note") + "</summary>\n" +
         WarningsHtml(screening.warnings) + "</details>\n";
}

}  // namespace copymove
