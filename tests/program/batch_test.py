import csv
import json
import os
import pty
import shutil
import subprocess
import time
from pathlib import Path

from support import FIXTURES, PROGRAM, ProgramTest, forgery, photo


def table(folder, timed=False):
    with open(Path(folder) / "results.csv", encoding="utf-8-sig", newline="") as file:
        return {row["image"]: row if timed else {**row, "seconds": ""} for row in csv.DictReader(file)}


def summary(folder):
    return json.loads((Path(folder) / "summary.json").read_text())


def written(folder):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder).rglob("*.mask.png")}


class Batch(ProgramTest):
    def make_tree(self, count=4):
        for i in range(count):
            image, truth = forgery(seed=i)
            self.save(f"in/{i % 2}/p{i}_copy_r{i % 2 * 45}.png", image)
            self.save(f"in/{i % 2}/p{i}_gt_r{i % 2 * 45}.png", truth)
        self.save("in/001_O.png", photo(seed=99))

    def test_scores_a_tree_and_accounts_for_every_file(self):
        self.make_tree()
        Path("in/notes.txt").write_text("notes")
        self.save("in/.hidden.png", photo())
        self.save("in/unnamed", forgery()[0], format="PNG")
        self.run_program("batch", "in", "-o", "in/out")
        rows, totals = table("in/out"), summary("in/out")
        self.assertEqual({name: (row["status"], row["clones"], row["f_measure"][:3] in ("0.9", "1.0")) for name, row in rows.items()},
                         {"001_O.png": ("ok", "0", False), "unnamed": ("ok", "1", False),
                          **{f"{i % 2}/p{i}_copy_r{i % 2 * 45}.png": ("ok", "1", True) for i in range(4)}})
        self.assertTrue(Path("in/out/1/p1_copy_r45.png.html").exists())
        self.assertEqual((totals["forged"], totals["untouched"], totals["image_level"]["false_alarm_rate"]), (4, 1, 0))
        self.assertGreater(totals["pixel_level"]["f_measure"], 0.98)
        self.assertEqual([(a["attack"], a["strength"], a["forged"]) for a in totals["by_attack"]], [("rotation", 0, 2), ("rotation", 45, 2)])
        self.assertEqual([folder["folder"] for folder in totals["by_folder"]], [".", "0", "1"])
        reasons = {file["path"]: file["reason"] for file in totals["skipped"]}
        self.assertEqual(len(reasons), 7)
        self.assertEqual([reasons[name] for name in ("notes.txt", ".hidden.png", "out", "0/p0_gt_r0.png")],
                         ["not an image", "hidden file", "the output folder", "ground truth of 0/p0_copy_r0.png"])

    def test_truth_pattern_and_dry_run(self):
        image, truth = forgery()
        self.save("set/images/sub/a.jpg", image)
        self.save("set/masks/sub/a.png", truth)
        run = self.run_program("batch", "set/images", "--truth-pattern", "../masks/{dir}/{stem}.png", "--dry-run", "-o", "out")
        self.assertEqual(run.stdout, f"analyse\tsub/a.jpg\t{Path('set/masks/sub/a.png').resolve()}\n")
        self.assertFalse(Path("out").exists())
        totals = self.json_of("batch", "set", "--truth-pattern", "masks/sub/{stem}.png", "-o", "out")
        self.assertEqual((totals["images"], totals["forged"]), (1, 1))

    def test_each_fault_costs_one_row_or_warning(self):
        self.make_tree(2)
        Path("in/broken.jpg").write_bytes(b"\xff\xd8\xff\xe0 cut")
        self.save("in/0/p0_gt_r0.png", photo(50, 50))
        os.symlink("..", "in/1/loop")
        run = self.run_program("batch", "in", "-o", "out", status=1)
        rows = table("out")
        self.assertEqual([row["status"] for row in rows.values()], ["error", "ok", "ok", "error"])
        self.assertIn("truth mask is 50x50", rows["0/p0_copy_r0.png"]["error"])
        self.assertIn("truncated or corrupt", rows["broken.jpg"]["error"])
        self.assertEqual(summary("out")["warnings"], ["1/loop: skipped: symbolic-link loop"])
        self.assertEqual(run.stderr.count("copymove: "), 3)

    def test_names_stay_text(self):
        names = ["=1+1.png", 'a,"b".png', "ü 日.png", os.fsdecode(b"caf\xe9.png"), "index", "summary"]
        for name in names:
            self.save("in/" + name, photo(64, 64), format="PNG")
        self.run_program("batch", "in", "-o", "out")
        self.assertEqual({name: row["status"] for name, row in table("out").items()},
                         dict.fromkeys(["'=1+1.png", 'a,"b".png', "ü 日.png", "caf\\xE9.png", "index", "summary"], "ok"))
        self.assertIn("Analysed 0 images; 6 done before", self.run_program("batch", "in", "-o", "out").stdout)

    def test_redoes_only_what_changed(self):
        self.make_tree()

        def redone(*options):
            before = written("out")
            self.run_program("batch", "in", "-o", "out", *options)
            return sorted(name[:2] for name, stamp in written("out").items() if stamp != before.get(name))

        self.assertEqual(len(redone()), 5)
        self.assertEqual(redone("--threads", "1"), [])
        self.save("in/0/p0_copy_r0.png", photo())
        self.save("in/1/p1_gt_r45.png", forgery()[1][::-1])
        Path("out/0/p2_copy_r0.png.html").unlink()
        self.assertEqual(redone(), ["p0", "p1", "p2"])
        record = Path("out/001_O.png.json")
        record.write_text(record.read_text().replace('"version": "', '"version": "old-'))
        self.assertEqual(redone(), ["00"])
        self.assertEqual(len(redone("--min-area", "300")), 5)

    def test_ends_with_the_same_table_after_sigkill(self):
        self.make_tree(24)
        # Taken last, and slow enough that no run ends before it is killed.
        self.save("in/z.png", photo(1600, 1200), compress_level=1)
        self.run_program("batch", "in", "-o", "whole")
        for finished in (1, 5, 9):
            process = subprocess.Popen([PROGRAM, "batch", "in", "-o", "out", "--quiet"])
            while len(list(Path("out").rglob("*.json"))) < finished and process.poll() is None:
                time.sleep(0.001)
            process.kill()
            self.assertEqual(process.wait(), -9)
        done = len(list(Path("out").rglob("*.json")))
        self.assertIn(f"; {done} done before", self.run_program("batch", "in", "-o", "out").stdout)
        self.assertEqual((table("out"), summary("out")), (table("whole"), summary("whole")))
        self.assertEqual(*(sorted(path.relative_to(root) for path in Path(root).rglob("*")) for root in ("out", "whole")))

    def test_shards_at_once_merge_to_a_single_runs_table(self):
        self.make_tree(10)
        self.run_program("batch", "in", "-o", "whole")
        shards = [subprocess.Popen([PROGRAM, "batch", "in", "-o", "out", "--quiet", "--shard", f"{i}/3"]) for i in (0, 2)]
        self.assertEqual([shard.wait() for shard in shards], [0, 0])
        self.assertIn("shard 1/3 is missing", self.run_program("merge", "out", status=1).stderr)
        self.assertIn("; 0 done before", self.run_program("batch", "in", "-o", "out", "--shard", "1/3").stdout)
        self.run_program("merge", "out")
        self.assertEqual((table("out"), summary("out")), (table("whole"), summary("whole")))
        Path("out/001_O.png.json").unlink()
        self.assertIn("001_O.png: not analysed", self.run_program("merge", "out", status=1).stderr)
        self.assertEqual(summary("out")["missing_images"], ["001_O.png"])

    def test_merge_names_stale_shards(self):
        self.make_tree(6)
        for shard in ("0/2", "1/2"):
            self.run_program("batch", "in", "-o", "out", "--shard", shard)
        self.save("in/later.png", photo())
        self.run_program("batch", "in", "-o", "out", "--shard", "0/2")
        errors = self.run_program("merge", "out", status=1).stderr
        self.assertEqual(("shard 1/2 is stale" in errors, "shard 0/2" in errors), (True, False))
        self.run_program("batch", "in", "-o", "out", "--shard", "1/2")
        self.run_program("merge", "out")
        Path("out/.submission").write_text("a new one, of which no shard ran")
        self.assertEqual(self.run_program("merge", "out", status=1).stderr.count("is stale"), 2)

    def test_a_mask_has_to_look_like_one(self):
        image, truth = forgery()
        for name, array in [("gas", image), ("gas_mask", photo(seed=2)), ("b", image), ("b_mask", truth)]:
            self.save(f"in/{name}.png", array)
        self.run_program("batch", "in", "-o", "out")
        self.assertEqual({name: bool(row["f_measure"]) for name, row in table("out").items()},
                         {"b.png": True, "gas.png": False, "gas_mask.png": False})

    def test_long_names_empty_outputs_and_dicom(self):
        name = self.save("in/" + "n" * 247 + ".png", forgery()[0])[3:]
        Path("in/scan").write_bytes(bytes(128) + b"DICM" + bytes(99))
        self.run_program("batch", "in", "-o", "out", status=1)
        self.assertEqual((table("out")[name]["clones"], table("out")[name]["strength"][-6:]), ("1", "strong"))
        self.assertIn("DICOM", table("out")["scan"]["error"])
        mask = next(Path("out").glob("*.mask.png"))
        mask.write_bytes(b"")
        self.run_program("batch", "in", "-o", "out", status=1)
        self.assertGreater(mask.stat().st_size, 0)

    def test_progress_is_a_bar_only_on_a_terminal(self):
        self.make_tree(1)
        self.assertRegex(self.run_program("batch", "in", "-o", "log").stderr, r"\A(\d/2 images, [\d.]+ a second, \d+ s left\n)+\Z")
        ours, theirs = pty.openpty()
        subprocess.run([PROGRAM, "batch", "in", "-o", "bar"], stderr=theirs, stdout=subprocess.DEVNULL, check=True)
        self.assertIn(b"[" + b"#" * 24 + b"] 2/2 images", os.read(ours, 9999))
        os.close(ours)
        os.close(theirs)

    def test_bad_arguments(self):
        self.make_tree(1)
        self.assert_refused(["batch", "in"], 2, "-o")
        self.assert_refused(["batch", "in", "-o", "in/"], 2, "-o")
        self.assert_refused(["batch", "in", "-o", "out", "--shard", "3/3"], 2, "--shard")
        self.assert_refused(["batch", "nowhere", "-o", "out"], 1, "nowhere")
        self.assert_refused(["merge", "in"], 1, "in: holds no results")

    def test_opens_a_batch_folder_and_a_record_of_the_first_release(self):
        shutil.copytree(FIXTURES / "batch-v1", "old")
        rows, totals = table("old", timed=True), summary("old")
        for name in ("results.csv", "summary.json"):
            Path("old", name).unlink()
        self.run_program("merge", "old", status=1)
        for name, row in rows.items():
            self.assertLessEqual(row.items(), table("old", timed=True)[name].items())
        self.assertEqual({key: summary("old")[key] for key in totals}, totals)
        shutil.copytree(FIXTURES / "record-v1", "one")
        self.run_program("merge", "one")
        self.assertEqual(table("one")["sample_copy.png"]["clones"], "1")
