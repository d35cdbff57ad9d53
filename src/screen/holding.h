// Pictures that a screening can look up: its own, those of an earlier screening, or an archive's.
#pragma once

#include <memory>

#include "src/screen/job.h"
#include "src/store/descriptions.h"

namespace copymove {

// For any number of threads. All may throw FileError.
class Holding {
 public:
  virtual ~Holding() = default;

  // Its index, in which each distinct picture has a part and a number.
  [[nodiscard]] virtual std::vector<IndexPart> Parts() const = 0;
  [[nodiscard]] virtual std::string DigestAt(std::size_t part, std::uint32_t number) const = 0;
  // It need have keypoints only if they are asked for.
  [[nodiscard]] virtual std::shared_ptr<const Description> DescriptionAt(
      std::size_t part, std::uint32_t number, bool with_keypoints) const = 0;

  [[nodiscard]] virtual std::vector<PictureInfo> UsesOf(const std::string& digest) const = 0;
  [[nodiscard]] virtual cv::Mat PixelsOf(const std::string& digest) const = 0;
  [[nodiscard]] virtual bool HasCase(const std::string& name) const = 0;
  // Changes with what it holds.
  [[nodiscard]] virtual std::string State() const = 0;
};

// The archive as it is now, whatever is added to it later. `name` is the user's for the folder.
// Null if the folder is no archive. Throws FileError.
std::unique_ptr<Holding> OpenArchive(const fs::path& folder, const fs::path& name,
                                     std::vector<std::string>& warnings);

}  // namespace copymove
