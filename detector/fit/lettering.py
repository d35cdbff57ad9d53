"""Words, arrows, scale bars, charts and buttons, drawn on a canvas and marked as drawn."""
from __future__ import annotations

from functools import lru_cache
from pathlib import Path
from typing import Sequence

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from canvas import Array, Canvas, Random, pick, to_bytes

Colour = Sequence[int]
WORDS = (
    "Control Vehicle Merge DAPI GFP actin GAPDH kDa 100 25 0.5 h min WT KO siRNA Sham Relative "
    "expression (%) µm nm p<0.05 Follow Comment Views Home Search total amount 1,250.00 paid "
    "the of and with from balance invoice 2019 A B C D E a b c + - * Group Day"
).split()
INKS: list[Colour] = [
    (0, 0, 0),
    (255, 255, 255),
    (0, 0, 255),
    (0, 255, 255),
    (0, 255, 0),
    (200, 90, 20),
]


@lru_cache(maxsize=None)
def fonts() -> list[Path]:
    folder = Path("/usr/share/fonts/truetype")
    return sorted([*folder.glob("dejavu/*.ttf"), *folder.glob("liberation/*.ttf")])


def phrase(rng: Random, most: int) -> str:
    return " ".join(pick(rng, WORDS) for _ in range(int(rng.integers(1, most + 1))))


class Pen:
    """Keeps to one typeface and size, so that words repeat exactly."""

    def __init__(self, rng: Random, size: float) -> None:
        self.size = size
        self.stroke_face = pick(rng, [0, 0, 2, 3, 4])
        self.font = (
            ImageFont.truetype(str(pick(rng, fonts())), round(size))
            if fonts() and rng.random() < 0.75
            else None
        )
        self.thickness = max(1, round(size / rng.uniform(10, 25)))

    def shape(self, text: str) -> Array:
        mask = np.zeros((round(1.5 * self.size), round(self.size * (len(text) + 1))), np.uint8)
        if self.font is None:
            cv2.putText(
                mask,
                text.replace("µ", "u"),
                (2, round(self.size)),
                self.stroke_face,
                self.size / 30,
                255,
                self.thickness,
                cv2.LINE_AA,
            )
        else:
            image = Image.fromarray(mask)
            ImageDraw.Draw(image).text((2, 0), text, 255, self.font)
            mask = np.array(image)
        x, _, width, _ = cv2.boundingRect(mask)
        return mask[:, : x + width + 2]


def stamp(
    canvas: Canvas, shape: Array, x: float, y: float, ink: Colour, opacity: float = 1
) -> None:
    left, top = max(int(x), 0), max(int(y), 0)
    shape = shape[: max(canvas.height - top, 0), : max(canvas.width - left, 0)]
    if shape.size == 0:
        return
    box = np.s_[top : top + shape.shape[0], left : left + shape.shape[1]]
    alpha = shape[..., None] * np.float32(opacity / 255)
    canvas.pixels[box] = to_bytes(canvas.pixels[box] * (1 - alpha) + np.array(ink) * alpha)
    covered = cv2.dilate(shape, np.ones((3, 3))) > 60
    canvas.drawn[box][covered] = 255
    canvas.origin[box][covered] = np.nan


def common_marks(rng: Random, pen: Pen, width: int, height: int) -> Array:
    """The marks that every panel of a figure carries, as one shape."""
    sheet = Canvas.page(width, height, (0, 0, 0))
    white = (255, 255, 255)
    if rng.random() < 0.7:
        bar = round(width * rng.uniform(0.1, 0.3))
        x, y = pick(rng, [8, width - bar - 10]), height - int(rng.integers(8, 18))
        cv2.rectangle(sheet.pixels, (x, y), (x + bar, y + int(rng.integers(1, 6))), white, -1)
        if rng.random() < 0.7:
            stamp(
                sheet,
                pen.shape(pick(rng, ["50 µm", "100 µm", "200 nm", "1 mm"])),
                x,
                y - 1.5 * pen.size,
                white,
            )
    if rng.random() < 0.4:
        stamp(sheet, pen.shape(phrase(rng, 2)), width * rng.uniform(0.2, 0.6), 4, white)
    return np.ascontiguousarray(sheet.pixels[..., 0])


def pointer(rng: Random) -> Array:
    """An arrow, or a reviewer's box or ring."""
    thickness, kind = int(rng.integers(1, 5)), rng.random()
    side = int(rng.integers(20, 70 if kind < 0.4 else 170))
    shape = np.zeros((side, side), np.uint8)
    if kind < 0.4:
        cv2.arrowedLine(
            shape,
            (3, int(rng.integers(3, side - 3))),
            (side - 6, side // 2),
            255,
            thickness,
            cv2.LINE_AA,
            0,
            0.35,
        )
    elif kind < 0.85:
        cv2.rectangle(shape, (2, 2), (side - 3, side - 3), 255, thickness)
    else:
        cv2.circle(shape, (side // 2, side // 2), side // 2 - 3, 255, thickness, cv2.LINE_AA)
    return np.ascontiguousarray(np.rot90(shape, int(rng.integers(4))))


def chart(rng: Random, pen: Pen, width: int, height: int, paper: Colour) -> Canvas:
    sheet = Canvas.page(width, height, paper)
    left, base, black = int(2.5 * pen.size), height - int(2 * pen.size), (0, 0, 0)
    count = int(rng.integers(3, 10))
    pitch = max((width - left - 8) // count, 4)
    fills = [
        [
            int(value)
            for value in pick(rng, [rng.integers(0, 256, 3), np.repeat(rng.integers(0, 256), 3)])
        ]
        for _ in range(3)
    ]
    bars, hatched, last = rng.random() < 0.6, rng.random() < 0.3, None
    for i in range(count):
        x, y = left + 6 + i * pitch, int(base * rng.uniform(0.15, 0.9))
        middle = x + pitch // 3
        if bars:
            cv2.rectangle(sheet.pixels, (x, y), (x + 2 * pitch // 3, base), fills[i % 3], -1)
            cv2.rectangle(sheet.pixels, (x, y), (x + 2 * pitch // 3, base), black, 1)
            for line in range(y + 6, base, 6) if hatched else []:
                cv2.line(
                    sheet.pixels, (x, line), (x + 2 * pitch // 3, line - 6), black, 1, cv2.LINE_AA
                )
        else:
            cv2.line(
                sheet.pixels, last or (middle, y), (middle, y), fills[0], pen.thickness, cv2.LINE_AA
            )
            for dx, dy in rng.normal(0, 7, (pick(rng, [1, 1, 12]), 2)):
                cv2.circle(
                    sheet.pixels, (int(middle + dx), int(y + dy)), 3, fills[1], -1, cv2.LINE_AA
                )
            last = (middle, y)
        cv2.line(sheet.pixels, (middle, y), (middle, y - 10), black, 1)
        cv2.line(sheet.pixels, (middle - 4, y - 10), (middle + 4, y - 10), black, 1)
        stamp(sheet, pen.shape(pick(rng, WORDS)[:3]), x, base + 3, black)
    cv2.polylines(
        sheet.pixels,
        [np.array([[left, 4], [left, base], [width - 4, base]], np.int32)],
        False,
        black,
        pen.thickness,
    )
    for i, y in enumerate(range(base, 10, -max(int(2 * pen.size), base // 5))):
        cv2.line(sheet.pixels, (left - 4, y), (left, y), black, 1)
        stamp(sheet, pen.shape(f"{i * 20}"), 2, y - pen.size / 2, black)
    return sheet


def fill_with_text(canvas: Canvas, rng: Random, pen: Pen, ink: Colour, density: float) -> None:
    """Lines of a few recurring words."""
    shapes = [pen.shape(phrase(rng, 2)) for _ in range(int(rng.integers(3, 25)))]
    pitch = pick(rng, [round(pen.size * rng.uniform(1.4, 2.6)), 8 * int(pen.size // 4)])
    columns = pick(rng, [0, 0, int(rng.integers(90, 200))])
    for y in range(6, canvas.height - int(pen.size), pitch):
        x = 10
        while x < canvas.width - 30 and rng.random() < density:
            shape = pick(rng, shapes)
            stamp(canvas, shape, x, y, ink)
            x += max(shape.shape[1] + int(pen.size / 2), columns)
