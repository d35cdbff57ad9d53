"""The kinds of training example, each made from a seed and from pictures of one fold."""
from __future__ import annotations

import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import cv2
import numpy as np

import copies
import layouts
import looks
import review
import routes
import twins
from cache import content, digest
from canvas import Canvas, Random, log_uniform, pick
from manifest import fold_of


def truth_of(path: Path) -> Path | None:
    """The mask of a labelled forgery, as FAU and CoMoFoD name it."""
    for forged, mask in (("_copy", "_gt"), ("_F", "_M")):
        if path.stem.endswith(forged):
            return path.with_name(path.stem.removesuffix(forged) + mask + ".png")
    return None


@dataclass(frozen=True)
class Example:
    kind: str
    paths: tuple[Path, ...]
    seed: int
    fold: int

    def begin(self) -> tuple[list[Canvas], Random]:
        rng = np.random.default_rng(
            [self.seed, zlib.crc32((self.kind + content(self.paths[0])).encode())]
        )
        return [Canvas.of(cv2.imread(str(path)), i) for i, path in enumerate(self.paths)], rng

    def make(self) -> Canvas:
        return KINDS[self.kind](*self.begin())


def modest(photo: Canvas, rng: Random) -> Canvas:
    """A part of the photo or the whole of it made smaller, down to a thumbnail."""
    pixels = log_uniform(rng, 9e4, 4e5) if rng.random() < 0.93 else log_uniform(rng, 3e4, 9e4)
    factor = min(1, np.sqrt(pixels / (photo.width * photo.height)))
    if rng.random() < 0.65:
        return photo.scaled(factor)
    width, height = int(photo.width * factor), int(photo.height * factor)
    return photo.cropped(
        int(rng.integers(photo.width - width + 1)),
        int(rng.integers(photo.height - height + 1)),
        width,
        height,
    )


def perhaps_travelled(canvas: Canvas, rng: Random, chance: float) -> Canvas:
    return routes.travel(canvas, rng) if rng.random() < chance else canvas


def published(canvas: Canvas, rng: Random) -> Canvas:
    if rng.random() < 0.3:
        canvas = routes.resize(canvas, rng)
    return routes.jpeg(canvas, rng) if rng.random() < 0.75 else canvas


def pasted(canvas: Canvas, rng: Random, things: bool = False) -> Canvas:
    copies.paste_some(canvas, rng, things)
    return canvas


def crowded(sources: list[Canvas], rng: Random) -> Canvas:
    canvas = modest(sources[0], rng)
    copies.paste_often(canvas, rng)
    return perhaps_travelled(canvas, rng, 0.8)


def tiled(sources: list[Canvas], rng: Random) -> Canvas:
    canvas = modest(sources[0], rng)
    copies.tile(canvas, rng)
    return perhaps_travelled(canvas, rng, 0.8)


def filled(sources: list[Canvas], rng: Random) -> Canvas:
    canvas = modest(sources[0], rng)
    copies.fill_hole(canvas, rng)
    return perhaps_travelled(canvas, rng, 0.4)


def dim_stain(sources: list[Canvas], forged: bool, rng: Random) -> Canvas:
    """One stain alone, most often blue, of which JPEG keeps least."""
    field = routes.grey(modest(sources[0], rng), rng)
    field = pasted(field, rng) if forged else field
    plane = field.pixels if field.pixels.mean() < 128 else 255 - field.pixels
    return routes.jpeg(
        field.showing(plane * np.eye(3, dtype=np.uint8)[pick(rng, [0, 0, 0, 1, 2])]), rng
    )


def blot(sources: list[Canvas], rng: Random) -> Canvas:
    canvas = sources[0] if sources[0].drawn.size < 5e5 else modest(sources[0], rng)
    if rng.random() < 0.3:
        canvas = looks.overexposed(canvas, rng)
    before = canvas.origin.copy()
    for _ in range(pick(rng, [1, 2])):
        copies.paste_band(canvas, rng)
    if rng.random() < 0.2:
        review.mark_copy(canvas, before, rng)
    return published(canvas, rng)


def reviewed(sources: list[Canvas], forged: bool, rng: Random) -> Canvas:
    canvas = modest(sources[0], rng)
    before = canvas.origin.copy()
    review.mark_copy(pasted(canvas, rng) if forged else canvas, before, rng)
    return published(canvas, rng)


def retouched_figure(sources: list[Canvas], rng: Random) -> Canvas:
    return published(
        layouts.figure([pasted(modest(sources[0], rng), rng), *sources[1:]], False, rng), rng
    )


def captured(picture: Canvas, rng: Random) -> Canvas:
    return perhaps_travelled(
        layouts.screenshot(routes.resize(routes.jpeg(picture, rng), rng), rng), rng, 0.3
    )


def beside(earlier: Canvas, later: Canvas) -> Canvas:
    later.earlier = earlier
    return later


def spliced(sources: list[Canvas], rng: Random) -> Canvas:
    donor, host = modest(sources[0], rng), modest(sources[1], rng)
    copies.splice(donor, host, rng)
    return beside(perhaps_travelled(donor, rng, 0.9), perhaps_travelled(host, rng, 0.9))


def part_of(picture: Canvas, rng: Random) -> Canvas:
    """From a third of each side to all of it."""
    width, height = (
        round(side * min(rng.uniform(0.33, 1.25), 1)) for side in (picture.width, picture.height)
    )
    x, y = rng.integers([picture.width - width + 1, picture.height - height + 1])
    return picture.cropped(int(x), int(y), width, height)


def shown_again(sources: list[Canvas], rng: Random) -> Canvas:
    """Two crops of one picture: what they share ends at their edges, not at an outline."""
    whole = modest(sources[0], rng)
    first, again = whole if rng.random() < 0.6 else part_of(whole, rng), part_of(whole, rng)
    if rng.random() < 0.4:
        again = again.turned(pick(rng, [0, 0, 1, 2, 3]), rng.random() < 0.6)
    if rng.random() < 0.4:
        again = again.scaled(log_uniform(rng, 0.5, 1.5), cv2.INTER_CUBIC)
    elif rng.random() < 0.25:
        again = again.scaled(max(log_uniform(rng, 0.12, 0.5), 64 / min(again.width, again.height)))
    if rng.random() < 0.12:
        again = again.showing(255 - again.pixels)
    if rng.random() < 0.5:
        first, again = again, first
    return beside(perhaps_travelled(first, rng, 0.6), perhaps_travelled(again, rng, 0.6))


def halves(sources: list[Canvas], rng: Random) -> Canvas:
    """Two pictures that show the same kind of thing, and share no pixel."""
    whole = sources[0].turned(pick(rng, [0, 1]), False)
    width = whole.width // 2
    left, right = (modest(whole.cropped(x, 0, width, whole.height), rng) for x in (0, width))
    return beside(perhaps_travelled(left, rng, 0.8), perhaps_travelled(right, rng, 0.8))


def second_shot(sources: list[Canvas], rng: Random) -> Canvas:
    photo = modest(sources[0], rng)
    return beside(
        perhaps_travelled(photo, rng, 0.8),
        perhaps_travelled(twins.taken_again(photo, rng), rng, 0.8),
    )


def two_figures(sources: list[Canvas], rng: Random) -> Canvas:
    """They have their first source in common."""
    return beside(
        *(published(layouts.figure([sources[0], *sources[i::2]], False, rng), rng) for i in (1, 2))
    )


KINDS: dict[str, Callable[[list[Canvas], Random], Canvas]] = {
    "untouched": lambda s, rng: s[0],
    "untouched, travelled": lambda s, rng: routes.travel(
        s[0] if s[0].drawn.size < 5e5 and rng.random() < 0.5 else modest(s[0], rng), rng
    ),
    "untouched, captured": lambda s, rng: captured(modest(s[0], rng), rng),
    "untouched, overexposed": lambda s, rng: published(
        looks.overexposed(modest(s[0], rng), rng), rng
    ),
    "untouched, with signs": lambda s, rng: published(
        layouts.signposted(modest(s[0], rng), rng), rng
    ),
    "untouched, out of focus": lambda s, rng: routes.travel(
        looks.out_of_focus(modest(s[0], rng), rng), rng
    ),
    "untouched gradient": lambda s, rng: perhaps_travelled(
        looks.graded(modest(s[0], rng), rng), rng, 0.3
    ),
    "untouched, reviewed": lambda s, rng: reviewed(s, False, rng),
    "untouched, printed": lambda s, rng: published(s[0], rng),
    "untouched panel": lambda s, rng: published(s[0], rng),
    "untouched figure": lambda s, rng: published(layouts.figure(s, False, rng), rng),
    "untouched stains": lambda s, rng: published(layouts.stained(s, False, rng), rng),
    "untouched page": lambda s, rng: published(layouts.typed_page(rng), rng),
    "untouched scan": lambda s, rng: published(layouts.scan(rng), rng),
    "copy": lambda s, rng: perhaps_travelled(pasted(modest(s[0], rng), rng), rng, 0.8),
    "copy, captured": lambda s, rng: captured(pasted(modest(s[0], rng), rng), rng),
    "copy, out of focus": lambda s, rng: routes.travel(
        pasted(looks.out_of_focus(modest(s[0], rng), rng), rng), rng
    ),
    "copy, reviewed": lambda s, rng: reviewed(s, True, rng),
    "copy in a panel": retouched_figure,
    "copy in a stain": lambda s, rng: published(layouts.stained(s, True, rng), rng),
    "copy in a scan": lambda s, rng: pick(rng, [routes.jpeg, routes.jpeg, routes.trim])(
        pasted(layouts.scan(rng), rng), rng
    ),
    "copied band": blot,
    "reused panel": lambda s, rng: published(layouts.figure(s, True, rng), rng),
    "many copies": crowded,
    "widened": lambda s, rng: perhaps_travelled(copies.widen(modest(s[0], rng), rng), rng, 0.75),
    "filled": filled,
    "tiled": tiled,
    "copied thing": lambda s, rng: perhaps_travelled(
        pasted(modest(s[0], rng), rng, True), rng, 0.75
    ),
    "untouched, two of a make": lambda s, rng: perhaps_travelled(
        twins.two_of_a_make(modest(s[0], rng), rng), rng, 0.7
    ),
    "untouched dim stain": lambda s, rng: dim_stain(s, False, rng),
    "copy in a dim stain": lambda s, rng: dim_stain(s, True, rng),
    "untouched facade": lambda s, rng: perhaps_travelled(twins.facade(s[0], rng), rng, 0.5),
    "spliced": spliced,
    "shown again": shown_again,
    "shared by two figures": two_figures,
    "untouched halves": halves,
    "untouched, taken twice": second_shot,
    "labelled": lambda s, rng: s[0],
    "labelled, travelled": lambda s, rng: routes.travel(s[0], rng),
}


def plan(
    paths: list[Path],
    shares: dict[str, float],
    companions: list[Path],
    fold: Callable[[Path], int] = fold_of,
) -> list[Example]:
    """So many examples of each kind for each picture, with others of its fold to fill a figure.

    A picture's examples hardly depend on the other pictures, so the cache outlasts a new one.
    """
    examples = []
    for kind, share in shares.items():
        for path in sorted(paths, key=content):
            luck = int(digest(kind, content(path)), 16) % 1000 / 1000
            for seed in range(int(share + luck)):
                lot = int(digest(kind, content(path), seed), 16)
                others = sorted(
                    (other for other in companions if other != path and fold(other) == fold(path)),
                    key=lambda other: int(content(other)[:24], 16) ^ lot,
                )
                examples.append(Example(kind, (path, *others[: 2 + lot % 4]), seed, fold(path)))
    return examples
