#include "src/screen/screen.h"

#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <mutex>

#include "src/base/files.h"
#include "src/screen/describing.h"
#include "src/screen/verifying.h"

namespace copymove {
namespace {

Listing DescribeAndList(const ScreenJob& job, const Shard& shard, const Listener& listener) {
  CheckScreenJob(job);
  for (const fs::path& archive : job.against) ReadArchive(archive);
  for (const fs::path& folder : {job.output, job.output / "index", job.output / "checked"})
    PrepareFolder(folder);
  Listing listing = ListInputs(job, fs::current_path());
  listing.shard = shard;
  DescribeShare(job, listing, listener);
  WriteListing(job.output, listing);
  return listing;
}

void AddFailure(const Failure& failure, std::vector<Failure>& errors) {
  if (std::ranges::count(errors, failure.path, &Failure::path) == 0) errors.push_back(failure);
}

// Returns the member that each of the screening's images is. An archive's pictures come last, and
// only if they were matched.
std::vector<std::size_t> NumberImages(const Collection& collection, Screening& screening) {
  std::vector<std::size_t> members;
  std::map<std::size_t, std::size_t> numbers;
  const auto number_of = [&](std::size_t member) {
    const auto [found, is_new] = numbers.emplace(member, members.size());
    if (is_new) {
      members.push_back(member);
      screening.images.push_back(collection.members.at(member).exhibit);
    }
    return found->second;
  };
  for (std::size_t i = collection.first_own; i < collection.members.size(); ++i) number_of(i);
  for (std::vector<Tie>* ties : {&screening.matches, &screening.look_alikes}) {
    Arrange(*ties);
    for (Tie& tie : *ties) {
      tie.a = number_of(tie.a);
      tie.b = number_of(tie.b);
    }
  }
  return members;
}

Screening Collect(const Collection& collection, Verified& verified) {
  const ScreenJob& job = collection.job;
  Screening screening{.job = job,
                      .files = collection.files,
                      .errors = collection.errors,
                      .warnings = collection.warnings};
  for (const Failure& failure : verified.errors) AddFailure(failure, screening.errors);
  const std::string method = MethodDigest(job.request);
  for (std::size_t i = collection.first_own; i < collection.members.size(); ++i) {
    const Member& member = collection.members[i];
    const auto add = [&](const Checked& checked) {
      screening.matches.insert(screening.matches.end(), checked.matches.begin(),
                               checked.matches.end());
      screening.look_alikes.insert(screening.look_alikes.end(), checked.look_alikes.begin(),
                                   checked.look_alikes.end());
      for (const std::string& warning : checked.warnings)
        screening.warnings.push_back(Caption(member.exhibit) + ": " + warning);
    };
    add(verified.pictures[i - collection.first_own]);
    const std::string key = WithinKey(method, member.digest);
    // What lies within a picture is listed once, however many copies of it there are.
    if (!verified.keys.insert(key).second || job.across_only) continue;
    if (std::optional<Checked> within = ReadChecked(job.output, key)) {
      for (Tie& tie : within->matches) tie.a = tie.b = i;
      for (Tie& tie : within->look_alikes) tie.a = tie.b = i;
      add(*within);
    } else {
      AddFailure(
          {member.exhibit.path, "the search within it is missing from the folder; screen it again"},
          screening.errors);
    }
  }
  return screening;
}

Screening Conclude(const ScreenJob& job, const std::vector<Listing>& listings,
                   const Listener& listener) {
  return tbb::task_arena(job.request.threads).execute([&] {
    const Collection collection = Gather(job, listings);
    Verified verified = VerifyShare(collection, {}, listener);
    Screening screening = Collect(collection, verified);
    const std::vector<std::size_t> members = NumberImages(collection, screening);
    const auto pixels_of = [&](std::size_t image) { return collection.PixelsOf(members[image]); };
    WriteFiles(
        std::array{OutputFile{job.output / "index.html", ScreenHtml(screening, pixels_of)},
                   OutputFile{job.output / "matches.csv", MatchesCsv(screening)},
                   OutputFile{job.output / "screen.json", JsonText(ScreenRecord(screening))}},
        job.inputs);
    ForgetCheckedExcept(job.output, verified.keys);
    for (const std::string& warning : screening.warnings) listener.warn(warning);
    for (const Failure& failure : screening.errors)
      listener.fail(failure.path.string() + ": " + failure.cause);
    return screening;
  });
}

}  // namespace

void CheckScreenJob(const ScreenJob& job) {
  if (job.request.detector.preset == Preset::kPaper)
    throw InvalidArgument("the preset is paper, but screening needs standard or thorough");
  const auto is_output = [&](const fs::path& path) {
    std::error_code absent;
    return fs::equivalent(path, job.output, absent);
  };
  if (std::ranges::any_of(job.inputs, is_output))
    throw InvalidArgument("the output folder must not be one of the inputs");
  if (std::ranges::any_of(job.against, is_output))
    throw InvalidArgument(
        "the output folder must not be the archive that is screened against, which would be "
        "replaced");
}

Listener ShareDone(const std::function<void(double)>& progress) {
  struct Count {
    std::mutex mutex;
    double done = 0;
    double step = 0;
  };
  // Each stage takes this share of what is left.
  constexpr double kStageShare = 0.7;
  const auto count = std::make_shared<Count>();
  return {[count](std::size_t total, const std::string&) {
            count->step = kStageShare * (1 - count->done) / static_cast<double>(total);
          },
          [count, progress](bool) {
            const std::scoped_lock lock(count->mutex);
            progress(count->done += count->step);
          }};
}

Screening Screen(const ScreenJob& job, const Listener& listener) {
  return Conclude(job, {DescribeAndList(job, {}, listener)}, listener);
}

bool ScreenShard(const ScreenJob& job, const Shard& shard, const Listener& listener) {
  const Listing own = DescribeAndList(job, shard, listener);
  for (const ListedFile& file : own.files) {
    if (!file.error.empty()) listener.fail(file.path.string() + ": " + file.error);
  }
  const std::vector<Listing> listings = ReadListings(job.output);
  if (!Gaps(listings, own).empty()) return false;
  for (const Failure& failure : VerifyShare(Gather(job, listings), shard, listener).errors)
    listener.fail(failure.path.string() + ": " + failure.cause);
  return true;
}

std::optional<Screening> MergeScreening(const fs::path& folder, int threads,
                                        const Listener& listener) {
  const std::vector<Listing> listings = ReadListings(folder);
  if (listings.empty()) throw FileError(folder, "no shard of this screening has finished");
  const Listing& latest = *std::ranges::max_element(listings, {}, &Listing::started);
  ScreenJob job = latest.job;
  job.output = folder;
  job.request.threads = threads;
  Listing current = ListInputs(job, latest.base);
  current.shard = latest.shard;
  const std::vector<std::string> gaps = Gaps(listings, current);
  for (const std::string& gap : gaps) listener.fail(folder.string() + ": " + gap);
  if (!gaps.empty()) return std::nullopt;
  return Conclude(job, listings, listener);
}

}  // namespace copymove
