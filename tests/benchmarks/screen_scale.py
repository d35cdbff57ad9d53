#!/usr/bin/python3
"""Time, peak memory and index size of `copymove screen --across-only` on 400 and on 4,000 files.

    tests/benchmarks/screen_scale.py PHOTOS

Each file is a part of a photo from the folder PHOTOS, bent so that it matches no other. One in ten
holds a piece of the file before it. Needs python3-opencv and time.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np

PROGRAM = Path(__file__).resolve().parents[2] / "build/copymove"
WIDTH, HEIGHT = 480, 360


def pictures(photos, count):
    rng = np.random.default_rng(1)
    last = None
    for number in range(count):
        parts = []
        for _ in range(2):
            photo = cv2.imread(str(photos[rng.integers(len(photos))]), cv2.IMREAD_REDUCED_COLOR_2)
            bend = cv2.resize(
                rng.normal(0, 9, (14, 18, 2)), (WIDTH, HEIGHT), interpolation=cv2.INTER_CUBIC
            )
            places = np.dstack(np.indices((HEIGHT, WIDTH))[::-1]) + bend + rng.uniform(0, 999, 2)
            parts.append(
                cv2.remap(
                    photo, np.float32(places), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP
                )
            )
        picture = cv2.addWeighted(parts[0], 0.5, parts[1], 0.5, 0)
        if number % 10 == 9:
            picture[150:330, 250:430] = np.rot90(last[40:220, 60:240])
        yield (last := picture)


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    photos, first = sorted(Path(sys.argv[1]).iterdir()), None
    for count in (400, 4000):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "in").mkdir()
            for number, picture in enumerate(pictures(photos, count)):
                cv2.imwrite(
                    str(folder / f"in/{number:04}.jpg"), picture, [cv2.IMWRITE_JPEG_QUALITY, 85]
                )
            command = [PROGRAM, "screen", "in", "-o", "out", "--across-only", "--json", "--quiet"]
            run = subprocess.run(
                ["/usr/bin/time", "-f", "%e %M", *command],
                cwd=folder,
                capture_output=True,
                check=True,
            )
            seconds, kib = map(float, run.stderr.split()[-2:])
            largest = max(file.stat().st_size for file in folder.rglob("*.cbor"))
        found = {(m["a"]["image"], m["b"]["image"]) for m in json.loads(run.stdout)["matches"]}
        planted = {(number - 1, number) for number in range(9, count, 10)}
        first = first or seconds
        print(
            f"{count} files: {seconds:.0f} s ({seconds / first:.1f}x), {kib * 1024 / 1e6:.0f} MB, "
            f"at most {largest / 1000:.0f} KB a picture; {len(found & planted)} of {len(planted)} "
            f"pieces found, and {len(found - planted)} other pairs",
            flush=True,
        )


if __name__ == "__main__":
    main()
