#include "detector/threads.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace copymove {

void RunOnThreads(const Options& options, const std::function<void()>& work) {
  // Isolation keeps a waiting thread from starting another of the caller's tasks meanwhile.
  const auto run = [&] { tbb::this_task_arena::isolate(work); };
  if (options.threads == 0) return run();
  // Asked for more than it may start, TBB would print a warning.
  const std::size_t allowed =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  tbb::task_arena(std::min(options.threads, static_cast<int>(allowed))).execute(run);
}

}  // namespace copymove
