// Finished comparisons, kept in the output folder so that no run or shard repeats them.
#pragma once

#include <optional>
#include <set>

#include "src/screen/screening.h"

namespace copymove {

struct Checked {
  // Side a of each is in the picture of that position in `others`.
  std::vector<PictureMatch> matches;
  std::vector<PictureMatch> look_alikes;
  std::vector<std::string> warnings;
  std::vector<std::string> others;   // The digests of the pictures that it was compared with.
  std::vector<std::string> keys;     // Under which those comparisons are kept one by one.
  std::set<std::string> uncompared;  // As in Screening. A result with any is not kept.
  std::vector<PictureEdit> edits;
};

// A key is a digest of all that the result depends on. What is missing or damaged is empty, and is
// worked out again.
std::optional<Checked> ReadChecked(const fs::path& folder, const std::string& key);
void WriteChecked(const fs::path& folder, const std::string& key, const Checked& checked);
void ForgetCheckedExcept(const fs::path& folder, const std::set<std::string>& keys);

// Of the search within the picture. A PDF's figure has markup, which the same pixels elsewhere
// lack.
std::string WithinKey(const std::string& method, const PictureInfo& picture);

// Of the search for edits, which in a document depends on more than the pixels. Empty if the
// picture has no panel that could show one.
std::string EditsKey(const std::string& method, const PictureInfo& picture);

}  // namespace copymove
