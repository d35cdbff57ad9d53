#include "src/base/listener.h"

#include <algorithm>
#include <memory>
#include <mutex>

namespace copymove {

Listener ShareDone(const std::function<void(double)>& progress) {
  struct Count {
    [[nodiscard]] double Done() const { return start + step * std::max(steps, parts); }

    std::mutex mutex;
    double start = 0;
    double step = 0;
    double steps = 0;
    double parts = 0;
  };
  // Each stage takes this share of what is left.
  constexpr double kStageShare = 0.75;
  const auto count = std::make_shared<Count>();
  const auto add = [count, progress](double Count::*sum, double more) {
    const std::scoped_lock lock(count->mutex);
    (*count).*sum += more;
    progress(count->Done());
  };
  return {.begin =
              [count](std::size_t total, const std::string&) {
                count->start = count->Done();
                count->steps = count->parts = 0;
                count->step = kStageShare * (1 - count->start) /
                              static_cast<double>(std::max<std::size_t>(total, 1));
              },
          .advance = [add](bool) { add(&Count::steps, 1); },
          .part = [add](double part) { add(&Count::parts, part); }};
}

}  // namespace copymove
