"""A PDF as its reader sees it, and the names of its figures."""
import csv
import io
import json
import os
import shutil
import zipfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from handmade import BODY, Pdf, encoded, text
from support import FIXTURES, ProgramTest, forgery, photo


def names(record):
    return [(image["page"], image.get("figure")) for image in record["images"]]


class Papers(ProgramTest):
    def setUp(self):
        super().setUp()
        self.pdf = Pdf()

    def picture(self, seed, x=100, y=420, width=240, height=180):
        return self.pdf.image(photo(seed=seed)), x, y, width, height

    def screen(self, *more):
        Path("a.pdf").write_bytes(self.pdf.bytes())
        return self.json_of("screen", "a.pdf", *more, "-o", "out")

    def test_a_match_is_called_by_its_figure_and_panel(self):
        letters = text(60, 606, "A", size=14) + text(310, 606, "B", size=14)
        caption = text(60, 390, "Figure 3. Two fields,", "both stained.")
        body = text(60, 300, "Figure 4 shows that", BODY, BODY)
        self.pdf.page(self.picture(1, 60), self.picture(2, 310), more=letters + caption + body)
        self.pdf.page(self.picture(2), more=text(100, 400, "Supplementary Figure 2: Controls."))
        record = self.screen()
        self.assertEqual(names(record), [(1, "3"), (2, "S2")])
        first = record["images"][0]
        self.assertEqual(first["caption"], "Figure 3. Two fields, both stained.")
        self.assertEqual([panel["label"] for panel in first["panels"]], ["A", "B"])
        self.assertEqual(record["warnings"], [])
        with open("out/matches.csv", encoding="utf-8-sig", newline="") as file:
            (row,) = csv.DictReader(file)
        self.assertEqual((row["a_name"], row["b_name"]), ("Figure 3B, page 1", "Figure S2, page 2"))
        self.assertIn("Figure 3B, page 1", Path("out/index.html").read_text())
        self.assertIn("Figure 3B, page 1", self.run_program("screen", "a.pdf", "-o", "out").stdout)

    def test_headings_excuse_a_repeat_or_forbid_that(self):
        grey = photo()[..., :1]
        stains = [grey * [0, 1, 0], grey * [0, 1, 0] + photo(seed=2)[..., :1] * [1, 0, 0]]
        for headings, second, expected in (
            (("GFP", "Actin"), stains[1], "channels"),
            (("Control", "LPS"), stains[1], None),
            (("GFP", "Actin"), stains[0], None),
            (("GFP", "Merge"), stains[0], "channels"),
        ):
            with self.subTest(headings=headings, expected=expected):
                self.pdf = Pdf()
                panels = [
                    (self.pdf.image(pixels.astype(np.uint8)), x, 420, 240, 180)
                    for pixels, x in ((stains[0], 60), (second, 310))
                ]
                words = text(160, 605, headings[0]) + text(410, 605, headings[1])
                self.pdf.page(*panels, more=words + text(60, 390, "Figure 1. Cells."))
                record = self.screen()
                (pair,) = record["look_alikes"] if expected else record["matches"]
                self.assertEqual(pair.get("expected"), expected)

    def test_cover_art_is_no_finding_and_the_headline_counts_it(self):
        cover = self.pdf.image(forgery()[0])
        self.pdf.page((cover, 100, 600, 120, 90), more=text(60, 300, BODY, BODY))
        self.pdf.page(self.picture(2), more=text(100, 400, "Figure 1. Liver."))
        record = self.screen()
        self.assertEqual([pair.get("expected") for pair in record["look_alikes"]], ["furniture"])
        headline = self.run_program("screen", "a.pdf", "-o", "out").stdout.splitlines()[0]
        self.assertIn("1 repeat seems to be on purpose", headline)

    def test_small_panels_of_two_crowded_figures_are_compared(self):
        for page in (1, 2):
            sheet = np.full((440, 600, 3), 255, np.uint8)
            for i in range(64):
                seed = 1 if i == 20 * page else 100 * page + i
                shown = photo(75, 55, seed)[4 * page :, 4 * page :][:46, :66]
                sheet[8 + i // 8 * 54 :, 8 + i % 8 * 74 :][:46, :66] = shown
            placed = self.pdf.image(sheet), 60, 420, 450, 330
            self.pdf.page(placed, more=text(60, 400, f"Figure {page}. Fields."))
        (match,) = self.screen()["matches"]
        self.assertEqual((match["a"]["image"], match["b"]["image"]), (0, 1))

    def test_a_second_shot_is_a_match_in_a_paper_and_a_look_alike_among_many_photos(self):
        scene, noise = photo(300, 220), np.random.default_rng(1).normal(0, 6, (180, 240, 1))
        self.save("in/a.png", scene[:180, :240])
        self.save("in/b.png", (0.8 * scene[40:, 60:] + noise).clip(0, 255).astype(np.uint8))
        record = self.json_of("screen", "in", "-o", "few", "--across-only")
        self.assertIn("the same field", record["matches"][0]["reasons"][0])
        for seed in range(2, 42):
            self.save(f"in/{seed}.png", photo(64, 48, seed))
        record = self.json_of("screen", "in", "-o", "many", "--across-only")
        firsts = [pair["reasons"][0] for pair in record["matches"]]
        self.assertNotIn("the same field", " ".join(firsts))

    def test_a_caption_on_the_next_page(self):
        self.pdf.page(self.picture(1, 60, 200, 480, 360))
        self.pdf.page(more=text(60, 740, "Fig. 5. A large plate.") + text(60, 600, BODY, BODY))
        self.assertEqual(names(self.screen()), [(1, "5")])

    def test_legends_that_are_listed_before_their_figures(self):
        self.pdf.page(more=text(60, 700, "Figure 1. Liver.") + text(60, 600, "Figure 2. Lung."))
        self.pdf.page(self.picture(1)).page(self.picture(2))
        record = self.screen()
        self.assertEqual(names(record), [(2, "1"), (3, "2")])
        self.assertEqual(record["images"][1]["caption"], "Figure 2. Lung.")
        # With one plate more, nothing tells which is which.
        self.pdf.page(self.picture(3))
        self.assertEqual(names(self.screen()), [(2, None), (3, None), (4, None)])

    def test_without_a_caption_a_picture_is_called_by_its_place(self):
        self.pdf.page(self.picture(1, y=520), self.picture(1, y=120))
        self.assertEqual(names(self.screen()), [(1, None), (1, None)])
        said = self.run_program("screen", "a.pdf", "-o", "out").stdout
        self.assertIn("page 1, upper picture and a.pdf, page 1, lower picture", said)

    def test_what_is_clipped_covered_or_off_the_page_is_not_shown(self):
        image = self.pdf.image(photo(320, 240))
        crops = b"q 100 520 320 100 re W n 320 0 0 240 100 380 cm /X0 Do Q "
        crops += b"q 100 380 320 100 re W n 320 0 0 240 100 380 cm /X0 Do Q "
        covered = b"q 320 0 0 240 100 60 cm /X0 Do Q 1 g 90 50 340 260 re f 0 g "
        self.pdf.page((image, 700, 300, 320, 240), more=crops + covered)
        record = self.screen(self.save("top.png", photo(320, 240)[:90]))
        files = [
            [record["images"][m[side]["image"]]["path"] for side in "ab"] for m in record["matches"]
        ]
        self.assertEqual(files, [["a.pdf", "top.png"]])

    def test_a_picture_in_a_stamp_or_coded_as_a_fax_is_read(self):
        stamp = self.pdf.form((self.pdf.image(photo()), 0, 0, 1, 1))
        note = self.pdf.add(f"/Type/Annot/Subtype/Stamp/Rect[100 300 340 480]/AP<</N {stamp}>>")
        self.pdf.page()
        self.pdf.objects[-1] = self.pdf.objects[-1][:-2] + f"/Annots[{note}]>>".encode()
        self.assertEqual(len(self.screen(self.save("b.png", photo()[20:]))["matches"]), 1)
        fax = io.BytesIO()
        Image.fromarray(photo()[..., 0] > 128).save(fax, "TIFF", compression="group4")
        tags = Image.open(fax).tag_v2
        entries = "/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns 240>>/ColorSpace/DeviceGray"
        data = fax.getvalue()[tags[273][0] :][: tags[279][0]]
        self.pdf.page((self.pdf.image(photo(), entries, data, bits=1), 100, 420, 240, 180))
        self.assertEqual([page for page, _ in names(self.screen("--across-only"))], [1, 2])

    def test_a_graphical_abstract_repeats_a_panel_on_purpose(self):
        self.pdf.page(self.picture(1), more=text(100, 615, "Graphical abstract"))
        self.pdf.page(self.picture(1), more=text(100, 400, "Figure 1. Cells."))
        record = self.screen("--min-evidence", "0.5")
        self.assertEqual(record["matches"], [])
        self.assertEqual([pair["expected"] for pair in record["look_alikes"]], ["summary"])

    def test_a_small_picture_with_its_captions_is_no_logo_and_plain_text_no_loss(self):
        for number in "123":
            caption = text(100, 725, f"Figure {number}. Control.")
            self.pdf.page(
                self.picture(1, 100, 740, 60, 45), more=caption + text(60, 600, BODY, BODY)
            )
        self.pdf.page(more=text(60, 600, BODY, BODY) + b"60 500 m 540 500 l S " * 60)
        record = self.screen()
        self.assertEqual((len(record["matches"]), record["warnings"]), (2, []))

    def test_a_scanned_page_is_divided_into_text_and_figures(self):
        rng = np.random.default_rng(1)
        for place in ((150, 150), (500, 900), None):
            sheet = Image.new("L", (600, 800), 232)
            for y in range(30, 770, 14):
                ImageDraw.Draw(sheet).text((40, y), BODY, 20)
            sheet = sheet.resize((1200, 1600), Image.BICUBIC)
            if place:
                sheet.paste(232, (0, place[1] - 50, 1200, place[1] + 410))
                sheet.paste(Image.fromarray(photo(480, 360)[..., 0]), place)
            scan = (np.array(sheet) + rng.normal(0, 2, (1600, 1200))).clip(0, 255).astype(np.uint8)
            self.pdf.page((self.pdf.image(scan), 0, 0, 600, 800))
        record = self.screen()
        self.assertEqual((names(record), len(record["matches"])), ([(1, None), (2, None)], 1))
        self.assertLess(record["images"][0]["height"], 400)
        prints = [entry["page"] for entry in record["set_aside"] if "print" in entry["reason"]]
        self.assertEqual(prints, [1, 2, 3])

    def test_a_missing_program_is_named_and_a_file_name_is_never_an_option(self):
        Path("-v $(x).pdf").write_bytes(self.pdf.page(self.picture(1)).bytes())
        self.assertEqual(names(self.json_of("screen", "./-v $(x).pdf", "-o", "out")), [(1, None)])
        bare = {**os.environ, "PATH": "/nowhere"}
        run = self.run_program("screen", "./-v $(x).pdf", "-o", "other", status=1, env=bare)
        self.assertRegex(run.stderr, "pdf: the program pdf.* install poppler-utils")

    def test_a_zip_of_a_submission_is_opened(self):
        self.pdf.page(self.picture(1), more=text(100, 400, "Figure 1. Cells."))
        with zipfile.ZipFile("all.zip", "w") as archive:
            archive.writestr("paper.pdf", self.pdf.bytes())
            archive.writestr("../raw/b.png", encoded(photo()[30:], "PNG"))
            archive.writestr("cut.png", encoded(photo(), "PNG")[:900])
            archive.writestr("more.zip", b"PK\3\4")
        record = self.json_of("screen", "all.zip", "-o", "out", status=1)
        parts = [(image["part"], image.get("figure")) for image in record["images"]]
        self.assertEqual(parts, [("../raw/b.png", None), ("paper.pdf", "1")])
        self.assertEqual(len(record["matches"]), 1)
        self.assertIn("cut.png", record["errors"][0]["error"])
        self.assertIn("more.zip", record["errors"][0]["error"])

    def test_a_vector_trace_is_found_again_in_a_later_paper(self):
        def paper(name, width, *seeds):
            steps = [f"0.6 w 100 420 {width} 220 re S"]
            for row, seed in enumerate(seeds):
                noise = np.random.default_rng(seed).normal(470 + 100 * row, 1.5, 600)
                x = np.linspace(100, 100 + width, 600)
                heights = noise + 40 / (1 + (x - 200) ** 2)
                points = " ".join(f"{a:.2f} {b:.2f} l" for a, b in zip(x, heights))
                steps.append(f"{row} 0 0 RG 100 {heights[0]:.2f} m {points} S")
            ticks = b"".join(text(95 + 60 * i, 406, str(10 * i)) for i in range(6))
            drawn = " ".join(steps).encode() + b" " + ticks + text(100, 380, "Figure 2. Spectra.")
            Path(name).write_bytes(Pdf().page(more=drawn).bytes())

        paper("old.pdf", 320, 1, 2)
        paper("new.pdf", 380, 3, 1)
        self.assertEqual(self.json_of("screen", "old.pdf", "-o", "old")["matches"], [])
        (match,) = self.json_of("screen", "new.pdf", "-o", "new", "--against", "old")["matches"]
        self.assertIn("same noise", match["reasons"][0])
        self.assertIn('class="overlaid"', Path("new/index.html").read_text())

    def test_stored_screenings_of_a_paper_still_serve_as_archives(self):
        self.save("crop.png", np.array(Image.open(FIXTURES / "paper/picture.jpg"))[20:, 30:])
        for version in (f"screen-v{number}-paper" for number in range(1, 5)):
            shutil.copytree(FIXTURES / version, version)
            listing = Path(version, "shard-0-of-1.listing")
            listing.write_text(
                json.dumps({**json.loads(listing.read_text()), "base": str(FIXTURES)})
            )
            record = self.json_of(
                "screen", "crop.png", "-o", f"{version}.out", "--against", version
            )
            self.assertEqual((len(record["matches"]), record["images"][1]["figure"]), (1, "1"))
