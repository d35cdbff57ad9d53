#!/usr/bin/python3
"""Time of copymove.detect on an array, as a ratio to that of copymove::Detect on the same pixels.

    tests/benchmarks/python_overhead.py IMAGE

Needs `./run test` and `./run bench` first. Each side's time is its best of fifteen, taken in turns.
"""
import subprocess
import sys
import timeit
from pathlib import Path

import numpy as np
from PIL import Image

BUILD = Path(__file__).resolve().parents[2] / "build"


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.path.insert(0, str(BUILD / "python"))
    import copymove

    array = np.array(Image.open(sys.argv[1]).convert("RGB"))
    native, python = [], []
    for _ in range(5):
        native.append(
            float(subprocess.check_output([BUILD / "tests/benchmarks/time_detect", sys.argv[1]]))
        )
        python += timeit.repeat(lambda: copymove.detect(array), number=1, repeat=3)
    print(f"C++ {min(native):.3f} s, Python {min(python):.3f} s: {min(python) / min(native):.3f}x")


if __name__ == "__main__":
    main()
