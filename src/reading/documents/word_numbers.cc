#include "src/reading/documents/word_numbers.h"

#include <algorithm>
#include <cctype>
#include <sstream>
#include <utility>

#include "src/base/text.h"
#include "src/reading/documents/office_xml.h"

namespace copymove {
namespace {

std::string ValueOf(const pugi::xml_node& node, std::string_view child) {
  return std::string(Attribute(Child(node, child), "val"));
}

int CountOf(std::string_view text) {
  return static_cast<int>(std::clamp(NumberOf(text), 0.0, 1e6));
}

}  // namespace

WordNumbers::WordNumbers(const pugi::xml_node& numbering, const pugi::xml_node& styles) {
  std::map<std::string_view, List> kinds;
  for (const pugi::xml_node kind : numbering.children()) {
    const pugi::xml_node level = Child(kind, "lvl");
    const std::string pattern = ValueOf(level, "lvlText");
    if (ValueOf(level, "numFmt") == "decimal" && pattern.find("%1") != std::string::npos &&
        std::isalpha(static_cast<unsigned char>(pattern[0])) != 0)
      kinds[Attribute(kind, "abstractNumId")] = {pattern,
                                                 std::max(CountOf(ValueOf(level, "start")), 1)};
  }
  for (const pugi::xml_node list : numbering.children()) {
    if (const auto kind = kinds.find(ValueOf(list, "abstractNumId")); kind != kinds.end())
      lists_.emplace(Attribute(list, "numId"), kind->second);
  }
  for (const pugi::xml_node style : styles.children())
    lists_of_styles_.emplace(Attribute(style, "styleId"),
                             ValueOf(Child(Child(style, "pPr"), "numPr"), "numId"));
}

std::string WordNumbers::Field(const std::string& instruction, const std::string& stored) {
  std::istringstream words(LowerCase(instruction));
  std::string kind;
  std::string name;
  if (!(words >> kind >> name) || kind != "seq") return stored;
  Sequence& sequence = sequences_[name];
  bool is_plain = true;
  for (std::string word; words >> word;) {
    if (word == "\\c" || word == "\\h") return stored;
    if (word == "\\r" && words >> word) sequence.count = CountOf(word) - 1;
    if (word == "\\s" || word == "roman" || word == "alphabetic") is_plain = false;
  }
  // A program that writes fields leaves them empty or all alike, for Word to count.
  const bool is_stale = std::exchange(sequence.stored, stored) == stored || CountOf(stored) == 0;
  sequence.count = is_stale ? sequence.count + 1 : CountOf(stored);
  return is_stale && is_plain ? std::to_string(sequence.count) : stored;
}

std::string WordNumbers::Heading(const pugi::xml_node& paragraph) {
  const pugi::xml_node settings = Child(paragraph, "pPr");
  const pugi::xml_node own = Child(settings, "numPr");
  const auto list = lists_.find(own.empty() ? lists_of_styles_[ValueOf(settings, "pStyle")]
                                            : ValueOf(own, "numId"));
  if (list == lists_.end() || CountOf(ValueOf(own, "ilvl")) > 0) return "";
  std::string text = list->second.pattern;
  return text.replace(text.find("%1"), 2, std::to_string(list->second.next++)) + " ";
}

}  // namespace copymove
