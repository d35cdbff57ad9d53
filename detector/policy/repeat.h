// One pair of panels that match, and what it alone says of why.
#pragma once

#include "detector/compare/compare.h"
#include "detector/policy/appearance.h"

namespace copymove {

// Why a repeat seems to be on purpose. Both are empty if it does not.
struct Excuse {
  explicit operator bool() const { return !expected.empty(); }

  std::string expected;  // As in Clone.
  std::string reason;    // What was measured.
};

// How the two panels lie on each other.
enum class Lie {
  kAskew,   // Moved, mirrored, turned or stretched.
  kSteady,  // In one frame. A whole overlap may also be cropped, or drift as a specimen does.
  kNested,  // Side b is a larger view of a part of side a.
};

struct Repeat {
  Repeat() = default;
  // The scenes must outlive it. `whole` is null if only a piece of the two panels matched.
  Repeat(const Clone& pair, const Scene& first, const Scene& second, const FieldPair* whole);

  [[nodiscard]] bool IsSteady() const { return lie == Lie::kSteady; }
  // In one frame, with other colours or shapes, and not just one picture in another colour.
  [[nodiscard]] bool HasOtherChannels() const;
  // Whether neither side shows anything that the other lacks.
  [[nodiscard]] bool IsUnchanged() const;
  // Whether a frame or a connecting line marks the part that is enlarged.
  [[nodiscard]] bool IsFramedInset() const;

  PanelLink link{};  // Side a is not the larger view.
  cv::Rect in_a;     // The boxes that matched.
  cv::Rect in_b;
  Lie lie = Lie::kAskew;
  bool is_blot = false;  // Whether both panels are.
  double scale = 1;
  double inside = 0;        // The share of panel b that lies within panel a.
  Colouring colouring;      // Only of a steady one, as the next two are.
  double agreement = 0;     // The median correlation of its tiles, if it is whole.
  bool is_covered = false;  // As in FieldPair.
  double noise = 0;         // As in FieldPair.
};

// In radians: the angle between the colours of two panels that are shown in different channels.
inline constexpr double kOtherHue = 0.12;

// A view is plainly an enlargement from so many times the size, with this share in its overview.
inline constexpr double kPlainEnlargement = 1.8;
inline constexpr double kWhollyInside = 0.85;

Excuse ChannelsExcuse(const std::string& measured);
Excuse SeriesExcuse(const std::string& measured);

// What holds with no figure round the two: a framed inset, or channels that are each a whole file.
Excuse ExcuseAlone(const Repeat& repeat);
Excuse ExcuseAlone(const StripPair& pair);

}  // namespace copymove
