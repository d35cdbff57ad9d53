// Pictures that can be looked up: a screening's own, an earlier screening's, or an archive's.
#pragma once

#include <stop_token>

#include "src/base/listener.h"
#include "src/store/descriptions.h"

namespace copymove {

// For any number of threads. All may throw FileError.
class PictureStore {
 public:
  virtual ~PictureStore() = default;

  // Its index, in which each distinct picture has a part and a number.
  [[nodiscard]] virtual std::vector<IndexPart> Parts() const = 0;
  [[nodiscard]] virtual std::string DigestAt(std::size_t part, std::uint32_t number) const = 0;
  [[nodiscard]] virtual std::shared_ptr<const Description> DescriptionAt(
      std::size_t part, std::uint32_t number) const = 0;

  [[nodiscard]] virtual std::vector<PictureInfo> UsesOf(const std::string& digest) const = 0;
  [[nodiscard]] virtual cv::Mat ReadPixels(const std::string& digest) const = 0;
  [[nodiscard]] virtual std::vector<PictureInfo> UsesOfCase(const std::string& name) const = 0;
  [[nodiscard]] virtual bool HasCase(const std::string& name) const = 0;

  std::string state;            // Changes with what it holds.
  bool keeps_keypoints = true;  // Otherwise they are found again in the pixels.
  std::vector<std::string> warnings;
  std::set<std::string> unindexed;  // The digests of pictures that it names, but cannot look up.
};

// The archive as it is now, whatever is added to it later. `name` is the user's for the folder.
// Null if the folder is no archive. Throws FileError or Cancelled.
std::unique_ptr<PictureStore> OpenArchive(const fs::path& folder, const fs::path& name,
                                          const std::stop_token& stop, const Listener& listener);

}  // namespace copymove
