"""What the product measured of a few made pictures when a model was fitted.

tests/detector/drift_test.cc measures them again, and fails if the model needs a new fit.
"""
from __future__ import annotations

import tempfile
from pathlib import Path

import cv2
import numpy as np

import measuring
from cache import Cache
from canvas import Array, Canvas

ROOT = Path(__file__).resolve().parents[2]
PICTURES = {
    "drawing": ["tests/fixtures/stages/photos.png"],
    "verdict": ["tests/fixtures/stages/photos.png", "tests/fixtures/worn.png"],
    "blots": ["tests/fixtures/stages/blots.png"],
}


def measurements(model: str, canvas: Canvas, program: Path) -> dict[str, Array]:
    product = measuring.Product(program, "--plain")
    if model == "drawing":
        return {str(i): plane for i, plane in enumerate(measuring.cell_planes(product, canvas)[1])}
    measure = measuring.measured_strips if model == "blots" else measuring.measured_pairs
    with tempfile.TemporaryDirectory() as folder:
        pairs = [pair["measurements"] for pair in measure(product, Cache(Path(folder)), canvas)]
    return {name: np.array([pair[name] for pair in pairs]) for name in pairs[0]}


def table(model: str, program: Path) -> str:
    """A line for each picture and measurement, with its mean and its spread."""
    lines = []
    for file in PICTURES.get(model, []):
        canvas = Canvas.of(cv2.imread(str(ROOT / file)))
        for name, values in measurements(model, canvas, program).items():
            lines.append(f"{file} {name} {values.mean():.4f} {values.std():.4f}\n")
    return "".join(lines)
