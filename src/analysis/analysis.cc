#include "src/analysis/analysis.h"

#include <algorithm>
#include <array>

#include "detector/settings.h"
#include "src/base/memory.h"
#include "src/base/text.h"

namespace copymove {

double Analysis::TotalSeconds() const {
  const StageSeconds& s = result.wall_seconds;
  return load.wall + s.features + s.initialization + s.patchmatch + s.postprocessing;
}

std::vector<std::string> Analysis::Warnings() const {
  std::vector<std::string> warnings = image.warnings;
  warnings.insert(warnings.end(), result.warnings.begin(), result.warnings.end());
  const auto is_outside = [&](const cv::Rect& box) {
    return (box & cv::Rect({}, image.pixels.size())).empty();
  };
  if (std::ranges::any_of(request.ignore_boxes, is_outside))
    warnings.emplace_back("a box to leave out lies outside the image");
  return warnings;
}

std::int64_t MemoryNeeded(cv::Size size, Preset preset) {
  constexpr std::int64_t kFixedBytes = 60'000'000;
  const std::int64_t bytes_per_pixel = preset == Preset::kThorough ? 100 : 70;
  return kFixedBytes + bytes_per_pixel * size.area();
}

bool HidesItsLoss(std::string_view format) {
  constexpr std::array<std::string_view, 6> kFormats = {"webp",     "heic", "avif",
                                                        "jpeg2000", "gif",  "jxl"};
  return std::ranges::count(kFormats, format) > 0;
}

void RequireRoom(const fs::path& image, cv::Size size, Preset preset) {
  WithFileContext(image, [&] { CheckImageSize(size); });
  const std::int64_t needed = MemoryNeeded(size, preset);
  if (const std::int64_t available = AvailableMemory(); needed > available) {
    throw FileError(image, "needs about " + MemoryText(needed) + " of memory, but only " +
                               MemoryText(available) + " is available");
  }
}

void PrepareIgnored(Request& request, cv::Size size) {
  cv::Mat& ignore = request.detector.ignore;
  if (request.ignore) ignore = ReadMask(*request.ignore, size, "ignore mask");
  if (request.ignore_boxes.empty()) return;
  ignore = ignore.empty() ? cv::Mat::zeros(size, CV_8U) : ignore.clone();
  // A mask of another size is for the detector to refuse.
  for (const cv::Rect& box : request.ignore_boxes)
    ignore(box & cv::Rect({}, ignore.size())).setTo(255);
}

Analysis LoadInputs(const fs::path& image, const std::optional<fs::path>& truth,
                    const Request& request) {
  Stopwatch stopwatch;
  ReadOptions read = request.read;
  read.admit = [&](cv::Size size) {
    CheckImageSize(size);
    if (request.read.admit) request.read.admit(size);
    RequireRoom(image, size, request.detector.preset);
  };
  Analysis analysis{request, ReadImage(image, read), truth};
  const cv::Size size = analysis.image.pixels.size();
  analysis.request.detector.lossy_source = HidesItsLoss(analysis.image.format);
  PrepareIgnored(analysis.request, size);
  if (truth) analysis.truth = ReadTruth(*truth, size);
  analysis.load = stopwatch.Next();
  return analysis;
}

void Analyse(Analysis& analysis) {
  analysis.result = WithFileContext(analysis.image.path, [&] {
    return Detect(analysis.image.pixels, analysis.request.detector);
  });
  if (analysis.truth_path) analysis.score = ScoreMask(analysis.result.mask, analysis.truth);
}

}  // namespace copymove
