// An open file of the system's.
#pragma once

#include <unistd.h>

#include <string_view>

#include "src/base/errors.h"

namespace copymove {

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

// Throws DiskFull or FileError, by the system's error `number`.
[[noreturn]] inline void FailToWrite(const fs::path& path, const std::string& what, int number) {
  const std::string cause = what + std::generic_category().message(number);
  if (number == ENOSPC || number == EDQUOT) throw DiskFull(path, cause);
  throw FileError(path, cause);
}

inline void WriteAll(const Descriptor& file, std::string_view bytes, const fs::path& path) {
  while (!bytes.empty()) {
    const ssize_t written = write(file.get(), bytes.data(), bytes.size());
    if (written < 0) FailToWrite(path, "cannot write: ", errno);
    bytes.remove_prefix(written);
  }
}

}  // namespace copymove
