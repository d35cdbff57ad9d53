// The page's queue and the workers, with work that the tests hold up and let go.
#include <gmock/gmock.h>

#include <atomic>
#include <latch>

#include "src/base/files.h"
#include "src/base/shard.h"
#include "src/base/workers.h"
#include "src/serve/queue.h"
#include "tests/support/in_folder.h"

namespace copymove {
namespace {

using State = JobStatus::State;
using Progress = std::function<void(double)>;

class Queued : public InFolder {
 protected:
  static Job Submit(JobQueue& queue, const std::function<void(const std::stop_token&)>& work) {
    Job job = queue.Reserve().value();
    job.work = [work, report = job.folder / "report"](const std::stop_token& stop,
                                                      const Progress& progress) {
      progress(0.5);
      work(stop);
      WriteFile(report, "found");
      return report;
    };
    queue.Submit(job);
    return job;
  }

  static JobStatus Outcome(JobQueue& queue, const Job& job) {
    for (;; std::this_thread::yield()) {
      for (const JobStatus& status : queue.List()) {
        if (status.id == job.id && status.state > State::kRunning) return status;
      }
    }
  }
};

TEST(Shards, AreMissingOrStaleByOneTest) {
  const ShardRun current{{0, 5}, "today", "files", "options"};
  const std::vector<ShardRun> runs = {current,
                                      {{1, 5}, "yesterday", "files", "options"},
                                      {{2, 5}, "today", "other files", "options"},
                                      {{3, 5}, "today", "files", "other options"}};
  const std::vector<ShardGap> gaps = FindGaps(runs, current);
  ASSERT_EQ(gaps.size(), 4U);
  EXPECT_EQ(gaps[0].Text(), "shard 4/5 is missing");
  for (int i = 1; i < 4; ++i)
    EXPECT_TRUE(gaps[i].Text().starts_with("shard " + std::to_string(i) + "/5 is stale: "));
  EXPECT_EQ(FindGaps(runs, {{0, 5}, "today", "files"}).size(), 3U);
  EXPECT_EQ(FindGaps({}, current).size(), 5U);
}

TEST_F(Queued, JobsRunInTurnAndAFailureLeavesNothing) {
  JobQueue queue(folder_);
  std::string order;
  const Job first = Submit(queue, [&](const auto&) { order += 'a'; });
  const Job bad =
      Submit(queue, [](const auto&) { throw FileError("in/b.png", "is cut; --page helps"); });
  const Job last = Submit(queue, [&](const auto&) { order += 'c'; });
  EXPECT_EQ(Outcome(queue, last).state, State::kDone);
  EXPECT_EQ(order, "ac");
  EXPECT_EQ(Outcome(queue, bad).error, "b.png: is cut");
  EXPECT_TRUE(fs::exists(Outcome(queue, first).report));
  EXPECT_FALSE(fs::exists(bad.folder));
}

TEST_F(Queued, ACancelHoldsEvenIfTheWorkNeverLooks) {
  JobQueue queue(folder_);
  std::latch begun(1);
  std::latch go(1);
  const Job running = Submit(queue, [&](const auto&) { begun.count_down(), go.wait(); });
  const Job waiting = Submit(queue, [](const auto&) { ADD_FAILURE(); });
  begun.wait();
  EXPECT_TRUE(queue.Cancel(running.id) && queue.Cancel(waiting.id));
  go.count_down();
  EXPECT_EQ(Outcome(queue, running).state, State::kCancelled);
  EXPECT_TRUE(fs::is_empty(folder_));
}

TEST_F(Queued, AFullQueueRefusesAndAnotherServerLeavesItsJobs) {
  {
    JobQueue queue(folder_);
    for (int i = 0; i < JobQueue::kCapacity; ++i) {
      Submit(queue, [](const std::stop_token& stop) {
        while (!stop.stop_requested()) std::this_thread::yield();
        throw Cancelled();
      });
    }
    EXPECT_FALSE(queue.Reserve());
    const JobQueue other(folder_);
    EXPECT_EQ(std::distance(fs::directory_iterator(folder_), {}), JobQueue::kCapacity);
  }
  EXPECT_TRUE(fs::is_empty(folder_));
}

TEST(Workers, EachPieceIsDoneOnceAndALargeOneAlone) {
  constexpr std::size_t kPieces = 200;
  Workers workers(4, kPieces);
  std::vector<int> done(kPieces);
  std::atomic<int> running = 0;
  workers.ForEach([&](std::size_t i) {
    const bool is_large = i % 10 == 0;
    Workers::Share share(workers);
    share.Reserve(is_large ? std::int64_t{1} << 50 : 0);
    EXPECT_LE(++running, is_large ? 1 : 4);
    std::this_thread::yield();
    ++done[i];
    --running;
  });
  EXPECT_THAT(done, testing::Each(1));
}

TEST(Workers, NoneIsBegunAfterAFailure) {
  for (const int threads : {1, 3}) {
    std::atomic<int> begun = 0;
    EXPECT_THROW(Workers(threads, 1000).ForEach([&](std::size_t) { ++begun, throw Cancelled(); }),
                 Cancelled);
    EXPECT_LE(begun, threads);
  }
}

}  // namespace

}  // namespace copymove
