// Gives the fit the product's own measurements. Pictures come on standard input, each as a line
// "MODE WIDTH HEIGHT LOSSY" and then its 8-bit BGR pixels. Each is answered on standard output:
//   cells: a line "LAYER COLUMNS ROWS", then that many floats for each measurement of the cells;
//   pairs: one line of JSON, with every pair that the standard preset grew and measured;
//   first: nothing, but the picture is kept;
//   across: as for pairs, between the kept picture and this one, as a screening finds them.
#include <copymove/internal/checks.h>

#include <iostream>
#include <utility>

#include "detector/image/drawing.h"
#include "detector/retrieval/leads.h"
#include "detector/survey.h"

namespace copymove {
namespace {

void WriteCells(const Scene& scene) {
  const int layer = scene.LayerWithin(kDrawingPixels);
  const std::vector<cv::Mat1f> planes = MeasureCells(scene.layers[layer].grey, scene.colour);
  std::cout << layer << ' ' << planes[0].cols << ' ' << planes[0].rows << '\n';
  for (const cv::Mat1f& plane : planes) {
    std::cout.write(plane.ptr<char>(), static_cast<std::streamsize>(plane.total() * sizeof(float)));
  }
}

void WriteCandidate(const Candidate& candidate) {
  constexpr std::size_t kPoints = 48;
  const AlignedPair& pair = candidate.pair;
  std::cout << "{\"deliberate\":" << candidate.deliberate << ",\"points\":[";
  const char* comma = "";
  for (const cv::Point point : SamplePoints(pair.a.mask, kPoints)) {
    cv::Point2d from = point + pair.a.box.tl();
    cv::Point2d to = Apply(pair.link.warp, from);
    if (pair.link.reversed) std::swap(from, to);
    std::cout << std::exchange(comma, ",") << '[' << from.x << ',' << from.y << ',' << to.x << ','
              << to.y << ']';
  }
  std::cout << "],\"measurements\":{";
  comma = "";
  for (const auto& [name, value] : candidate.measurements.entries()) {
    std::cout << std::exchange(comma, ",") << '"' << name << "\":" << value;
  }
  std::cout << "}}";
}

void WriteCandidates(const Candidates& candidates) {
  std::cout << '[';
  const char* comma = "";
  for (const Candidate& candidate : candidates.pairs) {
    std::cout << std::exchange(comma, ",");
    WriteCandidate(candidate);
  }
  std::cout << "]\n";
}

void Answer(const std::string& mode, const cv::Mat& first, const cv::Mat& image, bool lossy) {
  const Options settings = ResolveSettings({}, image.size());
  const Scene scene = MakeScene(image, {}, lossy);
  if (mode == "cells") return WriteCells(scene);
  if (mode == "pairs") {
    Stages stages(settings);
    return WriteCandidates(SurveyScenes(scene, scene, settings, stages).candidates);
  }
  const std::vector<Keypoint> earlier = DescribePicture(first);
  const std::vector<Keypoint> later = DescribePicture(image);
  const Scene other = MakeScene(first, {}, lossy);
  WriteCandidates(GrowLead(Compare(earlier, later), other, scene, settings));
}

}  // namespace
}  // namespace copymove

int main() {
  cv::setNumThreads(0);
  std::string mode;
  cv::Size size;
  bool lossy = false;
  cv::Mat first;
  while (std::cin >> mode >> size.width >> size.height >> lossy && std::cin.get() == '\n') {
    cv::Mat3b image(size);
    if (!std::cin.read(image.ptr<char>(), static_cast<std::streamsize>(3 * image.total())))
      return 1;
    if (mode == "first") {
      first = image;
      continue;
    }
    copymove::RunOnThreads({.threads = 1}, [&] { copymove::Answer(mode, first, image, lossy); });
    std::cout.flush();
  }
}
