// The report of a screening.
#include "src/report/page.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <deque>

#include "src/base/text.h"
#include "src/report/cards.h"
#include "src/report/pictures.h"
#include "src/report/record.h"
#include "src/screen/changes.h"
#include "src/screen/names.h"
#include "src/screen/overview.h"
#include "src/screen/places.h"

namespace copymove {
namespace {

// These keep the page within what a browser opens at once.
constexpr std::size_t kMaxMatchesShown = 200;
constexpr std::size_t kMaxOthersShown = 24;  // Of look-alikes, and of expected repeats.
constexpr int kMaxShownOfGroup = 15;
constexpr std::size_t kMaxFiguresShown = 400;
constexpr double kLosslessPixels = 1'200'000;
// Previews share so many pixels, were they square, within these sides. One with a match counts as
// several.
constexpr double kPreviewPixels = 24'000'000;
constexpr double kLeastSide = 240;
constexpr double kMostSide = 1500;
constexpr double kMatchedWeight = 3;

struct Shown {
  const PictureMatch* match;
  Card card;
  std::array<std::string, 2> titles;  // HTML, for each side.
};

// One picture's part in the page, so that its file is read once.
struct Showing {
  [[nodiscard]] double Weight() const { return is_matched ? kMatchedWeight : 1; }

  bool is_matched = false;
  std::vector<std::pair<Shown*, int>> sides;
  std::string marks;
  std::string preview;
};

// With the paths that start in the folder that all its files share made relative to that. An
// archived file is known by its case and its name.
Screening Shortened(Screening screening) {
  for (PictureInfo& image : screening.images) {
    if (!image.case_name.empty()) image.path = image.path.filename();
  }
  fs::path common = screening.files.empty() ? "" : screening.files[0].path.parent_path();
  const auto is_under = [&](const fs::path& path) {
    return path.string().starts_with(common.string() + "/");
  };
  while (!std::ranges::all_of(screening.files, is_under, &FileInfo::path) &&
         common.has_relative_path())
    common = common.parent_path();
  if (!common.has_relative_path()) return screening;
  const std::string prefix = common.string() + "/";
  const auto shorten = [&](fs::path& path) {
    if (is_under(path)) path = path.string().substr(prefix.size());
  };
  for (FileInfo& file : screening.files) shorten(file.path);
  for (Failure& failure : screening.errors) shorten(failure.path);
  for (SetAsideIn& one : screening.set_aside) shorten(one.path);
  for (PictureInfo& image : screening.images) {
    if (image.archive.empty()) shorten(image.path);
  }
  for (std::string& warning : screening.warnings) {
    if (warning.starts_with(prefix)) warning.erase(0, prefix.size());
  }
  return screening;
}

std::string WhereText(const Screening& screening, const PictureMatch& match) {
  const std::string a = Citation(screening.images[match.a], match.clone.a.box);
  const std::string b = Caption(screening.images[match.b], match.clone.b.box);
  return a == b ? "Within " + a : a + " and " + b;
}

// An appendix has labels of its own.
std::string PrefixOf(const Screening& screening) { return screening.job.is_appendix ? "A" : ""; }

// The cards of one list, with those of the same two figures together.
void Choose(const Screening& screening, bool are_matches, std::deque<Shown>& shown) {
  std::map<int, int> of_group;
  std::array<std::size_t, 2> counts{};
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> ranks;
  const std::ptrdiff_t first = std::ssize(shown);
  std::size_t number = 0;
  const auto side = std::bind_front(SideOf, std::cref(screening));
  for (const PictureMatch& match : are_matches ? screening.matches : screening.look_alikes) {
    const std::string label =
        PrefixOf(screening) + (are_matches ? "" : "L") + std::to_string(++number);
    const PictureInfo& one = screening.images[match.a];
    const PictureInfo& other = screening.images[match.b];
    if ((one.archive.empty() && ++of_group[match.clone.group] > kMaxShownOfGroup) ||
        ++counts[match.clone.expected.empty() ? 0 : 1] >
            (are_matches ? kMaxMatchesShown : kMaxOthersShown))
      continue;
    const auto [a, b] = CropsOf(match.clone, one.size, other.size);
    ranks.emplace(std::pair(match.a, match.b), number);
    shown.push_back({&match,
                     {match.clone,
                      label,
                      are_matches,
                      match.outline_a,
                      {a},
                      {b},
                      "",
                      LiesInPlot(match.clone.a, one.panels),
                      {side(match.a, match.clone.a.box), side(match.b, match.clone.b.box)},
                      WhereText(screening, match)}});
  }
  std::ranges::stable_sort(shown.begin() + first, shown.end(), {}, [&](const Shown& one) {
    return ranks.at({one.match->a, one.match->b});
  });
}

std::map<std::size_t, Showing> ShowingsOf(const Screening& screening, const PlacesPage& places,
                                          std::deque<Shown>& shown) {
  std::map<std::size_t, Showing> showings;
  std::vector<Card*> cards;
  for (Shown& one : shown) {
    auto& [match, card, titles] = one;
    cards.push_back(&card);
    for (const char side : {'a', 'b'}) {
      Showing& showing = showings[side == 'a' ? match->a : match->b];
      showing.is_matched = showing.is_matched || card.clone.expected.empty();
      showing.sides.emplace_back(&one, side - 'a');
      showing.marks.insert(0,
                           MarkSvg(card, side, side == 'a' ? match->outline_a : match->outline_b));
    }
  }
  ShareCrops(cards, kLosslessPixels);
  for (const std::size_t image : places.Pictures()) {
    const std::string marks = places.MarksOn(image);
    showings[image].marks += marks;
    showings[image].is_matched |= !marks.empty();
  }
  for (const Revision& revision : screening.revisions.value_or(std::vector<Revision>())) {
    for (const std::size_t image : {revision.image, revision.earlier.value_or(revision.image)})
      showings[image].is_matched = true;
  }
  for (std::size_t i = 0; i < screening.images.size() && showings.size() < kMaxFiguresShown; ++i) {
    if (screening.images[i].archive.empty()) showings[i];
  }
  return showings;
}

void Render(const Screening& screening, PlacesPage& places,
            std::map<std::size_t, Showing>& showings,
            const std::function<cv::Mat(std::size_t)>& pixels_of) {
  double weights = 0;
  for (const auto& [number, showing] : showings) weights += showing.Weight();
  tbb::parallel_for_each(showings, [&](std::pair<const std::size_t, Showing>& entry) {
    Showing& showing = entry.second;
    try {
      const cv::Mat pixels = pixels_of(entry.first);
      const Levels levels = FindLevels(pixels);
      const cv::Mat3b photo = Viewable(pixels, levels);
      showing.preview = PreviewUrl(
          photo, cvRound(std::clamp(std::sqrt(kPreviewPixels * showing.Weight() / weights),
                                    kLeastSide, kMostSide)));
      places.See(entry.first, photo);
      for (const auto& [one, side] : showing.sides) {
        FillCrop(pixels, photo, levels, side == 0 ? one->card.a : one->card.b);
        one->titles[side] =
            TitlesHtml(screening.images[entry.first], photo, one->card.sides[side].box);
      }
    } catch (const FileError&) {
      // Its cards say that their crops are left out.
    }
  });
}

std::string PairsHtml(const Screening& screening, std::deque<Shown>& shown, Sections& sections) {
  for (auto& [match, card, titles] : shown) {
    const PictureInfo& a = screening.images[match->a];
    const PictureInfo& b = screening.images[match->b];
    card.sources = "<div class=sources>";
    for (const int side : {0, 1}) {
      const PictureInfo& image = side == 0 ? a : b;
      card.sources += SourceHtml(
          image, card.sides[side].picture, side == 0 ? match->outline_a : match->outline_b,
          "<b>" + SideLabel(card.label, side) + "</b> in <bdi>" +
              HtmlText(Citation(image, card.sides[side].box)) + "</bdi>" + titles[side]);
    }
    card.sources += "</div>\n";
    sections.Add(
        card, match->a == match->b ? "Within " + Caption(a) : Citation(a) + " and " + Caption(b));
  }
  const std::size_t alike =
      std::ranges::count_if(screening.look_alikes,
                            [](const PictureMatch& match) { return match.clone.expected.empty(); });
  return sections.Html(screening.matches.size(), alike, screening.look_alikes.size() - alike);
}

std::string NameOfJob(const ScreenJob& job) {
  const fs::path& first = job.inputs.at(0);
  return AndMore((first.has_filename() ? first : first.parent_path()).filename().string(),
                 job.inputs.size());
}

std::string CommandOf(const ScreenJob& job) {
  if (!job.arrays.empty()) return "Some of the pictures were arrays in memory.";
  std::string command = "copymove screen";
  for (const fs::path& input : job.inputs) command += " " + PathWord(input);
  for (const fs::path& original : job.originals) command += " --originals " + PathWord(original);
  for (const fs::path& archive : job.against) command += " --against " + PathWord(archive);
  if (!job.case_name.empty()) command += " --case=" + ShellWord(job.case_name);
  return command + " -o repeated" + (job.across_only ? " --across-only" : "") +
         OptionWords(ScreenSettings(job.request));
}

}  // namespace

std::string ScreenHtml(const Screening& whole,
                       const std::function<cv::Mat(std::size_t)>& pixels_of) {
  const Screening screening = Shortened(whole);
  std::deque<Shown> shown;
  Choose(screening, true, shown);
  Choose(screening, false, shown);
  PlacesPage places(screening);
  std::map<std::size_t, Showing> showings = ShowingsOf(screening, places, shown);
  Render(screening, places, showings, pixels_of);
  std::vector<std::size_t> order;
  order.reserve(showings.size());
  for (const auto& [number, showing] : showings) order.push_back(number);
  std::ranges::stable_sort(
      order, ComesBefore, [&](std::size_t i) -> const PictureInfo& { return screening.images[i]; });
  std::string previews;
  std::string figures;
  std::size_t left_out = std::ranges::count(screening.images, fs::path(), &PictureInfo::archive);
  for (const std::size_t number : order) {
    const PictureInfo& image = screening.images[number];
    const Showing& showing = showings[number];
    if (number > 0 || !screening.job.is_appendix)
      previews += PreviewSvg(screening, number, showing.preview);
    if (image.archive.empty() || showing.is_matched)
      figures += FigureHtml(image, number, showing.marks);
    if (image.archive.empty()) --left_out;
  }
  Sections sections{.prefix = PrefixOf(screening)};
  const std::string pairs = PairsHtml(screening, shown, sections);
  const std::string revisions = RevisionsHtml(screening, sections);
  if (screening.job.is_appendix)
    return FillPage("appendix.html", {{"previews", previews},
                                      {"warnings", NoticesHtml(screening)},
                                      {"pairs", pairs},
                                      {"revisions", revisions}});
  const ScreenJob& job = screening.job;
  const std::string name = NameOfJob(job);
  const std::string edits = places.EditsSection(sections);
  const std::string originals = places.OriginalsSection(sections);
  const std::string body = FillPage(
      "screen.html",
      {{"name", HtmlText(name)},
       {"finding", ScreenFinding(screening)},
       {"warnings", NoticesHtml(screening)},
       {"previews", previews},
       {"figures", figures},
       {"left_out", left_out == 0 ? ""
                                  : Counted(left_out, "more picture") +
                                        " that were screened are not shown; the record lists all."},
       {"list", sections.ListHtml()},
       {"revisions", revisions},
       {"pairs", pairs},
       {"edits", edits},
       {"originals", originals},
       {"own", OwnFindingsHtml()},
       {"set_aside", SetAsideHtml(screening)},
       {"files", FilesHtml(screening)},
       {"facts", FactHtml("Program", ProgramText()) +
                     FactHtml("Settings", SettingsText(ScreenSettings(job.request)))},
       {"command", HtmlText(CommandOf(job))}});
  return ReportHtml("Screening report: " + name, body, "overview.js");
}

}  // namespace copymove
