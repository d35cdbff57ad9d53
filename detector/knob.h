#pragma once
#include <cstdlib>
#include <string>
namespace copymove {
template <class T>
T Knob(const char* name, T value) {
  const char* s = std::getenv((std::string("K_") + name).c_str());
  return s ? static_cast<T>(std::atof(s)) : value;
}
}  // namespace copymove
