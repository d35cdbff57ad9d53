// What is reported of the weighed pairs: thresholds, repeats on purpose, revisions and groups.
#pragma once

#include <span>

#include "detector/coverage.h"

namespace copymove {

struct CandidatePair;
struct Comparison;
struct WeighedPair;
class Stages;

// Discounts what is not data, marks repeats on purpose, and weighs pairs against each other.
void Review(const CandidatePair& pictures, std::vector<WeighedPair>& pairs);

// First, what the pixels of one comparison decide: its copies and look-alikes, in groups. This
// holds wherever the two pictures are used, so it can be stored. It leaves the mask empty.
Findings Select(const CandidatePair& pictures, Comparison comparison, const Options& settings);

// Proposes, compares and selects, for a pair that stands alone.
Findings FindShared(CandidatePair pictures, const Options& settings, Stages& stages);

// One use of a picture, and where it came from.
struct PictureSource {
  std::string file;
  std::string archive;  // Empty for one of the screening's own.
  std::string case_name;
  bool is_summary = false;  // Whether it is a graphical abstract.
  cv::Size size;
  std::vector<Panel> panels;
  std::string digest;
  bool is_figure = false;     // Whether it comes from a document.
  bool is_furniture = false;  // Whether it is a cover, badge or banner of one.
  std::string stack;          // Equal for the pages of one image file. Empty for other pictures.
  bool is_slice = false;      // Whether that file says that they show one specimen.
};

// A pair of regions, in two pictures or in one. Only side a can be in an archive.
struct PictureMatch {
  std::size_t a = 0;  // Positions among the sources.
  std::size_t b = 0;
  Clone clone;  // Without its masks.
  std::string outline_a;
  std::string outline_b;
};

// A photo or blot that the earlier version of its case does not have as it is now.
struct Revision {
  std::size_t image = 0;
  cv::Rect panel;
  std::optional<std::size_t> earlier;  // The image that holds its counterpart, if one does.
  cv::Rect difference;                 // Where it differs from that.
};

// Then, what the sources decide, over all the comparisons of a screening.
struct Policy {
  [[nodiscard]] bool IsEarlierVersion(std::size_t image) const {
    return !case_name.empty() && sources[image].case_name == case_name;
  }

  // Moves repeats on purpose to the look-alikes and those of other papers back, drops faint ones,
  // and sorts and groups both lists.
  void Apply(std::vector<PictureMatch>& matches, std::vector<PictureMatch>& look_alikes) const;

  // Of one image, from the look-alikes that Apply() left.
  [[nodiscard]] std::vector<Revision> RevisionsOf(
      std::size_t image, std::span<const PictureMatch> look_alikes,
      const std::function<cv::Mat3b(std::size_t)>& photo_of) const;

  double min_evidence = 0;
  std::string case_name;  // Of what is screened.
  std::vector<PictureSource> sources;
};

}  // namespace copymove
