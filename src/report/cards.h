// One pair as both reports show it.
#pragma once

#include <copymove/detector.h>
#include <copymove/internal/levels.h>

#include <string>

#include "src/base/json.h"

namespace copymove {

// SVG path data. Pixel (x, y) is the square from there to (x + 1, y + 1).
std::string Outline(const Region& region);

// The part of each side's image that a card shows.
std::pair<cv::Rect, cv::Rect> CropsOf(const Clone& clone, cv::Size first, cv::Size second);

struct Crop {
  cv::Rect box;
  std::string url;  // Empty if it is left out.
  cv::Size size;    // Smaller than the box if it was reduced.
  bool exact = true;
};

// Lossless. Deep images keep 16 bits.
Crop ExactCrop(const cv::Mat& pixels, const cv::Rect& box, const Levels& levels);
// A JPEG of at most `side` pixels either way. `photo` is the image as Viewable() gives it.
Crop ReducedCrop(const cv::Mat3b& photo, const cv::Rect& box, int side);

struct Card {
  Clone clone;
  std::string label;
  bool is_clone = true;
  std::string outline;  // Of side a.
  Crop a;
  Crop b;
  std::string sources;  // HTML that shows where the sides come from, if they need it.
  bool is_plot = false;
};

bool LiesInPlot(const Region& region, const std::vector<Panel>& panels);

std::string ColourOf(const Card& card);
std::string CardHtml(const Card& card);

// A term and its description, and settings in a line.
std::string FactHtml(const std::string& name, const std::string& value);
std::string SettingsText(const Json& settings);

}  // namespace copymove
