#include "src/screen/describing.h"

#include <algorithm>
#include <set>
#include <utility>

#include "detector/retrieval/retrieval.h"
#include "src/base/files.h"
#include "src/base/workers.h"
#include "src/dataset/inventory.h"
#include "src/screen/checked.h"

namespace copymove {
namespace {

class Describer {
 public:
  Describer(const ScreenJob& job, Workers& workers, const Keeper* keeper = nullptr)
      : job_(job), method_(MethodDigest(job.request)), workers_(workers), keeper_(keeper) {}

  // Returns false if there was nothing left to do. `progress` is told its share of the file. Throws
  // FileError.
  bool Process(ListedFile& file, const std::function<void(double)>& progress) const {
    const auto array = job_.arrays.find(file.path);
    const bool in_memory = array != job_.arrays.end();
    const std::string bytes = in_memory ? "" : ReadFile(file.absolute);
    const std::string sha256 = in_memory ? PixelDigest(array->second) : Sha256(bytes);
    const bool is_done = IsDone(sha256) ||
                         (keeper_ != nullptr &&
                          keeper_->has({.order = file.order, .path = file.path, .sha256 = sha256}));
    if (!is_done) {
      FileDescription description;
      std::optional<Workers::Share> share;
      ReadOptions read = job_.request.read;
      read.stop = job_.request.detector.stop;
      read.admit = [&](cv::Size size) {
        share.emplace(workers_).Reserve(MemoryNeeded(size, job_.request.detector.preset));
        RequireRoom(file.path, size, job_.request.detector.preset);
      };
      std::size_t count = 1;
      read.count = [&](std::size_t pictures) { count = pictures; };
      const auto within = [&](double done) {
        progress((static_cast<double>(description.pictures.size()) + done) /
                 static_cast<double>(count));
      };
      const auto take = [&](const Picture& picture) {
        if (job_.request.detector.stop.stop_requested()) throw Cancelled();
        if (!share) read.admit(picture.pixels.size());
        if (share) share->Run([&] { description.pictures.push_back(Describe(picture, within)); });
        within(0);
      };
      if (in_memory)
        take({.origin = Origin(), .pixels = array->second, .format = "array"});
      else
        description.rest = ForEachPicture(file.path, bytes, read, take);
      if (description.pictures.empty() && !description.rest.error.empty())
        throw FileError(file.path, description.rest.error);
      WriteDescription(job_.output, sha256, description);
      file.error = description.rest.error;
    }
    file.sha256 = sha256;
    return !is_done;
  }

 private:
  [[nodiscard]] bool NeedsSearch(const PictureDescription& picture) const {
    return !job_.across_only && !ReadChecked(job_.output, WithinKey(method_, picture.digest));
  }

  [[nodiscard]] bool IsDone(const std::string& sha256) const {
    try {
      const FileDescription description = ReadDescription(job_.output, sha256);
      return description.is_current && description.rest.error.empty() &&
             std::ranges::none_of(description.pictures,
                                  [&](const auto& picture) { return NeedsSearch(picture); });
    } catch (const FileError&) {
      return false;
    }
  }

  [[nodiscard]] PictureDescription Describe(const Picture& picture,
                                            const std::function<void(double)>& progress) const {
    PictureDescription description{
        picture.origin, picture.pixels.size(), picture.format, PixelDigest(picture.pixels), {},
        picture.pieces};
    if (keeper_ != nullptr) keeper_->keep(picture, description.digest);
    Options options = job_.request.detector;
    options.lossy_source = HidesItsLoss(picture.format);
    options.progress = progress;
    Result result;
    const bool searched = NeedsSearch(description);
    description.content =
        DescribePicture(picture.pixels, picture.pieces, options, searched ? &result : nullptr);
    LabelPanels(picture.letters, description.content.panels);
    if (searched) {
      Checked checked{.warnings = result.warnings};
      checked.Add(0, result.clones, result.look_alikes);
      WriteChecked(job_.output, WithinKey(method_, description.digest), checked);
    }
    return description;
  }

  const ScreenJob& job_;
  std::string method_;
  Workers& workers_;
  const Keeper* keeper_;
};

}  // namespace

Listing ListInputs(const ScreenJob& job, const fs::path& base) {
  Listing listing{.job = job, .base = base, .submission = SubmissionMark(job.output)};
  listing.started = StartTime();
  std::set<std::string> seen;
  std::string plan =
      MethodDigest(job.request) + (job.across_only ? "across" : "all") + job.case_name;
  const auto add = [&](const fs::path& path, const std::string& error) {
    // A file that is named twice, or through a link, must not match itself.
    if (!seen.insert(FileIdentity(base / path)).second) return;
    listing.files.push_back(
        {listing.files.size(), path, base / path, FileStamp(base / path), "", error});
    plan += '\0' + path.string() + '\0' + listing.files.back().stamp;
    if (job.arrays.contains(path)) plan += PixelDigest(job.arrays.at(path));
  };
  for (const fs::path& input : job.inputs) {
    if (std::error_code absent;
        job.arrays.contains(input) || !fs::is_directory(base / input, absent)) {
      add(input, "");
      continue;
    }
    try {
      if (fs::exists(base / input / kCatalogueName))
        throw FileError(input, "is an archive, which --against takes");
      const Inventory inventory =
          TakeInventory(base / input, {.output = job.output, .for_screening = true});
      for (const Entry& entry : inventory.entries) add(input / entry.image, "");

      if (inventory.entries.empty())
        listing.warnings.push_back(input.string() + " holds no images or documents");
      for (const Skipped& file : inventory.skipped) {
        if (std::error_code absent; !fs::equivalent(base / input / file.path, job.output, absent))
          listing.skipped.push_back({input / file.path, file.reason});
      }
    } catch (const FileError& error) {
      add(input, error.Cause());
    }
  }
  for (const fs::path& archive : job.against) plan += '\0' + archive.string();
  listing.plan = Sha256(plan);
  return listing;
}

FileDescription DescribeAgain(const ScreenJob& job, ListedFile file) {
  const ScreenJob plain{.output = job.output, .request = job.request, .across_only = true};
  Workers workers(job.request.threads, 1);
  WithFileContext(file.absolute,
                  [&] { return Describer(plain, workers).Process(file, [](double) {}); });
  return ReadDescription(job.output, file.sha256);
}

void DescribeShare(const ScreenJob& job, Listing& listing, const Listener& listener,
                   const Keeper* keeper) {
  std::erase_if(listing.files,
                [&](const ListedFile& file) { return !listing.shard.Holds(file.path); });
  Workers workers(job.request.threads, listing.files.size());
  const Describer describer(job, workers, keeper);
  listener.begin(listing.files.size(), "file");
  workers.ForEach([&](std::size_t i) {
    if (job.request.detector.stop.stop_requested()) throw Cancelled();
    ListedFile& file = listing.files[i];
    bool worked = false;
    double told = 0;
    const auto progress = [&](double done) { listener.part(done - std::exchange(told, done)); };
    try {
      worked = file.error.empty() &&
               WithFileContext(file.path, [&] { return describer.Process(file, progress); });
    } catch (const DiskFull&) {
      throw;
    } catch (const FileError& error) {
      file.error = error.Cause();
    }
    progress(1);
    listener.advance(worked);
  });
}

}  // namespace copymove
