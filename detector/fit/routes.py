"""What happens to a picture between its maker and its examiner."""
from __future__ import annotations

import io
from typing import Callable

import cv2
import numpy as np
from PIL import Image

import lettering
from canvas import KERNELS, Array, Canvas, Random, log_uniform, pick

Step = Callable[[Canvas, Random], Canvas]


def coded(pixels: Array, suffix: str, *settings: int) -> Array:
    encoded = cv2.imencode(suffix, pixels, [int(value) for value in settings])[1]
    return np.asarray(cv2.imdecode(encoded, cv2.IMREAD_COLOR))


def jpeg(canvas: Canvas, rng: Random) -> Canvas:
    quality = int(rng.triangular(42, 90, 99))
    return canvas.showing(coded(canvas.pixels, ".jpg", cv2.IMWRITE_JPEG_QUALITY, quality))


def other_codec(canvas: Canvas, rng: Random) -> Canvas:
    if rng.random() < 0.8:
        pixels = coded(canvas.pixels, ".webp", cv2.IMWRITE_WEBP_QUALITY, int(rng.integers(60, 95)))
    else:
        pixels = (
            coded(
                canvas.pixels,
                ".jp2",
                cv2.IMWRITE_JPEG2000_COMPRESSION_X1000,
                int(rng.integers(50, 200)),
            )
            if min(canvas.pixels.shape[:2]) > 64
            else canvas.pixels
        )
    result = canvas.showing(pixels)
    result.lossy = bool(rng.random() < 0.5)
    return result


def resize(canvas: Canvas, rng: Random) -> Canvas:
    factor = log_uniform(rng, 0.5, 1.0) if rng.random() < 0.75 else log_uniform(rng, 1.0, 1.6)
    kernel = cv2.INTER_NEAREST if rng.random() < 0.04 else pick(rng, KERNELS)
    return canvas.scaled(factor, kernel)


def trim(canvas: Canvas, rng: Random) -> Canvas:
    x, y = (int(value) for value in rng.integers(1, 8, 2))
    return canvas.cropped(x, y, canvas.width - x, canvas.height - y)


def look(canvas: Canvas, rng: Random) -> Canvas:
    """A tone curve, a vignette, and more or less sharpness."""
    y, x = np.indices(canvas.drawn.shape, np.float32)
    out = (2 * x / canvas.width - 1) ** 2 + (2 * y / canvas.height - 1) ** 2
    values = 255 * (canvas.pixels.astype(np.float32) / 255) ** log_uniform(rng, 0.7, 1.4)
    values *= 1 - rng.uniform(0, 0.18) * out[..., None]
    soft = cv2.GaussianBlur(values, (0, 0), rng.uniform(0.7, 2))
    return canvas.showing(values + rng.uniform(-0.6, 1.2) * (values - soft))


def grain(canvas: Canvas, rng: Random) -> Canvas:
    shape = (canvas.height, canvas.width, pick(rng, [1, 3]))
    return canvas.showing(
        canvas.pixels + log_uniform(rng, 0.6, 8) * rng.standard_normal(shape, np.float32)
    )


def smooth(canvas: Canvas, rng: Random) -> Canvas:
    size = pick(rng, [3, 3, 5])
    return canvas.showing(
        pick(rng, [cv2.medianBlur(canvas.pixels, size), cv2.blur(canvas.pixels, (size, size))])
    )


def palette(canvas: Canvas, rng: Random) -> Canvas:
    if rng.random() < 0.5:
        step = pick(rng, [2, 4, 8])
        return canvas.showing(canvas.pixels // step * step)
    file = io.BytesIO()
    Image.fromarray(canvas.pixels).quantize(pick(rng, [128, 256]), method=2).save(file, "GIF")
    result = canvas.showing(np.array(Image.open(file).convert("RGB")))
    result.lossy = True
    return result


def dim(canvas: Canvas, rng: Random) -> Canvas:
    return canvas.showing(
        canvas.pixels * np.float32(rng.uniform(0.15, 0.6)) + pick(rng, [0, 0, 80])
    )


def grey(canvas: Canvas, rng: Random) -> Canvas:
    return canvas.showing(
        cv2.cvtColor(cv2.cvtColor(canvas.pixels, cv2.COLOR_BGR2GRAY), cv2.COLOR_GRAY2BGR)
    )


def shrink(canvas: Canvas, rng: Random) -> Canvas:
    return canvas.scaled(rng.uniform(0.5, 0.75))


def enlarge(canvas: Canvas, rng: Random) -> Canvas:
    return canvas.scaled(rng.uniform(1.1, 1.8), pick(rng, KERNELS[1:]))


def watermark(canvas: Canvas, rng: Random) -> Canvas:
    marked, size = canvas.scaled(1), rng.uniform(14, 50)
    mark, opacity = lettering.Pen(rng, size).shape(lettering.phrase(rng, 2)), rng.uniform(0.15, 0.5)
    for y in range(0, canvas.height, int(size * rng.uniform(2, 4))):
        for x in range(y % 50, canvas.width, mark.shape[1] + int(2 * size)):
            lettering.stamp(marked, mark, x, y, (255,) * 3, opacity)
    return canvas.showing(marked.pixels)


ROUTES: list[list[Step]] = [
    [jpeg],
    [jpeg],
    [jpeg],
    [resize],
    [resize, jpeg],
    [jpeg, resize, jpeg],
    [jpeg, resize, jpeg],
    [jpeg, resize],
    [jpeg, trim, jpeg],
    [other_codec],
    [resize, other_codec],
    [look, grain, jpeg],
    [look, jpeg],
    [grain],
    [smooth],
    [palette],
    [dim, jpeg],
    [grey, resize, jpeg],
    [shrink, jpeg, enlarge, jpeg],
    [watermark, jpeg],
]


def travel(canvas: Canvas, rng: Random) -> Canvas:
    """The picture after one route, or now and then after two."""
    for _ in range(1 if rng.random() < 0.88 else 2):
        for step in pick(rng, ROUTES):
            canvas = step(canvas, rng)
    return canvas
