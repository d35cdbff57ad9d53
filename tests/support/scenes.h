// Images that the tests make, with their truth.
#pragma once

#include <copymove/detector.h>

#include <opencv2/core.hpp>

namespace copymove {

// That of most photos in the tests, for which a Paste is laid out.
inline const cv::Size kSize(384, 288);

// Texture at every scale, with a camera's noise, and no two parts alike.
cv::Mat1b Photo(cv::Size size, std::uint64_t seed = 1);

cv::Mat1b WithNoise(const cv::Mat& image, double sigma, std::uint64_t seed = 2);
cv::Mat1b AfterJpeg(const cv::Mat1b& image, int quality);

struct Paste {
  cv::Point from{90, 100};
  cv::Point to{281, 183};
  int radius = 45;
  double degrees = 0;
  double scale = 1;
  bool mirrored = false;
  double gain = 1;
  double bias = 0;
  double noise = 0;

  [[nodiscard]] cv::Matx23d Map() const;
};

struct Forgery {
  explicit Forgery(const cv::Mat1b& photo);

  Forgery& Add(const Paste& paste);
  [[nodiscard]] double FMeasure(const cv::Mat& mask) const;

  cv::Mat1b image;
  cv::Mat1b truth;
};

// Lines of a few repeated words, black on white and without noise.
cv::Mat1b PageOfWords(cv::Size size);

double Overlap(const cv::Mat& one, const cv::Mat& other);

}  // namespace copymove
