// The pictures of a screening's folder, indexed in memory. Their pixels stay in their files.
#pragma once

#include <mutex>

#include "src/screen/holding.h"
#include "src/screen/pixel_cache.h"

namespace copymove {

struct Member {
  PictureInfo info;
  fs::path absolute;
  std::shared_ptr<const Description> content;
};

class Members final : public Holding {
 public:
  Members(ScreenJob job, std::vector<Member> members,
          std::shared_ptr<PixelCache> cache = std::make_shared<PixelCache>());

  [[nodiscard]] std::size_t size() const { return members_.size(); }
  const Member& operator[](std::size_t i) const { return members_.at(i); }
  // The first with these pixels, which alone is indexed, under its position. Or else size().
  [[nodiscard]] std::size_t FirstOf(const std::string& digest) const;

  [[nodiscard]] std::vector<IndexPart> Parts() const override;
  [[nodiscard]] std::string DigestAt(std::size_t part, std::uint32_t number) const override;
  [[nodiscard]] std::shared_ptr<const Description> DescriptionAt(
      std::size_t part, std::uint32_t number, bool with_keypoints) const override;
  [[nodiscard]] std::vector<PictureInfo> UsesOf(const std::string& digest) const override;
  [[nodiscard]] cv::Mat PixelsOf(const std::string& digest) const override;
  [[nodiscard]] bool HasCase(const std::string& /*name*/) const override { return false; }
  [[nodiscard]] std::string State() const override;

 private:
  ScreenJob job_;
  std::vector<Member> members_;
  std::map<std::string, std::vector<std::size_t>> by_digest_;
  std::shared_ptr<PixelCache> cache_;
  mutable std::mutex indexing_;
  mutable std::optional<PostingsInMemory> postings_;
};

}  // namespace copymove
