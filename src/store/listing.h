// The files that a screening or an add takes in, and each shard's list of its share.
// docs/formats.md describes it.
#pragma once

#include "src/analysis/records.h"
#include "src/base/listener.h"
#include "src/base/shard.h"
#include "src/dataset/inventory.h"

namespace copymove {

// A part of a figure that a reader wants searched, whatever it was taken for.
struct WantedPanel {
  std::string sha256;  // Of the file.
  int number = 0;      // As in Origin.
  cv::Rect box;
};

// What is to be read, and where its descriptions go.
struct Intake {
  std::vector<fs::path> inputs;
  fs::path output;
  Request request;
  // Pictures in memory. An input with one of these names stands for it, and not for a file.
  std::map<fs::path, cv::Mat> arrays;
  std::string case_name;
  bool each = false;  // Whether the one input is an inbox, and each thing in it a case.
  std::vector<WantedPanel> wanted;  // They are never stored, so the output folder must be new.
};

// Throws InvalidArgument or FileError unless the job can be that of an inbox.
void CheckInbox(const Intake& intake);

// What a screening compares them with.
struct Scope {
  bool across_only = false;
  std::vector<fs::path> against;    // Archives, and the output folders of earlier screenings.
  std::vector<fs::path> originals;  // Files and folders, or names in Intake::arrays.
};

// A file, or a paper's folder.
struct ListedFile {
  std::size_t order = 0;  // Among the files of all shards.
  fs::path path;          // As the user gave it.
  fs::path absolute;
  std::string
      stamp;  // Of its size and its time of change when it was listed. Empty if it is absent.
  std::string sha256;  // Empty if it has no description.
  std::string error;
  bool is_original = false;
};

struct Listing {
  Shard shard;
  Intake intake;               // Its arrays are never stored.
  std::optional<Scope> scope;  // An add has none.
  fs::path base;               // The working folder, from which the paths start.
  std::string plan;            // A digest of the method, the options and all the shards' files.
  std::string submission;
  std::int64_t started = 0;  // In microseconds since 1970.
  std::vector<ListedFile> files;
  std::vector<std::string> warnings;
  std::vector<Skipped> skipped;
};

// Everything that decides a match, under the names of the options.
Json ScreenSettings(const Request& request);
// Changes whenever the same two files could match otherwise.
std::string MethodDigest(const Request& request);

// Every file that the inputs name, in order.
Listing ListInputs(const Intake& intake, const std::optional<Scope>& scope,
                   const fs::path& base = fs::current_path());

// In its output folder.
void WriteListing(const Listing& listing);
// The latest first. Throws FileError for one that is damaged.
std::vector<Listing> ReadListings(const fs::path& folder);

// Why the shards' listings are not one whole and current run. Empty if they are.
std::vector<ShardGap> Gaps(const std::vector<Listing>& listings, const Listing& current);

// The listings of a sharded run, once all are there and current. Otherwise the listener is told
// what is missing or stale, in `name`.
std::optional<std::vector<Listing>> FinishedListings(const fs::path& folder, const fs::path& name,
                                                     const Listener& listener);

// Throws FileError unless the folder holds a screening whose files have all been described.
std::vector<Listing> ReadScreening(const fs::path& folder);

// Of all the shards, in order.
std::vector<ListedFile> FilesOf(const std::vector<Listing>& listings);

// Empty if the file is as it was described.
std::string ChangeIn(const ListedFile& file);

}  // namespace copymove
