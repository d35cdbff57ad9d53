#include "src/screen/places.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "detector/edits/differences.h"
#include "detector/geometry/regions.h"
#include "src/base/text.h"
#include "src/report/page.h"
#include "src/report/plates.h"
#include "src/report/wording.h"
#include "src/screen/names.h"
#include "src/screen/overview.h"

namespace copymove {
namespace {

// So many rows of the table have pictures, beside all that differ.
constexpr std::size_t kMaxRowsPictured = 300;
// In pixels: the longest side of a picture in the table.
constexpr int kRowSide = 420;

NoteCard CardOfChange(const Screening& screening, const PanelCheck& check,
                      const PanelChange& change, std::size_t position) {
  const std::string remark = kChangeWords.at(static_cast<std::size_t>(change.kind)).remark;
  return {"D" + std::to_string(position + 1),
          Caption(screening.images[check.image], check.box) + " " + remark + ", in " +
              Place({change.box}),
          remark + " (" + PublicName(screening, screening.images[check.original->image]) + ")",
          SideOf(screening, check.image, change.box)};
}

std::string SourceOf(const Screening& screening, const NoteCard& card) {
  const PictureInfo& image = screening.images[card.side.picture];
  return SourceHtml(image, card.side.picture, BoxPath(card.side.box), HtmlText(Caption(image)));
}

std::string RowPlate(const cv::Mat3b& photo, const cv::Rect& view, const cv::Rect& box,
                     const std::string& caption) {
  const cv::Rect within = view & cv::Rect({}, photo.size());
  return PlateHtml(PreviewUrl(photo(within), kRowSide), within.size(),
                   box.empty() ? "" : BoxPath(box - within.tl()), caption);
}

std::vector<cv::Rect> ChangedBoxes(const PanelCheck& check) {
  std::vector<cv::Rect> boxes;
  std::ranges::transform(check.changes, std::back_inserter(boxes), &PanelChange::box);
  return boxes;
}

// The original in the panel's frame, with its own tones.
std::string LaidPlate(const cv::Mat3b& original, const PanelCheck& check, const std::string& name) {
  const Warp map = check.original->map * Shift(check.box.tl());
  const Shrunken source(original, map);
  std::vector<cv::Rect> boxes = ChangedBoxes(check);
  for (cv::Rect& box : boxes) box -= check.box.tl();
  return PlateHtml(Resample(source.pixels, source.from_picture * map, check.box.size(),
                            cv::INTER_CUBIC, cv::BORDER_CONSTANT),
                   {{}, check.box.size()}, boxes,
                   "The same part of " + name + ", in its own tones.");
}

// Tells a panel from the others of its name.
std::string LackingName(const Screening& screening, const PanelCheck& check) {
  const PictureInfo& image = screening.images[check.image];
  std::string name = PublicName(screening, image, check.box);
  std::size_t before = 0;
  std::size_t all = 0;
  for (const PanelCheck& other : *screening.originals) {
    if (other.image != check.image || PublicName(screening, image, other.box) != name) continue;
    if (&other == &check) before = all;
    ++all;
  }
  if (all == 1) return name;
  return name + " (panel " + std::to_string(before + 1) + " of " + std::to_string(all) +
         ", from the top)";
}

}  // namespace

std::vector<std::string> PlaceLines(const Screening& screening) {
  std::vector<std::string> lines;
  for (const PanelCheck& check : screening.originals.value_or(std::vector<PanelCheck>())) {
    for (const PanelChange& change : check.changes) {
      const NoteCard card = CardOfChange(screening, check, change, lines.size());
      lines.push_back(card.label + ". " + card.title);
    }
  }
  for (std::size_t i = 0; i < screening.edits.size(); ++i) {
    const PictureEdit& one = screening.edits[i];
    const NoteCard card =
        CardOfEdit(i, one.edit, {}, Caption(screening.images[one.image], one.edit.box));
    lines.push_back(card.label + ". " + card.title);
  }
  return lines;
}

PlacesPage::PlacesPage(const Screening& screening) : screening_(screening) {
  for (const PictureEdit& one :
       std::span(screening.edits).first(std::min(screening.edits.size(), kMaxEditsShown))) {
    const cv::Rect& box = one.edit.box;
    NoteCard& card =
        edits_.emplace_back(CardOfEdit(edits_.size(), one.edit, SideOf(screening, one.image, box),
                                       Caption(screening.images[one.image], box)));
    if (one.shown.empty()) continue;
    card.plates = PlateHtml(one.shown, one.view, "", "As shown. " + one.edit.reasons.at(0));
    card.plates += one.beneath.empty()
                       ? "<p>The picture beneath is stored in a form that cannot be shown here.</p>"
                       : PlateHtml(one.beneath, one.view, "", "What lies beneath.");
  }
  if (!screening.originals) return;
  std::size_t changes = 0;
  for (const PanelCheck& check : *screening.originals) {
    Row& row = rows_.emplace_back(Row{&check});
    for (const PanelChange& change : check.changes)
      row.cards.push_back(CardOfChange(screening, check, change, changes++));
  }
}

std::set<std::size_t> PlacesPage::Pictures() const {
  std::set<std::size_t> pictures;
  for (const NoteCard& card : edits_) pictures.insert(card.side.picture);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const PanelCheck& check = *rows_[i].check;
    if (i < kMaxRowsPictured || !check.changes.empty())
      pictures.insert({check.image, check.original ? check.original->image : check.image});
  }
  return pictures;
}

std::string PlacesPage::MarksOn(std::size_t image) const {
  std::string marks;
  const auto add = [&](const NoteCard& card) {
    if (card.side.picture == image) marks += MarkSvg(card);
  };
  std::ranges::for_each(edits_, add);
  for (const Row& row : rows_) std::ranges::for_each(row.cards, add);
  return marks;
}

void PlacesPage::See(std::size_t image, const cv::Mat3b& photo) {
  const PictureInfo& info = screening_.images[image];
  for (std::size_t i = 0; i < edits_.size(); ++i) {
    if (edits_[i].side.picture == image && edits_[i].plates.empty())
      edits_[i].plates = EditPlates(photo, screening_.edits[i].edit, info.panels);
  }
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    Row& row = rows_[i];
    const PanelCheck& check = *row.check;
    if (i >= kMaxRowsPictured && check.changes.empty()) continue;
    if (check.image == image) {
      row.panel = RowPlate(photo, check.box, {}, Caption(info, check.box));
      for (NoteCard& card : row.cards)
        card.plates = PlateHtml(photo, check.box, {card.side.box}, "As shown.");
    }
    if (!check.original || check.original->image != image) continue;
    row.place =
        RowPlate(photo, Inflate(check.place, std::max(check.place.width, check.place.height) / 5),
                 check.place, Caption(info));
    if (!row.cards.empty()) row.laid = LaidPlate(photo, check, Caption(info));
  }
}

std::string PlacesPage::EditsSection(Sections& sections) const {
  std::vector<NoteCard> cards = edits_;
  for (NoteCard& card : cards) card.sources = SourceOf(screening_, card);
  return EditsHtml(cards, screening_.edits.size(), sections);
}

std::string PlacesPage::FindingHtml(const Row& row) const {
  const PanelCheck& check = *row.check;
  if (!check.original)
    return FillPage("lacking.html", {{"key", KeyOf(screening_.images[check.image], check.box)},
                                     {"name", HtmlText(LackingName(screening_, check))}});
  std::string html = row.cards.empty() ? "Agrees" : "<b>Differs:</b>";
  for (const NoteCard& card : row.cards)
    html += " <a href='#pair-" + card.label + "'>#" + card.label + "</a>";
  return html;
}

std::string PlacesPage::OriginalsSection(Sections& sections) const {
  if (!screening_.originals) return "";
  std::string differences;
  std::string table;
  for (const Row& row : rows_) {
    for (NoteCard card : row.cards) {
      card.plates += row.laid;
      card.sources = SourceOf(screening_, card);
      differences += sections.Add(card);
    }
    const std::string name = HtmlText(Caption(screening_.images[row.check->image], row.check->box));
    table += FillPage("original_row.html", {{"panel", row.panel.empty() ? name : row.panel},
                                            {"place", row.place},
                                            {"finding", FindingHtml(row)}});
  }
  return FillPage("originals.html",
                  {{"differences", differences},
                   {"rows", table},
                   {"more", screening_.job.originals.empty()
                                ? "The originals are the figures whose captions say that they hold "
                                  "uncropped blots, so only blots were looked for."
                                : ""}});
}

}  // namespace copymove
