#include "src/reading/documents/office_captions.h"

#include <algorithm>
#include <climits>
#include <set>

namespace copymove {
namespace {

// In bytes: a shorter paragraph may label a figure's panels, and does not part it from its caption.
constexpr std::size_t kLabelLength = 60;

class Captioner {
 public:
  explicit Captioner(const std::vector<OfficeItem>& items) : items_(items) {
    for (std::ptrdiff_t i = 0; i < std::ssize(items); ++i) {
      const std::optional<Legend>& legend = legends_.emplace_back(ReadLegend(items[i].text));
      if (!items[i].pictures.empty()) pictures_.push_back(i);
      if (!legend || legend->kind != Legend::Kind::kFigure) continue;
      NoteIfFullest(*legend, fullest_);
      figures_.push_back(i);
      if (items[i].cell.table > 0) in_tables_[items[i].cell.table].push_back(i);
    }
  }

  [[nodiscard]] std::vector<std::optional<Legend>> Run() const {
    std::vector<std::optional<Legend>> given(items_.size());
    // After a list of legends, the pictures come with none between them, and only their count
    // tells.
    const bool is_list = figures_.size() > 1 && !pictures_.empty() &&
                         figures_.back() < pictures_[0] &&
                         items_[figures_.back()].cell.table * items_[pictures_[0]].cell.table == 0;
    if (is_list && figures_.size() != pictures_.size()) return given;
    // A document puts all its captions on one side: the one on which more of them have a picture.
    const int step = CountUsed(1) >= CountUsed(-1) ? 1 : -1;
    for (std::size_t n = 0; n < pictures_.size(); ++n) {
      std::ptrdiff_t at = is_list ? figures_[n] : CaptionOf(pictures_[n], step);
      if (const std::ptrdiff_t heading = Neighbour(pictures_[n], -1);
          heading >= 0 && legends_[heading]->kind == Legend::Kind::kSummary)
        at = heading;
      if (at >= 0) given[pictures_[n]] = Fullest(*legends_[at], fullest_);
    }
    return given;
  }

 private:
  // These two return the item of a legend, or -1. `step` is 1 to look after the picture.
  [[nodiscard]] std::ptrdiff_t Neighbour(std::ptrdiff_t at, int step) const {
    const int table = items_[at].cell.table;
    for (at += step; at >= 0 && at < std::ssize(items_); at += step) {
      // Another table's captions are for its own pictures.
      const bool is_others = items_[at].cell.table != table && items_[at].cell.table > 0 &&
                             std::ranges::any_of(pictures_, [&](std::ptrdiff_t i) {
                               return items_[i].cell.table == items_[at].cell.table;
                             });
      if (legends_[at]) return legends_[at]->kind == Legend::Kind::kTable || is_others ? -1 : at;
      if (items_[at].text.size() > kLabelLength) break;
    }
    return -1;
  }

  // In a table with captions, it is in the picture's cell, or the nearest in its column.
  [[nodiscard]] std::ptrdiff_t CaptionOf(std::ptrdiff_t picture, int step) const {
    const OfficeCell& cell = items_[picture].cell;
    const auto captions = in_tables_.find(cell.table);
    if (captions == in_tables_.end()) return Neighbour(picture, step);
    if (captions->second.size() == 1) return captions->second[0];
    std::tuple<int, bool, std::ptrdiff_t, std::ptrdiff_t> best = {INT_MAX, true, 0, -1};
    for (const std::ptrdiff_t at : captions->second) {
      const OfficeCell& other = items_[at].cell;
      const bool is_in_column =
          other.column < cell.column + cell.span && cell.column < other.column + other.span;
      const int rows = step * (other.row - cell.row);
      // Captions may also stand beside their pictures, one to a row.
      const bool is_beside =
          rows == 0 && std::ranges::count(captions->second, cell.row, [&](std::ptrdiff_t i) {
                         return items_[i].cell.row;
                       }) == 1;
      if ((is_in_column && rows >= 0) || is_beside)
        best = std::min(best, {rows, step * (at - picture) < 0, std::abs(at - picture), at});
    }
    return std::get<3>(best);
  }

  [[nodiscard]] std::size_t CountUsed(int step) const {
    std::set<std::ptrdiff_t> used;
    for (const std::ptrdiff_t picture : pictures_) used.insert(CaptionOf(picture, step));
    return used.size() - used.count(-1);
  }

  const std::vector<OfficeItem>& items_;
  std::vector<std::optional<Legend>> legends_;
  std::map<std::string, Legend> fullest_;
  // Positions among the items: of pictures, of figures' legends, and of those by their table.
  std::vector<std::ptrdiff_t> pictures_;
  std::vector<std::ptrdiff_t> figures_;
  std::map<int, std::vector<std::ptrdiff_t>> in_tables_;
};

}  // namespace

std::vector<std::optional<Legend>> LegendsOf(const std::vector<OfficeItem>& items) {
  return Captioner(items).Run();
}

}  // namespace copymove
