// Poppler's programs, each in a capped process. They are given the bytes, and never a file's name.
#pragma once

#include <opencv2/core.hpp>

#include "src/base/process.h"
#include "src/reading/documents/page.h"

namespace copymove {

// Pages are numbered from 1. Each call throws as RunProgram does.
class Poppler {
 public:
  Poppler(std::string_view pdf, std::stop_token stop) : file_(pdf), stop_(std::move(stop)) {}

  // The top left `most` pixels of each page, with hard edges. Channels are in the order RGB.
  [[nodiscard]] std::vector<cv::Mat3b> Sketch(int first, int last, double resolution,
                                              int most) const;
  // The box, which is in pixels at that resolution, in BGR.
  [[nodiscard]] cv::Mat3b Render(int page, double resolution, const cv::Rect& box) const;
  // The text of each page.
  [[nodiscard]] std::vector<ShownPage> Text(int first, int last) const;

 private:
  [[nodiscard]] std::string Run(std::vector<std::string> command, int first, int last,
                                std::int64_t bytes) const;

  MemoryFile file_;
  std::stop_token stop_;
};

}  // namespace copymove
