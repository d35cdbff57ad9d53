// Which pictures of a collection share content, without comparing all pairs.
#pragma once

#include <copymove/detector.h>

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "detector/cutouts.h"
#include "detector/retrieval/postings.h"
#include "detector/search/keypoint.h"

namespace copymove {

// What a collection keeps of a picture.
struct Description {
  [[nodiscard]] bool IsEmpty() const { return keypoints.empty() && cutouts.IsEmpty(); }

  std::vector<Panel> panels;
  std::vector<Keypoint> keypoints;
  Cutouts cutouts;
};

// `pieces` are boxes that are known to hold pictures of their own. If `within` is not null, it is
// given what Detect would find.
Description DescribePicture(const cv::Mat& image, const std::vector<cv::Rect>& pieces = {},
                            const Options& options = {}, Result* within = nullptr);

// Its panels alone.
std::vector<Panel> PanelsOf(const cv::Mat& image);

struct DescribedPicture {
  cv::Mat pixels;
  std::vector<Panel> panels;
};

// Those of its description, which a collection that has the pixels need not keep.
std::vector<Keypoint> KeypointsOf(const DescribedPicture& picture);

// What an index holds of the picture, under this number.
std::vector<Posting> PostingsOf(const Description& picture, std::uint32_t number);

struct IndexPart {
  const PostingList* postings;
  std::uint32_t count;  // Only the pictures below this number are sought.
  bool wants_all;  // Whether every use of a picture is sought, and not just enough to group it.
};

// A picture that the index speaks for, and what of it is worth comparing.
struct Candidate {
  std::size_t part = 0;
  std::uint32_t picture = 0;
  bool wants_all = false;  // As its part.
  bool keypoints = false;
  bool negative = false;
  bool plots = false;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> strips;  // One's own, and one of its.
};

struct Shortlist {
  std::vector<Candidate> candidates;
  bool is_cut = false;  // Whether there were more well supported pictures than are compared.
};

// Its cost depends on the number of parts, and hardly on their size.
Shortlist LookUp(const Description& picture, std::span<const IndexPart> parts);

// Grounds for comparing a picture with an earlier one.
struct Lead {
  std::size_t earlier = 0;  // A position among the candidates.
  double support = 0;
  std::vector<KeypointMatch> matches;  // From the earlier picture, the best borne out first.
  bool is_firm = false;                // Worth a whole search, if its seeds come to nothing.
  std::vector<Clone> weighed;          // The pairs of their strips and plots, which need no pixels.
  // Set if the later picture seems to be a negative. The matches then point into these.
  std::shared_ptr<const std::vector<Keypoint>> negatives;
};

// The best supported first. `described` has each candidate's description, with its keypoints if
// they are to be compared, and must outlive the leads. They were chosen among so many pictures.
std::vector<Lead> LeadsOf(const Description& picture, std::span<const Candidate> candidates,
                          std::span<const Description* const> described, std::size_t among);

// Whether it is all drawing, or has no texture anywhere.
bool IsBlank(const DescribedPicture& picture);

// The pair that two identical pictures make.
Clone WholeMatch(cv::Size size);

// Match(), with the lead in place of a search. It leaves the masks empty, and needs pixels
// only if the lead has matches.
Matches Follow(const Lead& lead, const DescribedPicture& earlier, const DescribedPicture& later,
               const Options& options);

}  // namespace copymove
