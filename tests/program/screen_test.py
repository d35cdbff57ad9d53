import csv
import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from support import FIXTURES, PROGRAM, ROOT, ProgramTest, forgery, photo


def resized(array, factor):
    size = (round(factor * array.shape[1]), round(factor * array.shape[0]))
    return np.array(Image.fromarray(array).resize(size, Image.LANCZOS))


def pairs(record):
    names = [Path(image["path"]).name for image in record["images"]]
    return sorted({(names[m["a"]["image"]], names[m["b"]["image"]]) for m in record["matches"]})


def stamps(folder):
    return {path: path.stat().st_mtime_ns for path in Path(folder).rglob("*.cbor")}


class Screen(ProgramTest):
    def make_collection(self):
        photos = [photo(320, 240, seed) for seed in range(8)]
        for i, image in enumerate(photos):
            self.save(f"in/a{i}.png", image)
        spliced = photo(320, 240, 20)
        spliced[90:200, 30:150] = photos[3][20:130, 170:290]
        edits = [
            photos[0][40:200, 100:, :][:, ::-1],
            np.rot90(resized(photos[1], 0.6)),
            (resized(photos[2][:130, :160], 1.8) * 0.7 + 50).astype(np.uint8),
            spliced,
        ]
        for i, image in enumerate(edits):
            self.save(f"in/b{i}.jpg", image, quality=85)
        return [(f"a{i}.png", f"b{i}.jpg") for i in range(4)]

    def test_finds_crops_and_splices_however_they_were_changed(self):
        expected = self.make_collection()
        self.save("in/=c.png", forgery(seed=30)[0])
        record = self.json_of("screen", "in", "in/a0.png", "-o", "out")
        self.assertEqual(record, json.loads(Path("out/screen.json").read_text()))
        self.assertEqual(pairs(record), [("=c.png", "=c.png"), *expected])
        evidence = [match["evidence"] for match in record["matches"]]
        self.assertEqual(evidence, sorted(evidence, reverse=True))
        by_file = {record["images"][m["b"]["image"]]["path"][3:5]: m for m in record["matches"]}
        self.assertTrue(by_file["b0"]["mirrored"])
        self.assertAlmostEqual(by_file["b1"]["rotation_degrees"], 90, delta=1)
        self.assertAlmostEqual(by_file["b2"]["scale"], 1.8, delta=0.02)
        np.testing.assert_allclose(by_file["b3"]["b"]["box"], [30, 90, 120, 110], atol=6)
        with open("out/matches.csv", encoding="utf-8-sig", newline="") as file:
            self.assertEqual([float(row["evidence"]) for row in csv.DictReader(file)], evidence)
        self.assertEqual(
            pairs(self.json_of("screen", "in", "-o", "out", "--across-only")), expected
        )

    def test_shared_lettering_and_layout_are_not_matches(self):
        for i in range(3):
            figure = Image.new("RGB", (280, 150), "white")
            for line in range(3):
                ImageDraw.Draw(figure).text(
                    (8, 108 + 12 * line), f"Figure {line}. Control 10 um", 0
                )
            figure = figure.resize((560, 300), Image.BICUBIC)
            for column in range(2):
                figure.paste(Image.fromarray(photo(seed=2 * i + column)), (20 + 270 * column, 20))
            self.save(f"in/{i}.jpg", np.array(figure), quality=90)
        self.assertEqual(self.json_of("screen", "in", "-o", "out")["matches"], [])

    def test_many_copies_are_one_group(self):
        for i in range(15):
            self.save(f"in/{i}.png", photo())
            self.save(f"in/{i}.jpg", photo(), quality=80 + i)
        matches = self.json_of("screen", "in", "-o", "out", "--across-only")["matches"]
        self.assertEqual([match["group"] for match in matches], [1] * 29)

    def test_shards_threads_and_kills_give_the_same_matches(self):
        self.make_collection()
        whole = self.json_of("screen", "in", "-o", "whole", "--threads", "1")
        for shard in ("0/3", "2/3"):
            self.run_program("screen", "in", "-o", "out", "--shard", shard)
        self.assertIn("shard 1/3 is missing", self.run_program("merge", "out", status=1).stderr)
        self.assertIn(
            "verified", self.run_program("screen", "in", "-o", "out", "--shard", "1/3").stdout
        )
        process = subprocess.Popen(
            [PROGRAM, "screen", "in", "-o", "killed", "-q", "--threads", "1"]
        )
        while len(stamps("killed")) < 3 and process.poll() is None:
            time.sleep(0.001)
        process.kill()
        self.assertEqual(process.wait(), -9)
        before = stamps("killed")
        for record in (self.json_of("merge", "out"), self.json_of("screen", "in", "-o", "killed")):
            for key in ("images", "matches", "look_alikes", "errors", "warnings"):
                self.assertEqual(record[key], whole[key])
        self.assertLessEqual(before.items(), stamps("killed").items())
        self.save("in/later.png", photo(seed=40))
        self.run_program("screen", "in", "-o", "out", "--shard", "0/3")
        self.assertIn("shard 1/3 is stale", self.run_program("merge", "out", status=1).stderr)

    def test_an_archive_is_not_described_again_and_says_what_changed(self):
        expected = self.make_collection()
        shutil.copy("in/a7.png", "in/twin.png")
        Path("new").mkdir()
        for _, name in expected:
            os.rename(f"in/{name}", f"new/{name}")
        self.run_program("screen", "in", "-o", "old")
        before = stamps("old")
        self.assertLess(max(path.stat().st_size for path in before), 100_000)
        record = self.json_of("screen", "new", "-o", "out", "--against", "old")
        self.assertEqual((pairs(record), record["warnings"]), (expected, []))
        self.assertEqual((stamps("old"), len(stamps("out"))), (before, 4))
        os.rename("in/a0.png", "elsewhere.png")
        self.save("in/a1.png", photo(seed=50))
        record = self.json_of("screen", "new", "-o", "again", "--against", "old")
        self.assertEqual(pairs(record), expected[2:])
        self.assertRegex(record["warnings"][0], "a0.png has moved")
        self.assertRegex(record["warnings"][1], "a1.png has changed")

    def test_one_more_file_repeats_no_other_comparison(self):
        def comparisons():
            stored = {path: json.loads(path.read_text()) for path in Path("out/checked").iterdir()}
            return {
                (path, path.stat().st_mtime_ns)
                for path, one in stored.items()
                if one["matches"] and not one["others"]
            }

        self.make_collection()
        self.run_program("screen", "in", "-o", "out", "--across-only")
        before = comparisons()
        self.save("in/0.jpg", photo(320, 240, 5)[30:, 50:])
        record = self.json_of("screen", "in", "-o", "out", "--across-only")
        self.assertEqual((len(before), len(comparisons()), before - comparisons()), (4, 5, set()))
        self.assertEqual(
            record["matches"], self.json_of("screen", "in", "-o", "new", "--across-only")["matches"]
        )

    def test_opens_the_first_index(self):
        shutil.copytree(FIXTURES / "screen-v1", "old")
        listing = Path("old/shard-0-of-1.listing")
        listing.write_text(json.dumps({**json.loads(listing.read_text()), "base": str(ROOT)}))
        self.save("crop.jpg", np.array(Image.open(ROOT / "data/sample_copy.png"))[:200, 300:])
        record = self.json_of(
            "screen", "crop.jpg", "-o", "out", "--against", "old", "--across-only"
        )
        self.assertEqual(pairs(record), [("sample_copy.png", "crop.jpg")])

    def test_bad_arguments(self):
        self.save("in/a.png", photo())
        self.run_program("screen", "in", "-o", "old")
        self.run_program("batch", "in", "-o", "batch")
        self.assert_refused(["screen", "-o", "out"], 2, "FILE")
        self.assert_refused(["screen", "in"], 2, "-o")
        self.assert_refused(["screen", "in", "-o", "out", "--preset", "paper"], 2, "paper")
        self.assert_refused(["screen", "in", "-o", "old", "--against", "old"], 2, "archive")
        self.assert_refused(["screen", "in", "-o", "out", "--against", "in"], 1, "holds no index")
        self.assert_refused(["screen", "in", "-o", "batch"], 1, "holds a batch")
        self.assert_refused(["batch", "in", "-o", "old"], 1, "holds a screening")
        next(Path("old").rglob("*.cbor")).write_bytes(b"\xa1cut")
        run = self.run_program(
            "screen", self.save("b.png", photo()), "-o", "out", "--against", "old", status=1
        )
        self.assertIn(".cbor", run.stderr)


class NothingIsLost(ProgramTest):
    def test_an_earlier_screening_is_kept_as_an_archive(self):
        self.run_program("screen", self.save("a.png", photo()), "-o", "out")
        self.run_program("screen", "a.png", "-o", "out")
        self.assertFalse(Path("out/earlier").exists())
        report = Path("out/index.html").read_bytes()
        run = self.run_program("screen", self.save("b.png", photo(seed=2)), "-o", "out")
        self.assertIn("out/earlier/1", run.stderr)
        self.assertEqual(Path("out/earlier/1/index.html").read_bytes(), report)
        self.save("c.jpg", photo()[20:, 30:])
        record = self.json_of("screen", "c.jpg", "-o", "out", "--against", "out/earlier/1")
        self.assertEqual(pairs(record), [("a.png", "c.jpg")])
        self.assertEqual(record["earlier"], "out/earlier/2")

    def test_a_run_that_read_nothing_changes_nothing(self):
        def contents():
            return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}

        self.run_program("screen", self.save("a.png", photo()), "-o", "out")
        before = contents()
        Path("empty").mkdir()
        Path("cut.png").write_bytes(Path("a.png").read_bytes()[:900])
        for more, status in (["typo.png"], 1), (["cut.png"], 1), (["empty"], 0):
            run = self.run_program("screen", *more, "-o", "out", status=status)
            self.assertIn("Nothing was searched", run.stdout)
        self.run_program("screen", "typo", "-o", "out", "--shard", "0/2", status=1)
        self.assertEqual(contents(), before)

    def test_runs_at_once_each_leave_their_result(self):
        names = [self.save(f"{i}.png", photo(seed=i)) for i in range(3)]
        command = [PROGRAM, "screen", "-o", "out", "-q"]
        runs = [subprocess.Popen([*command, name], stderr=subprocess.DEVNULL) for name in names]
        self.assertEqual([run.wait() for run in runs], [0, 0, 0])
        records = [json.loads(path.read_text()) for path in Path("out").rglob("screen.json")]
        self.assertEqual(sorted(record["inputs"][0] for record in records), names)

    def test_what_was_not_searched_is_named_also_by_an_archive(self):
        self.save("in/a.png", photo())
        for name in (".DS_Store", "notes.txt", "stack.czi", "cut.png"):
            Path("in", name).write_bytes(b"some bytes")
        run = self.run_program("screen", "in", "-o", "old", status=1)
        self.assertIn("2 other files were skipped", run.stdout)
        self.assertRegex(run.stderr, "stack.czi.*export")
        skipped = json.loads(Path("old/screen.json").read_text())["skipped"]
        self.assertEqual(
            [file["path"] for file in skipped], ["in/.DS_Store", "in/notes.txt", "in/stack.czi"]
        )
        self.save("blank.png", np.full((90, 90), 255, np.uint8))
        record = self.json_of("screen", "blank.png", "-o", "new", "--against", "old")
        for words in ("stack.czi.*skipped", "cut.png.*not read", "blank.png: nothing could"):
            self.assertRegex("\n".join(record["warnings"]), words)

    def test_identical_pictures_match_or_are_listed_and_a_hard_link_is_one_file(self):
        noise = np.random.default_rng(1).integers(60, 200, (24, 40), np.uint8)
        chart = Image.new("L", (300, 200), 255)
        for x in range(30, 280, 50):
            ImageDraw.Draw(chart).rectangle((x, x // 2, x + 30, 180), outline=0)
        for name in "ab":
            self.save(f"in/noise-{name}.png", noise)
            self.save(f"in/chart-{name}.png", np.array(chart))
        os.link(self.save("in/photo.png", photo()), "in/linked.png")
        record = self.json_of("screen", "in", "-o", "out")
        self.assertEqual(pairs(record), [("noise-a.png", "noise-b.png")])
        self.assertEqual((record["identical"], len(record["images"])), ([[0, 1]], 5))

    def test_only_what_another_version_of_a_stage_stored_is_made_again(self):
        record = self.json_of("screen", self.save("a.png", photo()), "-o", "out")
        (stored,) = stamps("out")
        current = stored.read_bytes()
        self.assertNotIn(record["tool"]["method"].encode(), current)
        for stage in (b"reading", b"description"):
            # In CBOR, a text of one character follows the byte "a".
            stored.write_bytes(re.sub(stage + rb"a\d", stage + b"a0", current))
            self.assertNotEqual(stored.read_bytes(), current)
            self.run_program("screen", "a.png", "-o", "out")
            self.assertEqual(stored.read_bytes(), current)
