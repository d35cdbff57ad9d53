#include "src/reading/documents/office_shapes.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <string_view>

#include "src/reading/documents/office_xml.h"

namespace copymove {
namespace {

// Office's shares have so many to the whole.
constexpr double kWholeShare = 100'000;

cv::Vec3d NamedColour(const pugi::xml_node& colour) {
  static const std::map<std::string_view, std::string_view> named = {
      {"bg1", "FFFFFF"},  {"lt1", "FFFFFF"},    {"white", "FFFFFF"}, {"window", "FFFFFF"},
      {"tx1", "000000"},  {"dk1", "000000"},    {"black", "000000"}, {"windowText", "000000"},
      {"bg2", "E7E6E6"},  {"lt2", "E7E6E6"},    {"tx2", "44546A"},   {"dk2", "44546A"},
      {"gray", "808080"}, {"accent3", "A5A5A5"}};
  std::string_view digits = Attribute(colour, "val");
  if (LocalName(colour.name()) != "srgbClr")
    digits = named.contains(digits) ? named.at(digits) : "4472C4";
  unsigned rgb = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), rgb, 16);
  return cv::Vec3i(static_cast<int>(rgb % 256), static_cast<int>(rgb / 256 % 256),
                   static_cast<int>(rgb / 65'536 % 256));
}

}  // namespace

std::optional<cv::Vec3b> BlankFillOf(const pugi::xml_node& properties) {
  constexpr double kOpaque = 0.9;
  const pugi::xml_node shape = properties.parent();
  const std::string_view outline = Attribute(Child(properties, "prstGeom"), "prst");
  if ((outline != "rect" && outline != "roundRect" && outline != "ellipse") ||
      LocalName(shape.name()) == "pic" ||
      !shape.select_node(".//*[local-name()='t'][normalize-space()]").node().empty())
    return std::nullopt;
  pugi::xml_node fill = properties.find_child(
      [](const pugi::xml_node& child) { return std::string_view(child.name()).ends_with("Fill"); });
  if (fill.empty()) fill = Child(Child(shape, "style"), "fillRef");
  if (LocalName(fill.name()) != "solidFill" && NumberOf(Attribute(fill, "idx")) == 0)
    return std::nullopt;
  const pugi::xml_node colour = fill.first_child();
  const auto share = [&](std::string_view name, double otherwise) {
    const pugi::xml_node node = Child(colour, name);
    return node.empty() ? otherwise
                        : std::clamp(NumberOf(Attribute(node, "val")) / kWholeShare, 0.0, 2.0);
  };
  if (share("alpha", 1) < kOpaque) return std::nullopt;
  return cv::Vec3b(NamedColour(colour) * share("lumMod", 1) +
                   cv::Vec3d::all(255 * share("lumOff", 0)));
}

}  // namespace copymove
