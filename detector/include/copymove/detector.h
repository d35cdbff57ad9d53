// Finds regions that were copied and pasted within one image, or that two images share.
#ifndef COPYMOVE_DETECTOR_H_
#define COPYMOVE_DETECTOR_H_

#include <copymove/error.h>

#include <cstdint>
#include <functional>
#include <opencv2/core/mat.hpp>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

namespace copymove {

enum class Preset {
  // The paper's search, with passes for rescaled and retoned copies. Each pair is weighed on the
  // pixels.
  kStandard,
  // The paper's search and the published post-processing. It adds only what a list of pairs needs:
  // regions that are plain gradients are dropped, and the rest are paired and grouped.
  kPaper,
  // kStandard with more sizes and trials, and a pass for tiny copies.
  kThorough,
};

enum class Initialization {
  kAnn,     // Seeds from ROSANNA, then propagation alone.
  kRandom,  // Random offsets, then propagation and random search.
};

// Two ways to the same moments.
enum class FeatureMethod { kFast, kOpenCv };

// An option left empty follows the preset.
struct Options {
  Preset preset = Preset::kStandard;
  Initialization initialization = Initialization::kAnn;
  FeatureMethod features = FeatureMethod::kFast;

  // ROSANNA's G (1 to 16), R (1 to 16) and C (1 to 256). A lower G, or a higher R or C, finds
  // better seeds more slowly.
  int components = 11;
  int bases = 1;
  int cones = 1;
  // One block in this many (1 to 64), in each direction, is given a seed.
  int subsample = 3;
  // PatchMatch sweeps (1 to 100): 2 after ANN initialisation, 8 after random.
  std::optional<int> iterations;

  // Smaller regions are not reported, in pixels.
  std::optional<int> min_area;
  // Copies that moved less far are not reported, in pixels.
  std::optional<int> min_distance;
  // If not empty, 8-bit, one channel and of the image's size. Its non-zero pixels are not evidence.
  cv::Mat ignore;
  // Set if the pixels come from a lossy format other than JPEG, whose traces cannot be read from
  // them. The verdict takes it into account.
  bool lossy_source = false;

  // At most this many threads. 0 uses those of the caller's TBB arena, by default one a core.
  int threads = 0;
  // Decides every random choice.
  std::uint64_t seed = 1;

  // Told the share of the work done, rising to 1, on the thread that called Detect.
  std::function<void(double)> progress;
  // A stop requested here makes Detect throw Cancelled at the end of its current step.
  std::stop_token stop;

  // Pairs with less Clone::evidence are look-alikes. It has no effect with Preset::kPaper.
  std::optional<double> min_evidence;
};

struct Region {
  cv::Rect box;
  int area = 0;  // In pixels.
  cv::Mat mask;  // 8-bit, of the box's size: 255 inside the region.
};

// Two regions that show the same thing. Nothing here says which is the original.
struct Clone {
  int group = 0;  // From 1. A group of n equal regions has n - 1 pairs that connect them.
  Region a;
  Region b;
  // Takes a point (x, y, 1) of a to b, with (0, 0) at the centre of the top left pixel.
  cv::Matx23d affine;
  // The same map read as: mirror left to right, scale, then turn anticlockwise by (-180, 180].
  double rotation_degrees = 0;
  double scale = 1;
  bool mirrored = false;
  // The correlation of the two regions' grey levels once they are lined up: 1 if they are equal.
  double similarity = 0;
  // How strongly the pair speaks for a copy, up to 9: moderate from 1.4, strong from 2.5. For a
  // piece of a photo and for blots, it is the base-10 logarithm of a fitted likelihood ratio. For
  // whole panels and plots, it is a test statistic put on the same scale. It is never the
  // probability of a forgery. Empty with Preset::kPaper.
  std::optional<double> evidence;
  // What weighed most, in words.
  std::vector<std::string> reasons;
  double scale_x = 1;  // The stretch along each axis of a.
  double scale_y = 1;
  bool inverted = false;  // Whether light and dark are swapped. `similarity` allows for it.
  // Empty, or why a look-alike is no finding at any evidence: "channels", "inset" or "series", and
  // in a screening "summary", "revision" or "furniture".
  std::string expected;
};

enum class PanelKind { kPhoto, kBlot, kPlot, kDrawing };

// One part of a figure. A photograph is one panel.
struct Panel {
  cv::Rect box;
  PanelKind kind = PanelKind::kPhoto;
  std::string label;  // Its letter. Only a screening reads that.
};

enum class EditKind {
  kSeam,     // A blot changes abruptly from top to bottom, with no dividing line.
  kPatch,    // A part of a blot does not continue its surroundings.
  kOverlay,  // A document puts a panel together from parts, or covers some of it. Not from Detect.
};

// A place to look at, where nothing need repeat. It is no part of the mask.
struct Edit {
  EditKind kind = EditKind::kSeam;
  cv::Rect box;  // That of a seam is a narrow one along it.
  // The base-10 logarithm of the model's odds, on planted edits. An overlay is read from its file,
  // and has 9.
  double evidence = 0;
  std::vector<std::string> reasons;
};

struct StageSeconds {
  double features = 0;
  double initialization = 0;
  double patchmatch = 0;
  double postprocessing = 0;
  // Parts of those: the first of `features`, and the rest of `postprocessing`.
  double layout = 0;
  double keypoints = 0;
  double growth = 0;
  double blots_and_plots = 0;
  double verdict = 0;
};

struct Result {
  cv::Mat mask;               // 8-bit, of the image's size: 255 on both sides of every clone.
  std::vector<Clone> clones;  // The strongest first.
  // Pairs below Options::min_evidence that still deserve a look, up to 24, and those that are
  // `expected`. Not in the mask.
  std::vector<Clone> look_alikes;
  std::vector<std::string> warnings;
  Options settings;  // As used, with none left empty.
  StageSeconds wall_seconds;
  StageSeconds cpu_seconds;  // Of the whole process.
  // Empty, or 8-bit and of the image's size: 255 on page, lettering and other drawing, which was
  // not searched.
  cv::Mat set_aside;
  std::vector<Panel> panels;  // From the top. Empty with Preset::kPaper.
  bool searched = true;       // False if no pixel could be searched. A warning says why.
  std::vector<Edit> edits;    // Empty with Preset::kPaper.
};

// What two images share. In each pair, `a` lies in the first image and `b` in the second.
struct Matches {
  cv::Mat first_mask;  // 8-bit, each of its image's size: 255 on that image's side of every clone.
  cv::Mat second_mask;
  std::vector<Clone> clones;  // The strongest first.
  std::vector<Clone> look_alikes;
  std::vector<std::string> warnings;
  Options settings;
};

// `image` is grey, BGR or BGRA, of 8 bits, 16 bits or float, with sides from 16 to 32767 pixels and
// room for two 16x16 blocks side by side. Deep images may use any range. Pixels that are fully
// transparent or not finite are not evidence.
//
// Prints nothing, and may be called from several threads at once. The same image and options give
// the same result at any number of threads. Throws InvalidArgument or Cancelled.
Result Detect(const cv::Mat& image, const Options& options = {});

// The regions that two images share, under the same rules as Detect. Options::ignore applies to
// the first image, and Options::min_distance to neither. Preset::kPaper has no method for two
// images, and throws InvalidArgument.
Matches Match(const cv::Mat& first, const cv::Mat& second, const Options& options = {});

}  // namespace copymove

#endif  // COPYMOVE_DETECTOR_H_
