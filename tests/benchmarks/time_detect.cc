// Prints the seconds that copymove::Detect takes on an image, the best of three calls.
#include <copymove/detector.h>

#include <algorithm>
#include <iostream>

#include "detector/stopwatch.h"
#include "src/reading/image_reader.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const cv::Mat pixels = copymove::ReadImage(argv[1]).pixels;
  double best = 1e9;
  for (int call = 0; call < 3; ++call) {
    copymove::Stopwatch stopwatch;
    copymove::Detect(pixels);
    best = std::min(best, stopwatch.Next().wall);
  }
  std::cout << best << "\n";
}
