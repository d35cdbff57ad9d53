// The errors that copymove::Detect and copymove::ann throw.
#ifndef COPYMOVE_ERROR_H_
#define COPYMOVE_ERROR_H_

#include <stdexcept>

namespace copymove {

// The root of the family. Running out of memory is std::bad_alloc, and whatever a caller's own
// callback throws passes through unchanged.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// An option, image or vector breaks a documented rule. The message gives the value and the rule.
class InvalidArgument : public Error {
 public:
  using Error::Error;
};

// A stored index cannot be written, or is truncated, corrupt or of an unknown version.
class StorageError : public Error {
 public:
  using Error::Error;
};

// The caller asked the work to stop.
class Cancelled : public Error {
 public:
  Cancelled() : Error("cancelled") {}
};

}  // namespace copymove

#endif  // COPYMOVE_ERROR_H_
