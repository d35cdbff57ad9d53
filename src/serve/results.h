// What the page does with a finished result. Each call throws FileError.
#pragma once

#include "src/base/json.h"
#include "src/serve/result_list.h"

namespace copymove {

// The report with the reader's marks, which are kept in a file beside it.
std::string MarkedReport(const ListedResult& result);
// `change` is a JSON merge patch.
void ChangeMarks(const ListedResult& result, const Json& change);

// Its input files as they were analysed, also if the output folder has moved since.
std::vector<fs::path> InputsOf(const ListedResult& result);

// Into a job's folder, so that either result can be deleted.
std::vector<fs::path> CopyInputs(const std::vector<fs::path>& inputs, const fs::path& folder);
// Each of its files that was not read whole, with the cause.
std::vector<std::string> LeftOutOf(const ListedResult& result);

// With its uploads. A file that the page did not receive or the program did not write stays.
void DeleteResult(const ListedResult& result, const fs::path& root);

}  // namespace copymove
