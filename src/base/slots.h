// The bound on a job's threads and memory.
#pragma once

#include <algorithm>
#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace copymove {

// A slot is one thread and its share of memory. Small images take one each and run side by side; a
// large one takes several, and uses their threads.
class Slots {
 public:
  explicit Slots(int count) : count_(count), free_(count) {}

  class Lease {
   public:
    explicit Lease(Slots& slots) : slots_(slots) {}
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease() {
      const std::scoped_lock lock(slots_.counting_);
      slots_.free_ += count_;
      slots_.freed_.notify_all();
    }

    // Waits for so many slots, or for all. Others queue behind it, so a large image is not starved.
    void Take(std::int64_t wanted) {
      const std::scoped_lock turn(slots_.queue_);
      std::unique_lock lock(slots_.counting_);
      count_ = static_cast<int>(std::min<std::int64_t>(wanted, slots_.count_));
      slots_.freed_.wait(lock, [&] { return slots_.free_ >= count_; });
      slots_.free_ -= count_;
    }
    [[nodiscard]] int count() const { return count_; }

   private:
    Slots& slots_;
    int count_ = 0;
  };

 private:
  int count_;
  int free_;
  std::mutex queue_;
  std::mutex counting_;
  std::condition_variable freed_;
};

}  // namespace copymove
