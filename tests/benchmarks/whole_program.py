#!/usr/bin/python3
"""Time and peak memory of the whole process: by size, preset, threads, SIMD, outputs and content.

    tests/benchmarks/whole_program.py PHOTO

PHOTO is an untouched photo of at least 3000x2000. Needs python3-numpy, python3-pil and time, and
`./run bench` first. Each figure is the best of three runs, with its ratio to the first row.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

BUILD = Path(__file__).resolve().parents[2] / "build"
PROGRAM, PROGRAM_AVX2 = BUILD / "copymove", BUILD / "tests/benchmarks/copymove_avx2"


def with_copy(pixels):
    forged, side = pixels.copy(), len(pixels) // 5
    forged[3 * side:4 * side, 4 * side:5 * side] = pixels[side:2 * side, side:2 * side]
    return forged


def large(photo):
    """60 MP: the photo enlarged, with noise of its own so that it is not smoother than a real one."""
    pixels = np.array(Image.fromarray(photo).resize((9486, 6324), Image.BICUBIC), np.int16)
    pixels += np.random.default_rng(1).integers(-3, 4, pixels.shape, np.int16)
    return pixels.clip(0, 255).astype(np.uint8)


def symbols():
    page = Image.new("L", (1000, 667), 255)
    draw, rng = ImageDraw.Draw(page), np.random.default_rng(1)
    for y in range(5, 650, 14):
        for x in range(5, 990, 10):
            draw.text((x, y), "AB%8"[rng.integers(4)], fill=0)
    return np.array(page.resize((3000, 2000), Image.NEAREST))


def images(photo):
    y, x = np.mgrid[:2000, :3000]
    return {"6 MP": with_copy(photo), "0.8 MP": with_copy(photo[:768, :1024]), "60 MP": with_copy(large(photo)),
            "blank page": 0 * x + 255, "smooth ramp": (x + y) * 255 // 5000, "chessboard": (x // 50 + y // 50) % 2 * 255,
            "repeated symbols": symbols(), "tiled texture": np.tile(photo[900:1000, 1400:1520], (20, 25, 1))}


def measure(folder, image, options="", program=PROGRAM):
    """Wall seconds of the process, its peak megabytes, and the seconds of the analysis alone."""
    write = [] if "--write" in options else ["--write", "mask,json"]
    command = ["/usr/bin/time", "-f", "%e %M", program, folder / f"{image}.png", "-o", folder, "--json", *write, *options.split()]
    runs = []
    for _ in range(3):
        run = subprocess.run(command, capture_output=True, text=True, check=True)
        wall, kib = map(float, run.stderr.split()[-2:])
        seconds = json.loads(run.stdout)["seconds"]
        runs.append((wall, kib * 1024 / 1e6, seconds["total"] - seconds["load"]))
    return min(runs)


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        made = images(np.array(Image.open(sys.argv[1]).convert("RGB"))[:2000, :3000])
        for image, pixels in made.items():
            Image.fromarray(pixels.astype(np.uint8)).save(folder / f"{image}.png", compress_level=1)
        cases = {image: (image,) for image in made}
        for options in ("--preset paper", "--preset thorough", "--threads 1", "--write mask,clones,overlay,json,html"):
            cases[f"6 MP {options}"] = ("6 MP", options)
        cases["6 MP, AVX2 at most"] = ("6 MP", "", PROGRAM_AVX2)
        print(f"{'':44}{'process':>16}{'memory':>18}{'analysis':>16}")
        first = None
        for label, arguments in cases.items():
            wall, megabytes, analysis = figures = measure(folder, *arguments)
            first = first or figures
            print(f"{label:44}{wall:7.2f} s {wall / first[0]:5.2f}x{megabytes:8.0f} MB {megabytes / first[1]:5.2f}x"
                  f"{analysis:7.2f} s {analysis / first[2]:5.2f}x", flush=True)


if __name__ == "__main__":
    main()
