"""A panel gets its own letter, from the figure's pixels or its text, or none."""
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from handmade import Pdf, text
from support import ProgramTest, photo

# The top left corners of six panels, in two rows.
CORNERS = [(60 + 290 * column, 60 + 260 * row) for row in range(2) for column in range(3)]


def lettered(*words, font="LiberationSans-Bold.ttf", colour="black"):
    """Each of `words` is a text, a panel, and the text's place from that panel's corner."""
    sheet = Image.new("RGB", (900, 560), "white")
    for seed, corner in enumerate(CORNERS):
        sheet.paste(Image.fromarray(photo(seed=seed)), corner)
    face = ImageFont.truetype(font, 26)
    for word, panel, *place in words:
        ImageDraw.Draw(sheet).text(tuple(np.add(CORNERS[panel], place)), word, colour, face)
    return np.array(sheet)


def each(words, x, y):
    return [(word, panel, x, y) for panel, word in enumerate(words) if word != " "]


class Letters(ProgramTest):
    def letters(self, name):
        (image,) = self.json_of("screen", name, "-o", "out", "--across-only")["images"]
        panels = [panel for panel in image["panels"] if panel["kind"] == "photo"]
        panels.sort(key=lambda panel: (panel["box"][1] // 150, panel["box"][0]))
        return "".join(panel.get("label", "-") for panel in panels)

    def test_each_way_to_letter_a_figure(self):
        under = [("(a)", 0, 250, 190), ("(b)", 2, 105, 190), ("(c)", 4, 105, 190)]
        for expected, words, options in (
            ("ABCDEF", each("ABCDEF", -30, -35), {}),
            ("aabccc", each("a bc", -30, -35), {"font": "LiberationSerif-Regular.ttf"}),
            ("ACCB[C-][C-]", each("AC B", -30, -35) + [("Treated", 2, 60, -35)], {}),
            ("abcdef", each("abcdef", 10, 140), {"colour": "white"}),
            ("aabccc", under, {}),
            ("aa[a-]bbc", [("a", 0, -30, 160), ("b", 3, -30, 160), ("c", 5, -30, 160)], {}),
            ("------", each(["Control", "Drug A", "Drug B"], 70, -35), {}),
            ("------", [(letter, 0, 30 * i, -35) for i, letter in enumerate("ABCD")], {}),
        ):
            with self.subTest(words=words):
                name = self.save("a.jpg", lettered(*words, **options), quality=85)
                # Where a tall part and a wide one may cross, the corner has no letter.
                self.assertRegex(self.letters(name), expected)

    def test_a_letter_that_is_lacking_gives_its_panel_to_no_other(self):
        found = self.letters(self.save("a.png", lettered(*each("ABCD F", -30, -35))))
        self.assertEqual(found, "ABCD-F")

    def test_text_under_the_parts_wins_over_letters_within_them(self):
        pdf = Pdf()
        placed = [(pdf.image(photo(seed=i)), 60 + 260 * i, 420, 240, 180) for i in range(2)]
        lanes = b"".join(text(330 + 50 * i, 605, letter) for i, letter in enumerate("ABCD"))
        words = lanes + text(174, 405, "(a)") + text(434, 405, "(b)")
        pdf.page(*placed, more=words + text(60, 370, "Figure 1. Cells."))
        Path("a.pdf").write_bytes(pdf.bytes())
        self.assertEqual(self.letters("a.pdf"), "ab")

    def test_a_pair_shows_the_headings_of_its_sides(self):
        pdf = Pdf()
        placed = [(pdf.image(photo()), 60 + 260 * i, 420, 240, 180) for i in range(2)]
        words = text(160, 606, "Control") + text(420, 606, "Drug <5>")
        Path("a.pdf").write_bytes(pdf.page(*placed, more=words).bytes())
        self.run_program("screen", "a.pdf", "-o", "out")
        self.assertRegex(Path("out/index.html").read_text(), r">Control</q>(?s:.*)>Drug &lt;5&gt;<")
        sheet = lettered(*each(["Control", "Drug"], 70, -35))
        sheet[60:240, 350:590] = photo(seed=0)
        self.run_program("screen", self.save("a.png", sheet), "-o", "out")
        self.assertEqual(Path("out/index.html").read_text().count("Over it: <img"), 2)

    def test_a_panels_letter_is_no_heading(self):
        def report(name):
            self.run_program("screen", name, "-o", "out")
            page = Path("out/index.html").read_text()
            self.assertIn('class="pair', page)
            return page.count("Beside it: "), page.count("Over it: ")

        for words, shown in ([], (0, 0)), ([("WT", 0, -48, 75)], (2, 0)):
            sheet = lettered(*each("ABCDEF", -28, -6), *words)
            sheet[60:240, 640:880] = photo(seed=1)
            self.assertEqual(report(self.save("a.png", sheet)), shown)
        pdf = Pdf()
        placed = [(pdf.image(photo()), 60 + 270 * i, 420, 240, 180) for i in range(2)]
        words = text(45, 588, "A") + text(315, 588, "B") + text(60, 390, "Figure 1. Cells.")
        Path("a.pdf").write_bytes(pdf.page(*placed, more=words).bytes())
        self.assertEqual(report("a.pdf"), (0, 0))
