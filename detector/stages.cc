#include "detector/stages.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace copymove {

void RunStages(const Options& settings, const std::function<void(Stages&)>& work) {
  Stages stages(settings);
  // Isolation keeps a waiting thread from starting another of the caller's tasks meanwhile.
  const auto run = [&] { tbb::this_task_arena::isolate([&] { work(stages); }); };
  if (settings.threads == 0) return run();
  // Asked for more than it may start, TBB would print a warning.
  const std::size_t allowed =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  tbb::task_arena(std::min(settings.threads, static_cast<int>(allowed))).execute(run);
}

}  // namespace copymove
