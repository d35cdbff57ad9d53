"""Runs the manual's commands and Python examples, on files of the names that it uses."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import tifffile

import handmade
from support import PROGRAM, ROOT, ProgramTest, forgery, photo

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


class Manual(ProgramTest):
    def setUp(self):
        super().setUp()
        image, truth = forgery()
        for name in ("photo.jpg", "images/a.jpg", "raw-images/a.png", "evidence/a_copy.png"):
            self.save(name, image)
        self.save("inbox/MS-1/a.png", photo(seed=6))
        for name in ("truth.png", "masks/a.png", "evidence/a_gt.png"):
            self.save(name, truth)
        tifffile.imwrite("scan.tif", np.stack([photo(), image]), photometric="rgb")
        for seed, name in enumerate(("manuscript.pdf", "new.pdf")):
            self.save(name, photo(seed=seed))
        media = {"a.png": handmade.encoded(photo(seed=5), "PNG")}
        Path("supplement.docx").write_bytes(handmade.docx(media))
        for name in ("base", "queries"):
            np.save(name, np.random.default_rng(1).random((500, 32), np.float32))
        shutil.copytree(ROOT / "data", "data")

    def test_commands_run_without_a_warning(self):
        path = f"{Path(PROGRAM).parent}:{os.environ['PATH']}"
        lines = [
            line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines()
        ]
        # The page's server does not end, and has tests of its own.
        commands = [
            line for line in lines if re.match(r".*\bcopymove (?!serve)", line.split("#")[0])
        ]
        self.assertGreater(len(commands), 10)
        for command in commands:
            with self.subTest(command):
                shell = ["bash", "-ec", command]
                run = subprocess.run(
                    shell, capture_output=True, text=True, env={**os.environ, "PATH": path}
                )
                self.assertEqual(run.returncode, 0, run.stderr)
                self.assertNotRegex(run.stderr, "warning: (?!scan.tif)")

    def test_python_examples_run(self):
        examples = [block for page in PAGES for block in blocks(page, "python")]
        self.assertGreater(len(examples), 1)
        for example in examples:
            subprocess.run([sys.executable, "-B", "-c", example], check=True, capture_output=True)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")
