#include "src/screen/dropped.h"

#include "src/reading/formats.h"
#include "src/report/outputs.h"
#include "src/report/wording.h"
#include "src/screen/screen.h"

namespace copymove {
namespace {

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
  const fs::path stem = WithRoomForSuffix(job.output / job.inputs[0].filename());
  WriteOutputs(analysis, Record(analysis),
               {Output::kMask, Output::kClones, Output::kOverlay, Output::kHtml, Output::kJson},
               stem);
  return OutputPath(stem, Output::kHtml);
}

}  // namespace

fs::path AnalyseDropped(const ScreenJob& job, const std::function<void(double)>& progress) {
  return WithFileContext(job.inputs.at(0), [&] {
    if (job.inputs.size() == 1 && job.against.empty() && !IsDocument(FormatOfFile(job.inputs[0]))) {
      if (const std::optional<fs::path> report = DetectOne(job, progress)) return *report;
    }
    const Screening screening = Screen(job, ShareDone(progress));
    if (screening.images.empty() && !screening.errors.empty())
      throw FileError(screening.errors[0].path, screening.errors[0].cause);
    return job.output / "index.html";
  });
}

std::string PlainMessage(const FileError& error) {
  return error.Path().filename().string() + ": " + SplitAdvice(error.Cause()).first;
}

}  // namespace copymove
