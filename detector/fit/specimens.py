"""Painters of panels: specimens that look drawn, and drawings that look photographed."""
from __future__ import annotations

import cv2
import numpy as np

import lettering
import looks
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


def texture(width: int, height: int, rng: Random) -> Array:
    """Grain at every scale, as of a material under a microscope."""
    values = np.full((height, width), rng.uniform(60, 190), np.float32)
    slope, strength = rng.uniform(0, 0.8), log_uniform(rng, 1, 8)
    for period in (1, 2, 4, 8, 16, 48):
        coarse = rng.standard_normal((height // period + 2, width // period + 2), np.float32)
        values += (
            strength
            * period**slope
            * cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC)
        )
    return to_bytes(values[..., None] * pick(rng, [np.ones(3), rng.uniform(0.5, 1.1, 3)]))


def restyled(pixels: Array, rng: Random) -> Array:
    """As a stain, in grey or false colour, dim, or burnt out."""
    chance = rng.random()
    if chance < 0.22:
        grey = pixels.mean(2, dtype=np.float32) if pixels.mean() < 128 else 255.0 - pixels.min(2)
        tint = pick(rng, [*np.eye(3), *(1 - np.eye(3)), np.ones(3)])
        return to_bytes(grey[..., None] * tint * log_uniform(rng, 0.4, 2))
    if chance < 0.36:
        look = pick(rng, [looks.overexposed, looks.sparse, looks.sparse, looks.false_colour])
        return look(Canvas(pixels, pixels, pixels), rng).pixels
    if chance < 0.46:
        return to_bytes(pixels.mean(2, keepdims=True).repeat(3, 2) * log_uniform(rng, 0.15, 1.2))
    return pixels[..., rng.permutation(3)] if chance < 0.52 else pixels


def shaded_balls(pixels: Array, rng: Random) -> Array:
    """Draws a model of atoms, and returns where."""
    height, width = pixels.shape[:2]
    radius = int(min(log_uniform(rng, 5, 30), min(width, height) / 3))
    y, x = np.indices((2 * radius + 1,) * 2) / radius - 1
    cover = ((1 - np.hypot(x, y)) * radius).clip(0, 1)[..., None]
    light = (1.1 - 0.6 * np.hypot(x + 0.35, y + 0.35))[..., None]
    gleam = rng.uniform(0, 200) * np.exp(-12 * ((x + 0.35) ** 2 + (y + 0.35) ** 2))[..., None]
    colours = [pick(rng, [rng.uniform(0, 255, 3), np.full(3, rng.uniform(90, 230))]) for _ in "abc"]
    drawn, room = np.zeros((height, width), bool), np.array([width, height]) - len(x)
    at = room / 2
    for _ in range(int(rng.uniform(0.1, 0.6) * width * height / radius**2) + 1):
        turn = pick(rng, range(6)) * np.pi / 3
        at = (at + 1.8 * radius * np.array([np.cos(turn), np.sin(turn)])).clip(0, room)
        where = np.s_[int(at[1]) : int(at[1]) + len(x), int(at[0]) : int(at[0]) + len(x)]
        pixels[where] = to_bytes(
            pixels[where] * (1 - cover) + cover * (pick(rng, colours) * light + gleam)
        )
        drawn[where] |= cover[..., 0] > 0.5
    return drawn


def noisy_plot(pixels: Array, rng: Random) -> None:
    """Spectra, or the dots of a cytometer, within axes."""
    height, width = pixels.shape[:2]
    inks = [
        pick(rng, [(0, 0, 0), tuple(int(v) for v in rng.integers(0, 220, 3))]) for _ in range(5)
    ]
    if rng.random() < 0.25:
        pixels[:] = rng.integers(215, 245)
        pixels[:: int(rng.integers(30, 70))] = pixels[:, :: int(rng.integers(30, 70))] = 255
    if rng.random() < 0.45:
        x, count = np.linspace(0, 1, int(width * rng.uniform(0.5, 3))), int(rng.integers(1, 5))
        for i in range(count):
            peaks = sum(rng.random() / (1 + ((x - at) / 0.005) ** 2) for at in rng.random(6))
            y = (i + 0.8 - 0.7 * peaks) * height / count + rng.normal(
                0, rng.uniform(0.5, 4), len(x)
            )
            points = (16 * np.column_stack([x * width, y])).astype(np.int32)
            cv2.polylines(pixels, [points], False, inks[i], pick(rng, [1, 1, 2]), cv2.LINE_AA, 4)
    else:
        clouds = [
            rng.normal(rng.random(2), rng.uniform(0.03, 0.14, 2), (int(events), 2))
            for events in rng.uniform(200, pick(rng, [2500, 12000]), 3)
        ]
        x, y = (
            (np.vstack([*clouds, rng.random((99, 2))]).clip(0, 1) * [width - 2, height - 2])
            .astype(int)
            .T
        )
        dense = cv2.blur(np.histogram2d(y, x, [range(height + 1), range(width + 1)])[0], (9, 9))
        heat = cv2.applyColorMap(np.uint8(20 + 220 * dense / dense.max()), cv2.COLORMAP_JET)
        ink = pick(rng, [inks[0], heat[y, x]])
        for dy, dx in np.ndindex(*(pick(rng, [1, 2]),) * 2):
            pixels[y + dy, x + dx] = ink
    cv2.rectangle(pixels, (0, 0), (width - 1, height - 1), (0, 0, 0), pick(rng, [1, 2]))
