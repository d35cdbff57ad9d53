// Fields: every photo panel against every other, over their whole overlap.
#include "detector/verdict/fields.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "detector/compare/compare.h"
#include "detector/geometry/regions.h"
#include "detector/policy/thresholds.h"

namespace copymove {
namespace {

// A panel is laid on so many of another picture's, the best supported and then the nearest. One
// that is like more is in their group by then.
constexpr std::size_t kLeadsOfField = 10;
// Fainter pairs are too often wrong to say anything of a figure.
constexpr double kTellingEvidence = 0;
// A map that gives this much evidence ends the search of two panels.
constexpr double kSettledEvidence = kStrongEvidence;

// Two panels of one picture that lie on each other have the same pixels by nature. An inset does
// not, since it hides what is under it, but it is enlarged.
bool IsOnItself(const PanelLink& link) {
  const cv::Rect both = link.panel_a & link.panel_b;
  return link.a == link.b && !both.empty() && Disagreement(link.map, Warp(), both) < 8;
}

std::vector<FieldLead> LeadsTo(const Field& field, std::span<const Field> others) {
  std::vector<FieldLead> leads(others.size());
  tbb::parallel_for(std::size_t{0}, others.size(), [&](std::size_t i) {
    leads[i] = LeadBetween(others[others.size() - 1 - i], field);
  });
  std::erase_if(leads, [](const FieldLead& lead) { return lead.maps.empty(); });
  std::ranges::stable_sort(leads, std::greater(), &FieldLead::support);
  leads.resize(std::min(leads.size(), kLeadsOfField));
  return leads;
}

std::vector<FieldLead> LeadsBetween(const Fields& earlier, const Fields& later) {
  std::vector<std::vector<FieldLead>> by_field(later.size());
  tbb::parallel_for(std::size_t{0}, later.size(), [&](std::size_t i) {
    by_field[i] =
        LeadsTo(later[i], std::span(earlier).first(&earlier == &later ? i : earlier.size()));
  });
  std::vector<FieldLead> leads;
  for (std::vector<FieldLead>& some : by_field) std::ranges::move(some, std::back_inserter(leads));
  return leads;
}

void ProposeFields(std::span<CandidatePair> pairs) {
  for (CandidatePair& pair : pairs) {
    if (!pair.votes) {
      // A photograph has one field, and nothing to compare it with.
      if (pair.IsOnePicture() && std::ranges::count_if(pair.later.scene->panels, IsField) < 2)
        continue;
      for (DescribedPicture* picture : {&pair.earlier, &pair.later}) {
        if (!picture->fields)
          picture->fields = std::make_shared<const Fields>(DescribeFields(*picture->scene));
        if (pair.IsOnePicture()) pair.later.fields = picture->fields;
      }
    }
    if (pair.earlier.fields && pair.later.fields)
      pair.leads = LeadsBetween(*pair.earlier.fields, *pair.later.fields);
  }
}

// The dense search sees a few sparse nuclei that the keypoints do not.
void AddGrownLeads(const Comparison& comparison, const CandidatePair& pair,
                   std::vector<FieldLead>& leads) {
  const auto is_field = [](const Scene& scene, const cv::Rect& box) {
    return std::ranges::any_of(
        scene.panels, [&](const Panel& panel) { return panel.box == box && IsField(panel); });
  };
  for (const WeighedPair& grown : comparison.pairs) {
    if (grown.clone.evidence < kListedEvidence || grown.clone.inverted) continue;
    const PanelLink link = LinkOf(grown.clone, *pair.earlier.scene, *pair.later.scene);
    if ((pair.IsOnePicture() && link.panel_a == link.panel_b) || !is_field(*link.a, link.panel_a) ||
        !is_field(*link.b, link.panel_b))
      continue;
    const auto is_reversed = [&](const FieldLead& lead) {
      return pair.IsOnePicture() && lead.a == link.panel_b && lead.b == link.panel_a;
    };
    const auto known = std::ranges::find_if(leads, [&](const FieldLead& lead) {
      return (lead.a == link.panel_a && lead.b == link.panel_b) || is_reversed(lead);
    });
    if (known == leads.end())
      leads.push_back({link.panel_a, link.panel_b, {link.map}});
    else
      known->maps.push_back(is_reversed(*known) ? Warp(link.map.inv()) : link.map);
  }
}

void VerifyFields(const CandidatePair& pair, const Options& settings, Stages& /*stages*/,
                  Comparison& comparison) {
  if (!pair.NeedsScenes()) return;
  std::vector<FieldLead> leads = pair.leads;
  AddGrownLeads(comparison, pair, leads);
  std::vector<std::optional<FieldPair>> best(leads.size());
  tbb::parallel_for(std::size_t{0}, leads.size(), [&](std::size_t i) {
    if (settings.stop.stop_requested()) return;
    double most = kTellingEvidence;
    for (const Warp& map : leads[i].maps) {
      const std::optional<PanelLink> link =
          Refined({pair.earlier.scene.get(), pair.later.scene.get(), leads[i].a, leads[i].b, map});
      if (!link || IsOnItself(*link)) continue;
      const FieldPair measured = MeasureFields(*link);
      if (EvidenceOf(measured) > most) most = EvidenceOf(best[i].emplace(measured));
      if (most >= kSettledEvidence) break;
    }
  });
  if (settings.stop.stop_requested()) throw Cancelled();
  for (const std::optional<FieldPair>& found : best) {
    if (found) comparison.pairs.push_back({ScoreFields(*found), *found});
  }
}

}  // namespace

const Matcher kFieldMatcher{ProposeFields, VerifyFields};

}  // namespace copymove
