#include "src/serve/queue.h"

#include <openssl/rand.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <regex>

#include "src/base/files.h"
#include "src/screen/dropped.h"

namespace copymove {
namespace {

using State = JobStatus::State;

// A folder within that of a job which has not ended.
constexpr const char* kOpen = ".open";

// Beyond so many, the oldest of the jobs that have ended are forgotten. Their results stay.
constexpr std::size_t kRemembered = 64;

bool IsOpen(const JobStatus& status) { return status.state <= State::kRunning; }

void Discard(const fs::path& folder) {
  std::error_code ignored;
  fs::remove_all(folder, ignored);
}

void RemoveOrphans(const fs::path& folder) {
  std::stop_source no_waiting;
  no_waiting.request_stop();
  std::error_code absent;
  for (const fs::directory_entry& job : fs::directory_iterator(folder, absent)) {
    if (!IsJobFolder(job) || job.is_symlink(absent) || !fs::exists(job.path() / kOpen, absent))
      continue;
    try {
      const FolderLock lock(job.path() / kOpen, FolderLock::Kind::kExclusive,
                            no_waiting.get_token(), {});
      Discard(job);
    } catch (const Cancelled&) {
      // Its server is still at work.
    }
  }
}

}  // namespace

std::string RandomWord(std::size_t length) {
  std::array<unsigned char, 32> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1)
    throw std::runtime_error("the system gives no random numbers");
  return Sha256(std::string(bytes.begin(), bytes.end())).substr(0, length);
}

bool IsJobFolder(const fs::path& folder) {
  static const std::regex name(R"(\d{4}-\d\d-\d\d-\d{6}-[0-9a-f]{8})");
  return std::regex_match(folder.filename().string(), name);
}

JobQueue::JobQueue(fs::path folder)
    : folder_(std::move(folder)),
      worker_([this](const std::stop_token& closing) { Work(closing); }) {
  RemoveOrphans(folder_);
}

JobQueue::~JobQueue() {
  worker_.request_stop();
  DiscardOpen();
}

void JobQueue::DiscardOpen() {
  const std::scoped_lock lock(mutex_);
  for (Entry& entry : entries_) {
    entry.stop.request_stop();
    if (IsOpen(entry.status)) Discard(entry.job.folder);
  }
}

JobQueue::Entry* JobQueue::Find(const std::string& id) {
  const auto found =
      std::ranges::find_if(entries_, [&](const Entry& entry) { return entry.job.id == id; });
  return found == entries_.end() ? nullptr : &*found;
}

std::optional<Job> JobQueue::Reserve() {
  const std::scoped_lock lock(mutex_);
  if (std::ranges::count_if(entries_, IsOpen, &Entry::status) >= kCapacity) return std::nullopt;
  if (entries_.size() >= kRemembered) {
    // A failure is forgotten last.
    const auto keeping = [](const Entry& entry) {
      return std::pair(IsOpen(entry.status), entry.status.state == State::kFailed);
    };
    entries_.erase(std::ranges::min_element(entries_, {}, keeping));
  }
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> date{};
  std::strftime(date.data(), date.size(), "%Y-%m-%d-%H%M%S-", localtime_r(&now, &local));
  Job job{date.data() + RandomWord(8)};
  job.folder = folder_ / job.id;
  PrepareFolder(job.folder / kOpen);
  entries_.push_back({job,
                      {job.id},
                      {},
                      std::make_unique<FolderLock>(job.folder / kOpen, FolderLock::Kind::kExclusive,
                                                   std::stop_token(), Listener())});
  return job;
}

void JobQueue::Submit(const Job& job) {
  const std::scoped_lock lock(mutex_);
  Entry& entry = *Find(job.id);
  entry.job = job;
  entry.status.name = job.name;
  entry.status.state = State::kWaiting;
  submitted_.notify_one();
}

void JobQueue::Abandon(const Job& job) {
  Discard(job.folder);
  const std::scoped_lock lock(mutex_);
  std::erase_if(entries_, [&](const Entry& entry) { return entry.job.id == job.id; });
}

bool JobQueue::Cancel(const std::string& id) {
  const std::scoped_lock lock(mutex_);
  Entry* entry = Find(id);
  if (entry == nullptr) return false;
  entry->stop.request_stop();
  if (entry->status.state == State::kWaiting) {
    entry->status.state = State::kCancelled;
    Discard(entry->job.folder);
  } else if (!IsOpen(entry->status)) {
    std::erase_if(entries_, [&](const Entry& other) { return &other == entry; });
  }
  return true;
}

std::vector<JobStatus> JobQueue::List() {
  const std::scoped_lock lock(mutex_);
  std::vector<JobStatus> list;
  for (const Entry& entry : entries_) {
    if (entry.status.state != State::kReceiving) list.push_back(entry.status);
  }
  return list;
}

bool JobQueue::IsFull() {
  const std::scoped_lock lock(mutex_);
  return std::ranges::count_if(entries_, IsOpen, &Entry::status) >= kCapacity;
}

void JobQueue::Work(const std::stop_token& closing) {
  while (true) {
    std::unique_lock lock(mutex_);
    const auto next = [&] {
      return std::ranges::find(entries_, State::kWaiting,
                               [](const Entry& entry) { return entry.status.state; });
    };
    if (!submitted_.wait(lock, closing, [&] { return next() != entries_.end(); }) ||
        closing.stop_requested())
      return;
    Entry& entry = *next();
    entry.status.state = State::kRunning;
    lock.unlock();
    Run(entry);
  }
}

void JobQueue::Run(Entry& entry) {
  JobStatus outcome{entry.job.id, entry.status.name, State::kFailed, 1};
  const auto progress = [&](double done) {
    const std::scoped_lock lock(mutex_);
    entry.status.progress = done;
  };
  try {
    outcome.report = WithFileContext(
        entry.job.name, [&] { return entry.job.work(entry.stop.get_token(), progress); });
    outcome.state = State::kDone;
  } catch (const Cancelled&) {
    outcome.state = State::kCancelled;
  } catch (const FileError& error) {
    outcome.error = PlainMessage(error);
  }
  const std::scoped_lock lock(mutex_);
  // A stop may come after the work last looked for one.
  if (entry.stop.stop_requested() && !outcome.report.empty())
    outcome = {outcome.id, outcome.name, State::kCancelled};
  Discard(outcome.report.empty() ? entry.job.folder : entry.job.folder / kOpen);
  entry.lock.reset();
  entry.status = outcome;
}

}  // namespace copymove
