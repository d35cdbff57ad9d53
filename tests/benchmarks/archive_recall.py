"""Recall on real panels and strips: in an archive of their own, and hidden in a large one.

archive_recall.py LARGE PANELS FIGURES. PANELS holds micrographs. FIGURES holds figures with blots,
each beside a NAME.json with the boxes of its strips. They are added to LARGE, and removed again.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np

PROGRAM = Path(__file__).resolve().parents[2] / "build/copymove"
RNG = np.random.default_rng(1)


def run(*words):
    return subprocess.run([PROGRAM, *words, "--quiet"], check=True, capture_output=True).stdout


def write(path, picture):
    path.parent.mkdir(exist_ok=True)
    cv2.imwrite(str(path), picture, [cv2.IMWRITE_JPEG_QUALITY, int(RNG.integers(75, 93))])


def page(pictures, size, columns):
    cells = [cv2.resize(picture, size, interpolation=cv2.INTER_AREA) for picture in pictures]
    cells = [np.pad(cell, ((20, 20), (20, 20), (0, 0)), constant_values=255) for cell in cells]
    return np.vstack([np.hstack(cells[i : i + columns]) for i in range(0, len(cells), columns)])


def reused(picture, least):
    height, width = (np.array(picture.shape[:2]) * RNG.uniform(least, 1, 2)).astype(int)
    y, x = RNG.integers(np.array(picture.shape[:2]) - (height, width) + 1)
    part = picture[y : y + height, x : x + width][:, :: RNG.choice([-1, 1])]
    return np.uint8(255 * (part / 255) ** RNG.uniform(0.8, 1.25))


def plant_panels(folder, work):
    """Returns each query's source. Every seventh panel is in no figure."""
    panels = [cv2.resize(cv2.imread(str(path)), (360, 270)) for path in sorted(folder.iterdir())]
    truth = {}
    for first in range(0, len(panels) - 6, 7):
        write(work / f"old/panels-{first}.jpg", page(panels[first : first + 6], (300, 225), 3))
        for i in range(first, first + 7):
            side = RNG.uniform(0.8, 1.2) * np.array([300, 225])
            write(work / f"new/panel-{i}.jpg", page([reused(panels[i], 0.7)], side.astype(int), 1))
            truth[f"panel-{i}.jpg"] = f"panels-{first}.jpg" if i < first + 6 else None
    return truth


def plant_strips(folder, work):
    truth = {}
    for number, labels in enumerate(sorted(folder.glob("*.json"))):
        (path,) = set(folder.glob(labels.stem + ".*")) - {labels}
        figure, boxes = cv2.imread(str(path)), json.loads(labels.read_text())
        x, y, width, height = boxes[RNG.integers(len(boxes))]
        size = np.array([width, height]) * RNG.uniform(0.85, 1.15, 2)
        strip = page([reused(figure[y : y + height, x : x + width], 0.9)], size.astype(int), 1)
        write(work / f"old/blots-{number}.jpg", figure)
        write(work / f"new/strip-{number}.jpg", np.pad(strip, ((60, 60), (60, 60), (0, 0)), "edge"))
        truth[f"strip-{number}.jpg"] = f"blots-{number}.jpg"
    return truth


def measure(archive, work, truth):
    run("archive", "add", archive, work / "old", "--case", "planted")
    with tempfile.TemporaryDirectory() as out:
        options = ["-o", out, "--against", archive, "--across-only", "--json"]
        record = json.loads(run("screen", work / "new", *options))
    run("archive", "remove", archive, "--case", "planted")
    names = [Path(image["path"]).name for image in record["images"]]
    sides = [(match["b"]["image"], match["a"]["image"]) for match in record["matches"]]
    pairs = {(names[b], names[a]) for b, a in sides if "case" in record["images"][a]}
    for kind in ("panel", "strip"):
        planted = {pair for pair in truth.items() if pair[0].startswith(kind) and pair[1]}
        print(f"{archive.name}, {kind}s: {len(planted & pairs)} of {len(planted)}")
    others = sorted(pairs - set(truth.items()))
    print(f"{archive.name}: {len(others)} other pairs for {len(truth)} queries: {others}")


def main():
    large, panels, figures = map(Path, sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        truth = {**plant_panels(panels, work), **plant_strips(figures, work)}
        for archive in (work / "small", large):
            measure(archive, work, truth)


if __name__ == "__main__":
    main()
