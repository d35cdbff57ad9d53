#include "src/reading/documents/office_drawings.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "src/reading/documents/composing.h"
#include "src/reading/documents/document.h"
#include "src/reading/documents/office_shapes.h"
#include "src/reading/documents/office_xml.h"

namespace copymove {
namespace {

// Elements may lie so deep within one another.
constexpr int kMaxDepth = 200;
// A shape whose outline has so many points may be a plot.
constexpr std::size_t kPlottedPoints = 60;

bool IsSet(std::string_view value) { return value == "1" || value == "true"; }

Warp BoxMap(const pugi::xml_node& frame, std::string_view corner, std::string_view extent) {
  const auto of = [&](std::string_view child, std::string_view name) {
    return NumberOf(Attribute(Child(frame, child), name));
  };
  return {of(extent, "cx"), 0, of(corner, "x"), 0, of(extent, "cy"), of(corner, "y")};
}

// From the unit square to a shape's place. It is flipped, then turned clockwise about its middle.
Warp PlaceOf(const pugi::xml_node& frame) {
  const Warp box = BoxMap(frame, "off", "ext");
  const double turn = NumberOf(Attribute(frame, "rot")) / 60'000 * std::numbers::pi / 180;
  const double x = (IsSet(Attribute(frame, "flipH")) ? -1 : 1) * box(0, 0);
  const double y = (IsSet(Attribute(frame, "flipV")) ? -1 : 1) * box(1, 1);
  const cv::Point2d middle = Apply(box, {0.5, 0.5});
  return Warp(x * std::cos(turn), -y * std::sin(turn), middle.x, x * std::sin(turn),
              y * std::cos(turn), middle.y) *
         Shift({-0.5, -0.5});
}

bool HasArea(const Warp& map) { return cv::determinant(map.get_minor<2, 2>(0, 0)) != 0; }

// `cut` gives the share that is cut off the left, the top, the right or the bottom.
template <class Cut>
cv::Rect2d CropOf(const Cut& cut) {
  return {cut(0), cut(1), 1 - cut(0) - cut(2), 1 - cut(1) - cut(3)};
}

// Of an element that gives the shares as l, t, r and b.
cv::Rect2d InsetOf(const pugi::xml_node& cuts) {
  return CropOf([&](int side) {
    const std::string_view text = Attribute(cuts, std::string_view("ltrb").substr(side, 1));
    return NumberOf(text) / (text.ends_with('%') ? 100 : 100'000);
  });
}

// `frame` is its xfrm element.
OfficePicture PlacedBy(const pugi::xml_node& frame, const Warp& group) {
  const Warp place = PlaceOf(frame);
  return {.map = HasArea(place) ? group * place : Warp(), .is_placed = HasArea(place)};
}

OfficePicture FromBlip(const pugi::xml_node& blip, const Warp& group) {
  // The fill of a picture stands beside its shape's properties, and that of a shape among them.
  const pugi::xml_node owner = blip.parent().parent();
  OfficePicture picture =
      PlacedBy(Child(Child(owner, "spPr").empty() ? owner : Child(owner, "spPr"), "xfrm"), group);
  const std::string_view stored = Attribute(blip, "embed");
  picture.relation = stored.empty() ? Attribute(blip, "link") : stored;
  picture.is_background = LocalName(owner.name()) == "bgPr";
  picture.crop = InsetOf(Child(blip.parent(), "srcRect"));
  // That part is stretched over this box, which may reach beyond the shape.
  if (const cv::Rect2d fill = InsetOf(Child(Child(blip.parent(), "stretch"), "fillRect"));
      !fill.empty()) {
    const cv::Size2d size(picture.crop.width / fill.width, picture.crop.height / fill.height);
    picture.crop = {picture.crop.tl() - cv::Point2d(fill.x * size.width, fill.y * size.height),
                    size};
  }
  return picture;
}

// What is drawn and not stored as a picture. Empty if the element is nothing of the kind.
std::optional<OfficePicture> UnreadIn(const pugi::xml_node& node, std::string_view name,
                                      const Warp& group) {
  const bool is_plot =
      name == "custGeom" && node.select_nodes(".//*[local-name()='pt']").size() >= kPlottedPoints;
  if (name != "chart" && name != "relIds" && name != "altChunk" && !is_plot) return std::nullopt;
  OfficePicture picture =
      PlacedBy(Child(is_plot ? node.parent() : node.parent().parent().parent(), "xfrm"), group);
  picture.unread =
      name == "altChunk"
          ? "another document, which is embedded in the text"
          : "a chart or drawn shapes, which are vector art; screen a PDF of the document too";
  return picture;
}

// The older markup, which embedded objects' previews use.
OfficePicture FromVml(const pugi::xml_node& image) {
  const cv::Rect2d crop = CropOf([&](int side) {
    const std::string_view text =
        Attribute(image, std::array{"cropleft", "croptop", "cropright", "cropbottom"}[side]);
    return NumberOf(text) / (text.ends_with('f') ? 65'536 : (text.ends_with('%') ? 100 : 1));
  });
  const std::string_view style = Attribute(image.parent(), "style");
  std::string_view flips = style.substr(std::min(style.find("flip:"), style.size()));
  flips = flips.substr(0, flips.find(';'));
  const auto sign = [&](char axis) {
    return flips.find(axis) == std::string_view::npos ? 1.0 : -1.0;
  };
  return {image.attribute("r:id").value(), {sign('x'), 0, 0, 0, sign('y'), 0}, crop, false};
}

bool IsHidden(const pugi::xml_node& node, std::string_view name) {
  if (name == "del" || name == "moveFrom") return true;
  if (name == "tr") return !Child(Child(node, "trPr"), "del").empty();
  if (const pugi::xml_node vanish = Child(Child(node, "rPr"), "vanish");
      name == "r" && !vanish.empty())
    return Attribute(vanish, "val").empty() || IsSet(Attribute(vanish, "val"));
  return IsSet(Attribute(Child(node.first_child(), "cNvPr"), "hidden")) ||
         IsSet(Attribute(Child(node, "docPr"), "hidden"));
}

class Reader {
 public:
  explicit Reader(WordNumbers& numbers) : numbers_(numbers) {}

  // `drawing` is the item that pictures join, if one is open.
  void Read(const pugi::xml_node& node, Warp group, std::optional<std::size_t> drawing, int depth) {
    RequireWithin(depth, kMaxDepth, "elements within one another");
    const std::string_view name = LocalName(node.name());
    if (IsHidden(node, name) || name == "buBlip") return;
    ReadText(node, name);
    if (const std::optional<OfficePicture> unread = UnreadIn(node, name, group))
      Add(*unread, drawing);
    if (name == "spPr") AddShape(node, group, drawing);
    if (name == "blip") Add(FromBlip(node, group), drawing);
    if ((name == "imagedata" || name == "fill") && !node.attribute("r:id").empty())
      Add(FromVml(node), {});
    // One within a text box flows with the text there, and so has no place in the outer one.
    if (name == "drawing" || name.ends_with("Anchor")) {
      drawing = items.size();
      group = Warp();
      items.push_back({.cell = cell_});
    }
    if (const pugi::xml_node frame = Child(Child(node, "grpSpPr"), "xfrm");
        HasArea(BoxMap(frame, "chOff", "chExt")) && HasArea(PlaceOf(frame)))
      group = group * PlaceOf(frame) * BoxMap(frame, "chOff", "chExt").inv();
    const OfficeCell outer_cell = cell_;
    FollowTable(node, name);
    const std::size_t before = pictures_;
    Paragraph outer =
        name == "p" ? std::exchange(paragraph_, {numbers_.Heading(node)}) : Paragraph();
    for (const pugi::xml_node child : node.children()) {
      // A fallback repeats its sibling for older programs, but may alone hold an object's preview.
      if (LocalName(child.name()) != "Fallback" ||
          (pictures_ == before && !child.select_node(".//*[local-name()='blip']").node().empty()))
        Read(child, group, drawing, depth + 1);
    }
    if (name == "drawing") NoteDrawing(node.first_child(), *drawing);
    if (name == "fldSimple") EndField();
    if (name == "tbl") cell_ = outer_cell;
    if (name != "p") return;
    const Paragraph whole = std::exchange(paragraph_, std::move(outer));
    LayAnchored(node, whole);
    if (!whole.is_reference) items.push_back({.text = whole.text, .cell = cell_});
  }

  std::vector<OfficeItem> items;

 private:
  struct Field {
    std::size_t start;  // Of its result, in the text.
    std::string instruction;
  };
  struct Paragraph {
    std::string text;
    std::vector<Field> fields;          // Those that are open.
    bool is_reference = false;          // Whether it is a line of a table of figures.
    std::vector<std::size_t> inlined;   // Its items that stand in the text.
    std::vector<OfficeShape> anchored;  // Placed from its top left.
  };

  void ReadText(const pugi::xml_node& node, std::string_view name) {
    std::string& text = paragraph_.text;
    if (name == "t") text += node.child_value();
    if (name == "tab" || name == "br") text += ' ';
    if (name == "noBreakHyphen") text += '-';
    const std::string_view mark = name == "fldChar" ? Attribute(node, "fldCharType") : "";
    if (name == "fldSimple" || mark == "begin")
      paragraph_.fields.push_back({text.size(), std::string(Attribute(node, "instr"))});
    if (name == "instrText" && !paragraph_.fields.empty())
      paragraph_.fields.back().instruction += node.child_value();
    if (mark == "end") EndField();
  }

  void EndField() {
    if (paragraph_.fields.empty()) return;
    const auto [start, instruction] = paragraph_.fields.back();
    paragraph_.fields.pop_back();
    std::string& text = paragraph_.text;
    text.replace(start, std::string::npos, numbers_.Field(instruction, text.substr(start)));
    if (instruction.find("PAGEREF _Toc") != std::string::npos) paragraph_.is_reference = true;
  }

  void FollowTable(const pugi::xml_node& node, std::string_view name) {
    constexpr double kMostSpan = 1000;
    if (name == "tbl") cell_ = {++tables_};
    if (name == "tr") cell_ = {cell_.table, cell_.row + 1};
    if (name != "tc") return;
    cell_.column = std::min(cell_.column + cell_.span, 1 << 30);
    cell_.span = static_cast<int>(std::clamp(
        NumberOf(Attribute(Child(Child(node, "tcPr"), "gridSpan"), "val")), 1.0, kMostSpan));
  }

  void AddShape(const pugi::xml_node& properties, const Warp& group,
                std::optional<std::size_t> drawing) {
    const Warp place = PlaceOf(Child(properties, "xfrm"));
    const std::optional<cv::Vec3b> fill = BlankFillOf(properties);
    if (!fill || !HasArea(place)) return;
    // On a slide, it goes with the last picture that it may lie over.
    if (const std::optional<std::size_t> item = drawing ? drawing : last_picture_)
      items[*item].shapes.push_back({group * place, pictures_, *fill});
  }

  void NoteDrawing(const pugi::xml_node& frame, std::size_t item) {
    if (!items[item].pictures.empty()) {
      if (LocalName(frame.name()) == "inline") paragraph_.inlined.push_back(item);
      return;
    }
    const pugi::xml_node across = Child(frame, "positionH");
    const pugi::xml_node down = Child(frame, "positionV");
    const auto offset = [](const pugi::xml_node& axis) { return Child(axis, "posOffset"); };
    if (offset(across).empty() || offset(down).empty() ||
        Attribute(across, "relativeFrom") == "page" ||
        Attribute(down, "relativeFrom") != "paragraph" || IsSet(Attribute(frame, "behindDoc")))
      return;
    for (OfficeShape shape : items[item].shapes) {
      shape.map =
          Shift({NumberOf(offset(across).child_value()), NumberOf(offset(down).child_value())}) *
          shape.map;
      paragraph_.anchored.push_back(shape);
    }
  }

  // Only a picture that starts its paragraph, at the margin, has a place that is known without
  // setting the text.
  void LayAnchored(const pugi::xml_node& node, const Paragraph& paragraph) {
    const pugi::xml_node style = Child(node, "pPr");
    const std::string_view side = Attribute(Child(style, "jc"), "val");
    if (paragraph.inlined.size() != 1 || !paragraph.text.empty() || !Child(style, "ind").empty() ||
        side == "center" || side == "right" || side == "end")
      return;
    for (OfficeShape shape : paragraph.anchored) {
      shape.order = pictures_;
      items[paragraph.inlined[0]].shapes.push_back(shape);
    }
  }

  void Add(OfficePicture picture, std::optional<std::size_t> drawing) {
    picture.order = pictures_;
    RequireWithin(static_cast<std::int64_t>(++pictures_), kMaxPictures, "pictures");
    (drawing && picture.is_placed ? items[*drawing] : items.emplace_back(OfficeItem{.cell = cell_}))
        .pictures.push_back(picture);
    last_picture_ = items.size() - 1;
  }

  WordNumbers& numbers_;
  Paragraph paragraph_;
  OfficeCell cell_;
  int tables_ = 0;
  std::size_t pictures_ = 0;
  std::optional<std::size_t> last_picture_;  // Its item.
};

}  // namespace

cv::Rect2d OfficePicture::Box() const {
  const cv::Rect2d box = is_placed ? BoundsOf(map) : cv::Rect2d();
  return {box.tl() / kUnitsToPoint, box.size() / kUnitsToPoint};
}

std::vector<OfficeItem> ReadItems(const pugi::xml_node& root, WordNumbers& numbers) {
  Reader reader(numbers);
  reader.Read(root, Warp(), {}, 0);

  std::erase_if(reader.items, [](const OfficeItem& item) {
    return item.pictures.empty() && item.text.find_first_not_of(' ') == std::string::npos;
  });
  return reader.items;
}

}  // namespace copymove
