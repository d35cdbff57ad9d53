// The two sides of a warp, laid one on the other.
#pragma once

#include <opencv2/core.hpp>

#include "detector/geometry/warp.h"
#include "detector/growth/alignment.h"
#include "detector/image/filters.h"
#include "detector/image/scene.h"

namespace copymove {

// Two scenes, which may be the same one, and a warp from the pixels of the first to the second's.
struct Link {
  [[nodiscard]] Link Reversed() const { return {b, a, warp.inv(), !reversed, plane, inverted}; }
  [[nodiscard]] Link With(const Warp& other) const {
    return {a, b, other, reversed, plane, inverted};
  }
  [[nodiscard]] bool IsWithinOneScene() const { return a == b; }

  const Scene* a;
  const Scene* b;
  Warp warp;
  bool reversed = false;  // Whether `a` is the second of the two scenes that were searched.
  // What the sides are lined up on. A blurred copy has no texture but the halo of its outline.
  cv::Mat1f Layer::*plane = &Layer::texture;
  bool inverted = false;  // Whether side b is a negative of side a.
};

// A map that has not settled after so many steps seldom does.
inline constexpr int kAlignmentSteps = 6;

// Align, on points of a layer of side a and the layer of side b that is nearest it in scale. The
// warp that it returns is between the images.
Alignment AlignIn(const Link& link, int layer, const Points& points,
                  Freedom freedom = Freedom::kAffine, int steps = kAlignmentSteps);

struct Overlay {
  cv::Rect frame;     // In a layer of side a.
  cv::Mat1f a;        // The pixels there.
  cv::Mat1f b;        // The pixels that the warp takes those to.
  cv::Mat1b valid;    // 255 where both are in their image, and are evidence.
  cv::Mat1b picture;  // 255 where neither is drawn either.
  cv::Mat1b blank;    // 255 where both are flat background. Empty until MarkBlank finds any.
};

// `frame` is cut to the layer.
Overlay LayOver(const Link& link, int layer, const cv::Rect& frame);

// Call it before the sides are changed.
void MarkBlank(Overlay& overlay, const Link& link);

// Gives b the brightness and contrast that a has at the points, if that clearly helps. Returns
// whether it did.
bool MatchTone(Overlay& overlay, const Points& points);

// Softens the sharper side to the other: resampling blurs by an amount that is not known.
void MatchSharpness(Overlay& overlay, const Points& points);

// Gives b the shading that a has in the region, if they differ by more than their detail does, as
// after a healing brush. Returns whether it did.
bool MatchShading(Overlay& overlay, const cv::Mat1b& region, const Points& points);

}  // namespace copymove
