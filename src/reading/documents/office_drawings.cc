#include "src/reading/documents/office_drawings.h"

#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

#include "src/reading/documents/document.h"

namespace copymove {
namespace {

// Elements may lie so deep within one another.
constexpr int kMaxDepth = 200;

std::string_view LocalName(std::string_view name) { return name.substr(name.find(':') + 1); }

pugi::xml_node Child(const pugi::xml_node& node, std::string_view name) {
  return node.find_child(
      [&](const pugi::xml_node& child) { return LocalName(child.name()) == name; });
}

std::string_view Attribute(const pugi::xml_node& node, std::string_view name) {
  return node
      .find_attribute([&](const pugi::xml_attribute& one) { return LocalName(one.name()) == name; })
      .value();
}

double Number(std::string_view text) {
  double value = 0;
  std::from_chars(text.begin(), text.end(), value);
  return std::isfinite(value) ? value : 0;
}

bool IsSet(std::string_view value) { return value == "1" || value == "true"; }

Warp BoxMap(const pugi::xml_node& frame, std::string_view corner, std::string_view extent) {
  const auto of = [&](std::string_view child, std::string_view name) {
    return Number(Attribute(Child(frame, child), name));
  };
  return {of(extent, "cx"), 0, of(corner, "x"), 0, of(extent, "cy"), of(corner, "y")};
}

// From the unit square to a shape's place. It is flipped, then turned clockwise about its middle.
Warp PlaceOf(const pugi::xml_node& frame) {
  const Warp box = BoxMap(frame, "off", "ext");
  const double turn = Number(Attribute(frame, "rot")) / 60'000 * std::numbers::pi / 180;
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

OfficePicture FromBlip(const pugi::xml_node& blip, const Warp& group) {
  // The fill of a picture stands beside its shape's properties, and that of a shape among them.
  const pugi::xml_node owner = blip.parent().parent();
  const Warp place =
      PlaceOf(Child(Child(owner, "spPr").empty() ? owner : Child(owner, "spPr"), "xfrm"));
  const pugi::xml_node cuts = Child(blip.parent(), "srcRect");
  const cv::Rect2d crop = CropOf([&](int side) {
    const std::string_view text = Attribute(cuts, std::string_view("ltrb").substr(side, 1));
    return Number(text) / (text.ends_with('%') ? 100 : 100'000);
  });
  const std::string_view stored = Attribute(blip, "embed");
  return {std::string(stored.empty() ? Attribute(blip, "link") : stored),
          HasArea(place) ? group * place : Warp(), crop, HasArea(place)};
}

// The older markup, which embedded objects' previews use.
OfficePicture FromVml(const pugi::xml_node& image) {
  const cv::Rect2d crop = CropOf([&](int side) {
    const std::string_view text =
        Attribute(image, std::array{"cropleft", "croptop", "cropright", "cropbottom"}[side]);
    return Number(text) / (text.ends_with('f') ? 65'536 : (text.ends_with('%') ? 100 : 1));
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
  // `drawing` is the item that pictures join, if one is open.
  void Read(const pugi::xml_node& node, Warp group, std::optional<std::size_t> drawing, int depth) {
    RequireWithin(depth, kMaxDepth, "elements within one another");
    const std::string_view name = LocalName(node.name());
    // A slide's background is no figure.
    if (IsHidden(node, name) || name == "bg" || name == "buBlip") return;
    if (name == "t") text_ += node.child_value();
    if (name == "tab" || name == "br") text_ += ' ';
    if (name == "chart" || name == "relIds") items.push_back({.charts = 1});
    if (name == "blip") Add(FromBlip(node, group), drawing);
    if ((name == "imagedata" || name == "fill") && !node.attribute("r:id").empty())
      Add(FromVml(node), {});
    if (name == "drawing" && !drawing) {
      drawing = items.size();
      items.emplace_back();
    }
    if (const pugi::xml_node frame = Child(Child(node, "grpSpPr"), "xfrm");
        HasArea(BoxMap(frame, "chOff", "chExt")) && HasArea(PlaceOf(frame)))
      group = group * PlaceOf(frame) * BoxMap(frame, "chOff", "chExt").inv();
    const std::size_t before = pictures_;
    std::string outer = name == "p" ? std::exchange(text_, "") : "";
    for (const pugi::xml_node child : node.children()) {
      // A fallback repeats its sibling for older programs, but may alone hold an object's preview.
      if (LocalName(child.name()) != "Fallback" ||
          (pictures_ == before && !child.select_node(".//*[local-name()='blip']").node().empty()))
        Read(child, group, drawing, depth + 1);
    }
    if (name == "p") items.push_back({.text = std::exchange(text_, std::move(outer))});
  }

  std::vector<OfficeItem> items;

 private:
  void Add(const OfficePicture& picture, std::optional<std::size_t> drawing) {
    RequireWithin(static_cast<std::int64_t>(++pictures_), kMaxPictures, "pictures");
    (drawing && picture.is_placed ? items[*drawing] : items.emplace_back())
        .pictures.push_back(picture);
  }

  std::string text_;  // Of the paragraph so far.
  std::size_t pictures_ = 0;
};

}  // namespace

std::vector<OfficeItem> ReadItems(const pugi::xml_node& root) {
  Reader reader;
  reader.Read(root, Warp(), {}, 0);
  std::erase_if(reader.items, [](const OfficeItem& item) {
    return item.pictures.empty() && item.charts == 0 &&
           item.text.find_first_not_of(' ') == std::string::npos;
  });
  return reader.items;
}

}  // namespace copymove
