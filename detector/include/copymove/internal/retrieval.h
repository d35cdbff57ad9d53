// Which pictures of a collection share content, without comparing all pairs. Not installed.
#pragma once

#include <copymove/detector.h>
#include <copymove/internal/keypoint.h>
#include <copymove/internal/plots.h>
#include <copymove/internal/strip.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace copymove {

// What a collection keeps of a picture.
struct Description {
  [[nodiscard]] bool IsEmpty() const {
    return keypoints.empty() && strips.empty() && plots.IsEmpty();
  }

  std::vector<Panel> panels;
  std::vector<Keypoint> keypoints;
  std::vector<Strip> strips;
  Plots plots;
};

// `pieces` are boxes that are known to hold pictures of their own. If `within` is not null, it is
// given what Detect would find.
Description DescribePicture(const cv::Mat& image, const std::vector<cv::Rect>& pieces = {},
                            const Options& options = {}, Result* within = nullptr);

// Its panels alone.
std::vector<Panel> PanelsOf(const cv::Mat& image);

// Grounds for comparing a picture with an earlier one.
struct Lead {
  std::size_t earlier = 0;
  double support = 0;
  std::vector<KeypointMatch> matches;  // From the earlier picture, the best borne out first.
  bool is_firm = false;                // Worth a whole search, if its seeds come to nothing.
  std::vector<Clone> weighed;          // The pairs of their strips and plots, which need no pixels.
  // Set if the later picture seems to be a negative. The matches then point into these.
  std::shared_ptr<const std::vector<Keypoint>> negatives;
};

class Catalogue {
 public:
  // The descriptions must outlive it and its leads.
  Catalogue(std::vector<const Description*> pictures, std::uint64_t seed);
  ~Catalogue();

  // A few at most, however large the collection, with the best supported first.
  [[nodiscard]] std::vector<Lead> LeadsOf(std::size_t picture) const;

 private:
  struct Indexes;
  std::unique_ptr<const Indexes> indexes_;
};

// The pair that two identical pictures make. Empty if they are blank, or all drawing.
std::optional<Clone> MatchWithItself(const cv::Mat& image);

struct DescribedPicture {
  cv::Mat pixels;  // Needed only if the lead has matches.
  std::vector<Panel> panels;
};

// Match(), with the lead in place of a search. It leaves the masks empty.
Matches Follow(const Lead& lead, const DescribedPicture& earlier, const DescribedPicture& later,
               const Options& options);

}  // namespace copymove
