"""Figures against their originals."""
from pathlib import Path

import numpy as np
from PIL import Image

from handmade import Pdf, encoded, text
from made_blots import CUT, blot_figure, box_of, erased, meets, scan, strip
from serving import ServedTest
from support import ProgramTest, figure, photo


def findings(record):
    return [check["finding"] for check in record["originals"]]


class Originals(ProgramTest):
    def check(self, shown, *originals):
        self.save("figure.jpg", shown, quality=90)
        for number, original in enumerate(originals):
            self.save(f"scans/{number}.png", np.ascontiguousarray(original))
        return self.json_of("screen", "figure.jpg", "--originals", "scans", "-o", "out")

    def test_an_honest_an_edited_and_a_lacking_strip(self):
        record = self.check(blot_figure(strip(1), erased(strip(2), 3), strip(3)), scan(1), scan(2))
        self.assertEqual(findings(record), ["agrees", "differs", "unmatched"])
        honest, edited, lacking = record["originals"]
        self.assertEqual(honest["original"]["image"], 1)
        np.testing.assert_allclose(honest["original"]["box"], [75, 150, 400, 60], atol=4)
        (box,) = edited["differences"]
        self.assertTrue(meets(box, [205, 170, 20, 20]) and box[2] < 70, box)
        self.assertEqual(edited["changes"], ["erased"])
        self.assertNotIn("original", lacking)
        self.assertEqual(record["matches"], [])

    def test_through_inversion_turning_stretch_and_a_tone_curve(self):
        toned = (255 * (strip(1) / 255) ** 1.8).astype(np.uint8)
        stretched = np.array(Image.fromarray(strip(2)[:, ::-1]).resize((300, 70), Image.BICUBIC))
        tilted = np.array(Image.fromarray(scan(3)).rotate(4, Image.BICUBIC, fillcolor=40))
        shown = blot_figure(toned, stretched, strip(3))
        record = self.check(shown, 255 - scan(1), np.rot90(scan(2)), tilted)
        self.assertEqual(findings(record), ["agrees"] * 3)

    def test_each_change_is_put_in_words(self):
        added, moved, retoned = strip(1), strip(1), strip(1)
        added[8:16, 110:140] = 0.5 * added[8:16, 110:140]
        moved[:, 100:150] = scan(1)[CUT[0], 525:575]
        retoned[:, 150:250] = 0.5 * retoned[:, 150:250] + 102
        cut = np.hstack([strip(1)[:, :200], scan(1)[CUT[0], 375:575]])
        edits = {"added": (added, 125), "moved": (moved, 125), "retoned": (retoned, 175)}
        for word, (one, x) in {**edits, "spliced": (cut, 200)}.items():
            with self.subTest(word):
                check = self.check(blot_figure(one, strip(9)), scan(1))["originals"][0]
                self.assertEqual(set(check["changes"]), {word})
                self.assertTrue(
                    any(meets(box, [32 + x, 40, 16, 60]) for box in check["differences"])
                )
        cut[:, 199:201] = 0
        record = self.check(blot_figure(cut, strip(9)), scan(1))
        self.assertEqual(findings(record), ["agrees", "agrees", "unmatched"])

    def test_two_panels_that_overlap_in_one_original_are_a_match(self):
        whole = scan(1)
        record = self.check(blot_figure(whole[150:210, 25:325], whole[150:210, 275:575]), whole)
        self.assertEqual(findings(record), ["agrees"] * 2)
        (match,) = record["matches"]
        self.assertEqual((match["a"]["image"], match["b"]["image"]), (0, 0))
        self.assertTrue(meets(match["a"]["box"], box_of(0)) and meets(match["b"]["box"], box_of(1)))
        apart = self.check(blot_figure(whole[150:210, 25:275], whole[150:210, 325:575]), whole)
        self.assertEqual((findings(apart), apart["matches"]), (["agrees"] * 2, []))

    def test_photos(self):
        original = photo(500, 400)
        labelled, edited = original[50:230, 10:250].copy(), original[210:390, 255:495].copy()
        labelled[165:169, 170:230] = 255
        edited[60:100, 80:130] = photo(seed=5)[:40, :50]
        record = self.check(figure([labelled, edited]), original)
        self.assertEqual(findings(record), ["agrees", "differs"])
        self.assertTrue(meets(record["originals"][1]["differences"][0], [400, 95, 10, 10]))
        (check,) = self.check(edited[:, ::-1].copy(), original)["originals"]
        self.assertTrue(meets(check["differences"][0], [130, 75, 10, 10]))

    def test_erased_nuclei_are_not_taken_for_labels(self):
        original, rng = photo(500, 400), np.random.default_rng(1)
        rows, columns = np.indices((400, 500))
        for y, x in rng.integers(0, [400, 500], (500, 2)):
            original[np.hypot(rows - y, columns - x) < 4] //= 6
        edited = original[50:230, 10:250].copy()
        edited[60:100, 80:130] = photo(500, 400)[110:150, 90:140]
        self.assertEqual(findings(self.check(figure([edited]), original)), ["differs"])

    def test_a_supplement_is_used_by_its_caption(self):
        for caption, expected in {
            "Figure S1. Uncropped western blots for Figure 1.": ["agrees", "differs"],
            "Figure S1. Levels in mice. Uncropped blots of this are in the source data.": [],
        }.items():
            pdf = Pdf()
            shown = pdf.image(blot_figure(strip(1), erased(strip(2), 3)))
            pdf.page((shown, 100, 500, 260, 140), more=text(100, 480, "Figure 1. Two blots."))
            scans = [(pdf.image(scan(i + 1)), 100, 550 - 200 * i, 325, 180) for i in range(2)]
            Path("a.pdf").write_bytes(pdf.page(*scans, more=text(100, 330, caption)).bytes())
            record = self.json_of("screen", "a.pdf", "-o", "out")
            self.assertEqual(findings({"originals": [], **record}), expected)
            self.assertEqual(not record["matches"], bool(expected))

    def test_shards_threads_and_a_folder_that_holds_its_originals_agree(self):
        record = self.check(blot_figure(strip(1), erased(strip(2), 3)), scan(1), scan(2))
        arguments = ["figure.jpg", "scans", "--originals", "scans", "-o", "sharded", "--threads", 1]
        for shard in ("0/2", "1/2"):
            self.run_program("screen", *arguments, "--shard", shard)
        self.assertEqual(self.json_of("merge", "sharded")["originals"], record["originals"])

    def test_originals_that_cannot_be_used_are_named(self):
        self.save("a.png", blot_figure(strip(1), strip(2)))
        record = self.json_of("screen", "a.png", "--originals", "gone.tif", "-o", "out", status=1)
        self.assertEqual([one["path"] for one in record["errors"]], ["gone.tif"])
        self.assert_refused(
            ["screen", ".", "--each", "--originals", "a.png", "-o", "d"], 2, "one case"
        )


class OnThePage(ServedTest):
    def test_the_query_asks_for_just_the_scans_that_are_lacking(self):
        name = '<b>"scan" & 1.png'
        scans = [self.save(name, scan(1)), self.save("2.png", scan(2))]
        self.open(self.link)
        self.find("#original-files").send_keys("\n".join(str(Path(one).resolve()) for one in scans))
        shown = blot_figure(strip(1), erased(strip(2), 3), strip(3), strip(4))
        self.give("drop", {"figure.png": encoded(shown, "PNG")})
        self.wait_for_report("1 panel differs, 1 panel agrees, 2 panels were not found")
        self.assertEqual(self.count("#originals tbody tr"), 4)
        self.assertIn(name, self.find("#originals tbody tr").text)
        for selector in ("#pair-D1 .zoom", "#pair-D1 input[value=confirmed]", ".lacking"):
            self.browser.execute_script("arguments[0].click()", self.find(selector))
        self.wait(lambda: self.browser.execute_script("return !areUnsaved"))
        self.browser.refresh()
        self.wait_for_report("differs")
        self.find("#hand-over").click()
        query = self.value("#query")
        self.assertIn("#D1: figure.png (box #D1) lacks something that its original shows", query)
        self.assertIn("behind them? figure.png (panel 4 of 4, from the top).", query)
        self.assertEqual(query.count("uncropped"), 1)
        self.assert_clean(self.link)
