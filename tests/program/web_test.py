"""The one file that runs in a browser, from file://. COPYMOVE_PAGE names it."""
import base64
import io
import os
import re
import shutil
import struct
import zlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms

from browsing import BrowserTest
from handmade import BODY, Pdf, bundled, docx, encoded, pptx, text
from made_blots import blot_figure, erased, scan, strip
from support import figure, forgery, photo

MARKUP = '--<img src=x onerror=alert(1)> "50%" ü.png'


def crops(report):
    urls = re.findall(r'<img class="[ab]"[^>]*base64,([^"]+)', report)
    return [np.array(Image.open(io.BytesIO(base64.b64decode(url)))) for url in urls]


def paper():
    """Figure 2 is put together from two pictures, and stands on page 3."""
    pdf = Pdf().page(more=text(60, 700, *[BODY] * 9))
    for number, seeds in ((1, [1]), (2, [2, 3])):
        placed = [
            (pdf.image(photo(seed=s)), 60 + 250 * i, 500, 240, 180) for i, s in enumerate(seeds)
        ]
        pdf.page(
            *placed, more=text(60, 480, f"Figure {number}. Cells.") + text(60, 400, *[BODY] * 9)
        )
    return pdf.bytes()


class Web(BrowserTest):
    narrowest = 360

    def setUp(self):
        super().setUp()
        self.page = shutil.copy(os.environ["COPYMOVE_PAGE"], "copymove.html")
        self.open(self.page)

    def enter_report(self, words):
        self.wait(lambda: self.count("iframe, .failed:not([data-is-old])"))
        self.assertEqual(self.count("iframe"), 1, self.find("#jobs").text)
        self.browser.switch_to.frame(self.find("iframe"))
        self.wait(
            lambda: self.browser.execute_script(
                "return document.readyState == 'complete' && document.title"
            )
        )
        self.assertIn(words, self.find(".finding").text)

    def test_from_the_drop_to_the_download_with_no_request(self):
        self.give("drop", {MARKUP: encoded(forgery()[0], "PNG")})
        self.enter_report("Found 1 pair")
        self.assertEqual(self.find("h1 bdi").text, MARKUP)
        self.find("input[value=confirmed]").click()
        self.browser.switch_to.default_content()
        self.find("#download").click()
        saved = self.downloaded()
        self.assert_clean(self.page)
        self.assertRegex(saved.read_text(), 'name="mark-1" value="confirmed" checked')
        self.open(str(saved))
        self.assertTrue(self.find("input[value=confirmed]").is_selected())

    def test_its_policy_refuses_a_request(self):
        refused = """const done = arguments[0];
            document.onsecuritypolicyviolation = event => done(event.effectiveDirective);
            fetch('data:,').then(() => done('fetched'), () => {})"""
        self.assertEqual(self.browser.execute_async_script(refused), "connect-src")

    def test_a_paper_and_a_crop_of_its_figure(self):
        self.give(
            "drop", {"paper.pdf": paper(), "crop.png": encoded(photo(seed=3)[20:, 30:], "PNG")}
        )
        self.enter_report("Found 1 pair of matching regions among 3 pictures")
        self.assertIn("paper.pdf, Figure 2, page 3 and crop.png", self.find(".findings").text)
        self.find(".findings a").click()
        self.assertEqual(self.browser.switch_to.active_element.get_attribute("id"), "pair-1")
        self.browser.switch_to.default_content()
        self.assert_clean(self.page)

    def test_office_files_a_zip_and_what_cannot_be_read(self):
        one, other = (encoded(photo(seed=seed)[10:], "PNG") for seed in (1, 2))
        files = {
            "a.docx": docx({"media/1.png": one}),
            "b.pptx": pptx([other]),
            "c.zip": bundled({"paper.pdf": paper(), "old.rtf": b"{\\rtf1 words}"}),
            "d.pdf": b"%PDF-1.4 no more than this",
        }
        self.give("drop", files)
        self.enter_report("Found 2 pairs of matching regions among 4 pictures")
        header = self.find("header").get_property("textContent")
        self.assertIn("d.pdf was not screened: damaged PDF", header)
        self.assertIn("old.rtf", header)

    def test_a_dense_curve_with_no_caption_is_a_figure(self):
        levels = np.random.default_rng(1).normal(500, 4, 400)
        curve = " ".join(f"{100 + x} {y:.2f} {'l' if x else 'm'}" for x, y in enumerate(levels))
        plot = f"0.8 w 95 440 410 220 re S 0.5 w {curve} S".encode()
        self.give("drop", {"a.pdf": Pdf().page(more=plot).bytes()})
        self.enter_report("among 1 picture")

    def test_originals(self):
        original = str(Path(self.save("scan.png", scan(1))).resolve())
        self.find("#original-files").send_keys(original)
        self.give("drop", {"a.png": encoded(blot_figure(erased(strip(1), 3), strip(2)), "PNG")})
        self.enter_report("1 panel differs, 1 panel was not found")

    def test_reports_have_a_place_in_the_history_and_keep_their_marks(self):
        self.give("drop", {"a.png": encoded(forgery()[0], "PNG")})
        self.enter_report("Found 1 pair")
        self.find("input[value=confirmed]").click()
        self.browser.switch_to.default_content()
        self.browser.execute_script("history.back()")
        self.wait(lambda: "were not downloaded" in self.find("#results li").text)
        self.assertEqual(self.count("#results a, #viewer a"), 0)
        self.find("#results .download").click()
        self.assertIn("only if the download arrived", self.find("#results li").text)
        self.find(".unsaved button").click()
        self.assertFalse(self.find(".unsaved").is_displayed())
        self.browser.execute_script("history.forward()")
        self.enter_report("Found 1 pair")
        self.assertTrue(self.find("input[value=confirmed]").is_selected())

    def test_a_drop_on_a_report_is_analysed_and_old_errors_stay_below(self):
        self.give("drop", {"cut.jpg": b"\xff\xd8\xff"})
        self.wait(lambda: self.count(".failed"))
        self.give("drop", {"a.png": encoded(photo(), "PNG")})
        self.wait(lambda: self.count("iframe"))
        self.assertFalse(self.find(".failed").is_displayed())
        self.enter_report("No copied regions")
        self.browser.switch_to.default_content()
        self.give("drop", {"b.png": encoded(forgery()[0], "PNG")}, "frames[0].document")
        self.wait(lambda: self.count("#results li") == 2)
        self.enter_report("Found 1 pair")

    def test_the_browsers_print_gives_the_whole_report(self):
        self.give(
            "drop",
            {
                "a.png": encoded(figure([photo()] * 2 + [photo(seed=2)] * 2), "PNG"),
                "b.pdf": paper(),
            },
        )
        self.enter_report("Found")
        self.browser.switch_to.default_content()
        pages = self.printed()
        self.assertGreater(len(pages), 1)
        self.assertIn("To repeat this screening", " ".join(pages))
        self.assertNotIn("Licences", " ".join(pages))

    def test_the_published_method_is_called_so(self):
        self.browser.execute_script("document.getElementById('preset').value = 'paper'")
        self.give("drop", {"paper.pdf": paper()})
        self.wait(lambda: "“Published method” takes one image" in self.find(".failed").text)

    def test_each_format_gives_the_commands_pixels(self):
        image = forgery(256, 192)[0]
        image[96:176, 160:240] = image[16:96, 16:96]
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("LAB")).tobytes()
        turned = Image.Exif()
        turned[0x112] = 6
        files = {
            "a.jpg": encoded(image, "JPEG", icc_profile=profile, exif=turned),
            "b.png": encoded(image[..., 0].astype(np.uint16) * 200, "PNG"),
            "c.webp": encoded(image, "WEBP", quality=90),
            "d.tif": encoded(image, "TIFF", compression="jpeg"),
            "e.tif": encoded(image, "TIFF", compression="tiff_adobe_deflate"),
        }
        for name, data in files.items():
            with self.subTest(name):
                Path(name).write_bytes(data)
                self.run_program(name, "-o", ".")
                self.open(self.page)
                self.give("paste", {name: data})
                self.enter_report("Found")
                own, native = (
                    crops(self.browser.page_source)[0],
                    crops(Path(name + ".html").read_text())[0],
                )
                origins = [
                    re.search(r"origin[^[]*\[(\d+),(\d+)", page).groups()
                    for page in (self.browser.page_source, Path(name + ".html").read_text())
                ]
                (x, y), (left, top) = 40 + np.array(origins[1], int) - np.array(origins[0], int), (
                    40,
                    40,
                )
                np.testing.assert_array_equal(
                    own[y : y + 40, x : x + 40], native[top : top + 40, left : left + 40]
                )

    def test_several_pictures_are_screened_at_a_phones_width(self):
        self.open(self.page, width=self.narrowest)
        self.assert_fits(self.narrowest)
        names = [self.save("a/same.jpg", photo()), self.save("b/same.jpg", photo()[30:, ::-1])]
        self.find("input[type=file]").send_keys(
            "\n".join(str(Path(name).resolve()) for name in names)
        )
        self.enter_report("Found 1 pair of matching regions among 2 pictures")
        self.assert_fits(self.narrowest)

    def test_what_it_cannot_take_points_to_the_program(self):
        huge = bytearray(encoded(photo(), "PNG"))
        huge[16:24] = struct.pack(">II", 12000, 12000)
        huge[29:33] = struct.pack(">I", zlib.crc32(huge[12:29]))
        files = {
            "a.rtf": b"{\\rtf1 words}",
            "b.jxl": b"\xff\x0a" + bytes(40),
            "c.png": bytes(huge),
        }
        for name, data in files.items():
            self.give("drop", {name: data})
            self.wait(lambda: self.find(".failed .state").text.startswith(name))
            self.assertIn("the copymove program", self.find(".failed .state").text)
        self.give("drop", {"cut.jpg": encoded(photo(), "JPEG")[:3000]})
        self.wait(lambda: self.find(".failed .state").text.startswith("cut.jpg: truncated"))

    def test_the_page_stays_alive_and_a_job_can_be_cancelled(self):
        self.give("drop", {f"{i}.jpg": encoded(photo(1200, 900, i), "JPEG") for i in range(6)})
        self.wait(lambda: self.find(".running progress").get_property("value") > 0)
        self.find(".running button").click()
        self.assertEqual(self.find("#jobs .state").text, "Cancelled")
        self.give("drop", {"a.png": encoded(photo(), "PNG")})
        self.enter_report("No copied regions")


class WithoutScripts(BrowserTest):
    def test_the_page_says_what_to_do(self):
        self.browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
        self.open(os.environ["COPYMOVE_PAGE"])
        self.assertIn("Open the file in a browser on a computer", self.find("body").text)
        self.assertFalse(self.find("#choose").is_displayed())


class InFirefox(Web):
    narrowest = 500

    @classmethod
    def setUpClass(cls):
        cls.set_up_firefox()

    def open(self, place, width=1200):
        self.browser.get("about:blank")
        self.browser.set_window_size(width, 900)
        if not Path("downloads").exists():
            for old in Path(self.download_folder).iterdir():
                old.unlink()
            Path("downloads").symlink_to(self.download_folder)
        self.browser.get(self.url_of(place))

    def assert_clean(self, may_load):
        loaded = self.browser.execute_script(
            "return performance.getEntriesByType('resource').map(one => one.name)"
        )
        self.assertEqual([url for url in loaded if not url.startswith(("data:", "blob:"))], [])
