// The versions of the stages whose output is stored. Work is done again only when its stage, or one
// before it, has another. Raise one whenever its output changes: tests/src/versions_test.cc fails
// until then.
#pragma once

namespace copymove {

// From a file to its pictures: src/reading.
inline constexpr int kReadingVersion = 2;
// From pixels to panels, keypoints, strips and plots.
inline constexpr int kDescriptionVersion = 2;
// From a description to its postings. Those of another version cannot be searched.
inline constexpr int kPostingsVersion = 1;
// From described pictures to the pairs that Select() keeps.
inline constexpr int kComparisonVersion = 3;

}  // namespace copymove
