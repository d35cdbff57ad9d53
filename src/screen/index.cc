#include "src/screen/index.h"

#include "src/analysis/settings.h"
#include "src/base/files.h"
#include "src/base/text.h"

namespace copymove {
namespace {

constexpr int kIndexVersion = 2;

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

Listing ListingOf(const Json& json, const Shard& shard) {
  Listing listing{shard,
                  {.inputs = Paths(json.at("inputs")),
                   .request = RequestOf(json.at("settings")),
                   .across_only = json.at("across_only"),
                   .against = Paths(json.at("against")),
                   .case_name = FromUrlPath(json.value("case", ""))},
                  FromUrlPath(json.at("base")),
                  json.at("plan"),
                  json.at("submission"),
                  json.at("started"),
                  {},
                  json.at("warnings")};
  for (const Json& file : json.value("skipped", Json::array()))
    listing.skipped.push_back({FromUrlPath(file.at("path")), file.at("reason")});
  for (const Json& file : json.at("files")) {
    const fs::path path = FromUrlPath(file.at("path"));
    listing.files.push_back({file.at("order"), path, listing.base / path, file.at("stamp"),
                             file.at("sha256"), file.at("error")});
    if (listing.files.back().sha256.find_first_not_of("0123456789abcdef") != std::string::npos)
      throw std::runtime_error("a digest in it is damaged");
  }
  return listing;
}

}  // namespace

fs::path DescriptionPath(const fs::path& folder, const std::string& sha256) {
  return folder / "index" / sha256.substr(0, 2) / (sha256 + ".cbor");
}

void WriteDescription(const fs::path& folder, const std::string& sha256,
                      const FileDescription& description) {
  Json json = {{"version", kIndexVersion},
               {"method", DescribingMethod()},
               {"pictures", Json::array()},
               {"warnings", description.rest.warnings},
               {"error", description.rest.error}};
  for (const PictureDescription& picture : description.pictures) {
    json["pictures"].push_back(Stored(picture.origin));
    json["pictures"].back().update({{"width", picture.size.width},
                                    {"height", picture.size.height},
                                    {"format", picture.format},
                                    {"digest", picture.digest},
                                    {"pieces", Stored(picture.pieces)}});
    json["pictures"].back().update(Stored(picture.content));
  }
  std::string bytes;
  Json::to_cbor(json, bytes);
  const fs::path path = DescriptionPath(folder, sha256);
  PrepareFolder(path.parent_path());
  WriteFile(path, std::move(bytes));
}

FileDescription ReadDescription(const fs::path& folder, const std::string& sha256) {
  const fs::path path = DescriptionPath(folder, sha256);
  return WithFileContext(path, [&] {
    const Json json = Json::from_cbor(ReadFile(path));
    if (json.at("version") > kIndexVersion)
      throw std::runtime_error("it has version " + json["version"].dump() +
                               ", from a later release");
    FileDescription description{{},
                                {json.at("warnings"), json.at("error")},
                                json.value("method", "") == DescribingMethod()};
    for (const Json& picture : json.at("pictures")) {
      const cv::Size size(picture.at("width"), picture.at("height"));
      description.pictures.push_back({OriginOf(picture), size, picture.at("format"),
                                      picture.at("digest"), ContentOf(picture, size),
                                      BoxesOf(picture.value("pieces", Json::array()))});
    }
    return description;
  });
}

std::string FileStamp(const fs::path& path) {
  std::error_code absent;
  const std::uintmax_t size = fs::file_size(path, absent);
  if (absent) return "";
  return std::to_string(size) + " " +
         std::to_string(static_cast<std::int64_t>(
             fs::last_write_time(path, absent).time_since_epoch().count()));
}

void WriteListing(const fs::path& folder, const Listing& listing) {
  const ScreenJob& job = listing.job;
  Json json = {{"schema", kSchema},
               {"base", UrlPath(listing.base.string())},
               {"inputs", PathsRecord(job.inputs)},
               {"settings", ScreenSettings(job.request)},
               {"across_only", job.across_only},
               {"against", PathsRecord(job.against)},
               {"case", UrlPath(job.case_name)},
               {"plan", listing.plan},
               {"submission", listing.submission},
               {"started", listing.started},
               {"files", Json::array()},
               {"warnings", listing.warnings},
               {"skipped", Json::array()}};
  for (const Skipped& file : listing.skipped)
    json["skipped"].push_back({{"path", UrlPath(file.path.string())}, {"reason", file.reason}});
  for (const ListedFile& file : listing.files) {
    json["files"].push_back({{"order", file.order},
                             {"path", UrlPath(file.path.string())},
                             {"stamp", file.stamp},
                             {"sha256", file.sha256},
                             {"error", file.error}});
  }
  WriteShardFile(folder, listing.shard, kScreeningShard, JsonText(json));
}

std::vector<Listing> ReadListings(const fs::path& folder) {
  std::vector<Listing> listings;
  for (const auto& found : FindShardFiles(folder, kScreeningShard)) {
    listings.push_back(WithFileContext(
        found.first, [&] { return ListingOf(ParseStored(ReadFile(found.first)), found.second); }));
  }
  return listings;
}

bool HoldsScreening(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(folder / "index", absent) && fs::exists(folder / "checked", absent);
}

}  // namespace copymove
