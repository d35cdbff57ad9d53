// The local page: drop files, watch them being analysed, and read the reports.
#pragma once

#include <functional>
#include <string>

#include "src/base/errors.h"

namespace copymove {

struct ServeOptions {
  fs::path folder;
  int port = 0;  // 0 takes any that is free.
  int threads = 1;
  fs::path archive;  // Empty if there is none. It is made if need be.
};

// Listens on 127.0.0.1, tells `ready` the link, and runs until the process ends. Throws FileError.
void Serve(const ServeOptions& options, const std::function<void(const std::string&)>& ready);

}  // namespace copymove
