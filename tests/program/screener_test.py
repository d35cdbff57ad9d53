"""From a screening's report to the query for the authors, from file://."""
import io
import json
from pathlib import Path

import numpy as np
from PIL import Image
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select

from browsing import BrowserTest
from handmade import exif_block
from support import figure, forgery, photo


class Screener(BrowserTest):
    def open_screening(self, *options):
        folder = Path("private folder").resolve()
        panels = [photo(seed=seed) for seed in range(8)]
        self.save(folder / "one.png", figure(panels[:4]))
        self.save(folder / "two.png", figure([panels[4], panels[0][:, ::-1], panels[5], panels[3]]))
        self.save(folder / "three.png", figure([panels[6], panels[1]]))
        self.save(folder / "clean.png", panels[7])
        self.record = self.json_of("screen", folder, "-o", "out", "--across-only", *options)
        self.open("out/index.html")

    def picture_of(self, selector):
        return np.array(
            Image.open(io.BytesIO(self.find(selector).screenshot_as_png)).convert("RGB")
        )

    def test_every_figure_and_file_is_shown_and_an_outline_opens_its_pair(self):
        self.open_screening()
        self.assertEqual(
            [self.count(name) for name in (".figure", ".panel", "#links .link", ".figures-of")],
            [4, 11, 3, 2],
        )
        for file in self.record["files"]:
            self.assertIn(file["sha256"], self.find("#file-list").text)
        self.find('.mark[data-pair="3"] .edge').click()
        card = self.find(".pair.chosen")
        self.assertEqual(card.get_attribute("data-pair"), "3")
        self.assertLess(
            self.browser.execute_script("return arguments[0].getBoundingClientRect().top", card),
            300,
        )
        before = self.find(".chosen .aligned").size["width"]
        self.press("ze")
        self.assertGreater(self.find(".chosen .aligned").size["width"], 1.8 * before)
        self.assertLess(
            float(self.find(".chosen .sources svg").get_dom_attribute("viewBox").split()[2]), 350
        )
        self.assert_clean("out/index.html")

    def test_two_confirmed_pairs_are_handed_over_alone(self):
        self.open_screening()
        self.assertFalse(self.find("#hand-over").is_enabled())
        self.press("ncndnc")
        confirmed = [
            card.get_attribute("data-pair")
            for card in self.browser.find_elements("css selector", ".pair")
        ][::2]
        self.find("#hand-over").click()
        self.press("The <b> desk")
        (page,) = self.printed()
        self.assertRegex(page, r"Confirmed by The <b> desk on \d+ \w+ 20\d\d")
        files = self.unpacked("#for-office")
        query = files["query.txt"].decode()
        self.assertEqual(
            [line[1] for line in query.splitlines() if line.startswith("#")], confirmed
        )
        self.assertRegex(query, r"(?s)one.png.*The <b> desk")
        for text in (page, query, files["summary.html"].decode()):
            self.assertNotRegex(text, "private folder|/tmp")
        pictures = [
            np.array(Image.open(io.BytesIO(data)).convert("RGB"))
            for name, data in files.items()
            if name.endswith(".png")
        ]
        for colour in ((0xFF, 0x4D, 0x4D), (0, 0xA2, 0xFF)):
            self.assertEqual(
                sum((picture == colour).all(2).sum() > 2000 for picture in pictures), 2
            )
        self.assert_clean("out/index.html")

    def test_another_case_is_not_named_to_the_authors(self):
        self.run_program(
            "archive", "add", "seen", self.save("rival.png", photo(seed=7)), "--case", "MS-9"
        )
        self.open_screening("--against", "seen")
        self.assertIn("case MS-9", self.find(".pair").text)
        self.press("nc")
        self.find("#hand-over").click()
        self.assertTrue(self.find("#confidential").is_displayed())
        self.assertNotRegex(
            self.find("#query").get_property("value") + self.find("#summary").text, "rival|MS-9"
        )

    def test_marks_and_sliders_are_as_they_were_after_back_and_forward(self):
        self.open_screening()
        self.press("nc")
        self.find("textarea").send_keys("first\nשלום, עולם!\nthird")
        self.find("#gamma").send_keys(Keys.END)
        # A page with this listener is loaded afresh, and not taken from memory.
        self.browser.execute_script("addEventListener('unload', () => {})")
        report = self.browser.current_url
        self.browser.back()
        # On a busy machine, ChromeDriver's own forward() can lose track of the page.
        self.wait(lambda: self.browser.current_url != report)
        self.browser.execute_script("setTimeout(() => history.forward())")
        self.wait(lambda: self.browser.current_url == report)
        self.wait(lambda: "gamma 4.00" in self.find("#view-note").text)
        self.find("#save").click()
        self.open(str(self.downloaded()))
        self.assertTrue(self.find("input[value=confirmed]").is_selected())
        note = self.find("textarea")
        self.assertLessEqual(
            note.get_property("scrollHeight"), note.get_property("clientHeight") + 1
        )
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        left_of = """const range = new Range(), text = arguments[0].firstChild;
            return [6, 16].map(at => (range.setStart(text, at), range.setEnd(text, at + 1),
                range.getBoundingClientRect().x))"""
        start, mark = self.browser.execute_script(left_of, self.find(".printed-note bdi"))
        self.assertLess(mark, start)

    def test_a_confirmed_pair_is_printed_at_any_least_evidence(self):
        self.open_screening()
        self.press("nnc")
        label = self.find(".pair.chosen").get_attribute("data-pair")
        self.find("#least-evidence").send_keys(Keys.END)
        text = " ".join(self.printed())
        self.assertEqual([f"Pair #{i}:" in text for i in "123"], [i == label for i in "123"])

    def test_the_view_stays_when_a_tool_is_used(self):
        self.open_screening()
        self.press("nn")
        top = "return document.querySelector('.pair.chosen').getBoundingClientRect().top"
        before = self.browser.execute_script(top)
        self.browser.execute_script("arguments[0].focus()", self.find("#channel"))
        self.press(Keys.DOWN)
        self.assertIn("red channel", self.find("#view-note").get_property("textContent"))
        self.assertAlmostEqual(self.browser.execute_script(top), before, delta=2)

    def test_a_pale_background_keeps_its_detail(self):
        self.run_program(self.save("pale.png", 205 + forgery()[0][..., 0] // 8), "-o", ".")
        self.open("pale.png.html")
        plain = self.picture_of("img.a")[20:-20, 20:-20].std()
        for name, choice in (
            ("#levels", "automatic"),
            ("#levels", "equalised"),
            ("#contrast", None),
        ):
            if choice:
                Select(self.find(name)).select_by_visible_text(choice)
            else:
                self.find(name).send_keys(Keys.RIGHT * 30)
            shown = self.picture_of("img.a")[20:-20, 20:-20]
            self.assertGreater(shown.std(), 4 * plain)
            self.assertLess((shown == 255).mean(), 0.05)
            self.find("#reset-tone").click()
        Select(self.find("#colour")).select_by_visible_text("false colour")
        self.assertGreater(np.ptp(self.picture_of("img.a")[20:-20, 20:-20].mean((0, 1))), 60)

    def test_labels_at_the_edge_are_whole(self):
        image = photo(400, 300)
        image[:70, -70:] = image[-70:, :70]
        self.run_program(self.save("edge.png", image), "-o", ".")
        self.open("edge.png.html")
        boxes = """return [...document.querySelectorAll('#picture-0, #photo text')]
            .map(one => one.getBoundingClientRect())"""
        picture, *labels = self.browser.execute_script(boxes)
        self.assertEqual(len(labels), 2)
        for label in labels:
            self.assertGreater(
                min(label["top"] - picture["top"], picture["right"] - label["right"]), -3
            )

    def test_a_files_claims_are_shown_as_such_and_its_location_only_when_asked_for(self):
        self.save("a.jpg", photo(), exif=exif_block("<b>Camera", photo(40, 30)))
        claims = self.json_of("a.jpg", "-o", ".")["input"]["claims"]
        self.assertEqual({**claims, "thumbnail": ""}, {"model": "<b>Camera", "thumbnail": ""})
        self.open("a.jpg.html")
        self.assertRegex(self.find("#claims").text, r"(?s)not checked.*<b>Camera")
        self.assertEqual(self.find("#claims img").get_property("naturalWidth"), 40)
        self.assertNotIn("33.5", self.find("#claims").text)
        self.assertEqual(
            self.json_of("a.jpg", "--location")["input"]["claims"]["location"],
            "-33.50000, 10.25000",
        )
        self.run_program("screen", "a.jpg", "-o", "out")
        self.assertEqual(
            json.loads(Path("out/screen.json").read_text())["images"][0]["claims"],
            {"model": "<b>Camera"},
        )

    def test_the_gallery_counts_as_people_do_and_keeps_its_filter(self):
        for name in ("img10", "img2", "other"):
            self.save(f"in/{name}.png", photo())
        self.run_program("batch", "in", "-o", "out")
        self.open("out/index.html")
        self.find("#name").send_keys("img")
        self.browser.execute_script("addEventListener('unload', () => {})")
        self.find("#cards a").click()
        self.browser.back()
        self.assertEqual(
            [name.text for name in self.browser.find_elements("css selector", "#cards bdi")],
            ["img2.png", "img10.png"],
        )
        self.assertEqual(self.find("#name").get_property("value"), "img")
