#include "src/screen/dropped.h"

#include "src/reading/formats.h"
#include "src/report/outputs.h"
#include "src/report/wording.h"
#include "src/screen/screen.h"

namespace copymove {
namespace {

ScreenJob AppendixOf(ScreenJob job) {
  const Request whole = std::exchange(job.request, {.threads = job.request.threads});
  job.request.detector.stop = whole.detector.stop;
  job.output /= "archive";
  job.across_only = job.is_appendix = true;
  return job;
}

// Empty if it has other pages, which a screening reads.
std::optional<fs::path> DetectOne(const ScreenJob& job,
                                  const std::function<void(double)>& progress) {
  constexpr double kBeforeWriting = 0.9;
  Request request = job.request;
  request.detector.progress = [&](double done) { progress(kBeforeWriting * done); };
  Analysis analysis = LoadInputs(job.inputs[0], {}, request);
  if (analysis.image.HasPages() && request.ignore_boxes.empty() &&
      request.detector.preset != Preset::kPaper && request.read.page == 1)
    return std::nullopt;
  Analyse(analysis);
  Json record = Record(analysis);
  std::string appendix;
  if (!job.against.empty()) {
    const Screening screening = Screen(AppendixOf(job), {});
    record["archive"] = ScreenRecord(screening);
    appendix = screening.report;
  }
  const fs::path stem = WithRoomForSuffix(job.output / job.inputs[0].filename());
  WriteOutputs(analysis, record,
               {Output::kMask, Output::kClones, Output::kOverlay, Output::kHtml, Output::kJson},
               stem, appendix);
  return OutputPath(stem, Output::kHtml);
}

}  // namespace

fs::path AnalyseDropped(const ScreenJob& job, const std::function<void(double)>& progress) {
  return WithFileContext(job.inputs.at(0), [&] {
    if (job.inputs.size() == 1 && job.wanted.empty() && job.originals.empty() &&
        !IsDocument(FormatOfFile(job.inputs[0]))) {
      if (const std::optional<fs::path> report = DetectOne(job, progress)) return *report;
    }
    if (job.request.detector.preset == Preset::kPaper)
      throw FileError(job.inputs[0],
                      "“Published method” takes one image only; choose “Standard” or “Thorough”");
    const Screening screening = Screen(job, ShareDone(progress));
    if (screening.images.empty() && !screening.errors.empty()) {
      std::string causes;
      for (const auto& [path, cause] : screening.errors)
        causes += causes.empty() ? SplitAdvice(cause).first : "\n" + PlainMessage({path, cause});
      throw FileError(screening.errors[0].path, causes);
    }
    return job.output / "index.html";
  });
}

std::string PlainMessage(const FileError& error) {
  return error.Path().filename().string() + ": " + SplitAdvice(error.Cause()).first;
}

}  // namespace copymove
