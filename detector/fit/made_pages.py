"""Pages put together from real panels, strips and drawings, so that every pixel's kind is known."""
from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

import lettering
import specimens
from canvas import Array, Canvas, Random, log_uniform, pick, to_bytes
from real_pages import BLOT, DRAWING, DRAWN, PAGE, PHOTO, PLOT, UNKNOWN, Box, Page

SIDE = 512


@dataclass
class Stock:
    photos: list[Array]
    micrographs: list[Array]
    cuttings: list[Array]  # Micrographs out of figures. Some hold several panels.
    strips: list[Array]
    gels: list[Array]
    drawings: list[Page]


def part_of(pixels: Array, width: int, height: int, rng: Random, least: float = 0.3) -> Array:
    fit = min(pixels.shape[1] / width, pixels.shape[0] / height) * rng.uniform(least, 1)
    w, h = max(int(width * fit), 1), max(int(height * fit), 1)
    x, y = rng.integers([pixels.shape[1] - w + 1, pixels.shape[0] - h + 1])
    kernel = cv2.INTER_AREA if fit > 1 else cv2.INTER_CUBIC
    return np.asarray(
        cv2.resize(pixels[y : y + h, x : x + w], (width, height), interpolation=kernel)
    )


def any_strip(stock: Stock, width: int, height: int, whiten: bool, rng: Random) -> Array:
    if height > 0.7 * width:
        return part_of(pick(rng, stock.gels), width, height, rng, 0.5)
    strip = pick(rng, stock.strips)[:: pick(rng, [1, 1, -1]), :: pick(rng, [1, -1])]
    kept = int(min(strip.shape[1], len(strip) * width / height * rng.uniform(0.7, 1.6)))
    x = int(rng.integers(strip.shape[1] - kept + 1))
    strip = Page.of(strip[:, x : x + max(kept, 4)], BLOT).resized(width, height).pixels
    values = 255 * (strip / np.float32(255)) ** log_uniform(rng, 0.7, 1.5)
    ground = float(np.quantile(values, 0.7))
    if whiten and ground > 110:
        return to_bytes(values * rng.uniform(250, 275) / ground)
    return to_bytes(values * pick(rng, [1, 1, rng.uniform(0.6, 1.1)]))


def bare_bands(stock: Stock, width: int, height: int, rng: Random) -> Array:
    """A strip whose membrane is burnt out to white."""
    for _ in range(20):
        strip = any_strip(stock, width, height, False, rng)
        ground = np.quantile(strip, 0.55)
        if ground > 150 and strip.min() < ground - 60:
            return to_bytes(
                strip.mean(2, keepdims=True).repeat(3, 2) * rng.uniform(262, 285) / ground
            )
    return np.full((height, width, 3), 255, np.uint8)


class Composer:
    def __init__(self, stock: Stock, rng: Random) -> None:
        self.stock, self.rng = stock, rng
        self.ground = pick(
            rng, [255] * 12 + [0, int(rng.integers(200, 255)), int(rng.integers(20, 200))]
        )
        self.page = Page.of(np.full((SIDE, SIDE, 3), self.ground, np.uint8), PAGE)
        self.sheet = Canvas.page(SIDE, SIDE, (0, 0, 0))
        self.sheet.pixels = self.page.pixels
        self.pen = lettering.Pen(rng, log_uniform(rng, 10, 32))
        self.ink = (0, 0, 0) if self.ground > 110 else (255, 255, 255)

    def divide(self, x: int, y: int, width: int, height: int) -> None:
        rng = self.rng
        if max(width, height) > rng.uniform(200, 640):
            share = rng.uniform(0.35, 0.65)
            w, h = (int(width * share), height) if width > height else (width, int(height * share))
            self.divide(x, y, w, h)
            self.divide(*((x + w, y, width - w, h) if w < width else (x, y + h, w, height - h)))
            return
        fill = pick(
            rng,
            [self.photos] * 6
            + [self.blots] * 7
            + [self.drawing] * 5
            + [self.made] * 2
            + [self.things] * 2
            + [self.bare] * 3,
        )
        left, top = (int(pick(rng, [0, 6, 2.2 * self.pen.size])) for _ in "xy")
        if min(width - left, height - top) < 40:
            return
        for at in (
            range(x + left, x + width, int(self.pen.size * rng.uniform(2, 5))) if top > 6 else []
        ):
            self.write(at, y, pick(rng, lettering.WORDS)[: int(rng.integers(1, 5))])
        for at in range(y + top, y + height - 20, int(self.pen.size * 2)) if left > 6 else []:
            self.write(x, at, pick(rng, lettering.WORDS)[:3])
        fill((x + left, y + top, width - left - 2, height - top - 2))

    def write(self, x: int, y: int, text: str) -> None:
        lettering.stamp(self.sheet, self.pen.shape(text), x, y, self.ink)

    def place(self, panel: Page, box: Box, frame: int, ink: int) -> None:
        x, y, w, h = box
        for plane, part in zip(self.page.planes(), panel.planes()):
            plane[y : y + h, x : x + w] = part
        for inset in range(frame):
            corners = (x + inset, y + inset), (x + w - 1 - inset, y + h - 1 - inset)
            cv2.rectangle(self.page.pixels, *corners, (ink,) * 3, 1)
        self.page.outline(box)

    def grid(self, box: Box, width: float, height: float, gap: int) -> list[Box]:
        x, y, w, h = box
        columns, rows = max(round(w / width), 1), max(round(h / height), 1)
        across, down = (w + gap) // columns, (h + gap) // rows
        return [
            (x + i * across, y + j * down, across - gap, down - gap)
            for j in range(rows)
            for i in range(columns)
        ]

    def photos(self, box: Box) -> None:
        rng, stock = self.rng, self.stock
        side, gap = log_uniform(rng, 40, 400), pick(rng, [0, 0, 1, 2, 3, 5, 8, 14, 24])
        frame, ink = pick(rng, [0, 0, 0, 1, 2]), pick(rng, [0, 255])
        pool = pick(rng, [stock.photos, stock.micrographs, stock.micrographs, stock.cuttings])
        source, style = pick(rng, pool), rng.integers(1 << 30)
        look = pick(rng, [specimens.restyled] * 9 + [specimens.pale] * 2 + [specimens.spotted])
        if look is not specimens.restyled:
            pool, frame, ink = stock.micrographs, pick(rng, [0, 1, 1, 2, 3]), 0
            source, gap = pick(rng, pool), max(gap, 5 * (frame == 0))
        bar = int(1.5 * self.pen.size) if rng.random() < 0.15 and side > 6 * self.pen.size else 0
        for x, y, w, h in self.grid(box, side, side * rng.uniform(0.6, 1.1), gap):
            if min(w, h - bar) < 20:
                continue
            if bar:
                self.title_bar((x, y + (h - bar) * (style % 2), w, bar), style)
                y, h = y + bar * (1 - style % 2), h - bar
            source = source if rng.random() < 0.6 else pick(rng, pool)
            pixels = specimens.texture(w, h, rng) if style % 16 == 0 else part_of(source, w, h, rng)
            pixels = look(
                pixels, np.random.default_rng(style if rng.random() < 0.7 else [style, x, y])
            )
            kinds = PHOTO | BLOT if look is specimens.spotted else PHOTO
            panel = Page.of(pixels, kinds, UNKNOWN if pool is stock.cuttings else 0)
            self.place(panel, (x, y, w, h), frame, ink)
            self.annotate((x, y, w, h), style % 3 > 0)

    def title_bar(self, box: Box, style: int) -> None:
        """The names of the stains, or a microscope's settings, on a band of their own."""
        x, y, w, h = box
        bar, left = Canvas.page(w, h, ((0, 0, 35, 255)[style // 2 % 4],) * 3), 4
        while left < 0.7 * w:
            word = self.pen.shape(pick(self.rng, lettering.WORDS))
            ink = (0, 0, 0) if bar.pixels.min() > 128 else pick(self.rng, lettering.INKS[1:])
            lettering.stamp(bar, word, left, 1, ink)
            left += word.shape[1] + int(self.pen.size / 2)
        self.page.pixels[y : y + h, x : x + w] = bar.pixels

    def things(self, box: Box) -> None:
        """Wells, plates or lumps, each with the page round it."""
        rng, stock = self.rng, self.stock
        side, is_round = log_uniform(rng, 36, 200), rng.random() < 0.7
        looks_of_wells = [specimens.pale, specimens.spotted, specimens.spotted, specimens.restyled]
        look = pick(rng, looks_of_wells) if is_round else specimens.restyled
        style = rng.integers(1 << 30)
        for x, y, w, h in self.grid(box, side, side, pick(rng, [2, 4, 8, 16])):
            if min(w, h) < 28:
                continue
            source = pick(rng, pick(rng, [stock.micrographs, stock.cuttings]))
            pixels = look(part_of(source, w, h, rng), np.random.default_rng(style))
            pixels, cover = specimens.cut_out(pixels, is_round, rng)
            part, alpha = self.page.cropped(x, y, w, h), cover[..., None]
            part.pixels[:] = to_bytes(pixels * alpha + part.pixels * (1 - alpha))
            part.kinds[cover > 0.5] = PHOTO
            rim = cv2.morphologyEx(np.uint8(cover > 0.5), cv2.MORPH_GRADIENT, np.ones((4, 4)))
            part.edges[rim > 0] = 255

    def annotate(self, box: Box, lettered: bool) -> None:
        rng, (x, y, w, h) = self.rng, box
        view = self.sheet.cropped(x, y, w, h)
        if lettered and min(w, h) > 3 * self.pen.size:
            ink = lettering.INKS[int(view.pixels.mean() < 128)]
            lettering.stamp(view, lettering.common_marks(rng, self.pen, w, h), 0, 0, ink)
            lettering.stamp(view, self.pen.shape(pick(rng, "ABCDabcd")), 4, 2, ink)
        if rng.random() < 0.2:
            at = rng.random(2) * [w, h] * 0.7
            lettering.stamp(view, lettering.pointer(rng), at[0], at[1], pick(rng, lettering.INKS))
        self.page.pixels[y : y + h, x : x + w] = view.pixels

    def blots(self, box: Box) -> None:
        rng = self.rng
        height = log_uniform(rng, 16, 75) if rng.random() < 0.88 else rng.uniform(90, 260)
        gap = min(pick(rng, [0, 1, 2, 3, 5, 8, 12, 18]), int(height / 3))
        frame, whiten = pick(rng, [0, 0, 1, 1, 2, 3]), rng.random() < 0.3
        if whiten and not frame:
            gap += 4
        for x, y, w, h in self.grid(box, rng.uniform(90, 520), height + gap, gap):
            if min(w, h) < 10 + 2 * frame:
                continue
            panel = Page.of(any_strip(self.stock, w, h, whiten, rng), BLOT)
            if not frame and np.median(panel.pixels) > 251 and self.ground == 255:
                self.place_bands(panel.pixels, x, y)
            else:
                self.place(panel, (x, y, w, h), frame, 0)
                if rng.random() < 0.1:
                    self.annotate((x, y, w, h), False)

    def bare(self, box: Box) -> None:
        """Bands on the page itself, among the bars, rules and signs that resemble them."""
        rng, (x, top, width, height) = self.rng, box
        y = top
        while y + 40 < top + height:
            w, h = int(width * rng.uniform(0.25, 1)), int(log_uniform(rng, 12, 36))
            left = x + int(rng.integers(width - w + 1))
            if rng.random() < 0.55 and self.ground == 255:
                self.place_bands(bare_bands(self.stock, w, h, rng), left, y)
            else:
                self.signs(left, y, w, h)
            y += h + int(log_uniform(rng, 6, 110))

    def place_bands(self, pixels: Array, x: int, y: int) -> None:
        """With no outline to see, a blot is taken to lie just round its bands."""
        pixels = np.pad(pixels, ((6, 6), (8, 8), (0, 0)), constant_values=255)
        left, top, w, h = cv2.boundingRect(
            cv2.dilate(np.uint8(pixels.min(2) < 235), np.ones((13, 17)))
        )
        x, y = x + left - 8, y + top - 6
        if min(w, h) >= 8 and min(x, y) >= 0 and max(x + w, y + h) <= SIDE:
            self.place(Page.of(pixels, BLOT).cropped(left, top, w, h), (x, y, w, h), 0, 0)

    def signs(self, x: int, y: int, width: int, height: int) -> None:
        rng, pitch = self.rng, int(self.rng.uniform(18, 70))
        thickness, chance = int(rng.integers(1, 7)), rng.random()
        if chance < 0.35:
            cv2.rectangle(
                self.page.pixels,
                (x, y + height - thickness),
                (x + min(width, 90), y + height),
                self.ink,
                -1,
            )
            self.write(
                x,
                y + height - thickness - int(1.4 * self.pen.size),
                pick(rng, ["50 µm", "1 mm", "WT"]),
            )
            return
        for left in range(x, x + width - pitch, pitch):
            if chance < 0.55:
                cv2.rectangle(
                    self.page.pixels,
                    (left, y),
                    (left + 2 * pitch // 3, y + thickness // 2),
                    self.ink,
                    -1,
                )
            else:
                self.write(left + 4, y, pick(rng, "+-–"))
            if chance > 0.85:
                cv2.rectangle(self.page.pixels, (left, y), (left + pitch, y + height), self.ink, 1)

    def drawing(self, box: Box) -> None:
        rng, (x, y, w, h) = self.rng, box
        source = pick(rng, self.stock.drawings)
        height, width = source.kinds.shape
        zoom = max(w / width, h / height, log_uniform(rng, 0.3, 1.1))
        across, down = min(round(w / zoom), width), min(round(h / zoom), height)
        left, top = rng.integers([width - across + 1, height - down + 1])
        part = source.cropped(int(left), int(top), across, down).resized(w, h)
        if rng.random() < 0.15 and part.kinds.max() == DRAWING | PAGE:
            part.pixels = np.where(part.pixels.min(2, keepdims=True) > 235, 0, part.pixels)
        part.pixels = part.pixels[..., rng.permutation(3)]
        for plane, piece in zip(self.page.planes(), part.planes()):
            plane[y : y + h, x : x + w] = piece

    def made(self, box: Box) -> None:
        part, rng = self.page.cropped(*box), self.rng
        pixels, chance = part.pixels.copy(), rng.random()
        if chance < 0.25:
            part.kinds[:] = DRAWN
            part.kinds[specimens.shaded_balls(pixels, rng)] = DRAWING
        elif chance < 0.55:
            pixels, part.kinds[:] = specimens.artwork(*box[2:], self.pen, rng), DRAWN
        elif chance < 0.92:
            pixels[:], side = 255, log_uniform(rng, 110, 500)
            for x, y, w, h in self.grid((0, 0, *box[2:]), side, side, pick(rng, [2, 10, 30])):
                plot = pixels[y : y + h, x : x + w].copy()
                specimens.noisy_plot(plot, rng)
                pixels[y : y + h, x : x + w], part.kinds[y : y + h, x : x + w] = plot, PLOT
        else:
            text = Canvas.page(box[2], box[3], (self.ground,) * 3)
            lettering.fill_with_text(text, rng, self.pen, self.ink, 0.95)
            pixels = text.pixels
        part.pixels[:] = pixels


def composed(stock: Stock, rng: Random) -> Page:
    composer = Composer(stock, rng)
    if rng.random() < 0.2:
        composer.photos((0, 0, SIDE, SIDE))
    else:
        composer.divide(0, 0, SIDE, SIDE)
    return composer.page


def single(stock: Stock, rng: Random) -> Page:
    """One picture that fills its file."""
    chance = rng.random()
    if chance < 0.07:
        return Page.of(specimens.texture(SIDE, SIDE, rng), PHOTO)
    if chance < 0.2:
        strip = any_strip(
            stock, int(rng.integers(200, SIDE)), int(log_uniform(rng, 40, SIDE)), False, rng
        )
        page = Page.of(strip, BLOT)
        page.kinds[cv2.erode(strip.min(2), np.ones((13, 17))) > 240] |= PAGE
        return page
    source = pick(rng, stock.photos if chance < 0.8 else stock.micrographs)
    pixels = part_of(source, SIDE, SIDE, rng, 0.5)
    return Page.of(specimens.restyled(pixels, rng) if rng.random() < 0.4 else pixels, PHOTO)
