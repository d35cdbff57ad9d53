// One image's way from its file to a result.
#pragma once

#include <copymove/detector.h>

#include <optional>

#include "detector/stopwatch.h"
#include "src/dataset/score.h"
#include "src/reading/image_reader.h"

namespace copymove {

// What the user asked for, for every image.
struct Request {
  Options detector;
  ReadOptions read;
  std::optional<fs::path> ignore;
  int threads = 1;
  std::vector<cv::Rect> ignore_boxes;
};

struct Analysis {
  [[nodiscard]] double TotalSeconds() const;
  [[nodiscard]] std::vector<std::string> Warnings() const;

  Request request;  // With the ignore mask read, and the boxes drawn in.
  Image image;
  std::optional<fs::path> truth_path;
  cv::Mat1b truth;
  Stopwatch::Lap load{};

  Result result;
  std::optional<Score> score;
};

// The peak memory of analysing an image of this size and writing its outputs, in bytes.
std::int64_t MemoryNeeded(cv::Size size, Preset preset);

// Whether a format is usually lossy, in a way that leaves no trace which the detector can measure.
bool HidesItsLoss(std::string_view format);

// Throws FileError if an image of this size is too small, or would not fit in memory.
void RequireRoom(const fs::path& image, cv::Size size, Preset preset);

// Fills in request.detector.ignore for an image of this size. Throws FileError.
void PrepareIgnored(Request& request, cv::Size size);

// Reads the image and its masks. An image that is too small, or would not fit in memory, is refused
// from its header. Both throw FileError.
Analysis LoadInputs(const fs::path& image, const std::optional<fs::path>& truth,
                    const Request& request);
// Fills in the result and its score.
void Analyse(Analysis& analysis);

}  // namespace copymove
