"""Real blots with planted seams and patches, and with the honest marks that look like them."""
from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from canvas import KERNELS, Array, Random, log_uniform, pick, to_bytes

WIDTH = 128
TALLEST = 80
CELL = 4  # In pixels: of the columns in which seams are told. Those of patches are twice as large.
NO, UNSURE, YES = 0, 128, 255
FAINTEST = 1.3  # In grey levels: an edit that shows less is neither asked for nor forbidden.


@dataclass
class Planted:
    pixels: Array
    seams: Array  # NO, UNSURE or YES for each cell of columns.
    patches: Array  # The same for each square cell.


def soft(values: Array, sigma: float) -> Array:
    return np.asarray(cv2.GaussianBlur(values, (0, 0), sigma))


def ground_of(values: Array) -> float:
    return float(np.percentile(values, 70))


def gaps_in(values: Array, margin: int) -> list[int]:
    """The columns between lanes."""
    ink = soft(np.ptp(soft(values, 1), axis=0)[None], 1.5)
    lowest = (ink == cv2.erode(ink, np.ones((1, 15))))[0]
    inner = range(margin, max(values.shape[1] - margin, margin + 1))
    return [at for at in inner if lowest[at]] or list(inner)


def resized(values: Array, width: float, height: float, kernel: int = cv2.INTER_AREA) -> Array:
    size = max(round(width), 4), max(round(height), 4)
    return np.asarray(cv2.resize(values, size, interpolation=kernel))


def varied(strip: Array, rng: Random) -> Array:
    values = strip[:: pick(rng, [1, -1]), :: pick(rng, [1, -1])].astype(np.float32)
    if rng.random() < 0.4:
        width, height = (side * log_uniform(rng, 0.7, 1.3) for side in values.shape[::-1])
        values = resized(values, width, height, pick(rng, KERNELS))
    if rng.random() < 0.5:
        ground = ground_of(values)
        values = (values - ground) * log_uniform(rng, 0.6, 1.6) + min(ground, rng.uniform(130, 300))
    return np.asarray(values.clip(0, 255), np.float32)


def window(values: Array, width: int, height: int, rng: Random) -> Array:
    """Often one of the strip's ends, where what is left of its frame must not count."""
    spare = max(values.shape[1] - width, 0)
    x = int(np.clip(rng.integers(-15, spare + 16), 0, spare))
    y = int(rng.integers(max(len(values) - height, 0) + 1))
    return values[y : y + height, x : x + width].copy()


def splice(values: Array, whole: Array, donor: Array, rng: Random) -> tuple[int, bool]:
    """From a gap on, other lanes. Returns the column, and whether the step can be seen."""
    height, width = values.shape
    at = pick(rng, gaps_in(values, 12)) if rng.random() < 0.85 else width // 2
    before, kind = values.copy(), rng.random()
    if kind < 0.9:
        source = donor if kind < 0.6 else whole[int(rng.integers(3)) :]
        if len(source) > 1.5 * height:
            source = window(source, source.shape[1], height, rng)
        source = resized(source, max(source.shape[1] * height / len(source), 24), height)
        part = source[:, pick(rng, gaps_in(source, 2)) :][:, : width - at]
        values[:, at:] = np.pad(part, [(0, 0), (0, width - at - part.shape[1])], "symmetric")
    if kind > 0.9 or rng.random() < 0.9:
        step = pick(rng, [-1, 1]) * rng.uniform(0 if kind < 0.9 else 3, 14)
        wanted = ground_of(values[:, max(at - 20, 0) : at]) + step
        values[:, at:] *= wanted / max(ground_of(values[:, at : at + 20]), 1)
    values[:] = values.clip(0, 255)
    return at, float(np.median(np.abs(soft(values - before, 1)[:, at + 1]))) > FAINTEST


def divide(values: Array, at: int, rng: Random) -> None:
    """A drawn line, which is how a splice is declared."""
    thick, ground = pick(rng, [1, 1, 2, 2, 3, 4, 6]), ground_of(values)
    tone = pick(rng, [0, 0, rng.uniform(0, max(ground - 60, 0)), 255 if ground < 238 else 0])
    dash = pick(rng, [1000, 1000, 1000, 3, 5, 8])
    rows = np.arange(len(values)) % (1.6 * dash) < dash
    left = at - int(rng.integers(thick + 1))
    values[rows, left : left + thick] = tone


def paint(values: Array, donor: Array, rng: Random) -> tuple[Array, bool]:
    """Covers a band, or pastes one. Returns where, and whether that can be seen."""
    height, width = values.shape
    smooth, ground = soft(values, 2), ground_of(values)
    x = int(np.argmin(soft(smooth.min(0)[None], 3) + rng.uniform(0, 40, width)))
    cuts = [0, *gaps_in(values, 4), width]
    left = max([0, *(cut for cut in cuts if x - 60 < cut < x - 9)][-pick(rng, [1, 1, 2]) :][:1])
    right = min(cut for cut in cuts if cut >= min(x + 10, width))
    left, right = max(left, x - 60), min(right, x + 60)
    rows = np.flatnonzero(smooth[:, left:right].min(1) < ground - pick(rng, [15, 15, 40]))
    y = int(np.argmin(smooth[:, x]))
    top = max(min(rows.min(initial=y), y - 3) - int(rng.integers(5)), y - 30, 0)
    bottom = min(max(rows.max(initial=y), y + 3) + int(rng.integers(1, 6)), y + 30, height)
    mask, kind = np.zeros(values.shape, np.float32), rng.random()
    mask[top:bottom, left:right] = 1
    if kind < 0.15:
        reach = min(bottom - top, right - left) / 4
        mask = soft((soft(mask, reach) > 0.45).astype(np.float32), rng.uniform(0.4, 1.2))
    near = ground_of(values[:, max(left - 10, 0) : right + 10])
    cover = np.full(values.shape, near + rng.uniform(-1, 1) * pick(rng, [3, 3, 8]), np.float32)
    if kind > 0.8:
        part = resized(window(donor, 2 * (right - left), 60, rng), right - left, bottom - top)
        cover[top:bottom, left:right] += part - ground_of(part) + rng.uniform(-6, 6)
    before = values.copy()
    values += mask * (cover.clip(0, 255) - values)
    inside = (mask > 0.5).astype(np.uint8)
    rim = inside > cv2.erode(inside, np.ones((3, 3)))
    return inside, bool(rim.any() and np.median(np.abs(values - before)[rim]) > FAINTEST)


def annotate(values: Array, rng: Random) -> None:
    height, width = values.shape
    tone, thick = pick(rng, [0, 0, 40, 255]), pick(rng, [1, 1, 2])
    x, y, kind = int(rng.integers(width)), int(rng.integers(height)), rng.random()
    far = x + int(rng.integers(-50, 50)), y + int(rng.integers(-30, 30))
    if kind < 0.3:
        text = pick(rng, ["*", "1.0", "ns", "IgG", "<", "-", "HC"])
        cv2.putText(values, text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, 0.45, tone, thick)
    elif kind < 0.5:
        cv2.arrowedLine(values, far, (x, y), tone, thick, tipLength=0.3)
    elif kind < 0.75:
        cv2.rectangle(values, (x, y), far, tone, thick)
    else:
        edge = pick(rng, [np.s_[:thick], np.s_[-thick:], np.s_[:, :thick], np.s_[:, -thick:]])
        values[edge] = tone


def compressed(pixels: Array, rng: Random) -> Array:
    x, y = rng.integers(8, size=2)
    moved = np.pad(pixels, [(y, 0), (x, 0)], "edge")
    quality = int(pick(rng, [rng.uniform(78, 97)] * 3 + [rng.uniform(45, 80)]))
    coded = cv2.imencode(".jpg", moved, [cv2.IMWRITE_JPEG_QUALITY, quality])[1]
    return np.asarray(cv2.imdecode(coded, cv2.IMREAD_GRAYSCALE)[y:, x:])


def padded(plane: Array, width: int) -> Array:
    """As edits/edit_network.cc mirrors a strip out to whole cells."""
    below, beside = -len(plane) % (2 * CELL), max(width - plane.shape[1], 0)
    return np.pad(plane, [(0, below), (0, beside)], "symmetric")[:, :width]


def labels_of(at: float | None, patch: Array, is_visible: bool) -> tuple[Array, Array]:
    yes = YES if is_visible else UNSURE
    shares = resized(patch, WIDTH, len(patch)).reshape(-1, 2 * CELL, WIDTH // 8, 8).mean((1, 3))
    patches = np.select([shares > 0.45, shares > 0], [yes, UNSURE], NO)
    columns = cv2.dilate(patch.max(0)[None], np.ones((1, 11)))[0]
    seams = np.where(columns.reshape(-1, CELL).max(1) > 0, UNSURE, NO)
    if at is not None:
        away = np.abs((np.arange(len(seams)) + 0.5) * CELL - at)
        seams = np.select([away <= 2.5, away < 8], [yes, UNSURE], NO)
    return seams.astype(np.uint8), patches.astype(np.uint8)


def planted(strip: Array, donor: Array, rng: Random) -> Planted:
    zoom = pick(rng, [1, *rng.uniform(0.8, 1, 5), rng.uniform(0.5, 0.8), rng.uniform(1, 2.4)])
    whole, donor = varied(strip, rng), varied(donor, rng)
    width = round(WIDTH / zoom)
    values = window(whole, width, int(rng.uniform(40, TALLEST) / zoom), rng)
    values = np.pad(values, [(0, 0), (0, width - values.shape[1])], "symmetric")
    at, patch, is_visible, kind = None, np.zeros(values.shape, np.uint8), False, rng.random()
    if kind < 0.38:
        at, is_visible = splice(values, whole, donor, rng)
        if kind < 0.09:
            divide(values, at, rng)
            at = None
    elif kind < 0.68:
        patch, is_visible = paint(values, donor, rng)
    elif rng.random() < 0.3:
        annotate(values, rng)
    pixels = to_bytes(values)
    if rng.random() < (0.6 if zoom > 1 else 0.1):
        pixels = compressed(pixels, rng)
    size = WIDTH, max(len(pixels) * zoom, 9)
    pixels = resized(pixels, *size, kernel=pick(rng, [cv2.INTER_AREA] * 3 + KERNELS))
    if rng.random() < 0.75:
        pixels = compressed(pixels, rng)
    cover = padded(resized(patch.astype(np.float32), *size), WIDTH)
    seam = None if at is None else at * WIDTH / width
    return Planted(padded(pixels, WIDTH), *labels_of(seam, cover, is_visible))
