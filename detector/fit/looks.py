"""How an instrument or a lens shows a picture, before anything is copied."""
from __future__ import annotations

from typing import Callable

import cv2
import numpy as np

from canvas import Canvas, Random, log_uniform, pick

COLOUR_MAPS = [cv2.COLORMAP_JET, cv2.COLORMAP_HOT, cv2.COLORMAP_VIRIDIS, cv2.COLORMAP_INFERNO]


def overexposed(picture: Canvas, rng: Random) -> Canvas:
    """Its highlights, or a blot's whole membrane, are burnt out to white."""
    white = np.quantile(picture.pixels.max(2), pick(rng, [0.15, 0.3, 0.6, 0.8, 0.9]))
    return picture.showing(
        picture.pixels * np.float32(min(255 / (white + 1), 3) * rng.uniform(1, 1.15))
    )


def sparse(picture: Canvas, rng: Random) -> Canvas:
    """Its background is taken off, which leaves a few bright things on black."""
    values = picture.pixels if picture.pixels.mean() < 128 else 255 - picture.pixels
    black, white = np.quantile(values.max(2), [rng.uniform(0.4, 0.9), 0.998])
    return picture.showing((values - np.float32(black)) * min(255 / (white - black + 1), 4))


def false_colour(picture: Canvas, rng: Random) -> Canvas:
    grey = cv2.cvtColor(picture.pixels, cv2.COLOR_BGR2GRAY)
    stretched = cv2.normalize(grey, None, 0, 255, cv2.NORM_MINMAX)
    return picture.showing(cv2.applyColorMap(stretched, pick(rng, COLOUR_MAPS)))


def out_of_focus(picture: Canvas, rng: Random) -> Canvas:
    """Blurred by the lens, so the sensor's noise is still sharp."""
    soft = cv2.GaussianBlur(picture.pixels.astype(np.float32), (0, 0), log_uniform(rng, 1.5, 7))
    return picture.showing(soft + rng.normal(0, log_uniform(rng, 0.5, 2.5), soft.shape))


def graded(picture: Canvas, rng: Random) -> Canvas:
    """All of it, or a band, is a computed gradient, as behind a slide. Its rows are equal."""
    start, end = rng.uniform(0, 255, (2, pick(rng, [1, 3])))
    if rng.random() < 0.5:
        start, end = start / 6, 255 - end / 6
    pixels = picture.pixels.astype(np.float64)
    rows = picture.height if rng.random() < 0.6 else int(picture.height * rng.uniform(0.2, 0.7))
    pixels[:rows] = np.linspace(start, end, picture.width)
    return picture.showing(pixels).turned(pick(rng, [0, 0, 1, 2, 3]), False)


def alike(panels: list[Canvas], rng: Random) -> list[Canvas]:
    """The panels of a figure, now and then all shown in one unusual way."""
    looks: list[Callable[[Canvas, Random], Canvas]] = [overexposed, sparse, sparse, false_colour]
    if rng.random() < 0.75:
        return panels
    look, seed = pick(rng, looks), rng.integers(1 << 30)
    return [look(panel, np.random.default_rng(seed)) for panel in panels]
