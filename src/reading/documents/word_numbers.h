// The numbers that Word counts for itself: those of SEQ fields, and of captions that are a list.
#pragma once

#include <map>
#include <pugixml.hpp>
#include <string>

namespace copymove {

// Its calls follow the order of the text.
class WordNumbers {
 public:
  WordNumbers() = default;
  // From the document's numbering.xml and styles.xml, which may be empty.
  WordNumbers(const pugi::xml_node& numbering, const pugi::xml_node& styles);

  // What a field shows, given its instruction and the result that the file has stored.
  std::string Field(const std::string& instruction, const std::string& stored);
  // Such as "Figure 3. ", if the paragraph is on a list whose items start with a word.
  std::string Heading(const pugi::xml_node& paragraph);

 private:
  struct Sequence {
    int count = 0;
    std::string stored;
  };
  struct List {
    std::string pattern;  // With "%1" for the number.
    int next = 1;
  };

  std::map<std::string, Sequence> sequences_;
  std::map<std::string, List> lists_;
  std::map<std::string, std::string> lists_of_styles_;
};

}  // namespace copymove
