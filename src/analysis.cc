#include "src/analysis.h"

#include <algorithm>
#include <array>

#include <copymove/internal/checks.h>
#include "src/io/memory.h"

namespace copymove {
namespace {

// Formats that are usually lossy, in ways that leave no trace which the detector can measure.
constexpr std::array<std::string_view, 5> kLossyFormats = {"webp", "heic", "avif", "jpeg2000",
                                                           "gif"};

}  // namespace

double Analysis::TotalSeconds() const {
  const StageSeconds& s = result.wall_seconds;
  return load.wall + s.features + s.initialization + s.patchmatch + s.postprocessing;
}

std::vector<std::string> Analysis::Warnings() const {
  std::vector<std::string> warnings = image.warnings;
  warnings.insert(warnings.end(), result.warnings.begin(), result.warnings.end());
  return warnings;
}

std::int64_t MemoryNeeded(cv::Size size, Preset preset) {
  constexpr std::int64_t kFixedBytes = 60'000'000;
  const std::int64_t bytes_per_pixel = preset == Preset::kThorough ? 100 : 70;
  return kFixedBytes + bytes_per_pixel * size.area();
}

Analysis LoadInputs(const fs::path& image, const std::optional<fs::path>& truth,
                    const Request& request) {
  Stopwatch stopwatch;
  ReadOptions read = request.read;
  read.admit = [&](cv::Size size) {
    CheckImageSize(size);
    if (request.read.admit) request.read.admit(size);
    const std::int64_t needed = MemoryNeeded(size, request.detector.preset);
    if (const std::int64_t available = AvailableMemory(); needed > available) {
      throw FileError(image, "needs about " + MemoryText(needed) + " of memory, but only " +
                                 MemoryText(available) + " is available");
    }
  };
  Analysis analysis{request, ReadImage(image, read), truth};
  const cv::Size size = analysis.image.pixels.size();
  Options& options = analysis.request.detector;
  options.lossy_source = std::ranges::count(kLossyFormats, analysis.image.format) > 0;
  if (request.ignore) options.ignore = ReadMask(*request.ignore, size, "ignore mask");
  if (truth) analysis.truth = ReadTruth(*truth, size);
  analysis.load = stopwatch.Next();
  return analysis;
}

void Analyse(Analysis& analysis) {
  analysis.result = Blaming(analysis.image.path, [&] {
    return Detect(analysis.image.pixels, analysis.request.detector);
  });
  if (analysis.truth_path) analysis.score = ScoreMask(analysis.result.mask, analysis.truth);
}

}  // namespace copymove
