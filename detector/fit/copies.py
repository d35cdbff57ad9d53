"""Copies as people make them: any outline, map, blend and change of tone."""
from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from canvas import Array, Canvas, Random, log_uniform, pick, to_bytes


@dataclass
class Manner:
    """How one retoucher pastes."""

    linear: Array
    on_grid: bool
    pull: float  # How far each corner is pulled, as a share of the radius.
    feather: float
    opacity: float
    blend: str
    near: bool


def any_manner(rng: Random) -> Manner:
    plain = rng.random() < 0.5
    turn = (
        0.0 if plain else pick(rng, [0, 0, rng.normal(0, 0.15), rng.uniform(-np.pi, np.pi), np.pi])
    )
    scale = (
        1.0
        if plain
        else pick(
            rng,
            [
                1,
                1,
                log_uniform(rng, 0.8, 1.25),
                log_uniform(rng, 0.47, 2.1),
                log_uniform(rng, 0.25, 1.5),
            ],
        )
    )
    stretch = log_uniform(rng, 0.75, 1.33) if not plain and rng.random() < 0.12 else 1.0
    mirror = -1 if not plain and rng.random() < 0.25 else 1
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    return Manner(
        linear=scale * rotation @ np.diag([mirror * stretch, 1]),
        on_grid=rng.random() < 0.85,
        pull=rng.uniform(0.05, 0.25) if not plain and rng.random() < 0.2 else 0,
        feather=pick(rng, [0, 0.7, 1, 2, 4]),
        opacity=rng.uniform(0.7, 0.97) if rng.random() < 0.14 else 1,
        blend=pick(
            rng,
            (["plain"] * 9 + ["tone", "tone", "heal", "heal", "noise", "soft", "tint"]) * 3
            + ["negative"],
        ),
        near=plain and rng.random() < 0.2,
    )


def outline(size: tuple[int, int], centre: Array, radius: float, rng: Random) -> Array:
    """1 inside a lasso, a box or a brush stroke."""
    mask = np.zeros(size[::-1], np.float32)
    kind = pick(rng, ["lasso", "lasso", "box", "stroke"])
    if kind == "stroke":
        path = centre + rng.uniform(-0.8, 0.8, (int(rng.integers(2, 5)), 2)) * radius
        cv2.polylines(
            mask, [path.astype(np.int32)], False, 1, max(int(radius * rng.uniform(0.5, 1)), 14)
        )
        return mask
    sides = np.array([1, 1 / log_uniform(rng, 1, 2.5)])[:: pick(rng, [1, -1])] * radius
    if kind == "box":
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * sides * 0.9
    else:
        angles = np.linspace(0, 2 * np.pi, int(rng.integers(7, 20)), endpoint=False)
        reach = rng.uniform(0.75, 1.15, (len(angles), 1))
        corners = np.column_stack([np.cos(angles), np.sin(angles)]) * reach * sides
    cv2.fillPoly(mask, [(centre + corners).astype(np.int32)], 1)
    return mask


def cut_out(canvas: Canvas, centre: Array, radius: float, rng: Random) -> Array:
    """1 on the thing that stands there, and on a narrow margin round it."""
    rough = outline((canvas.width, canvas.height), centre, 1.2 * radius, rng)
    x, y, width, height = cv2.boundingRect(cv2.dilate(np.uint8(rough), np.ones((13, 13))))
    box = np.s_[y : y + height, x : x + width]
    if min(width, height) < 16:
        return rough
    size = tuple(max(round(side * min(1, 72 / max(width, height))), 8) for side in (width, height))
    guess = np.where(cv2.resize(rough[box], size) > 0.5, cv2.GC_PR_FGD, cv2.GC_BGD).astype(np.uint8)
    if min(np.sum(guess == cv2.GC_BGD), np.sum(guess == cv2.GC_PR_FGD)) < 20:
        return rough
    cv2.setRNGSeed(0)
    small = cv2.resize(canvas.pixels[box], size, interpolation=cv2.INTER_AREA)
    cv2.grabCut(small, guess, None, None, None, 2, cv2.GC_INIT_WITH_MASK)
    thing = cv2.resize(np.float32(guess == cv2.GC_PR_FGD), (width, height)) > 0.5
    margin = 2 * pick(rng, [0, 1, 1, 2, 4]) + 1
    thing = cv2.dilate(np.uint8(thing), cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (margin,) * 2))
    rims = cv2.findContours(thing, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE, offset=(x, y))[0]
    rims = sorted(rims, key=cv2.contourArea)[-1:]
    if not rims or cv2.contourArea(rims[0]) < 300:
        return rough
    return np.asarray(cv2.fillPoly(0 * rough, rims, 1))


def blended(under: Array, moved: Array, alpha: Array, blend: str, rng: Random) -> Array:
    if blend == "tone":
        curved = 255 * (moved.clip(0, 255) / 255) ** log_uniform(rng, 0.8, 1.25)
        return np.asarray(curved * rng.uniform(0.65, 1.25) + rng.uniform(-20, 40))
    if blend == "negative":
        return np.asarray(255 - moved)
    if blend == "tint":
        return np.asarray(moved * rng.uniform(0.75, 1.25, 3))
    if blend == "noise":
        return np.asarray(moved + rng.normal(0, rng.uniform(1, 12), moved.shape))
    if blend == "soft":
        return np.asarray(cv2.GaussianBlur(moved, (0, 0), rng.uniform(0.5, 1.3)))
    if blend == "heal":
        # The difference on the outline is spread over the inside, coarse to fine.
        outside = (alpha < 0.5).astype(np.float32)[..., None]
        difference, fill = (under - moved) * outside, np.zeros_like(moved)
        for sigma in (24, 12, 6, 3, 1.5, 1.5):
            fill = cv2.GaussianBlur(difference + fill * (1 - outside), (0, 0), sigma)
        return np.asarray(
            moved
            + fill
            + (1 - outside) * rng.uniform(0, 0.6) * np.mean(under - moved - fill, (0, 1))
        )
    return moved


def transfer(
    canvas: Canvas,
    mask: Array,
    warp: Array,
    manner: Manner,
    rng: Random,
    donor: Canvas | None = None,
) -> None:
    """Pastes what `mask` covers, of the donor or else of the canvas itself, through `warp`."""
    donor = donor or canvas
    size = (canvas.width, canvas.height)
    alpha = cv2.warpPerspective(mask, warp, size)
    if manner.feather:
        alpha = cv2.GaussianBlur(alpha, (0, 0), manner.feather)
    x, y, width, height = cv2.boundingRect(
        cv2.dilate((alpha > 0.01).astype(np.uint8), np.ones((9, 9)))
    )
    if width == 0:
        return
    box = np.s_[y : y + height, x : x + width]
    local = np.array([[1, 0, -x], [0, 1, -y], [0, 0, 1]]) @ warp
    source = donor.pixels.astype(np.float32)
    scale = np.sqrt(abs(np.linalg.det(manner.linear)))
    if scale < 0.8:
        source = cv2.GaussianBlur(source, (0, 0), rng.uniform(0.25, 0.5) / scale)
    kernel = pick(rng, [cv2.INTER_LINEAR, cv2.INTER_CUBIC, cv2.INTER_CUBIC, cv2.INTER_LANCZOS4])
    moved = cv2.warpPerspective(
        source, local, (width, height), flags=kernel, borderMode=cv2.BORDER_REFLECT
    )
    origin = cv2.warpPerspective(donor.origin, local, (width, height), flags=cv2.INTER_NEAREST)
    under = canvas.pixels[box].astype(np.float32)
    weight = alpha[box][..., None] * manner.opacity
    canvas.pixels[box] = to_bytes(
        under + weight * (blended(under, moved, alpha[box], manner.blend, rng) - under)
    )
    canvas.origin[box] = np.where(alpha[box][..., None] > 0.4, origin, canvas.origin[box])


def warp_between(source: Array, target: Array, radius: float, manner: Manner, rng: Random) -> Array:
    square = radius * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    moved = square @ manner.linear.T + rng.uniform(-1, 1, (4, 2)) * manner.pull * radius
    shift = 0 if manner.on_grid else rng.random(2)
    return np.asarray(
        cv2.getPerspectiveTransform(
            (source + square).astype(np.float32), (target + shift + moved).astype(np.float32)
        )
    )


def anywhere(canvas: Canvas, margin: float, rng: Random) -> Array:
    size = np.array([canvas.width, canvas.height])
    edge = np.minimum(margin, size / 2 - 1)
    return np.asarray(rng.uniform(edge, size - edge).round())


def contrast_at(canvas: Canvas, centre: Array, radius: float) -> float:
    x, y = (max(int(value - radius * 0.7), 0) for value in centre)
    return float(
        canvas.pixels[y : y + int(1.4 * radius), x : x + int(1.4 * radius)].std((0, 1)).max()
    )


def busiest(canvas: Canvas, tries: int, radius: float, rng: Random) -> Array:
    places = [anywhere(canvas, radius, rng) for _ in range(tries)]
    return max(places, key=lambda place: contrast_at(canvas, place, radius))


def paste_some(canvas: Canvas, rng: Random, things: bool = False) -> None:
    """Makes up to three copies, some of them pasted several times. `things` are cut out closely."""
    for _ in range(pick(rng, [1, 2, 2, 3])):
        manner = any_manner(rng)
        scale = np.sqrt(abs(np.linalg.det(manner.linear)))
        radius = max(
            min(canvas.width, canvas.height) * log_uniform(rng, 0.04, 0.28) / np.sqrt(scale),
            12 / min(scale, 1),
        )
        source = busiest(canvas, pick(rng, [3, 8] if things else [1, 1, 2, 5]), radius, rng)
        mask = (
            cut_out(canvas, source, radius, rng)
            if things
            else outline((canvas.width, canvas.height), source, radius, rng)
        )
        for _ in range(pick(rng, [1] * 8 + [2, 3, 5])):
            target = anywhere(canvas, radius * scale, rng)
            if manner.near:
                angle = rng.uniform(0, 2 * np.pi)
                target = (
                    source + rng.uniform(18, 60) * np.array([np.cos(angle), np.sin(angle)])
                ).round()
            elif rng.random() < (0.4 if things else 0.2):
                # People keep a thing on its horizon, or in its lane.
                axis = pick(rng, [1, 1, 0])
                target[axis] = source[axis] + pick(rng, [0, round(rng.normal(0, 5))])
            if manner.near or np.hypot(*(target - source)) > radius * (1 + scale) * 0.8:
                transfer(
                    canvas, mask, warp_between(source, target, radius, manner, rng), manner, rng
                )


def paste_often(canvas: Canvas, rng: Random) -> None:
    """Fills a crowd or a field with one piece."""
    manner = Manner(np.eye(2), True, 0, pick(rng, [0, 0, 1, 2]), 1, "plain", False)
    radius = min(log_uniform(rng, 14, 70), min(canvas.width, canvas.height) / 6)
    source = busiest(canvas, pick(rng, [1, 1, 3]), radius, rng)
    mask, donor = outline((canvas.width, canvas.height), source, radius, rng), canvas.scaled(1)
    is_turned, tilt = rng.random() < 0.6, pick(rng, [0.2, np.pi])
    for _ in range(int(log_uniform(rng, 3, 24))):
        if is_turned:
            turn = cv2.getRotationMatrix2D(
                (0, 0), np.degrees(rng.uniform(-tilt, tilt)), log_uniform(rng, 0.8, 1.25)
            )
            manner.linear = turn[:, :2] @ np.diag(
                [pick(rng, [1, 1, 1, -1]), pick(rng, [1, 1, rng.uniform(0.85, 1.15)])]
            )
        transfer(
            canvas,
            mask,
            warp_between(source, anywhere(canvas, radius, rng), radius, manner, rng),
            manner,
            rng,
            donor,
        )


def widen(canvas: Canvas, rng: Random) -> Canvas:
    """A strip of the picture, up to half of it, stands again right beside itself."""
    quarters = int(rng.integers(4))
    canvas = canvas.turned(quarters, False)
    width = int(canvas.width * pick(rng, [0.5, rng.uniform(0.1, 0.5), rng.uniform(0.1, 0.35)]))
    left = pick(rng, [0, 0, int(rng.integers(canvas.width - 2 * width + 1))])
    height = pick(rng, [canvas.height, canvas.height, int(canvas.height * rng.uniform(0.3, 1))])
    piece = canvas.cropped(left, 0, width, height)
    for x in range(left + width, canvas.width - width + 1, width)[: pick(rng, [1, 1, 2, 4])]:
        piece = piece.turned(0, bool(rng.random() < 0.55))
        canvas.put(piece, x, 0)
    return canvas.turned(-quarters, False)


def tile(canvas: Canvas, rng: Random) -> None:
    """Covers a sea, a lawn or a crowd with one patch of it, edge to edge or overlapping."""
    size = np.array([canvas.width, canvas.height])
    sides = np.maximum(size * rng.uniform(0.08, 0.3, 2), 24).astype(int)
    source, donor = anywhere(canvas, sides.max() / 2, rng), canvas.scaled(1)
    mask = np.zeros(size[::-1], np.float32)
    corners = (source + np.outer([-0.5, 0.5], sides)).astype(int).tolist()
    cv2.rectangle(mask, *corners, 1, -1)
    manner = Manner(np.eye(2), True, 0, pick(rng, [0, 0, 1, 3]), 1, "plain", False)
    pitch, slip = (sides - 3 * manner.feather).round(), pick(rng, [0, 0, 4])
    reach, mirrored = (rng.integers(1, 7), pick(rng, [0, 0, 1, 2])), rng.random() < 0.2
    for column in range(-reach[0], reach[0] + 1):
        for row in range(reach[1] + 1):
            target = source + pitch * [column, row] + rng.integers(-slip, slip + 1, 2)
            manner.linear = np.diag([(-1) ** (column % 2 * mirrored), 1])
            if (column or row) and (target > 0).all() and (target < size).all():
                warp = warp_between(source, target, 20, manner, rng)
                transfer(canvas, mask, warp, manner, rng, donor)


def fill_hole(canvas: Canvas, rng: Random) -> None:
    """Covers a place with many small pieces from round it, as a content-aware fill does."""
    manner = Manner(
        np.eye(2), True, 0, pick(rng, [1, 2, 3]), 1, pick(rng, ["plain", "heal"]), False
    )
    reach, donor = min(canvas.width, canvas.height) * rng.uniform(0.08, 0.2), canvas.scaled(1)
    hole = anywhere(canvas, 1.5 * reach, rng)
    for _ in range(int(rng.integers(5, 16))):
        radius, target = rng.uniform(10, 26), (hole + rng.uniform(-reach, reach, 2)).round()
        source = (
            (target + rng.normal(0, 2 * reach, 2))
            .round()
            .clip(radius, [canvas.width - radius, canvas.height - radius])
            .round()
        )
        if np.abs(source - hole).max() > reach + radius:
            mask = outline((canvas.width, canvas.height), source, radius, rng)
            transfer(
                canvas, mask, warp_between(source, target, radius, manner, rng), manner, rng, donor
            )


def splice(donor: Canvas, host: Canvas, rng: Random) -> None:
    manner = any_manner(rng)
    scale = np.sqrt(abs(np.linalg.det(manner.linear)))
    radius = min(donor.width, donor.height, host.width / scale, host.height / scale) * log_uniform(
        rng, 0.1, 0.4
    )
    source, target = anywhere(donor, radius, rng), anywhere(host, radius * scale, rng)
    mask = outline((donor.width, donor.height), source, radius, rng)
    transfer(host, mask, warp_between(source, target, radius, manner, rng), manner, rng, donor)


def paste_band(canvas: Canvas, rng: Random) -> None:
    """Pastes a box round a dark or bright mark, as a band or lane of a blot is."""
    grey = cv2.GaussianBlur(cv2.cvtColor(canvas.pixels, cv2.COLOR_BGR2GRAY), (0, 0), 1.5).astype(
        np.float32
    )
    ink = np.abs(grey - np.median(grey))
    marks = cv2.connectedComponentsWithStats((ink > 0.45 * ink.max()).astype(np.uint8))[2][1:]
    marks = marks[(marks[:, 4] > 25) & (marks[:, 4] < grey.size / 12)]
    if len(marks) == 0:
        return
    x, y, width, height = (int(value) for value in pick(rng, list(marks))[:4])
    margin = rng.integers(3, 12, 2) * [1, pick(rng, [1, 1, 1, 5])]
    mask = np.zeros(grey.shape, np.float32)
    mask[
        max(y - margin[1], 0) : y + height + margin[1],
        max(x - margin[0], 0) : x + width + margin[0],
    ] = 1
    flips = [pick(rng, [1, 1, -1]), pick(rng, [1, 1, 1, -1])]
    stretch = log_uniform(rng, 0.75, 1.33) if rng.random() < 0.25 else 1
    manner = Manner(
        np.diag([flips[0] * stretch, flips[1]]),
        True,
        0,
        pick(rng, [0, 0, 1]),
        1,
        pick(rng, ["plain", "plain", "plain", "tone", "heal"]),
        False,
    )
    source = np.array([x + width // 2, y + height // 2])
    target = anywhere(canvas, min(width, height), rng)
    if rng.random() < 0.5:
        target[1] = source[1] + rng.integers(-2, 3)
    if (np.abs(target - source) > np.array([width, height]) + 2 * margin).any():
        transfer(canvas, mask, warp_between(source, target, 20, manner, rng), manner, rng)
