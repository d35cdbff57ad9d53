#include "src/reading/documents/captions.h"

#include <regex>

#include "src/base/text.h"

namespace copymove {
namespace {

// In bytes: the start of a paragraph that is looked at.
constexpr std::size_t kStart = 90;
// In bytes: a longer caption is cut.
constexpr std::size_t kLongest = 6000;

}  // namespace

std::optional<Legend> ReadLegend(const std::string& paragraph) {
  constexpr auto kAnyCase = std::regex::icase | std::regex::optimize;
  static const std::regex spaces("(\\s|\xC2\xA0|\xE2\x80[\x82-\x8A\xAF])+");
  static const std::regex summary(
      R"(^ ?(g ?r ?a ?p ?h ?i ?c ?a ?l|visual) (a ?b ?s ?t ?r ?a ?c ?t|summary)|^ ?(toc|table of contents) (graphic|figure|image|entry))",
      kAnyCase);
  static const std::regex numbered(
      R"(^ ?((supp[a-z]*\.?|extended data|appendix) )?(f ?i ?g ?u ?r ?e|fig|t ?a ?b ?l ?e|scheme) ?[-.]? ?((S|E|EV|A)? ?\d{1,3}(\.\d{1,2}(?!\d))?|[IVX]{1,4}\b)(.*))",
      kAnyCase);
  // What may follow the number: nothing, a stop, a bar or a dash, or a word that starts a sentence.
  static const std::regex marked("^ ?([.:|]|\xE2\x80[\x93\x94]|\xE2\x94\x82|- ).*");
  static const std::regex opening(
      R"(^ (\(([Aa]\)|[Cc]ont|[Ss]ee|[Ll]egend|[Cc]olou?r)|[A-Z0-9]|[Cc]ontinued|a[ ,]|[a-z]+[-A-Z0-9]|[^ -~]).*)");
  const std::string start = std::regex_replace(paragraph.substr(0, kStart), spaces, " ");
  Legend legend{.text = paragraph.substr(0, kLongest)};
  if (std::regex_search(start, summary))
    return Legend{Legend::Kind::kSummary, "", legend.text, true};
  std::smatch parts;
  if (!std::regex_match(start, parts, numbered)) return std::nullopt;
  const std::string rest = parts.str(7);
  legend.is_bare = rest.find_first_not_of(" .:|") == std::string::npos;
  legend.is_marked = std::regex_match(rest, marked);
  if (!legend.is_bare && !legend.is_marked && !std::regex_match(rest, opening)) return std::nullopt;
  const std::string series = LowerCase(parts.str(2));
  const char word = LowerCase(parts.str(3))[0];
  legend.number = Replace(parts.str(4), ' ', "");
  if (!parts[5].matched && !series.empty())
    legend.number.insert(0, series[0] == 's' ? "S" : (series[0] == 'e' ? "ED" : "A"));
  // A scheme has numbers of its own, so it is kept apart as a table is.
  if (word != 'f') legend.kind = Legend::Kind::kTable;
  return legend;
}

void Name(const Legend& legend, Origin& origin) {
  origin.figure = legend.number;
  origin.caption = legend.text;
  origin.is_summary = legend.kind == Legend::Kind::kSummary;
}

}  // namespace copymove
