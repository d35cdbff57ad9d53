// Requests, pairs and panels, as records and stored work hold them.
#pragma once

#include "src/analysis/analysis.h"
#include "src/base/json.h"

namespace copymove {

// Everything that decides the result, under the names of the options. What follows the preset is
// null unless `used` gives it.
Json SettingsRecord(const Request& request, const Options& used);

// The inverse, where a missing or null key keeps its default. Throws InvalidArgument for a value
// that breaks its rule.
Request RequestOf(const Json& settings);

Json BoxRecord(const cv::Rect& box);
// From [x, y, width, height]. Throws InvalidArgument.
cv::Rect BoxOf(const Json& numbers);

Json PairRecord(const Clone& clone);
// Its inverse, without the masks.
Clone PairOf(const Json& pair);
Json EditRecord(const Edit& edit);
Edit EditOf(const Json& edit);
Json PanelsRecord(const std::vector<Panel>& panels);
std::vector<Panel> ReadPanels(const Json& list);

double Rounded(double value, int decimals);

}  // namespace copymove
