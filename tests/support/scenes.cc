#include "tests/support/scenes.h"

#include <array>
#include <opencv2/imgproc.hpp>

#include "src/reading/codecs/decoder.h"
#include "src/reading/codecs/encoders.h"

namespace copymove {

cv::Mat1b Photo(cv::Size size, std::uint64_t seed) {
  cv::RNG random(seed);
  cv::Mat1f photo(size, 128);
  for (const int period : {2, 4, 8, 16, 48}) {
    cv::Mat1f octave(size.height / period + 2, size.width / period + 2);
    random.fill(octave, cv::RNG::NORMAL, 0, 3 * std::sqrt(period));
    cv::resize(octave, octave, {}, period, period, cv::INTER_CUBIC);
    photo += octave(cv::Rect({}, size));
  }
  return WithNoise(photo, 2, seed + 100);
}

cv::Mat1b WithNoise(const cv::Mat& image, double sigma, std::uint64_t seed) {
  cv::Mat1f noise(image.size());
  cv::RNG(seed).fill(noise, cv::RNG::NORMAL, 0, sigma);
  cv::Mat1b noisy;
  cv::add(image, noise, noisy, cv::noArray(), CV_8U);
  return noisy;
}

cv::Mat1b AfterJpeg(const cv::Mat1b& image, int quality) {
  cv::Mat colour;
  cv::cvtColor(image, colour, cv::COLOR_GRAY2BGR);
  const std::string file = EncodeJpeg(colour, quality);
  const std::vector<std::uint8_t> bytes(file.begin(), file.end());
  cv::Mat1b grey;
  cv::extractChannel(DecodeJpeg({bytes, 1, [](auto, auto) {}}).pixels, grey, 1);
  return grey;
}

cv::Matx23d Paste::Map() const {
  const double c = scale * std::cos(degrees * CV_PI / 180);
  const double s = scale * std::sin(degrees * CV_PI / 180);
  const cv::Matx22d linear = cv::Matx22d(c, s, -s, c) * cv::Matx22d(mirrored ? -1 : 1, 0, 0, 1);
  const cv::Point2d shift = cv::Point2d(to) - linear * cv::Point2d(from);
  return {linear(0, 0), linear(0, 1), shift.x, linear(1, 0), linear(1, 1), shift.y};
}

Forgery::Forgery(const cv::Mat1b& photo)
    : image(photo.clone()), truth(cv::Mat1b::zeros(photo.size())) {}

Forgery& Forgery::Add(const Paste& paste) {
  cv::Mat1f source;
  image.convertTo(source, CV_32F, paste.gain, paste.bias);
  if (paste.scale < 0.7) cv::GaussianBlur(source, source, {}, 0.4 / paste.scale);
  cv::Mat1f moved;
  cv::warpAffine(source, moved, paste.Map(), image.size(), cv::INTER_CUBIC);
  cv::Mat1b target = cv::Mat1b::zeros(image.size());
  cv::circle(target, paste.to, cvRound(paste.radius * paste.scale), 255, cv::FILLED);
  WithNoise(moved, paste.noise).copyTo(image, target);
  cv::circle(truth, paste.from, paste.radius, 255, cv::FILLED);
  truth |= target;
  return *this;
}

double Forgery::FMeasure(const cv::Mat& mask) const {
  return 2.0 * cv::countNonZero(mask & truth) / (cv::countNonZero(mask) + cv::countNonZero(truth));
}

cv::Mat1b PageOfWords(cv::Size size) {
  const std::array words = {"invoice", "total", "amount", "payment", "1,250.00", "balance"};
  cv::RNG random(3);
  cv::Mat1b page(size, 255);
  for (int y = 40; y < size.height - 10; y += 41) {
    for (int x = 15; x < size.width - 120; x += 133) {
      cv::putText(page, words[random.uniform(0, 6)], {x, y}, cv::FONT_HERSHEY_COMPLEX, 0.75, 0, 1,
                  cv::LINE_AA);
    }
  }
  return page;
}

double Overlap(const cv::Mat& one, const cv::Mat& other) {
  return 1.0 * cv::countNonZero(one & other) / cv::countNonZero(one | other);
}

}  // namespace copymove
