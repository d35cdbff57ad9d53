#include "src/report/charts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include "src/base/text.h"
#include "src/report/pictures.h"

namespace copymove {
namespace {

constexpr int kPanelWidth = 380;
constexpr int kPanelHeight = 270;
constexpr int kPanelsAcross = 3;
constexpr int kLegendRow = 18;
const cv::Rect2d kPlot(58, 34, 300, 180);

std::string At(cv::Point2d p) { return "x='" + Fixed(p.x, 1) + "' y='" + Fixed(p.y, 1) + "'"; }
std::string Coordinates(cv::Point2d p) { return Fixed(p.x, 1) + "," + Fixed(p.y, 1); }
std::string Colour(std::size_t series) {
  constexpr std::array kGroups = {7, 1, 5, 4, 6, 2};  // The darker colours, which show on white.
  return CssColour(GroupColour(kGroups[series % kGroups.size()]));
}

std::string Text(cv::Point2d at, const std::string& text, const std::string& anchor,
                 const std::string& more = "") {
  return "<text " + At(at) + " text-anchor='" + anchor + "' " + more + ">" + HtmlText(text) +
         "</text>\n";
}

std::string Box(const cv::Rect2d& box, const std::string& fill) {
  return "<rect " + At(box.tl()) + " width='" + Fixed(box.width, 1) + "' height='" +
         Fixed(box.height, 1) + "' fill='" + fill + "'/>\n";
}

std::string Key(cv::Point2d at, std::size_t series, const std::string& name) {
  return Box({at.x, at.y - 10, 11, 11}, Colour(series)) +
         Text(at + cv::Point2d(16, 0), name, "start");
}

std::string Document(cv::Size size, const std::string& body) {
  const std::string width = std::to_string(size.width);
  const std::string height = std::to_string(size.height);
  return "<svg xmlns='http://www.w3.org/2000/svg' width='" + width + "' height='" + height +
         "' viewBox='0 0 " + width + " " + height + "' font-family='sans-serif' font-size='12'>\n" +
         Box(cv::Rect({}, size), "white") + body + "</svg>\n";
}

std::string ChartSvg(const LineChart& chart) {
  std::set<double> xs;
  double top = 1;
  for (const Line& line : chart.lines) {
    for (const cv::Point2d p : line.points) {
      xs.insert(p.x);
      if (chart.logarithmic) top = std::max(top, std::ceil(std::log10(p.y)));
    }
  }
  if (xs.empty()) return "";
  const double left = *xs.begin();
  const double span = *xs.rbegin() - left;
  const auto across = [&](double x) {
    return kPlot.x + kPlot.width * (span > 0 ? 0.04 + 0.92 * (x - left) / span : 0.5);
  };
  const auto up = [&](double share) { return kPlot.br().y - kPlot.height * std::max(0.0, share); };

  const double middle = kPlot.x + kPlot.width / 2;
  std::string svg =
      Text({middle, 20}, chart.title, "middle", "font-weight='bold'") +
      Text({middle, kPlot.br().y + 36}, chart.x_label, "middle") +
      Text({-kPlot.y - kPlot.height / 2, 16}, chart.y_label, "middle", "transform='rotate(-90)'");
  const int rules = chart.logarithmic ? static_cast<int>(top) : 4;
  for (int i = 0; i <= rules; ++i) {
    const double share = static_cast<double>(i) / rules;
    svg += Box({kPlot.x, up(share), kPlot.width, 1}, "#ddd") +
           Text({kPlot.x - 5, up(share) + 4},
                chart.logarithmic ? Fixed(std::pow(10, i), 0) : Fixed(share, 2), "end");
  }
  constexpr double kLabelRoom = 42;
  double labelled = -kLabelRoom;
  for (const double x : xs) {
    if (across(x) - labelled < kLabelRoom) continue;
    labelled = across(x);
    svg += Text({labelled, kPlot.br().y + 17}, Fixed(x, chart.logarithmic ? 2 : 0), "middle");
  }
  for (std::size_t i = 0; i < chart.lines.size(); ++i) {
    std::string points;
    for (const cv::Point2d p : chart.lines[i].points) {
      const cv::Point2d at(across(p.x), up(chart.logarithmic ? std::log10(p.y) / top : p.y));
      points += Coordinates(at) + " ";
      svg += Box({at.x - 2.5, at.y - 2.5, 5, 5}, Colour(i));
    }
    svg += "<polyline points='" + points + "' fill='none' stroke-width='2' stroke='" + Colour(i) +
           "'/>\n";
  }
  return svg;
}

}  // namespace

std::string LineChartsSvg(const std::vector<LineChart>& charts) {
  std::string body;
  cv::Rect extent;
  for (int i = 0; i < std::ssize(charts); ++i) {
    const cv::Rect panel(i % kPanelsAcross * kPanelWidth, i / kPanelsAcross * kPanelHeight,
                         kPanelWidth, kPanelHeight);
    body += "<g transform='translate(" + Coordinates(panel.tl()) + ")'>\n" + ChartSvg(charts[i]) +
            "</g>\n";
    extent |= panel;
  }
  // The charts share their lines' names, so one legend serves.
  for (std::size_t i = 0;
       !charts.empty() && charts[0].lines.size() > 1 && i < charts[0].lines.size(); ++i) {
    body += Key(cv::Point2d(kPlot.x, extent.height + 8), i, charts[0].lines[i].name);
    extent.height += kLegendRow;
  }
  return Document(extent.size(), body);
}

std::string StackedBarsSvg(const std::string& title, const std::vector<std::string>& part_names,
                           const std::vector<Bar>& bars) {
  constexpr double kLeft = 80;
  constexpr double kLength = 520;
  const auto total = [](const Bar& bar) { return std::reduce(bar.parts.begin(), bar.parts.end()); };
  double longest = 1e-9;
  for (const Bar& bar : bars) longest = std::max(longest, total(bar));
  std::string body = Text({kLeft, 22}, title, "start", "font-weight='bold'");
  cv::Point2d at(kLeft, 40);
  for (const Bar& bar : bars) {
    body += Text({kLeft - 8, at.y + 20}, bar.name, "end");
    for (std::size_t i = 0; i < bar.parts.size(); ++i) {
      body += Box({at.x, at.y, kLength * bar.parts[i] / longest, 32}, Colour(i));
      at.x += kLength * bar.parts[i] / longest;
    }
    body += Text(at + cv::Point2d(6, 20), Fixed(total(bar), 2) + " s", "start");
    at = {kLeft, at.y + 44};
  }
  for (std::size_t i = 0; i < part_names.size(); ++i, at.x += 140)
    body += Key(at + cv::Point2d(0, 14), i, part_names[i]);
  return Document({680, cvRound(at.y) + 30}, body);
}

}  // namespace copymove
