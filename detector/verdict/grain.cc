// Whether the sides share what is random in a photograph, and not only what was photographed.
#include <opencv2/imgproc.hpp>
#include <string>

#include "detector/verdict/aligned_patch.h"

namespace copymove {
namespace {

// In standard errors, on a scale that is nearly logarithmic. Neighbouring points are not
// independent, but that is so for every pair alike.
double Significance(double correlation, double pixels) {
  return std::asinh(std::atanh(std::clamp(correlation, -0.99, 0.99)) * std::sqrt(pixels));
}

// What a median takes away. It leaves edges and print in place, which two things of one make share.
cv::Mat1f Specks(const cv::Mat1f& side, int size) {
  cv::Mat1f plain;
  cv::medianBlur(side, plain, size);
  return Evened(Minus(side, plain), 5);
}

// Every place counts alike, so a few strong edges cannot speak for a region that is mostly plain.
void MeasureEvened(const AlignedPatch& s, const DetailBand& evened, const std::string& name,
                   Measurements& out) {
  const std::span<const cv::Point> points = s.points;
  const double pixels = cv::countNonZero(s.inner);
  const Products all = s.Over(evened, points);
  const Products calm = s.Over(evened, points.first(points.size() / 2));
  out.Add(name + "_mismatch", all.Mismatch());
  out.Add(name + "_information", Significance(all.Correlation(), pixels));
  out.Add(name + "_flat_mismatch", calm.Mismatch());
  out.Add(name + "_flat_information", Significance(calm.Correlation(), pixels / 2));
}

// The least of the four second differences, which is nothing along a line or an edge of any slant.
DetailBand AlongLines(const AlignedPatch& s) {
  const DetailBand soft{Blur(s.overlay.a, 0.7), Blur(s.overlay.b, 0.7)};
  DetailBand along{cv::Mat1f::zeros(soft.a.size()), cv::Mat1f::zeros(soft.a.size())};
  const cv::Rect room(3, 3, soft.a.cols - 6, soft.a.rows - 6);
  for (const cv::Point p : s.points) {
    if (!room.contains(p)) continue;
    float least = std::numeric_limits<float>::max();
    for (const cv::Point step : {cv::Point(2, 0), {0, 2}, {2, 2}, {2, -2}}) {
      const auto bend = [&](const cv::Mat1f& side, cv::Point at) {
        return 2 * side(at) - side(at + step) - side(at - step);
      };
      // The direction is chosen beside the point, so that the choice does not favour agreement.
      float busy = 0;
      for (const cv::Point beside : {cv::Point(1, 1), {-1, 1}, {1, -1}, {-1, -1}})
        busy += std::abs(bend(soft.a, p + beside)) + std::abs(bend(soft.b, p + beside));
      if (busy >= least) continue;
      least = busy;
      along.a(p) = bend(soft.a, p) / (busy + 1);
      along.b(p) = bend(soft.b, p) / (busy + 1);
    }
  }
  return {8 * along.a, 8 * along.b};
}

}  // namespace

void MeasureGrain(const AlignedPatch& whole, const AlignedPatch& closest, Measurements& out) {
  const Overlay& close = closest.overlay;
  MeasureEvened(closest, {Specks(close.a, 3), Specks(close.b, 3)}, "fine.specks", out);
  MeasureEvened(whole, {Specks(whole.overlay.a, 5), Specks(whole.overlay.b, 5)}, "detail.specks",
                out);
  MeasureEvened(whole, {Evened(whole.bands[1].a, 7), Evened(whole.bands[1].b, 7)}, "detail.evened",
                out);
  MeasureEvened(whole, {Evened(whole.bands[2].a, 11), Evened(whole.bands[2].b, 11)}, "shape.evened",
                out);
  MeasureEvened(whole, AlongLines(whole), "detail.off_lines", out);
}

}  // namespace copymove
