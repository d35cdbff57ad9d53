"""What the tests of the whole program share."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

PROGRAM = os.environ["COPYMOVE"]
SANITIZED = os.environ.get("COPYMOVE_SANITIZE") == "ON"
ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "tests" / "fixtures"


def photo(width=240, height=180, seed=1):
    """RGB texture at every scale, with a camera's noise."""
    rng = np.random.default_rng(seed)
    grey = np.full((height, width), 128.0)
    for period in (2, 4, 8, 16, 48):
        octave = rng.normal(0, 3 * period**0.5, (height // period + 2, width // period + 2))
        grey += Image.fromarray(octave.astype(np.float32)).resize((width, height), Image.BICUBIC)
    return (grey[..., None] * [1, 0.9, 0.7] + rng.normal(0, 2, (height, width, 3))).clip(0, 255).astype(np.uint8)


def forgery(width=240, height=180, seed=1):
    """A photo with a square moved by (131, 85), and its truth."""
    image, truth = photo(width, height, seed), np.zeros((height, width), np.uint8)
    image[100:170, 151:221] = image[15:85, 20:90]
    truth[100:170, 151:221] = truth[15:85, 20:90] = 255
    return image, truth


def figure(panels):
    """Photos of the usual size, two to a row on a white page."""
    page = np.full((220 * -(-len(panels) // 2), 560, 3), 255, np.uint8)
    for i, panel in enumerate(panels):
        page[20 + 220 * (i // 2):, 20 + 280 * (i % 2):][:180, :240] = panel
    return page


def pixels(path):
    with Image.open(path) as image:
        return np.array(image if image.mode == "L" else image.convert("RGB"))


def overlap(one, other):
    return ((one > 0) & (other > 0)).sum() / max(((one > 0) | (other > 0)).sum(), 1)


class ProgramTest(unittest.TestCase):
    """Each test runs in a folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def save(self, name, array, **options):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(array).save(name, **options)
        return name

    def run_program(self, *arguments, status=0, **options):
        run = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True, **options)
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def json_of(self, *arguments, status=0):
        return json.loads(self.run_program(*arguments, "--json", status=status).stdout)

    def assert_refused(self, arguments, status, *words, **options):
        """One line on standard error that holds the words, and no result."""
        run = self.run_program(*arguments, status=status, **options)
        self.assertEqual((run.stdout, run.stderr.count("\n")), ("", 1), run.stderr)
        for word in words:
            self.assertIn(word, run.stderr)
        self.assertEqual(list(Path("copymove-out").glob("*")), [])
