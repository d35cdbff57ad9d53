// The threads that a call may use.
#pragma once

#include <copymove/detector.h>

#include <functional>

namespace copymove {

// Runs `work` on as many threads as the options allow.
void RunOnThreads(const Options& options, const std::function<void()>& work);

}  // namespace copymove
