// A batch folder read back: one row for each image.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/base/shard.h"
#include "src/dataset/inventory.h"
#include "src/dataset/score.h"

namespace copymove {

// An image's name in the output folder, to which its outputs add their suffixes.
fs::path StemFor(const fs::path& folder, const fs::path& image);
// Where an image that failed has its error record.
fs::path ErrorPath(const fs::path& stem);

struct Row {
  fs::path image;
  std::string error;        // Empty if it was analysed; if not, none of its results is set.
  bool is_missing = false;  // Whether it has not even an error record.
  std::size_t clones = 0;
  std::size_t look_alikes = 0;
  double cloned_share = 0;         // Of the image's pixels, summed over the pairs.
  double similarity = 0;           // Of the closest pair.
  std::optional<double> evidence;  // Of the strongest pair, if the pairs were weighed.
  std::optional<Score> score;
  std::optional<bool> forged;  // By its ground truth or its data set.
  double seconds = 0;
  std::string sha256;
  std::string warnings;
  std::string unsearched;  // As Unsearched() gives it.
  fs::path stem;           // Of its outputs, within the folder.
  bool has_report = false;
  bool has_thumbnail = false;
};

struct Table {
  std::vector<Row> rows;  // By image.
  std::vector<Skipped> skipped;
  std::vector<std::string> warnings;
  std::vector<ShardGap> gaps;
};

// From the shards' manifests or, if there are none, from whatever records the folder holds.
// `just_ran` spares a look at the tree of images.
Table ReadTable(const fs::path& folder, bool just_ran);

}  // namespace copymove
