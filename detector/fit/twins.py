"""Things that look alike and are no copies: second shots, rows of windows, two of one make."""
from __future__ import annotations

import cv2
import numpy as np

import copies
from canvas import Canvas, Random, log_uniform, pick
from specimens import smooth_noise


def seen_again(photo: Canvas, depth: float, zoom: float, turn: float, rng: Random) -> Canvas:
    """From a step away and in its own light: near things shift against far ones."""
    y, x = np.indices(photo.drawn.shape, np.float32)
    bumps = [smooth_noise(x.shape, period, rng) for period in (12, 40, 150, 60, 1.5)]
    parallax, step = depth * (bumps[0] + 2 * bumps[1] + 4 * bumps[2]), rng.uniform(0, 2 * np.pi)
    moved = cv2.remap(
        photo.pixels,
        np.float32(zoom * x + turn * y + np.cos(step) * parallax),
        np.float32(zoom * y - turn * x + np.sin(step) * parallax),
        cv2.INTER_CUBIC,
        borderMode=cv2.BORDER_REPLICATE,
    )
    light = rng.uniform(0.9, 1.1) + 0.03 * bumps[3]
    return Canvas.of(photo.pixels, 99).showing(moved * light[..., None] + 2 * bumps[4][..., None])


def taken_again(photo: Canvas, rng: Random) -> Canvas:
    """The scene a moment later."""
    return seen_again(
        photo, log_uniform(rng, 0.35, 1.5), rng.uniform(0.8, 1.1), rng.normal(0, 0.05), rng
    )


def two_of_a_make(photo: Canvas, rng: Random) -> Canvas:
    """A thing stands twice, or beside its mirror image, before the picture is taken."""
    design = photo.showing(cv2.bilateralFilter(photo.pixels, 7, 14, 3))
    other = seen_again(design, log_uniform(rng, 0.15, 0.6), 1, 0, rng)
    mottling = 2 * smooth_noise(design.drawn.shape, 1.5, rng)
    scene = design.showing(design.pixels + mottling[..., None])
    for _ in range(pick(rng, [1, 2, 3])):
        radius = min(photo.width, photo.height) * log_uniform(rng, 0.07, 0.25)
        source = copies.busiest(design, 4, radius, rng)
        target = source + [pick(rng, [-1, 1]) * radius * rng.uniform(1.8, 4), rng.normal(0, 12)]
        turn = cv2.getRotationMatrix2D((0, 0), rng.normal(0, 3), log_uniform(rng, 0.9, 1.1))
        linear = turn[:, :2] @ np.diag([pick(rng, [1, 1, -1]) * rng.uniform(0.92, 1.08), 1])
        manner = copies.Manner(linear, False, 0.03, 1.5, 1, "plain", False)
        warp = copies.warp_between(source, target, radius, manner, rng)
        mask = copies.cut_out(design, source, radius, rng)
        copies.transfer(scene, mask, warp, manner, rng, other)
    scene = scene.scaled(rng.uniform(0.6, 0.85))
    return scene.showing(scene.pixels + rng.normal(0, rng.uniform(0.8, 2.5), scene.pixels.shape))


def facade(photo: Canvas, rng: Random) -> Canvas:
    """Rows of one thing, as made by a factory and then photographed: each has its own noise."""
    width, height = (int(side) for side in rng.integers(30, 110, 2))
    unit = np.full((height, width, 3), photo.pixels.mean((0, 1)), np.uint8)
    for _ in range(int(rng.integers(2, 7))):
        corners = np.sort(rng.integers(3, [width - 3, height - 3], (2, 2)), 0).tolist()
        cv2.rectangle(unit, *corners, [int(rng.integers(20, 235))] * 3, -1)
    wall = np.tile(unit, (int(rng.integers(2, 6)), int(rng.integers(4, 8)), 1))
    soft = cv2.GaussianBlur(wall.astype(np.float32), (0, 0), rng.uniform(0.5, 1.2))
    return Canvas.of(wall).showing(soft + rng.normal(0, rng.uniform(1.5, 5), (*wall.shape[:2], 1)))
