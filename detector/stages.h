// The bookkeeping round each step of the method.
#pragma once

#include <copymove/detector.h>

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

class Stages {
 public:
  explicit Stages(Result& result) : result_(result) { ThrowIfCancelled(); }

  // Books the time since the last call to `stage`, reports progress and obeys a request to stop.
  void Finished(double StageSeconds::*stage) {
    // Four steps for each search that the preset makes, and one to conclude.
    const Preset preset = result_.settings.preset;
    const int searches = preset == Preset::kThorough ? 8 : 3;
    Book(stage, ++done_ / (preset == Preset::kPaper ? 4.0 : 4.0 * searches + 1));
    ThrowIfCancelled();
  }

  void FinishedAll(double StageSeconds::*stage) { Book(stage, 1); }

 private:
  void Book(double StageSeconds::*stage, double progress) {
    const Stopwatch::Lap lap = stopwatch_.Next();
    result_.wall_seconds.*stage += lap.wall;
    result_.cpu_seconds.*stage += lap.cpu;
    if (result_.settings.progress) result_.settings.progress(progress);
  }

  void ThrowIfCancelled() const {
    if (result_.settings.stop.stop_requested()) throw Cancelled();
  }

  Result& result_;
  int done_ = 0;
  Stopwatch stopwatch_;
};

}  // namespace copymove
