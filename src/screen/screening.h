// What a screening found.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "src/dataset/inventory.h"
#include "src/screen/job.h"
#include "src/store/descriptions.h"

namespace copymove {

inline constexpr std::array kScreeningFiles = {"index.html", "matches.csv", "screen.json"};

// A pair of regions, in two pictures or in one.
struct PictureMatch {
  PictureMatch(std::size_t first, std::size_t second, const Clone& pair);
  // The inverse of Stored().
  explicit PictureMatch(const Json& stored);
  [[nodiscard]] Json Stored() const;

  std::size_t a;
  std::size_t b;
  Clone clone;  // Without its masks.
  std::string outline_a;
  std::string outline_b;
};

struct FileInfo {
  fs::path path;
  std::string sha256;  // Empty if it was not read.
};

struct Failure {
  fs::path path;
  std::string cause;
};

// A photo or blot that the earlier version of its case does not have as it is now.
struct Revision {
  std::size_t image = 0;
  cv::Rect panel;
  std::optional<std::size_t> earlier;  // The image that holds its counterpart, if one does.
  cv::Rect difference;                 // Where it differs from that.
};

struct Screening {
  ScreenJob job;
  std::vector<FileInfo> files;
  std::vector<PictureInfo> images;
  std::vector<PictureMatch> matches;  // The strongest first.
  std::vector<PictureMatch> look_alikes;
  std::vector<Failure> errors;
  std::vector<std::string> warnings;
  std::vector<Skipped> skipped;
  // Pictures that are equal pixel for pixel but blank or all drawing, as positions in `images`.
  std::vector<std::pair<std::size_t, std::size_t>> identical;
  // Set if an archive holds the case.
  std::optional<std::vector<Revision>> revisions;
  std::string report;      // The page.
  bool is_written = true;  // False if nothing was read, and the folder was left as it was.
  fs::path earlier;        // Where the folder's earlier screening is now, if it held one.
};

// Sorts by evidence and numbers the groups. A large group keeps only the matches that connect it,
// and those with an archive, whose pictures are numbered from `own`.
void Arrange(std::vector<PictureMatch>& matches, std::size_t own);

// As "Figure 3B, page 4", or "page 4, upper picture". Empty for a file of one picture.
std::string NameWithin(const PictureInfo& image, const cv::Rect& box = {});
// As "paper.pdf, Figure 3B, page 4", with the letter of the panel that holds the box, if it has
// one.
std::string Caption(const PictureInfo& image, const cv::Rect& box = {});
// The same, with its case and its paper if it comes from an archive.
std::string Citation(const PictureInfo& image, const cv::Rect& box = {});
std::string RevisionText(const Screening& screening, const Revision& revision);
// One sentence on the whole screening.
std::string ScreenFinding(const Screening& screening);

Json ScreenRecord(const Screening& screening);
std::string MatchesCsv(const Screening& screening);
// `pixels_of` is given a position in `images`, on several threads, and may throw FileError.
std::string ScreenHtml(const Screening& whole,
                       const std::function<cv::Mat(std::size_t)>& pixels_of);

}  // namespace copymove
