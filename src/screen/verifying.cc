#include "src/screen/verifying.h"

#include <algorithm>
#include <bit>
#include <map>

#include "src/base/files.h"
#include "src/base/workers.h"
#include "src/report/record.h"

namespace copymove {
namespace {

// A place that is tied to so many of the screening's own pictures is in their group, and needs no
// more.
constexpr int kEnoughMatches = 3;

// Where a part of the index comes from.
struct Owner {
  const Holding* holding;
  std::size_t part;  // In its holding.
};

// A picture that the index speaks for.
struct Other {
  Candidate candidate;
  Owner owner;
  PictureInfo info;
  std::shared_ptr<const Description> content;
};

// The comparisons of one picture. Each call throws FileError.
class Verifier {
 public:
  Verifier(const Collection& collection, std::size_t later, Workers::Share& share)
      : collection_(collection),
        job_(collection.job),
        member_((*collection.own)[later]),
        share_(share) {
    parts_ = {{collection.own->Parts()[0].postings, static_cast<std::uint32_t>(later), false}};
    owners_ = {{collection.own.get(), 0}};
    for (const auto& archive : collection.archives) {
      std::size_t number = 0;
      for (const IndexPart& part : archive->Parts()) {
        parts_.push_back(part);
        owners_.push_back({archive.get(), number++});
      }
    }
  }

  Checked Check() {
    share_.Run([&] { Choose(); });
    if (others_.empty()) return checked_;
    std::int64_t bytes = 0;
    for (const Other& other : others_)
      bytes = std::max(bytes, MemoryNeeded(other.info.size, job_.request.detector.preset));
    share_.Reserve(bytes + MemoryNeeded(member_.info.size, job_.request.detector.preset));
    share_.Run([&] {
      for (const Lead& lead : Leads()) {
        if (!IsSettled(lead)) Take(lead, others_[lead.earlier]);
      }
    });
    return checked_;
  }

  // False if a file was not at hand.
  [[nodiscard]] bool is_final() const { return is_final_; }

 private:
  // In an order that does not depend on how the pictures are stored, and with each picture once.
  void Choose() {
    const Shortlist shortlist = LookUp(*member_.content, parts_);
    if (shortlist.is_cut)
      checked_.warnings.emplace_back(
          "more archived pictures seem to share its content than were compared with it");
    std::map<std::string, Candidate> by_digest;
    for (const Candidate& candidate : shortlist.candidates) {
      const Owner& owner = owners_[candidate.part];
      const auto [known, is_new] =
          by_digest.emplace(owner.holding->DigestAt(owner.part, candidate.picture), candidate);
      known->second.wants_all = known->second.wants_all || candidate.wants_all;
    }
    by_digest.erase(member_.info.digest);
    for (const auto& [digest, candidate] : by_digest) {
      const Owner& owner = owners_[candidate.part];
      const std::vector<PictureInfo> uses = owner.holding->UsesOf(digest);
      if (!uses.empty()) others_.push_back({candidate, owner, uses[0]});
    }
  }

  std::vector<Lead> Leads() {
    std::vector<Candidate> candidates;
    std::vector<const Description*> described;
    for (Other& other : others_) {
      Candidate& candidate = other.candidate;
      try {
        other.content = other.owner.holding->DescriptionAt(
            other.owner.part, candidate.picture, candidate.keypoints || candidate.negative);
      } catch (const FileError& error) {
        GiveUp(other, error);
        other.content = std::make_shared<const Description>();
        candidate = {};
      }
      candidates.push_back(candidate);
      described.push_back(other.content.get());
    }
    std::size_t among = 0;
    for (const IndexPart& part : parts_) among += part.count;
    // Rounded, so that one more picture seldom changes what is done for the others.
    return LeadsOf(*member_.content, candidates, described, std::bit_floor(among));
  }

  [[nodiscard]] bool IsSettled(const Lead& lead) const {
    const auto covers = [&](const PictureMatch& match) {
      return collection_.own->FirstOf(checked_.others[match.a]) < collection_.own->size() &&
             match.clone.b.box.contains(cv::Point2f(lead.matches[0].to->x, lead.matches[0].to->y));
    };
    return !others_[lead.earlier].candidate.wants_all && lead.weighed.empty() &&
           std::ranges::count_if(checked_.matches, covers) >= kEnoughMatches;
  }

  void Take(const Lead& lead, const Other& other) {
    const std::optional<Checked> found =
        lead.matches.empty() ? Weigh(lead, other, {}) : Compare(lead, other);
    if (!found) return;
    for (std::vector<PictureMatch> Checked::*list : {&Checked::matches, &Checked::look_alikes}) {
      for (const PictureMatch& match : (*found).*list)
        (checked_.*list).emplace_back(match).a = checked_.others.size();
    }
    checked_.others.push_back(other.info.digest);
    for (const std::string& warning : found->warnings)
      checked_.warnings.push_back("against " + Caption(other.info) + ": " + warning);
  }

  // On the pixels, unless that was done before.
  std::optional<Checked> Compare(const Lead& lead, const Other& other) {
    const std::string key = Sha256(JsonText(
        {method_, other.info.digest, other.info.format, member_.info.digest, member_.info.format,
         lead.is_firm, lead.negatives != nullptr, PairsRecord(lead.weighed)}));
    checked_.keys.push_back(key);
    if (std::optional<Checked> done = ReadChecked(job_.output, key)) return done;
    if (pixels_.empty()) pixels_ = collection_.own->PixelsOf(member_.info.digest);
    cv::Mat earlier;
    try {
      earlier = other.owner.holding->PixelsOf(other.info.digest);
    } catch (const FileError& error) {
      GiveUp(other, error);
      return std::nullopt;
    }
    Checked found = Weigh(lead, other, earlier);
    WriteChecked(job_.output, key, found);
    return found;
  }

  [[nodiscard]] Checked Weigh(const Lead& lead, const Other& other, const cv::Mat& earlier) const {
    Options options = job_.request.detector;
    options.lossy_source = HidesItsLoss(member_.info.format) || HidesItsLoss(other.info.format);
    const Matches found =
        Follow(lead, {earlier, other.content->panels}, {pixels_, member_.content->panels}, options);
    Checked checked{.warnings = found.warnings};
    checked.Add(0, found.clones, found.look_alikes);
    return checked;
  }

  void GiveUp(const Other& other, const FileError& error) {
    checked_.warnings.push_back("it may share content with " + Citation(other.info) +
                                ", which could not be checked: " +
                                (error.Path() == other.info.path ? error.Cause() : error.what()));
    is_final_ = false;
  }

  const Collection& collection_;
  const ScreenJob& job_;
  std::string method_ = MethodDigest(job_.request);
  const Member& member_;
  Workers::Share& share_;
  std::vector<IndexPart> parts_;
  std::vector<Owner> owners_;  // Of each part.
  std::vector<Other> others_;
  cv::Mat pixels_;
  Checked checked_;
  bool is_final_ = true;
};

std::string DigestOf(const Collection& collection) {
  std::string all = MethodDigest(collection.job.request) + collection.own->State();
  for (const auto& archive : collection.archives) all += archive->State();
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
  const Members& own = *collection.own;
  const std::string digest = DigestOf(collection);
  Verified verified;
  std::vector<Task> tasks;
  for (std::size_t i = shard.index; i < own.size(); i += shard.count) {
    const std::string& key = *verified.keys.insert(Sha256(digest + std::to_string(i))).first;
    const std::optional<Checked> done =
        own.FirstOf(own[i].info.digest) < i ? Checked() : ReadChecked(job.output, key);
    if (!done) tasks.push_back({verified.pictures.size(), i, key});
    verified.pictures.push_back(done.value_or(Checked()));
  }
  if (!tasks.empty()) listener.begin(tasks.size(), "picture");
  Workers workers(job.request.threads, tasks.size());
  workers.ForEach([&](std::size_t i) {
    if (job.request.detector.stop.stop_requested()) throw Cancelled();
    Task& task = tasks[i];
    try {
      Workers::Share share(workers);
      Verifier verifier(collection, task.member, share);
      verified.pictures[task.slot] = WithFileContext({}, [&] { return verifier.Check(); });
      if (verifier.is_final()) WriteChecked(job.output, task.key, verified.pictures[task.slot]);
    } catch (const DiskFull&) {
      throw;
    } catch (const FileError& error) {
      task.error = error.Path().empty() || error.Path() == own[task.member].info.path
                       ? error.Cause()
                       : error.what();
    }
    listener.advance(true);
  });
  for (const Task& task : tasks) {
    if (!task.error.empty()) verified.errors.push_back({own[task.member].info.path, task.error});
  }
  for (const Checked& checked : verified.pictures)
    verified.keys.insert(checked.keys.begin(), checked.keys.end());
  return verified;
}

}  // namespace copymove
