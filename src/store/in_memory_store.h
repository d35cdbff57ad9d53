// The pictures of a screening's folder, indexed in memory. Their pixels stay in their files.
#pragma once

#include "src/base/cache.h"
#include "src/store/describing.h"
#include "src/store/picture_store.h"

namespace copymove {

class InMemoryStore final : public PictureStore {
 public:
  InMemoryStore(Intake intake, std::vector<PictureDescription> pictures);

  [[nodiscard]] std::size_t size() const { return pictures_.size(); }
  const PictureDescription& operator[](std::size_t i) const { return pictures_.at(i); }
  // The first with these pixels, which alone is indexed, under its position. Or else size().
  [[nodiscard]] std::size_t FirstOf(const std::string& digest) const;

  [[nodiscard]] std::vector<IndexPart> Parts() const override;
  [[nodiscard]] std::string DigestAt(std::size_t /*part*/, std::uint32_t number) const override {
    return pictures_[number].info.digest;
  }
  [[nodiscard]] std::shared_ptr<const Description> DescriptionAt(
      std::size_t /*part*/, std::uint32_t number) const override {
    return pictures_[number].content;
  }
  [[nodiscard]] std::vector<PictureInfo> UsesOf(const std::string& digest) const override;
  [[nodiscard]] cv::Mat ReadPixels(const std::string& digest) const override;
  [[nodiscard]] std::vector<PictureInfo> UsesOfCase(const std::string& /*name*/) const override {
    return {};
  }
  [[nodiscard]] bool HasCase(const std::string& /*name*/) const override { return false; }

 private:
  Intake intake_;
  std::vector<PictureDescription> pictures_;
  std::map<std::string, std::vector<std::size_t>> by_digest_;
  // A few documents stay open, since each has several figures.
  mutable Cache<PictureFile> documents_{3, [](const PictureFile&) { return std::size_t{1}; }};
  mutable std::mutex indexing_;
  mutable std::optional<PostingsInMemory> postings_;
};

}  // namespace copymove
