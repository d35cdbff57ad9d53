"""A screener's day on the served page."""
import json
from pathlib import Path

from selenium.webdriver import Keys

from handmade import Pdf, encoded, text
from serving import ServedTest
from support import figure, photo


def paper(*figures):
    """Each figure is a list of two pictures."""
    pdf = Pdf()
    for number, pictures in enumerate(figures, 1):
        placed = [(pdf.image(one), 60 + 260 * i, 420, 240, 180) for i, one in enumerate(pictures)]
        letters = text(60, 606, "A", size=14) + text(320, 606, "B", size=14)
        pdf.page(*placed, more=letters + text(60, 390, f"Figure {number}. Fields."))
    return pdf.bytes()


FIELDS = [photo(seed=seed) for seed in range(12)]


class Day(ServedTest):
    def home(self):
        self.open(self.link)
        self.wait(lambda: self.count("#results li"))

    def answer(self, words, accept=True):
        alert = self.browser.switch_to.alert
        self.assertIn(words, alert.text)
        (alert.accept if accept else alert.dismiss)()

    def add_to_archive(self, name):
        self.wait(self.find("#to-archive input").is_displayed)
        self.find("#to-archive input").send_keys(Keys.CONTROL, "a", Keys.NULL, name, Keys.ENTER)

    def review_the_inbox(self, *archive):
        Path("inbox/MS-1").mkdir(parents=True)
        Path("inbox/MS-1/paper.pdf").write_bytes(paper(FIELDS[0:2], FIELDS[1:3], FIELDS[4:5] * 2))
        self.save("inbox/MS-2/figure.png", FIELDS[5])
        each = "screen", "inbox", "--each", "-o", "desk", *archive
        self.run_program(*each)
        self.start("-o", "desk", *["--archive", "seen"] * bool(archive))
        self.home()
        self.assertRegex(self.find("#results li").text, r"(?s)^MS-1.*2 within it · 2 to review")
        self.find("#results .name").click()
        self.wait_for_report("Found 2 pairs")
        self.find(".findings li:has(a[href='#pair-1']) a").click()
        self.press("c")
        self.find("#mark-place").click()
        self.drag(".figure svg", [20, 60, 150, 120])
        self.find(".remark").send_keys("Is this a seam?")
        self.find("#hand-over").click()
        self.find("#query").send_keys(Keys.CONTROL, Keys.HOME, Keys.NULL, "Re: MS-1\n")
        query = self.unpacked("#for-authors")["query.txt"].decode()
        self.assertRegex(query, r"(?s)^Re: MS-1.*#M1 [^\n]*Figure 1A, page 1 of paper.*a seam\?")
        self.wait(lambda: not self.browser.execute_script("return areUnsaved"))
        self.assert_clean(self.link)
        # A later submission changes this report, whose marks must stay on their findings.
        self.save("inbox/MS-3/figure.png", FIELDS[2])
        (case,) = (one for one in self.json_of(*each)["cases"] if one["case"] == "MS-1")
        self.assertEqual((case["with_other_cases"], case["unreviewed"]), (1, 2))
        self.home()
        next(link for link in self.all("#results .name") if link.text == "MS-1").click()
        self.wait_for_report("Found 3 pairs")
        self.find("#hand-over").click()
        self.assertEqual(self.value("#query").count("\n#"), 2)
        self.assertRegex(self.value("#query"), r"(?s)^Re: MS-1.*a seam\?")
        self.find("#leave-handover").click()

    def test_the_day_without_an_archive(self):
        self.review_the_inbox()
        self.assertFalse(self.find("#to-archive").is_displayed())
        report = self.browser.current_url
        self.find("#delete").click()
        self.answer("Delete this result")
        self.wait(lambda: self.count("#results li") == 2)
        self.open(report)
        self.find("a").click()
        self.wait(lambda: self.count("#results li") == 2)

    def test_the_whole_day(self):
        self.run_program("archive", "add", "seen", self.save("old.png", FIELDS[11]))
        self.review_the_inbox("--against", "seen")
        self.assertEqual(self.find("#added").text, "Not in the archive")
        self.add_to_archive("MS-1")
        self.wait(lambda: "In the archive as “MS-1”" in self.find("#results").text)

        revision = {"paper.pdf": paper(FIELDS[0:2], [FIELDS[7], FIELDS[2]], FIELDS[4:5] * 2)}
        self.find("#case").send_keys("ms 1")
        self.give("paste", revision)
        self.answer("The archive has a case “MS-1”", accept=False)
        self.find("#case").send_keys(Keys.CONTROL, "a", Keys.NULL, "MS-1")
        self.assertIn("revision", self.find("#case-note").text)
        self.give("drop", revision)
        self.wait_for_report("1 gone, and 1 still there")
        lines = sorted(item.text for item in self.all("#earlier-findings li"))
        self.assertRegex(lines[0], "^Gone: .*Figure 1B.*Figure 2A")
        self.assertRegex(lines[1], "^Remains, as #1: .*Figure 3A.*Figure 3B")
        self.find("#pair-R1 [value=confirmed]").click()
        self.find("#hand-over").click()
        self.assertIn("#R1: Figure 2A, page 2 of paper.pdf (box #R1) is new", self.value("#query"))
        self.wait(lambda: not self.browser.execute_script("return areUnsaved"))
        self.browser.back()
        self.browser.back()
        self.wait(lambda: self.count("#cases li") == 2)
        self.assertEqual(self.value("#case"), "")

        self.find("#cases button").click()
        self.answer("Erase the case “MS-1”")
        self.wait(lambda: self.count("#cases li") == 1)
        self.assertNotIn("MS-1", self.run_program("archive", "list", "seen").stdout)

    def test_one_photo_keeps_its_own_report_beside_an_archive(self):
        self.run_program("archive", "add", "seen", self.save("old.png", photo()[:95, 95:]))
        self.start("-o", "out", "--archive", "seen")
        self.open(self.link)
        self.give("drop", {"a.png": self.forged})
        self.wait_for_report("Against the archive: 1 matching pair")
        self.assertEqual(
            [card.get_attribute("data-pair") for card in self.all(".pair")], ["1", "A1"]
        )
        self.press("nnzc")
        self.browser.execute_script("scrollTo(0, 0)")
        self.find("#draw-box").click()
        self.wait(lambda: not self.browser.execute_script("return areUnsaved"))
        self.find("#box input").send_keys("140\t90\t100\t90\n")
        self.wait_for_report("left out was not searched. Against the archive: 1 matching pair")
        self.assert_clean(self.link)

    def test_adding_warns_of_a_merger_and_names_what_it_left_out(self):
        self.run_program("archive", "add", "seen", self.save("old/a.png", FIELDS[0]))
        self.start("-o", "out", "--archive", "seen")
        self.open(self.link)
        self.give("drop", {"a.png": encoded(FIELDS[1], "PNG"), "cut.pdf": b"%PDF-"})
        self.wait_for_report("could not be read")
        self.add_to_archive("a.png")
        self.answer("would join it", accept=False)
        self.add_to_archive("10.1/x")
        self.wait(lambda: "10.1/x was added only in part" in self.find("#jobs .failed").text)
        self.assertIn("cut.pdf: damaged PDF", self.find("#jobs .failed").text)
        self.wait(lambda: "Partly in the archive" in self.find("#results").text)

    def test_a_panel_that_was_set_aside_is_searched_when_she_asks(self):
        files = {"a.png": figure([FIELDS[1], FIELDS[2], FIELDS[3]]), "b.png": FIELDS[4]}
        self.open(self.link)
        self.give("drop", {name: encoded(image, "PNG") for name, image in files.items()})
        self.wait_for_report("No shared regions")
        before = self.count(".panel")
        self.find("#search-panel").click()
        self.drag(".figure svg", [300, 240, 240, 180])
        self.wait(lambda: "a reader had the box" in self.find("header").text)
        self.assertEqual(self.count(".panel"), before + 1)
        result = json.loads(self.ask("state")[1])["results"][0]["id"]
        for side in ({"picture": 9, "box": [0, 0, 9, 9]}, {"picture": 0, "box": [0, 0, 9, 999]}, 1):
            self.assertEqual(self.ask(f"results/{result}/search", json.dumps(side))[0], 400)

    def test_small_things(self):
        self.start("-o", "out", "--archive", "seen")
        self.open(self.link)
        self.give("drop", {"a.png": b"text", "b.pdf": b"%PDF-"})
        self.wait(lambda: "b.pdf: damaged" in self.find(".failed").text)
        self.assertIn("a.png: not an image", self.find(".failed").text)
        # The page goes on after a poll that fails, and a report does not open while she types.
        self.browser.execute_script(
            "const real = fetch; fetch = () => (fetch = real, Promise.reject()); return refresh()"
        )
        self.assertIn("stopped", self.find("#message").text)
        self.wait(lambda: not self.find("#message").is_displayed())
        self.browser.execute_script(
            """const data = new DataTransfer();
            data.items.add(new File([Uint8Array.from(arguments[1])], 'c.png'));
            arguments[0].dispatchEvent(
                new ClipboardEvent('paste', {clipboardData: data, bubbles: true}));
            arguments[0].value = 'MS-';""",
            self.find("#case"),
            list(encoded(photo(64, 48), "PNG")),
        )
        self.wait(lambda: self.count("#results li"))
        self.assertEqual((self.browser.current_url, self.value("#case")), (self.link, "MS-"))
        self.server.terminate()
        self.server.wait()
        self.give("drop", {"d.png": self.forged})
        self.wait(lambda: "The program has stopped" in self.find("#jobs li").text)
