// The page's jobs, which run one at a time.
#pragma once

#include <condition_variable>
#include <list>
#include <mutex>
#include <optional>
#include <thread>

#include "src/base/folder_lock.h"

namespace copymove {

struct Job {
  std::string id;
  fs::path folder;  // Its own, for its uploads and its results.
  std::string name;
  // Returns its report, or nothing if it leaves none. Throws FileError or Cancelled.
  std::function<fs::path(const std::stop_token&, const std::function<void(double)>& progress)> work;
};

struct JobStatus {
  enum class State { kReceiving, kWaiting, kRunning, kDone, kFailed, kCancelled };

  std::string id;
  std::string name;
  State state = State::kReceiving;
  double progress = 0;
  std::string error;
  fs::path report;
};

// In lower-case hexadecimal, from the system's source of secrets.
std::string RandomWord(std::size_t length);

// Whether the folder is named as a job's is.
bool IsJobFolder(const fs::path& folder);

// A job that does not end with a report leaves nothing on the disk.
class JobQueue {
 public:
  // Jobs that are being received, waiting or running.
  static constexpr int kCapacity = 8;

  // Removes the open jobs of a server that was killed.
  explicit JobQueue(fs::path folder);
  JobQueue(const JobQueue&) = delete;
  JobQueue& operator=(const JobQueue&) = delete;
  ~JobQueue();

  // Takes a place and makes the job's folder. Empty if the queue is full. Throws FileError.
  std::optional<Job> Reserve();
  // One of these two must follow.
  void Submit(const Job& job);
  void Abandon(const Job& job);

  // Stops an open job, or forgets one that has ended. Returns whether there is such a job.
  bool Cancel(const std::string& id);
  std::vector<JobStatus> List();
  bool IsFull();
  // For a process that is about to end.
  void DiscardOpen();

 private:
  struct Entry {
    Job job;
    JobStatus status;
    std::stop_source stop;
    std::unique_ptr<FolderLock> lock;  // Tells another server that the job is alive.
  };

  Entry* Find(const std::string& id);
  void Work(const std::stop_token& closing);
  void Run(Entry& entry);

  fs::path folder_;
  std::mutex mutex_;
  std::condition_variable_any submitted_;
  std::list<Entry> entries_;
  std::jthread worker_;
};

}  // namespace copymove
