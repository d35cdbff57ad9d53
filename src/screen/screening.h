// What a screening found.
#pragma once

#include <array>

#include "detector/edits/originals.h"
#include "detector/policy/policy.h"
#include "src/store/descriptions.h"
#include "src/store/listing.h"

namespace copymove {

inline constexpr std::array kScreeningFiles = {"index.html", "matches.csv", "screen.json"};

// What matches its case in an archive is a revision.
struct ScreenJob : Intake, Scope {
  bool is_in_inbox = false;  // Whether it is compared with the other cases there.
  // Whether its report is only a part of that on its one image, and it writes no result.
  bool is_appendix = false;
};

// With its numbers rounded as they are stored.
PictureMatch MatchOf(std::size_t a, std::size_t b, const Clone& pair);
Json Stored(const PictureMatch& match);

struct FileInfo {
  fs::path path;
  std::string sha256;  // Empty if it was not read.
  bool is_original = false;
};

struct PictureEdit {
  std::size_t image = 0;
  Edit edit;
  // If something is covered: the URLs of a view as it is shown and without the cover, and its size.
  std::string shown;
  std::string beneath;
  cv::Size view;
};

struct Failure {
  fs::path path;
  std::string cause;
};

struct SetAsideIn {
  fs::path path;
  LedgerEntry entry;
};

// A match in the case's earlier version.
struct EarlierFinding {
  std::string a;  // The names of its sides.
  std::string b;
  std::optional<std::size_t> match;  // Its position among the present ones, unless it is gone.
};

struct Screening {
  ScreenJob job;
  std::vector<FileInfo> files;
  std::vector<PictureInfo> images;
  std::vector<PictureMatch> matches;  // The strongest first.
  std::vector<PictureMatch> look_alikes;
  std::vector<PictureEdit> edits;                    // The strongest first.
  std::optional<std::vector<PanelCheck>> originals;  // Set if it has any.
  std::vector<Failure> errors;
  std::vector<std::string> warnings;
  std::vector<Skipped> skipped;
  std::vector<SetAsideIn> set_aside;
  // Pictures that are equal pixel for pixel but blank or all drawing, as positions in `images`.
  std::vector<std::pair<std::size_t, std::size_t>> identical;
  // The digests of pictures that should have been compared with others, and could not be.
  std::set<std::string> uncompared;
  // Set if an archive holds the case.
  std::optional<std::vector<Revision>> revisions;
  std::vector<EarlierFinding> earlier_findings;
  std::string report;      // The page.
  bool is_written = true;  // False if nothing was read, and the folder was left as it was.
  fs::path earlier;        // Where the folder's earlier screening is now, if it held one.
};

// For each reason, how much was set aside and where.
std::vector<std::string> SetAsideLines(const Screening& screening);
// One sentence on the whole screening.
std::string ScreenFinding(const Screening& screening);

Json ScreenRecord(const Screening& screening);
std::string MatchesCsv(const Screening& screening);
// `pixels_of` is given a position in `images`, on several threads, and may throw FileError.
std::string ScreenHtml(const Screening& whole,
                       const std::function<cv::Mat(std::size_t)>& pixels_of);

}  // namespace copymove
