#include "src/screen/originals.h"

#include <algorithm>
#include <regex>

#include "detector/edits/shared_originals.h"
#include "detector/settings.h"

namespace copymove {
namespace {

// With what the comparisons have found between it and the originals.
FigureToCheck FigureOf(const Screening& screening, std::size_t image) {
  const PictureInfo& info = screening.images[image];
  FigureToCheck figure{.image = image, .panels = info.panels, .is_figure = info.origin.is_figure};
  // A supplement of blots says nothing of the paper's photos.
  if (screening.job.originals.empty())
    std::erase_if(figure.panels, [](const Panel& panel) { return panel.kind != PanelKind::kBlot; });
  for (const auto* list : {&screening.matches, &screening.look_alikes}) {
    for (const auto& [a, b, clone, outline_a, outline_b] : *list) {
      const double evidence = clone.evidence.value_or(0);
      if (a == image && screening.images[b].is_original)
        figure.leads.push_back({clone.a.box, {b, clone.affine, evidence}});
      if (b == image && screening.images[a].is_original)
        figure.leads.push_back({clone.b.box, {a, Warp(clone.affine).inv(), evidence}});
    }
  }
  return figure;
}

// Whether the one side is a panel that was found, in a part that is as in its original, and the
// other side is an original.
bool IsAccountedFor(const Screening& screening, std::size_t image, const cv::Rect& box,
                    std::size_t other) {
  const auto holds = [&](const cv::Rect& outer) { return 2 * (outer & box).area() > box.area(); };
  return screening.images[other].is_original &&
         std::ranges::any_of(*screening.originals, [&](const PanelCheck& check) {
           return check.image == image && check.original &&
                  (holds(check.box) || 2 * (check.box & box).area() > check.box.area()) &&
                  std::ranges::none_of(check.changes, holds, &PanelChange::box);
         });
}

void AddShared(const Originals& originals, Screening& screening) {
  const std::vector<PanelCheck>& checks = *screening.originals;
  for (auto later = checks.begin(); later != checks.end(); ++later) {
    for (auto earlier = checks.begin(); earlier != later; ++earlier) {
      const auto joins_them = [&](const PictureMatch& match) {
        const auto has = [](const PanelCheck& check, std::size_t image, const Region& side) {
          return check.image == image && !(check.box & side.box).empty();
        };
        return (has(*earlier, match.a, match.clone.a) && has(*later, match.b, match.clone.b)) ||
               (has(*earlier, match.b, match.clone.b) && has(*later, match.a, match.clone.a));
      };
      const std::optional<Clone> shared = SharedOriginal(*earlier, *later, originals.pixels_of);
      if (!shared || std::ranges::any_of(screening.matches, joins_them) ||
          std::ranges::any_of(screening.look_alikes, [&](const PictureMatch& match) {
            return !match.clone.expected.empty() && joins_them(match);
          }))
        continue;
      std::erase_if(screening.look_alikes, joins_them);
      (shared->evidence >= ResolveSettings(screening.job.request.detector).min_evidence
           ? screening.matches
           : screening.look_alikes)
          .push_back(MatchOf(earlier->image, later->image, *shared));
    }
  }
}

}  // namespace

bool NamesOriginals(const std::string& caption) {
  constexpr std::size_t kLongestTitle = 300;
  static const std::regex number(R"(^\D*\d+[A-Za-z]?[\s.:|]*)");
  static const std::regex end(R"(\.\s+[A-Z(])");
  static const std::regex originals(
      R"(\b(un-?cropped|un-?processed|un-?cut|unedited|full[- ](length|sized?|scans?)|original|raw))"
      R"((,? (and|full|length|western|agarose|sds-page|images?|scans?|pictures?|versions?|data|of|for|the|all)){0,5} )"
      R"((immuno-?)?(blot(s|ting)?|gels?|westerns|membranes|films|autoradiogra[a-z]+)\b)",
      std::regex::icase);
  // The caption of a figure often says where its own originals are.
  static const std::regex elsewhere(
      R"(\b(see|(are|is|be) (also )?(presented|shown|provided|available|found|included|given))\b)",
      std::regex::icase);
  std::string title = std::regex_replace(caption.substr(0, kLongestTitle), number, "");
  if (std::smatch stop; std::regex_search(title, stop, end)) title.resize(stop.position());
  return std::regex_search(title, originals) && !std::regex_search(title, elsewhere);
}

void CheckOriginals(const Collection& collection, Screening& screening) {
  std::vector<std::size_t> scans;
  std::vector<std::size_t> figures;
  for (std::size_t i = 0; i < collection.own->size(); ++i) {
    const PictureInfo& image = screening.images[i];
    if (image.is_original)
      scans.push_back(i);
    else if (std::ranges::any_of(image.panels, IsPhotographed))
      figures.push_back(i);
  }
  if (scans.empty() && screening.job.originals.empty()) return;
  Originals originals{
      .pixels_of = [&](std::size_t image) { return collection.PhotoOf(screening.images[image]); },
      .panels_of = [&](std::size_t image) { return screening.images[image].panels; }};
  const auto has_blots = [&](std::size_t image) {
    return std::ranges::count(screening.images[image].panels, PanelKind::kBlot, &Panel::kind) > 0;
  };
  if (std::ranges::none_of(figures, has_blots)) scans.clear();
  const std::string failed = "was left out of the check against originals";
  originals.scans.resize(collection.own->size());
  ForEachImage(
      scans,
      [&](std::size_t i) {
        originals.scans[i] = {i, originals.pixels_of(i), screening.images[i].panels};
      },
      failed, screening);
  std::vector<std::vector<PanelCheck>> found(collection.own->size());
  ForEachImage(
      figures,
      [&](std::size_t i) {
        FigureToCheck figure = FigureOf(screening, i);
        if (figure.panels.empty()) return;
        figure.pixels = originals.pixels_of(i);
        found[i] = originals.Check(figure);
      },
      failed, screening);
  screening.originals.emplace();
  for (std::vector<PanelCheck>& some : found)
    std::ranges::move(some, std::back_inserter(*screening.originals));
  for (std::vector<PictureMatch>* list : {&screening.matches, &screening.look_alikes}) {
    std::erase_if(*list, [&](const PictureMatch& match) {
      return IsAccountedFor(screening, match.a, match.clone.a.box, match.b) ||
             IsAccountedFor(screening, match.b, match.clone.b.box, match.a);
    });
  }
  AddShared(originals, screening);
}

}  // namespace copymove
