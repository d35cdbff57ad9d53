#include "src/store/picture_cache.h"

#include "detector/layout/layout.h"
#include "src/analysis/records.h"
#include "src/base/memory.h"

namespace copymove {
namespace {

// In bytes, unless the machine has little. They hold the figures of a usual paper. Pixels have room
// of their own, since drawing a figure again takes a process.
constexpr std::int64_t kKeptPixels = 150'000'000;
constexpr std::int64_t kKeptScenes = 400'000'000;
constexpr std::size_t kSceneBytesPerPixel = 15;
constexpr std::int64_t kKeptFields = 100'000'000;
constexpr std::size_t kBytesPerField = 150'000;
constexpr std::int64_t kKeptStrips = 60'000'000;
constexpr std::size_t kKeptDescriptions = 200;

std::size_t Room(std::int64_t wanted) { return std::min(wanted, AvailableMemory() / 10); }

std::size_t StripBytes(const Description& description) {
  // The most that the runs of a usual strip take.
  constexpr std::size_t kBytesOfRuns = 15'000;
  std::size_t bytes = 0;
  for (const Strip& strip : description.strips) bytes += strip.pixels.total() + kBytesOfRuns;
  return bytes;
}

// All that a scene depends on.
std::string SceneKey(const PictureInfo& info, const Description& description) {
  return info.digest + info.format + PanelsRecord(description.panels).dump();
}

}  // namespace

PictureCache::PictureCache()
    : pixels_(Room(kKeptPixels), [](const cv::Mat& mat) { return mat.total() * mat.elemSize(); }),
      scenes_(Room(kKeptScenes),
              [](const Scene& scene) { return kSceneBytesPerPixel * scene.size().area(); }),
      fields_(Room(kKeptFields),
              [](const Fields& fields) { return kBytesPerField * fields.size(); }),
      stored_(Room(kKeptStrips), StripBytes),
      descriptions_(kKeptDescriptions, [](const Description&) { return std::size_t{1}; }) {}

void PictureCache::Keep(const PictureInfo& info, const cv::Mat& pixels,
                        const DescribedPicture& picture) {
  pixels_.Get(info.digest, [&] { return std::make_shared<const cv::Mat>(pixels); });
  scenes_.Get(SceneKey(info, *picture.description), [&] { return picture.scene; });
  fields_.Get(SceneKey(info, *picture.description), [&] { return picture.fields; });
}

cv::Mat PictureCache::PixelsOf(const PictureStore& store, const PictureInfo& info) {
  return *pixels_.Get(
      info.digest, [&] { return std::make_shared<const cv::Mat>(store.ReadPixels(info.digest)); });
}

std::shared_ptr<const Scene> PictureCache::SceneOf(const PictureStore& store,
                                                   const PictureInfo& info,
                                                   const Description& description) {
  return scenes_.Get(SceneKey(info, description), [&] {
    return std::make_shared<const Scene>(MakeScene(
        PixelsOf(store, info), {}, HidesItsLoss(info.format), {.panels = description.panels}));
  });
}

std::shared_ptr<const Fields> PictureCache::FieldsOf(const PictureStore& store,
                                                     const PictureInfo& info,
                                                     const Description& description) {
  return fields_.Get(SceneKey(info, description), [&] {
    return std::make_shared<const Fields>(DescribeFields(*SceneOf(store, info, description)));
  });
}

std::shared_ptr<const Description> PictureCache::DescriptionOf(const PictureStore& store,
                                                               std::size_t part,
                                                               std::uint32_t number) {
  const auto read = [&] { return store.DescriptionAt(part, number); };
  if (store.keeps_keypoints) return read();
  return stored_.Get(store.state + store.DigestAt(part, number), read);
}

std::shared_ptr<const Description> PictureCache::WithKeypoints(const PictureStore& store,
                                                               const PictureInfo& info,
                                                               const Description& description) {
  return descriptions_.Get(SceneKey(info, description), [&] {
    auto whole = std::make_shared<Description>(description);
    whole->keypoints = KeypointsOf(*SceneOf(store, info, description));
    return whole;
  });
}

}  // namespace copymove
