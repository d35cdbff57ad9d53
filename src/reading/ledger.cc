#include "src/reading/ledger.h"

#include <opencv2/imgproc.hpp>

#include "detector/image/grey.h"
#include "src/reading/codecs/encoders.h"

namespace copymove {

void Ledger::Fail(const std::string& cause) { error += (error.empty() ? "" : "; ") + cause; }

void Ledger::Absorb(const std::string& name, Ledger inner) {
  const std::string prefix = name.empty() ? "" : name + ": ";
  for (const std::string& warning : inner.warnings) warnings.push_back(prefix + warning);
  if (!inner.error.empty()) Fail(prefix + inner.error);
  for (LedgerEntry& entry : inner.set_aside) {
    entry.part = PartWithin(name, entry.part);
    set_aside.push_back(std::move(entry));
  }
  for (const auto& [part, reason] : inner.skipped)
    skipped.push_back({PartWithin(name, part), reason});
}

std::string ThumbnailOf(const cv::Mat& pixels) {
  constexpr int kQuality = 75;
  const double scale = std::min(1.0, 1.0 * kThumbnailSide / std::max(pixels.cols, pixels.rows));
  cv::Mat small;
  cv::resize(pixels, small, {cvCeil(scale * pixels.cols), cvCeil(scale * pixels.rows)}, 0, 0,
             cv::INTER_AREA);
  const Levels levels = FindLevels(pixels);
  small.convertTo(small, CV_8U, levels.gain, levels.bias);
  if (small.channels() == 4) {
    cv::Mat alpha;
    cv::extractChannel(small, alpha, 3);
    small.setTo(cv::Scalar::all(255), alpha < 128);
  }
  if (small.channels() != 3)
    cv::cvtColor(small, small, small.channels() == 1 ? cv::COLOR_GRAY2BGR : cv::COLOR_BGRA2BGR);
  return EncodeJpeg(small, kQuality);
}

std::string PartWithin(const std::string& outer, const std::string& inner) {
  return outer + (outer.empty() || inner.empty() ? "" : ", ") + inner;
}

bool IsHousekeepingName(const std::string& path) {
  const std::string name = path.substr(path.rfind('/') + 1);
  return name == ".DS_Store" || name == "Thumbs.db" || name == "desktop.ini" ||
         name.starts_with("._") || name.ends_with(".joboptions") || name.ends_with(".xmp") ||
         path.starts_with("__MACOSX/");
}

}  // namespace copymove
