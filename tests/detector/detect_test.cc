// The contract of copymove::Detect.
#include <gmock/gmock.h>
#include <tbb/global_control.h>

#include <future>
#include <opencv2/imgproc.hpp>

#include "tests/support/scenes.h"

namespace copymove {
namespace {

constexpr std::array kPresets = {Preset::kPaper, Preset::kStandard, Preset::kThorough};

Forgery Turned() { return Forgery(Photo({384, 288})).Add({.degrees = 25}); }

TEST(Detect, FindsACopyWithEveryPresetStartAndFeatureMethod) {
  const Forgery forgery = Turned();
  for (const Preset preset : kPresets) {
    for (const Options& options : {Options{preset}, Options{preset, Initialization::kRandom},
                                   Options{preset, Initialization::kAnn, FeatureMethod::kOpenCv}}) {
      const Result result = Detect(forgery.image, options);
      ASSERT_EQ(result.clones.size(), 1U);
      EXPECT_GT(forgery.FMeasure(result.mask), 0.9);
      EXPECT_NEAR(result.clones[0].rotation_degrees, 25, 1);
      EXPECT_EQ(result.settings.iterations, options.initialization == Initialization::kAnn ? 2 : 8);
    }
  }
}

TEST(Detect, FindsNothingInAnUntouchedPhotoABlankPageOrARamp) {
  cv::Mat1b ramp(288, 384);
  for (int x = 0; x < ramp.cols; ++x) ramp.col(x) = x * 255 / ramp.cols;
  for (const Preset preset : kPresets) {
    for (const cv::Mat1b& image : {Photo({384, 288}), cv::Mat1b(288, 384, 255), ramp}) {
      const Result result = Detect(image, {preset});
      EXPECT_TRUE(result.clones.empty());
      EXPECT_EQ(cv::countNonZero(result.mask), 0);
    }
  }
}

TEST(Detect, GivesTheSameMaskAtAnyThreadCount) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 7);
  const cv::Mat image =
      AfterJpeg(Turned().Add({.from = {300, 50}, .to = {70, 230}, .radius = 35}).image, 85);
  for (const Preset preset : kPresets) {
    const Result alone = Detect(image, {.preset = preset, .threads = 1});
    ASSERT_EQ(alone.clones.size(), 2U);
    for (const int threads : {2, 7}) {
      const Result result = Detect(image, {.preset = preset, .threads = threads});
      EXPECT_EQ(Overlap(result.mask, alone.mask), 1);
      EXPECT_EQ(result.clones.at(0).affine, alone.clones[0].affine);
    }
  }
}

TEST(Detect, TakesEveryDepthAndLayoutAndLeavesThemUnchanged) {
  const Forgery forgery = Turned();
  const cv::Mat expected = Detect(forgery.image).mask;
  // The last two use a sliver of their range, which 8 bits would lose.
  for (const auto& [depth, gain, bias] : {std::tuple{CV_8U, 1.0, 0.0},
                                          {CV_16U, 257.0, 0.0},
                                          {CV_16U, 16.0, 0.0},
                                          {CV_32F, 1 / 255.0, 0.0},
                                          {CV_16U, 1.0, 30000.0},
                                          {CV_32F, 1e-4, -5.0}}) {
    for (const int channels : {1, 3, 4}) {
      cv::Mat image;
      forgery.image.convertTo(image, depth, gain, bias);
      if (channels > 1)
        cv::cvtColor(image, image, channels == 3 ? cv::COLOR_GRAY2BGR : cv::COLOR_GRAY2BGRA);
      cv::Mat padded;
      cv::copyMakeBorder(image, padded, 2, 2, 3, 3, cv::BORDER_CONSTANT);
      const cv::Mat view = padded(cv::Rect({3, 2}, image.size()));
      EXPECT_GT(Overlap(Detect(view).mask, expected), 0.97) << depth << " " << channels;
      EXPECT_EQ(cv::norm(view, image), 0);
    }
  }
}

TEST(Detect, LeavesOutWhatIsIgnoredTransparentOrNotFinite) {
  const Forgery forgery = Turned();
  cv::Mat1b hidden = cv::Mat1b::zeros(forgery.image.size());
  hidden.colRange(200, 384) = 255;
  cv::Mat transparent;
  cv::merge(std::vector<cv::Mat>{forgery.image, forgery.image, forgery.image, ~hidden},
            transparent);
  cv::Mat1f holed = forgery.image;
  holed.setTo(std::nan(""), hidden);
  for (const Preset preset : kPresets) {
    EXPECT_TRUE(Detect(forgery.image, {.preset = preset, .ignore = hidden}).clones.empty());
    EXPECT_TRUE(Detect(transparent, {preset}).clones.empty());
    EXPECT_TRUE(Detect(holed, {preset}).clones.empty());
  }
  hidden.colRange(200, 290) = 0;
  const Result half = Detect(forgery.image, {.ignore = hidden});
  EXPECT_EQ(half.clones.size(), 1U);
  EXPECT_EQ(cv::countNonZero(half.mask & hidden), 0);
}

TEST(Detect, ObeysTheLeastAreaAndDistance) {
  const cv::Mat image = Forgery(Photo({384, 288})).Add({}).image;  // 6,361 pixels, moved by 208.
  for (const Preset preset : kPresets) {
    EXPECT_EQ(
        Detect(image, {.preset = preset, .min_area = 3000, .min_distance = 200}).clones.size(), 1U);
    EXPECT_TRUE(Detect(image, {.preset = preset, .min_area = 7000}).clones.empty());
    EXPECT_TRUE(Detect(image, {.preset = preset, .min_distance = 215}).clones.empty());
  }
}

TEST(Detect, NamesWhatIsWrongWithItsArguments) {
  const auto expect_refusal = [](const cv::Mat& image, const Options& options, const char* text) {
    EXPECT_THAT([&] { Detect(image, options); },
                testing::ThrowsMessage<InvalidArgument>(testing::HasSubstr(text)));
  };
  const cv::Mat image = Photo({40, 40});
  expect_refusal({}, {}, "too small");
  expect_refusal(Photo({31, 31}), {}, "31x31, too small");
  expect_refusal(Photo({100, 15}), {}, "too small");
  expect_refusal(cv::Mat1b(16, 32768), {}, "32767");
  expect_refusal(cv::Mat(40, 40, CV_32S), {}, "CV_32SC1");
  expect_refusal(cv::Mat(40, 40, CV_8UC2), {}, "CV_8UC2");
  expect_refusal(image, {.components = 17}, "G is 17, but must be from 1 to 16");
  expect_refusal(image, {.iterations = 0}, "iterations is 0");
  expect_refusal(image, {.ignore = Photo({40, 41})}, "40x41");
}

TEST(Detect, ReportsProgressAndPrintsNothing) {
  for (const Preset preset : kPresets) {
    std::vector<double> shares;
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
    Detect(Turned().image, {.preset = preset, .threads = 500, .progress = [&](double share) {
                              shares.push_back(share);
                            }});
    EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
    ASSERT_GE(shares.size(), 4U);
    EXPECT_TRUE(std::ranges::is_sorted(shares));
    EXPECT_EQ(shares.back(), 1);
  }
}

TEST(Detect, StopsWhenAskedTo) {
  std::stop_source source;
  int steps = 0;
  const auto stop_at_second = [&](double) { return ++steps == 2 && source.request_stop(); };
  EXPECT_THROW(Detect(Turned().image, {.progress = stop_at_second, .stop = source.get_token()}),
               Cancelled);
  EXPECT_EQ(steps, 2);
}

TEST(Detect, MayBeCalledFromSeveralThreadsAtOnce) {
  const cv::Mat image = Turned().image;
  std::array<std::future<Result>, 6> calls;
  for (std::size_t i = 0; i < calls.size(); ++i) {
    calls[i] = std::async(std::launch::async, [&, i] { return Detect(image, {kPresets[i % 3]}); });
  }
  for (std::size_t i = 0; i < calls.size(); ++i)
    EXPECT_EQ(Overlap(calls[i].get().mask, Detect(image, {kPresets[i % 3]}).mask), 1);
}

}  // namespace
}  // namespace copymove
