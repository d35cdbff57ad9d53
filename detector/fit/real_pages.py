"""Published figures, with as much as can be said of each pixel from what the figure shows."""
from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np

from cache import content
from canvas import Array

# The kinds as bits, in the order of the network's outputs.
PAGE, PHOTO, BLOT, PLOT, DRAWING = 1, 2, 4, 8, 16
DRAWN = PAGE | PLOT | DRAWING
UNKNOWN = 128  # Of an edge.
EDGE_REACH = 2  # In pixels, to each side of a panel's outline.
Box = tuple[int, int, int, int]


@dataclass
class Page:
    pixels: Array  # 8-bit BGR.
    kinds: Array  # The bits of the kinds that each pixel may be.
    edges: Array  # 255 on the outline of a photo or blot, 0 off it, or UNKNOWN.

    @staticmethod
    def of(pixels: Array, kinds: int, edges: int = 0) -> Page:
        size = pixels.shape[:2]
        return Page(pixels, np.full(size, kinds, np.uint8), np.full(size, edges, np.uint8))

    def planes(self) -> tuple[Array, Array, Array]:
        return self.pixels, self.kinds, self.edges

    def cropped(self, x: int, y: int, width: int, height: int) -> Page:
        return Page(*(plane[y : y + height, x : x + width] for plane in self.planes()))

    def resized(self, width: float, height: float) -> Page:
        size = (max(round(width), 1), max(round(height), 1))
        kernel = cv2.INTER_AREA if size[0] < self.pixels.shape[1] else cv2.INTER_CUBIC
        labels = (
            cv2.resize(plane, size, interpolation=cv2.INTER_NEAREST) for plane in self.planes()[1:]
        )
        return Page(cv2.resize(self.pixels, size, interpolation=kernel), *labels)

    def outline(self, box: Box) -> None:
        x, y, width, height = box
        for inset in range(-EDGE_REACH, EDGE_REACH):
            corners = (x + inset, y + inset), (x + width - 1 - inset, y + height - 1 - inset)
            cv2.rectangle(self.edges, *corners, 255, 1)


@lru_cache(maxsize=None)
def labels() -> dict[str, int]:
    bits = {"P": PHOTO, "B": BLOT, "L": PLOT, "D": DRAWING}
    lines = Path(__file__).with_name("figure_kinds.tsv").read_text().splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    return {key: sum(bits[letter] for letter in letters) for key, letters in rows}


@lru_cache(maxsize=None)
def kinds_in(path: Path) -> int:
    """0 if the figure has no label."""
    if content(path)[:16] in labels():
        return labels()[content(path)[:16]]
    return labels().get(hashlib.sha256(cv2.imread(str(path)).tobytes()).hexdigest()[:16], 0)


def strip_boxes(path: Path) -> list[Box]:
    return [(x, y, w, h) for x, y, w, h in json.loads(path.with_suffix(".json").read_text())]


def solid_boxes(pixels: Array) -> list[Box]:
    """The rectangles that stand out whole from a white page, and are not of flat paint."""
    ink = cv2.morphologyEx(np.uint8(pixels.min(2) < 246), cv2.MORPH_OPEN, np.ones((7, 7)))
    boxes = []
    for x, y, width, height, area in cv2.connectedComponentsWithStats(ink, connectivity=4)[2][1:]:
        if min(width, height) < 14 or width * height < 1000 or area < 0.9 * width * height:
            continue
        inside = pixels[y + 4 : y + height - 4, x + 4 : x + width - 4].max(2)
        if np.mean(np.abs(inside - cv2.blur(inside, (15, 15)).astype(int)) > 3) > 0.03:
            boxes.append((int(x), int(y), int(width), int(height)))
    return boxes


def figure(pixels: Array, shown: int, strips: list[Box]) -> Page:
    pictures = shown & (PHOTO | BLOT)
    page = Page.of(pixels, PAGE | shown, UNKNOWN if pictures else 0)
    _, parts, stats, _ = cv2.connectedComponentsWithStats(np.uint8(pixels.min(2) < 225))
    width, height, area = stats[:, 2:].T
    is_glyph = (
        (height >= 6) & (height <= 36) & (width < 1.5 * height) & (area < 0.7 * width * height)
    )
    is_glyph[0] = False
    if pictures and np.mean(pixels.min(2) > 245) > 0.25:
        page.kinds[cv2.dilate(np.uint8(is_glyph[parts]), np.ones((3, 3))) > 0] &= DRAWN
    for part in np.flatnonzero((np.minimum(width, height)[1:] > 60) & (not pictures)) + 1:
        x, y, w, h = stats[part, :4]
        # A plot is all that its axes span, and a drawing its own ink.
        where = np.s_[y : y + h, x : x + w]
        page.kinds[where][(parts[where] == part) | (shown == PLOT)] = shown
    for x, y, w, h in solid_boxes(pixels) if pictures else []:
        page.kinds[y : y + h, x : x + w] = pictures | (shown & DRAWING)
    for x, y, w, h in strips:
        around = np.s_[max(y - 5, 0) : y + h + 5, max(x - 5, 0) : x + w + 5]
        page.edges[around] = 0
    for x, y, w, h in strips:
        page.kinds[y : y + h, x : x + w] = BLOT
        page.outline((x, y, w, h))
    return page
