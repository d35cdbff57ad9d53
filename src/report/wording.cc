#include "src/report/wording.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <opencv2/core.hpp>
#include <vector>

#include "detector/policy/thresholds.h"
#include "src/base/text.h"
#include "src/dataset/inventory.h"

namespace copymove {
namespace {

// Smaller turns and changes of scale are within the error of a small region's fit.
constexpr double kLeastDegrees = 0.5;
constexpr double kLeastScaling = 0.01;
// The axes' scales differ by at least this share in a pair that is called stretched.
constexpr double kLeastStretch = 0.04;

bool IsStretched(const Clone& clone) {
  return std::abs(clone.scale_x - clone.scale_y) >= kLeastStretch * clone.scale;
}

void AddBut(const std::string& clause, std::string& text) {
  text += (text.empty() ? ", but " : " and ") + clause;
}

// Of an image in a screening's record. The earliest records list no panels.
bool IsAllDrawing(const Json& image) {
  return !image.contains("archive") && image.contains("panels") &&
         std::all_of(image["panels"].begin(), image["panels"].end(),
                     [](const Json& panel) { return panel.at("kind") == "drawing"; });
}

bool WasSearched(const Json& record) {
  if (record.contains("searched")) return record["searched"];
  // The records of release 0.4.0 and before say so only by these words.
  return record.at("warnings").dump().find("\"no pixel was evidence") == std::string::npos;
}

}  // namespace

std::string Scaling(const Clone& clone, int decimals) {
  const auto percent = [&](double scale) { return Fixed(100 * scale, decimals) + " %"; };
  return IsStretched(clone) ? percent(clone.scale_x) + " by " + percent(clone.scale_y)
                            : percent(clone.scale);
}

std::string LookAlikesText(std::size_t count, std::size_t expected) {
  std::string text;
  if (count > expected)
    text = " " + Counted(count - expected, "look-alike pair") +
           " fell short of the threshold, and " + (count - expected == 1 ? "deserves" : "deserve") +
           " a look.";
  if (expected > 0)
    text += " " + Counted(expected, "repeat") + (expected == 1 ? " seems" : " seem") +
            " to be on purpose.";
  return text;
}

std::string EditsText(std::size_t count) {
  if (count == 0) return "";
  return " " + Counted(count, "place") + (count == 1 ? " looks" : " look") +
         " spliced, painted or covered.";
}

std::string EditName(EditKind kind) {
  return kind == EditKind::kSeam ? "a seam" : (kind == EditKind::kPatch ? "a patch" : "an overlay");
}

std::string StrengthWord(double evidence) {
  constexpr std::array<std::pair<double, const char*>, 3> kWords = {
      {{kVeryStrongEvidence, "very strong"},
       {kStrongEvidence, "strong"},
       {kDefaultMinEvidence, "moderate"}}};
  for (const auto& [least, word] : kWords) {
    if (evidence >= least) return word;
  }
  return "weak";
}

std::string Strength(double evidence) {
  return StrengthWord(evidence) + " evidence (" + Fixed(std::floor(evidence * 10 + 1e-6) / 10, 1) +
         ")";
}

std::string Unsearched(const Omissions& omissions) {
  const auto [failed, skipped, uncompared, set_aside, drawn] = omissions;
  std::string text;
  if (failed > 0) AddBut(Counted(failed, "file") + " could not be read whole", text);
  if (skipped > 0)
    AddBut(Counted(skipped, "other file") + (skipped == 1 ? " was" : " were") + " skipped", text);
  if (uncompared > 0) AddBut(Counted(uncompared, "picture") + " could not be compared", text);
  if (set_aside > 0)
    AddBut(set_aside == 1
               ? "1 other picture or drawing was set aside"
               : std::to_string(set_aside) + " other pictures or drawings were set aside",
           text);
  if (drawn > 0) AddBut(Counted(drawn, "picture") + " had no photo, blot or plot to search", text);
  return text;
}

std::string NothingRead(const std::string& unsearched) {
  return "Nothing was searched: no picture was read" +
         (unsearched.empty() ? "" : ", and" + unsearched.substr(std::string_view(", but").size()));
}

std::string Unsearched(const Json& record) {
  if (!record.contains("input")) {
    const Json skipped = record.value("skipped", Json::array());
    const auto matters = [](const Json& file) {
      return !IsHousekeeping({file.at("path").get<std::string>()});
    };
    const Json images = record.value("images", Json::array());
    return Unsearched(Omissions{
        record.at("errors").size(),
        static_cast<std::size_t>(std::count_if(skipped.begin(), skipped.end(), matters)),
        record.value("uncompared", 0U), record.value("set_aside", Json::array()).size(),
        static_cast<std::size_t>(std::count_if(images.begin(), images.end(), IsAllDrawing))});
  }
  const Json& settings = record.at("settings");
  std::string text;
  if (!settings.value("ignore", Json()).is_null() ||
      !settings.value("ignore_boxes", Json()).empty())
    AddBut("the area that you left out was not searched", text);
  if (const int pages = record["input"].value("pages", 1); pages > 1)
    AddBut("only one of its " + Counted(pages, "page") + " or frames was searched", text);
  if (!WasSearched(record)) AddBut("none of the image could be searched", text);
  return text;
}

std::string OriginalsText(const Json& checks) {
  if (checks.is_null()) return "";
  if (checks.empty()) return " There is no photo or blot to hold against the originals.";
  std::string text = " Against the originals:";
  for (const auto& [finding, one, many] : {std::array{"differs", "differs", "differ"},
                                           {"agrees", "agrees", "agree"},
                                           {"unmatched", "was not found", "were not found"}}) {
    const auto count =
        std::count_if(checks.begin(), checks.end(),
                      [word = finding](const Json& check) { return check.at("finding") == word; });
    if (count > 0) text += " " + Counted(count, "panel") + " " + (count == 1 ? one : many) + ",";
  }
  text.back() = '.';
  return text;
}

std::string ShortFinding(const Json& record) {
  const Json& pairs = record.at(record.contains("matches") ? "matches" : "clones");
  if (record.contains("images") && record["images"].empty()) return NothingRead(Unsearched(record));
  std::string more = EditsText(record.value("edits", Json::array()).size()) +
                     OriginalsText(record.value("originals", Json()));
  if (record.contains("archive")) more += ArchiveFinding(record);
  if (!more.empty()) more.insert(0, ".");
  if (more.ends_with('.')) more.pop_back();
  if (pairs.empty()) return "No match was found" + Unsearched(record) + more;
  return Counted(pairs.size(), "matching pair") +
         (pairs[0].contains("evidence") ? ", " + Strength(pairs[0]["evidence"]) : "") +
         Unsearched(record) + more;
}

std::string ArchiveFinding(const Json& record) {
  const Json& screening = record.at("archive");
  const std::size_t changed = screening.value("revisions", Json::array()).size();
  return " Against the archive: " + LowerCase(ShortFinding(screening)) +
         (changed > 0 ? ", and " + Counted(changed, "change") + " since the case's earlier version"
                      : "");
}

std::pair<std::string, std::string> SplitAdvice(const std::string& message) {
  const std::size_t last = message.rfind("; ");
  if (last == std::string::npos ||
      (message.compare(last, 4, "; --") != 0 && message.compare(last, 11, "; copymove ") != 0))
    return {message, ""};
  return {message.substr(0, last), message.substr(last)};
}

std::string Finding(const Result& result, const std::string& unsearched) {
  const auto expected = std::ranges::count_if(
      result.look_alikes, [](const Clone& pair) { return !pair.expected.empty(); });
  if (result.clones.empty()) {
    return "No copied regions were found" + unsearched + "." + EditsText(result.edits.size()) +
           LookAlikesText(result.look_alikes.size(), expected);
  }
  const std::optional<double>& strongest = result.clones[0].evidence;
  const std::size_t groups = std::ranges::max(result.clones, {}, &Clone::group).group;
  const double share =
      100.0 * cv::countNonZero(result.mask) / static_cast<double>(result.mask.total());
  return "Found " + Counted(result.clones.size(), "pair") + " of regions " +
         (strongest ? "that match as a copy and its source do"
                    : "with matching features, not checked on the pixels") +
         (groups < result.clones.size() ? ", in " + Counted(groups, "group") : "") + ", covering " +
         (share < 0.1 ? "under 0.1" : Fixed(share, 1)) + " % of the image" + unsearched + "." +
         (strongest ? (result.clones.size() == 1 ? " It has " : " The strongest has ") +
                          Strength(*strongest) + "."
                    : "") +
         EditsText(result.edits.size()) + LookAlikesText(expected, expected);
}

std::string Turn(const Clone& clone) {
  const double degrees = std::abs(clone.rotation_degrees);
  if (degrees < kLeastDegrees) return "none";
  return Fixed(degrees, 1) + (clone.rotation_degrees > 0 ? "° anticlockwise" : "° clockwise");
}

std::string Movement(const Clone& clone) {
  std::vector<std::string> changes;
  // Mirrored and turned half way round is what a reader calls flipped.
  const bool flipped = clone.mirrored && std::abs(clone.rotation_degrees) > 180 - kLeastDegrees;
  if (clone.mirrored) changes.emplace_back(flipped ? "flipped top to bottom" : "mirrored");
  if (IsStretched(clone) || std::abs(clone.scale - 1) >= kLeastScaling)
    changes.push_back((IsStretched(clone) ? "stretched to " : "scaled to ") + Scaling(clone, 0));
  if (!flipped && std::abs(clone.rotation_degrees) >= kLeastDegrees)
    changes.push_back("turned " + Turn(clone));
  if (clone.inverted) changes.emplace_back("with light and dark swapped");
  std::string text = changes.empty() ? "moved" : changes[0];
  for (std::size_t i = 1; i < changes.size(); ++i)
    text += (i + 1 == changes.size() ? " and " : ", ") + changes[i];
  return text;
}

std::string Place(const Region& region) {
  const cv::Rect& box = region.box;
  return std::to_string(box.width) + "×" + std::to_string(box.height) + " px at (" +
         std::to_string(box.x) + ", " + std::to_string(box.y) + ")";
}

}  // namespace copymove
