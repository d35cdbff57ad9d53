// Turning a request's body into a job's input files.
#pragma once

#include <httplib.h>

#include <vector>

#include "src/screen/screening.h"

namespace copymove {

inline constexpr std::size_t kMaxUploadBytes = 500'000'000;
inline constexpr std::size_t kMaxUploadFiles = 500;

// A request that is answered with this status and message.
class Refusal : public std::runtime_error {
 public:
  Refusal(int code, const std::string& message) : std::runtime_error(message), status(code) {}

  int status;
};

// Where a job keeps a file of this name, beside those that it has.
fs::path UploadPath(const fs::path& folder, const fs::path& name,
                    const std::vector<fs::path>& taken);

// Stores the files of a multipart body in the folder, as the job's inputs, or as its originals if
// their part is named "original". Throws Refusal or FileError.
void ReceiveFiles(const httplib::ContentReader& read, const fs::path& folder, ScreenJob& job);

}  // namespace copymove
