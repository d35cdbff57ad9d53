// Timing, for the detector and the programs round it.
#pragma once

#include <chrono>
#include <ctime>

namespace copymove {

// Time since it was made or last read: on the wall, and of all the process's threads.
class Stopwatch {
 public:
  struct Lap {
    double wall;
    double cpu;
  };

  Lap Next() {
    const Stopwatch now;
    const Lap lap{std::chrono::duration<double>(now.wall_ - wall_).count(),
                  static_cast<double>(now.cpu_ - cpu_) / CLOCKS_PER_SEC};
    *this = now;
    return lap;
  }

 private:
  std::chrono::steady_clock::time_point wall_ = std::chrono::steady_clock::now();
  std::clock_t cpu_ = std::clock();
};

}  // namespace copymove
