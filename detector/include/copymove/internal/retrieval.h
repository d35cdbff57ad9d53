// Which pictures of a collection share content, without comparing all pairs. Not installed.
#pragma once

#include <copymove/ann.h>
#include <copymove/detector.h>
#include <copymove/internal/keypoint.h>

#include <optional>
#include <span>
#include <vector>

namespace copymove {

// Saved indexes hold these, so a change in how they are made needs a new version of the index.
std::vector<Keypoint> DescribePicture(const cv::Mat& image);

// Grounds for comparing a picture with an earlier one.
struct Lead {
  std::size_t earlier = 0;
  double support = 0;
  std::vector<KeypointMatch> matches;  // From the earlier picture, the best borne out first.
  bool is_firm = false;                // Worth a whole search, if its seeds come to nothing.
};

// What two descriptions have in common, by measuring every keypoint against every other.
Lead Compare(std::span<const Keypoint> earlier, std::span<const Keypoint> later);

class Catalogue {
 public:
  // The keypoints must outlive it and its leads.
  Catalogue(std::vector<std::span<const Keypoint>> pictures, std::uint64_t seed);

  // A few at most, however large the collection, with the best supported first.
  [[nodiscard]] std::vector<Lead> LeadsOf(std::size_t picture) const;

 private:
  [[nodiscard]] std::vector<Lead> Votes(std::size_t picture) const;

  std::vector<std::span<const Keypoint>> pictures_;
  std::vector<std::size_t> starts_;  // Of each picture's keypoints in the index.
  std::optional<ann::Index<std::int16_t>> index_;
};

// The pair that two identical pictures make. Empty if they are blank, or all drawing.
std::optional<Clone> MatchWithItself(const cv::Mat& image);

// Match(), with the lead in place of a search.
Matches Follow(const Lead& lead, const cv::Mat& earlier, const cv::Mat& later,
               const Options& options);

}  // namespace copymove
