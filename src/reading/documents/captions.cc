#include "src/reading/documents/captions.h"

#include <cctype>
#include <regex>

#include "src/base/text.h"

namespace copymove {
namespace {

// In bytes: the start of a paragraph that is looked at.
constexpr std::size_t kStart = 90;
// In bytes: a longer caption is cut.
constexpr std::size_t kLongest = 6000;

constexpr auto kAnyCase = std::regex::icase | std::regex::optimize;

// With plain spaces and hyphens, and in the usual order: "S1 Fig" as "Fig S1".
std::string PlainStart(const std::string& paragraph) {
  static const std::regex spaces("(\\s|\xC2\xA0|\xE2\x80[\x82-\x8A\xAF])+");
  static const std::regex hyphen("(\\d|S|SI)\xE2\x80[\x90-\x93](?=\\d)");
  static const std::regex number_first(R"(^ ?(S\d{1,3}) (Fig(ure)?|Table)\b)", kAnyCase);
  static const std::regex additional(R"(^ ?additional file ?\d+ ?[:.,]? ?)", kAnyCase);
  std::string start = std::regex_replace(paragraph.substr(0, kStart), spaces, " ");
  start = std::regex_replace(start, hyphen, "$1-");
  return std::regex_replace(std::regex_replace(start, additional, ""), number_first, "$2 $1");
}

// `series` is what stands before the word "figure", in lower case.
std::string NumberIn(const std::string& series, const std::string& printed) {
  static const std::regex lettered("^(SI?)[- ]?(?=\\d)");
  std::string number = Replace(std::regex_replace(printed, lettered, "$1"), ' ', "");
  if (series.empty() || number.find_first_of("SsE") != std::string::npos) return number;
  if (series.starts_with("extended")) return "ED" + number;
  if (series == "e") return "e" + number;
  if (!series.starts_with("appendix")) return "S" + number;
  return std::isdigit(static_cast<unsigned char>(number[0])) != 0 ? "A" + number : number;
}

}  // namespace

std::optional<Legend> ReadLegend(const std::string& paragraph) {
  static const std::regex summary(
      R"(^ ?(g ?r ?a ?p ?h ?i ?c ?a ?l|visual) (a ?b ?s ?t ?r ?a ?c ?t|summary)|^ ?(toc|table of contents) (graphic|figure|image|entry))",
      kAnyCase);
  static const std::regex numbered(
      R"(^ ?((?:(?:online|electronic) )?(?:supp[a-z]*\.?|extended|appendix|online|web|esm|si|additional)(?: (?:data|information|materials?|view|online))?[:,]? |e|s)?)"
      R"((f ?i ?g ?u ?r ?e|fig|t ?a ?b ?l ?e|scheme) ?[-.]? ?)"
      R"(((?:(?:SI?|EV?|ED|W)[- ]?|[A-D]\.?|A )?\d{1,3}(?:\.\d{1,2}(?!\d)|-\d{1,2}(?![\dA-Za-z-])|S\b)?|[IVX]{1,4}\b)(.*))",
      kAnyCase);
  // Such a figure is not the one whose number it starts with.
  static const std::regex supplement(
      "^ ?(?:[-:,.]|\xE2\x80[\x93\x94])? ?((?:figure )?supplement(?:ary figure)?|source "
      "data|video) ?(\\d{1,2})\\b(.*)",
      kAnyCase);
  // What may follow the number: nothing, a stop, a bar or a dash, or a word that starts a sentence.
  static const std::regex marked("^ ?([.:|]|\xE2\x80[\x93\x94]|\xE2\x94\x82|- ).*");
  static const std::regex opening(
      R"(^ (\(([Aa]\)|[Cc]ont|[Ss]ee|[Ll]egend|[Cc]olou?r|[Rr]elated)|[A-Z0-9]|[Cc]ontinued|a[ ,]|[a-z]+[-A-Z0-9]|[^ -~]).*|^,? [Rr]elated to .*)");
  const std::string start = PlainStart(paragraph);
  Legend legend{.text = paragraph.substr(0, kLongest)};
  if (std::regex_search(start, summary))
    return Legend{Legend::Kind::kSummary, "", legend.text, true};
  std::smatch parts;
  if (!std::regex_match(start, parts, numbered)) return std::nullopt;
  const std::string numbers_rest = parts.str(4);
  std::smatch more;
  legend.is_label = std::regex_match(numbers_rest, more, supplement);
  const std::string rest = legend.is_label ? more.str(3) : numbers_rest;
  legend.is_bare = rest.find_first_not_of(" .:|") == std::string::npos;
  legend.is_marked = std::regex_match(rest, marked);
  if (!legend.is_bare && !legend.is_marked && !std::regex_match(rest, opening)) return std::nullopt;
  legend.number = NumberIn(LowerCase(parts.str(1)), parts.str(3));
  if (legend.is_label)
    legend.number = "Figure " + legend.number + "—" + LowerCase(more.str(1)) + " " + more.str(2);
  // A scheme has numbers of its own, so it is kept apart as a table is.
  if (const char word = LowerCase(parts.str(2))[0]; word != 'f') {
    legend.kind = Legend::Kind::kTable;
    legend.number.insert(0, word == 't' ? "Table " : "Scheme ");
    legend.is_label = true;
  }
  return legend;
}

void NoteIfFullest(const Legend& legend, std::map<std::string, Legend>& fullest) {
  if (legend.kind == Legend::Kind::kFigure &&
      legend.text.size() > fullest[legend.number].text.size())
    fullest[legend.number] = legend;
}

Legend Fullest(const Legend& legend, const std::map<std::string, Legend>& fullest) {
  return legend.is_bare && fullest.contains(legend.number) ? fullest.at(legend.number) : legend;
}

void Name(const Legend& legend, Origin& origin) {
  (legend.is_label ? origin.place : origin.figure) = legend.number;
  origin.caption = legend.text;
  origin.is_summary = legend.kind == Legend::Kind::kSummary;
}

}  // namespace copymove
