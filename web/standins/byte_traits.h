// qpdf 11 keeps bytes in a std::basic_string, for which libc++ has no traits.
#pragma once

#include <cstring>
#include <string>

// NOLINTBEGIN(readability-identifier-naming)
template <>
struct std::char_traits<unsigned char> {
  using char_type = unsigned char;

  static void assign(char_type& to, char_type from) { to = from; }
  static char_type* move(char_type* to, const char_type* from, size_t count) {
    return static_cast<char_type*>(std::memmove(to, from, count));
  }
  static char_type* copy(char_type* to, const char_type* from, size_t count) {
    return move(to, from, count);
  }
};
// NOLINTEND(readability-identifier-naming)
