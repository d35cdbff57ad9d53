#include "src/report/page.h"

#include "src/base/text.h"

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

std::string WarningsHtml(const std::vector<std::string>& warnings) {
  std::string html;
  for (const std::string& warning : warnings)
    html += "<p class=warning>Note: " + HtmlText(warning) + ".</p>\n";
  return html;
}

}  // namespace copymove
