"""A figure gets the number of its own caption, or none."""
from pathlib import Path

from handmade import BODY, Pdf, bundled, encoded, jats, jats_figure, relations, text, zipped
from support import ProgramTest, photo

PICTURES = [photo(96, 72, seed) for seed in range(16)]


def shown(number):
    return f'<w:p><w:r><w:drawing><a:blip r:embed="r{number}"/></w:drawing></w:r></w:p>'


def run(words):
    return f'<w:r><w:t xml:space="preserve">{words}</w:t></w:r>'


def said(words):
    return f"<w:p>{run(words)}</w:p>"


def table(*rows):
    cells = ("".join(f"<w:tc>{cell}</w:tc>" for cell in row) for row in rows)
    return "<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in cells) + "</w:tbl>"


class Names(ProgramTest):
    def numbers(self, name, data):
        Path(name).write_bytes(data)
        record = self.json_of("screen", name, "-o", "out", "--across-only")
        return [image.get("figure") for image in record["images"]]

    def in_word(self, body):
        parts = {f"word/{i}.png": encoded(image, "PNG") for i, image in enumerate(PICTURES)}
        parts["word/document.xml"] = f"<w:body>{body}</w:body>"
        parts["word/_rels/document.xml.rels"] = relations(f"{i}.png" for i in range(len(PICTURES)))
        return self.numbers("a.docx", zipped(parts))

    def test_each_way_to_number_a_figure(self):
        numbers = {
            "Figure 3-1. Liver.": "3-1",
            "Figure 3.2: Liver.": "3.2",
            "S1 Fig. Liver.": "S1",
            "Supplemental Fig. 2. Liver.": "S2",
            "Figure SI-3. Liver.": "SI3",
            "Additional file 2: Figure S4. Liver.": "S4",
            "Extended Data Fig. 5 | Liver.": "ED5",
            "Figure EV6. Liver.": "EV6",
            "eFigure 7. Liver.": "e7",
            "Appendix Figure 8. Liver.": "A8",
            "Figure S9, related to Figure 2. Liver.": "S9",
            "Figure 1—figure supplement 2. Liver.": None,
            "Scheme 1. A route.": None,
        }
        body = "".join(shown(i) + said(words) + said(BODY) for i, words in enumerate(numbers))
        self.assertEqual(self.in_word(body), list(numbers.values()))

    def test_captions_in_the_next_row_of_a_table(self):
        rows = [shown(0), shown(1)], [said("Figure 1. Liver."), said("Figure 2. Lung.")]
        self.assertEqual(self.in_word(table(*rows)), ["1", "2"])

    def test_fields_that_word_has_yet_to_count(self):
        field = f'<w:fldSimple w:instr=" SEQ Figure \\* ARABIC ">{run("1")}</w:fldSimple>'
        caption = f"<w:p>{run('Figure ')}{field}{run('. Liver.')}</w:p>"
        self.assertEqual(self.in_word("".join(shown(i) + caption for i in range(3))), list("123"))

    def test_captions_above_their_figures(self):
        pdf = Pdf()
        placed = [(pdf.image(PICTURES[i]), 150, y, 300, 225) for i, y in enumerate((470, 200))]
        captions = text(150, 705, "Figure 1. Liver.") + text(150, 435, "Figure 2. Lung.")
        pdf.page(*placed, more=captions)
        self.assertEqual(self.numbers("a.pdf", pdf.bytes()), ["1", "2"])

    def test_the_parts_of_a_group_have_its_number(self):
        parts = jats_figure("(a)", "a") + jats_figure("(b)", "b")
        files = {f"{name}.png": encoded(PICTURES[i], "PNG") for i, name in enumerate("ab")}
        files["a.xml"] = jats(f"<fig-group><label>Figure 2</label>{parts}</fig-group>")
        self.assertEqual(self.numbers("a.zip", bundled(files)), ["2", "2"])
