#include "src/screen/verifying.h"

#include <copymove/internal/retrieval.h>

#include <algorithm>
#include <map>

#include "src/base/files.h"
#include "src/base/workers.h"

namespace copymove {
namespace {

// A place that is tied to so many earlier pictures is in their group, and needs no more.
constexpr int kEnoughMatches = 3;

class Verifier {
 public:
  explicit Verifier(const Collection& collection)
      : collection_(collection),
        catalogue_(FirstOfEachKind(), collection.job.request.detector.seed) {}

  // `is_final` is cleared if a file of an archive was not at hand. Throws FileError.
  Checked Check(std::size_t later, Workers::Share& share, bool& is_final) const {
    const Member& member = collection_.members[later];
    if (const std::size_t first = first_.at(member.digest); first != later)
      return CheckTwins(first, later, share);
    std::vector<Lead> leads;
    share.Run([&] { leads = catalogue_.LeadsOf(later); });
    Checked checked;
    if (leads.empty()) return checked;
    std::int64_t bytes = 0;
    const auto needs = [&](std::size_t i) {
      return MemoryNeeded(collection_.members[i].info.size,
                          collection_.job.request.detector.preset);
    };
    for (const Lead& lead : leads) bytes = std::max(bytes, needs(lead.earlier) + needs(later));
    share.Reserve(bytes);
    DescribedPicture own{{}, member.content.panels};
    for (const Lead& lead : leads) {
      const bool needs_pixels = !lead.matches.empty();
      const auto covers = [&](const PictureMatch& match) {
        return match.clone.b.box.contains(
            cv::Point2f(lead.matches[0].to->x, lead.matches[0].to->y));
      };
      if (needs_pixels && lead.weighed.empty() &&
          std::ranges::count_if(checked.matches, covers) >= kEnoughMatches)
        continue;
      if (needs_pixels && own.pixels.empty()) own.pixels = collection_.PixelsOf(later);
      const Member& other = collection_.members[lead.earlier];
      DescribedPicture earlier{{}, other.content.panels};
      try {
        if (needs_pixels) earlier.pixels = collection_.PixelsOf(lead.earlier);
      } catch (const FileError& error) {
        checked.warnings.push_back("it may share content with " + Caption(other.info) +
                                   ", which could not be checked: " + error.Cause());
        is_final = false;
        continue;
      }
      Options options = collection_.job.request.detector;
      options.lossy_source = HidesItsLoss(member.info.format) || HidesItsLoss(other.info.format);
      share.Run([&] {
        const Matches found = Follow(lead, earlier, own, options);
        checked.Add(lead.earlier, later, found.clones, found.look_alikes);
        for (const std::string& warning : found.warnings)
          checked.warnings.push_back("against " + Caption(other.info) + ": " + warning);
      });
    }
    return checked;
  }

 private:
  // Of pictures with the same pixels, only the first is catalogued.
  std::vector<const Description*> FirstOfEachKind() {
    std::vector<const Description*> pictures;
    for (const Member& member : collection_.members) {
      const bool is_first = first_.emplace(member.digest, pictures.size()).second;
      pictures.push_back(is_first ? &member.content : &nothing_);
    }
    return pictures;
  }

  Checked CheckTwins(std::size_t first, std::size_t later, Workers::Share& share) const {
    share.Reserve(MemoryNeeded(collection_.members[later].info.size, Preset::kStandard));
    const cv::Mat pixels = collection_.PixelsOf(later);
    Checked checked;
    share.Run([&] {
      if (const std::optional<Clone> whole = MatchWithItself(pixels))
        checked.Add(first, later, {*whole}, {});
      else
        checked.identical = {first};
    });
    return checked;
  }

  const Collection& collection_;
  const Description nothing_;
  std::map<std::string, std::size_t> first_;
  Catalogue catalogue_;
};

std::string DigestOf(const Collection& collection) {
  std::string all = MethodDigest(collection.job.request);
  for (const Member& member : collection.members) all += member.digest + member.info.format;
  return Sha256(all);
}

}  // namespace

Verified VerifyShare(const Collection& collection, const Shard& shard, const Listener& listener) {
  struct Task {
    std::size_t slot;
    std::size_t member;
    std::string key;
    std::string error;
  };
  const ScreenJob& job = collection.job;
  const std::string digest = DigestOf(collection);
  Verified verified;
  std::vector<Task> tasks;
  for (std::size_t i = collection.first_own + shard.index; i < collection.members.size();
       i += shard.count) {
    const std::string& key = *verified.keys.insert(Sha256(digest + std::to_string(i))).first;
    const std::optional<Checked> done = ReadChecked(job.output, key);
    if (!done) tasks.push_back({verified.pictures.size(), i, key});
    verified.pictures.push_back(done.value_or(Checked()));
  }
  if (tasks.empty()) return verified;

  const Verifier verifier(collection);
  Workers workers(job.request.threads, tasks.size());
  listener.begin(tasks.size(), "picture");
  workers.ForEach([&](std::size_t i) {
    if (job.request.detector.stop.stop_requested()) throw Cancelled();
    Task& task = tasks[i];
    Checked& checked = verified.pictures[task.slot];
    bool is_final = true;
    try {
      Workers::Share share(workers);
      checked = Blaming({}, [&] { return verifier.Check(task.member, share, is_final); });
    } catch (const FileError& error) {
      task.error = error.Cause();
    }
    if (is_final && task.error.empty()) WriteChecked(job.output, task.key, checked);
    listener.advance(true);
  });
  for (const Task& task : tasks) {
    if (!task.error.empty())
      verified.errors.push_back({collection.members[task.member].info.path, task.error});
  }
  return verified;
}

}  // namespace copymove
