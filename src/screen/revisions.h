// What has changed since the earlier version of a case.
#pragma once

#include "src/screen/collection.h"

namespace copymove {

// Whether the image is archived under the screening's own case.
inline bool IsOfOwnCase(const Screening& screening, std::size_t image) {
  return !screening.job.case_name.empty() &&
         screening.images[image].case_name == screening.job.case_name;
}

// Fills in screening.revisions, from its pairs with that case.
void FindRevisions(const Collection& collection, Screening& screening);

}  // namespace copymove
