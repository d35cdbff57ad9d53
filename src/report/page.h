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

struct Page {
  std::string title;                     // Plain text.
  std::vector<std::string_view> styles;  // Names of assets, as the scripts are.
  std::string body;
  std::vector<std::string_view> scripts;
  // Its content security policy allows no request but these: whole directives, and sources of
  // images and of scripts. Each ends in a space.
  std::string allows;
  std::string images;
  std::string code;
};

std::string PageHtml(const Page& page);

// A report's own styles and scripts, with one script more.
std::string ReportHtml(const std::string& title, const std::string& body, std::string_view script);

std::string WarningsHtml(const std::vector<std::string>& warnings);

}  // namespace copymove
