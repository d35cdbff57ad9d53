// What a screening was asked to do.
#pragma once

#include <map>
#include <vector>

#include "src/analysis/analysis.h"
#include "src/base/json.h"

namespace copymove {

struct ScreenJob {
  std::vector<fs::path> inputs;
  fs::path output;
  Request request;
  bool across_only = false;
  std::vector<fs::path> against;  // Archives, and the output folders of earlier screenings.
  // Pictures in memory. An input with one of these names stands for it, and not for a file.
  std::map<fs::path, cv::Mat> arrays;
  std::string case_name;  // What matches this case of an archive is a revision.
};

// Everything that decides a match, under the names of the options.
Json ScreenSettings(const Request& request);

// Changes whenever the same two pictures could match otherwise.
std::string MethodDigest(const Request& request);

}  // namespace copymove
