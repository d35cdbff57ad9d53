// The part of a screening's report that tells what has changed since its case's earlier version.
#pragma once

#include "src/report/cards.h"
#include "src/screen/screening.h"

namespace copymove {

std::string RevisionText(const Screening& screening, const Revision& revision);
// Its findings are added to the list that the sections keep.
std::string RevisionsHtml(const Screening& screening, Sections& sections);

}  // namespace copymove
