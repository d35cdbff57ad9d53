// This libc++ reads only whole numbers with from_chars. The page never leaves the C locale.
#pragma once

#include <charconv>
#include <cstdlib>
#include <string>

#if _LIBCPP_VERSION < 200000
namespace std {

// NOLINTNEXTLINE(readability-identifier-naming)
inline from_chars_result from_chars(const char* first, const char* last, double& value) {
  const string text(first, last);
  char* end = nullptr;
  const double number = strtod(text.c_str(), &end);
  if (end == text.c_str()) return {first, errc::invalid_argument};
  value = number;
  return {first + (end - text.c_str()), errc()};
}

}  // namespace std
#endif
