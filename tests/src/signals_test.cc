#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <thread>

#include "src/base/files.h"

namespace copymove {
namespace {

void SignalAThreadThatWasThereBefore() {
  std::signal(SIGTERM, SIG_DFL);
  std::thread earlier([] { sleep(30); });
  ProtectWritesFromSignals();
  SetLastWork([] { std::cerr << "cleared up"; });
  // NOLINTNEXTLINE(bugprone-bad-signal-to-kill-thread): the whole process is meant to end.
  pthread_kill(earlier.native_handle(), SIGTERM);
  earlier.join();
  sleep(30);
}

TEST(Signals, WaitForTheLastWorkWhicheverThreadGetsThem) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(SignalAThreadThatWasThereBefore(), testing::KilledBySignal(SIGTERM), "cleared up");
}

}  // namespace
}  // namespace copymove
