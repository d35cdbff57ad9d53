"""Has the product measure each example, labels what it found, and keeps the result."""
from __future__ import annotations

import hashlib
import json
import multiprocessing
import pickle
import subprocess
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import IO, Any, Callable, TypeVar

import cv2
import numpy as np

from canvas import Array, Canvas
from examples import Example, truth_of

T = TypeVar("T")
CELL_SIDE = 4
CELL_MEASUREMENTS = 32
CELLS_KEPT = 500  # Of each example.
SAME_ORIGIN = 9  # In pixels of a source.


@dataclass
class Measured:
    """The pairs of one example."""

    names: list[str]
    values: Array  # One row for each pair.
    labels: Array  # 1 for a copy, 0 for similar things, -1 for a mixture or a deliberate repeat.


@lru_cache(maxsize=None)
def pipes(program: Path) -> tuple[IO[bytes], IO[bytes]]:
    process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert process.stdin and process.stdout
    return process.stdin, process.stdout


def ask(program: Path, mode: str, canvas: Canvas) -> IO[bytes]:
    to, back = pipes(program)
    to.write(
        f"{mode} {canvas.width} {canvas.height} {int(canvas.lossy)}\n".encode()
        + canvas.pixels.tobytes()
    )
    to.flush()
    return back


def is_too_small(canvas: Canvas) -> bool:
    return min(canvas.width, canvas.height) < 32


def cells_of(program: Path, example: Example) -> Array:
    """A sample of cells, each a row of measurements and then 1 if it is drawn."""
    canvas = example.make()
    if is_too_small(canvas):
        return np.zeros((0, CELL_MEASUREMENTS + 1), np.float32)
    answer = ask(program, "cells", canvas)
    layer, columns, rows = map(int, answer.readline().split())
    planes = np.frombuffer(answer.read(4 * CELL_MEASUREMENTS * rows * columns), np.float32)
    side = CELL_SIDE << layer
    # Well inside a blank white area, burnt-out picture cannot be told from page, and need not be.
    blank = cv2.erode(np.uint8(canvas.pixels.min(2) >= 253) * 255, np.ones((21, 21)))
    padded = np.pad(np.maximum(canvas.drawn, blank), ((0, side), (0, side)), "edge")[
        : rows * side, : columns * side
    ]
    drawn = (padded.reshape(rows, side, columns, side).mean((1, 3)) > 90).ravel()
    table = np.column_stack([planes.reshape(CELL_MEASUREMENTS, -1).T, drawn]).astype(np.float32)
    # Blank page is easy, and would crowd out the marks on it and on the pictures.
    # Picture that is near white is what most resembles them.
    chances = 0.3 + (table[:, 4] > 0.15) * (1 + 2 * np.maximum(drawn, table[:, 2] > 0.9))
    count = min(CELLS_KEPT, len(table))
    chosen = np.random.default_rng(0).choice(len(table), count, False, chances / chances.sum())
    return np.asarray(table[chosen])


def label(pair: dict[str, Any], canvas: Canvas, truth: Array | None) -> int:
    points = np.array(pair["points"]).round().astype(int).reshape(-1, 2, 2)

    def at(plane: Array, side: int) -> Array:
        return np.asarray(
            plane[
                points[:, side, 1].clip(0, plane.shape[0] - 1),
                points[:, side, 0].clip(0, plane.shape[1] - 1),
            ]
        )

    if truth is None:
        apart = at((canvas.earlier or canvas).origin, 0) - at(canvas.origin, 1)
        share = np.mean(np.linalg.norm(apart, axis=1) < SAME_ORIGIN)
    else:
        share = np.mean((at(truth, 0) > 0) & (at(truth, 1) > 0))
    return 1 if share >= 0.5 else 0 if share < 0.05 and not pair["deliberate"] else -1


def pairs_of(program: Path, example: Example) -> Measured:
    canvas, path = example.make(), example.paths[0]
    truth = None
    if example.kind.startswith("labelled"):
        truth = cv2.imread(str(truth_of(path)), cv2.IMREAD_GRAYSCALE)
    pairs = []
    if not is_too_small(canvas) and not is_too_small(canvas.earlier or canvas):
        if canvas.earlier:
            ask(program, "first", canvas.earlier)
        pairs = json.loads(ask(program, "across" if canvas.earlier else "pairs", canvas).readline())
    return Measured(
        list(pairs[0]["measurements"]) if pairs else [],
        np.array([list(pair["measurements"].values()) for pair in pairs], np.float32),
        np.array([label(pair, canvas, truth) for pair in pairs], int),
    )


def cached(
    measure: Callable[[Path, Example], T], program: Path, cache: Path, example: Example
) -> T:
    file = cache / f"{measure.__name__}-{hashlib.sha256(repr(example).encode()).hexdigest()[:20]}"
    if not file.exists():
        cv2.setNumThreads(0)
        part = file.with_suffix(".part")
        part.write_bytes(pickle.dumps(measure(program, example)))
        part.rename(file)
    result: T = pickle.loads(file.read_bytes())
    return result


def measure_all(
    measure: Callable[[Path, Example], T], examples: list[Example], program: Path, cache: Path
) -> list[T]:
    cache.mkdir(parents=True, exist_ok=True)
    with multiprocessing.Pool() as pool:
        return pool.map(partial(cached, measure, program, cache), examples, 8)
