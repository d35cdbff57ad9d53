"""An archive under kills, a full disk, damage and runs at the same time."""
import resource
import shutil
import subprocess
import time
from pathlib import Path

import archive_test
from support import PROGRAM, SANITIZED, photo

BEFORE = [("old", 2, 2)]
AFTER = [*BEFORE, ("new", 3, 3)]
ADD = ["archive", "add", "seen", "new", "--case", "new", "--threads", "1"]
REMOVE = ["archive", "remove", "seen", "--case", "new", "--threads", "1"]


def files(folder="seen"):
    return sorted(
        path
        for part in ("index", "pixels")
        for path in Path(folder, part).rglob("*")
        if path.is_file()
    )


class Safety(archive_test.ArchiveTest):
    def setUp(self):
        super().setUp()
        for seed in range(5):
            self.save(f"{'old' if seed < 2 else 'new'}/{seed}.jpg", photo(120, 90, seed))
        self.add("old", "--case", "old")

    def assert_whole(self):
        cases = self.cases()
        self.assertIn(cases, (BEFORE, AFTER))
        self.run_program("archive", "check", "seen")
        self.assertEqual(len(files()), 1 + sum(case[2] for case in cases))
        return cases

    def kill_at_every_step(self, command):
        """Each run is killed on entering one of the calls by which files change."""
        if SANITIZED:
            self.skipTest("the sanitizers do not run under a tracer")
        shutil.copytree("seen", "start")
        outcomes = []
        for call in ("linkat", "link", "unlink", "fsync", "fdatasync", "syncfs", "pwrite64"):
            for number in range(1, 1000, 7 if call == "pwrite64" else 1):
                shutil.rmtree("seen")
                shutil.copytree("start", "seen")
                tracer = [
                    "strace",
                    "-f",
                    "-o",
                    "trace",
                    "-e",
                    call,
                    "-e",
                    f"inject={call}:signal=KILL:when={number}",
                ]
                if (
                    subprocess.run([*tracer, PROGRAM, *command], capture_output=True).returncode
                    != -9
                ):
                    break
                outcomes.append(self.assert_whole())
        self.assertGreater(len(outcomes), 15)
        self.assertTrue(BEFORE in outcomes and AFTER in outcomes)

    def test_a_killed_add(self):
        self.kill_at_every_step(ADD)

    def test_a_killed_remove(self):
        self.run_program(*ADD)
        self.kill_at_every_step(REMOVE)

    def test_no_room_at_any_point(self):
        for command, before in ((ADD, BEFORE), (REMOVE, AFTER)):
            limit = 2000
            while self.assert_whole() == before:

                def hold():
                    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

                run = subprocess.run([PROGRAM, *command], capture_output=True, preexec_fn=hold)
                self.assertIn(run.returncode, (1,) if self.cases() == before else (0, 1))
                limit *= 2
            self.assertGreater(limit, 16000)

    def test_screenings_and_adds_run_at_the_same_time(self):
        for seed in range(10, 22):
            self.save(f"more/{seed}.jpg", photo(120, 90, seed))
        adds = [
            subprocess.Popen(
                [PROGRAM, "archive", "add", "seen", name, "-q"], stderr=subprocess.DEVNULL
            )
            for name in Path("more").iterdir()
        ]
        while any(add.poll() is None for add in adds):
            self.assertEqual(self.sources("old/0.jpg"), [("old", "0.jpg")])
            time.sleep(0.01)
        self.assertEqual([add.returncode for add in adds], [0] * 12)
        self.assertEqual(len(self.sources("more")), 12)
        self.assertLess(len(list(Path("seen/index").iterdir())), 4)

    def test_check_names_damage_and_the_index_can_be_rebuilt(self):
        def damage(path, at):
            data = bytearray(path.read_bytes())
            data[at] ^= 1
            path.write_bytes(data)
            return self.run_program("archive", "check", "seen", status=1).stderr

        segment, picture, _ = files()
        self.assertIn(segment.name, damage(segment, 900))
        self.assertIn("rebuild", self.run_program(*ADD, status=1).stderr)
        segment.unlink()
        self.assert_refused(["screen", "new", "-o", "out", "--against", "seen"], 1, "rebuild")
        self.run_program("archive", "rebuild", "seen")
        self.assertEqual(self.assert_whole(), BEFORE)
        self.assertRegex(damage(picture, 900), r"old/[01]\.jpg, case old")
        self.save("both.png", photo(120, 90, 0)[5:], compress_level=1)
        self.save("other.png", photo(120, 90, 1)[5:], compress_level=1)
        self.assertIn("could not be checked", self.screen("both.png", "other.png")["warnings"][0])
        catalogue = Path("seen/copymove-archive.sqlite")
        self.assertIn("has changed", damage(catalogue, catalogue.read_bytes().index(b"old/0.jpg")))
        catalogue.write_bytes(b"")
        self.assert_refused(ADD, 1, "is damaged")
        self.assertEqual(len(files()), 3)
