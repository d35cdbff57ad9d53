// Running another program within limits, on bytes that never touch the disk.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <vector>

#include "src/base/descriptor.h"

namespace copymove {

// A file in memory, which a program can be given as its standard input.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes);

  [[nodiscard]] int descriptor() const { return descriptor_.get(); }

 private:
  Descriptor descriptor_;
};

struct ProcessLimits {
  int seconds = 0;          // Of processor time. It may wait for some times as long.
  std::int64_t memory = 0;  // In bytes, as the next is.
  std::int64_t output = 0;
  std::stop_token stop;
  std::string name;  // What errors call the program, if not its command's first word.
};

class ProgramMissing : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Whether a program of this name is on the PATH.
bool IsInstalled(std::string_view program);

// Returns its standard output. No shell is involved. Throws ProgramMissing, Cancelled, or
// std::runtime_error if it fails or passes a limit.
std::string RunProgram(const std::vector<std::string>& command, const MemoryFile& input,
                       const ProcessLimits& limits);

}  // namespace copymove
