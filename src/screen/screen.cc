#include "src/screen/screen.h"

#include <tbb/task_arena.h>

#include <algorithm>
#include <array>

#include "src/base/files.h"
#include "src/base/folder_lock.h"
#include "src/base/text.h"
#include "src/report/marks.h"
#include "src/screen/desk.h"
#include "src/screen/folder.h"
#include "src/screen/stages.h"

namespace copymove {
namespace {

// On a terminal, so many files that were skipped are named. The record names all.
constexpr std::size_t kMaxSkippedTold = 40;

void TellEarlier(const fs::path& kept, const Listener& listener) {
  if (!kept.empty())
    listener.warn("the folder's earlier screening is kept in " + kept.string() +
                  ", where --against can use it");
}

// The result of a run that read nothing, and so leaves an earlier screening as it is.
Screening Unwritten(const ScreenJob& job, const Listing& listing, const Listener& listener) {
  Screening screening{
      .job = job, .warnings = listing.warnings, .skipped = listing.skipped, .is_written = false};
  for (const ListedFile& file : listing.files) {
    screening.files.push_back({file.path});
    screening.errors.push_back({file.path, file.error});
  }
  screening.warnings.push_back("nothing was read, so " + job.output.string() +
                               " is left as it was");
  screening.report = ScreenHtml(screening, {});
  TellOutcome(screening, listener);
  return screening;
}

// From described files to the report.
Screening Conclude(const ScreenJob& job, const std::vector<Listing>& listings,
                   const fs::path& earlier, PictureCache& cache, const Listener& listener) {
  TellEarlier(earlier, listener);
  return tbb::task_arena(job.request.threads).execute([&] {
    const Collection collection = Gather(job, listings, cache, listener);
    Compared compared = CompareAcross(collection, {}, listener);
    Screening screening = Collect(collection, compared);
    ApplyPolicy(collection, screening);
    RecallFindings(collection, screening, compared);
    screening.earlier = earlier;
    WriteReport(collection, screening);
    ForgetCheckedExcept(job.output, compared.keys);
    TellOutcome(screening, listener);
    return screening;
  });
}

}  // namespace

void PrepareScreening(const ScreenJob& job, const Listener& listener) {
  CheckScreenJob(job);
  for (const fs::path& archive : job.against) {
    if (!OpenArchive(archive, archive, job.request.detector.stop, listener)) ReadScreening(archive);
  }
  for (const fs::path& folder : {job.output, job.output / "index", job.output / "checked"})
    PrepareFolder(folder);
}

void TellOutcome(const Screening& screening, const Listener& listener) {
  for (const std::string& warning : screening.warnings) listener.warn(warning);
  std::size_t skipped = 0;
  for (const Skipped& file : screening.skipped) {
    if (!IsHousekeeping(file) && ++skipped <= kMaxSkippedTold)
      listener.warn(file.path.string() + " was skipped: " + file.reason);
  }
  if (skipped > kMaxSkippedTold)
    listener.warn(Counted(skipped - kMaxSkippedTold, "more file") + " skipped; see screen.json");
  for (const Failure& failure : screening.errors)
    listener.fail(failure.path.string() + ": " + failure.cause);
}

void WriteReport(const Collection& collection, Screening& screening) {
  const ScreenJob& job = screening.job;
  screening.report = ScreenHtml(
      screening, [&](std::size_t image) { return collection.PixelsOf(screening.images[image]); });
  if (job.request.detector.stop.stop_requested()) throw Cancelled();
  if (job.is_appendix) return;
  if (const fs::path earlier = LatestReport(job.output); !earlier.empty())
    CarryMarks(job.output, ReadFile(earlier), job.output, screening.report);
  std::vector<fs::path> inputs = job.inputs;
  inputs.insert(inputs.end(), job.originals.begin(), job.originals.end());
  WriteFiles(std::array{OutputFile{job.output / "index.html", screening.report},
                        OutputFile{job.output / "matches.csv", MatchesCsv(screening)},
                        OutputFile{job.output / "screen.json", JsonText(ScreenRecord(screening))}},
             inputs);
}

void CheckScreenJob(const ScreenJob& job) {
  if (job.request.detector.preset == Preset::kPaper)
    throw InvalidArgument("the preset is paper, but screening needs standard or thorough");
  const auto is_output = [&](const fs::path& path) {
    std::error_code absent;
    return fs::equivalent(path, job.output, absent);
  };
  if (job.each && !job.originals.empty())
    throw InvalidArgument("originals belong to one case, and cannot be given with each");
  if (std::ranges::any_of(job.inputs, is_output) || std::ranges::any_of(job.originals, is_output))
    throw InvalidArgument("the output folder must not be one of the inputs");
  if (std::ranges::any_of(job.against, is_output))
    throw InvalidArgument(
        "the output folder must not be the archive that is screened against, which would be "
        "replaced");
  if (IsArchive(job.output))
    throw FileError(job.output, "is an archive; write the screening somewhere else");
  if (std::error_code absent; fs::exists(job.output / kDeskFiles[1], absent) && !job.each)
    throw FileError(job.output, "holds the cases of an inbox; add --each, or write somewhere else");
  if (!FindShardFiles(job.output, kBatchShard).empty())
    throw FileError(job.output, "holds a batch; write the screening somewhere else");
}

Screening Screen(const ScreenJob& job, const Listener& listener) {
  PrepareScreening(job, listener);
  const FolderLock lock(job.output, FolderLock::Kind::kExclusive, job.request.detector.stop,
                        listener);
  PictureCache cache;
  Listing listing = ListInputs(job, job);
  DescribeShare(listing, CompareWithin(job, cache), listener);
  if (std::ranges::all_of(listing.files, &std::string::empty, &ListedFile::sha256) &&
      !FindShardFiles(job.output, kScreeningShard).empty())
    return Unwritten(job, listing, listener);
  return Conclude(job, {listing}, TakeOver(listing), cache, listener);
}

bool ScreenShard(const ScreenJob& job, const Shard& shard, const Listener& listener) {
  PrepareScreening(job, listener);
  const FolderLock lock(job.output, FolderLock::Kind::kShared, job.request.detector.stop, listener);
  Listing own = ListInputs(job, job);
  if (std::ranges::all_of(own.files, &std::string::empty, &ListedFile::stamp))
    throw FileError(job.inputs.at(0), "there is no file to screen there, so nothing was written");
  own.shard = shard;
  PictureCache cache;
  DescribeShare(own, CompareWithin(job, cache), listener);
  TellEarlier(TakeOver(own), listener);
  const std::vector<Listing> listings = ReadListings(job.output);
  if (!Gaps(listings, own).empty()) return false;
  const Collection collection = Gather(job, listings, cache, listener);
  for (const Failure& failure : CompareAcross(collection, shard, listener).errors)
    listener.fail(failure.path.string() + ": " + failure.cause);
  return true;
}

std::optional<Screening> MergeScreening(const fs::path& folder, int threads,
                                        const Listener& listener) {
  const FolderLock lock(folder, FolderLock::Kind::kExclusive, {}, listener);
  const std::optional<std::vector<Listing>> listings = FinishedListings(folder, folder, listener);
  if (!listings) return std::nullopt;
  ScreenJob job{listings->front().intake, listings->front().scope.value_or(Scope())};
  job.request.threads = threads;
  PictureCache cache;
  return Conclude(job, *listings, {}, cache, listener);
}

}  // namespace copymove
