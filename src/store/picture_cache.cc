#include "src/store/picture_cache.h"

#include "detector/layout/layout.h"
#include "src/analysis/records.h"

namespace copymove {
namespace {

// In bytes, unless the machine has little. They hold the figures of a usual paper. Pixels have room
// of their own, since drawing a figure again takes a process.
constexpr std::int64_t kKeptPixels = 150'000'000;
constexpr std::int64_t kKeptScenes = 400'000'000;
constexpr std::size_t kSceneBytesPerPixel = 15;
constexpr std::int64_t kKeptFields = 100'000'000;
constexpr std::size_t kBytesPerField = 150'000;
constexpr std::size_t kKeptDescriptions = 200;

// All that a scene depends on.
std::string SceneKey(const PictureInfo& info, const Description& description) {
  return info.digest + info.format + PanelsRecord(description.panels).dump();
}

}  // namespace

PictureCache::PictureCache()
    : pixels_(CacheRoom(kKeptPixels),
              [](const cv::Mat& mat) { return mat.total() * mat.elemSize(); }),
      scenes_(CacheRoom(kKeptScenes),
              [](const Scene& scene) { return kSceneBytesPerPixel * scene.size().area(); }),
      fields_(CacheRoom(kKeptFields),
              [](const Fields& fields) { return kBytesPerField * fields.size(); }),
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
