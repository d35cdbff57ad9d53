#include "src/screen/screen.h"

#include <copymove/internal/checks.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <mutex>

#include "src/base/files.h"
#include "src/base/text.h"
#include "src/screen/describing.h"
#include "src/screen/folder.h"
#include "src/screen/verifying.h"

namespace copymove {
namespace {

// On a terminal, so many files that were passed over are named. The record names all.
constexpr std::size_t kMaxSkippedTold = 40;

void Prepare(const ScreenJob& job) {
  CheckScreenJob(job);
  for (const fs::path& archive : job.against) ReadArchive(archive);
  for (const fs::path& folder : {job.output, job.output / "index", job.output / "checked"})
    PrepareFolder(folder);
}

void Tell(const Screening& screening, const Listener& listener) {
  for (const std::string& warning : screening.warnings) listener.warn(warning);
  std::size_t skipped = 0;
  for (const Skipped& file : screening.skipped) {
    if (!IsHousekeeping(file) && ++skipped <= kMaxSkippedTold)
      listener.warn(file.path.string() + " was passed over: " + file.reason);
  }
  if (skipped > kMaxSkippedTold)
    listener.warn(Counted(skipped - kMaxSkippedTold, "more file") +
                  " passed over; see screen.json");
  for (const Failure& failure : screening.errors)
    listener.fail(failure.path.string() + ": " + failure.cause);
}

void TellEarlier(const fs::path& kept, const Listener& listener) {
  if (!kept.empty())
    listener.warn("the folder's earlier screening is kept in " + kept.string() +
                  ", where --against can use it");
}

// The result of a run that read nothing, and so leaves an earlier screening as it is.
Screening Unwritten(const ScreenJob& job, const Listing& listing, const Listener& listener) {
  Screening screening{.job = job,
                      .files = listing.files.size(),
                      .warnings = listing.warnings,
                      .skipped = listing.skipped,
                      .is_written = false};
  for (const ListedFile& file : listing.files) screening.errors.push_back({file.path, file.error});
  screening.warnings.push_back("nothing was read, so " + job.output.string() +
                               " is left as it was");
  screening.report = ScreenHtml(screening, {});
  Tell(screening, listener);
  return screening;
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
      screening.images.push_back(collection.members.at(member).info);
    }
    return found->second;
  };
  for (std::size_t i = collection.first_own; i < collection.members.size(); ++i) number_of(i);
  for (std::vector<PictureMatch>* matches : {&screening.matches, &screening.look_alikes}) {
    Arrange(*matches);
    for (PictureMatch& match : *matches) {
      match.a = number_of(match.a);
      match.b = number_of(match.b);
    }
  }
  for (auto& [first, later] : screening.identical) {
    first = number_of(first);
    later = number_of(later);
    screening.warnings.push_back(Caption(screening.images[first]) + " and " +
                                 Caption(screening.images[later]) +
                                 " are identical, but blank or all drawing");
  }
  return members;
}

Screening Collect(const Collection& collection, Verified& verified) {
  const ScreenJob& job = collection.job;
  Screening screening{.job = job,
                      .files = collection.files,
                      .errors = collection.errors,
                      .warnings = collection.warnings,
                      .skipped = collection.skipped};
  for (const Failure& failure : verified.errors) AddFailure(failure, screening.errors);
  const std::string method = MethodDigest(job.request);
  for (std::size_t i = collection.first_own; i < collection.members.size(); ++i) {
    const Member& member = collection.members[i];
    const auto add = [&](const Checked& checked) {
      screening.matches.insert(screening.matches.end(), checked.matches.begin(),
                               checked.matches.end());
      screening.look_alikes.insert(screening.look_alikes.end(), checked.look_alikes.begin(),
                                   checked.look_alikes.end());
      for (const std::size_t first : checked.identical) screening.identical.emplace_back(first, i);
      for (const std::string& warning : checked.warnings)
        screening.warnings.push_back(Caption(member.info) + ": " + warning);
    };
    add(verified.pictures[i - collection.first_own]);
    if (job.across_only && member.content.IsEmpty() && !member.info.origin.is_figure)
      add({.warnings = {"nothing in it could be compared: it is blank, or all drawing"}});
    const std::string key = WithinKey(method, member.digest);
    // What lies within a picture is listed once, however many copies of it there are.
    if (!verified.keys.insert(key).second || job.across_only) continue;
    if (std::optional<Checked> within = ReadChecked(job.output, key)) {
      for (PictureMatch& match : within->matches) match.a = match.b = i;
      for (PictureMatch& match : within->look_alikes) match.a = match.b = i;
      // The finding counts a document's drawn figures, which are no cause for a warning.
      if (member.info.origin.is_figure && member.content.IsEmpty()) within->warnings.clear();
      add(*within);
    } else {
      AddFailure(
          {member.info.path, "the search within it is missing from the folder; screen it again"},
          screening.errors);
    }
  }
  return screening;
}

// A graphical abstract is made of its own paper's panels.
void ExcuseSummaries(const Collection& collection, Screening& screening) {
  for (std::vector<PictureMatch>* matches : {&screening.matches, &screening.look_alikes}) {
    for (PictureMatch& match : *matches) {
      const PictureInfo& a = collection.members.at(match.a).info;
      const PictureInfo& b = collection.members.at(match.b).info;
      if (a.origin.is_summary == b.origin.is_summary || a.path != b.path ||
          !match.clone.expected.empty())
        continue;
      match.clone.expected = "summary";
      match.clone.reasons.insert(
          match.clone.reasons.begin(),
          "One side is the paper's graphical abstract, which repeats its panels on purpose.");
    }
  }
  const auto is_excused = [](const PictureMatch& match) { return !match.clone.expected.empty(); };
  std::ranges::copy_if(screening.matches, std::back_inserter(screening.look_alikes), is_excused);
  std::erase_if(screening.matches, is_excused);
}

// A screening weighs thousands of pairs, so it lists only look-alikes near the threshold. Where two
// pictures match, the reader looks at them anyway.
void DropFaint(Screening& screening) {
  constexpr double kNearMiss = 0.4;
  const double least =
      ResolveSettings(screening.job.request.detector).min_evidence.value_or(0) - kNearMiss;
  std::set<std::pair<std::size_t, std::size_t>> matched;
  for (const PictureMatch& match : screening.matches) {
    if (match.a != match.b) matched.emplace(match.a, match.b);
  }
  std::erase_if(screening.look_alikes, [&](const PictureMatch& match) {
    return match.clone.expected.empty()
               ? match.clone.evidence < least || matched.contains({match.a, match.b})
               : match.clone.evidence < std::min(least, 1.0);
  });
}

Screening Conclude(const ScreenJob& job, const std::vector<Listing>& listings,
                   const fs::path& earlier, const Listener& listener) {
  TellEarlier(earlier, listener);
  return tbb::task_arena(job.request.threads).execute([&] {
    const Collection collection = Gather(job, listings);
    Verified verified = VerifyShare(collection, {}, listener);
    Screening screening = Collect(collection, verified);
    screening.earlier = earlier;
    ExcuseSummaries(collection, screening);
    DropFaint(screening);
    const std::vector<std::size_t> members = NumberImages(collection, screening);
    const auto pixels_of = [&](std::size_t image) { return collection.PixelsOf(members[image]); };
    screening.report = ScreenHtml(screening, pixels_of);
    WriteFiles(
        std::array{OutputFile{job.output / "index.html", screening.report},
                   OutputFile{job.output / "matches.csv", MatchesCsv(screening)},
                   OutputFile{job.output / "screen.json", JsonText(ScreenRecord(screening))}},
        job.inputs);
    ForgetCheckedExcept(job.output, verified.keys);
    Tell(screening, listener);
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
  if (!FindShardFiles(job.output, kBatchShard).empty())
    throw FileError(job.output, "holds a batch; write the screening somewhere else");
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
  Prepare(job);
  const FolderLock lock(job.output, FolderLock::Kind::kExclusive, job.request.detector.stop,
                        listener);
  Listing listing = ListInputs(job, fs::current_path());
  DescribeShare(job, listing, listener);
  if (std::ranges::all_of(listing.files, &std::string::empty, &ListedFile::sha256) &&
      !FindShardFiles(job.output, kScreeningShard).empty())
    return Unwritten(job, listing, listener);
  return Conclude(job, {listing}, TakeOver(job.output, listing), listener);
}

bool ScreenShard(const ScreenJob& job, const Shard& shard, const Listener& listener) {
  Prepare(job);
  const FolderLock lock(job.output, FolderLock::Kind::kShared, job.request.detector.stop, listener);
  Listing own = ListInputs(job, fs::current_path());
  if (std::ranges::all_of(own.files, &std::string::empty, &ListedFile::stamp))
    throw FileError(job.inputs.at(0), "there is no file to screen there, so nothing was written");
  own.shard = shard;
  DescribeShare(job, own, listener);
  TellEarlier(TakeOver(job.output, own), listener);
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
  const FolderLock lock(folder, FolderLock::Kind::kExclusive, {}, listener);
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
  return Conclude(job, listings, {}, listener);
}

}  // namespace copymove
