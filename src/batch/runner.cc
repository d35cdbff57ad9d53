// Analysing the images of a batch side by side, and not again once they are done.
#include <mutex>

#include "detector/digests.h"
#include "src/analysis/records.h"
#include "src/base/workers.h"
#include "src/batch/batch.h"

namespace copymove {
namespace {

// Changes whenever the job would write something else for the same image.
std::string RunDigest(const BatchJob& job) {
  Json settings = SettingsRecord(job.request, job.request.detector);
  if (job.request.ignore) settings["ignore"] = Sha256(ReadFile(*job.request.ignore));
  return Sha256(JsonText({COPYMOVE_VERSION, kDigests.method, settings}));
}

class Runner {
 public:
  Runner(const BatchJob& job, Workers& workers, const Listener& listener)
      : job_(job), run_(RunDigest(job)), workers_(workers), listener_(listener) {}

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

    Workers::Share share(workers_);
    Request request = job_.request;
    request.read.admit = [&](cv::Size size) {
      share.Reserve(MemoryNeeded(size, request.detector.preset));
    };
    Analysis analysis;
    share.Run([&] { analysis = LoadInputs(image, truth, request); });
    share.Run([&] {
      Analyse(analysis);
      Json record = Record(analysis);
      record["batch"] = batch;
      PrepareFolder(stem.parent_path());
      WriteOutputs(analysis, record, job_.outputs, stem);
    });
    for (const std::string& warning : analysis.Warnings())
      listener_.warn(image.string() + ": " + warning);
    return true;
  }

  void RecordFailure(const Entry& entry, const std::string& error) const {
    listener_.fail(error);
    try {
      const fs::path stem = StemFor(job_.output, entry.image);
      Forget(stem);
      PrepareFolder(stem.parent_path());
      const Json record = {{"schema", kSchema}, {"error", error}, {"batch", {{"run", run_}}}};
      WriteFile(ErrorPath(stem), JsonText(record));
    } catch (const DiskFull&) {
      throw;
    } catch (const FileError& also) {
      listener_.fail(also.what());
    }
  }

 private:
  [[nodiscard]] bool IsDone(const fs::path& image, const fs::path& stem, const Json& batch,
                            bool has_truth) const {
    try {
      for (const Output output : WithScore(job_.outputs, has_truth)) {
        if (fs::file_size(OutputPath(stem, output)) == 0) return false;
      }
      const Json record = ParseStored(ReadFile(OutputPath(stem, Output::kJson)));
      return record.at("batch") == batch && record.at("tool").at("version") == COPYMOVE_VERSION &&
             record["tool"].at("method") == std::string(kDigests.method) &&
             record.at("input").at("sha256") == Sha256(ReadFile(image));
    } catch (const std::exception&) {
      return false;  // An output is missing, or the record cannot be read.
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
  Workers& workers_;
  const Listener& listener_;
};

}  // namespace

Tally RunPlanned(BatchJob job, Manifest manifest, const Listener& listener) {
  // The table is made from the records, and the gallery shows what links to a report.
  job.outputs.insert(Output::kJson);
  if (job.outputs.contains(Output::kHtml)) job.outputs.insert(Output::kThumbnail);
  manifest.run = RunDigest(job);
  WriteManifest(job.output, manifest);
  const std::vector<Entry>& entries = manifest.inventory.entries;
  Workers workers(job.request.threads, entries.size());
  Runner runner(job, workers, listener);
  listener.begin(entries.size(), "image");
  Tally tally;
  std::mutex tallying;
  workers.ForEach([&](std::size_t i) {
    std::size_t Tally::*outcome = &Tally::failed;
    try {
      const bool worked =
          WithFileContext(job.input / entries[i].image, [&] { return runner.Process(entries[i]); });
      outcome = worked ? &Tally::analysed : &Tally::already_done;
    } catch (const DiskFull&) {
      throw;
    } catch (const FileError& error) {
      runner.RecordFailure(entries[i], error.what());
    }
    listener.advance(outcome == &Tally::analysed);
    const std::scoped_lock lock(tallying);
    ++(tally.*outcome);
  });
  return tally;
}

}  // namespace copymove
