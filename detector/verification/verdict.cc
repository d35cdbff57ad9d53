#include "detector/verification/verdict.h"

#include <algorithm>
#include <cmath>

#include "detector/verification/evidence.h"
#include "detector/verification/overlay.h"

namespace copymove {
namespace {

// Areas are in pixels and variances in grey levels squared. docs/method.md gives the reasoning, and
// each figure lies in the gap between the copies and the look-alikes of the public sets.

// The difference in the fine band that rounding and retoning can leave between equal pixels.
constexpr double kRoundingResidual = 0.3;
// White noise has 0.08 as much energy in the middle band as in the fine one. Real differences
// between two things have more.
constexpr double kMaxWhiteRatio = 0.11;

// Less than this, and only an edge or a gradient is shared.
constexpr double kMinWeakestCorrelation = 0.35;
// Below these, a compression ratio or, where there is none, a misfit is close to a copy's.
constexpr double kCloseRatio = 3.2;
constexpr double kCloseMisfit = 0.1;

double MiddleOverFine(const Evidence& e) {
  return e.middle.Residual() / (e.fine.Residual() + 1e-9);
}

// 1 if all of the difference is detail that one side has and the other lacks; 0 if both have as
// much.
double OneSidedness(const Products& band) {
  return std::abs(band.aa - band.bb) / (band.Residual() + 1e-9);
}

bool IsWorthListing(const Evidence& e) {
  constexpr double kMinArea = 300;
  constexpr double kLargeArea = 5000;
  constexpr double kMinCorrelation = 0.85;
  const double max_misfit = e.area > kLargeArea ? 0.5 : 0.25;
  constexpr double kMinContrast = 4;
  return e.area >= kMinArea && e.misfit < max_misfit && e.middle.Correlation() > kMinCorrelation &&
         e.contrast > kMinContrast;
}

// Text, icons and chart marks repeat exactly, and so do blocks that compression has flattened.
bool IsDrawn(const Evidence& e, const Context& context) {
  constexpr double kMinNoisyArea = 80;
  constexpr double kMinNoisyShare = 0.1;
  constexpr double kMinSpecks = 3;
  constexpr double kMinSpeckShare = 0.002;
  constexpr double kMinSpeckShareOnPage = 0.025;
  const double speck_share = context.page_level ? kMinSpeckShareOnPage : kMinSpeckShare;
  return e.noisy_area < std::max(kMinNoisyArea, kMinNoisyShare * e.area) ||
         e.specks < kMinSpecks + speck_share * e.area;
}

bool IsPrint(const Evidence& e) {
  constexpr double kMinBackground = 0.4;
  constexpr double kMinContrast = 25;
  return e.background > kMinBackground && e.contrast > kMinContrast;
}

// The larger two things are, the less likely they are to be this alike without being one.
bool SharesDetail(const Evidence& e, const Affine& map) {
  const double larger_area = e.area * std::pow(std::max(1.0, PoseOf(map).scale), 2);
  constexpr double kUnsharedAt400Pixels = 0.003;
  constexpr double kMaxUnshared = 0.04;
  constexpr double kMinFlatCorrelation = 0.85;
  constexpr double kMaxMisfit = 0.3;
  return e.unshared <=
             std::min(kMaxUnshared, kUnsharedAt400Pixels * std::pow(larger_area / 400, 0.7)) &&
         e.fine_where_flat.Correlation() >= kMinFlatCorrelation && e.misfit < kMaxMisfit;
}

// Two exposures of equal things differ by white noise, as much where they are flat as anywhere.
bool HasNoiseOnBothSides(const Evidence& e) {
  return e.fine.Residual() > kRoundingResidual && MiddleOverFine(e) < kMaxWhiteRatio &&
         e.fine_where_flat.Residual() > e.fine.Residual() / 2 &&
         OneSidedness(e.fine_where_flat) < 0.6;
}

// The difference is white. Where it dwarfs the flat parts' own detail, it may be a little less so:
// clipping and an inexact map colour it.
bool DiffersByNoise(const Evidence& e) {
  constexpr double kMaxNearlyWhiteRatio = 0.15;
  const bool strong =
      e.fine.Residual() > 2 * std::min(e.fine_where_flat.aa, e.fine_where_flat.bb) &&
      e.fine_where_flat.Residual() > e.fine.Residual() / 3;
  return MiddleOverFine(e) < (strong ? kMaxNearlyWhiteRatio : kMaxWhiteRatio);
}

// Noise was added to the paste, and under it lies all the fine detail of the other side.
bool HasNoiseOnOneSide(const Evidence& e) {
  constexpr double kMinArea = 1500;
  constexpr double kTolerance = 0.3;
  constexpr double kMinStandardErrors = 8;
  return e.area >= kMinArea && DiffersByNoise(e) &&
         std::abs(OneSidedness(e.fine) - 1) < 2 * kTolerance &&
         std::abs(OneSidedness(e.fine_where_flat) - 1) < kTolerance &&
         e.fine.ab > (1 - kTolerance) * std::min(e.fine.aa, e.fine.bb) &&
         e.fine.Correlation() * std::sqrt(e.area) > kMinStandardErrors;
}

// Shading can be stretched to fit other shading, so a loose fit counts only under a rigid map.
bool IsRigid(const Affine& map) { return PoseOf(map).stretch < 1.07; }

bool DiffersByJpegAlone(const Evidence& e, const Affine& map) {
  constexpr double kMinArea = 600;
  constexpr double kLargeArea = 4000;
  constexpr double kMaxBlank = 0.5;
  constexpr double kMinCorrelation = 0.5;
  // Area over misfit: how firmly the content fixes the map.
  constexpr double kMinFirmness = 3000;
  constexpr double kTightMisfit = 0.15;
  constexpr double kFaintContrast = 4;
  if (!IsRigid(map) && e.misfit > kTightMisfit) return false;
  if (e.toned && e.misfit > kTightMisfit) return false;
  if (e.weakest_correlation < kMinWeakestCorrelation) return false;
  // Compression reduces faint blocks to a few patterns, which recur by chance.
  if (e.contrast < kFaintContrast && e.area < kLargeArea) return false;
  double max_ratio = e.area > kLargeArea ? 2.6 : 2.25;
  // Blocks that are copied whole are compressed alike.
  if (KeepsJpegBlocks(map) && !e.toned && e.misfit > kTightMisfit) max_ratio = 1.5;
  return e.compression_ratio && *e.compression_ratio <= max_ratio && e.area >= kMinArea &&
         e.blank < kMaxBlank && e.middle.Correlation() > kMinCorrelation &&
         e.area / (e.misfit + 0.05) > kMinFirmness;
}

// Without a model of the damage, the map has to speak: look-alikes are seldom a whole number of
// pixels apart, or turned or scaled without any distortion.
bool SurvivedOtherCompression(const Evidence& e, const Affine& map) {
  constexpr double kMinArea = 2000;
  if (e.toned || e.area < kMinArea) return false;
  // Print can match closely by itself, while a texture that matches at all has little excuse.
  const double min_on_grid = IsPrint(e) ? 0.9 : 0.8;
  constexpr double kMaxMisfitOnGrid = 0.7;
  if (KeepsGrid(map)) {
    return e.middle.Correlation() > min_on_grid && e.misfit < kMaxMisfitOnGrid &&
           e.weakest_correlation > 2 * kMinWeakestCorrelation;
  }
  constexpr double kMinCorrelation = 0.97;
  constexpr double kMaxMisfit = 0.35;
  constexpr double kMaxStretch = 1.015;
  constexpr double kMaxMiddleOverFine = 0.25;
  const Pose pose = PoseOf(map);
  return !IsShift(map) && !pose.mirrored && pose.stretch < kMaxStretch &&
         MiddleOverFine(e) < kMaxMiddleOverFine && e.misfit < kMaxMisfit &&
         e.middle.Correlation() > kMinCorrelation;
}

Verdict Weigh(const Evidence& e, const Affine& map, const Context& context, bool lossy_source) {
  const Verdict innocent = IsWorthListing(e) ? Verdict::kLookAlike : Verdict::kChance;
  const Verdict likely = IsPrint(e) ? Verdict::kLikelyCopyOfPrint : Verdict::kLikelyCopy;
  const bool drawn = IsDrawn(e, context);
  if (drawn && context.page_level) return innocent;
  if (!drawn && HasNoiseOnOneSide(e)) return Verdict::kCopy;
  if (!drawn && SharesDetail(e, map)) {
    // A copy that was only shifted has no reason of its own to differ.
    constexpr double kStrayPixels = 1e-3;
    const bool differs = IsShift(map) && (KeepsGrid(map) || IsPrint(e)) &&
                         e.fine.Residual() > kRoundingResidual && e.unshared > kStrayPixels;
    if (!differs) return Verdict::kCopy;
    if (!context.compression && !HasNoiseOnBothSides(e)) return likely;
  }
  if (DiffersByJpegAlone(e, map) || (lossy_source && SurvivedOtherCompression(e, map)))
    return likely;
  const bool close = innocent == Verdict::kLookAlike && IsPrint(e) &&
                     (lossy_source ? e.misfit < kCloseMisfit
                                   : e.compression_ratio.value_or(kCloseRatio) < kCloseRatio);
  return close ? Verdict::kCloseLookAlikeOfPrint : innocent;
}

}  // namespace

Verdict Judge(const Pair& pair, const Scene& scene, const Context& context, bool lossy_source) {
  return Weigh(GatherEvidence(pair, scene, context), pair.map, context, lossy_source);
}

Verdict JudgeSmooth(const Pair& pair, const Scene& scene, const Context& context,
                    const Pair& reduced_pair, const Scene& reduced) {
  const Evidence shape = GatherEvidence(reduced_pair, reduced, {});
  const Evidence e = GatherEvidence(pair, scene, context);
  constexpr double kMinArea = 4000;
  constexpr double kMaxBlank = 0.5;
  constexpr double kMinCorrelation = 0.6;
  constexpr double kMaxMisfit = 1.8;
  const bool same_shapes =
      IsRigid(pair.map) && e.area >= kMinArea && e.blank < kMaxBlank && !IsPrint(e) &&
      !shape.toned && shape.middle.Correlation() > kMinCorrelation &&
      shape.weakest_correlation > kMinWeakestCorrelation && shape.misfit < kMaxMisfit;
  // The map is only good to half a pixel, so a little more may be left than a copy would leave.
  constexpr double kMinRatio = 1;
  constexpr double kMaxRatio = 2.7;

  constexpr double kMinOneSidedness = 0.7;
  const double ratio = e.compression_ratio.value_or(0);
  const bool compressed = ratio > kMinRatio && ratio < kMaxRatio;
  const bool noised =
      DiffersByNoise(e) &&
      std::min(OneSidedness(e.fine), OneSidedness(e.fine_where_flat)) > kMinOneSidedness;
  return same_shapes && (compressed || noised) ? Verdict::kLikelyCopy : Verdict::kChance;
}

}  // namespace copymove
