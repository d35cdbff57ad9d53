"""What a reader can do in a report, of one image or of a screening."""
import io
import json
from pathlib import Path

import numpy as np
from PIL import Image
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select

from browsing import BrowserTest
from handmade import Pdf
from support import forgery, photo

MARKUP = "</textarea><img src=x onerror=alert(1)> {{name}} <!--<script>"


class Workbench(BrowserTest):
    def open_report(self):
        self.run_program(self.save("a.png", forgery()[0]), "-o", ".")
        self.open("a.png.html")

    def colour_of(self, selector):
        picture = Image.open(io.BytesIO(self.find(selector).screenshot_as_png)).convert("RGB")
        return np.array(picture.resize((5, 5), Image.BOX), float)[2, 2]

    def test_the_slider_hides_pairs_and_leaves_the_finding(self):
        self.open_report()
        finding = self.find(".finding").text
        self.find("#least-evidence").send_keys(Keys.END)
        self.assertFalse(self.find(".pair").is_displayed() or self.find(".mark").is_displayed())
        self.assertEqual(self.find(".finding").text, finding)
        self.assertIn("recorded finding stays", self.find("#view-note").text)
        self.find("#least-evidence").send_keys(Keys.HOME)
        self.assertTrue(self.find(".pair").is_displayed())

    def test_tone_and_channels_change_the_picture_and_the_pair(self):
        self.open_report()
        for selector in ("#photo", ".aligned"):
            plain = self.colour_of(selector)
            for slider in ("#brightness", "#contrast", "#gamma"):
                self.find(slider).send_keys(Keys.END)
                self.assertGreater(abs(self.colour_of(selector) - plain).max(), 15, slider)
                self.find("#reset-tone").click()
            Select(self.find("#channel")).select_by_visible_text("blue")
            np.testing.assert_allclose(self.colour_of(selector), [plain[2]] * 3, atol=6)
            self.find("#reset-tone").click()

    def test_marks_are_saved_and_printed_apart_from_the_finding(self):
        self.open_report()
        finding = self.find(".finding").text
        self.find("input[value=dismissed]").send_keys(Keys.SPACE)
        self.find("textarea").send_keys(MARKUP)
        self.find("#save").send_keys(Keys.ENTER)
        self.open(str(self.downloaded()))
        self.assertTrue(self.find("input[value=dismissed]").is_selected())
        self.assertEqual(self.find("textarea").get_property("value"), MARKUP)
        self.assertEqual(self.find(".finding").text, finding)
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        self.addCleanup(self.browser.execute_cdp_cmd, "Emulation.setEmulatedMedia", {"media": ""})
        self.assertEqual(self.find(".printed-note").text, f"dismissed: {MARKUP}")
        self.assert_clean("downloads")

    def test_a_screening_shows_both_pictures_and_lines_them_up(self):
        pdf, name = Pdf(), MARKUP.replace("/", "") + ".png"
        Path("a.pdf").write_bytes(pdf.page().page((pdf.image(photo()), 90, 90, 240, 180)).bytes())
        self.save(name, np.rot90(photo())[20:])
        self.run_program("screen", "a.pdf", name, "-o", "out")
        self.open("out/index.html", width=360)
        captions = self.browser.find_elements("css selector", ".sources bdi")
        self.assertEqual([caption.text for caption in captions], ["a.pdf, page 2", name])
        self.assertGreater(self.colour_of(".sources svg").min(), 50)
        self.assertLess(self.colour_of(".difference").max(), 10)
        self.assertGreater(self.colour_of(".aligned").min(), 50)
        record = json.loads(Path("out/screen.json").read_text())
        evidence = float(self.find(".pair").get_attribute("data-evidence"))
        self.assertEqual(evidence, record["matches"][0]["evidence"])
        self.assert_fits(360)
        self.assert_clean("out/index.html")
