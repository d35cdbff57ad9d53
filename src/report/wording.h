// Findings in plain words. They say what was found, and never what the image is.
#pragma once

#include <copymove/detector.h>

#include <string>

#include "src/base/json.h"

namespace copymove {

// How much a screening left out.
struct Omissions {
  std::size_t failed = 0;  // Files, as the next are.
  std::size_t skipped = 0;
  std::size_t uncompared = 0;  // Pictures, as the rest are.
  std::size_t set_aside = 0;
  std::size_t drawn = 0;
};

// What was not searched, as a clause that starts with ", but". Empty if all was.
std::string Unsearched(const Omissions& omissions);
// The same, from the record of an image or of a screening.
std::string Unsearched(const Json& record);

// The finding of a screening without pictures, from that clause.
std::string NothingRead(const std::string& unsearched);

// The sentence on a record's `originals`, with a space before it. Empty for null.
std::string OriginalsText(const Json& checks);

// For a list of results, from either kind of record.
std::string ShortFinding(const Json& record);

// What the archive gave for one image, from a record that has it. It starts with a space.
std::string ArchiveFinding(const Json& record);

// A message, and its last clause if that is advice for the command line.
std::pair<std::string, std::string> SplitAdvice(const std::string& message);

// One sentence on the whole result.
std::string Finding(const Result& result, const std::string& unsearched);

// As "strong evidence (3.4)". docs/accuracy.md gives the share of untouched photos at each word.
std::string Strength(double evidence);
std::string StrengthWord(double evidence);

// As "turned 45° anticlockwise and scaled to 120 %".
std::string Movement(const Clone& clone);
std::string Turn(const Clone& clone);
// As "120 %", or "135 % by 100 %" where the width and the height differ.
std::string Scaling(const Clone& clone, int decimals);

// Sentences on so many look-alikes, of which some are expected repeats. Each has a space before it.
std::string LookAlikesText(std::size_t count, std::size_t expected);

// The sentence on so many edits, with a space before it. Empty for none.
std::string EditsText(std::size_t count);
// As "a seam".
std::string EditName(EditKind kind);

// As "96×80 px at (120, 45)".
std::string Place(const Region& region);

}  // namespace copymove
