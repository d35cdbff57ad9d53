#include "src/serve/queue.h"

#include <openssl/rand.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "src/base/text.h"
#include "src/reading/formats.h"
#include "src/report/outputs.h"
#include "src/screen/screen.h"

namespace copymove {
namespace {

using State = JobStatus::State;
using Progress = std::function<void(double)>;

// Beyond so many, the oldest of the jobs that have ended are forgotten. Their results stay.
constexpr std::size_t kRemembered = 64;

bool IsOpen(const JobStatus& status) { return status.state <= State::kRunning; }

fs::path DetectOne(const Job& job, const Progress& progress) {
  Request request = job.request;
  request.detector.progress = [&](double done) { progress(0.9 * done); };
  Analysis analysis = LoadInputs(job.inputs[0], {}, request);
  Analyse(analysis);
  const fs::path stem = WithRoomForSuffix(job.folder / job.inputs[0].filename());
  WriteOutputs(analysis, Record(analysis),
               {Output::kMask, Output::kClones, Output::kOverlay, Output::kHtml, Output::kJson},
               stem);
  return OutputPath(stem, Output::kHtml);
}

fs::path ScreenAll(const Job& job, const Progress& progress) {
  const Screening screening = Screen({job.inputs, job.folder, job.request}, ShareDone(progress));
  if (screening.images.empty() && !screening.errors.empty())
    throw FileError(screening.errors[0].path, screening.errors[0].cause);
  return job.folder / "index.html";
}

fs::path Perform(const Job& job, const Progress& progress) {
  return job.inputs.size() > 1 || IsDocument(FormatOfFile(job.inputs[0]))
             ? ScreenAll(job, progress)
             : DetectOne(job, progress);
}

void Discard(const Job& job) {
  std::error_code ignored;
  fs::remove_all(job.folder, ignored);
}

}  // namespace

std::string RandomWord(std::size_t length) {
  std::array<unsigned char, 32> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1)
    throw std::runtime_error("the system gives no random numbers");
  return Sha256(std::string(bytes.begin(), bytes.end())).substr(0, length);
}

JobQueue::JobQueue(fs::path folder, int threads)
    : folder_(std::move(folder)),
      threads_(threads),
      worker_([this](const std::stop_token& closing) { Work(closing); }) {}

JobQueue::~JobQueue() {
  const std::scoped_lock lock(mutex_);
  for (Entry& entry : entries_) entry.stop.request_stop();
}

JobQueue::Entry* JobQueue::Find(const std::string& id) {
  const auto found =
      std::ranges::find_if(entries_, [&](const Entry& entry) { return entry.job.id == id; });
  return found == entries_.end() ? nullptr : &*found;
}

std::optional<Job> JobQueue::Reserve() {
  const std::scoped_lock lock(mutex_);
  if (std::ranges::count_if(entries_, IsOpen, &Entry::status) >= kCapacity) return std::nullopt;
  if (entries_.size() >= kRemembered)
    entries_.erase(std::ranges::find_if_not(entries_, IsOpen, &Entry::status));
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> date{};
  std::strftime(date.data(), date.size(), "%Y-%m-%d-%H%M%S-", localtime_r(&now, &local));
  Job job{date.data() + RandomWord(8)};
  job.folder = folder_ / job.id;
  PrepareFolder(job.folder);
  entries_.push_back({job, {job.id}});
  return job;
}

void JobQueue::Submit(const Job& job) {
  const std::scoped_lock lock(mutex_);
  Entry& entry = *Find(job.id);
  entry.job = job;
  entry.job.request.threads = threads_;
  entry.job.request.detector.stop = entry.stop.get_token();
  entry.status.name = AndMore(job.inputs.at(0).filename(), job.inputs.size());
  entry.status.state = State::kWaiting;
  submitted_.notify_one();
}

void JobQueue::Abandon(const Job& job) {
  Discard(job);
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
    Discard(entry->job);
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

void JobQueue::Work(const std::stop_token& closing) {
  while (true) {
    std::unique_lock lock(mutex_);
    const auto next = [&] {
      return std::ranges::find(entries_, State::kWaiting,
                               [](const Entry& entry) { return entry.status.state; });
    };
    if (!submitted_.wait(lock, closing, [&] { return next() != entries_.end(); })) return;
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
    outcome.report = tbb::task_arena(threads_).execute(
        [&] { return Blaming(entry.job.inputs[0], [&] { return Perform(entry.job, progress); }); });
    outcome.state = State::kDone;
  } catch (const Cancelled&) {
    outcome.state = State::kCancelled;
  } catch (const FileError& error) {
    outcome.error = error.Path().filename().string() + ": " + error.Cause();
  }
  if (outcome.state != State::kDone) Discard(entry.job);
  const std::scoped_lock lock(mutex_);
  entry.status = outcome;
}

}  // namespace copymove
