// Checks on what callers pass in.
#pragma once

#include <copymove/error.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace copymove {

inline void RequireRange(std::string_view name, std::int64_t value, std::int64_t low,
                         std::int64_t high) {
  if (value < low || value > high) {
    throw InvalidArgument(std::string(name) + " is " + std::to_string(value) +
                          ", but must be from " + std::to_string(low) + " to " +
                          std::to_string(high));
  }
}

}  // namespace copymove
