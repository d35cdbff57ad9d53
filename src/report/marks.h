// A reader's marks, which are kept in a file beside their report. Each call throws FileError.
#pragma once

#include <string>
#include <vector>

#include "src/base/errors.h"
#include "src/base/json.h"

namespace copymove {

// Named by the report's content, since another analysis numbers its pairs otherwise.
fs::path MarksPath(const fs::path& folder, const std::string& report);
// An empty object if there is no such file.
Json ReadMarks(const fs::path& path);

// The labels of a report's findings, which a reader is to confirm or dismiss.
std::vector<std::string> FindingsIn(const std::string& report);

// Gives a report the marks of an earlier one, on the findings and pictures that both have.
void CarryMarks(const fs::path& from_folder, const std::string& from_report,
                const fs::path& to_folder, const std::string& to_report);

// With the marks in it, where a reader with scripts off sees them too.
std::string WithMarks(std::string report, const Json& marks);

}  // namespace copymove
