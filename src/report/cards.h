// One pair as both reports show it.
#pragma once

#include <copymove/detector.h>

#include <array>
#include <map>
#include <string>

#include "detector/image/grey.h"
#include "src/base/json.h"

namespace copymove {

// SVG path data. Pixel (x, y) is the square from there to (x + 1, y + 1).
std::string Outline(const Region& region);

// The part of each side's image that a card shows.
std::pair<cv::Rect, cv::Rect> CropsOf(const Clone& clone, cv::Size first, cv::Size second);

struct Crop {
  cv::Rect box;
  int most = 0;     // Its longest side if it is a compressed preview, or 0 if it is lossless.
  std::string url;  // Empty until it is filled, and if its file has changed.
  cv::Size size;    // Smaller than the box if it was reduced.
};

// `photo` is the image as Viewable() gives it. A lossless crop of a deep image keeps 16 bits.
void FillCrop(const cv::Mat& pixels, const cv::Mat3b& photo, const Levels& levels, Crop& crop);

// For finding one's way: a JPEG of at most `side` pixels either way.
std::string PreviewUrl(const cv::Mat3b& photo, int side);

// One side of a pair, as it is handed over.
struct Side {
  std::size_t picture = 0;  // The number of its preview.
  std::string name;         // As the authors know it.
  std::string key;          // Stays the same from one report to the next. It may be empty.
  cv::Rect box;
};

// A finding that is one place in a picture, and no pair.
struct NoteCard {
  std::string label;
  std::string title;
  std::string remark;  // For the authors. It follows the side's name, as "is new".
  Side side;
  std::string sources;  // As in Card.
  std::string plates;   // HTML: its own close views.
};

// As "#3.1" for side 0, which nobody takes for a panel's letter.
std::string SideLabel(const std::string& label, int side);

struct Card {
  Clone clone;
  std::string label;
  bool is_clone = true;
  std::string outline;  // Of side a.
  Crop a;
  Crop b;
  std::string sources;  // HTML that shows where the sides come from, if they need it.
  bool is_plot = false;
  std::array<Side, 2> sides;
  std::string where;  // For the list of findings, if the report has several pictures.
};

// The first cards' crops are lossless, until they hold so many pixels. The rest are reduced.
void ShareCrops(const std::vector<Card*>& cards, double pixels);

// The sections of a report that hold its cards. Cards that follow each other share a heading.
struct Sections {
  void Add(const Card& card, const std::string& heading = "");
  // Lists it, and returns it for a section of the caller's.
  std::string Add(const NoteCard& card);
  // The findings that were added, one to a line.
  [[nodiscard]] std::string ListHtml() const;
  // So many pairs were found, shown or not.
  [[nodiscard]] std::string Html(std::size_t clones, std::size_t look_alikes,
                                 std::size_t expected) const;

  struct Section {
    std::string html;
    std::string heading;  // The last.
    std::size_t cards = 0;
  };
  std::string prefix;  // Of its labels and ids, if the report has other sections.
  std::map<std::pair<std::size_t, std::string>, std::string> list;  // By label, as numbers sort.
  std::string notes;
  std::array<Section, 3> sections;  // Clones, look-alikes and expected repeats.
};

// Where a reader's own findings go, and the form of one.
std::string OwnFindingsHtml();

// A region's outline and label, for a picture's SVG.
std::string MarkSvg(const Card& card, char side, const std::string& outline);

std::string MarkSvg(const NoteCard& card);

// As SVG path data.
std::string BoxPath(const cv::Rect& box);

bool LiesInPlot(const Region& region, const std::vector<Panel>& panels);

std::string ColourOf(const Card& card);

// A term and its description, and settings in a line.
std::string FactHtml(const std::string& name, const std::string& value);
std::string ClaimsHtml(const std::map<std::string, std::string>& claims);
std::string SettingsText(const Json& settings);

}  // namespace copymove
