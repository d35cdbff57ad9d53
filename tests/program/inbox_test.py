"""Each file and subfolder of an inbox is a case."""
import csv
import json
from pathlib import Path

import numpy as np

from support import ProgramTest, forgery, photo


def others(case):
    """The cases that a case's matches are with."""
    record = json.loads(Path("desk", case, "screen.json").read_text())
    return sorted(
        record["images"][match["a"]["image"]].get("case", "") for match in record["matches"]
    )


class Inbox(ProgramTest):
    def setUp(self):
        super().setUp()
        self.save("inbox/MS-1/a.png", photo(seed=1))
        self.save("inbox/MS-1/raw/b.png", photo(seed=2))
        self.save("inbox/=MS <2>/a.png", np.rot90(photo(seed=2)[20:]))
        self.save("inbox/forged.png", forgery(seed=3)[0])
        self.save("inbox/clean.png", photo(seed=4))

    def screen(self, *options, status=0):
        return self.json_of("screen", "inbox", "--each", "-o", "desk", *options, status=status)

    def test_reuse_between_two_cases_shows_on_both_sides(self):
        self.screen()
        self.assertEqual((others("MS-1"), others("=MS <2>")), (["=MS <2>"], ["MS-1"]))
        one, other = (
            json.loads(Path("desk", case, "screen.json").read_text())["matches"][0]
            for case in ("MS-1", "=MS <2>")
        )
        self.assertEqual((one["a"]["box"], one["evidence"]), (other["b"]["box"], other["evidence"]))
        self.assertAlmostEqual(one["rotation_degrees"], -other["rotation_degrees"], 1)

    def test_the_overview_ranks_the_cases_and_tells_the_kinds_of_match_apart(self):
        self.run_program("archive", "add", "seen", self.save("old.png", photo(seed=1)[:, 30:]))
        Path("inbox/notes.txt").write_text("Notes")
        Path("inbox/broken.pdf").write_text("%PDF-")
        Path("inbox/empty").mkdir()
        desk = self.screen("--against", "seen", status=1)
        with open("desk/cases.csv", encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        kinds = "within", "with_archive", "with_other_cases", "unreviewed"
        self.assertEqual(
            {row["case"]: "".join(row[kind] for kind in kinds) for row in rows[:3]},
            {"MS-1": "0112", "'=MS <2>": "0011", "forged.png": "1001"},
        )
        strengths = [float(row["evidence"]) for row in rows[:3]]
        self.assertEqual(strengths, sorted(strengths, reverse=True))
        self.assertEqual([row["case"] for row in rows[3:]], ["broken.pdf", "empty", "clean.png"])
        self.assertIn("Nothing was searched", rows[4]["finding"])
        self.assertEqual([file["path"] for file in desk["skipped"]], ["inbox/notes.txt"])
        self.assertIn("=MS &lt;2&gt;", Path("desk/index.html").read_text())

    def test_running_it_again_does_only_what_is_new(self):
        def times():
            files = [*Path("desk").glob("*/index.html"), *Path("desk").glob("*/index/*/*")]
            return {str(path): path.stat().st_mtime_ns for path in files}

        self.screen()
        before = times()
        self.screen("--threads", "1")
        self.assertEqual(times(), before)
        self.save("inbox/new.jpg", photo(seed=4)[30:])
        self.screen()
        changed = [path for path, time in before.items() if times()[path] != time]
        self.assertEqual(
            (changed, others("clean.png")), (["desk/clean.png/index.html"], ["new.jpg"])
        )

    def test_an_added_inbox_has_the_same_cases_and_names_no_match_twice(self):
        self.run_program("archive", "add", "seen", "inbox", "--each")
        cases = {
            case["name"]: case["files"] for case in self.json_of("archive", "list", "seen")["cases"]
        }
        self.assertEqual(cases, {"MS-1": 2, "=MS <2>": 1, "forged.png": 1, "clean.png": 1})
        self.screen("--against", "seen")
        self.assertEqual((others("MS-1"), others("clean.png")), (["=MS <2>"], []))
        for shard in ("0/2", "1/2"):
            self.run_program("archive", "add", "sharded", "inbox/", "--each", "--shard", shard)
        self.run_program("merge", "sharded")
        listed = self.json_of("archive", "list", "sharded")["cases"]
        self.assertEqual({case["name"]: case["files"] for case in listed}, cases)

    def test_wrong_uses_are_refused(self):
        each = ["screen", "inbox", "--each", "-o"]
        self.assert_refused([*each, "desk", "--case", "A"], 2, "no case")
        self.assert_refused([*each, "desk", "--shard", "0/2"], 2, "shards")
        self.assert_refused([*each, "inbox"], 2, "inputs")
        self.assert_refused(["screen", "inbox/clean.png", "--each", "-o", "desk"], 1, "no folder")
        self.run_program("screen", "inbox/clean.png", "-o", "one")
        self.assert_refused([*each, "one"], 1, "holds a screening")
        self.screen()
        self.assert_refused(["screen", "inbox", "-o", "desk"], 1, "--each")
