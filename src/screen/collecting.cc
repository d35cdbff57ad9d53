#include "src/screen/collecting.h"

#include <algorithm>

#include "detector/settings.h"
#include "src/screen/revisions.h"

namespace copymove {
namespace {

// At first, the screening's images hold every archived picture that was compared.
class Collector {
 public:
  Collector(const Collection& collection, Screening& screening)
      : collection_(collection), own_(*collection.own), screening_(screening) {
    for (std::size_t i = 0; i < own_.size(); ++i) screening.images.push_back(own_[i].info);
  }

  void Fail(const Failure& failure) {
    if (std::ranges::count(screening_.errors, failure.path, &Failure::path) == 0)
      screening_.errors.push_back(failure);
  }

  void AddAcross(std::size_t image, const Checked& checked) {
    for (const PictureMatch& match : checked.matches)
      AddToEach(checked.others.at(match.a), image, match, screening_.matches);
    for (const PictureMatch& match : checked.look_alikes)
      AddToEach(checked.others.at(match.a), image, match, screening_.look_alikes);
    Warn(image, checked.warnings);
    const Member& member = own_[image];
    if (screening_.job.across_only && member.content->IsEmpty() && !member.info.origin.is_figure)
      Warn(image, {"nothing in it could be compared: it is blank, or all drawing"});
  }

  void AddIdentical(std::size_t image) {
    const Member& member = own_[image];
    const std::vector<std::size_t> twins = Before(member.info.digest, image);
    if (twins.empty()) return;
    try {
      const bool is_blank = member.content->IsEmpty() &&
                            IsBlank({collection_.PixelsOf(member.info), member.content->panels});
      for (const std::size_t twin : twins) {
        if (!is_blank)
          screening_.matches.emplace_back(twin, image, WholeMatch(member.info.size));
        else if (!IsOfOwnCase(screening_, twin))
          screening_.identical.emplace_back(twin, image);
      }
    } catch (const FileError& error) {
      Fail({member.info.path, error.Cause()});
    }
  }

  void AddWithin(std::size_t image, const std::string& key) {
    const Member& member = own_[image];
    std::optional<Checked> within = ReadChecked(screening_.job.output, key);
    if (!within)
      return Fail(
          {member.info.path, "the search within it is missing from the folder; screen it again"});
    for (PictureMatch& match : within->matches) match.a = match.b = image;
    for (PictureMatch& match : within->look_alikes) match.a = match.b = image;
    std::ranges::move(within->matches, std::back_inserter(screening_.matches));
    std::ranges::move(within->look_alikes, std::back_inserter(screening_.look_alikes));
    // The finding counts a document's drawn figures, which are no cause for a warning.
    if (!member.info.origin.is_figure || !member.content->IsEmpty()) Warn(image, within->warnings);
  }

 private:
  // The images with these pixels that come before `image`: every archived one, and the first own.
  std::vector<std::size_t> Before(const std::string& digest, std::size_t image) {
    const auto [uses, is_new] = archived_.try_emplace(digest);
    for (PictureInfo& use :
         is_new ? collection_.EarlierUsesOf(digest) : std::vector<PictureInfo>()) {
      uses->second.push_back(screening_.images.size());
      screening_.images.push_back(std::move(use));
    }
    std::vector<std::size_t> images = uses->second;
    if (own_.FirstOf(digest) < image) images.push_back(own_.FirstOf(digest));
    return images;
  }

  void AddToEach(const std::string& digest, std::size_t image, PictureMatch match,
                 std::vector<PictureMatch>& list) {
    match.b = image;
    for (const std::size_t earlier : Before(digest, image)) list.emplace_back(match).a = earlier;
  }

  void Warn(std::size_t image, const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings)
      screening_.warnings.push_back(Caption(own_[image].info) + ": " + warning);
  }

  const Collection& collection_;
  const Members& own_;
  Screening& screening_;
  std::map<std::string, std::vector<std::size_t>> archived_;
};

// A graphical abstract is made of its own paper's panels, and a revision of its earlier version's.
void Excuse(Screening& screening) {
  for (std::vector<PictureMatch>* matches : {&screening.matches, &screening.look_alikes}) {
    for (PictureMatch& match : *matches) {
      const PictureInfo& a = screening.images[match.a];
      const PictureInfo& b = screening.images[match.b];
      Clone& clone = match.clone;
      if (IsOfOwnCase(screening, match.a)) {
        clone.expected = "revision";
        clone.reasons.insert(clone.reasons.begin(), "One side is an earlier version of this case.");
      } else if (a.origin.is_summary != b.origin.is_summary && a.path == b.path &&
                 a.archive == b.archive && clone.expected.empty()) {
        clone.expected = "summary";
        clone.reasons.insert(
            clone.reasons.begin(),
            "One side is the paper's graphical abstract, which repeats its panels on purpose.");
      }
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

// Of an archive's pictures, only those that are named stay.
void Renumber(std::size_t own, Screening& screening) {
  const std::vector<PictureInfo> all = screening.images;
  screening.images.resize(own);
  std::map<std::size_t, std::size_t> numbers;
  const auto renumber = [&](std::size_t& image) {
    if (image < own) return;
    const auto [found, is_new] = numbers.emplace(image, screening.images.size());
    if (is_new) screening.images.push_back(all[image]);
    image = found->second;
  };
  for (std::vector<PictureMatch>* matches : {&screening.matches, &screening.look_alikes}) {
    Arrange(*matches, own);
    for (PictureMatch& match : *matches) renumber(match.a);
  }
  for (auto& [first, later] : screening.identical) {
    renumber(first);
    screening.warnings.push_back(Citation(screening.images[first]) + " and " +
                                 Caption(screening.images[later]) +
                                 " are identical, but blank or all drawing");
  }
}

}  // namespace

Screening Collect(const Collection& collection, Verified& verified) {
  const ScreenJob& job = collection.job;
  const Members& own = *collection.own;
  Screening screening{.job = job,
                      .files = collection.files,
                      .errors = collection.errors,
                      .warnings = collection.warnings,
                      .skipped = collection.skipped};
  Collector collector(collection, screening);
  for (const Failure& failure : verified.errors) collector.Fail(failure);
  const std::string method = MethodDigest(job.request);
  for (std::size_t i = 0; i < own.size(); ++i) {
    collector.AddIdentical(i);
    collector.AddAcross(i, verified.pictures[i]);
    // What lies within a picture is listed once, however many copies of it there are.
    const std::string key = WithinKey(method, own[i].info.digest);
    if (verified.keys.insert(key).second && !job.across_only) collector.AddWithin(i, key);
  }
  Excuse(screening);
  DropFaint(screening);
  Renumber(own.size(), screening);
  if (std::ranges::any_of(collection.archives,
                          [&](const auto& archive) { return archive->HasCase(job.case_name); }))
    FindRevisions(collection, screening);
  return screening;
}

}  // namespace copymove
