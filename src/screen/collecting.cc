// From each picture's comparisons to what the screening found.
#include <algorithm>

#include "detector/compare/compare.h"
#include "detector/settings.h"
#include "src/base/text.h"
#include "src/screen/names.h"
#include "src/screen/originals.h"
#include "src/screen/stages.h"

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
    screening_.uncompared.insert(checked.uncompared.begin(), checked.uncompared.end());
    const PictureDescription& member = own_[image];
    if (screening_.job.across_only && member.content->IsEmpty() && !member.info.origin.is_figure)
      Warn(image, {"nothing in it could be compared: it is blank, or all drawing"});
  }

  void AddIdentical(std::size_t image) {
    const PictureDescription& member = own_[image];
    const std::vector<std::size_t> twins = Before(member.info.digest, image);
    if (twins.empty()) return;
    try {
      const bool is_blank = member.content->IsEmpty() && IsBlank(*collection_.cache->SceneOf(
                                                             own_, member.info, *member.content));
      for (const std::size_t twin : twins) {
        if (!is_blank)
          screening_.matches.push_back(MatchOf(twin, image, WholeMatch(member.info.size)));
        else
          screening_.identical.emplace_back(twin, image);
      }
    } catch (const FileError& error) {
      Fail({member.info.path, error.Cause()});
    }
  }

  void AddWithin(std::size_t image, const std::string& key) {
    const PictureDescription& member = own_[image];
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

  void AddEdits(std::size_t image, const std::string& key) {
    std::optional<Checked> found = ReadChecked(screening_.job.output, key);
    if (!found)
      return Fail({own_[image].info.path,
                   "the search for edits is missing from the folder; screen it again"});
    for (PictureEdit& one : found->edits)
      screening_.edits.emplace_back(std::move(one)).image = image;
  }

 private:
  // The images with these pixels that come before `image`: every archived one, and the first own.
  std::vector<std::size_t> Before(const std::string& digest, std::size_t image) {
    const auto [uses, is_new] = archived_.try_emplace(digest);
    for (std::size_t i = 0; is_new && i < collection_.archives.size(); ++i) {
      for (PictureInfo& use : collection_.archives[i]->UsesOf(digest)) {
        uses->second.push_back(screening_.images.size());
        screening_.images.push_back(std::move(use));
      }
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
  const InMemoryStore& own_;
  Screening& screening_;
  std::map<std::string, std::vector<std::size_t>> archived_;
};

// `captioned` has the digests of the files that number their figures, as a paper does.
bool IsFurniture(const PictureInfo& image, const std::set<std::string>& captioned) {
  // In points: a banner runs down a page's margin.
  constexpr double kShortestBanner = 400;
  constexpr double kWidestBanner = 70;
  const Origin& origin = image.origin;
  if (!origin.locator.pdf || !captioned.contains(image.sha256)) return false;
  const cv::Rect2d& box = origin.locator.pdf->box;
  return (origin.page == 1 && origin.figure.empty()) ||
         (box.height >= kShortestBanner && box.width <= kWidestBanner);
}

// Equal for the pages of one image file, if they have one size. Empty for any other picture.
std::string StackOf(const PictureInfo& image) {
  const Origin& origin = image.origin;
  if (!image.archive.empty() || (!origin.is_slice && (origin.is_figure || origin.page == 0)))
    return "";
  return image.path.string() + '\0' + origin.part + '\0' +
         SizeText(image.size.width, image.size.height);
}

void FindRevisions(const Collection& collection, const Policy& policy, Screening& screening) {
  const InMemoryStore& own = *collection.own;
  const auto photo_of = [&](std::size_t image) {
    return collection.PhotoOf(screening.images[image]);
  };
  std::vector<std::size_t> images;
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (own.FirstOf(own[i].info.digest) == i && !own[i].content->IsEmpty()) images.push_back(i);
  }
  std::vector<std::vector<Revision>> found(own.size());
  ForEachImage(
      images,
      [&](std::size_t i) { found[i] = policy.RevisionsOf(i, screening.look_alikes, photo_of); },
      "could not be laid on its earlier version", screening);
  screening.revisions.emplace();
  for (const std::vector<Revision>& some : found)
    std::ranges::copy(some, std::back_inserter(*screening.revisions));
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
    for (PictureMatch& match : *matches) renumber(match.a);
  }
  for (Revision& revision : screening.revisions ? *screening.revisions : std::span<Revision>()) {
    if (revision.earlier) renumber(*revision.earlier);
  }
  for (auto& [first, later] : screening.identical) {
    renumber(first);
    screening.warnings.push_back(Citation(screening.images[first]) + " and " +
                                 Caption(screening.images[later]) +
                                 " are identical, but blank or all drawing");
  }
}

}  // namespace

Screening Collect(const Collection& collection, Compared& compared) {
  Screening screening = collection.screening;
  const ScreenJob& job = screening.job;
  const InMemoryStore& own = *collection.own;
  Collector collector(collection, screening);
  for (const Failure& failure : compared.errors) collector.Fail(failure);
  const std::string method = MethodDigest(job.request);
  for (std::size_t i = 0; i < own.size(); ++i) {
    collector.AddIdentical(i);
    collector.AddAcross(i, compared.pictures[i]);
    // What lies within a picture is listed once, however many copies of it there are.
    const std::string key = WithinKey(method, own[i].info);
    if (compared.keys.insert(key).second && !job.across_only) collector.AddWithin(i, key);
    const std::string edits = EditsKey(method, own[i].info);
    if (!edits.empty() && compared.keys.insert(edits).second && !job.across_only)
      collector.AddEdits(i, edits);
  }
  std::ranges::stable_sort(screening.edits, std::greater(),
                           [](const PictureEdit& one) { return one.edit.evidence; });
  return screening;
}

Policy PolicyOf(const Screening& screening) {
  const ScreenJob& job = screening.job;
  Policy policy{ResolveSettings(job.request.detector).min_evidence.value_or(0), job.case_name};
  std::set<std::string> captioned;
  for (const PictureInfo& image : screening.images) {
    if (!image.origin.figure.empty()) captioned.insert(image.sha256);
  }
  for (const PictureInfo& image : screening.images)
    policy.sources.push_back({image.path, image.archive, image.case_name, image.origin.is_summary,
                              image.size, image.panels, image.digest, image.origin.is_figure,
                              IsFurniture(image, captioned), StackOf(image),
                              image.origin.is_slice});
  return policy;
}

void ApplyPolicy(const Collection& collection, Screening& screening) {
  const ScreenJob& job = screening.job;
  CheckOriginals(collection, screening);
  const Policy policy = PolicyOf(screening);
  policy.Apply(screening.matches, screening.look_alikes);
  std::erase_if(screening.identical,
                [&](const auto& twins) { return policy.IsEarlierVersion(twins.first); });
  if (std::ranges::any_of(collection.archives,
                          [&](const auto& archive) { return archive->HasCase(job.case_name); }))
    FindRevisions(collection, policy, screening);
  Renumber(collection.own->size(), screening);
}

}  // namespace copymove
