// What one run has decoded and described, so that it does neither again while there is room.
#pragma once

#include "src/base/cache.h"
#include "src/store/picture_store.h"

namespace copymove {

// For any number of threads. All may throw FileError.
class PictureCache {
 public:
  PictureCache();

  // The picture has its scene and its fields.
  void Keep(const PictureInfo& info, const cv::Mat& pixels, const DescribedPicture& picture);

  cv::Mat PixelsOf(const PictureStore& store, const PictureInfo& info);
  std::shared_ptr<const Scene> SceneOf(const PictureStore& store, const PictureInfo& info,
                                       const Description& description);
  std::shared_ptr<const Fields> FieldsOf(const PictureStore& store, const PictureInfo& info,
                                         const Description& description);
  // The description, with the keypoints that the store does not keep.
  std::shared_ptr<const Description> WithKeypoints(const PictureStore& store,
                                                   const PictureInfo& info,
                                                   const Description& description);

 private:
  Cache<const cv::Mat> pixels_;
  Cache<const Scene> scenes_;
  Cache<const Fields> fields_;
  Cache<const Description> descriptions_;
};

}  // namespace copymove
