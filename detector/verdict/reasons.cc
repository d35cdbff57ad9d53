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
// In units of evidence: a topic that weighed less is not mentioned, unless it weighed most.
constexpr double kWorthSaying = 0.25;

std::string Figure(double value, int decimals) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << std::fixed << std::setprecision(decimals) << value;
  return text.str();
}

// It says what was measured. Which way that weighed is for the model to say.
std::string Sentence(std::string_view topic, const Measurements& m) {
  const auto correlation = [&](std::string_view name) { return Figure(1 - std::exp(m[name]), 2); };
  const auto percent = [](double share) { return Figure(100 * share, 0) + " %"; };
  const auto grown = [&](std::string_view name) { return std::exp(m[name]); };
  if (topic == "fine") {
    return m["fine.equal_share"] > 0.9
               ? percent(m["fine.equal_share"]) + " of the pixels are equal"
               : "the finest grain correlates at " + correlation("fine.mismatch");
  }
  if (topic == "detail") {
    return "small detail correlates at " + correlation("detail.mismatch") + ", and at " +
           correlation("detail.flat_mismatch") + " in the flattest parts";
  }
  if (topic == "shape") return "larger shapes correlate at " + correlation("shape.mismatch");
  if (topic == "evenness") {
    return "from place to place the sides are typically " + Figure(grown("evenness.shift"), 2) +
           " px out of line";
  }
  if (topic == "extent")
    return "the agreement extends over " + Figure(grown("extent.area"), 0) + " pixels";
  if (topic == "outline") {
    return m["outline.picture_share"] == 0
               ? "the agreement reaches the edges of the picture all round"
               : "just outside the outline the correlation is " +
                     Figure(m["outline.correlation"], 2);
  }
  if (topic == "around")
    return "under the same map, " + percent(std::abs(grown("around.contradicted") - 0.003)) +
           " of the surroundings disagree";
  if (topic == "tone")
    return "brightness differs by " + Figure(std::abs(grown("tone.offset") - 0.1), 1) +
           " grey levels, and shading correlates at " + correlation("tone.mismatch");
  if (topic == "colour")
    return "mean colour differs by " + Figure(std::abs(grown("colour.offset") - 0.1), 1) +
           " levels";
  if (topic == "compression") {
    return m["compression.step"] == 0
               ? "the pixels show no JPEG compression that would explain a difference"
               : "the sides differ " + Figure(std::sqrt(grown("compression.excess")), 1) +
                     " times as much as the last JPEG compression explains";
  }
  if (topic == "content")
    return "the kind of content: " + percent(m["content.right_angles"]) +
           " of its edges are parallel or at right angles, and " + percent(m["content.one_level"]) +
           " of it is one grey level";
  if (topic == "pattern") {
    return "the content matches itself elsewhere at up to " +
           Figure(std::max(m["pattern.far"], m["pattern.again"]), 2);
  }
  if (topic == "map")
    return "lining the sides up takes a stretch of " +
           Figure(100 * std::abs(std::expm1(grown("map.stretch") - 1e-3)), 1) + " %";
  if (topic == "move") {
    return m["move.other_panel"] > 0
               ? "the sides lie in different panels or images"
               : "the sides lie " + Figure(grown("move.length"), 1) + " times their size apart";
  }
  const double rivals = std::expm1(m["company.rivals"]);
  if (rivals < 0.5) return "nothing else matches these regions closely";
  return rivals < 1.5 ? "one other match touches these regions"
                      : "about " + Figure(rivals, 0) + " other matches touch these regions";
}

}  // namespace

std::vector<std::string> Reasons(const Weighing& weighing, const Measurements& measurements) {
  std::vector<std::pair<std::string_view, double>> topics(weighing.topics.begin(),
                                                          weighing.topics.end());
  std::ranges::stable_sort(topics, std::greater(),
                           [](const auto& topic) { return std::abs(topic.second); });
  std::vector<std::string> reasons;
  std::vector<std::string> against;
  for (const auto& [topic, weight] : topics) {
    if (std::abs(weight) < kWorthSaying && topic != topics[0].first) break;
    if (weight > 0 && reasons.size() < kMaxFor)
      reasons.push_back("For a copy: " + Sentence(topic, measurements) + ".");
    if (weight <= 0 && against.size() < kMaxAgainst)
      against.push_back("Against a copy: " + Sentence(topic, measurements) + ".");
  }
  reasons.insert(reasons.end(), against.begin(), against.end());
  return reasons;
}

std::vector<std::string> BandReasons(const Measurements& m) {
  // As correlations: outlines, specks and neighbours that agree so well are worth saying.
  constexpr double kSameOutline = 0.93;
  constexpr double kSameSpecks = 0.7;
  constexpr double kLikeNeighbours = 0.9;
  const auto correlation = [&](std::string_view name) { return 1 - std::exp(m[name]); };
  const int bands = cvRound(std::exp(m["lanes.count"]));
  const double outline = correlation("outline.mismatch");
  const double specks = correlation("specks.mismatch");
  const double neighbours = m["neighbours.likeness"];
  const std::string of_bands = Figure(correlation("bands.mismatch"), 3);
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
