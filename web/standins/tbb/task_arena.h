// What the project uses of TBB, on one thread. A page from file:// cannot share memory among
// workers.
#pragma once

#include <cstddef>

// NOLINTBEGIN(readability-identifier-naming)
namespace tbb {

struct task_arena {
  explicit task_arena(int /*threads*/ = 1) {}

  template <class Work>
  auto execute(const Work& work) {
    return work();
  }
};

namespace this_task_arena {
template <class Work>
auto isolate(const Work& work) {
  return work();
}
}  // namespace this_task_arena

struct global_control {
  enum parameter { max_allowed_parallelism };

  static std::size_t active_value(parameter /*which*/) { return 1; }
};

template <class T>
class blocked_range {
 public:
  blocked_range(T begin, T end, std::size_t /*grain*/ = 1) : begin_(begin), end_(end) {}

  [[nodiscard]] T begin() const { return begin_; }
  [[nodiscard]] T end() const { return end_; }
  [[nodiscard]] std::size_t size() const { return end_ - begin_; }

 private:
  T begin_;
  T end_;
};

struct simple_partitioner {};

template <class Index, class Work>
void parallel_for(Index first, Index last, Index step, const Work& work) {
  for (Index i = first; i < last; i += step) work(i);
}

template <class Index, class Work>
void parallel_for(Index first, Index last, const Work& work) {
  parallel_for(first, last, Index{1}, work);
}

template <class T, class Work>
void parallel_for(const blocked_range<T>& range, const Work& work) {
  if (range.size() > 0) work(range);
}

template <class Index, class Work>
void parallel_for(Index first, Index last, const Work& work, simple_partitioner /*way*/) {
  parallel_for(first, last, work);
}

template <class Range, class Work>
void parallel_for_each(Range&& range, const Work& work) {
  for (auto&& item : range) work(item);
}

template <class... Work>
void parallel_invoke(const Work&... work) {
  (work(), ...);
}

}  // namespace tbb
// NOLINTEND(readability-identifier-naming)
