#include "src/report/outputs.h"

#include <tbb/parallel_for.h>

#include <array>

#include "src/reading/codecs/encoders.h"
#include "src/report/html_report.h"
#include "src/report/pictures.h"

namespace copymove {
namespace {

constexpr int kOverlayQuality = 88;
constexpr int kThumbnailQuality = 80;
constexpr int kThumbnailSide = 400;

std::string Render(Output output, const Analysis& analysis, const Json& record,
                   const cv::Mat3b& photo, const Levels& levels, const std::string& appendix) {
  const Result& result = analysis.result;
  switch (output) {
    case Output::kMask:
      return EncodeMaskPng(result.mask);
    case Output::kClones:
      return ClonesPng(result);
    case Output::kScore:
      return EncodeMaskPng(ScoreLabels(result.mask, analysis.truth), kScoreColours);
    case Output::kOverlay:
      return EncodeJpeg(OverlayPicture(photo, result), kOverlayQuality);
    case Output::kHtml:
      return HtmlReport(analysis, record, photo, levels, appendix);
    case Output::kThumbnail:
      return EncodeJpeg(OverlayPicture(Shrunk(photo, kThumbnailSide), result), kThumbnailQuality);
    case Output::kJson:
      break;
  }
  return JsonText(record);
}

}  // namespace

fs::path OutputPath(const fs::path& stem, Output output) {
  constexpr std::array kSuffixes = {".mask.png", ".clones.png", ".score.png", ".overlay.jpg",
                                    ".html",     ".thumb.jpg",  ".json"};
  return stem.string() + kSuffixes[static_cast<std::size_t>(output)];
}

Outputs WithScore(Outputs outputs, bool has_truth) {
  if (has_truth && outputs.contains(Output::kClones)) outputs.insert(Output::kScore);
  return outputs;
}

std::vector<fs::path> WriteOutputs(const Analysis& analysis, const Json& record,
                                   const Outputs& outputs, const fs::path& stem,
                                   const std::string& appendix) {
  const Outputs all = WithScore(outputs, analysis.truth_path.has_value());
  const std::vector<Output> wanted(all.begin(), all.end());
  std::vector<OutputFile> files(wanted.size());
  WithFileContext(analysis.image.path, [&] {
    const bool needs_photo = all.contains(Output::kOverlay) || all.contains(Output::kHtml) ||
                             all.contains(Output::kThumbnail);
    const Levels levels = needs_photo ? FindLevels(analysis.image.pixels) : Levels();
    const cv::Mat3b photo = needs_photo ? Viewable(analysis.image.pixels, levels) : cv::Mat3b();
    tbb::parallel_for(std::size_t{0}, wanted.size(), [&](std::size_t i) {
      files[i] = {OutputPath(stem, wanted[i]),
                  Render(wanted[i], analysis, record, photo, levels, appendix)};
    });
  });
  WriteFiles(files, std::array{analysis.image.path, analysis.truth_path.value_or(""),
                               analysis.request.ignore.value_or("")});
  std::vector<fs::path> paths;
  paths.reserve(files.size());
  for (const OutputFile& file : files) paths.push_back(file.path);
  return paths;
}

}  // namespace copymove
