#include "src/base/workers.h"

#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <thread>
#include <vector>

#include "src/base/memory.h"

namespace copymove {
namespace {

// A thread's share of memory, unless the machine has too little for that.
constexpr std::int64_t kBytesPerSlot = 1'000'000'000;

}  // namespace

Workers::Workers(int threads, std::size_t pieces)
    : threads_(threads),
      pieces_(pieces),
      bytes_per_slot_(std::clamp<std::int64_t>(AvailableMemory() / 2 / threads, 1, kBytesPerSlot)) {
}

void Workers::ForEach(const std::function<void(std::size_t)>& work) const {
  std::atomic<std::size_t> next = 0;
  std::once_flag failed;
  std::exception_ptr failure;
  const auto take_pieces = [&] {
    try {
      for (std::size_t i = next++; i < pieces_; i = next++) work(i);
    } catch (...) {
      next = pieces_;
      std::call_once(failed, [&] { failure = std::current_exception(); });
    }
  };
  if (threads_ == 1) {
    take_pieces();
  } else {
    // Threads of their own, since they sleep while they wait for slots.
    std::vector<std::jthread> threads(std::min<std::size_t>(threads_, pieces_));
    for (std::jthread& thread : threads) thread = std::jthread(take_pieces);
  }
  if (failure) std::rethrow_exception(failure);
}

Workers::Share::~Share() {
  const std::scoped_lock lock(workers_.counting_);
  workers_.free_slots_ += slots_;
  workers_.freed_.notify_all();
}

void Workers::Share::Reserve(std::int64_t bytes) {
  const auto spare = static_cast<std::int64_t>(workers_.threads_ / workers_.pieces_);
  const std::int64_t wanted = std::max(1 + bytes / workers_.bytes_per_slot_, spare);
  // Others queue behind it, so that a large piece is not starved.
  const std::scoped_lock turn(workers_.queue_);
  std::unique_lock lock(workers_.counting_);
  slots_ = static_cast<int>(std::min<std::int64_t>(wanted, workers_.threads_));
  workers_.freed_.wait(lock, [&] { return workers_.free_slots_ >= slots_; });
  workers_.free_slots_ -= slots_;
}

void Workers::Share::Run(const std::function<void()>& work) const {
  tbb::task_arena(std::max(1, slots_)).execute(work);
}

}  // namespace copymove
