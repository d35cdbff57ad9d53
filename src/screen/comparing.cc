// Each picture against itself, and against its candidates.
#include <algorithm>
#include <numeric>

#include "detector/compare/compare.h"
#include "detector/edits/overlays.h"
#include "detector/settings.h"
#include "src/base/files.h"
#include "src/base/workers.h"
#include "src/report/plates.h"
#include "src/screen/names.h"
#include "src/screen/stages.h"

namespace copymove {
namespace {

// A place that is tied to so many of the screening's own pictures is in their group, and needs no
// more.
constexpr int kEnoughMatches = 3;

// Every photo panel is compared with so many before it in its file, whatever the index says. A
// screening with no more pictures than the second is taken for one paper.
constexpr std::ptrdiff_t kMostPeerFields = 600;
constexpr std::size_t kPicturesOfPaper = 40;

std::ptrdiff_t CountFields(const PictureInfo& info) {
  return std::ranges::count_if(info.panels, IsField);
}

// Of a pair that has been proposed.
Checked Check(const CandidatePair& pair, const Options& options) {
  const Options settings = ResolveSettings(options);
  Findings findings;
  RunStages(settings, [&](Stages& stages) {
    findings = Select(pair, Compare(pair, settings, stages), settings);
  });
  Checked checked{.warnings = findings.warnings};
  for (const Clone& clone : findings.copies) checked.matches.push_back(MatchOf(0, 0, clone));
  for (const Clone& clone : findings.look_alikes)
    checked.look_alikes.push_back(MatchOf(0, 0, clone));
  return checked;
}

Checked EditsIn(const Scene& scene, const FigureMarkup& markup) {
  Checked checked;
  for (const auto& [edit, shown, beneath] : FindEdits(scene, markup)) {
    const auto url = [](const cv::Mat3b& view) { return view.empty() ? "" : PlateUrl(view); };
    checked.edits.push_back({0, edit, url(shown), url(beneath), shown.size()});
  }
  return checked;
}

// The comparisons of one picture with earlier ones. Each call throws FileError.
class Comparer {
 public:
  Comparer(const Collection& collection, std::uint32_t later, const std::string& method)
      : collection_(collection), number_(later), method_(method) {}

  Checked Run(Workers::Share& share) {
    share.Run([&] { Retrieve(); });
    if (others_.empty()) return checked_;
    const Preset preset = job_.request.detector.preset;
    std::int64_t bytes = 0;
    for (const Other& other : others_)
      bytes = std::max(bytes, MemoryNeeded(other.info.size, preset));
    share.Reserve(bytes + MemoryNeeded(own_.info.size, preset));
    share.Run([&] {
      if (CountFields(own_.info) > 0)
        fields_ = collection_.cache->FieldsOf(*collection_.own, own_.info, *own_.content);
      std::vector<CandidatePair> pairs;
      std::erase_if(others_, [&](const Other& other) {
        return !Attempt(other, [&] { pairs.push_back(PairWith(other)); });
      });
      Propose(pairs);
      std::vector<std::size_t> order(pairs.size());
      std::iota(order.begin(), order.end(), 0);
      std::ranges::stable_sort(order, std::greater(),
                               [&](std::size_t i) { return pairs[i].keypoints.support; });
      for (const std::size_t i : order) {
        if (IsWanted(pairs[i])) Take(std::move(pairs[i]), others_[i]);
      }
    });
    return checked_;
  }

 private:
  struct Other {
    const PictureStore* store;
    Candidate candidate;  // With its part in that store.
    PictureInfo info;
  };

  // An index holds too few keypoints of a small panel to speak for it.
  void AddPeers(std::vector<Candidate>& candidates) const {
    const InMemoryStore& all = *collection_.own;
    std::ptrdiff_t room = CountFields(own_.info) > 0 ? kMostPeerFields : 0;
    for (std::uint32_t peer = number_; room > 0 && peer-- > 0;) {
      if (all.size() > kPicturesOfPaper && all[peer].info.path != own_.info.path) break;
      const std::ptrdiff_t fields = CountFields(all[peer].info);
      if (fields > 0) candidates.push_back({0, peer, {.fields = true}});
      room -= fields;
    }
  }

  // In an order that does not depend on how the pictures are stored, and with each picture once.
  void Retrieve() {
    std::vector<IndexPart> parts = {{collection_.own->Parts()[0].postings, number_, false}};
    std::vector<std::pair<const PictureStore*, std::size_t>> owners = {{collection_.own.get(), 0}};
    for (const auto& archive : collection_.archives) {
      std::ranges::copy(archive->Parts(), std::back_inserter(parts));
      for (std::size_t part = 0; owners.size() < parts.size(); ++part)
        owners.emplace_back(archive.get(), part);
    }
    Shortlist shortlist = LookUp(*own_.content, parts);
    AddPeers(shortlist.candidates);
    if (shortlist.is_cut)
      checked_.warnings.emplace_back(
          "more archived pictures seem to share its content than were compared with it");
    std::map<std::string, Other> by_digest;
    for (const Candidate& candidate : shortlist.candidates) {
      const auto [store, part] = owners[candidate.part];
      const Other other{store, {part, candidate.picture, candidate.votes}};
      Votes& votes = by_digest.emplace(store->DigestAt(part, candidate.picture), other)
                         .first->second.candidate.votes;
      votes.wants_all |= candidate.votes.wants_all;
      votes.fields |= candidate.votes.fields;
    }
    by_digest.erase(own_.info.digest);
    for (auto& [digest, other] : by_digest) {
      const std::vector<PictureInfo> uses = other.store->UsesOf(digest);
      if (!uses.empty()) others_.emplace_back(std::move(other)).info = uses[0];
    }
  }

  [[nodiscard]] CandidatePair PairWith(const Other& other) const {
    const auto& [part, number, votes] = other.candidate;
    std::shared_ptr<const Description> earlier = other.store->DescriptionAt(part, number);
    if (!other.store->keeps_keypoints && (votes.keypoints || votes.negative))
      earlier = collection_.cache->WithKeypoints(*other.store, other.info, *earlier);
    CandidatePair pair{{earlier}, {own_.content}, votes};
    const auto is_loose = [](const PictureInfo& info) {
      return !info.origin.is_figure && info.archive.empty() && info.panels.size() == 1;
    };
    pair.are_snapshots =
        collection_.own->size() > kPicturesOfPaper && is_loose(own_.info) && is_loose(other.info);
    if (votes.fields && fields_ && CountFields(other.info) > 0) {
      pair.earlier.fields = collection_.cache->FieldsOf(*other.store, other.info, *earlier);
      pair.later.fields = fields_;
    }
    return pair;
  }

  [[nodiscard]] bool IsWanted(const CandidatePair& pair) const {
    if (!pair.weighed.empty() || !pair.NeedsScenes()) return !pair.weighed.empty();
    const auto wants = [&](cv::Point place) {
      return std::ranges::count_if(checked_.matches, [&](const PictureMatch& match) {
               return collection_.own->FirstOf(checked_.others[match.a]) <
                          collection_.own->size() &&
                      match.clone.b.box.contains(place);
             }) < kEnoughMatches;
    };
    const std::vector<KeypointMatch>& best = pair.keypoints.matches;
    return pair.votes->wants_all ||
           (!best.empty() && wants(cv::Point2f(best[0].to->x, best[0].to->y))) ||
           std::ranges::any_of(pair.leads, [&](const FieldLead& lead) {
             return wants((lead.b.tl() + lead.b.br()) / 2);
           });
  }

  void Take(CandidatePair pair, const Other& other) {
    const std::optional<Checked> found =
        pair.NeedsScenes() ? CheckOnPixels(pair, other) : Check(pair, job_.request.detector);
    if (!found) return;
    for (std::vector<PictureMatch> Checked::*list : {&Checked::matches, &Checked::look_alikes}) {
      for (const PictureMatch& match : (*found).*list)
        (checked_.*list).emplace_back(match).a = checked_.others.size();
    }
    checked_.others.push_back(other.info.digest);
    for (const std::string& warning : found->warnings)
      checked_.warnings.push_back("against " + Caption(other.info) + ": " + warning);
  }

  // Unless that was done before.
  std::optional<Checked> CheckOnPixels(CandidatePair& pair, const Other& other) {
    Json weighed = Json::array();
    for (const WeighedPair& one : pair.weighed) weighed.push_back(PairRecord(one.clone));
    const std::string key = Sha256(
        JsonText({method_, other.info.digest, other.info.format, own_.info.digest, own_.info.format,
                  pair.is_firm, pair.keypoints.negatives != nullptr, weighed,
                  pair.keypoints.matches.empty(), pair.leads.size(), pair.are_snapshots}));
    checked_.keys.push_back(key);
    if (std::optional<Checked> done = ReadChecked(job_.output, key)) return done;
    PictureCache& cache = *collection_.cache;
    if (!scene_) scene_ = cache.SceneOf(*collection_.own, own_.info, *own_.content);
    pair.later.scene = scene_;
    if (!Attempt(other, [&] {
          pair.earlier.scene = cache.SceneOf(*other.store, other.info, *pair.earlier.description);
        }))
      return std::nullopt;
    Checked found = Check(pair, job_.request.detector);
    WriteChecked(job_.output, key, found);
    return found;
  }

  // Whether the other picture could be read. If not, the result says so.
  bool Attempt(const Other& other, const std::function<void()>& read) {
    try {
      read();
      return true;
    } catch (const FileError& error) {
      checked_.warnings.push_back("it may share content with " + Citation(other.info) +
                                  ", which could not be checked: " +
                                  (error.Path() == other.info.path ? error.Cause() : error.what()));
      checked_.uncompared.insert(other.info.digest);
      return false;
    }
  }

  const Collection& collection_;
  std::uint32_t number_;
  const std::string& method_;
  const ScreenJob& job_ = collection_.screening.job;
  const PictureDescription& own_ = (*collection_.own)[number_];
  std::vector<Other> others_;
  std::shared_ptr<const Scene> scene_;
  std::shared_ptr<const Fields> fields_;
  Checked checked_;
};

}  // namespace

Sink CompareWithin(const ScreenJob& job, PictureCache& cache) {
  const std::string method = MethodDigest(job.request);
  const auto is_done = [&job](const std::string& key) {
    return job.across_only || key.empty() || ReadChecked(job.output, key);
  };
  const auto has = [is_done, method](const PictureInfo& info) {
    return is_done(WithinKey(method, info)) && is_done(EditsKey(method, info));
  };
  const auto take = [&job, &cache, method, is_done](const PictureInfo& info, const Picture& picture,
                                                    DescribedPicture described,
                                                    const std::function<void(double)>& progress) {
    described.fields = std::make_shared<const Fields>(DescribeFields(*described.scene));
    cache.Keep(info, picture.pixels, described);
    if (const std::string key = EditsKey(method, info); !is_done(key))
      WriteChecked(job.output, key, EditsIn(*described.scene, picture.markup));
    if (is_done(WithinKey(method, info))) return;
    Options options = job.request.detector;
    options.progress = progress;
    CandidatePair pair{.earlier = described, .later = described, .markup = picture.markup};
    Propose({&pair, 1});
    WriteChecked(job.output, WithinKey(method, info), Check(pair, options));
  };
  return {.has = has, .take = take};
}

Compared CompareAcross(const Collection& collection, const Shard& shard, const Listener& listener) {
  struct Task {
    std::size_t slot;
    std::size_t picture;
    std::string key;
    std::string error;
  };
  const ScreenJob& job = collection.screening.job;
  const InMemoryStore& own = *collection.own;
  const std::string method = MethodDigest(job.request);
  std::string state = method + own.state;
  for (const auto& archive : collection.archives) state += archive->state;
  state = Sha256(state);
  Compared compared;
  std::vector<Task> tasks;
  for (std::size_t i = shard.index; i < own.size(); i += shard.count) {
    const std::string& key = *compared.keys.insert(Sha256(state + std::to_string(i))).first;
    const std::optional<Checked> done =
        own.FirstOf(own[i].info.digest) < i ? Checked() : ReadChecked(job.output, key);
    if (!done) tasks.push_back({compared.pictures.size(), i, key});
    compared.pictures.push_back(done.value_or(Checked()));
  }
  if (!tasks.empty()) listener.begin(tasks.size(), "picture");
  Workers workers(job.request.threads, tasks.size());
  workers.ForEach([&](std::size_t i) {
    if (job.request.detector.stop.stop_requested()) throw Cancelled();
    Task& task = tasks[i];
    try {
      Workers::Share share(workers);
      Checked& checked = compared.pictures[task.slot];
      checked = WithFileContext(
          {}, [&] { return Comparer(collection, task.picture, method).Run(share); });
      if (checked.uncompared.empty()) WriteChecked(job.output, task.key, checked);
    } catch (const DiskFull&) {
      throw;
    } catch (const FileError& error) {
      task.error = error.Path().empty() || error.Path() == own[task.picture].info.path
                       ? error.Cause()
                       : error.what();
    }
    listener.advance(true);
  });
  for (const Task& task : tasks) {
    if (!task.error.empty()) compared.errors.push_back({own[task.picture].info.path, task.error});
  }
  for (const Checked& checked : compared.pictures)
    compared.keys.insert(checked.keys.begin(), checked.keys.end());
  return compared;
}

}  // namespace copymove
