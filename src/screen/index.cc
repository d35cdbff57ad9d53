#include "src/screen/index.h"

#include <copymove/internal/method.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "src/analysis/settings.h"
#include "src/base/files.h"
#include "src/base/text.h"
#include "src/report/record.h"

namespace copymove {
namespace {

constexpr int kIndexVersion = 2;

// Keypoints are stored as they lie in memory.
static_assert(sizeof(Keypoint) == 80 && std::endian::native == std::endian::little);

std::vector<Keypoint> KeypointsOf(const Json::binary_t& bytes, cv::Size size) {
  std::vector<Keypoint> keypoints(bytes.size() / sizeof(Keypoint));
  if (!keypoints.empty())
    std::memcpy(keypoints.data(), bytes.data(), keypoints.size() * sizeof(Keypoint));
  const auto fits = [&](const Keypoint& k) {
    const auto side = static_cast<float>(std::max(size.width, size.height));
    return std::abs(k.x) <= side && std::abs(k.y) <= side && std::abs(k.size) > 0 &&
           std::abs(k.size) <= side && std::isfinite(k.angle);
  };
  if (bytes.size() % sizeof(Keypoint) != 0 || !std::ranges::all_of(keypoints, fits))
    throw std::runtime_error("its keypoints are damaged");
  return keypoints;
}

template <class T>
Json Binary(std::span<const T> values) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(values.data());
  return Json::binary({bytes, bytes + values.size_bytes()});
}

Json Stored(const std::vector<Strip>& strips) {
  Json list = Json::array();
  for (const Strip& strip : strips) {
    list.push_back({{"box", BoxRecord(strip.box)},
                    {"rows", strip.pixels.rows},
                    {"pixels", Binary<uchar>({strip.pixels[0], strip.pixels.total()})},
                    {"light_bands", strip.light_bands},
                    {"colour", strip.colour.val}});
  }
  return list;
}

Json Stored(const Plots& plots) {
  Json json = {{"traces", Json::array()}, {"dots", Binary(std::span(plots.dots))}};
  for (const Trace& trace : plots.traces) {
    json["traces"].push_back({{"left", trace.left},
                              {"reach", trace.reach},
                              {"size", trace.size},
                              {"level", Binary(std::span(trace.level))},
                              {"noise", Binary(std::span(trace.noise))}});
  }
  return json;
}

Plots PlotsOf(const Json& json, cv::Size size) {
  const auto require = [](bool is_sound) {
    if (!is_sound) throw std::runtime_error("a plot in it is damaged");
  };
  const auto floats = [&](const Json& binary, int least, int most) {
    const Json::binary_t& bytes = binary.get_binary();
    require(bytes.size() % sizeof(float) == 0);
    std::vector<float> values(bytes.size() / sizeof(float));
    if (!values.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
    require(std::ranges::all_of(values, [&](double v) { return v >= least && v <= most; }));
    return values;
  };
  const int side = std::max(size.width, size.height);
  Plots plots{size};
  const std::vector<float> places = floats(json.at("dots"), 0, side);
  for (std::size_t i = 0; i + 1 < places.size(); i += 2)
    plots.dots.emplace_back(places[i], places[i + 1]);
  for (const Json& stored : json.at("traces")) {
    const Trace& trace = plots.traces.emplace_back(
        Trace{stored.at("left"), stored.at("reach"), stored.at("size"),
              floats(stored.at("level"), 0, size.height), floats(stored.at("noise"), -side, side)});
    require(trace.left >= 0 && trace.left + std::ssize(trace.level) <= size.width &&
            trace.noise.size() == trace.level.size() && trace.size > 0 && trace.reach > 0 &&
            trace.reach < static_cast<float>(side));
  }
  return plots;
}

Origin OriginOf(const Json& picture) {
  return {picture.at("number"),
          picture.at("page"),
          picture.at("part"),
          picture.value("figure", ""),
          picture.value("caption", ""),
          picture.value("place", ""),
          picture.value("is_figure", false),
          picture.value("is_summary", false),
          picture.value("recipe", std::vector<double>())};
}

// Version 1 has keypoints alone.
Description ContentOf(const Json& picture, cv::Size size) {
  Description content{ReadPanels(picture.value("panels", Json::array())),
                      KeypointsOf(picture.at("keypoints").get_binary(), size)};
  const auto within = [&](const cv::Rect& box) {
    if ((box & cv::Rect({}, size)) != box) throw std::runtime_error("a box in it is damaged");
    return box;
  };
  for (const Panel& panel : content.panels) within(panel.box);
  for (const Json& strip : picture.value("strips", Json::array())) {
    const std::vector<std::uint8_t>& pixels = strip.at("pixels").get_binary();
    const int rows = strip.at("rows");
    if (rows < 3 || std::ssize(pixels) < 3 * rows || pixels.size() % rows != 0)
      throw std::runtime_error("a strip in it is damaged");
    const Json& colour = strip.at("colour");
    content.strips.push_back({within(BoxOf(strip.at("box"))),
                              cv::Mat(pixels, true).reshape(1, rows),
                              strip.at("light_bands"),
                              {colour.at(0), colour.at(1), colour.at(2)}});
  }
  if (picture.contains("plots")) content.plots = PlotsOf(picture["plots"], size);
  return content;
}

std::string DescribingMethod() { return COPYMOVE_VERSION " " + std::string(kDigests.method); }

Json Stored(const std::vector<fs::path>& paths) {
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
                   .against = Paths(json.at("against"))},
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

std::string PixelDigest(const cv::Mat& pixels) {
  const cv::Mat packed = pixels.isContinuous() ? pixels : pixels.clone();
  return Sha256(SizeText(pixels.cols, pixels.rows) + cv::typeToString(pixels.type()) +
                Sha256({packed.ptr<char>(), packed.total() * packed.elemSize()}));
}

void WriteDescription(const fs::path& folder, const std::string& sha256,
                      const FileDescription& description) {
  Json json = {{"version", kIndexVersion},
               {"method", DescribingMethod()},
               {"pictures", Json::array()},
               {"warnings", description.rest.warnings},
               {"error", description.rest.error}};
  for (const PictureDescription& picture : description.pictures) {
    json["pictures"].push_back({{"number", picture.origin.number},
                                {"page", picture.origin.page},
                                {"part", picture.origin.part},
                                {"figure", picture.origin.figure},
                                {"caption", picture.origin.caption},
                                {"place", picture.origin.place},
                                {"is_figure", picture.origin.is_figure},
                                {"is_summary", picture.origin.is_summary},
                                {"recipe", picture.origin.recipe},
                                {"width", picture.size.width},
                                {"height", picture.size.height},
                                {"format", picture.format},
                                {"digest", picture.digest},
                                {"panels", PanelsRecord(picture.content.panels)},
                                {"strips", Stored(picture.content.strips)},
                                {"plots", Stored(picture.content.plots)},
                                {"keypoints", Binary(std::span(picture.content.keypoints))}});
  }
  std::string bytes;
  Json::to_cbor(json, bytes);
  const fs::path path = DescriptionPath(folder, sha256);
  PrepareFolder(path.parent_path());
  WriteFile(path, std::move(bytes));
}

FileDescription ReadDescription(const fs::path& folder, const std::string& sha256) {
  const fs::path path = DescriptionPath(folder, sha256);
  return Blaming(path, [&] {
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
                                      picture.at("digest"), ContentOf(picture, size)});
    }
    return description;
  });
}

std::string FileStamp(const fs::path& path) {
  std::error_code absent;
  const std::uintmax_t size = fs::file_size(path, absent);
  if (absent) return "";
  return std::to_string(size) + " " +
         std::to_string(fs::last_write_time(path, absent).time_since_epoch().count());
}

void WriteListing(const fs::path& folder, const Listing& listing) {
  const ScreenJob& job = listing.job;
  Json json = {{"schema", kSchema},
               {"base", UrlPath(listing.base.string())},
               {"inputs", Stored(job.inputs)},
               {"settings", ScreenSettings(job.request)},
               {"across_only", job.across_only},
               {"against", Stored(job.against)},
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
    listings.push_back(Blaming(
        found.first, [&] { return ListingOf(ParseStored(ReadFile(found.first)), found.second); }));
  }
  return listings;
}

bool HoldsScreening(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(folder / "index", absent) && fs::exists(folder / "checked", absent);
}

}  // namespace copymove
