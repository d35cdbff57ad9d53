// Each case is compared with those before it, and what two share is then given to both.
#include "src/screen/inbox.h"

#include <tbb/task_arena.h>

#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/geometry/warp.h"
#include "src/base/files.h"
#include "src/base/folder_lock.h"
#include "src/base/text.h"
#include "src/report/tally.h"
#include "src/screen/desk.h"
#include "src/screen/folder.h"
#include "src/screen/screen.h"
#include "src/screen/stages.h"

namespace copymove {
namespace {

// A pair as the earlier of its two cases sees it.
struct SharedPair {
  PictureInfo own;
  PictureInfo other;
  PictureMatch match;
  bool is_match;
};

struct InboxCase {
  ScreenJob job;
  Listing listing;
  fs::path earlier;
  std::shared_ptr<const InMemoryStore> store;
  std::vector<SharedPair> shared;
};

// The files of the inbox that are no case are added to `skipped`.
std::vector<InboxCase> CasesIn(const ScreenJob& job, std::vector<Skipped>& skipped) {
  const fs::path& inbox = job.inputs[0];
  const Inventory inventory = TakeInventory(inbox, {.output = job.output, .for_screening = true});
  std::set<fs::path> names;
  for (const Entry& entry : inventory.entries) names.insert(*entry.image.begin());
  for (const fs::directory_entry& entry : fs::directory_iterator(inbox)) {
    std::error_code absent;
    if (entry.is_directory(absent) && !fs::equivalent(entry, job.output, absent) &&
        !IsArchive(entry) && !IsHousekeepingName(entry.path().filename() / "") &&
        !entry.path().filename().string().starts_with('.'))
      names.insert(entry.path().filename());
  }
  for (const Skipped& file : inventory.skipped) {
    if (std::error_code absent; !names.contains(*file.path.begin()) && !IsHousekeeping(file) &&
                                !fs::equivalent(inbox / file.path, job.output, absent))
      skipped.push_back({inbox / file.path, file.reason});
  }
  std::vector<InboxCase> cases;
  for (const fs::path& name : names) {
    ScreenJob& own = cases.emplace_back(InboxCase{job}).job;
    const bool is_taken = std::ranges::count(kDeskFiles, name.string()) > 0;
    own.inputs = {inbox / name};
    own.output = job.output / (name.string() + (is_taken ? "~" : ""));
    own.case_name = name;
    own.each = false;
    own.is_in_inbox = true;
  }
  return cases;
}

void DescribeCase(InboxCase& one, PictureCache& cache, const Listener& listener) {
  const ScreenJob& job = one.job;
  PrepareScreening(job, listener);
  const FolderLock lock(job.output, FolderLock::Kind::kExclusive, job.request.detector.stop,
                        listener);
  one.listing = ListInputs(job, job);
  DescribeShare(one.listing, CompareWithin(job, cache), listener);
  one.earlier = TakeOver(one.listing);
  std::vector<PictureDescription> pictures;
  for (const ListedFile& file : one.listing.files) {
    if (!file.sha256.empty())
      std::ranges::move(ReadDescription(job.output, file).pictures, std::back_inserter(pictures));
  }
  for (PictureDescription& picture : pictures)
    std::tie(picture.info.archive, picture.info.case_name) = std::pair(job.output, job.case_name);
  one.store = std::make_shared<const InMemoryStore>(job, std::move(pictures));
}

PictureMatch FromOtherSide(const PictureMatch& match) {
  Clone clone = Reversed(match.clone);
  const Pose pose = PoseOf(clone.affine);
  clone.rotation_degrees = pose.rotation_degrees;
  clone.scale = pose.scale;
  clone.scale_x = std::hypot(clone.affine(0, 0), clone.affine(1, 0));
  clone.scale_y = std::hypot(clone.affine(0, 1), clone.affine(1, 1));
  return {0, 0, PairOf(PairRecord(clone)), match.outline_b, match.outline_a};
}

void GiveToEarlier(const Screening& screening, std::span<InboxCase> earlier) {
  for (const bool is_match : {true, false}) {
    for (const PictureMatch& match : is_match ? screening.matches : screening.look_alikes) {
      const PictureInfo& theirs = screening.images[match.a];
      const auto other = std::ranges::find(earlier, theirs.archive,
                                           [](const InboxCase& one) { return one.job.output; });
      if (other == earlier.end()) continue;
      PictureInfo own = screening.images[match.b];
      std::tie(own.archive, own.case_name) =
          std::pair(screening.job.output, screening.job.case_name);
      other->shared.push_back({theirs, own, FromOtherSide(match), is_match});
    }
  }
}

void TakeFromLater(std::vector<SharedPair> shared, Screening& screening) {
  std::vector<PictureInfo>& images = screening.images;
  const auto position = [&](const PictureInfo& image, const fs::path& archive) {
    const auto found = std::ranges::find_if(images, [&](const PictureInfo& one) {
      return one.archive == archive && one.path == image.path &&
             one.origin.number == image.origin.number;
    });
    const std::size_t at = found - images.begin();
    if (found == images.end()) images.push_back(image);
    return at;
  };
  for (SharedPair& pair : shared) {
    pair.match.a = position(pair.other, pair.other.archive);
    pair.match.b = position(pair.own, {});
    (pair.is_match ? screening.matches : screening.look_alikes).push_back(std::move(pair.match));
  }
}

// A case that is both in the inbox and in an archive is named once, as the archive has it.
void DropTwiceFound(Screening& screening) {
  const auto is_archived = [&](const PictureMatch& match) {
    return std::ranges::count(screening.job.against, screening.images[match.a].archive) > 0;
  };
  const auto pictures = [&](const PictureMatch& match) {
    const PictureInfo& other = screening.images[match.a];
    return std::tuple(other.case_name, other.digest, match.b);
  };
  for (std::vector<PictureMatch>* list : {&screening.matches, &screening.look_alikes}) {
    std::set<std::tuple<std::string, std::string, std::size_t>> archived;
    for (const PictureMatch& match : *list) {
      if (is_archived(match)) archived.insert(pictures(match));
    }
    std::erase_if(*list, [&](const PictureMatch& match) {
      return !screening.images[match.a].archive.empty() && !is_archived(match) &&
             archived.contains(pictures(match));
    });
  }
}

bool IsWritten(const fs::path& folder, Json record) {
  try {
    Json written = ParseStored(ReadFile(folder / "screen.json"));
    for (Json* one : {&written, &record}) {
      one->erase("earlier");
      one->at("tool").erase("threads");
    }
    return JsonText(written) == JsonText(record) &&
           std::ranges::all_of(kScreeningFiles,
                               [&](const char* name) { return fs::exists(folder / name); });
  } catch (const std::exception&) {
    return false;
  }
}

// Returns its row of the overview. The later cases have been concluded.
Json ConcludeCase(std::vector<InboxCase>& cases, std::size_t number, PictureCache& cache,
                  const Listener& listener) {
  InboxCase& one = cases[number];
  const ScreenJob& job = one.job;
  const FolderLock lock(job.output, FolderLock::Kind::kExclusive, job.request.detector.stop,
                        listener);
  Collection collection = Gather(job, {one.listing}, cache, listener);
  for (std::size_t i = 0; i < cases.size(); ++i) {
    collection.by_name[cases[i].job.output] = cases[i].store;
    if (i < number) collection.archives.push_back(cases[i].store);
  }
  Compared compared = CompareAcross(collection, {}, listener);
  Screening screening = Collect(collection, compared);
  GiveToEarlier(screening, std::span(cases).first(number));
  TakeFromLater(std::move(one.shared), screening);
  DropTwiceFound(screening);
  ApplyPolicy(collection, screening);
  RecallFindings(collection, screening, compared);
  screening.earlier = one.earlier;
  const Json record = ScreenRecord(screening);
  if (!IsWritten(job.output, record)) WriteReport(collection, screening);
  ForgetCheckedExcept(job.output, compared.keys);
  TellOutcome(screening, listener);
  Json row = {{"case", job.case_name},
              {"pictures", collection.own->size()},
              {"errors", screening.errors.size()},
              {"report", UrlPath(job.output.filename().string()) + "/index.html"}};
  row.update(FindingTally(record, job.output, ReadFile(job.output / "index.html")).Record());
  return row;
}

}  // namespace

Json ScreenEach(const ScreenJob& job, const Listener& listener) {
  CheckInbox(job);
  CheckScreenJob(job);
  if (!FindShardFiles(job.output, kScreeningShard).empty())
    throw FileError(job.output, "holds a screening; the cases need a folder of their own");
  std::vector<Skipped> skipped;
  std::vector<InboxCase> cases =
      WithFileContext(job.inputs[0], [&] { return CasesIn(job, skipped); });
  if (cases.empty()) throw FileError(job.inputs[0], "holds no image, document or subfolder");
  PrepareFolder(job.output);
  const FolderLock lock(job.output, FolderLock::Kind::kExclusive, job.request.detector.stop,
                        listener);
  for (const Skipped& file : skipped)
    listener.warn(file.path.string() + " was skipped: " + file.reason);
  const Listener quiet{.warn = listener.warn, .fail = listener.fail};
  PictureCache cache;
  listener.begin(cases.size(), "case");
  for (InboxCase& one : cases) {
    DescribeCase(one, cache, quiet);
    listener.advance(true);
  }
  listener.begin(cases.size(), "report");
  std::vector<Json> rows(cases.size());
  for (std::size_t i = cases.size(); i-- > 0;) {
    tbb::task_arena(job.request.threads).execute([&] {
      rows[i] = ConcludeCase(cases, i, cache, quiet);
    });
    listener.advance(true);
  }
  return WriteDesk(job, std::move(rows), skipped);
}

}  // namespace copymove
