"""The served page: analysing, and whom it answers."""
import json
from pathlib import Path

from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from serving import FORM, ServedTest
from support import forgery, photo

MARKUP = '<img src=x onerror=alert(1)> "50%" ü.png'


class Serve(ServedTest):
    def test_from_the_drop_to_the_download(self):
        self.open(self.link)
        self.give("drop", {MARKUP: self.forged})
        self.wait_for_report("Found 1 pair")
        self.assertEqual(self.find("h1 bdi").text, MARKUP)
        self.find("#download").click()
        self.assertEqual(
            self.downloaded().read_bytes(), next(Path("out").rglob("*.html")).read_bytes()
        )

        self.find("#draw-box").click()
        picture = self.find("#photo")
        drag = ActionChains(self.browser).move_to_element(picture).click_and_hold()
        drag.move_by_offset(
            picture.size["height"] * 2 // 3, picture.size["height"] * 0.48
        ).release().perform()
        self.wait_for_report("No copied regions")
        records = [json.loads(path.read_text()) for path in Path("out").rglob("*.json")]
        (box,) = max(record["settings"]["ignore_boxes"] for record in records)
        self.assertLess(abs(box[0] - 120) + abs(box[1] - 90), 8)
        self.find("#served a").click()
        self.wait(lambda: self.count("#results li") == 2)
        self.assert_clean(self.link)

    def test_by_keyboard_at_a_phones_width(self):
        self.run_program(self.save("earlier.png", forgery()[0]), "-o", "out")
        self.open(self.link, width=360)
        self.wait(lambda: self.count("#results li"))
        self.assert_fits(360)
        ActionChains(self.browser).send_keys(Keys.TAB).perform()
        self.assertEqual(self.browser.switch_to.active_element, self.find("#choose"))
        ActionChains(self.browser).send_keys(Keys.TAB * 4, Keys.ENTER).perform()
        self.wait_for_report("Found 1 pair")
        self.find("#draw-box").send_keys(Keys.ENTER)
        self.assert_fits(360)
        self.find("#box input").send_keys("140\t90\t100\t90\n")
        self.wait_for_report("No copied regions")

    def test_a_bad_file_gives_its_message_and_the_next_ones_are_screened(self):
        self.open(self.link)
        self.give("paste", {MARKUP: b"not pixels"})
        self.wait(lambda: self.find(".failed .state").text.startswith(f"{MARKUP}: not an image"))
        self.assertEqual(list(Path("out").iterdir()), [])
        names = [self.save(name, photo()) for name in ("a/same.jpg", "b/same.jpg")]
        self.find("#files").send_keys("\n".join(str(Path(name).resolve()) for name in names))
        self.wait_for_report("among 2 pictures from 2 files")
        self.assertEqual(self.count(".sources"), 1)

    def test_a_job_can_be_cancelled(self):
        self.open(self.link)
        self.find("#preset").send_keys("Thorough")
        names = [self.save(f"{i}.jpg", photo(1200, 900, i)) for i in range(8)]
        self.find("#files").send_keys("\n".join(str(Path(name).resolve()) for name in names))
        self.wait(lambda: self.find("#jobs .running button")).click()
        self.wait(lambda: self.find("#jobs .state").text == "Cancelled")
        self.assertEqual(list(Path("out").iterdir()), [])

    def test_only_its_own_page_is_answered(self):
        self.assertRegex(self.link, r"\Ahttp://127\.0\.0\.1:\d+/[0-9a-f]{32}/\Z")
        listening = [row.split()[1] for row in Path("/proc/net/tcp").read_text().splitlines()]
        self.assertIn(f"0100007F:{self.place.port:04X}", listening)
        self.assertEqual(self.ask("", Origin=f"http://{self.place.netloc}")[0], 200)
        for path in ("/", "/state", f"/{'0' * 32}/state", self.place.path[:-2]):
            self.assertEqual(self.ask(path)[0], 403)
        for headers in ({"Host": "example.invalid"}, {"Origin": "http://example.invalid"}):
            self.assertEqual(self.ask("state", **headers)[0], 403)
            self.assertEqual(self.ask("jobs", b"", **headers)[0], 403)
        self.assert_refused(
            ["serve", "--port", self.place.port, "--no-browser", "-o", "b"], 1, "in use"
        )

    def test_no_path_is_taken_from_a_request(self):
        Path("private.html").write_text("private")
        for path in ("../private.html", "results/../../private.html", "results/00/report"):
            self.assertEqual(self.ask(path)[0], 404)
        part = b'--BOUNDARY\r\nContent-Disposition: form-data; name="a"; filename="../..%2Fup%.png"'
        body = part + b"\r\n\r\n" + self.forged + b"\r\n--BOUNDARY--\r\n"
        self.assertEqual(self.ask("jobs", body, **FORM)[0], 202)
        self.assertEqual([path.parts[0::2] for path in Path().rglob("up%.png")], [("out", "files")])

    def test_limits_are_refused_before_the_upload(self):
        def begin(length):
            connection = self.connect()
            headers = {**FORM, "Content-Length": str(length)}
            connection.request("POST", self.place.path + "jobs", b"", headers)
            return connection

        answer = begin(500_000_001).getresponse()
        self.assertEqual((answer.status, b"500 MB" in answer.read()), (413, True))
        held = [begin(1000) for _ in range(8)]
        self.wait(lambda: len(list(Path("out").iterdir())) == 8)
        self.assertEqual(begin(1000).getresponse().status, 503)
        for connection in held:
            connection.close()
        self.wait(lambda: not list(Path("out").iterdir()))
        self.assertEqual(self.ask("jobs?preset=best", b"x", **FORM)[0], 400)
