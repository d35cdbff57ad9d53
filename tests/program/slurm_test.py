"""The Slurm scripts, with an sbatch that runs each job at once and in an empty environment."""
import json
import os
import subprocess
from pathlib import Path

from support import PROGRAM, ROOT, ProgramTest, forgery

SBATCH = """#!/bin/bash
last=0 cpus=2
while [[ $1 == --* ]]; do
  case $1 in --array=*) last=${1##*-} ;; --cpus-per-task=*) cpus=${1#*=} ;; esac
  shift
done
for ((task = 0; task <= last; ++task)); do
  env -i SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=$cpus /bin/bash "$@" >>jobs.log 2>&1
  echo $? >>statuses
done
echo 1
"""


class Slurm(ProgramTest):
    def setUp(self):
        super().setUp()
        Path("sbatch").write_text(SBATCH)
        Path("sbatch").chmod(0o755)
        for name in "abc":
            self.save(f"my files/{name}.png", forgery()[0])

    def submit(self, *arguments):
        path = f"{os.getcwd()}:{Path(PROGRAM).parent}:{os.environ['PATH']}"
        environment = {**os.environ, "PATH": path, "COPYMOVE": ""}
        command = [ROOT / "docs/slurm/submit.sh", *arguments]
        return subprocess.run(command, env=environment, capture_output=True).returncode

    def test_a_batch(self):
        self.assertEqual(self.submit("my files", "out", "2", "--threads", "1"), 0)
        self.assertEqual(Path("statuses").read_text().split(), ["0"] * 3)
        self.assertEqual(json.loads(Path("out/summary.json").read_text())["flagged"], 3)

    def test_a_screening(self):
        self.assertEqual(self.submit("--screen", "my files", "out", "2", "--across-only"), 0)
        self.assertEqual(Path("statuses").read_text().split(), ["0"] * 5)
        self.assertEqual(len(json.loads(Path("out/screen.json").read_text())["matches"]), 2)

    def test_an_add_to_an_archive(self):
        self.assertEqual(self.submit("--archive", "my files", "seen", "2", "--case", "old"), 0)
        self.assertEqual(Path("statuses").read_text().split(), ["0"] * 3)
        (case,) = self.json_of("archive", "list", "seen")["cases"]
        self.assertEqual((case["name"], case["files"]), ("old", 3))

    def test_nothing_is_submitted_with_a_wrong_option(self):
        for options in (["--preset", "best"], ["--shard", "0/1"], ["--dry-run"]):
            self.assertEqual(self.submit("my files", "out", "2", *options), 2)
        self.assertEqual(self.submit("nowhere", "out", "2"), 1)
        self.assertFalse(Path("statuses").exists())
