// Storage for arrays of many megabytes.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace copymove {

// Asks for huge pages where the range holds any. They fault in far faster than small pages, and
// spare the TLB on random access. A refusal only costs time.
inline void AdviseHugePages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  if (std::align(kHugePage, kHugePage, data, bytes) != nullptr) {
    madvise(data, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
}

// Aligns to cache lines, and leaves new elements unset so that the threads which fill them are also
// the ones to fault them in.
template <class T>
struct LargeAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  LargeAllocator() = default;
  template <class U>
  explicit LargeAllocator(const LargeAllocator<U>& /*other*/) {}

  // NOLINTBEGIN(readability-identifier-naming): the standard fixes these names.
  T* allocate(std::size_t n) {
    void* data = ::operator new(n * sizeof(T), kAlignment);
    AdviseHugePages(data, n * sizeof(T));
    return static_cast<T*>(data);
  }
  void deallocate(T* data, std::size_t /*n*/) { ::operator delete(data, kAlignment); }
  void construct(T* /*element*/) {}
  // NOLINTEND(readability-identifier-naming)

  bool operator==(const LargeAllocator&) const = default;
};

template <class T>
using LargeBuffer = std::vector<T, LargeAllocator<T>>;

}  // namespace copymove
