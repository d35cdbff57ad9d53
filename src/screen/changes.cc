#include "src/screen/changes.h"

#include "src/base/text.h"
#include "src/report/page.h"
#include "src/report/wording.h"
#include "src/screen/names.h"
#include "src/screen/overview.h"

namespace copymove {
namespace {

NoteCard CardOfRevision(const Screening& screening, const Revision& revision, std::string label) {
  const PictureInfo& image = screening.images[revision.image];
  Side side = SideOf(screening, revision.image, revision.panel);
  if (revision.earlier) side.box = revision.difference;
  const std::string outline =
      BoxPath(revision.panel) + (revision.earlier ? BoxPath(revision.difference) : "");
  NoteCard card{std::move(label), RevisionText(screening, revision),
                revision.earlier ? "differs in part from the earlier version"
                                 : "is new, or shows another picture than the earlier version did",
                side,
                SourceHtml(image, revision.image, outline,
                           "Now: " + HtmlText(Caption(image, revision.panel)))};
  if (const std::optional<std::size_t>& earlier = revision.earlier)
    card.sources += SourceHtml(screening.images[*earlier], *earlier, "",
                               "Before: " + HtmlText(Caption(screening.images[*earlier])));
  return card;
}

std::string EarlierFindingsHtml(const Screening& screening, const Sections& sections) {
  std::string html;
  for (const auto& [a, b, match] : screening.earlier_findings) {
    html += "<li><b>" +
            (match ? "Remains, as #" + sections.prefix + std::to_string(*match + 1) : "Gone") +
            ":</b> <bdi>" +
            HtmlText(a == b ? "within " + a : std::string(a).append(" and ").append(b)) +
            "</bdi></li>\n";
  }
  return html.empty() ? "" : FillPage("earlier_findings.html", {{"findings", html}});
}

}  // namespace

std::string RevisionText(const Screening& screening, const Revision& revision) {
  const PictureInfo& image = screening.images[revision.image];
  const std::string panel = Caption(image, revision.panel) + ": the " +
                            (revision.panel.width > 3 * revision.panel.height ? "strip" : "panel") +
                            " of " + Place({revision.panel});
  if (!revision.earlier) return panel + " is new, or shows another picture than before";
  return panel + " differs from " + Caption(screening.images[*revision.earlier]) + " in " +
         Place({revision.difference});
}

std::string RevisionsHtml(const Screening& screening, Sections& sections) {
  std::string html;
  std::size_t number = 0;
  for (const Revision& revision : screening.revisions.value_or(std::vector<Revision>()))
    html += sections.Add(CardOfRevision(screening, revision, "R" + std::to_string(++number)));
  return (html.empty() ? "" : FillPage("revisions.html", {{"revisions", html}})) +
         EarlierFindingsHtml(screening, sections);
}

}  // namespace copymove
