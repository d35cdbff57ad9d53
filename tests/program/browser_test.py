"""The report and the gallery in headless Chromium."""
import json
from pathlib import Path

import numpy as np
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

from browsing import BrowserTest
from support import FIXTURES, ROOT, forgery, photo

MARKUP = "<img src=x onerror=alert(1)> {{preview}} <!--<script> #%&\".png"
# The mean level of the middle of a canvas, and of its corner.
LEVELS = """const c = arguments[0], mean = (x, y) => c.getContext('2d').getImageData(x, y, 8, 8).data
    .reduce((sum, v, i) => sum + (i % 4 < 3 ? v : 0), 0) / 192; return [mean(c.width / 2, c.height / 2), mean(0, 0)];"""


class Browser(BrowserTest):
    def test_the_reports_controls_work(self):
        self.run_program(ROOT / "data/sample_copy.png", "-o", ".")
        self.open("sample_copy.png.html")
        self.assertIn("Found 1 pair", self.find(".finding").text)

        def view():
            return [float(number) for number in self.find("#photo").get_dom_attribute("viewBox").split()]

        self.find("#zoom-in").click()
        self.assertEqual(view()[2], 400)
        self.find("#photo").send_keys(Keys.ARROW_RIGHT)
        self.assertGreater(view()[0], 100)
        webdriver.ActionChains(self.browser).drag_and_drop_by_offset(self.find("#photo"), 200, 0).perform()
        self.assertLess(view()[0], 100)
        self.find("#zoom-fit").send_keys(Keys.ENTER)
        self.assertEqual(view(), [0, 0, 600, 400])

        for shown in (False, True):
            self.find("#outlines").click()
            self.assertEqual(self.find(".mark.clone").is_displayed(), shown)
        self.find(".choose").send_keys(Keys.SPACE)
        self.assertEqual(self.count("#photo .chosen .edge"), 2)

        # The turned copy lines up: dark in the middle of the difference, and bright outside the copy.
        inside, outside = self.browser.execute_script(LEVELS, self.find(".difference"))
        self.assertLess(3 * inside, outside)
        self.find(".gain").send_keys(Keys.END)
        self.assertGreater(self.browser.execute_script(LEVELS, self.find(".difference"))[0], 2 * inside)

        def frame():
            return self.browser.execute_script("return arguments[0].toDataURL()", self.find(".aligned"))

        still = frame()
        self.find(".blink").click()
        WebDriverWait(self.browser, 20, 0.05).until(lambda _: frame() != still)
        WebDriverWait(self.browser, 20, 0.05).until(lambda _: frame() == still)
        self.assert_clean("sample_copy.png.html")

    def test_crops_are_the_files_own_pixels_and_names_stay_text(self):
        image, _ = forgery()
        self.run_program("detect", "./" + self.save(MARKUP, image), "-o", "out")
        self.open(f"out/{MARKUP}.html", width=360)
        self.assertEqual(self.find("h1 bdi").text, MARKUP)
        self.assertEqual(self.browser.execute_script(LEVELS, self.find(".difference"))[0], 0)
        x, y = json.loads(self.find(".views").get_attribute("data-geometry"))["origin"]
        row = self.browser.execute_script("const c = scratch(arguments[0]); c.drawImage(arguments[0], 0, 0);"
                                          "return [...c.getImageData(0, 0, 50, 1).data]", self.find("img.a"))
        np.testing.assert_array_equal(np.reshape(row, (50, 4))[:, :3], image[y, x:x + 50])
        self.assertLessEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), 360)
        self.assert_clean("out")

    def test_look_alikes_are_set_apart_from_an_empty_finding(self):
        evidence = self.json_of(self.save("a.png", forgery()[0]))["clones"][0]["evidence"]
        self.run_program("a.png", "-o", ".", "--min-evidence", evidence + 0.2)
        self.open("a.png.html")
        self.assertIn("not evidence that the image is unedited", self.find("#no-clones").text)
        self.assertTrue(self.find(".mark.look-alike").is_displayed())
        self.find("#look-alike-outlines").click()
        self.assertFalse(self.find(".mark.look-alike").is_displayed())
        self.assertIn("Pair #L1", self.find("#look-alikes h3").text)
        self.assert_clean("a.png.html")

    def test_the_gallery_sorts_filters_and_links(self):
        self.save("in/a.png", photo())
        self.save("in/z " + MARKUP, forgery()[0])
        Path("in/m.png").write_text("text")
        self.run_program("batch", "in", "-o", "out", status=1)
        self.open("out/index.html")

        def names():
            return [name.text[0] for name in self.browser.find_elements(By.CSS_SELECTOR, "#cards bdi")]

        self.assertEqual(names(), ["z", "m", "a"])
        WebDriverWait(self.browser, 20).until(lambda _: self.find("#cards img").get_property("naturalWidth") == 240)
        Select(self.find("#order")).select_by_value("name")
        self.assertEqual(names(), ["a", "m", "z"])
        Select(self.find("#filter")).select_by_value("errors")
        self.assertEqual(names(), ["m"])
        Select(self.find("#filter")).select_by_value("all")
        self.find("#name").send_keys("ONERROR")
        self.assertEqual(names(), ["z"])
        self.find("#cards a").click()
        self.assertEqual(self.find("h1 bdi").text, "z " + MARKUP)
        self.assert_clean("out")

    def test_the_gallery_makes_few_cards_for_ten_thousand_images(self):
        record = (FIXTURES / "record-v1/sample_copy.png.json").read_text()
        Path("out").mkdir()
        for i in range(10000):
            Path(f"out/{i:05}.png.json").write_text(record)
        self.run_program("merge", "out")
        self.open("out/index.html")
        self.assertEqual((self.count("#cards li"), self.find("#count").text), (120, "10000 of 10000"))
        self.find("#more").click()
        self.assertEqual(self.count("#cards li"), 240)
        self.find("#name").send_keys("0999")
        self.assertEqual(self.count("#cards li"), 11)
        self.assert_clean("out")
