// Highway's sort has no use for WebAssembly's two lanes of 64 bits.
#pragma once

#include <algorithm>
#include <cstddef>

namespace hwy {

struct SortAscending {};

struct Sorter {
  template <class T>
  void operator()(T* values, std::size_t count, SortAscending /*order*/) const {
    std::sort(values, values + count);
  }
};

}  // namespace hwy
