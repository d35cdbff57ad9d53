"""A day's work on the served page: marks, the archive, failures, and what is left on the disk."""
import json
import shutil
import signal
import socket
import time
from pathlib import Path

import numpy as np
from PIL import Image
from selenium.webdriver.common.keys import Keys

from handmade import encoded
from serving import FORM, ServedTest
from support import FIXTURES, photo

LOCKED = b"%PDF-1.4 no more than this"


def form(files):
    head = b'--BOUNDARY\r\nContent-Disposition: form-data; name="file"; filename="%s"\r\n\r\n'
    return (
        b"".join(head % name.encode() + data + b"\r\n" for name, data in files.items())
        + b"--BOUNDARY--\r\n"
    )


class Work(ServedTest):
    def state(self):
        return json.loads(self.ask("state")[1])

    def analyse(self, files, words):
        self.open(self.link)
        self.give("drop", files)
        self.wait_for_report(words)

    def listed(self):
        self.open(self.link)
        self.wait(lambda: self.count("#results li"))
        return [
            state.text for state in self.browser.find_elements("css selector", "#results .state")
        ]

    def restart(self, *options):
        self.browser.get("about:blank")
        self.server.terminate()
        self.server.wait()
        self.start(*options)

    def test_marks_are_on_the_disk_and_in_the_download(self):
        self.analyse({"a.png": self.forged}, "Found 1 pair")
        self.press("nc")
        self.find("textarea").send_keys("</script>$& one")
        self.find("#download").click()
        saved = self.downloaded()
        self.wait(lambda: not self.browser.execute_script("return areUnsaved"))
        self.restart("-o", "out")
        for page in (str(saved), f"{self.link}results/{self.state()['results'][0]['id']}/report"):
            self.open(page)
            self.assertTrue(self.find("input[value=confirmed]").is_selected())
            self.assertEqual(self.find("textarea").get_property("value"), "</script>$& one")

    def test_marks_of_the_first_schema_open(self):
        self.analyse({"a.png": self.forged}, "Found 1 pair")
        self.press("nd")
        shutil.copy(
            FIXTURES / "marks-v1.json", self.wait(lambda: next(Path("out").rglob("*.marks"), None))
        )
        self.open(self.browser.current_url)
        self.assertIn("1 as confirmed", self.find("#marks-note").text)
        shutil.copy(FIXTURES / "marks-v1-own.json", next(Path("out").rglob("*.marks")))
        self.open(self.browser.current_url)
        self.find("#hand-over").click()
        self.assertRegex(self.value("#query"), r"^Re: 1\n#M1 \(our own .* A seam\?\nRegards$")

    def test_a_case_is_screened_added_and_its_result_deleted(self):
        self.restart("-o", "out", "--archive", "seen")
        self.analyse({"first.png": encoded(photo(), "PNG")}, "archive: no match")
        self.wait(lambda: self.find("#to-archive input").is_displayed())
        self.find("#to-archive input").send_keys(Keys.CONTROL, "a", Keys.NULL, "MS 1", Keys.ENTER)
        self.wait(lambda: self.find("#jobs .done").is_displayed())
        self.find("#results .delete").click()
        self.browser.switch_to.alert.accept()
        self.wait(lambda: not list(Path("out").iterdir()))
        crop = {"second.jpg": encoded(photo()[30:], "JPEG")}
        self.analyse(crop, "archive: 1 matching pair")
        self.assertEqual(self.find(".sources bdi").text, "first.png (case MS 1)")
        self.open(self.link)
        self.find("#case").send_keys("MS 1")
        self.give("drop", crop)
        self.wait_for_report("archive: no match")
        self.assertEqual((self.count(".clones"), self.count(".folded .pair")), (0, 1))

    def test_deleting_a_commands_result_leaves_its_input(self):
        self.run_program(self.save("out/a.png", photo()), "-o", "out")
        self.run_program("screen", "out/a.png", "-o", "out/case")
        for result in self.state()["results"]:
            self.assertEqual(self.ask(f"results/{result['id']}/delete", b"{}")[0], 204)
        self.assertEqual(
            [path.name for path in Path("out").rglob("*") if path.is_file()], ["a.png"]
        )

    def test_what_was_not_searched_is_in_the_first_sentence_and_the_list(self):
        self.analyse({"locked.pdf": LOCKED, "a.png": encoded(photo(), "PNG")}, "No shared regions")
        self.assertIn("1 file could not be read", self.find(".finding").text.split(".")[0])
        self.assertNotIn(str(Path.cwd()), self.find("header").text)
        self.analyse({"screen": self.forged}, "Found 1 pair")
        self.find("#draw-box").click()
        self.find("#box input").send_keys("140\t90\t100\t90")
        self.browser.execute_script(
            "for (const _ of 'ab') arguments[0].click()", self.find("#box button")
        )
        self.wait_for_report("No copied regions were found, but the area that you left out")
        _, left_out, locked = self.listed()
        self.assertIn("left out was not searched", left_out)
        self.assertIn("could not be read", locked)
        self.assertEqual(len(list(Path("out").iterdir())), 3)

    def test_an_area_can_be_left_out_after_the_folder_has_moved(self):
        self.analyse({"a.png": self.forged}, "Found 1 pair")
        Path("out").rename("moved")
        self.restart("-o", "moved")
        self.open(f"{self.link}results/{self.state()['results'][0]['id']}/report")
        self.find("#draw-box").click()
        self.find("#box input").send_keys("140\t90\t100\t90\n")
        self.wait_for_report("No copied regions")

    def test_an_error_stays_until_it_is_dismissed(self):
        self.open(self.link)
        self.give("paste", {})
        self.assertIn("fetches nothing", self.find("#message").text)
        for files in ({"a.png": self.forged}, {"bad.png": b"text"}, {"b.png": self.forged}):
            self.give("drop", files)
        self.wait(lambda: len(self.state()["results"]) == 2)
        for page in (f"{self.link}results/{self.state()['results'][0]['id']}/report", self.link):
            self.open(page)
            self.wait(lambda: "bad.png: not an image" in self.find(".failed").text)
        self.find(".failed button").click()
        self.wait(lambda: not self.find(".failed").is_displayed())
        self.assertNotIn("failed", [job["state"] for job in self.state()["jobs"]])

    def test_it_gives_no_advice_for_the_command_line(self):
        frames = {"save_all": True, "append_images": [Image.fromarray(photo(seed=2))]}
        self.analyse({"a.gif": encoded(photo(), "GIF", **frames)}, "only one of its 2")
        self.assertEqual(self.find("header .warning").text, "Note: page 1 of 2 was analysed.")
        self.analyse({"a.tif": encoded(photo(), "TIFF", **frames)}, "among 2 pictures")

    def begin_paper(self):
        pages = [Image.fromarray(photo(600, 450, seed)) for seed in range(1, 8)]
        paper = encoded(np.array(pages[0]), "PDF", save_all=True, append_images=pages[1:])
        return json.loads(self.ask("jobs", form({"paper.pdf": paper}), **FORM)[1])["id"]

    def test_progress_moves_within_a_paper_and_a_late_cancel_leaves_nothing(self):
        job, shares = self.begin_paper(), [0]
        while shares[-1] < 0.6:
            shares.append(self.state()["jobs"][0]["progress"])
        self.ask(f"jobs/{job}/cancel", b"")
        self.assertGreater(len(set(shares)), 4)
        self.wait(lambda: self.state()["jobs"][0]["state"] == "cancelled")
        self.assertEqual(list(Path("out").iterdir()), [])

    def test_a_server_that_is_stopped_or_killed_leaves_no_uploads(self):
        for number in (signal.SIGTERM, signal.SIGKILL):
            self.begin_paper()
            self.wait(lambda: self.state()["jobs"][0]["progress"] > 0)
            self.server.send_signal(number)
            self.server.wait()
            self.assertEqual(len(list(Path("out").iterdir())), number == signal.SIGKILL)
            self.start("-o", "out")
        self.assertEqual(list(Path("out").iterdir()), [])

    def test_an_upload_and_a_download_go_on_after_standing_still(self):
        self.run_program(self.save("a.png", photo()), "-o", "out")
        report = Path("out/a.png.html")
        report.write_bytes(report.read_bytes() + b" " * 40_000_000)
        download, upload, body = self.connect(), self.connect(), form({"a.png": self.forged})
        download.request(
            "GET", f"{self.place.path}results/{self.state()['results'][0]['id']}/download"
        )
        download.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        upload.request(
            "POST", self.place.path + "jobs", body[:900], {**FORM, "Content-Length": len(body)}
        )
        time.sleep(12)
        upload.send(body[900:])
        self.assertEqual(upload.getresponse().status, 202)
        self.assertEqual(len(download.getresponse().read()), report.stat().st_size)
