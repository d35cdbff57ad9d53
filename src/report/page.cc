#include "src/report/page.h"

#include "src/base/text.h"
#include "src/report/wording.h"

namespace copymove {

std::string FillPage(std::string_view name, const std::map<std::string_view, std::string>& values) {
  std::string page;
  std::string_view rest = Asset(name);
  for (std::size_t open = rest.find("{{"); open != std::string_view::npos; open = rest.find("{{")) {
    const std::size_t close = rest.find("}}", open);
    const std::string_view key = rest.substr(open + 2, close - open - 2);
    const auto value = values.find(key);
    page.append(rest.substr(0, open)).append(value != values.end() ? value->second : Asset(key));
    rest.remove_prefix(close + 2);
  }
  return page.append(rest);
}

std::string PageHtml(const Page& page) {
  const auto joined = [](const std::vector<std::string_view>& names) {
    std::string text;
    for (const std::string_view name : names) text.append(Asset(name)).append("\n");
    return text;
  };
  return FillPage("page.html", {{"title", HtmlText(page.title)},
                                {"allows", page.allows},
                                {"images", page.images},
                                {"code", page.code},
                                {"styles", joined(page.styles)},
                                {"body", page.body},
                                {"scripts", joined(page.scripts)}});
}

std::string ReportHtml(const std::string& title, const std::string& body, std::string_view script) {
  return PageHtml({title,
                   {"report.css", "handover.css"},
                   body,
                   {"controls.js", "pairs.js", "choosing.js", script, "tone.js", "marks.js",
                    "tools.js", "keys.js", "aligning.js", "own.js", "zip.js", "boxes.js",
                    "query.js", "handover.js", "start.js"}});
}

std::string WarningsHtml(const std::vector<std::string>& warnings) {
  std::string html;
  for (const std::string& warning : warnings) {
    const auto [fact, advice] = SplitAdvice(warning);
    html += FillPage("warning.html", {{"fact", HtmlText(fact)}, {"advice", HtmlText(advice)}});
  }
  return html;
}

}  // namespace copymove
