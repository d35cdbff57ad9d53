"""A picture in the making, which remembers where each of its pixels came from."""
from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Sequence, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.Generator
T = TypeVar("T")

KERNELS = [cv2.INTER_AREA, cv2.INTER_LINEAR, cv2.INTER_CUBIC, cv2.INTER_LANCZOS4]


def pick(rng: Random, choices: Sequence[T]) -> T:
    return choices[int(rng.integers(len(choices)))]


def log_uniform(rng: Random, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def to_bytes(values: Array) -> Array:
    return np.asarray(values.round().clip(0, 255), np.uint8)


@dataclass
class Canvas:
    pixels: Array  # 8-bit BGR.
    origin: Array  # The x and y that each pixel had in its source; NaN where it has none.
    drawn: Array  # 255 on page and lettering, 0 on picture.
    lossy: bool = False  # Whether its file would be of a lossy format other than JPEG.
    earlier: Canvas | None = None  # Another picture, if this one is to be compared with it.

    @staticmethod
    def of(pixels: Array, number: int = 0) -> Canvas:
        """Sources with different numbers share no origin."""
        y, x = np.indices(pixels.shape[:2], np.float32)
        return Canvas(
            pixels.copy(), np.dstack([x + 20000 * number, y]), np.zeros(x.shape, np.uint8)
        )

    @staticmethod
    def page(width: int, height: int, colour: Sequence[int]) -> Canvas:
        return Canvas(
            np.full((height, width, 3), colour, np.uint8),
            np.full((height, width, 2), np.nan, np.float32),
            np.full((height, width), 255, np.uint8),
        )

    @property
    def width(self) -> int:
        return self.pixels.shape[1]

    @property
    def height(self) -> int:
        return self.pixels.shape[0]

    def showing(self, pixels: Array) -> Canvas:
        return replace(self, pixels=to_bytes(pixels) if pixels.dtype != np.uint8 else pixels)

    def cropped(self, x: int, y: int, width: int, height: int) -> Canvas:
        box = np.s_[y : y + height, x : x + width]
        return Canvas(self.pixels[box].copy(), self.origin[box].copy(), self.drawn[box].copy())

    def resized(self, width: float, height: float, kernel: int = cv2.INTER_AREA) -> Canvas:
        size = (max(round(width), 8), max(round(height), 8))
        return Canvas(
            cv2.resize(self.pixels, size, interpolation=kernel),
            cv2.resize(self.origin, size, interpolation=cv2.INTER_NEAREST),
            cv2.resize(self.drawn, size, interpolation=cv2.INTER_AREA),
        )

    def scaled(self, factor: float, kernel: int = cv2.INTER_AREA) -> Canvas:
        return self.resized(self.width * factor, self.height * factor, kernel)

    def turned(self, quarters: int, mirrored: bool) -> Canvas:
        def turn(plane: Array) -> Array:
            return np.ascontiguousarray(np.rot90(plane[:, ::-1] if mirrored else plane, quarters))

        return Canvas(turn(self.pixels), turn(self.origin), turn(self.drawn))

    def put(self, other: Canvas, x: int, y: int) -> None:
        box = np.s_[y : y + other.height, x : x + other.width]
        self.pixels[box], self.origin[box], self.drawn[box] = (
            other.pixels,
            other.origin,
            other.drawn,
        )
