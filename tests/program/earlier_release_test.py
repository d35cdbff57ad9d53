"""What release 0.4.0 stored still opens, and is described again where it can be."""
import json
import os
import shutil
from pathlib import Path

import archive_test
from support import FIXTURES

RELEASE = FIXTURES / "release-0.4.0"
# In seconds: libstdc++ counts a file's time from the year 2174.
FILE_CLOCK_EPOCH = 6_437_664_000


def found(record):
    images = record["images"]
    return [(images[m["a"]["image"]]["sha256"], m["b"]["image"]) for m in record["matches"]]


class EarlierRelease(archive_test.ArchiveTest):
    def setUp(self):
        """Puts the files back as they were when they were listed, but in this folder."""
        super().setUp()
        shutil.copytree(RELEASE, ".", dirs_exist_ok=True)
        shutil.copytree(FIXTURES / "stages", "stages")
        for path in Path().rglob("*.listing"):
            listing = json.loads(path.read_text())
            path.write_text(json.dumps({**listing, "base": str(Path.cwd())}))
            for file in listing["files"]:
                time = int(file["stamp"].split()[1]) + FILE_CLOCK_EPOCH * 10**9
                os.utime(file["path"], ns=(time, time))
        self.before = json.loads(Path("found.json").read_text())

    def test_its_archive_finds_what_it_found_before_and_after_a_rebuild(self):
        record = self.screen("later")
        self.assertCountEqual(found(record), found(self.before))
        (advice,) = record["warnings"]
        self.assertIn("rebuild", advice)
        self.run_program("archive", "rebuild", "seen")
        record = self.screen("later")
        self.assertCountEqual(found(record), found(self.before))
        self.assertEqual(record["warnings"], [])

    def test_its_screening_finds_what_it_found_and_is_not_changed(self):
        stored = {path: path.read_bytes() for path in Path("screening").rglob("*.cbor")}
        record = self.screen("later", archive="screening")
        self.assertCountEqual(found(record), found(self.before))
        self.assertEqual(record["warnings"], [])
        self.assertEqual({p: p.read_bytes() for p in Path("screening").rglob("*.cbor")}, stored)

    def test_its_screening_is_repeated_in_its_folder(self):
        before = json.loads(Path("screening/screen.json").read_text())
        record = self.json_of("screen", *before["inputs"], "-o", "screening")
        self.assertEqual(set(found(record)), set(found(before)))

    def test_its_waiting_shards_are_merged_once_they_are_run_again(self):
        self.assertIn("stale", self.run_program("merge", "seen", status=1).stderr)
        listing = json.loads(next(Path("seen").rglob("*.listing")).read_text())
        for shard in ("0/2", "1/2"):
            words = [*listing["inputs"], "--case", listing["case"], "--shard", shard]
            self.run_program("archive", "add", "seen", *words)
        self.assertEqual(self.json_of("merge", "seen")["pictures"], 1)
        self.assertEqual([case[0] for case in self.cases()], ["MS-1", "MS-2"])
        self.run_program("archive", "check", "seen")

    def test_remove_erases_its_waiting_shards_unless_the_name_is_wrong(self):
        for listing in Path("seen").rglob("*.listing"):
            listing.unlink()
        run = self.run_program("archive", "remove", "seen", "--case", "MS-3", status=1)
        self.assertIn("incoming/shards holds an unfinished add", run.stderr)
        self.assertTrue(Path("seen/incoming/shards/pixels").exists())
        self.run_program("archive", "remove", "seen", "--case", "MS-1")
        self.assertEqual(list(Path("seen/incoming").iterdir()), [])

    def test_remove_knows_the_case_of_its_finished_shards(self):
        self.run_program("archive", "remove", "seen", "--case", "MS-2")
        self.assertEqual((list(Path("seen/incoming").iterdir()), len(self.cases())), ([], 1))
