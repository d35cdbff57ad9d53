// Gives the fit the product's own measurements. Pictures come on standard input, each as a line
// "MODE WIDTH HEIGHT LOSSY" and then its 8-bit BGR pixels. Each is answered on standard output:
//   cells: a line "LAYER COLUMNS ROWS", then that many floats for each measurement of the cells;
//   first: nothing, but the picture is kept;
//   pairs: reads one more line, which is "?" or the pairs that were grown before. Answers with a
//     line of the grown pairs, and a line of JSON with their measurements;
//   across: as for pairs, between the kept picture and this one, as a screening finds them.
// Its own first line is the digests of the search and of the measurements.
#include <copymove/internal/checks.h>
#include <copymove/internal/method.h>

#include <iostream>
#include <utility>

#include "detector/candidates.h"
#include "detector/fit/stored_pairs.h"
#include "detector/image/drawing.h"
#include "detector/retrieval/leads.h"
#include "detector/threads.h"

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
  const bool across = mode == "across";
  const Scene other = across ? MakeScene(first, {}, lossy) : Scene();
  const Scene& earlier = across ? other : scene;
  std::string stored;
  std::getline(std::cin, stored);
  Grown grown;
  if (stored != "?") {
    grown = Restore(stored, earlier, scene);
  } else if (across) {
    grown = GrowLead(Compare(KeypointsOf(other), KeypointsOf(scene)), other, scene, settings);
  } else {
    Stages stages(settings);
    grown = SearchAndGrow(scene, scene, settings, stages);
  }
  std::cout << Store(grown) << '\n';
  WriteCandidates(Judge(grown));
}

}  // namespace
}  // namespace copymove

int main() {
  cv::setNumThreads(0);
  std::cout << copymove::kDigests.search << ' ' << copymove::kDigests.measurement << std::endl;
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
