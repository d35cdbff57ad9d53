#include "src/store/listing.h"

#include <algorithm>
#include <map>

#include "detector/settings.h"
#include "src/base/files.h"
#include "src/base/text.h"
#include "src/store/descriptions.h"

namespace copymove {
namespace {

std::string FileStamp(const fs::path& path) {
  std::error_code absent;
  if (ArticleIn(path)) {
    std::string stamps;
    for (const std::string& name : FilesOfPaper(path))
      stamps += name + '\0' + (fs::is_directory(path / name, absent) ? "" : FileStamp(path / name));
    return Sha256(stamps);
  }
  const std::uintmax_t size = fs::file_size(path, absent);
  if (absent) return "";
  return std::to_string(size) + " " +
         std::to_string(static_cast<std::int64_t>(
             fs::last_write_time(path, absent).time_since_epoch().count()));
}

Json PathsRecord(const std::vector<fs::path>& paths) {
  Json list = Json::array();
  for (const fs::path& path : paths) list.push_back(UrlPath(path.string()));
  return list;
}

std::vector<fs::path> Paths(const Json& list) {
  std::vector<fs::path> paths;
  for (const Json& path : list) paths.emplace_back(FromUrlPath(path));
  return paths;
}

Listing ListingOf(const Json& json, const fs::path& folder, const Shard& shard) {
  Listing listing{shard,
                  {.inputs = Paths(json.at("inputs")),
                   .output = folder,
                   .request = RequestOf(json.at("settings")),
                   .case_name = FromUrlPath(json.value("case", "")),
                   .each = json.value("each", false)},
                  {},
                  FromUrlPath(json.at("base")),
                  json.at("plan"),
                  json.at("submission"),
                  json.at("started"),
                  {},
                  json.at("warnings")};
  if (json.contains("against"))
    listing.scope = {json.at("across_only"), Paths(json["against"]),
                     Paths(json.value("originals", Json::array()))};
  for (const Json& file : json.value("skipped", Json::array()))
    listing.skipped.push_back({FromUrlPath(file.at("path")), file.at("reason")});
  for (const Json& file : json.at("files")) {
    const fs::path path = FromUrlPath(file.at("path"));
    listing.files.push_back({file.at("order"), path, listing.base / path, file.at("stamp"),
                             file.at("sha256"), file.at("error"),
                             file.value("is_original", false)});
    if (listing.files.back().sha256.find_first_not_of("0123456789abcdef") != std::string::npos)
      throw std::runtime_error("a digest in it is damaged");
  }
  return listing;
}

// Each with the error that it has, if any. The listing takes what is skipped.
std::vector<std::pair<fs::path, std::string>> FilesUnder(const fs::path& input, Listing& listing) {
  const Intake& intake = listing.intake;
  const fs::path place = listing.base / input;
  std::error_code absent;
  if (intake.arrays.contains(input) || !fs::is_directory(place, absent)) return {{input, ""}};
  try {
    if (IsArchive(place)) throw FileError(input, "is an archive, which --against takes");
    if (ArticleIn(place)) return {{input.has_filename() ? input : input.parent_path(), ""}};
    const Inventory inventory =
        TakeInventory(place, {.output = intake.output, .for_screening = true});
    std::vector<std::pair<fs::path, std::string>> files;
    files.reserve(inventory.entries.size());
    for (const Entry& entry : inventory.entries) files.emplace_back(input / entry.image, "");
    if (files.empty()) listing.warnings.push_back(input.string() + " holds no images or documents");
    for (const Skipped& file : inventory.skipped) {
      if (!fs::equivalent(place / file.path, intake.output, absent))
        listing.skipped.push_back({input / file.path, file.reason});
    }
    return files;
  } catch (const FileError& error) {
    return {{input, error.Cause()}};
  }
}

}  // namespace

void CheckInbox(const Intake& intake) {
  if (intake.inputs.size() != 1 || !intake.case_name.empty())
    throw InvalidArgument("with each, give one folder and no case: what it holds names the cases");
  if (std::error_code absent; !fs::is_directory(intake.inputs[0], absent))
    throw FileError(intake.inputs[0], "is no folder, and so no inbox");
}

Json ScreenSettings(const Request& request) {
  Json settings = SettingsRecord(request, ResolveSettings(request.detector));
  for (const char* key : {"ignore", "ignore_boxes", "page", "location"}) settings.erase(key);
  return settings;
}

std::string MethodDigest(const Request& request) {
  const Json versions = {kReadingVersion, kDescriptionVersion, kPostingsVersion,
                         kComparisonVersion};
  return Sha256(JsonText(Json{versions, ScreenSettings(request)}));
}

Listing ListInputs(const Intake& intake, const std::optional<Scope>& scope, const fs::path& base) {
  Listing listing{
      .intake = intake, .scope = scope, .base = base, .submission = SubmissionMark(intake.output)};
  listing.started = StartTime();
  std::string plan = MethodDigest(intake.request) +
                     (scope && !scope->across_only ? "all" : "across") + intake.case_name +
                     (intake.each ? "each" : "");
  std::map<std::string, std::size_t> seen;
  for (const bool are_originals : {false, true}) {
    for (const fs::path& input :
         are_originals ? scope.value_or(Scope()).originals : intake.inputs) {
      for (const auto& [path, error] : FilesUnder(input, listing)) {
        // A file that is named twice, or through a link, must not match itself.
        const auto [place, is_new] = seen.emplace(FileIdentity(base / path), seen.size());
        if (is_new)
          listing.files.push_back(
              {place->second, path, base / path, FileStamp(base / path), "", error});
        listing.files[place->second].is_original = are_originals;
      }
    }
  }
  for (const ListedFile& file : listing.files) {
    plan += '\0' + file.path.string() + '\0' + file.stamp + (file.is_original ? "original" : "");
    if (intake.arrays.contains(file.path)) plan += PixelDigest(intake.arrays.at(file.path));
  }
  for (const fs::path& archive : scope.value_or(Scope()).against) plan += '\0' + archive.string();
  listing.plan = Sha256(plan);
  return listing;
}

void WriteListing(const Listing& listing) {
  const Intake& intake = listing.intake;
  Json json = {{"schema", kSchema},
               {"base", UrlPath(listing.base.string())},
               {"inputs", PathsRecord(intake.inputs)},
               {"settings", ScreenSettings(intake.request)},
               {"case", UrlPath(intake.case_name)},
               {"plan", listing.plan},
               {"submission", listing.submission},
               {"started", listing.started},
               {"files", Json::array()},
               {"warnings", listing.warnings},
               {"skipped", Json::array()}};
  if (intake.each) json["each"] = true;
  if (const std::optional<Scope>& scope = listing.scope)
    json.update({{"across_only", scope->across_only},
                 {"against", PathsRecord(scope->against)},
                 {"originals", PathsRecord(scope->originals)}});
  for (const Skipped& file : listing.skipped)
    json["skipped"].push_back({{"path", UrlPath(file.path.string())}, {"reason", file.reason}});
  for (const ListedFile& file : listing.files) {
    json["files"].push_back({{"order", file.order},
                             {"path", UrlPath(file.path.string())},
                             {"stamp", file.stamp},
                             {"sha256", file.sha256},
                             {"error", file.error}});
    if (file.is_original) json["files"].back()["is_original"] = true;
  }
  WriteShardFile(intake.output, listing.shard, kScreeningShard, JsonText(json));
}

std::vector<Listing> ReadListings(const fs::path& folder) {
  std::vector<Listing> listings;
  for (const auto& found : FindShardFiles(folder, kScreeningShard)) {
    listings.push_back(WithFileContext(found.first, [&] {
      return ListingOf(ParseStored(ReadFile(found.first)), folder, found.second);
    }));
  }
  std::ranges::stable_sort(listings, std::greater(), &Listing::started);
  return listings;
}

std::vector<ShardGap> Gaps(const std::vector<Listing>& listings, const Listing& current) {
  std::vector<ShardRun> runs;
  for (const Listing& one : listings) {
    if (one.shard.count == current.shard.count)
      runs.push_back({one.shard, one.submission, one.plan});
  }
  return FindGaps(runs, {current.shard, current.submission, current.plan});
}

std::optional<std::vector<Listing>> FinishedListings(const fs::path& folder, const fs::path& name,
                                                     const Listener& listener) {
  std::vector<Listing> listings = ReadListings(folder);
  if (listings.empty()) throw FileError(name, "no shard has finished there");
  const Listing& latest = listings[0];
  Listing current = ListInputs(latest.intake, latest.scope, latest.base);
  current.shard = latest.shard;
  const std::vector<ShardGap> gaps = Gaps(listings, current);
  for (const ShardGap& gap : gaps) listener.fail(name.string() + ": " + gap.Text());
  if (!gaps.empty()) return std::nullopt;
  std::erase_if(listings,
                [&](const Listing& listing) { return listing.shard.count != current.shard.count; });
  return listings;
}

std::vector<Listing> ReadScreening(const fs::path& folder) {
  std::vector<Listing> listings = ReadListings(folder);
  if (listings.empty())
    throw FileError(folder,
                    "holds no index; give an archive, or the -o folder of an earlier screening");
  const std::vector<ShardGap> gaps = Gaps(listings, listings[0]);
  if (!gaps.empty()) throw FileError(folder, "its index is not whole: " + gaps[0].Text());
  return listings;
}

std::vector<ListedFile> FilesOf(const std::vector<Listing>& listings) {
  std::vector<ListedFile> files;
  for (const Listing& listing : listings)
    files.insert(files.end(), listing.files.begin(), listing.files.end());
  std::ranges::sort(files, {}, &ListedFile::order);
  return files;
}

std::string ChangeIn(const ListedFile& file) {
  const std::string stamp = FileStamp(file.absolute);
  if (stamp.empty()) return "has moved or is gone";
  try {
    return stamp == file.stamp || Sha256(ReadInput(file.path, file.absolute).bytes) == file.sha256
               ? ""
               : "has changed";
  } catch (const FileError&) {
    return "has changed or cannot be read";
  }
}

}  // namespace copymove
