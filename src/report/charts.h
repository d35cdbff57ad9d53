// Small charts as SVG.
#pragma once

#include <opencv2/core/types.hpp>
#include <string>
#include <vector>

namespace copymove {

struct Line {
  std::string name;
  std::vector<cv::Point2d> points;  // From left to right.
};

struct LineChart {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Line> lines;
  bool logarithmic = false;  // The y axis, which otherwise runs from 0 to 1.
};

// A panel for each chart.
std::string LineChartsSvg(const std::vector<LineChart>& charts);

struct Bar {
  std::string name;
  std::vector<double> parts;
};

std::string StackedBarsSvg(const std::string& title, const std::vector<std::string>& part_names,
                           const std::vector<Bar>& bars);

}  // namespace copymove
