// Gives the fit the product's own measurements. Its first line is the digests of the search, of the
// photos' measurements and of the blots'. Pictures then come on standard input, each as a line
// "MODE WIDTH HEIGHT LOSSY" and its 8-bit BGR pixels, and are answered on standard output:
//   cells: a line "LAYER COLUMNS ROWS", then that many floats for each measurement of the cells;
//   panels: a line of JSON, with the box and the kind of each panel;
//   terms: for each kind that is indexed, a line with their number, then their vectors as floats;
//   rows: a line with the number of blots, then for each a line "WIDTH HEIGHT" and its bytes;
//   first: nothing, but the next picture is compared with this one, and not with itself;
//   pairs: reads one more line, which is "?" or the pairs that were grown before. Answers with a
//     line of the grown pairs, and a line of JSON with their measurements;
//   strips: a line of JSON, with the measurements of the strips that were aligned.
// With --plain it takes the plainest kernels, which round alike on every machine.

#include <hwy/targets.h>

#include <iostream>
#include <string_view>
#include <utility>

#include "detector/blots/strip_search.h"
#include "detector/blots/strips.h"
#include "detector/digests.h"
#include "detector/edits/rows.h"
#include "detector/fit/stored_pairs.h"
#include "detector/geometry/regions.h"
#include "detector/layout/drawing.h"
#include "detector/layout/layout.h"
#include "detector/policy/repeat.h"
#include "detector/retrieval/terms.h"
#include "detector/settings.h"
#include "detector/stages.h"
#include "detector/verdict/bands.h"
#include "detector/verdict/kinship.h"

namespace copymove {
namespace {

// So many points of each pair are given, by which it is labelled.
constexpr std::size_t kPoints = 48;

template <class List, class Write>
void WriteList(const List& list, const Write& write, const char* brackets = "[]") {
  std::cout << brackets[0];
  const char* comma = "";
  for (const auto& item : list) {
    std::cout << std::exchange(comma, ",");
    write(item);
  }
  std::cout << brackets[1];
}

void WriteCells(const Scene& scene) {
  const int layer = scene.LayerWithin(kLayoutPixels);
  const std::vector<cv::Mat1f> planes = MeasureCells(scene.layers[layer].grey, scene.colour);
  std::cout << layer << ' ' << planes[0].cols << ' ' << planes[0].rows << '\n';
  for (const cv::Mat1f& plane : planes) {
    std::cout.write(plane.ptr<char>(), static_cast<std::streamsize>(plane.total() * sizeof(float)));
  }
}

void WriteTerms(const Scene& scene) {
  const DescribedPicture picture = Describe(scene, Keypoints::kWith);
  for (const TermKind kind : kTermKinds) {
    const std::vector<Term> terms = TermsOf(*picture.description, kind);
    std::cout << terms.size() << '\n';
    for (const Term& term : terms)
      std::cout.write(reinterpret_cast<const char*>(term.vector.data()), sizeof(term.vector));
  }
}

void WriteRows(const Scene& scene) {
  const std::vector<Strip> strips = JoinedStrips(scene);
  std::cout << strips.size() << '\n';
  for (const Strip& strip : strips) {
    const cv::Mat1b bytes(ValuesOf(strip));
    std::cout << bytes.cols << ' ' << bytes.rows << '\n';
    std::cout.write(bytes.ptr<char>(), static_cast<std::streamsize>(bytes.total()));
  }
}

// The warps take the mask's pixels to the first image and to the second.
void WritePair(const cv::Mat1b& mask, const std::array<Warp, 2>& warps, bool is_expected,
               const Measurements& measurements, std::span<const Kinship> kin = {}) {
  std::cout << "{\"expected\":" << is_expected << ",\"kin\":";
  WriteList(kin, [](Kinship kinship) { std::cout << static_cast<int>(kinship); });
  std::cout << ",\"points\":";
  WriteList(SamplePoints(mask, kPoints), [&](cv::Point point) {
    std::cout << '[' << Apply(warps[0], point) << ',' << Apply(warps[1], point) << ']';
  });
  std::cout << ",\"measurements\":";
  WriteList(
      measurements.entries(),
      [](const auto& entry) { std::cout << '"' << entry.name << "\":" << entry.value; }, "{}");
  std::cout << '}';
}

Grown GrowAcross(const Scene& first, const Scene& second, const Options& settings) {
  const std::array keypoints = {KeypointsOf(first), KeypointsOf(second)};
  const KeypointMatches plain = MatchKeypoints(keypoints[0], keypoints[1]);
  const KeypointMatches negative = MatchNegatives(keypoints[0], keypoints[1]);
  return GrowKeypoints(negative.support > plain.support ? negative : plain, first, second,
                       settings);
}

void WriteGrown(const Scene& first, const Scene& second) {
  const Options settings = ResolveSettings({});
  Stages stages(settings);
  std::string stored;
  std::getline(std::cin, stored);
  const Grown grown = stored != "?"       ? Restore(stored, first, second)
                      : &first == &second ? SearchAndGrow(first, first, settings, stages)
                                          : GrowAcross(first, second, settings);
  std::cout << Store(grown) << '\n';
  WriteList(grown.pairs, [&](const AlignedPair& pair) {
    std::array<Warp, 2> warps = {Shift(pair.a.box.tl()), pair.link.warp * Shift(pair.a.box.tl())};
    if (pair.link.reversed) std::swap(warps[0], warps[1]);
    const Clone clone{.a = pair.a,
                      .b = pair.b,
                      .affine = TopRows(Tangent(pair.link.warp, CentreOf(pair.a))),
                      .inverted = pair.link.inverted};
    const Repeat repeat(clone, *pair.link.a, *pair.link.b, nullptr);
    std::vector<Kinship> kin;
    kin.reserve(grown.pairs.size());
    for (const AlignedPair& other : grown.pairs) kin.push_back(KinshipOf(pair, other));
    WritePair(pair.a.mask, warps, repeat.HasOtherChannels() || ExcuseAlone(repeat), Measure(pair),
              kin);
  });
}

void WriteStrips(const Scene& first, const Scene& second) {
  const std::vector<Strip> earlier = CutStrips(first);
  const bool is_one = &first == &second;
  const std::vector<Strip> later = is_one ? std::vector<Strip>() : CutStrips(second);
  std::vector<const Strip*> others;
  std::vector<StripPair> pairs;
  for (const Strip& strip : earlier) {
    others.push_back(&strip);
    if (is_one) std::ranges::move(MatchStrip(strip, others), std::back_inserter(pairs));
  }
  for (const Strip& strip : later)
    std::ranges::move(MatchStrip(strip, others), std::back_inserter(pairs));
  WriteList(pairs, [&](const StripPair& pair) {
    const Warp corner = Shift(pair.lanes.tl());
    std::array<Warp, 2> warps = {ToImage(*pair.a) * corner, ToImage(*pair.b) * pair.map * corner};
    if (std::ranges::count(others, pair.a) == 0) std::swap(warps[0], warps[1]);
    WritePair(cv::Mat1b(pair.lanes.size(), 255), warps, static_cast<bool>(ExcuseAlone(pair)),
              Measure(pair));
  });
}

void Answer(const std::string& mode, const cv::Mat& first, const cv::Mat& image, bool lossy) {
  const Scene scene = MakeScene(image, {}, lossy);
  if (mode == "cells") return WriteCells(scene);
  if (mode == "rows") return WriteRows(scene);
  if (mode == "terms") return WriteTerms(scene);
  if (mode == "panels") {
    WriteList(scene.panels, [](const Panel& panel) {
      const auto& [x, y, width, height] = panel.box;
      std::cout << cv::Vec<int, 5>(x, y, width, height, static_cast<int>(panel.kind));
    });
  } else {
    const Scene other = first.empty() ? Scene() : MakeScene(first, {}, lossy);
    (mode == "pairs" ? WriteGrown : WriteStrips)(first.empty() ? scene : other, scene);
  }
  std::cout << '\n';
}

}  // namespace
}  // namespace copymove

int main(int count, char** arguments) {
  using copymove::kDigests;
  if (count > 1 && arguments[1] == std::string_view("--plain"))
    hwy::SetSupportedTargetsForTest(HWY_STATIC_TARGET);
  cv::setNumThreads(0);
  // Enough to give back each float exactly.
  std::cout.precision(9);
  std::cout << kDigests.search << ' ' << kDigests.photos << ' ' << kDigests.blots << '\n'
            << std::flush;
  std::string mode;
  cv::Size size;
  bool lossy = false;
  cv::Mat first;
  while (std::cin >> mode >> size.width >> size.height >> lossy && std::cin.get() == '\n') {
    cv::Mat3b image(size);
    if (!std::cin.read(image.ptr<char>(), static_cast<std::streamsize>(3 * image.total())))
      return 1;
    if (mode != "first")
      copymove::RunStages({.threads = 1},
                          [&](copymove::Stages&) { copymove::Answer(mode, first, image, lossy); });
    first = mode == "first" ? cv::Mat(image) : cv::Mat();
    std::cout.flush();
  }
}
