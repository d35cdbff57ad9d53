"""Edits where nothing repeats: seams and patches in blots, and what a document lays over them."""
from pathlib import Path

import numpy as np

from browsing import BrowserTest
from handmade import Pdf, encoded, relations, text, zipped
from made_blots import blot_figure, erased, meets, spliced, strip
from office_test import drawing, frame, picture
from support import ProgramTest, photo, pixels


def shape(fill='<a:solidFill><a:srgbClr val="CDCDCD"/></a:solidFill>', words="", **place):
    outline = '<a:prstGeom prst="rect"/>'
    return f"<p:sp><p:spPr>{frame(**place)}{outline}{fill}</p:spPr><a:t>{words}</a:t></p:sp>"


def office(body, *media, slides=True):
    parts = {f"media/{i}": encoded(image, "PNG") for i, image in enumerate(media)}
    links = relations([f"/media/{i}" for i in range(len(media))])
    if slides:
        parts["ppt/presentation.xml"] = '<p:p><p:l><p:sldId id="256" r:id="r0"/></p:l></p:p>'
        parts["ppt/_rels/presentation.xml.rels"] = relations(["slide.xml"])
    folder, name = ("ppt", "slide.xml") if slides else ("word", "document.xml")
    parts.update({f"{folder}/{name}": f"<x>{body}</x>", f"{folder}/_rels/{name}.rels": links})
    return zipped(parts)


def paper(*placed, more=b""):
    """Each of `placed` is a picture and its box. A second blot and a caption stand below."""
    pdf = Pdf()
    images = [(pdf.image(image), *box) for image, *box in (*placed, (strip(9), 100, 440, 200, 30))]
    return pdf.page(*images, more=more + b" 0 g " + text(100, 410, "Figure 1. Blots.")).bytes()


BLOT = (strip(1), 100, 500, 200, 30)
GREY_BOX = b"0.8 g 150 506 50 18 re f"


class Pixels(ProgramTest):
    def edits(self, *strips):
        return self.json_of("detect", self.save("a.jpg", blot_figure(*strips), quality=90))["edits"]

    def test_a_seam_is_boxed_narrowly_and_stays_out_of_the_mask(self):
        (seam,) = self.edits(strip(5), spliced(1))
        self.assertEqual(seam["kind"], "seam")
        self.assertTrue(meets(seam["box"], [239, 150, 2, 60]))
        self.assertLess(seam["box"][2], 12)
        self.assertFalse(pixels("copymove-out/a.jpg.mask.png").any())
        self.assertIn("1 place looks spliced", self.run_program("a.jpg").stdout)

    def test_a_painted_band_is_a_patch_also_on_a_dark_gel(self):
        for one in (erased(strip(1), 3), 255 - erased(strip(1), 3)):
            (patch,) = self.edits(strip(5), one)
            self.assertEqual(patch["kind"], "patch")
            self.assertTrue(meets(patch["box"], [205, 170, 20, 20]))
            self.assertLess(patch["box"][2], 80)

    def test_frames_and_dividing_lines_are_honest(self):
        divided = [spliced(1), spliced(3), spliced(5)]
        divided[0][:, 199:201], divided[1][:, 198:202] = 0, 255
        divided[2][np.arange(60) % 9 < 6, 199:201] = 0
        self.assertEqual(self.edits(strip(7), *divided), [])

    def test_a_screening_lists_them_apart_and_again_from_its_folder(self):
        names = self.save("a.png", photo()), self.save("b.png", blot_figure(spliced(1), strip(5)))
        for _ in range(2):
            record = self.json_of("screen", *names, "-o", "out")
            self.assertEqual(
                [(one["kind"], one["image"]) for one in record["edits"]], [("seam", 1)]
            )
            self.assertEqual(record["matches"], [])


class Overlays(ProgramTest):
    def overlays(self, content, name="a.pdf"):
        Path(name).write_bytes(content)
        edits = self.json_of("screen", name, "-o", "out")["edits"]
        return [one["reasons"][0] for one in edits if one["kind"] == "overlay"]

    def assert_one(self, words, content, name="a.pdf"):
        (reason,) = self.overlays(content, name)
        self.assertIn(words, reason)

    def test_a_box_over_bands(self):
        for fill in (GREY_BOX, b"0.5 g 150 506 50 18 re f", b"0.8 g 150 498 50 34 re f"):
            with self.subTest(fill):
                self.assert_one("an opaque shape", paper(BLOT, more=fill))
                self.assertIn("What lies beneath", Path("out/index.html").read_text())

    def test_a_picture_over_a_band_or_within_a_micrograph(self):
        self.assert_one("another picture", paper(BLOT, (strip(2)[:18, :48], 151, 508, 24, 14)))
        field = photo(400, 300) // 3 + 60
        patch = (field[20:80, 300:360], 180, 560, 30, 30)
        self.assert_one("another picture", paper((field, 100, 500, 200, 150), patch))

    def test_one_strip_from_two_pictures(self):
        halves = (strip(1)[:, :200], 100, 500, 100, 30), (strip(2, 199)[:, 200:], 200, 500, 100, 30)
        self.assert_one("from two pictures", paper(*halves))
        self.assertEqual(self.overlays(paper(*halves, more=b"1 w 200 500 m 200 530 l S")), [])

    def test_tiles_labels_arrows_scale_bars_insets_and_crops_are_none(self):
        tiles = [(strip(1)[:, x : x + 80], 100 + x / 2, 500, 40, 30) for x in range(0, 400, 80)]
        field = (photo(400, 300), 100, 500, 200, 150)
        label = b"1 g 104 628 22 18 re f 0 g " + text(110, 632, "A", size=14)
        marks = b"1 g 240 506 50 4 re f 150 560 m 165 567 l 165 553 l f " + label
        inset = (photo(400, 300)[100:140, 100:140], 245, 595, 50, 50)
        framed = paper(field, (inset[0], 170, 540, 50, 50), more=b"1 G 1.5 w 170 540 50 50 re S")
        pdf, ring = Pdf(), np.zeros((60, 60), np.uint8)
        ring[:12] = ring[-12:] = ring[:, :4] = ring[:, -4:] = 120
        sheer = pdf.image(ring * 0 + 90, f"/ColorSpace/DeviceGray/SMask {pdf.image(ring)}")
        pdf.page((pdf.image(field[0]), *field[1:]), (sheer, 170, 540, 40, 40))
        for name, content in {
            "see-through label": pdf.bytes(),
            "tiles": paper(*tiles),
            "marks": paper(field, inset, more=marks),
            "framed inset": framed,
            "crop": paper(BLOT, more=b"1 g 270 495 40 40 re f"),
            "gap": paper(BLOT, more=b"1 g 190 495 9 40 re f"),
        }.items():
            with self.subTest(name):
                self.assertEqual(self.overlays(content), [])

    def test_slides_and_word(self):
        figure = blot_figure(strip(1), strip(9))
        whole = picture(width=5200, height=2800)
        place = {"x": 1400, "y": 520, "width": 1000, "height": 360}
        self.assert_one("an opaque shape", office(whole + shape(**place), figure), "a.pptx")
        grouped = office(drawing(whole + shape(**place)), figure, slides=False)
        self.assert_one("an opaque shape", grouped, "a.docx")
        offset = '<wp:position{} relativeFrom="{}"><wp:posOffset>{}</wp:posOffset></wp:position{}>'
        anchor = offset.format("H", "column", 1400, "H") + offset.format("V", "paragraph", 520, "V")
        floating = f"<wp:anchor>{anchor}{shape(width=1000, height=360)}</wp:anchor>"
        inline = f"<wp:inline>{whole}</wp:inline>"
        runs = f"<w:drawing>{floating}</w:drawing><w:drawing>{inline}</w:drawing>"
        self.assert_one(
            "an opaque shape", office(f"<w:p>{runs}</w:p>", figure, slides=False), "a.docx"
        )
        for body in (
            shape(**place) + whole,
            whole + shape(words="Control", **place),
            whole + shape(fill="<a:noFill/>", **place),
        ):
            self.assertEqual(self.overlays(office(body, figure), "a.pptx"), [])
        places = (0, 0, 2000), (2000, 0, 2000), (0, 1000, 4000)
        row = "".join(
            picture(i, x=x, y=y, width=w, height=600) for i, (x, y, w) in enumerate(places)
        )
        joined = office(row, strip(1)[:, :200], strip(2, 199)[:, 200:], strip(9))
        self.assert_one("from two pictures", joined, "a.pptx")


class Reports(BrowserTest):
    def test_an_edit_is_shown_and_confirmed_into_the_query(self):
        Path("a.pdf").write_bytes(paper(BLOT, more=GREY_BOX))
        self.run_program("screen", "a.pdf", "-o", "out")
        self.run_program(self.save("b.png", blot_figure(strip(5), spliced(1))), "-o", "out")
        for report, view, words in (
            ("out/index.html", "What lies beneath", "#E1: Figure 1, page 1 of a.pdf"),
            ("out/b.png.html", "levels raised", "#E1: b.png (box #E1) shows an abrupt change"),
        ):
            self.open(report)
            self.assertIn(view, self.find("#pair-E1 .plates").text)
            for button in (".choose", ".zoom", "input[value=confirmed]"):
                self.browser.execute_script("arguments[0].click()", self.find("#pair-E1 " + button))
            self.find("#hand-over").click()
            self.assertIn(words, self.value("#query"))
            self.assert_clean(report)
