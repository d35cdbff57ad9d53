// How a long job tells its caller what is going on. Jobs print nothing themselves.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace copymove {

// All but `begin` may be called from any thread, and from several at once.
struct Listener {
  // A stage of `total` steps begins. `unit` names one step, as "image".
  std::function<void(std::size_t total, const std::string& unit)> begin = [](std::size_t,
                                                                             const std::string&) {};
  // One step is over. `worked` is false if it was found done.
  std::function<void(bool worked)> advance = [](bool) {};
  std::function<void(const std::string&)> warn = [](const std::string&) {};
  // One input failed, and the job goes on.
  std::function<void(const std::string&)> fail = [](const std::string&) {};
  // So much more of a step is done. The parts of one step add up to 1, if it has any.
  std::function<void(double)> part = [](double) {};
};

// A listener that tells the share of a job that is done, rising towards 1.
Listener ShareDone(const std::function<void(double)>& progress);

}  // namespace copymove
