"""Photographed things that look drawn, and drawn things that look photographed."""
from __future__ import annotations

import cv2
import numpy as np

import lettering
from canvas import Array, Canvas, Random, log_uniform, pick, to_bytes

# How much of blue, green and red each stain takes away.
STAINS = [(0.25, 0.9, 0.45), (0.2, 0.95, 0.05), (0.3, 0.7, 0.7), (0.8, 0.6, 0.3), (0.8, 0.8, 0.8)]


def smooth_noise(shape: tuple[int, ...], period: float, rng: Random) -> Array:
    coarse = rng.standard_normal([int(side / period) + 2 for side in shape[:2]], np.float32)
    return np.asarray(cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC))


def spots(shape: tuple[int, ...], count: int, radius: float, rng: Random) -> Array:
    """Soft blots of three sizes, from 0 to 1."""
    ink = np.zeros(shape[:2], np.float32)
    for size in (0.5 * radius, radius, 2 * radius):
        seeds = np.zeros_like(ink)
        at = rng.integers(shape[:2], size=(int(count * radius / size / 3) + 1, 2))
        seeds[tuple(at.T)] = rng.exponential(6 * size**2, len(at))
        ink += cv2.GaussianBlur(seeds, (0, 0), size * rng.uniform(1, 1.6), sigmaY=size)
    return np.asarray((ink * (1 + 0.15 * smooth_noise(shape, 2, rng))).clip(0, 1))


def on_white(ink: Array, stain: Array, rng: Random) -> Array:
    ground = pick(rng, [255, 258, rng.uniform(225, 255)])
    shade = log_uniform(rng, 0.2, 3) * smooth_noise(ink.shape, 40, rng)
    grain = log_uniform(rng, 0.2, 2) * smooth_noise(ink.shape, 1.5, rng)
    return to_bytes((ground + shade + grain)[..., None] * (1 - ink[..., None] * stain))


def pale(pixels: Array, rng: Random) -> Array:
    """The micrograph's cells, stained on a white ground, now and then among a membrane's pores."""
    grey = pixels.max(2) if pixels.mean() < 110 else 255 - pixels.min(2)
    low, high = np.quantile(grey, [rng.uniform(0.45, 0.9), 0.995])
    ink = ((grey - low) / (high - low + 4) * log_uniform(rng, 0.6, 2)).clip(0, 1)
    stain, pores = np.array(pick(rng, STAINS)), np.zeros(ink.shape, np.uint8)
    radius, holed = log_uniform(rng, 2, 9), rng.random() < 0.5
    for _ in range(int(holed * ink.size / radius**2 * rng.uniform(0.005, 0.03))):
        centre = tuple(int(at) for at in rng.integers(ink.shape[::-1]))
        axes = tuple(int(radius * rng.uniform(0.7, 1.3)) for _ in "xy")
        cv2.ellipse(pores, centre, axes, 70, 0, 360, int(rng.integers(80, 220)), 1 + (radius > 5))
    soft = cv2.GaussianBlur(pores / 255, (0, 0), 0.6 + radius / 8)
    return on_white(np.maximum(ink, soft), stain, rng)


def spotted(pixels: Array, rng: Random) -> Array:
    """A 2-D gel, a plate of colonies, or a dot blot, of the size of `pixels`."""
    shape, radius = pixels.shape, log_uniform(rng, 0.7, 3)
    ink = spots(shape, int(pixels.size / radius**2 * log_uniform(rng, 2e-4, 4e-3)), radius, rng)
    if rng.random() < 0.3:
        pitch = int(rng.integers(12, 40))
        seeds = np.zeros_like(ink)
        dots = seeds[pitch // 2 :: pitch, pitch // 2 :: pitch]
        dots[:] = rng.exponential(pitch**2 / 4, dots.shape)
        blurred = cv2.GaussianBlur(seeds, (0, 0), pitch / 7)
        ink = (blurred * (1 + 0.2 * smooth_noise(shape, 4, rng)) + ink / 8).clip(0, 1)
    return on_white(ink, np.array(pick(rng, [*STAINS, *[(1.0, 1.0, 1.0)] * 4])), rng)


def cut_out(pixels: Array, is_round: bool, rng: Random) -> tuple[Array, Array]:
    """A well with its rim, or a lump such as a tumour; and how much of each pixel it covers."""
    height, width = pixels.shape[:2]
    y, x = np.indices((height, width)) + 0.5
    radius = min(width, height) / 2 - 1
    out = np.hypot(x - width / 2, y - height / 2) / radius
    if is_round:
        rim = np.exp(-(((out - rng.uniform(0.88, 0.98)) / rng.uniform(0.015, 0.05)) ** 2))
        shade = 1 - rim * rng.uniform(0.1, 0.6) * (1 + 0.4 * smooth_noise(out.shape, 14, rng))
        shade *= rng.uniform(0.8, 1)
    else:
        out = out * rng.uniform(1.1, 1.4) + 0.08 * smooth_noise(out.shape, radius / 1.5, rng)
        shade = 1 - 0.3 * out.clip(0, 1) ** 3
    return to_bytes(pixels * shade[..., None]), ((1 - out) * radius).clip(0, 1)


def artwork(width: int, height: int, pen: lettering.Pen, rng: Random) -> Array:
    """A shaded banner or badge with words on it, a wedge, or a heat map."""
    chance = rng.random()
    if chance < 0.25:
        cells = rng.normal(128, rng.uniform(20, 70), rng.integers(3, 30, 2))
        heat = cv2.applyColorMap(to_bytes(cells), int(rng.integers(20)))
        return np.asarray(cv2.resize(heat, (width, height), interpolation=cv2.INTER_NEAREST))
    y, x = np.indices((height, width)) / np.array([height, width])[:, None, None]
    ramp = pick(rng, [x, y, np.hypot(x - 0.4, y - 0.4).clip(0, 1), 0 * x])[..., None]
    start, end = rng.uniform(0, 255, (2, pick(rng, [1, 3, 3]))) * np.ones(3)
    sheet = Canvas.page(width, height, (255, 255, 255))
    sheet.pixels = to_bytes(start + ramp * (end - start))
    if chance < 0.45:
        sheet.pixels[(y * int(rng.integers(2, 8))) % 1 < 1.2 - x] = 255
        return sheet.pixels
    for top in range(4, height, int(pen.size * rng.uniform(1.3, 4))):
        ink = pick(rng, lettering.INKS)
        lettering.stamp(sheet, pen.shape(lettering.phrase(rng, 4)), rng.uniform(0, 40), top, ink)
    return sheet.pixels
