// What was found in a case's earlier version. An archive keeps no findings, so its pictures of that
// version are screened again.
#include <algorithm>

#include "detector/geometry/regions.h"
#include "detector/layout/layout.h"
#include "detector/stages.h"
#include "src/base/files.h"
#include "src/screen/names.h"
#include "src/screen/stages.h"

namespace copymove {
namespace {

// Each picture once, as the screening's own would be.
Collection EarlierVersion(const Collection& now, const std::vector<PictureInfo>& uses) {
  ScreenJob job = now.screening.job;
  const Sink sink = CompareWithin(job, *now.cache);
  std::vector<PictureDescription> pictures;
  std::set<std::tuple<std::string, int>> seen;
  for (PictureInfo info : uses) {
    if (!seen.emplace(info.sha256, info.origin.number).second) continue;
    const Picture picture{
        .origin = info.origin, .pixels = now.PixelsOf(info), .format = info.format};
    info.archive.clear();
    info.case_name.clear();
    job.arrays[info.path = info.digest] = picture.pixels;
    RunStages(job.request.detector, [&](Stages& /*unbooked*/) {
      const DescribedPicture described = Describe(
          MakeScene(picture.pixels, {}, HidesItsLoss(info.format), {.panels = info.panels}),
          Keypoints::kWith);
      sink.take(info, picture, described, [](double) {});
      pictures.push_back({info, described.description});
    });
  }
  Collection earlier{{.job = job},
                     now.cache,
                     std::make_unique<InMemoryStore>(job, std::move(pictures)),
                     now.archives,
                     now.by_name};
  earlier.archives.resize(job.against.size());
  return earlier;
}

// Each side is a position in `others`.
Checked ScreenEarlierVersion(const Collection& now, const std::vector<PictureInfo>& uses) {
  const Collection collection = EarlierVersion(now, uses);
  Compared compared = CompareAcross(collection, {}, {});
  Screening screening = Collect(collection, compared);
  PolicyOf(screening).Apply(screening.matches, screening.look_alikes);
  Checked found;
  for (PictureMatch match : screening.matches) {
    const PictureInfo& a = screening.images[match.a];
    const PictureInfo& b = screening.images[match.b];
    // Two files of the case may be two versions of it.
    if (a.archive.empty() && a.sha256 != b.sha256) continue;
    match.b = (match.a = found.others.size()) + 1;
    found.others.insert(found.others.end(), {a.digest + a.case_name, b.digest});
    found.matches.push_back(std::move(match));
  }
  return found;
}

// Whether a side of a present match shows what a side of an earlier one did.
bool IsSameSide(const Screening& screening, const PictureInfo& earlier, const cv::Rect& before,
                std::size_t image, const cv::Rect& box) {
  const auto meets = [](const cv::Rect& one, const cv::Rect& other) {
    return 2 * (one & other).area() > std::min(one.area(), other.area());
  };
  if (screening.images[image].digest == earlier.digest) return meets(before, box);
  return std::ranges::any_of(screening.look_alikes, [&](const PictureMatch& link) {
    return link.clone.expected == "revision" && link.b == image &&
           screening.images[link.a].digest == earlier.digest && meets(link.clone.a.box, before) &&
           meets(Transform(before, link.clone.affine), box);
  });
}

// `side` is its digest, and its case unless that is the screening's.
std::optional<PictureInfo> UseOf(const Collection& collection, const std::string& side) {
  constexpr std::size_t kDigest = 64;
  const std::string name =
      side.size() > kDigest ? side.substr(kDigest) : collection.screening.job.case_name;
  for (const auto& archive : collection.archives) {
    for (PictureInfo& use : archive->UsesOf(side.substr(0, kDigest))) {
      use.path = use.path.filename();
      if (use.case_name == name) return use;
    }
  }
  return std::nullopt;
}

void Recall(const Collection& collection, const Checked& found, Screening& screening) {
  const auto is_kept = [&](const PictureInfo& image) {
    return image.case_name != screening.job.case_name ||
           collection.own->FirstOf(image.digest) < collection.own->size();
  };
  for (const PictureMatch& before : found.matches) {
    const std::optional<PictureInfo> a = UseOf(collection, found.others.at(before.a));
    const std::optional<PictureInfo> b = UseOf(collection, found.others.at(before.b));
    if (!a || !b) continue;
    const auto same = std::ranges::find_if(screening.matches, [&](const PictureMatch& match) {
      const auto has = [&](const PictureInfo& image, const Region& side, bool first) {
        return IsSameSide(screening, image, side.box, first ? match.a : match.b,
                          (first ? match.clone.a : match.clone.b).box);
      };
      return (has(*a, before.clone.a, true) && has(*b, before.clone.b, false)) ||
             (has(*a, before.clone.a, false) && has(*b, before.clone.b, true));
    });
    const bool remains = same != screening.matches.end();
    // The archive does not know what was vector art, which a screening of the file leaves out.
    if (!remains && is_kept(*a) && is_kept(*b)) continue;
    screening.earlier_findings.push_back(
        {Citation(*a, before.clone.a.box), Citation(*b, before.clone.b.box),
         remains ? std::optional<std::size_t>(same - screening.matches.begin()) : std::nullopt});
  }
}

}  // namespace

void RecallFindings(const Collection& collection, Screening& screening, Compared& compared) {
  const ScreenJob& job = screening.job;
  std::vector<PictureInfo> uses;
  std::string key =
      "earlier" + MethodDigest(job.request) + job.case_name + (job.across_only ? "1" : "0");
  for (const auto& archive : std::span(collection.archives).first(job.against.size())) {
    key += archive->state;
    std::ranges::copy_if(
        archive->UsesOfCase(job.case_name), std::back_inserter(uses), [&](const PictureInfo& use) {
          return std::ranges::count(screening.files, use.sha256, &FileInfo::sha256) == 0;
        });
  }
  if (uses.empty()) return;
  for (const PictureInfo& use : uses) key += use.digest;
  key = *compared.keys.insert(Sha256(key)).first;
  try {
    std::optional<Checked> found = ReadChecked(job.output, key);
    if (!found)
      WriteChecked(job.output, key, found.emplace(ScreenEarlierVersion(collection, uses)));
    Recall(collection, *found, screening);
  } catch (const DiskFull&) {
    throw;
  } catch (const FileError& error) {
    screening.warnings.push_back(
        std::string("the findings of the earlier version are not known: ") + error.what());
  }
}

}  // namespace copymove
