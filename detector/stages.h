// The bookkeeping round each step of the method.
#pragma once

#include <copymove/detector.h>

#include <algorithm>

#include "detector/stopwatch.h"

namespace copymove {

// Books time, reports progress and obeys a request to stop. For the calling thread alone.
class Stages {
 public:
  explicit Stages(const Options& settings) : settings_(settings) { ThrowIfCancelled(); }

  // The next `steps` steps take this share of the work that is left.
  void Expect(int steps, double share) { step_ = share * (1 - done_) / steps; }

  // Books the time since the last call to `stage`.
  void Finished(double StageSeconds::*stage) {
    Book(stage, std::min(done_ + step_, 1 - 1e-3));
    ThrowIfCancelled();
  }

  // The same, to a stage and to one of its parts, and without a step of progress.
  void Spent(double StageSeconds::*part,
             double StageSeconds::*stage = &StageSeconds::postprocessing) {
    const Stopwatch::Lap lap = stopwatch_.Next();
    Add(lap, part);
    Add(lap, stage);
    ThrowIfCancelled();
  }

  void FinishedAll() { Book(&StageSeconds::postprocessing, 1); }

  void ThrowIfCancelled() const {
    if (settings_.stop.stop_requested()) throw Cancelled();
  }

  StageSeconds wall;
  StageSeconds cpu;

 private:
  void Add(const Stopwatch::Lap& lap, double StageSeconds::*stage) {
    wall.*stage += lap.wall;
    cpu.*stage += lap.cpu;
  }

  void Book(double StageSeconds::*stage, double done) {
    Add(stopwatch_.Next(), stage);
    done_ = done;
    if (settings_.progress) settings_.progress(done);
  }

  const Options& settings_;
  double done_ = 0;
  double step_ = 0;
  Stopwatch stopwatch_;
};

// Runs `work` on as many threads as the settings allow.
void RunStages(const Options& settings, const std::function<void(Stages&)>& work);

}  // namespace copymove
