// The two ways in which the program fails.
#pragma once

#include <copymove/error.h>

#include <exception>
#include <filesystem>
#include <stdexcept>
#include <string>

namespace copymove {

namespace fs = std::filesystem;

// An input or an output failed: exit status 1.
class FileError : public std::runtime_error {
 public:
  FileError(const fs::path& path, const std::string& cause)
      : std::runtime_error(path.string() + ": " + cause), cause_at_(path.string().size() + 2) {}

  [[nodiscard]] fs::path Path() const { return std::string(what(), cause_at_ - 2); }
  // The message without the file's name.
  [[nodiscard]] std::string Cause() const { return what() + cause_at_; }

 private:
  std::size_t cause_at_;
};

class MissingFile : public FileError {
 public:
  explicit MissingFile(const fs::path& path) : FileError(path, "no such file") {}
};

// No later write can succeed either, so a job of many files stops.
class DiskFull : public FileError {
 public:
  using FileError::FileError;
};

// The command line is wrong, or an option that it gave: exit status 2.
using UsageError = InvalidArgument;

// Returns work(), and makes any failure of it but Cancelled a FileError.
template <class Work>
auto WithFileContext(const fs::path& path, const Work& work) {
  try {
    return work();
  } catch (const FileError&) {
    throw;
  } catch (const Cancelled&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw FileError(path, "ran out of memory");
  } catch (const std::exception& error) {
    const std::string cause = error.what();
    throw FileError(path, cause.substr(0, cause.find('\n')));
  }
}

}  // namespace copymove
