// The report of a screening.
#include "src/report/page.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>

#include "src/base/text.h"
#include "src/report/cards.h"
#include "src/report/pictures.h"
#include "src/report/record.h"
#include "src/screen/screening.h"

namespace copymove {
namespace {

// These keep the page within what a browser opens at once.
constexpr std::size_t kMaxMatchesShown = 200;
constexpr std::size_t kMaxLookAlikesShown = 24;
constexpr int kMaxShownOfGroup = 15;
constexpr int kPreviewSide = 640;
constexpr int kMaxExactPixels = 160'000;
constexpr int kReducedSide = 512;

struct Shown {
  const PictureMatch* match;
  Card card;
};

// One picture's part in the page, so that its file is read once.
struct Source {
  std::vector<Crop*> crops;
  std::string preview;
};

void Choose(const Screening& screening, bool matches, std::vector<Shown>& shown) {
  std::map<int, int> of_group;
  std::size_t number = 0;
  const std::size_t most = shown.size() + (matches ? kMaxMatchesShown : kMaxLookAlikesShown);
  for (const PictureMatch& match : matches ? screening.matches : screening.look_alikes) {
    const std::string label = (matches ? "" : "L") + std::to_string(++number);
    if (shown.size() == most || ++of_group[match.clone.group] > kMaxShownOfGroup) continue;
    const auto [a, b] =
        CropsOf(match.clone, screening.images[match.a].size, screening.images[match.b].size);
    shown.push_back({&match, {match.clone, label, matches, match.outline_a, {a}, {b}}});
  }
}

void Render(Source& source, const cv::Mat& pixels) {
  const Levels levels = FindLevels(pixels);
  const cv::Mat3b photo = Viewable(pixels, levels);
  source.preview = ReducedCrop(photo, {{}, photo.size()}, kPreviewSide).url;
  for (Crop* crop : source.crops) {
    *crop = crop->box.area() <= kMaxExactPixels ? ExactCrop(pixels, crop->box, levels)
                                                : ReducedCrop(photo, crop->box, kReducedSide);
  }
}

std::string SideHtml(const Screening& screening, std::size_t number, const std::string& label,
                     const std::string& outline, const cv::Rect& box) {
  const PictureInfo& image = screening.images[number];
  return FillPage("source.html", {{"label", label},
                                  {"number", std::to_string(number)},
                                  {"width", std::to_string(image.size.width)},
                                  {"height", std::to_string(image.size.height)},
                                  {"outline", HtmlText(outline)},
                                  {"caption", HtmlText(Citation(image, box))}});
}

std::string CountText(std::size_t shown, std::size_t found) {
  return Counted(found, "pair") + (shown < found ? ", of which " + std::to_string(shown) +
                                                       " are shown here; the record lists all"
                                                 : "");
}

std::string CommandOf(const ScreenJob& job) {
  if (!job.arrays.empty()) return "Some of the pictures were arrays in memory.";
  std::string command = "copymove screen";
  for (const fs::path& input : job.inputs) command += " " + PathWord(input);
  for (const fs::path& archive : job.against) command += " --against " + PathWord(archive);
  if (!job.case_name.empty()) command += " --case=" + ShellWord(job.case_name);
  return command + " -o repeated" + (job.across_only ? " --across-only" : "") +
         OptionWords(ScreenSettings(job.request));
}

std::string NoticesHtml(const Screening& screening) {
  std::string html;
  for (const Failure& failure : screening.errors)
    html += "<p class=warning>Not screened in full: " +
            HtmlText(failure.path.string() + ": " + failure.cause) + ".</p>\n";
  if (!screening.skipped.empty()) {
    std::vector<std::string> lines;
    lines.reserve(screening.skipped.size());
    for (const Skipped& file : screening.skipped)
      lines.push_back(file.path.string() + ": " + file.reason);
    html += "<details><summary>" + Counted(lines.size(), "file") + " passed over</summary>\n" +
            WarningsHtml(lines) + "</details>\n";
  }
  if (screening.warnings.empty()) return html;
  return html + "<details" + (screening.warnings.size() <= 3 ? " open" : "") + "><summary>" +
         Counted(screening.warnings.size(), "note") + "</summary>\n" +
         WarningsHtml(screening.warnings) + "</details>\n";
}

}  // namespace

std::string ScreenHtml(const Screening& screening,
                       const std::function<cv::Mat(std::size_t)>& pixels_of) {
  std::vector<Shown> shown;
  Choose(screening, true, shown);
  const std::size_t matches_shown = shown.size();
  Choose(screening, false, shown);
  std::map<std::size_t, Source> sources;
  for (auto& [match, card] : shown) {
    sources[match->a].crops.push_back(&card.a);
    sources[match->b].crops.push_back(&card.b);
  }
  tbb::parallel_for_each(sources, [&](std::pair<const std::size_t, Source>& source) {
    try {
      Render(source.second, pixels_of(source.first));
    } catch (const FileError&) {
      // Its cards say that their crops are left out.
    }
  });

  std::string previews;
  for (const auto& [number, source] : sources) {
    const cv::Size size = screening.images[number].size;
    previews += "<image id=picture-" + std::to_string(number) +
                " width=" + std::to_string(size.width) + " height=" + std::to_string(size.height) +
                " preserveAspectRatio=none href='" + source.preview + "'/>\n";
  }
  std::string matches;
  std::string look_alikes;
  for (auto& [match, card] : shown) {
    card.sources =
        "<div class=sources>" +
        SideHtml(screening, match->a, card.label + "a", match->outline_a, card.clone.a.box) +
        SideHtml(screening, match->b, card.label + "b", match->outline_b, card.clone.b.box) +
        "</div>\n";
    card.is_plot = LiesInPlot(card.clone.a, screening.images[match->a].panels);
    (card.is_clone ? matches : look_alikes) += CardHtml(card);
  }
  const ScreenJob& job = screening.job;
  const fs::path first = job.inputs.at(0).has_filename() ? job.inputs[0].filename()
                                                         : job.inputs[0].parent_path().filename();
  if (matches_shown < screening.matches.size())
    matches = "<p class=warning>" + CountText(matches_shown, screening.matches.size()) + ".</p>\n" +
              matches;
  return FillPage(
      "screen.html",
      {{"name", HtmlText(AndMore(first.string(), job.inputs.size()))},
       {"finding", ScreenFinding(screening)},
       {"warnings", NoticesHtml(screening)},
       {"previews", previews},
       {"matches", matches.empty() ? "" : FillPage("clones.html", {{"pairs", matches}})},
       {"look_alikes",
        look_alikes.empty()
            ? ""
            : FillPage("look_alikes.html", {{"count", CountText(shown.size() - matches_shown,
                                                                screening.look_alikes.size())},
                                            {"pairs", look_alikes}})},
       {"facts", FactHtml("Program", ProgramText()) +
                     FactHtml("Settings", SettingsText(ScreenSettings(job.request)))},
       {"command", HtmlText(CommandOf(job))}});
}

}  // namespace copymove
