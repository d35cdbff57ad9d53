#include "detector/verdict/reasons.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <locale>
#include <sstream>

namespace copymove {
namespace {

constexpr std::size_t kMaxFor = 3;
constexpr std::size_t kMaxAgainst = 2;

std::string Figure(double value, int decimals) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << std::fixed << std::setprecision(decimals) << value;
  return text.str();
}

double Correlation(const Measurements& m, std::string_view name) { return 1 - std::exp(m[name]); }

// Something that an examiner would say. Whether it holds is a matter of the measurements alone.
struct Remark {
  bool holds;
  std::string_view topic;
  std::string words;
};

std::vector<Remark> RemarksFor(const Measurements& m) {
  const double grain = Correlation(m, "fine.mismatch");
  const double detail = Correlation(m, "detail.mismatch");
  const double flat = Correlation(m, "detail.flat_mismatch");
  const double shapes = Correlation(m, "shape.mismatch");
  const double area = std::exp(m["extent.area"]);
  const bool equal = m["fine.equal_share"] > 0.9;
  return {
      {equal, "fine",
       Figure(100 * m["fine.equal_share"], 0) +
           " % of the pixels are equal, which two exposures never are"},
      {!equal && grain >= 0.8, "fine",
       "the grain is the same on both sides (correlation " + Figure(grain, 2) +
           "), which two photographs of similar things do not share"},
      {!equal && flat >= 0.75, "detail",
       "even the flattest parts have the same faint markings (" + Figure(flat, 2) +
           "), where similar things differ"},
      {!equal && flat < 0.75 && detail >= 0.8, "detail",
       "small details agree (" + Figure(detail, 2) + "), and not only the general shape"},
      {detail < 0.8 && shapes >= 0.8, "shape",
       "the larger shapes agree (" + Figure(shapes, 2) + ")"},
      {std::exp(m["evenness.shift"]) < 0.12 && area >= 1500, "evenness",
       "the sides line up everywhere to a fraction of a pixel, where two views of like things "
       "would drift apart"},
      {m["outline.correlation"] < 0.25 && m["outline.picture_share"] > 0.5, "outline",
       "the agreement ends abruptly at the outline, as that of a pasted piece does"},
      {area >= 5000, "extent",
       "the agreement extends over " + Figure(area, 0) + " pixels, far more than chance lines up"},
      {m["move.other_panel"] > 0 && m["around.mismatch"] < std::log(0.1), "around",
       "nothing else in the overlap of the two pictures contradicts it"},
      {std::expm1(m["company.turned_kin"]) >= 1, "company",
       "the same piece appears again at other angles, which things in a row do not"}};
}

std::vector<Remark> RemarksAgainst(const Measurements& m) {
  const double grain = Correlation(m, "fine.mismatch");
  const double area = std::exp(m["extent.area"]);
  const double repeats = std::max(m["pattern.far"], m["pattern.again"]);
  const double stretch = std::expm1(std::exp(m["map.stretch"]));
  const bool equal = m["fine.equal_share"] > 0.9;
  return {{!equal && grain < 0.5, "fine",
           "the grain differs between the sides (" + Figure(grain, 2) +
               "), as it does between two photographs, or after resizing and compression"},
          {!equal && std::exp(m["evenness.shift"]) > 0.3, "evenness",
           "the sides drift out of line from place to place, as two views of like things do"},
          {m["outline.correlation"] > 0.5, "outline",
           "the surroundings are alike too, where a pasted piece would end abruptly"},
          {area < 900, "extent",
           "the region is small (" + Figure(area, 0) +
               " pixels), and small things are alike by chance more often"},
          {!equal && repeats > 0.75, "pattern",
           "the content repeats by nature: it also matches its own neighbourhood (" +
               Figure(repeats, 2) + ")"},
          {!equal && m["content.right_angles"] > 0.7, "content",
           "it is mostly straight lines, which look alike wherever they are"},
          {stretch > 0.05, "map",
           "the sides line up only after a stretch of " + Figure(100 * stretch, 0) +
               " %, which a change of viewpoint also causes"}};
}

}  // namespace

std::vector<std::string> Reasons(const Prediction& prediction, const Measurements& measurements) {
  std::vector<std::string> reasons;
  const auto say = [&](std::vector<Remark> remarks, double sign, std::size_t most,
                       const std::string& lead) {
    std::erase_if(remarks, [](const Remark& remark) { return !remark.holds; });
    // The model says which of them weighed most.
    std::ranges::stable_sort(remarks, std::greater(), [&](const Remark& remark) {
      const auto weight = prediction.topics.find(remark.topic);
      return weight == prediction.topics.end() ? 0 : sign * weight->second;
    });
    remarks.resize(std::min(remarks.size(), most));
    for (const Remark& remark : remarks) reasons.push_back(lead + remark.words + ".");
  };
  say(RemarksFor(measurements), 1, kMaxFor, "For a copy: ");
  if (reasons.empty())
    reasons.push_back("The sides agree only in part: their larger shapes correlate at " +
                      Figure(Correlation(measurements, "shape.mismatch"), 2) + ".");
  say(RemarksAgainst(measurements), -1,
      prediction.evidence >= kStrongEvidence ? 1 : std::min(kMaxAgainst, 4 - reasons.size()),
      "Against a copy: ");
  return reasons;
}

std::vector<std::string> BandReasons(const Measurements& m) {
  // As correlations: outlines, specks and neighbours that agree so well are worth saying.
  constexpr double kSameOutline = 0.93;
  constexpr double kSameSpecks = 0.7;
  constexpr double kLikeNeighbours = 0.9;
  const int bands = cvRound(std::exp(m["lanes.count"]));
  const double outline = Correlation(m, "outline.mismatch");
  const double specks = Correlation(m, "specks.mismatch");
  const double neighbours = m["neighbours.likeness"];
  const std::string of_bands = Figure(Correlation(m, "bands.mismatch"), 3);
  std::vector<std::string> reasons = {
      bands == 1
          ? "For a copy: one band has the same shape on both sides (correlation " + of_bands + ")."
          : "For a copy: " + std::to_string(bands) +
                " bands agree at once, lane by lane, in shape, spacing and strength (correlation " +
                of_bands + ")."};
  reasons.push_back(
      outline >= kSameOutline
          ? "For a copy: the bands have the same bends and bumps in their outlines (" +
                Figure(outline, 2) + "), which separate lanes seldom share."
          : "Against a copy: the small bends and bumps of the outlines agree only in part (" +
                Figure(outline, 2) + ").");
  if (specks >= kSameSpecks)
    reasons.push_back(
        "For a copy: the specks and streaks of the membrane round the bands are the same (" +
        Figure(specks, 2) + ").");
  if (neighbours >= kLikeNeighbours)
    reasons.push_back("Against a copy: neighbouring lanes of this strip are much alike too (" +
                      Figure(neighbours, 2) + ").");
  else if (bands <= 2 && specks < kSameSpecks)
    reasons.emplace_back(
        "Against a copy: so few bands, with no shared specks round them, can be alike by chance.");
  return reasons;
}

}  // namespace copymove
