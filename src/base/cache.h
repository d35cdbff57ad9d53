// Values that are costly to make, kept while there is room.
#pragma once

#include <tbb/task_arena.h>

#include <algorithm>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>

#include "src/base/memory.h"

namespace copymove {

// In bytes: what is wanted, unless the machine has little.
inline std::size_t CacheRoom(std::int64_t wanted) {
  return std::min(wanted, AvailableMemory() / 10);
}

// For any number of threads. The least recently used are dropped first.
template <class T>
class Cache {
 public:
  using Value = std::shared_ptr<T>;

  Cache(std::size_t capacity, std::size_t (*size_of)(const T&))
      : capacity_(capacity), size_of_(size_of) {}

  // Threads that ask for one key at once wait for the first to make it.
  Value Get(const std::string& key, const std::function<Value()>& make) {
    std::unique_lock lock(mutex_);
    const auto known = std::ranges::find(entries_, key, &Entry::key);
    const std::shared_ptr<Entry> entry =
        known != entries_.end() ? *known : std::make_shared<Entry>(key);
    if (known != entries_.end()) entries_.erase(known);
    entries_.push_front(entry);
    lock.unlock();
    const std::scoped_lock making(entry->mutex);
    if (entry->value) return entry->value;
    // While it waits for its own tasks, this thread must not take up one that wants the same key.
    entry->value = tbb::this_task_arena::isolate(make);
    lock.lock();
    entry->size = std::max(size_of_(*entry->value), capacity_ / kMostEntries);
    if (entry->size > capacity_) entries_.remove(entry);
    std::size_t size = 0;
    entries_.remove_if([&](const auto& one) { return (size += one->size) > capacity_; });
    return entry->value;
  }

 private:
  static constexpr std::size_t kMostEntries = 1000;

  struct Entry {
    explicit Entry(std::string name) : key(std::move(name)) {}

    std::string key;
    std::mutex mutex;
    Value value;
    std::size_t size = 0;
  };

  std::size_t capacity_;
  std::size_t (*size_of_)(const T&);
  std::mutex mutex_;
  std::list<std::shared_ptr<Entry>> entries_;
};

}  // namespace copymove
