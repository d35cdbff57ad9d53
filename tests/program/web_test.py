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
from handmade import encoded
from support import forgery, photo

MARKUP = '--<img src=x onerror=alert(1)> "50%" ü.png'


def crops(report):
    urls = re.findall(r'<img class="[ab]"[^>]*base64,([^"]+)', report)
    return [np.array(Image.open(io.BytesIO(base64.b64decode(url)))) for url in urls]


class Web(BrowserTest):
    def setUp(self):
        super().setUp()
        self.page = shutil.copy(os.environ["COPYMOVE_PAGE"], "copymove.html")
        self.open(self.page)

    def enter_report(self, words):
        self.wait(lambda: self.count("iframe, .failed"))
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
        refused = """const done = arguments[0];
            document.onsecuritypolicyviolation = event => done(event.effectiveDirective);
            fetch('data:,').then(() => done('fetched'), () => {})"""
        self.assertEqual(self.browser.execute_async_script(refused), "connect-src")
        self.open(str(saved))
        self.assertTrue(self.find("input[value=confirmed]").is_selected())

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
        self.open(self.page, width=360)
        self.assert_fits(360)
        names = [self.save("a/same.jpg", photo()), self.save("b/same.jpg", photo()[30:, ::-1])]
        self.find("input[type=file]").send_keys(
            "\n".join(str(Path(name).resolve()) for name in names)
        )
        self.enter_report("Found 1 pair of matching regions among 2 pictures")
        self.assert_fits(360)

    def test_what_it_cannot_take_points_to_the_program(self):
        huge = bytearray(encoded(photo(), "PNG"))
        huge[16:24] = struct.pack(">II", 12000, 12000)
        huge[29:33] = struct.pack(">I", zlib.crc32(huge[12:29]))
        files = {
            "a.pdf": encoded(photo(), "PDF"),
            "b.gif": encoded(photo(), "GIF"),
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
