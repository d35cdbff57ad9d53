// What a page does with the files that are dropped on it.
#pragma once

#include "src/screen/screening.h"

namespace copymove {

// One image is analysed, and anything else is screened. Returns the report's path. Throws FileError
// or Cancelled.
fs::path AnalyseDropped(const ScreenJob& job, const std::function<void(double)>& progress);

// For one who has no command line, and knows a file by its name.
std::string PlainMessage(const FileError& error);

}  // namespace copymove
