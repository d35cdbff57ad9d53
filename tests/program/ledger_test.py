"""All that a file shows is searched, or is named with a reason."""
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

from handmade import BODY, Pdf, bundled, encoded, jats, jats_figure, text
from support import PROGRAM, ROOT, ProgramTest, photo

JPEG = "/Filter/DCTDecode/ColorSpace/DeviceRGB"


class Ledger(ProgramTest):
    def screen(self, pdf, status=0):
        Path("a.pdf").write_bytes(pdf.bytes())
        return self.json_of("screen", "a.pdf", "-o", "out", status=status)

    def headline(self, *inputs, status=0):
        return self.run_program("screen", *inputs, "-o", "out", status=status).stdout.split("\n")[0]

    def test_what_is_set_aside_is_listed_counted_and_shown(self):
        pdf = Pdf()
        logo = pdf.image(photo(seed=9)), 40, 740, 60, 45
        for seed in (1, 2, 3):
            caption = text(100, 400, f"Figure {seed}. Cells.")
            pdf.page(logo, (pdf.image(photo(seed=seed)), 100, 420, 240, 180), more=caption)
        pdf.page((pdf.image(photo(seed=4)), 700, 420, 240, 180), more=text(60, 700, BODY))
        record = self.screen(pdf)
        self.assertEqual([image["page"] for image in record["images"]], [1, 1, 2, 3])
        self.assertEqual([entry["page"] for entry in record["set_aside"]], [2, 3, 4])
        first = record["set_aside"][0]
        self.assertEqual(first["path"], "a.pdf")
        self.assertIn("logo", first["reason"])
        np.testing.assert_allclose(first["box"], [40, 15, 60, 45], atol=2)
        said = "but 3 other pictures or drawings were set aside"
        self.assertIn(said, self.headline("a.pdf"))
        report = Path("out/index.html").read_text()
        self.assertIn(said, report)
        self.assertRegex(report, r'(?s)<img alt="" src="data:image/jpeg.{200,9000}logo.*2 times')
        audit = [sys.executable, ROOT / "tests/benchmarks/audit_ledger.py", "--program", PROGRAM]
        run = subprocess.run([*audit, "a.pdf"], capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)

    def test_a_document_without_pictures_gets_no_all_clear(self):
        self.screen(Pdf().page(more=text(60, 700, BODY)))
        self.assertIn("Nothing was searched", self.headline("a.pdf"))

    def test_a_batch_says_what_it_left_unsearched(self):
        pages = [Image.fromarray(photo(seed=seed)) for seed in (1, 2)]
        Path("in").mkdir()
        pages[0].save("in/a.tif", save_all=True, append_images=pages[1:])
        Path("in/notes.txt").write_text("Notes")
        said = "1 image was not searched in full. Skipped 1 other file."
        self.assertIn(said, self.run_program("batch", "in", "-o", "out").stdout)
        self.assertIn(said, Path("out/index.html").read_text())

    def test_a_picture_that_cannot_be_decoded_is_an_error(self):
        pdf, data = Pdf(), encoded(photo(), "JPEG")
        pdf.page(
            (pdf.image(photo(), JPEG, bytes(600) + data[600:]), 60, 420, 240, 180),
            (pdf.image(photo(seed=2)), 310, 420, 240, 180),
            more=text(60, 400, "Figure 1. Cells."),
        )
        record = self.screen(pdf, status=1)
        (entry,) = record["set_aside"]
        self.assertEqual((entry["reason"][:10], round(entry["box"][0])), ("unreadable", 60))
        self.assertIn("could not be read whole", self.headline("a.pdf", status=1))

    def test_a_control_that_stays_in_its_place_is_no_logo(self):
        pdf = Pdf()
        control = pdf.image(photo(360, 90)), 200, 690, 180, 45
        for seed in (2, 3, 4):
            pdf.page((pdf.image(photo(360, 90, seed)), 200, 742, 180, 45), control)
        record = self.screen(pdf)
        self.assertEqual(record["set_aside"], [])
        shown = {match[side]["image"] for match in record["matches"] for side in "ab"}
        self.assertEqual(shown, {0, 1, 2})

    def test_a_vector_plot_needs_no_caption(self):
        heights = np.random.default_rng(1).normal(0, 4, 400)
        heights += 90 / (1 + (np.arange(400) - 150) ** 2 / 9)
        steps = ""
        for bottom in (450, 180):
            points = " ".join(f"{100 + x} {bottom + 40 + y:.2f} l" for x, y in enumerate(heights))
            steps += f"0.6 w 95 {bottom} 410 200 re S 100 {bottom + 40} m {points} S "
        match = self.screen(Pdf().page(more=steps.encode()))["matches"][0]
        self.assertIn("same noise", match["reasons"][0])

    def test_a_stencil_that_draws_a_rule_is_no_picture(self):
        pdf = Pdf()
        dot = pdf.image(np.zeros((1, 1)), "/ImageMask true", b"\0", bits=1)
        record = self.screen(pdf.page((dot, 60, 720, 480, 0.8), more=text(60, 700, BODY)))
        self.assertEqual((record["images"], record["set_aside"]), ([], []))

    def test_files_that_lie_too_deep_or_hold_no_picture_are_named(self):
        inner = bundled({"b.png": encoded(photo(), "PNG"), "c.zip": bundled({"d.png": b""})})
        Path("a.zip").write_bytes(bundled({"in.zip": inner, "._in.zip": b"", "notes.txt": "Notes"}))
        record = self.json_of("screen", "a.zip", "-o", "out")
        self.assertEqual([image["part"] for image in record["images"]], ["in.zip, b.png"])
        paths = [file["path"] for file in record["skipped"]]
        self.assertEqual(paths, ["a.zip/in.zip, c.zip", "a.zip/notes.txt"])
        self.assertIn("2 other files were skipped", self.headline("a.zip"))

    def test_the_grey_picture_under_false_colours_is_searched(self):
        grey = photo()[..., 0]
        waves = np.arange(256)[:, None] / 14 + [0, 2, 4]
        coloured = Image.fromarray(grey)
        coloured.putpalette((127 + 120 * np.sin(waves) * [1, 1, 0.5]).astype(np.uint8).tobytes())
        coloured.save("a.png")
        record = self.json_of("screen", "a.png", self.save("b.png", grey[20:]), "-o", "out")
        sides = [[match[side]["image"] for side in "ab"] for match in record["matches"]]
        self.assertIn([1, 2], sides)
        self.assertNotIn([0, 1], sides)

    def test_a_fourth_channel_is_searched(self):
        channels = np.dstack([photo(seed=seed)[..., 0] for seed in range(4)])
        tifffile.imwrite("a.tif", channels, photometric="rgb", extrasamples=[0], metadata=None)
        crop = self.save("b.png", np.ascontiguousarray(channels[20:, :, 3]))
        record = self.json_of("screen", "a.tif", crop, "-o", "out")
        (match,) = record["matches"]
        self.assertEqual(record["images"][match["a"]["image"]]["page"], 2)

    def test_slices_of_one_stack_are_no_match_but_pages_that_repeat_are(self):
        rng = np.random.default_rng(1)
        slices = [(photo()[..., 0] + rng.normal(0, 1, (180, 240))).clip(0, 255) for _ in range(3)]
        tifffile.imwrite("stack.tif", np.uint8(slices), imagej=True, metadata={"axes": "ZYX"})
        record = self.json_of("screen", "stack.tif", "-o", "stack")
        self.assertEqual(record["matches"], [])
        self.assertEqual({pair["expected"] for pair in record["look_alikes"]}, {"series"})
        pages = [Image.fromarray(page) for page in (photo(), photo()[:, ::-1])]
        pages[0].save("pages.tif", save_all=True, append_images=pages[1:])
        self.assertEqual(len(self.json_of("screen", "pages.tif", "-o", "pages")["matches"]), 1)


class PublishedPapers(ProgramTest):
    def paper(self, folder, doi, seed):
        """As PubMed Central gives it."""
        name, pdf = Path(folder).name, Pdf()
        self.save(f"{folder}/gr1.webp", photo(seed=seed), quality=95)
        self.save(f"{folder}/gr1.gif", photo(seed=seed)[::2, ::2])
        caption = text(100, 400, "Figure 1. Cells.")
        pdf.page((pdf.image(photo(seed=seed)), 100, 420, 240, 180), more=caption)
        Path(folder, f"{name}.pdf").write_bytes(pdf.bytes())
        Path(folder, f"{name}.xml").write_text(jats(jats_figure("Fig. 1", "gr1.jpg"), doi))
        Path(folder, "._gr1.webp").write_bytes(b"\0\5\26\7")

    def test_a_folder_is_one_paper_with_the_largest_form_of_each_figure(self):
        self.paper("PMC1.1", "10.5555/one", 1)
        record = self.json_of("screen", "PMC1.1", "-o", "out")
        (image,) = record["images"]
        self.assertEqual((image["figure"], image["width"], image["doi"]), ("1", 240, "10.5555/one"))
        self.assertEqual((record["matches"], record["skipped"]), ([], []))
        self.assertEqual([entry["part"] for entry in record["set_aside"]], ["PMC1.1.pdf"])

    def test_a_figure_without_a_file_is_taken_from_the_pdf(self):
        self.paper("PMC1.1", "10.5555/one", 1)
        for form in Path("PMC1.1").glob("gr1.*"):
            form.unlink()
        (image,) = self.json_of("screen", "PMC1.1", "-o", "out")["images"]
        self.assertEqual((image["figure"], image["part"]), ("1", "PMC1.1.pdf"))

    def test_each_paper_of_a_tree_is_a_case_under_its_doi(self):
        self.paper("tree/a/PMC1.1", "10.5555/one", 1)
        self.paper("tree/b/c/PMC2.1", "10.5555/two", 2)
        self.run_program("archive", "add", "archive", "tree")
        shutil.rmtree("tree")
        crop = self.save("crop.png", photo(seed=2)[20:])
        record = self.json_of("screen", crop, "-o", "out", "--against", "archive")
        self.assertEqual(len(record["matches"]), 1)
        cases = [image.get("case") for image in record["images"] if "archive" in image]
        self.assertEqual(cases, ["10.5555/two"])
        self.assertIn("10.5555/one", self.run_program("archive", "list", "archive").stdout)
