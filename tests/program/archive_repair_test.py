"""Unfinished adds, lost pictures and a locked catalogue."""
import json
import resource
import shutil
import sqlite3
import subprocess
import time
from pathlib import Path

import archive_test
from support import FIXTURES, PROGRAM, SANITIZED, photo


def incoming(pattern="pixels/*/*"):
    return {path: path.stat().st_mtime_ns for path in Path("seen/incoming").glob(f"*/{pattern}")}


class UnfinishedAdds(archive_test.ArchiveTest):
    def setUp(self):
        super().setUp()
        for seed in range(40):
            self.save(f"in/{seed}.jpg", photo(seed=seed))
        self.add(self.save("first.png", photo(seed=50)), "--case", "X")
        self.add(self.save("other.png", photo(seed=51)), "--case", "other")

    def kill(self, *arguments):
        command = [PROGRAM, "archive", "add", "seen", "in", "-q", "--threads", "1", *arguments]
        with subprocess.Popen(command) as add:
            while len(incoming("index/*/*")) < 2 and add.poll() is None:
                time.sleep(0.001)
            add.kill()
        self.assertEqual(add.returncode, -9)

    def remove(self, case, status=0):
        return self.run_program("archive", "remove", "seen", "--case", case, status=status)

    def test_remove_erases_what_a_killed_add_left_of_the_case(self):
        for case, more in (
            ("X", ["--case", "X", "--shard", "0/2"]),
            ("never added", ["--case", "never added", "--shard", "1/2"]),
            ("=ü", ["--case", "=ü"]),
            ("7.jpg", []),
        ):
            with self.subTest(case):
                self.kill(*more)
                self.assertIn("not ended", self.run_program("archive", "check", "seen").stderr)
                self.assertIn("Erased", self.remove(case).stdout)
                self.assertEqual(list(Path("seen/incoming").iterdir()), [])
        self.assertEqual(self.cases(), [("other", 1, 1)])

    def test_remove_erases_its_picture_from_an_add_under_another_name(self):
        self.run_program("archive", "add", "seen", "first.png", "in", "--shard", "0/2")
        self.run_program("archive", "add", "seen", "first.png", "in", "--shard", "1/2")
        self.remove("X")
        self.assertEqual(incoming(), {})

    def test_other_changes_leave_its_work_and_it_goes_on(self):
        self.kill("--case", "Y")
        saved = incoming(), incoming("index/*/*")
        self.assert_refused(["archive", "remove", "seen", "--case", "y"], 1, "no case named y")
        self.remove("X")
        self.add("first.png")
        self.assertEqual((incoming(), incoming("index/*/*")), saved)
        self.add("in", "--case", "Y")
        kept = {path.stat().st_mtime_ns for path in Path("seen/pixels").glob("*/*")}
        self.assertGreaterEqual(len(kept & set(saved[0].values())), 2)
        self.assertEqual(list(Path("seen/incoming").iterdir()), [])

    def test_it_goes_on_after_there_was_no_room(self):
        def hold():
            resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

        self.run_program("archive", "add", "seen", "in", "--case", "Y", status=1, preexec_fn=hold)
        saved = incoming()
        self.assertEqual(len(saved), 40)
        self.assertEqual(self.add("in", "--case", "Y")["pictures"], 40)
        kept = {path.stat().st_mtime_ns for path in Path("seen/pixels").glob("*/*")}
        self.assertLessEqual(set(saved.values()), kept)

    def test_the_first_claim_is_read(self):
        shutil.copytree(FIXTURES / "claims-v1", "seen/incoming/shards/claims")
        self.remove("MS 2", status=1)
        self.remove("MS 1/ü")
        self.assertEqual(list(Path("seen/incoming").iterdir()), [])


class LostPictures(archive_test.ArchiveTest):
    def setUp(self):
        super().setUp()
        self.add(self.save("a.png", photo(seed=1)), "--case", "A")
        (self.pixels,) = Path("seen/pixels").glob("*/*")
        self.add(self.save("b.png", photo(seed=2)), "--case", "B")

    def assert_told(self):
        arguments = [self.crop(1), "-o", "told", "--against", "seen"]
        run = self.run_program("screen", *arguments)
        self.assertIn("but 1 picture could not be compared", run.stdout)
        self.assertRegex(run.stderr, r"a\.png \(case A\).* could not be")
        self.assertIn("1 picture could not be compared", Path("told/index.html").read_text())
        self.assertEqual(json.loads(Path("told/screen.json").read_text())["uncompared"], 1)

    def assert_repaired(self):
        self.run_program("archive", "check", "seen")
        record = self.json_of("screen", "crop-1.jpg", "-o", "told", "--against", "seen")
        self.assertEqual((record["uncompared"], record["warnings"]), (0, []))
        self.assertEqual(record["images"][record["matches"][0]["a"]["image"]]["case"], "A")

    def test_after_a_rebuild_it_is_named_until_its_file_is_added_again(self):
        self.pixels.unlink()
        self.run_program("archive", "rebuild", "seen", status=1)
        self.assert_told()
        self.assertEqual(self.add("a.png", "--case", "A"), {"files": 0, "pictures": 0, "known": 1})
        self.assert_repaired()
        self.assertEqual(self.cases(), [("A", 1, 1), ("B", 1, 1)])

    def test_damaged_pixels_are_restored_by_shards(self):
        self.pixels.write_bytes(b"damaged")
        self.assert_told()
        for shard in ("0/2", "1/2"):
            self.run_program("archive", "add", "seen", "a.png", "--case", "A", "--shard", shard)
        self.assertIn("restored 1 picture", self.run_program("merge", "seen").stderr)
        self.assert_repaired()

    def test_another_file_of_the_same_pixels_restores_it(self):
        self.pixels.unlink()
        self.run_program("archive", "rebuild", "seen", status=1)
        self.assert_told()
        self.add(self.save("again.tif", photo(seed=1)), "--case", "C")
        self.assert_repaired()

    def test_a_file_that_is_now_read_otherwise_says_that_it_restores_nothing(self):
        self.pixels.unlink()
        catalogue = sqlite3.connect("seen/copymove-archive.sqlite", isolation_level=None)
        self.addCleanup(catalogue.close)
        for table in ("pictures", "uses"):
            change = f"UPDATE {table} SET digest = ? WHERE digest = ?"
            catalogue.execute(change, ("0" * 64, self.pixels.name))
        run = self.run_program("archive", "add", "seen", "a.png", "--case", "A")
        self.assertIn("remove its case first", run.stderr)


class Reading(archive_test.ArchiveTest):
    def test_a_wait_for_the_catalogue_is_told(self):
        self.add(self.save("a.png", photo()))
        holder = sqlite3.connect("seen/copymove-archive.sqlite", isolation_level=None)
        self.addCleanup(holder.close)
        holder.execute("BEGIN EXCLUSIVE")
        runs = [
            subprocess.Popen([PROGRAM, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
            for words in (
                ["archive", "list", "seen"],
                ["archive", "add", "seen", "a.png"],
                ["screen", "a.png", "-o", "out", "--against", "seen"],
            )
        ]
        for run in runs:
            self.assertIn(b"copymove-archive.sqlite: waiting", run.stderr.readline())
        holder.execute("COMMIT")
        for run in runs:
            self.assertNotIn(b"copymove-archive.sqlite", run.communicate()[1])
            self.assertEqual(run.returncode, 0)

    def test_no_picture_is_read_twice(self):
        if SANITIZED:
            self.skipTest("the sanitizers do not run under a tracer")
        self.add(self.save("a.png", photo()))
        other = self.save("other.png", photo()[:150, 20:])
        command = [PROGRAM, "screen", self.crop(1), other, "-o", "out", "--against", "seen", "-q"]
        subprocess.run(["strace", "-f", "-e", "openat", "-o", "trace", *command], check=True)
        self.assertEqual(len(json.loads(Path("out/screen.json").read_text())["matches"]), 3)
        opened = Path("trace").read_text()
        names = ("seen/pixels/", "crop-1.jpg", "other.png")
        self.assertEqual([opened.count(name) for name in names], [1, 1, 1])
