"""The fitting code, run on a few made pictures."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import FIXTURES, ROOT, ProgramTest, forgery, photo

FIT = ROOT / "detector" / "fit"


class Fitting(ProgramTest):
    def setUp(self):
        super().setUp()
        for number in range(15):
            self.save(f"photos/{'abcde'[number % 5]}_{number}.png", photo(200, 150, number))
        Path("figures").mkdir()
        Path("layouts").mkdir()
        shutil.copy(FIXTURES / "stages" / "traces.png", "figures")
        shutil.copy(FIXTURES / "stages" / "dots.png", "figures")
        shutil.copy(FIXTURES / "stages" / "photos.png", "figures")
        shutil.copy(FIXTURES / "stages" / "blots.png", "figures")

    def fit(self, model, *folders):
        run = subprocess.run(
            [sys.executable, "-B", FIT / "fit.py", model, "--cache", "cache", "--output", "out.inc",
             "--measure", os.environ["COPYMOVE_MEASURE"], "--photos", "photos", *folders],
            capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stderr)
        return Path("out.inc").read_text(), run.stdout

    def test_the_verdict_has_the_terms_that_ship_and_does_not_depend_on_file_order(self):
        image, truth = forgery()
        self.save("labelled/one_copy.png", image)
        self.save("labelled/one_gt.png", truth)
        code, report = self.fit("verdict", "--labelled", "labelled")
        shipped = (ROOT / "detector" / "verdict" / "photo_model.inc").read_text()
        self.assertEqual(re.findall('"(.+)"', code), re.findall('"(.+)"', shipped))
        self.assertRegex(report, r"labelled: labelled +1 +1\.000")
        self.assertNotRegex(code, r"\b(nan|inf)\b")
        for path in sorted(Path("photos").iterdir()):
            source, number = path.stem.split("_")
            path.rename(path.with_stem(f"{source}_{99 - int(number)}"))
        self.assertEqual(self.fit("verdict", "--labelled", "labelled")[0], code)

    def test_the_bases_are_fitted_for_every_kind_of_term(self):
        code, report = self.fit("bases", "--figures", "figures")
        shipped = (ROOT / "detector" / "retrieval" / "bases.inc").read_text()
        self.assertEqual(code.count("\n"), shipped.count("\n"))
        self.assertIn("Kind 3", report)

    def test_the_lettering_model_learns_from_made_figures(self):
        for number in range(10):
            self.save(f"panels/{number}.png", photo(200, 150, 20 + number))
        code, report = self.fit("drawing", "--panels", "panels")
        self.assertIn("kDrawingUnits", code)
        drawn, others = map(float, re.findall(r"([\d.]+)%", report))
        self.assertGreater(drawn, others + 50)
