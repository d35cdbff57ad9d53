"""Has the product measure each example, labels what it found, and keeps the result."""
from __future__ import annotations

import json
import multiprocessing
import subprocess
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import IO, Any, Callable, TypeVar

import cv2
import numpy as np

import blots
from cache import Cache, code, content, digest
from canvas import Array, Canvas
from examples import Example, truth_of
from real_pages import Box

T = TypeVar("T")
CELL_SIDE = 4
CELL_MEASUREMENTS = 32
CELLS_KEPT = 500  # Of each example.
TERM_KINDS = 4
TERM_SIZE = 64
TERMS_KEPT = 300  # Of each kind and example.
SAME_ORIGIN = 9  # In pixels of a source.
# The files that make and label examples.
MAKERS = (
    "canvas copies examples layouts blots lettering looks measuring review routes specimens twins"
).split()


@dataclass
class Measured:
    """The pairs of one example."""

    names: list[str]
    values: Array  # One row for each pair.
    labels: Array  # 1 for a copy, 0 for similar things, -1 for a mixture or a deliberate repeat.
    boxes: list[list[int]]  # The corners of both sides.
    kin: Array  # What each pair is to each, as in verdict/kinship.h. Empty for strips.


class Product:
    """The program that measures. See measure.cc."""

    def __init__(self, program: Path, *options: str) -> None:
        command = [str(program), *options]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        self.to, self.back = self.process.stdin, self.process.stdout
        self.search, self.photos, self.blots = self.back.readline().decode().split()

    def ask(self, mode: str, canvas: Canvas, more: bytes = b"") -> IO[bytes]:
        head = f"{mode} {canvas.width} {canvas.height} {int(canvas.lossy)}\n"
        self.to.write(head.encode() + canvas.pixels.tobytes() + more)
        self.to.flush()
        return self.back


@lru_cache(maxsize=None)
def product_of(program: Path) -> Product:
    """One for each process."""
    cv2.setNumThreads(0)
    return Product(program)


def is_too_small(canvas: Canvas) -> bool:
    return min(canvas.width, canvas.height) < 32


def rows_of(product: Product, cache: Cache, path: Path, is_strip: bool) -> list[Array]:
    """The blots of a picture, as the product cuts them out. A single strip is laid on a page."""
    pixels = cv2.imread(str(path))
    if is_strip:
        pixels = np.pad(pixels, [(40, 40), (40, 40), (0, 0)], constant_values=255)

    def cut() -> list[Array]:
        back, strips = product.ask("rows", Canvas.of(pixels)), []
        for _ in range(int(back.readline())):
            width, height = map(int, back.readline().split())
            strips.append(np.frombuffer(back.read(width * height), np.uint8).reshape(height, width))
        return strips

    return cache.remember(digest("rows", product.blots, content(path), is_strip), cut)


def terms_of(product: Product, cache: Cache, example: Example) -> Array:
    """A sample of the terms of each kind, each a row of its kind and then its vector."""
    back, rng = product.ask("terms", example.make()), np.random.default_rng(1)
    tables = []
    for kind in range(TERM_KINDS):
        vectors = np.frombuffer(back.read(4 * TERM_SIZE * int(back.readline())), np.float32)
        kept = rng.permutation(vectors.reshape(-1, TERM_SIZE))[:TERMS_KEPT]
        tables.append(np.column_stack([np.full(len(kept), kind), kept]))
    return np.vstack(tables)


def cell_planes(product: Product, canvas: Canvas) -> tuple[int, Array]:
    """The side of a cell in pixels, and a plane of cells for each measurement."""
    answer = product.ask("cells", canvas)
    layer, columns, rows = map(int, answer.readline().split())
    planes = np.frombuffer(answer.read(4 * CELL_MEASUREMENTS * rows * columns), np.float32)
    return CELL_SIDE << layer, planes.reshape(-1, rows, columns)


def cells_of(product: Product, cache: Cache, example: Example) -> Array:
    """A sample of cells, each a row of measurements and then 1 if it is drawn."""
    canvas = example.make()
    if is_too_small(canvas):
        return np.zeros((0, CELL_MEASUREMENTS + 1), np.float32)
    side, planes = cell_planes(product, canvas)
    rows, columns = planes.shape[1:]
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

    def at(plane: Array, places: Array) -> Array:
        x, y = places.clip(0, np.array(plane.shape[1::-1]) - 1).T
        return np.asarray(plane[y, x])

    first = at((canvas.earlier or canvas).origin, points[:, 0])
    second = at(canvas.origin, points[:, 1])
    if truth is None:
        share = np.mean(np.linalg.norm(first - second, axis=1) < SAME_ORIGIN)
    else:
        share = np.mean((at(truth, first.astype(int)) > 0) & (at(truth, second.astype(int)) > 0))
    return 1 if share >= 0.5 else 0 if share < 0.05 and not pair["expected"] else -1


def corners(points: Array) -> list[int]:
    return [int(value) for value in np.stack([points.min(0), points.max(0)], 1).ravel()]


def shown(canvas: Canvas | None) -> str:
    """A digest of what the product is given."""
    if canvas is None:
        return ""
    return digest(canvas.pixels.shape, canvas.pixels.tobytes(), canvas.lossy, shown(canvas.earlier))


def measured_pairs(product: Product, cache: Cache, canvas: Canvas) -> list[dict[str, Any]]:
    """The search is repeated only if it has changed, and not for a new measurement."""
    pixels = shown(canvas)

    def measure() -> list[dict[str, Any]]:
        key = "grown-" + digest(pixels, product.search)
        if canvas.earlier:
            product.ask("first", canvas.earlier)
        answer = product.ask("pairs", canvas, cache.get(key) or b"?\n")
        cache.put(key, answer.readline())
        return list(json.loads(answer.readline()))

    return cache.remember("pairs-" + digest(pixels, product.photos), measure)


def measured_strips(product: Product, cache: Cache, canvas: Canvas) -> list[dict[str, Any]]:
    def measure() -> list[dict[str, Any]]:
        if canvas.earlier:
            product.ask("first", canvas.earlier)
        return list(json.loads(product.ask("strips", canvas).readline()))

    return cache.remember("strips-" + digest(shown(canvas), product.blots), measure)


def pairs_of(product: Product, cache: Cache, example: Example) -> Measured:
    return labelled(example, example.make(), partial(measured_pairs, product, cache))


def strips_of(product: Product, cache: Cache, example: Example) -> Measured:
    def blots_in(canvas: Canvas) -> list[Box]:
        panels = json.loads(product.ask("panels", canvas).readline())
        return [(x, y, w, h) for x, y, w, h, kind in panels if kind == 1]

    canvas = blots.make(example, blots_in) if example.kind in blots.KINDS else example.make()
    return labelled(example, canvas, partial(measured_strips, product, cache))


def labelled(
    example: Example, canvas: Canvas, measure: Callable[[Canvas], list[dict[str, Any]]]
) -> Measured:
    path = example.paths[0]
    truth = None
    if example.kind.startswith("labelled"):
        truth = cv2.imread(str(truth_of(path)), cv2.IMREAD_GRAYSCALE)
    pairs = []
    if not is_too_small(canvas) and not is_too_small(canvas.earlier or canvas):
        pairs = measure(canvas)
    return Measured(
        list(pairs[0]["measurements"]) if pairs else [],
        np.array([list(pair["measurements"].values()) for pair in pairs], np.float32),
        np.array([label(pair, canvas, truth) for pair in pairs], int),
        [corners(np.array(pair["points"])) for pair in pairs],
        np.array([pair["kin"] for pair in pairs], np.uint8),
    )


Measure = Callable[[Product, Cache, Example], T]


def cached(measure: Measure[T], program: Path, cache: Cache, example: Example) -> T:
    """A second cache, by the example's recipe, saves making its picture."""
    product = product_of(program)
    files = [*example.paths, *filter(None, [truth_of(example.paths[0])])]
    recipe = example.kind, example.seed, [content(file) for file in files]
    method = product.blots if measure is strips_of else product.photos
    key = digest(measure.__name__, recipe, code(*MAKERS), method)
    return cache.remember(f"example-{key}", lambda: measure(product, cache, example))


def measure_all(
    measure: Measure[T], examples: list[Example], program: Path, cache: Cache
) -> list[T]:
    with multiprocessing.Pool() as pool:
        return pool.map(partial(cached, measure, program, cache), examples, 8)
