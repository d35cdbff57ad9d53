#include "src/store/describing.h"

#include <algorithm>
#include <utility>

#include "detector/layout/layout.h"
#include "detector/stages.h"
#include "src/base/files.h"
#include "src/base/workers.h"
#include "src/reading/letters/letters.h"

namespace copymove {
namespace {

constexpr int kIndexVersion = 4;

void StoreLedger(const Ledger& ledger, Json& json) {
  json.update({{"warnings", ledger.warnings},
               {"error", ledger.error},
               {"set_aside", Json::array()},
               {"skipped", Json::array()}});
  for (const auto& [page, part, box, reason, thumbnail] : ledger.set_aside) {
    json["set_aside"].push_back(
        {{"page", page},
         {"part", part},
         {"box", {box.x, box.y, box.width, box.height}},
         {"reason", reason},
         {"thumbnail", Json::binary({thumbnail.begin(), thumbnail.end()})}});
  }
  for (const auto& [part, reason] : ledger.skipped)
    json["skipped"].push_back({{"part", part}, {"reason", reason}});
}

// Before version 4 it has only its warnings and its error.
Ledger LedgerOf(const Json& json) {
  Ledger ledger{json.at("warnings"), json.at("error")};
  for (const Json& entry : json.value("set_aside", Json::array())) {
    const Json& box = entry.at("box");
    const Json::binary_t& thumbnail = entry.at("thumbnail").get_binary();
    ledger.set_aside.push_back({entry.at("page"),
                                entry.at("part"),
                                {box.at(0), box.at(1), box.at(2), box.at(3)},
                                entry.at("reason"),
                                {thumbnail.begin(), thumbnail.end()}});
  }
  for (const Json& entry : json.value("skipped", Json::array()))
    ledger.skipped.push_back({entry.at("part"), entry.at("reason")});
  return ledger;
}

void WriteDescription(const fs::path& path, const FileDescription& description) {
  Json json = {{"version", kIndexVersion},
               {"reading", std::to_string(kReadingVersion)},
               {"description", std::to_string(kDescriptionVersion)},
               {"pictures", Json::array()}};
  StoreLedger(description.ledger, json);
  for (const auto& [info, content, pieces, file] : description.pictures) {
    Json& picture = json["pictures"].emplace_back(Stored(info));
    picture.update({{"digest", info.digest}, {"pieces", Stored(pieces)}});
    picture.update(Stored(*content));
  }
  std::string bytes;
  Json::to_cbor(json, bytes);
  PrepareFolder(path.parent_path());
  WriteFile(path, std::move(bytes));
}

bool IsDescribed(const fs::path& folder, const ListedFile& file, const Sink& sink) {
  try {
    const FileDescription description = ReadDescription(folder, file);
    return description.is_current && description.ledger.error.empty() &&
           std::ranges::all_of(description.pictures, sink.has, &PictureDescription::info);
  } catch (const FileError&) {
    return false;
  }
}

// Each box takes the place of the panels that lie mostly in it.
std::vector<Panel> WithWanted(std::vector<Panel> panels, const std::vector<cv::Rect>& boxes) {
  constexpr int kStripShape = 3;
  for (const cv::Rect& box : boxes) {
    std::erase_if(panels,
                  [&](const Panel& one) { return 2 * (one.box & box).area() > one.box.area(); });
    panels.push_back(
        {box, box.width >= kStripShape * box.height ? PanelKind::kBlot : PanelKind::kPhoto});
  }
  return panels;
}

PictureDescription DescribePicture(const Picture& picture, const std::string& sha256,
                                   const std::vector<cv::Rect>& wanted, const Options& options,
                                   const Sink& sink, const std::function<void(double)>& progress) {
  PictureInfo info{.sha256 = sha256,
                   .origin = picture.origin,
                   .size = picture.pixels.size(),
                   .format = picture.format,
                   .digest = PixelDigest(picture.pixels)};
  DescribedPicture described;
  RunStages(options, [&](Stages& /*unbooked*/) {
    Scene scene =
        MakeScene(picture.pixels, {}, HidesItsLoss(picture.format), {.pieces = picture.pieces});
    if (!wanted.empty())
      scene = MakeScene(picture.pixels, {}, scene.lossy_source,
                        {.panels = WithWanted(scene.panels, wanted)});
    const std::vector<FigureWord>& words = picture.markup.words;
    LabelPanels(cv::Mat1b(scene.layers[0].grey), words, scene.panels);
    info.panels = scene.panels;
    info.titles = TitlesAmong(words, info.panels, info.size);
    described = Describe(std::move(scene), Keypoints::kWith);
    sink.take(info, picture, described, progress);
  });
  return {info, described.description, picture.pieces};
}

// Returns false if there was nothing left to do. `progress` is told its share of the file. Throws
// FileError.
bool DescribeFile(const Intake& intake, const Sink& sink, Workers& workers, ListedFile& file,
                  const std::function<void(double)>& progress) {
  const Options& options = intake.request.detector;
  const auto array = intake.arrays.find(file.path);
  const bool in_memory = array != intake.arrays.end();
  const Input input = in_memory ? Input() : ReadInput(file.path, file.absolute);
  ListedFile hashed = file;
  hashed.sha256 = in_memory ? PixelDigest(array->second) : Sha256(input.bytes);
  if (IsDescribed(intake.output, hashed, sink) || sink.skips(hashed)) {
    file = hashed;
    return false;
  }
  FileDescription description;
  std::optional<Workers::Share> share;
  ReadOptions read = intake.request.read;
  read.stop = options.stop;
  read.admit = [&](cv::Size size) {
    share.emplace(workers).Reserve(MemoryNeeded(size, options.preset));
    RequireRoom(file.path, size, options.preset);
  };
  std::size_t count = 1;
  read.count = [&](std::size_t pictures) { count = pictures; };
  const auto within = [&](double done) {
    progress((static_cast<double>(description.pictures.size()) + done) /
             static_cast<double>(count));
  };
  const auto take = [&](const Picture& picture) {
    if (options.stop.stop_requested()) throw Cancelled();
    if (!share) read.admit(picture.pixels.size());
    std::vector<cv::Rect> wanted;
    for (const auto& [sha256, number, box] : intake.wanted) {
      if (sha256 == hashed.sha256 && number == picture.origin.number) wanted.push_back(box);
    }
    share->Run([&] {
      description.pictures.push_back(
          DescribePicture(picture, hashed.sha256, wanted, options, sink, within));
    });
    within(0);
  };
  if (in_memory)
    take({.origin = Origin(), .pixels = array->second, .format = "array"});
  else
    description.ledger = ForEachPicture(input, read, take);
  if (description.pictures.empty() && !description.ledger.error.empty())
    throw FileError(file.path, description.ledger.error);
  WriteDescription(DescriptionPath(intake.output, hashed.sha256), description);
  file = hashed;
  file.error = description.ledger.error;
  return true;
}

}  // namespace

fs::path DescriptionPath(const fs::path& folder, const std::string& sha256) {
  return folder / "index" / sha256.substr(0, 2) / (sha256 + ".cbor");
}

FileDescription ReadDescription(const fs::path& folder, const ListedFile& file) {
  const fs::path path = DescriptionPath(folder, file.sha256);
  return WithFileContext(path, [&] {
    const Json json = Json::from_cbor(ReadFile(path));
    if (json.at("version") > kIndexVersion)
      throw std::runtime_error("it has version " + json["version"].dump() +
                               ", from a later release");
    // Version 2 has one method for both stages.
    const auto version = [&](const char* stage) {
      return StoredVersion(json.value(stage, json.value("method", "")));
    };
    FileDescription description{
        {},
        LedgerOf(json),
        version("reading") == kReadingVersion && version("description") == kDescriptionVersion};
    for (const Json& picture : json.at("pictures")) {
      PictureInfo info = InfoOf(picture);
      info.path = file.path;
      info.sha256 = file.sha256;
      description.pictures.push_back(
          {info, std::make_shared<const Description>(ContentOf(picture, info.size)),
           BoxesOf(picture.value("pieces", Json::array())), file.absolute});
    }
    return description;
  });
}

void DescribeShare(Listing& listing, const Sink& sink, const Listener& listener) {
  const Intake& intake = listing.intake;
  std::erase_if(listing.files,
                [&](const ListedFile& file) { return !listing.shard.Holds(file.path); });
  Workers workers(intake.request.threads, listing.files.size());
  listener.begin(listing.files.size(), "file");
  workers.ForEach([&](std::size_t i) {
    if (intake.request.detector.stop.stop_requested()) throw Cancelled();
    ListedFile& file = listing.files[i];
    bool worked = false;
    double told = 0;
    const auto progress = [&](double done) { listener.part(done - std::exchange(told, done)); };
    try {
      worked = file.error.empty() && WithFileContext(file.path, [&] {
                 return DescribeFile(intake, sink, workers, file, progress);
               });
    } catch (const DiskFull&) {
      throw;
    } catch (const FileError& error) {
      file.error = error.Cause();
    }
    // A shard has no report in which to say it.
    if (listing.shard.count > 1 && !file.error.empty())
      listener.fail(file.path.string() + ": " + file.error);
    progress(1);
    listener.advance(worked);
  });
}

}  // namespace copymove
