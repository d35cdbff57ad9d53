// Office's XML, by local names, since a writer chooses its own prefixes.
#pragma once

#include <charconv>
#include <cmath>
#include <pugixml.hpp>
#include <string_view>

namespace copymove {

inline std::string_view LocalName(std::string_view name) { return name.substr(name.find(':') + 1); }

inline pugi::xml_node Child(const pugi::xml_node& node, std::string_view name) {
  return node.find_child(
      [&](const pugi::xml_node& child) { return LocalName(child.name()) == name; });
}

inline std::string_view Attribute(const pugi::xml_node& node, std::string_view name) {
  return node
      .find_attribute([&](const pugi::xml_attribute& one) { return LocalName(one.name()) == name; })
      .value();
}

// 0 if it is none.
inline double NumberOf(std::string_view text) {
  double value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return std::isfinite(value) ? value : 0;
}

}  // namespace copymove
