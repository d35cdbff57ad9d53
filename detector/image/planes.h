// Image-sized arrays, and work on them in bands of rows.
#pragma once

#include <tbb/parallel_for.h>

#include <algorithm>
#include <opencv2/core.hpp>

#include "ann/large_buffer.h"

namespace copymove {

// Its values are not set.
template <class T>
cv::Mat_<T> LargePlane(cv::Size size) {
  cv::Mat_<T> plane(size);
  AdviseHugePages(plane.data, plane.total() * sizeof(T));
  return plane;
}

// Calls work(cv::Range) in parallel, on bands that do not depend on the number of threads.
template <class Work>
void ForEachBand(int rows, const Work& work) {
  constexpr int kBandRows = 32;
  tbb::parallel_for(0, rows, kBandRows,
                    [&](int top) { work(cv::Range(top, std::min(rows, top + kBandRows))); });
}

}  // namespace copymove
