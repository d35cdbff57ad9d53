#include "detector/edits/scans.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "detector/blots/strip_search.h"
#include "detector/blots/strips.h"
#include "detector/image/filters.h"
#include "detector/verdict/bands.h"
#include "detector/verdict/model.h"

namespace copymove {
namespace {

// In pixels: a scan is reduced to this length, and cut into slices of the second height.
constexpr double kScanLength = 640;
constexpr int kSliceHeight = 120;
// In grey levels: a slice with less between its ground and its darkest band shows none.
constexpr double kFaintestBand = 5;

}  // namespace

SlicedScan::SlicedScan(std::size_t image, const cv::Mat3b& pixels, const std::vector<Panel>& panels)
    : image_(image) {
  const cv::Rect whole({}, pixels.size());
  std::vector<cv::Rect> boxes = {whole};
  for (const Panel& panel : panels) {
    if (IsPhotographed(panel) && 2 * panel.box.area() < whole.area()) boxes.push_back(panel.box);
  }
  for (const cv::Rect& box : boxes) {
    cv::Mat1b grey;
    cv::transform(pixels(box), grey, cv::Matx13f::all(1 / 3.0F));
    const double zoom = std::min(1.0, kScanLength / std::max(box.width, box.height));
    cv::resize(grey, grey, {cvCeil(zoom * box.width), cvCeil(zoom * box.height)}, 0, 0,
               cv::INTER_AREA);
    const Warp to_image = BoxOnBox({{}, grey.size()}, box);
    for (const cv::Mat1b& plane : {grey, cv::Mat1b(~grey)}) {
      Slice(plane, to_image);
      Slice(cv::Mat1b(plane.t()), to_image * Warp(0, 1, 0, 1, 0, 0));
    }
  }
}

void SlicedScan::Slice(const cv::Mat1b& grey, const Warp& to_image) {
  if (grey.cols < 24 || grey.rows < 8) return;
  // Shading, and whatever is taller than a band, goes.
  cv::Mat1b ground;
  cv::morphologyEx(grey, ground, cv::MORPH_CLOSE, cv::Mat1b::ones(kSliceHeight / 2 + 1, 1));
  cv::blur(ground, ground, {3, 3});
  const cv::Mat1f ink = cv::Mat1f(ground) - cv::Mat1f(grey);
  for (int y = 0; y == 0 || y + kSliceHeight / 2 < grey.rows; y += kSliceHeight / 2) {
    const cv::Rect box = cv::Rect(0, y, grey.cols, kSliceHeight) & cv::Rect({}, grey.size());
    const double darkest = Quantile(ink(box).clone().reshape(1, 1), 0.995);
    if (darkest < kFaintestBand) continue;
    const double gain = std::min(200 / darkest, 6.0);
    slices_.push_back({box, cv::Mat1b(cv::max(230 - gain * ink(box), 1))});
    to_image_.push_back(to_image * Shift(box.tl()));
  }
}

std::vector<OriginalLead> SlicedScan::LeadsFor(const Strip& strip) const {
  if (slices_.empty()) return {};
  std::vector<const Strip*> others;
  others.reserve(slices_.size());
  for (const Strip& slice : slices_) others.push_back(&slice);
  std::vector<OriginalLead> leads;
  for (const StripPair& pair : MatchStrip(strip, others)) {
    const bool is_first = pair.a == &strip;
    const Warp to_slice = is_first ? pair.map : Warp(pair.map.inv());
    leads.push_back(
        {image_,
         to_image_[(is_first ? pair.b : pair.a) - slices_.data()] * to_slice * ToImage(strip).inv(),
         Predict(kBlotModel, Measure(pair)).evidence});
  }
  return leads;
}

}  // namespace copymove
