"""Strips and lanes used again, in the blots of published figures."""
from __future__ import annotations

from typing import Callable

import cv2
import numpy as np

import lettering
import review
import routes
from canvas import KERNELS, Array, Canvas, Random, log_uniform, pick
from examples import Example, beside
from real_pages import Box

INSET = 3  # In pixels: a strip's frame lies within this of its panel's edge.


def has_bands(strip: Canvas) -> bool:
    grey = cv2.blur(strip.pixels.max(2), (3, 3))
    return min(strip.width, strip.height) >= 8 and np.sum(np.ptp(grey, 0) > 35) >= 22


def disguised(strip: Canvas, rng: Random) -> Canvas:
    strip = strip.turned(pick(rng, [0, 0, 0, 2]), bool(rng.random() < 0.4))
    values = strip.pixels.astype(np.float32)
    if rng.random() < 0.5:
        values = 255 * (values / 255) ** log_uniform(rng, 0.6, 1.6)
    if rng.random() < 0.3:
        values = (values - 128) * rng.uniform(0.6, 1.3) + 128 + rng.uniform(-25, 25)
    if rng.random() < 0.08:
        values = cv2.GaussianBlur(values, (0, 0), rng.uniform(0.5, 1))
    if rng.random() < 0.08:
        values = values + rng.normal(0, rng.uniform(1, 4), values.shape[:2])[..., None]
    strip = strip.showing(255 - values if rng.random() < 0.04 else values)
    return routes.jpeg(strip, rng) if rng.random() < 0.2 else strip


def refitted(strip: Canvas, width: int, height: int, rng: Random) -> Canvas:
    """Some of its lanes, cropped anew, perhaps tilted, and drawn to this size."""
    if rng.random() < 0.25 and strip.width >= width and strip.height >= height:
        x, y = rng.integers([strip.width - width + 1, strip.height - height + 1])
        return strip.cropped(int(x), int(y), width, height)
    span = np.array([min(strip.width, width * log_uniform(rng, 0.7, 1.6)), strip.height])
    span = span * (1 - rng.random(2) * pick(rng, [0.03, 0.15, 0.25]))
    corner = rng.random(2) * ([strip.width, strip.height] - span)
    tilt = rng.normal(0, 1.5) / width if rng.random() < 0.2 else 0
    back = np.array([[span[0] / width, 0, corner[0]], [tilt, span[1] / height, corner[1]]])

    def drawn(plane: Array, kernel: int) -> Array:
        flags = kernel | cv2.WARP_INVERSE_MAP
        return np.asarray(
            cv2.warpAffine(plane, back, (width, height), None, flags, cv2.BORDER_REPLICATE)
        )

    planes = drawn(strip.origin, cv2.INTER_NEAREST), drawn(strip.drawn, cv2.INTER_NEAREST)
    return Canvas(drawn(strip.pixels, pick(rng, KERNELS[1:])), *planes)


def reuse_strips(figure: Canvas, boxes: list[Box], rng: Random) -> None:
    """Shows some strips again in place of others. None is used twice."""
    left = [boxes[i] for i in rng.permutation(len(boxes))]
    for _ in range(6):
        source = left.pop() if left else (0, 0, 1, 1)
        fits = [
            box
            for box in left
            if 0.55 < box[3] / source[3] < 1.8 and 0.3 < box[2] / source[2] < 2.5
        ]
        if not fits or not has_bands(figure.cropped(*source)):
            continue
        x, y, width, height = left.pop(left.index(fits[0]))
        if width > 1.6 * source[2] or rng.random() < 0.2:
            # Only some of the lanes are replaced.
            part = min(int(width * rng.uniform(0.35, 0.7)), source[2])
            x, width = x + int(rng.integers(width - part + 1)), part
        strip = disguised(figure.cropped(*source), rng)
        figure.put(refitted(strip, max(width, 8), height, rng), x, y)


def reuse_lanes(figure: Canvas, boxes: list[Box], rng: Random) -> None:
    """In some strips, lanes are pasted over others of the same strip."""
    for x, y, width, height in [boxes[i] for i in rng.permutation(len(boxes))[:6]]:
        ink = cv2.blur(np.ptp(figure.cropped(x, y, width, height).pixels.max(2), 0)[None], (5, 1))
        gaps = np.flatnonzero(ink[0] == cv2.erode(ink, np.ones((1, 11)))[0]).tolist()
        for _ in range(60):
            start, end, to = (pick(rng, [0, *gaps, width]) for _ in range(3))
            size = end - start
            if size < 24 or to + size > width or abs(to - start) < size:
                continue
            lanes = figure.cropped(x + start, y, size, height)
            if has_bands(lanes):
                mirrored = lanes.turned(0, bool(rng.random() < 0.4))
                figure.put(disguised(lanes, rng) if rng.random() < 0.25 else mirrored, x + to, y)
                break


def letter(figure: Canvas, boxes: list[Box], rng: Random) -> None:
    """The same signs and words stand on several strips, or in empty frames among them."""
    pen, is_blank = lettering.Pen(rng, rng.uniform(11, 26)), rng.random() < 0.6
    words = pick(rng, ["-    +    -    +", "-       +", "–   –   +", "*", lettering.phrase(rng, 3)])
    shape, at, ruled = pen.shape(words), rng.integers(0, [30, 6]), rng.random() < 0.3
    for x, y, width, height in [boxes[i] for i in rng.permutation(len(boxes))[:4]]:
        strip = (
            Canvas.page(width, height, (255,) * 3)
            if is_blank
            else figure.cropped(x, y, width, height)
        )
        ink = lettering.INKS[int(strip.pixels.mean() < 100)]
        lettering.stamp(strip, shape, at[0], at[1], ink)
        if ruled:
            lettering.stamp(strip, np.full((2, shape.shape[1]), 255, np.uint8), at[0], 2, ink)
        figure.put(strip, x, y)


def draw(figure: Canvas, boxes: list[Box], chart: Canvas, rng: Random) -> None:
    """One part of a chart fills several strips' places, as if it had been taken for a blot."""
    grey = routes.grey(chart, rng).scaled(log_uniform(rng, 0.5, 2), cv2.INTER_CUBIC)
    grey.origin[:] = np.nan
    corners = [(rng.random(2) * [grey.width, grey.height] * 0.7).astype(int) for _ in range(4)]
    left, top = max(corners, key=lambda at: float(grey.cropped(at[0], at[1], 120, 40).pixels.std()))
    for x, y, width, height in [boxes[i] for i in rng.permutation(len(boxes))[:4]]:
        figure.put(grey.cropped(int(left), int(top), width, height), x, y)


def printed(figure: Canvas, rng: Random) -> Canvas:
    if rng.random() < 0.65:
        factor = log_uniform(rng, 0.65, 1) if rng.random() < 0.8 else log_uniform(rng, 1, 1.7)
        figure = figure.scaled(factor, cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC)
    if rng.random() < 0.2:
        return figure
    quality = int(rng.triangular(60, 90, 98))
    return figure.showing(routes.coded(figure.pixels, ".jpg", cv2.IMWRITE_JPEG_QUALITY, quality))


def on_page(strip: Canvas) -> Canvas:
    page = Canvas.page(strip.width + 48, strip.height + 48, (255,) * 3)
    page.put(strip, 24, 24)
    return page


KINDS = [
    "untouched blots",
    "untouched, lettered",
    "untouched, drawn",
    "reused strips",
    "reused lanes",
    "strip in two files",
]


def make(example: Example, blots_in: Callable[[Canvas], list[Box]]) -> Canvas:
    (figure, *others), rng = example.begin()
    if example.kind == "strip in two files":
        size = [
            max(int(side * log_uniform(rng, 0.6, 1.3)), 32)
            for side in (figure.width, figure.height)
        ]
        again = refitted(disguised(figure, rng), size[0], size[1], rng)
        return beside(printed(on_page(figure), rng), printed(on_page(again), rng))
    boxes = [
        (x + INSET, y + INSET, w - 2 * INSET, h - 2 * INSET)
        for x, y, w, h in blots_in(figure)
        if min(w, h) > 14
    ]
    before = figure.origin.copy()
    if example.kind == "untouched, lettered":
        letter(figure, boxes, rng)
    elif example.kind == "untouched, drawn":
        draw(figure, boxes, others[0], rng)
    elif example.kind != "untouched blots":
        (reuse_strips if example.kind == "reused strips" else reuse_lanes)(figure, boxes, rng)
    if rng.random() < 0.1:
        review.mark_copy(figure, before, rng)
    return printed(figure, rng)
