"""Figures, screenshots and pages, made of given pictures."""
from __future__ import annotations

import cv2
import numpy as np

import copies
import lettering
import looks
import review
import routes
from canvas import KERNELS, Array, Canvas, Random, log_uniform, pick
from lettering import Pen, stamp


def any_paper(rng: Random) -> tuple[int, int, int]:
    level = pick(rng, [255] * 6 + [254, int(rng.integers(232, 255))])
    return level, level, level


def window(source: Canvas, aspect: float, rng: Random, around: Array) -> Canvas:
    """A part of the source with these proportions, near a place that is given from 0 to 1."""
    height = min(source.height, source.width / aspect) * rng.uniform(0.5, 1)
    x, y = (around + rng.normal(0, 0.25, 2)).clip(0, 1) * [
        source.width - height * aspect,
        source.height - height,
    ]
    return source.cropped(int(x), int(y), max(int(height * aspect), 4), max(int(height), 4))


def disguised(panel: Canvas, rng: Random) -> Canvas:
    """A panel as it might be changed for its second use."""
    if rng.random() < 0.5:
        panel = panel.turned(pick(rng, [0, 0, 2, 2, 1]), bool(rng.random() < 0.6))
    values = panel.pixels.astype(np.float32)
    if rng.random() < 0.7:
        values = 255 * (values / 255) ** log_uniform(rng, 0.8, 1.25) * rng.uniform(
            0.7, 1.25
        ) + rng.uniform(-15, 15)
    if rng.random() < 0.15:
        values = pick(rng, [values * rng.uniform(0.6, 1.2, 3), values[..., rng.permutation(3)]])
    panel = panel.showing(values)
    return routes.jpeg(panel, rng) if rng.random() < 0.3 else panel


def panels_of(
    sources: list[Canvas], size: tuple[int, int], reused: bool, rng: Random
) -> list[Canvas]:
    aspect, around = size[0] / size[1], rng.random(2)
    sources = looks.alike(sources, rng)
    views = [window(source, aspect, rng, around) for source in sources]
    if reused:
        stretch = log_uniform(rng, 0.75, 1.33) if rng.random() < 0.2 else 1
        views[1] = disguised(
            views[0] if rng.random() < 0.25 else window(sources[0], aspect * stretch, rng, around),
            rng,
        )
    views = [
        view.resized(*size, cv2.INTER_AREA if view.width > size[0] else pick(rng, KERNELS[1:]))
        for view in views
    ]
    if len(views) > 1 and rng.random() < 0.2:
        review.mark_overlap(views[0], views[1], rng)
    return [views[i] for i in rng.permutation(len(views))]


def figure(sources: list[Canvas], reused: bool, rng: Random) -> Canvas:
    """Panels and charts in a grid, with the same marks on each and captions that recur."""
    width = int(rng.integers(150, 380) if rng.random() < 0.8 else rng.integers(90, 150))
    height = int(width * pick(rng, [0.3, 0.6, 0.75, 0.75, 1]))
    pen, paper = Pen(rng, rng.uniform(11, min(26, width / 7))), any_paper(rng)
    cells = panels_of(sources, (width, height), reused, rng)
    marks, pointer, ink = (
        lettering.common_marks(rng, pen, width, height),
        lettering.pointer(rng),
        pick(rng, lettering.INKS),
    )
    pointers = pick(rng, [0, 0, 1, 3])
    for number, cell in enumerate(cells):
        contrasting = lettering.INKS[int(cell.pixels.mean() < 128)]
        stamp(cell, marks, 0, 0, contrasting)
        stamp(cell, pen.shape("ABCDEFGH"[number]), 5, 3, contrasting)
        for _ in range(pointers):
            stamp(cell, pointer, rng.uniform(0, width - 20), rng.uniform(0, height - 20), ink)
    cells += [
        lettering.chart(rng, pen, width, height, paper) for _ in range(pick(rng, [0, 0, 1, 2]))
    ]
    columns, gutter = pick(rng, [2, 2, 3]), int(log_uniform(rng, 2, 30))
    caption = pick(rng, [0, int(1.8 * pen.size), int(1.8 * pen.size)])
    pitch = np.array([width + gutter, height + gutter + caption])
    pitch += -pitch % pick(rng, [1, 1, 8])
    margin = int(rng.integers(4, 60))
    page = Canvas.page(
        2 * margin + columns * pitch[0], 2 * margin + -(-len(cells) // columns) * pitch[1], paper
    )
    words = lettering.phrase(rng, 3)
    for number, cell in enumerate(cells):
        x, y = margin + pitch * [number % columns, number // columns]
        page.put(cell, x, y)
        if caption:
            stamp(
                page,
                pen.shape(f"{words} {number + 1}")[:, :width],
                x + 4,
                y + height + 2,
                (0, 0, 0),
            )
    return page


def screenshot(picture: Canvas, rng: Random) -> Canvas:
    """The picture in a viewer's window, perhaps under a watermark."""
    dark, pen = rng.random() < 0.2, Pen(rng, rng.uniform(12, 26))
    paper = (int(rng.integers(18, 50)),) * 3 if dark else any_paper(rng)
    x, y = (int(value) for value in rng.integers(20, 160, 2))
    page = Canvas.page(picture.width + 2 * x, picture.height + 2 * y, paper)
    cv2.rectangle(
        page.pixels, (0, 0), (page.width, y // 3), [int(v) for v in rng.integers(30, 250, 3)], -1
    )
    lettering.fill_with_text(
        page, rng, pen, (225,) * 3 if dark else (int(rng.integers(0, 110)),) * 3, 0.8
    )
    page.put(picture, x, y)
    if rng.random() < 0.3:
        mark, opacity = Pen(rng, rng.uniform(18, 40)).shape(lettering.phrase(rng, 2)), rng.uniform(
            0.4, 1
        )
        for _ in range(int(rng.integers(2, 7))):
            stamp(
                page,
                mark,
                x + rng.uniform(0, picture.width),
                y + rng.uniform(0, picture.height),
                (255,) * 3,
                opacity,
            )
    return page


def typed_page(rng: Random) -> Canvas:
    page = Canvas.page(int(rng.integers(450, 800)), int(rng.integers(350, 700)), any_paper(rng))
    lettering.fill_with_text(page, rng, Pen(rng, rng.uniform(13, 30)), (0, 0, 0), 0.93)
    return page


def scan(rng: Random) -> Canvas:
    """A printed page as a scanner sees it: all of it is picture."""
    page = typed_page(rng).pixels[..., :1].astype(np.float32)[..., 0]
    if rng.random() < 0.7:
        tilt = cv2.getRotationMatrix2D((0, 0), rng.normal(0, 0.4), 1)
        page = cv2.warpAffine(page, tilt, page.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    fibres = cv2.GaussianBlur(rng.standard_normal(page.shape, np.float32), (0, 0), 1.2)
    inked = (255 - page) * (1 + pick(rng, [0, 0.3, 0.6]) * fibres)
    values = rng.uniform(205, 244) - cv2.GaussianBlur(
        inked, (0, 0), rng.uniform(0.5, 1.1)
    ) * rng.uniform(0.65, 0.85)
    values += rng.uniform(0, 5) * fibres + rng.normal(0, rng.uniform(1.5, 4), page.shape)
    sheet = Canvas.of(np.zeros((*page.shape, 3), np.uint8))
    return sheet.showing(values[..., None] * pick(rng, [np.ones(3), np.array([0.95, 0.99, 1])]))


def signposted(photo: Canvas, rng: Random) -> Canvas:
    """Printed signs stand in the scene. They were photographed, so they are picture."""
    for _ in range(int(rng.integers(2, 7))):
        paper = pick(rng, [(255, 255, 255)] * 3 + [tuple(int(v) for v in rng.integers(0, 256, 3))])
        card = Canvas.page(int(rng.integers(120, 260)), int(rng.integers(70, 180)), paper)
        lettering.fill_with_text(
            card, rng, Pen(rng, rng.uniform(14, 40)), (int(rng.integers(0, 170)),) * 3, 0.8
        )
        card = card.scaled(rng.uniform(0.15, 0.5))
        tilt = cv2.getRotationMatrix2D((0, 0), rng.normal(0, 10), 1)
        tilt[:, 2] = copies.anywhere(photo, 20, rng)
        layers = np.dstack([card.pixels, card.drawn]).astype(np.float32)
        sign = cv2.warpAffine(layers, tilt, (photo.width, photo.height))
        sign = cv2.GaussianBlur(sign, (0, 0), rng.uniform(0.4, 0.9))
        cover = sign[..., 3:] / 255
        noise = rng.normal(0, 1.5, cover.shape) * cover
        photo = photo.showing(
            photo.pixels * (1 - cover) + sign[..., :3] * rng.uniform(0.85, 1.15) + noise
        )
        photo.origin[cover[..., 0] > 0.5] += 5000 * rng.random()
    return photo


def stained(sources: list[Canvas], forged: bool, rng: Random) -> Canvas:
    """One to three pictures as the channels of one. A copy is made in one channel alone."""
    side = int(rng.integers(256, 520))
    stains = [
        window(source, 1, rng, rng.random(2)).resized(side, side)
        for source in sources[: pick(rng, [1, 2, 3])]
    ]
    stains = [routes.grey(stain, rng) for stain in stains]
    if forged:
        copies.paste_some(stains[0], rng)
    merged = np.zeros((side, side, 3), np.uint8)
    for stain, channel in zip(stains, rng.permutation(3)):
        plane = stain.pixels[..., 0] if stain.pixels.mean() < 128 else 255 - stain.pixels[..., 0]
        merged[..., channel] = cv2.normalize(plane, None, 0, rng.uniform(120, 255), cv2.NORM_MINMAX)
    return stains[0].showing(merged)
