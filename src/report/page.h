// HTML pages from the files in assets/, which the build embeds.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace copymove {

std::string_view Asset(std::string_view name);

// The asset with each {{key}} replaced by its value, which must be HTML already, or else by the
// asset of that name. What is put in is not searched again.
std::string FillPage(std::string_view name, const std::map<std::string_view, std::string>& values);

std::string WarningsHtml(const std::vector<std::string>& warnings);

}  // namespace copymove
