// Figures whose legends are on other pages.
#pragma once

#include "src/reading/documents/page_figures.h"

namespace copymove {

// The three lists go by page. Figures that become part of another are left with an empty box.
void NameAcrossPages(const std::vector<ShownPage>& pages, const std::vector<PageText>& texts,
                     std::vector<PageFigures>& grouped);

}  // namespace copymove
