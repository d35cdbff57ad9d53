// A screening as JSON, as CSV and in words. docs/formats.md describes the files.
#include "src/report/record.h"

#include <algorithm>

#include "detector/image/scene.h"
#include "src/analysis/records.h"
#include "src/base/text.h"
#include "src/report/wording.h"
#include "src/screen/names.h"
#include "src/screen/places.h"

namespace copymove {
namespace {

Json MatchesRecord(const std::vector<PictureMatch>& matches) {
  Json list = Json::array();
  for (const PictureMatch& match : matches) {
    list.push_back(Stored(match));
    for (const char* side : {"a", "b"}) list.back()[side].erase("outline");
  }
  return list;
}

Json PageBox(const cv::Rect2d& box) {
  return {Rounded(box.x, 1), Rounded(box.y, 1), Rounded(box.width, 1), Rounded(box.height, 1)};
}

Json ImageRecord(const PictureInfo& image) {
  Json json = {{"path", image.path}};
  if (image.origin.page > 0) json["page"] = image.origin.page;
  if (image.origin.locator.pdf) json["box"] = PageBox(image.origin.locator.pdf->box);
  if (!image.origin.part.empty()) json["part"] = image.origin.part;
  if (!image.origin.figure.empty()) json["figure"] = image.origin.figure;
  if (!image.origin.caption.empty()) json["caption"] = image.origin.caption;
  json.update({{"picture", image.origin.number + 1},
               {"sha256", image.sha256},
               {"format", image.format},
               {"width", image.size.width},
               {"height", image.size.height}});
  json["panels"] = PanelsRecord(image.panels);
  if (!image.origin.claims.empty()) json["claims"] = image.origin.claims;
  if (image.is_original) json["is_original"] = true;
  if (!image.archive.empty()) json["archive"] = image.archive;
  if (!image.case_name.empty()) json["case"] = image.case_name;
  if (!image.origin.doi.empty()) json["doi"] = image.origin.doi;
  if (!image.origin.title.empty()) json["title"] = image.origin.title;
  return json;
}

Json SetAsideRecord(const std::vector<SetAsideIn>& all) {
  Json list = Json::array();
  for (const auto& [path, entry] : all) {
    list.push_back({{"path", path},
                    {"page", entry.page},
                    {"box", PageBox(entry.box)},
                    {"reason", entry.reason}});
    if (!entry.part.empty()) list.back()["part"] = entry.part;
  }
  return list;
}

Json RevisionsRecord(const std::vector<Revision>& revisions) {
  Json list = Json::array();
  for (const Revision& revision : revisions) {
    list.push_back({{"image", revision.image},
                    {"box", BoxRecord(revision.panel)},
                    {"change", revision.earlier ? "changed" : "replaced"}});
    if (revision.earlier)
      list.back().update(
          {{"earlier", *revision.earlier}, {"difference", BoxRecord(revision.difference)}});
  }
  return list;
}

// Null if it has no originals.
Json OriginalsRecord(const Screening& screening) {
  if (!screening.originals) return {};
  Json list = Json::array();
  for (const PanelCheck& check : *screening.originals) {
    Json& one = list.emplace_back(Json{
        {"image", check.image},
        {"box", BoxRecord(check.box)},
        {"finding", !check.original ? "unmatched" : (check.changes.empty() ? "agrees" : "differs")},
        {"differences", Json::array()},
        {"changes", Json::array()}});
    if (check.original)
      one["original"] = {{"image", check.original->image}, {"box", BoxRecord(check.place)}};
    for (const auto& [kind, box] : check.changes) {
      one["differences"].push_back(BoxRecord(box));
      one["changes"].push_back(kChangeWords.at(static_cast<std::size_t>(kind)).key);
    }
  }
  return list;
}

std::string RevisionsFinding(const std::vector<Revision>& revisions) {
  if (revisions.empty())
    return " No photo or blot was found to differ from the case's earlier version.";
  const auto changed =
      std::ranges::count_if(revisions, [](const Revision& one) { return one.earlier.has_value(); });
  return " Since the case's earlier version: " + Counted(changed, "panel") + " changed, and " +
         std::to_string(revisions.size() - changed) + " replaced or added.";
}

std::string SideCsv(const PictureInfo& image, const cv::Rect& box) {
  std::string csv = "," + CsvField(image.path.string()) + "," +
                    (image.origin.page > 0 ? std::to_string(image.origin.page) : "");
  for (const int number : {image.origin.number + 1, box.x, box.y, box.width, box.height})
    csv += "," + std::to_string(number);
  return csv;
}

}  // namespace

std::vector<std::string> SetAsideLines(const Screening& screening) {
  std::map<std::string, std::vector<const SetAsideIn*>> by_reason;
  for (const SetAsideIn& one : screening.set_aside) by_reason[one.entry.reason].push_back(&one);
  std::vector<std::string> lines;
  for (const auto& [reason, all] : by_reason) {
    const auto& [path, first] = *all[0];
    const std::string place =
        PartWithin(PartWithin(path.string(), first.part),
                   first.page > 0 ? "page " + std::to_string(first.page) : "");
    lines.push_back(reason + " (" + AndMore(place, all.size()) + ")");
  }
  return lines;
}

std::string ScreenFinding(const Screening& screening) {
  const auto own = std::ranges::count_if(
      screening.images, [](const PictureInfo& image) { return image.archive.empty(); });
  const std::string unsearched =
      Unsearched(Omissions{screening.errors.size(),
                           static_cast<std::size_t>(std::ranges::count_if(
                               screening.skipped, std::not_fn(IsHousekeeping))),
                           screening.uncompared.size(), screening.set_aside.size()});
  const std::string among =
      " among " + Counted(own, "picture") + " from " + Counted(screening.files.size(), "file") +
      (screening.job.against.empty() ? "" : " and the archive") +
      (screening.job.is_in_inbox ? " and the other cases" : "") + unsearched + ".";
  std::string unread = EditsText(screening.edits.size()) +
                       OriginalsText(OriginalsRecord(screening)) +
                       (screening.revisions ? RevisionsFinding(*screening.revisions) : "");
  if (const std::vector<EarlierFinding>& before = screening.earlier_findings; !before.empty()) {
    const auto gone =
        std::ranges::count_if(before, [](const EarlierFinding& one) { return !one.match; });
    unread += " Of its matches: " + std::to_string(gone) + " gone, and " +
              std::to_string(before.size() - gone) + " still there.";
  }
  const auto excused = std::ranges::count_if(screening.look_alikes, [](const PictureMatch& match) {
    return !match.clone.expected.empty() && match.clone.expected != "revision";
  });
  unread += LookAlikesText(excused, excused);
  if (!screening.identical.empty())
    unread += " " + Counted(screening.identical.size(), "pair") +
              " of drawings or blank pictures " + (screening.identical.size() == 1 ? "is" : "are") +
              " identical.";
  const auto is_drawn = [](const PictureInfo& image) {
    // A loose plot is given for its own sake.
    return image.archive.empty() && std::ranges::none_of(image.panels, [&](const Panel& panel) {
             return IsPhotographed(panel) ||
                    (panel.kind == PanelKind::kPlot && !image.origin.is_figure);
           });
  };
  if (const auto drawn = std::ranges::count_if(screening.images, is_drawn))
    unread += " " + Counted(drawn, "figure") + (drawn == 1 ? " holds" : " hold") +
              " no photo or blot to search.";
  if (own == 0) return NothingRead(unsearched) + ".";
  const std::vector<PictureMatch>& matches = screening.matches;
  if (matches.empty()) return "No shared regions were found" + among + unread;
  const std::size_t groups = std::ranges::max(matches, {}, [](const PictureMatch& match) {
                               return match.clone.group;
                             }).clone.group;
  return "Found " + Counted(matches.size(), "pair") + " of matching regions" +
         (groups < matches.size() ? ", in " + Counted(groups, "group") + "," : "") + among +
         (matches.size() == 1 ? " It has " : " The strongest has ") +
         Strength(matches[0].clone.evidence.value_or(0)) + "." + unread;
}

Json ScreenRecord(const Screening& screening) {
  const ScreenJob& job = screening.job;
  Json record = {{"schema", kSchema},
                 {"tool", ToolRecord(job.request.threads)},
                 {"settings", ScreenSettings(job.request)},
                 {"inputs", job.inputs},
                 {"files", Json::array()},
                 {"images", Json::array()},
                 {"matches", MatchesRecord(screening.matches)},
                 {"look_alikes", MatchesRecord(screening.look_alikes)},
                 {"edits", Json::array()},
                 {"errors", Json::array()},
                 {"skipped", Json::array()},
                 {"set_aside", SetAsideRecord(screening.set_aside)},
                 {"uncompared", screening.uncompared.size()},
                 {"identical", screening.identical},
                 {"warnings", screening.warnings}};
  for (const PictureEdit& one : screening.edits)
    record["edits"].emplace_back(EditRecord(one.edit))["image"] = one.image;
  if (screening.originals) record["originals"] = OriginalsRecord(screening);
  if (!job.originals.empty()) record["settings"]["originals"] = job.originals;
  if (screening.revisions) record["revisions"] = RevisionsRecord(*screening.revisions);
  for (const auto& [a, b, match] : screening.earlier_findings)
    record["earlier_findings"].push_back(
        {{"a", a}, {"b", b}, {"match", match ? Json(*match) : Json()}});
  for (const auto& [sha256, number, box] : job.wanted)
    record["settings"]["wanted"].push_back(
        {{"sha256", sha256}, {"picture", number + 1}, {"box", BoxRecord(box)}});
  if (!job.case_name.empty()) record["settings"]["case"] = job.case_name;
  if (!screening.earlier.empty()) record["earlier"] = screening.earlier;
  for (const Skipped& file : screening.skipped)
    record["skipped"].push_back({{"path", file.path}, {"reason", file.reason}});
  record["settings"].update({{"across_only", job.across_only}, {"against", job.against}});
  for (const PictureInfo& image : screening.images) record["images"].push_back(ImageRecord(image));
  for (const FileInfo& file : screening.files) {
    record["files"].push_back({{"path", file.path}, {"sha256", file.sha256}});
    if (file.is_original) record["files"].back()["is_original"] = true;
  }
  for (const Failure& failure : screening.errors)
    record["errors"].push_back({{"path", failure.path}, {"error", failure.cause}});
  return record;
}

std::string MatchesCsv(const Screening& screening) {
  // As in a batch's table, the byte-order mark comes before a column that no script needs.
  std::string csv =
      "\xEF\xBB\xBFrow,group,evidence,strength,"
      "a_path,a_page,a_picture,a_x,a_y,a_width,a_height,b_path,b_page,b_picture,b_x,b_y,b_width,b_"
      "height,"
      "rotation_degrees,scale,mirrored,similarity,reasons,scale_x,scale_y,inverted,a_name,b_"
      "name,a_case,a_doi\r\n";
  std::size_t row = 0;
  for (const PictureMatch& match : screening.matches) {
    const Clone& clone = match.clone;
    const double evidence = clone.evidence.value_or(0);
    std::string reasons;
    for (const std::string& reason : clone.reasons)
      reasons += (reasons.empty() ? "" : "; ") + reason;
    csv += std::to_string(++row) + "," + std::to_string(clone.group) + "," + Fixed(evidence, 2) +
           "," + StrengthWord(evidence) + SideCsv(screening.images[match.a], clone.a.box) +
           SideCsv(screening.images[match.b], clone.b.box) + "," +
           Fixed(clone.rotation_degrees, 2) + "," + Fixed(clone.scale, 4) +
           (clone.mirrored ? ",true," : ",false,") + Fixed(clone.similarity, 4) + "," +
           CsvField(reasons) + "," + Fixed(clone.scale_x, 4) + "," + Fixed(clone.scale_y, 4) +
           (clone.inverted ? ",true," : ",false,") +
           CsvField(NameWithin(screening.images[match.a], clone.a.box)) + "," +
           CsvField(NameWithin(screening.images[match.b], clone.b.box)) + "," +
           CsvField(screening.images[match.a].case_name) + "," +
           CsvField(screening.images[match.a].origin.doi) + "\r\n";
  }
  return csv;
}

}  // namespace copymove
