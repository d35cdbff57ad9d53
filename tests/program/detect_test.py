import hashlib
import html
import json
import os
import re
import resource
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

import numpy as np

from support import FIXTURES, PROGRAM, ROOT, SANITIZED, ProgramTest, forgery, overlap, photo, pixels

OUT = Path("copymove-out")


def shape(value):
    """The keys and types of a JSON value."""
    if isinstance(value, dict):
        return {path for key, item in value.items() for path in {key} | {f"{key}.{p}" for p in shape(item)}}
    if isinstance(value, list):
        return {f"[].{path}" for item in value for path in shape(item)}
    return {"number" if type(value) in (int, float) else type(value).__name__}


def is_writing(process):
    """Whether it has a file open in the output folder, or has left one there."""
    try:
        return bool(os.listdir(OUT)) or any(f"/{OUT}/" in os.readlink(link) for link in Path(f"/proc/{process.pid}/fd").iterdir())
    except OSError:
        return False


class Detect(ProgramTest):
    def setUp(self):
        super().setUp()
        self.image, self.truth = forgery()
        self.save("a.png", self.image)
        self.save("truth.png", self.truth)

    def test_writes_every_output_and_says_where(self):
        before = Path("a.png").read_bytes()
        run = self.run_program("a.png", "--truth", "truth.png")
        suffixes = ["clones.png", "html", "json", "mask.png", "overlay.jpg", "score.png"]
        self.assertEqual(sorted(os.listdir(OUT)), [f"a.png.{suffix}" for suffix in suffixes])
        self.assertIn("Found 1 pair", run.stdout)
        self.assertIn("copymove-out/a.png.html", run.stdout)
        self.assertEqual((run.stderr, Path("a.png").read_bytes()), ("", before))

        mask = pixels(OUT / "a.png.mask.png")
        self.assertEqual(set(np.unique(mask)), {0, 255})
        self.assertGreater(overlap(mask, self.truth), 0.97)
        self.assertEqual(overlap(pixels(OUT / "a.png.clones.png").max(2), mask), 1)
        self.assertEqual(pixels(OUT / "a.png.overlay.jpg").shape, self.image.shape)
        record = json.loads((OUT / "a.png.json").read_text())
        self.assertEqual(record["input"]["sha256"], hashlib.sha256(before).hexdigest())
        self.assertEqual([clone["affine"] for clone in record["clones"]], [[[1, 0, 131], [0, 1, 85]]])
        self.assertGreater(record["score"]["f_measure"], 0.98)

    def test_score_picture_is_green_red_and_blue(self):
        self.truth[15:85, 20:50], self.truth[150:170, 10:30] = 0, 255
        self.run_program("a.png", "--truth", self.save("other.png", self.truth))
        picture = pixels(OUT / "a.png.score.png")
        self.assertEqual([picture[y, x].tolist() for x, y in [(70, 50), (30, 50), (20, 160), (120, 10)]],
                         [[0, 255, 0], [255, 0, 0], [0, 0, 255], [0, 0, 0]])

    def test_finds_the_samples_turned_copy_with_every_preset(self):
        for preset in ("paper", "standard", "thorough"):
            record = self.json_of(ROOT / "data/sample_copy.png", "--truth", ROOT / "data/sample_gt.png", "--preset", preset)
            self.assertEqual([round(abs(clone["rotation_degrees"])) for clone in record["clones"]], [15])
            self.assertGreater(record["score"]["f_measure"], 0.95)

    def test_says_what_an_empty_result_does_not_show(self):
        run = self.run_program("detect", self.save("b.png", photo()))
        self.assertIn("No copied regions were found", run.stdout)
        self.assertFalse(pixels(OUT / "b.png.mask.png").any())
        self.assertNotRegex(run.stdout + re.sub(r"base64,[^\"]*", "", (OUT / "b.png.html").read_text()), "authentic|fake")

    def test_write_quiet_and_explicit_options(self):
        self.assertEqual(self.run_program("a.png", "--write", "mask", "--quiet", "-o", "x/y").stdout, "")
        self.assertEqual(os.listdir("x/y"), ["a.png.mask.png"])
        settings = self.json_of("--preset", "paper", "--min-area", "900", "-G", "9", "a.png")["settings"]
        self.assertEqual([settings[key] for key in ("min_area", "min_distance", "G", "iterations")], [900, 50, 9, 2])
        self.assertEqual(self.json_of("a.png", "--ignore", "truth.png")["clones"], [])

    def test_the_reports_command_repeats_the_analysis(self):
        name = self.save("-it's $(a) <b> \"ü\".png", self.image)
        first = self.json_of("--seed", "5", "--init", "random", "./" + name)
        command = html.unescape(re.search('<pre id="command">(.*)</pre>', (OUT / f"{name}.html").read_text())[1])
        run = subprocess.run(["bash", "-c", command + " --json"], capture_output=True, check=True,
                             env={**os.environ, "PATH": os.path.dirname(PROGRAM) + ":" + os.environ["PATH"]})
        for key in ("input", "settings", "clones"):
            self.assertEqual(json.loads(run.stdout)[key], first[key])

    def test_keeps_every_key_of_the_first_records(self):
        stored = json.loads((FIXTURES / "record-v1/sample_copy.png.json").read_text())
        record = self.json_of(ROOT / "data/sample_copy.png", "--truth", ROOT / "data/sample_gt.png")
        below_the_line = self.json_of("a.png", "--min-evidence", self.json_of("a.png")["clones"][0]["evidence"] + 0.1)
        self.assertLessEqual(shape(stored), shape(record) | shape(below_the_line))

    def test_bad_input_gets_one_line_and_status_1(self):
        Path("empty.png").touch()
        Path("text.png").write_text("not pixels")
        os.symlink("loop.png", "loop.png")
        self.assert_refused(["missing.png"], 1, "missing.png: no such file")
        self.assert_refused(["empty.png"], 1, "empty.png: the file is empty")
        self.assert_refused(["text.png"], 1, "text.png: not an image")
        self.assert_refused(["loop.png"], 1, "loop.png: cannot read")
        self.assert_refused(["."], 1, "copymove batch")
        self.assert_refused([self.save("tiny.png", photo(20, 20))], 1, "tiny.png", "20x20, too small")
        self.assert_refused(["a.png", "--truth", "tiny.png"], 1, "tiny.png", "20x20", "240x180")
        self.assert_refused(["a.png", "--ignore", "tiny.png"], 1, "tiny.png", "ignore mask")
        self.assert_refused(["a.png", "-o", "a.png/out"], 1, "a.png/out", "output folder")
        self.assert_refused(["a.png", "--max-pixels", "43199"], 1, "a.png", "--max-pixels")
        self.assert_refused(["new\nline.png"], 1, "new\\x0Aline.png")

    def test_wrong_usage_gets_one_line_and_status_2(self):
        for arguments, word in [([], "image"), (["detect"], "IMAGE"), (["a.png", "b.png"], "b.png"),
                                (["a.png", "-G", "17"], "from 1 to 16"), (["a.png", "--threads", "0"], "--threads"),
                                (["a.png", "--subsample", "x"], "--subsample"), (["a.png", "--seed", "-1"], "--seed"),
                                (["a.png", "--preset", "best"], "standard, paper, thorough"),
                                (["a.png", "--write", "mask,pdf"], "pdf"), (["a.png", "--pre", "paper"], "--pre"),
                                (["a.png", "--page", "0"], "--page"), (["a.png", "--min-area=-1"], "min-area")]:
            self.assert_refused(arguments, 2, word)

    def test_every_help_has_examples(self):
        for command in ([], ["detect"], ["batch"], ["screen"], ["serve"], ["merge"], ["compare"], ["ann"]):
            self.assertIn("Examples:\n  copymove ", self.run_program(*command, "--help").stdout)

    def test_never_overwrites_an_input(self):
        shutil.copy("truth.png", "a.png.mask.png")
        self.assert_refused(["a.png", "-o", ".", "--truth", "a.png.mask.png"], 1, "is an input")
        self.assertEqual(Path("a.png.mask.png").read_bytes(), Path("truth.png").read_bytes())

    def test_a_failed_write_leaves_nothing(self):
        self.assert_refused(["a.png"], 1, "cannot write",
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000)))

    @unittest.skipIf(SANITIZED, "the sanitizer reserves terabytes of address space")
    def test_says_how_much_memory_a_large_image_needs(self):
        self.assert_refused([self.save("large.png", np.zeros((6000, 6000), np.uint8))], 1, "large.png", "needs about 2.6 GB",
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)))

    def test_ctrl_c_leaves_all_outputs_or_none(self):
        self.save("large.png", forgery(1500, 1000)[0], compress_level=1)
        caught = 0
        for _ in range(10):
            shutil.rmtree(OUT, ignore_errors=True)
            OUT.mkdir()
            process = subprocess.Popen([PROGRAM, "large.png", "--quiet", "--preset", "paper"],
                                       preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
            while not is_writing(process) and process.poll() is None:
                pass
            process.send_signal(signal.SIGINT)
            status = process.wait()
            self.assertEqual(len(os.listdir(OUT)), 5)
            self.assertEqual(pixels(OUT / "large.png.overlay.jpg").shape, (1000, 1500, 3))
            self.assertTrue((OUT / "large.png.html").read_text().endswith("</html>\n"))
            caught += status == -signal.SIGINT
            if caught == 2:
                break
        self.assertGreater(caught, 0)

    def test_evidence_orders_the_pairs_and_the_line_can_be_moved(self):
        clone = self.json_of("a.png")["clones"][0]
        self.assertTrue(clone["reasons"])
        self.assertRegex(self.run_program("a.png").stdout, r"(moderate|strong) evidence \(\d")
        record = self.json_of("a.png", "--min-evidence", clone["evidence"] + 0.1)
        self.assertEqual((record["clones"], record["look_alikes"]), ([], [clone]))
        self.assertFalse(pixels(OUT / "a.png.mask.png").any())
        self.assertNotIn("evidence", self.json_of("a.png", "--preset", "paper")["clones"][0])

    def test_ignored_boxes_are_left_out_and_recorded(self):
        record = self.json_of("a.png", "--ignore-box", "140,90,100,90", "--ignore-box", "0,170,5,5")
        self.assertEqual((record["clones"], record["settings"]["ignore_boxes"]), ([], [[140, 90, 100, 90], [0, 170, 5, 5]]))
        self.assertIn("--ignore-box 140,90,100,90", (OUT / "a.png.html").read_text())
        for box in ("1,2,3", "1,2,0,4", "a,b,c,d"):
            self.assertIn("X,Y,W,H", self.run_program("a.png", "--ignore-box", box, status=2).stderr)
