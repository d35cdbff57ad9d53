"""From a reader's marks and her own findings to what she sends."""
import io
import re
import time
from pathlib import Path

import numpy as np
from PIL import Image
from selenium.webdriver import ActionChains, Keys

from browsing import BrowserTest
from handmade import docx, encoded
from support import figure, photo


def pixels_of(element):
    return np.array(Image.open(io.BytesIO(element.screenshot_as_png)).convert("RGB")).astype(int)


class Handover(BrowserTest):
    def screen(self, files, *options):
        for name, content in files.items():
            if isinstance(content, bytes):
                Path(name).write_bytes(content)
            else:
                self.save(name, content)
        self.run_program("screen", *files, "-o", "out", *options)
        self.open("out/index.html")

    def screen_two_pairs(self):
        one, two, three = (photo(seed=seed) for seed in (1, 2, 3))
        self.screen({"a.png": figure([one, two]), "b.png": figure([two, three, one[:, ::-1]])})

    def verdicts(self):
        return [choice.get_attribute("value") for choice in self.all(".assessment :checked")]

    def test_the_report_opens_on_its_findings_and_has_the_figures_in_order(self):
        self.screen({f"fig{i}.png": photo(seed=min(i, 9)) for i in (10, 2, 9)}, "--across-only")
        self.assertLess(self.find(".pair").location["y"], 700)
        self.assertRegex(self.find(".findings").text, "#1 fig10.png and fig9.png")
        self.assertEqual(
            [b.text for b in self.all(".figure b")], [f"fig{i}.png" for i in (2, 9, 10)]
        )
        self.find(".findings a").click()
        self.press("c")
        self.assertIn("confirmed", self.find(".findings").text)

    def test_two_boxes_of_her_own_are_lined_up_and_go_into_the_query(self):
        flipped = np.array(Image.fromarray(photo()[::-1]).resize((288, 216), Image.BICUBIC))
        self.screen({"a.png": photo(), "b.png": flipped}, "--min-evidence", "20")
        self.find("#compare-places").click()
        self.drag(".figure svg", [40, 30, 100, 70])
        self.drag(".figure + .figure svg", [55, 90, 115, 90])
        self.wait(lambda: self.find(".lined-up").text)
        self.assertRegex(
            self.find(".lined-up").text, r"mirrored, turned 1[78]\d°.* is (0.9[89]|1.00)"
        )
        self.assertLess(pixels_of(self.find(".own .difference"))[40:-40, 20:-20].mean(), 40)
        self.find(".remark").send_keys("The <same> cells?")
        self.find(".own .assessment textarea").send_keys("Suspicious")
        self.find("#save").click()
        self.open(str(self.downloaded()))
        self.find("#hand-over").click()
        sentence = r"#M1 \(our own .*a.png \(box #M1.1\) and b.png .* The <same> cells\?"
        self.assertRegex(self.value("#query"), sentence)
        files = self.unpacked("#for-authors")
        self.assertEqual(sorted(files), ["a.png.png", "b.png.png", "query.txt"])
        self.assertNotIn(b"Suspicious", b"".join(files.values()))
        self.assertIn(b"Suspicious", self.unpacked("#for-office")["summary.html"])

    def test_a_box_on_one_photo_can_be_moved_removed_and_brought_back(self):
        self.run_program(self.save("a.png", photo()), "-o", "out")
        self.open("out/a.png.html")
        self.find("#mark-place").click()
        self.drag("#photo", [40, 30, 100, 70])
        self.find(".places input").send_keys(Keys.CONTROL, "a", Keys.NULL, "50", Keys.ENTER)
        self.assertEqual(self.find("#photo .own .edge").get_attribute("d"), "M50,30h100v70h-100Z")
        self.find(".remove").click()
        self.assertEqual(self.count(".pair, #photo .own"), 0)
        self.find("#undo").click()
        self.assertEqual((self.count(".pair, #photo .own"), self.verdicts()), (2, ["confirmed"]))
        self.assert_clean("out/a.png.html")

    def test_an_edited_query_outlasts_going_back_and_other_marks(self):
        self.screen_two_pairs()
        self.press("nc")
        self.find("#hand-over").click()
        self.find("#query").send_keys(Keys.CONTROL, Keys.HOME, Keys.NULL, "Re: MS-1\n")
        self.browser.back()
        self.wait(self.find("#hand-over").is_displayed)
        self.press("unc")
        self.find("#hand-over").click()
        self.find("#reader").send_keys("The desk")
        expected = r"(?s)^Re: MS-1\nDear[^#]*\n#2: [^\n]*\n[^#]*regards,\nThe desk$"
        self.assertRegex(self.value("#query"), expected)
        self.find("#leave-handover").click()
        self.find("#save").click()
        self.open(str(self.downloaded()))
        self.find("#hand-over").click()
        self.assertRegex(self.value("#query"), expected)

    def test_boxes_of_one_region_are_all_seen_and_labels_cover_nothing(self):
        self.screen({"a.png": figure([photo(), photo(seed=2), photo(), photo()[:, ::-1]])})
        self.press("ncnc")
        self.find("#hand-over").click()
        sent = np.array(Image.open(io.BytesIO(self.unpacked("#for-authors")["a.png.png"])))
        margin = (sent.shape[1] - 900) // 2
        for colour in ((0xFF, 0x4D, 0x4D), (0, 0xA2, 0xFF)):
            painted = (sent[..., :3] == colour).all(2)
            within = painted[:, margin:-margin]
            # Two whole frames, and nothing as solid as a label.
            self.assertGreater(within.sum(), 2 * 2 * (240 + 180) * 1.6 * 1.8)
            solid = np.lib.stride_tricks.sliding_window_view(within, (6, 6)).all((2, 3))
            self.assertFalse(solid.any())
            self.assertGreater(painted.sum() - within.sum(), 1000)

    def test_the_summary_shows_both_sides_while_they_blink(self):
        self.screen({"a.png": photo(), "b.png": (0.7 * photo()[20:]).astype(np.uint8)})
        self.press("nc")
        self.browser.execute_script(
            "for (const b of arguments) b.click()", *self.all(".blink, #hand-over")[::-1]
        )
        first, second = (pixels_of(image).mean() for image in self.all("#confirmed img"))
        self.assertGreater(first, 1.1 * second)

    def test_the_query_names_pictures_as_their_authors_know_them(self):
        word = docx({"media/image1.png": encoded(photo(), "PNG")})
        self.screen({"ms.docx": word, "day1/a.png": photo()[20:], "day2/a.png": photo()[:, 20:]})
        self.press("ncncnc")
        self.find("#hand-over").click()
        names = set(re.findall(r"(?:: |and )([^#]*?) \(box", self.value("#query")))
        self.assertEqual(
            names,
            {"picture 1 of ms.docx", "a.png in the folder day1", "a.png in the folder day2"},
        )

    def test_typing_outside_a_note_marks_nothing_and_a_mark_can_be_undone(self):
        self.screen_two_pairs()
        self.press("nd")
        time.sleep(1.3)
        self.press("could be a duplicate")
        self.assertEqual(self.verdicts(), ["dismissed", ""])
        ActionChains(self.browser).key_down(Keys.CONTROL).send_keys("z").key_up(
            Keys.CONTROL
        ).perform()
        self.assertEqual(self.verdicts(), ["", ""])

    def test_a_colleagues_newer_marks_win_over_the_history(self):
        self.screen_two_pairs()
        self.press("ncnc")
        self.browser.execute_script("areUnsaved = false")
        report = Path("out/index.html")
        theirs = 'id="marks">{"pairs": {"1": {"verdict": "dismissed", "note": ""}}}'
        report.write_text(report.read_text().replace('id="marks">{}', theirs))
        self.browser.refresh()
        self.assertEqual(self.verdicts(), ["dismissed", "confirmed"])

    def test_a_note_on_a_folded_pair_is_printed(self):
        self.run_program("archive", "add", "seen", self.save("old.png", photo()), "--case", "A")
        self.screen({"a.png": photo()}, "--against", "seen", "--case", "A")
        self.find(".folded summary").click()
        self.find(".folded textarea").send_keys("Seen before")
        self.browser.execute_script("arguments[0].open = false", self.find(".folded"))
        self.assertIn("Seen before", " ".join(self.printed()))

    def test_contrast_brings_out_a_pale_background_alike_on_both_sides(self):
        pale = (200 + photo() // 5).astype(np.uint8)
        dark = [photo(seed=seed) // 4 for seed in range(2, 5)]
        self.screen({"a.png": figure([pale, *dark]), "b.png": pale}, "--across-only")
        self.press("nz")
        self.find("#contrast").send_keys(Keys.RIGHT * 20)
        middles = []
        for picture in self.all(".sources svg"):
            shown = pixels_of(picture)
            y, x = np.array(shown.shape[:2]) // 2
            middles.append(shown[y - 50 : y + 50, x - 50 : x + 50, 0])
        self.assertLess(max(middle.mean() for middle in middles), 220)
        self.assertAlmostEqual(middles[0].mean(), middles[1].mean(), delta=6)
        self.assertGreater(middles[0].std(), 2 * pale[..., 0].std())
