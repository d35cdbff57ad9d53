#include "src/batch/runner.h"

#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>
#include <thread>

#include "src/batch/rows.h"
#include "src/batch/slots.h"
#include "src/cli/console.h"
#include "src/io/memory.h"

namespace copymove {
namespace {

// A thread's share of memory, unless the machine has too little for that.
constexpr std::int64_t kBytesPerSlot = 1'000'000'000;

class Runner {
 public:
  Runner(const BatchJob& job, std::size_t images)
      : job_(job),
        run_(RunDigest(job)),
        slots_(job.request.threads),
        least_slots_(std::max<int>(
            1, job.request.threads / static_cast<int>(std::max<std::size_t>(images, 1)))),
        bytes_per_slot_(std::clamp<std::int64_t>(AvailableMemory() / 2 / job.request.threads, 1,
                                                 kBytesPerSlot)) {}

  // Returns false if there was nothing left to do. Throws FileError.
  bool Process(const Entry& entry) {
    const fs::path stem = StemFor(job_.output, entry.image);
    const fs::path image = job_.input / entry.image;
    const auto truth = entry.truth ? std::optional(job_.input / *entry.truth) : std::nullopt;
    const Json batch = {{"run", run_},
                        {"truth_sha256", truth ? Json(Sha256(ReadFile(*truth))) : Json()},
                        {"original", entry.original}};
    if (IsDone(image, stem, batch, truth.has_value())) return false;
    Forget(stem);

    Slots::Lease lease(slots_);
    Request request = job_.request;
    request.read.admit = [&](cv::Size size) {
      const std::int64_t wanted = 1 + MemoryNeeded(size, request.detector.preset) / bytes_per_slot_;
      lease.Take(std::max<std::int64_t>(wanted, least_slots_));
    };
    Analysis analysis =
        tbb::task_arena(1).execute([&] { return LoadInputs(image, truth, request); });
    tbb::task_arena(lease.count()).execute([&] {
      Analyse(analysis);
      Json record = Record(analysis);
      record["batch"] = batch;
      PrepareFolder(stem.parent_path());
      WriteOutputs(analysis, record, job_.outputs, stem);
    });
    for (const std::string& warning : analysis.Warnings()) Warn(image.string() + ": " + warning);
    return true;
  }

  void RecordFailure(const Entry& entry, const std::string& error) const {
    Complain(error);
    try {
      const fs::path stem = StemFor(job_.output, entry.image);
      Forget(stem);
      PrepareFolder(stem.parent_path());
      const Json record = {{"schema", kSchema}, {"error", error}, {"batch", {{"run", run_}}}};
      WriteFiles(std::array{OutputFile{ErrorPath(stem), JsonText(record)}});
    } catch (const FileError& also) {
      Complain(also.what());
    }
  }

 private:
  [[nodiscard]] bool IsDone(const fs::path& image, const fs::path& stem, const Json& batch,
                            bool has_truth) const {
    try {
      for (const Output output : WithScore(job_.outputs, has_truth)) {
        if (!fs::exists(OutputPath(stem, output))) return false;
      }
      const Json record = ParseStored(ReadFile(OutputPath(stem, Output::kJson)));
      return record.at("batch") == batch && record.at("tool").at("version") == COPYMOVE_VERSION &&
             record.at("input").at("sha256") == Sha256(ReadFile(image));
    } catch (const std::exception&) {
      return false;  // A record that cannot be read vouches for nothing.
    }
  }

  // Removes what an earlier run wrote for an image, the record first.
  static void Forget(const fs::path& stem) {
    std::error_code absent;
    fs::remove(ErrorPath(stem), absent);
    if (!fs::remove(OutputPath(stem, Output::kJson), absent)) return;
    for (int output = 0; output < static_cast<int>(Output::kJson); ++output) {
      fs::remove(OutputPath(stem, static_cast<Output>(output)), absent);
    }
  }

  const BatchJob& job_;
  std::string run_;
  Slots slots_;
  int least_slots_;
  std::int64_t bytes_per_slot_;
};

}  // namespace

std::string RunDigest(const BatchJob& job) {
  Json settings = SettingsRecord(job.request, job.request.detector);
  if (job.request.ignore) settings["ignore"] = Sha256(ReadFile(*job.request.ignore));
  return Sha256(JsonText({COPYMOVE_VERSION, settings}));
}

Tally RunBatch(const BatchJob& job, const std::vector<Entry>& entries) {
  Runner runner(job, entries.size());
  Progress progress(entries.size(), "image");
  Tally tally;
  std::mutex tallying;
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t i = next++; i < entries.size(); i = next++) {
      std::size_t Tally::*outcome = &Tally::failed;
      try {
        const bool worked =
            Blaming(job.input / entries[i].image, [&] { return runner.Process(entries[i]); });
        outcome = worked ? &Tally::analysed : &Tally::already_done;
      } catch (const FileError& error) {
        runner.RecordFailure(entries[i], error.what());
      }
      progress.Advance(outcome == &Tally::analysed);
      const std::scoped_lock lock(tallying);
      ++(tally.*outcome);
    }
  };
  {
    // Threads of their own, since they sleep while they wait for slots.
    std::vector<std::jthread> workers(std::min<std::size_t>(job.request.threads, entries.size()));
    for (std::jthread& worker : workers) worker = std::jthread(work);
  }
  return tally;
}

}  // namespace copymove
