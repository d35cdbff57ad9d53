"""The boxes that a reviewer draws round two places, whether or not they are the same."""
from __future__ import annotations

from typing import Sequence

import cv2
import numpy as np

import lettering
from canvas import Array, Canvas, Random, pick


def draw_boxes(places: Sequence[tuple[Canvas, Array]], rng: Random) -> None:
    """One box for each canvas and mask, roughly round the mask and all in one pen."""
    ink, thickness = pick(rng, lettering.INKS[2:]), int(rng.integers(1, 5))
    for canvas, mask in places:
        x, y, width, height = cv2.boundingRect(mask.astype(np.uint8))
        left, top, right, bottom = (int(slack) for slack in rng.integers(-3, 7, 4))
        shape = np.zeros(mask.shape, np.uint8)
        if width:
            corners = (x - left, y - top), (x + width + right, y + height + bottom)
            cv2.rectangle(shape, *corners, 255, thickness)
        lettering.stamp(canvas, shape, 0, 0, ink)


def any_places(canvases: Sequence[Canvas], rng: Random) -> list[tuple[Canvas, Array]]:
    """A place of one size in each canvas."""
    share = rng.uniform(0.2, 0.9, 2)
    places = []
    for canvas in canvases:
        mask = np.zeros(canvas.drawn.shape, bool)
        height, width = (share * mask.shape).astype(int)
        y, x = (rng.random(2) * (1 - share) * mask.shape).astype(int)
        mask[y : y + height, x : x + width] = True
        places.append((canvas, mask))
    return places


def mark_overlap(one: Canvas, other: Canvas, rng: Random) -> None:
    """Boxes what two panels share or, if that is nothing, any place in each."""

    def shared(panel: Canvas, rest: Canvas) -> Array:
        low, high = np.nanmin(rest.origin, (0, 1)), np.nanmax(rest.origin, (0, 1))
        return np.asarray(((panel.origin >= low) & (panel.origin <= high)).all(2))

    places = [(one, shared(one, other)), (other, shared(other, one))]
    draw_boxes(places if places[0][1].any() else any_places([one, other], rng), rng)


def mark_copy(canvas: Canvas, before: Array, rng: Random) -> None:
    """Boxes the largest paste since the origins were `before` and its source, or any places."""
    moved = (np.abs(canvas.origin - before) > 1).any(2)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(moved.astype(np.uint8))
    if count < 2:
        draw_boxes(any_places([canvas, canvas], rng), rng)
        return
    paste = labels == 1 + stats[1:, cv2.CC_STAT_AREA].argmax()
    low, high = np.quantile(canvas.origin[paste], [0.01, 0.99], axis=0)
    draw_boxes([(canvas, paste), (canvas, ((before >= low) & (before <= high)).all(2))], rng)
