// Many pieces of work side by side, each on as many threads as its memory entitles it to.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>

namespace copymove {

// A slot is one thread and its share of memory. Small pieces take one each and run side by side; a
// large one takes several, and uses their threads.
class Workers {
 public:
  // `pieces` is how many there will be: a few are given more threads each.
  Workers(int threads, std::size_t pieces);

  // Calls work(i) for each piece. After an exception no more are begun, and it is thrown from here.
  void ForEach(const std::function<void(std::size_t)>& work) const;

  // One piece's share of the machine.
  class Share {
   public:
    explicit Share(Workers& workers) : workers_(workers) {}
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share();

    // Waits until there is room for so many bytes. To be called once.
    void Reserve(std::int64_t bytes);
    // Runs `work` on the threads that go with what was reserved, or else on one.
    void Run(const std::function<void()>& work) const;

   private:
    Workers& workers_;
    int slots_ = 0;
  };

 private:
  int threads_;
  std::size_t pieces_;
  std::int64_t bytes_per_slot_;
  int free_slots_ = threads_;
  std::mutex queue_;
  std::mutex counting_;
  std::condition_variable freed_;
};

}  // namespace copymove
