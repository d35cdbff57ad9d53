// The page's jobs, which run one at a time.
#pragma once

#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>

#include "src/analysis/analysis.h"

namespace copymove {

struct Job {
  std::string id;
  fs::path folder;  // Its own, for its uploads and its results.
  std::vector<fs::path> inputs;
  Request request;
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

class JobQueue {
 public:
  // Jobs that are being received, waiting or running.
  static constexpr int kCapacity = 8;

  JobQueue(fs::path folder, int threads);
  JobQueue(const JobQueue&) = delete;
  JobQueue& operator=(const JobQueue&) = delete;
  ~JobQueue();

  // Takes a place and makes the job's folder. Empty if the queue is full. Throws FileError.
  std::optional<Job> Reserve();
  // One of these two must follow.
  void Submit(const Job& job);
  void Abandon(const Job& job);

  // Whether there is such a job.
  bool Cancel(const std::string& id);
  std::vector<JobStatus> List();

 private:
  struct Entry {
    Job job;
    JobStatus status;
    std::stop_source stop;
  };

  Entry* Find(const std::string& id);
  void Work(const std::stop_token& closing);
  void Run(Entry& entry);

  fs::path folder_;
  int threads_;
  std::mutex mutex_;
  std::condition_variable_any submitted_;
  std::list<Entry> entries_;
  std::jthread worker_;
};

}  // namespace copymove
