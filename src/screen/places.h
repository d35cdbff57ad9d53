// The findings of a screening that are one place and no pair: edits, and what differs from an
// original.
#pragma once

#include "src/report/cards.h"
#include "src/screen/screening.h"

namespace copymove {

struct ChangeWords {
  const char* key;     // In the record.
  const char* remark;  // It follows the panel's name.
};

// In the order of ChangeKind.
inline constexpr std::array<ChangeWords, 6> kChangeWords = {
    {{"erased", "lacks something that its original shows"},
     {"added", "shows something that its original lacks"},
     {"moved", "shows something that its original has in another place"},
     {"spliced", "joins lanes that are not neighbours in its original"},
     {"retoned", "is lighter or darker in one part than its original explains"},
     {"replaced", "shows something other than its original does"}}};

// One line for each, with its label.
std::vector<std::string> PlaceLines(const Screening& screening);

class PlacesPage {
 public:
  explicit PlacesPage(const Screening& screening);

  // The pictures that it needs to see.
  [[nodiscard]] std::set<std::size_t> Pictures() const;
  // SVG, to lay on one.
  [[nodiscard]] std::string MarksOn(std::size_t image) const;
  // Each picture may come on a thread of its own.
  void See(std::size_t image, const cv::Mat3b& photo);

  std::string EditsSection(Sections& sections) const;
  std::string OriginalsSection(Sections& sections) const;

 private:
  struct Row {
    const PanelCheck* check;
    std::vector<NoteCard> cards;  // One for each change.
    std::string panel;            // These are plates.
    std::string place;
    std::string laid;
  };

  [[nodiscard]] std::string FindingHtml(const Row& row) const;

  const Screening& screening_;
  std::vector<NoteCard> edits_;
  std::vector<Row> rows_;
};

}  // namespace copymove
