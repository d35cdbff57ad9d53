// Copy, look-alike or chance.
#pragma once

#include "detector/grouping.h"
#include "detector/scene.h"
#include "detector/verification/evidence.h"

namespace copymove {

enum class Verdict {
  kChance,     // An edge, a gradient or a blank that matches itself: not worth a word.
  kLookAlike,  // A real repeat that differs more than a copy would, or has no noise to share.
  kCloseLookAlikeOfPrint,  // One that compression has left almost as alike as a copy.
  // These two are as alike as a copy would be after the image's compression. That erased the noise
  // which would prove it, so they stand only in an image that is not full of such repeats.
  kLikelyCopyOfPrint,  // Dark on light or the reverse: letters repeat by nature.
  kLikelyCopy,
  kCopy,  // The two sides share their finest detail.
};

inline bool IsCopy(Verdict verdict) { return verdict >= Verdict::kLikelyCopyOfPrint; }

Verdict Judge(const Pair& pair, const Scene& scene, const Context& context, bool lossy_source);

// For a pair that was found in a reduced image, as `reduced_pair`. Clouds and blur have no fine
// detail left to fix a map by once they are compressed or noisy, so their shapes have to.
Verdict JudgeSmooth(const Pair& pair, const Scene& scene, const Context& context,
                    const Pair& reduced_pair, const Scene& reduced);

}  // namespace copymove
