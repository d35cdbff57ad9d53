"""Makes figures in which two of six micrographs show one specimen, under labels and arrows.

    make_fields.py PANELS FOLDER [COUNT]

`copymove batch FOLDER` then gives the share flagged in each subfolder. Those in `none` show six
specimens.
"""
import json
import sys
from pathlib import Path

import cv2
import numpy as np

KINDS = ["exposure", "magnified", "mirrored", "stretched", "tenth", "small", "none"]
GAP = 8


def view(source, window, size):
    x, y, w, h = (round(value) for value in window)
    return cv2.resize(source[y : y + h, x : x + w], size, interpolation=cv2.INTER_AREA)


def two_views(source, kind, size, rng):
    """Two panels that overlap as the kind says, and whether they share more than background."""
    room = np.array(source.shape[1::-1])
    side = np.array(size) * min(room / size) * (0.55 if kind == "tenth" else 0.7)
    first = np.concatenate([[0, 0], side])
    second = np.concatenate([side * rng.uniform(0.1, 0.4, 2), side])
    if kind == "tenth":
        second[:2] = side * 0.68
    elif kind in ("magnified", "stretched"):
        zoom = np.full(2, rng.uniform(1.5, 3))
        zoom[rng.integers(2)] = 1 if kind == "stretched" else zoom[0]
        second = np.concatenate([(side - side / zoom) * rng.random(2), side / zoom])
    low, high = second[:2], np.minimum(second[:2] + second[2:], side)
    shared = np.concatenate([low, high - low])
    grey = view(source, shared, tuple(int(v) for v in shared[2:] * size / side)).mean(2)
    detail = np.abs(cv2.GaussianBlur(grey, (0, 0), 1) - cv2.GaussianBlur(grey, (0, 0), 4))
    if rng.random() < 0.5:
        source = source[::-1]
        first[1], second[1] = len(source) - side[1], len(source) - second[1] - second[3]
    a, b = (view(source, window, size).astype(np.float32) for window in (first, second))
    if kind == "exposure":
        light = np.linspace(rng.uniform(0.7, 1), rng.uniform(1, 1.2), size[0])[:, None]
        b = cv2.GaussianBlur(b, (0, 0), rng.uniform(0.6, 1.3)) * light
        a, b = (one + rng.normal(0, rng.uniform(1, 4), (*one.shape[:2], 1)) for one in (a, b))
    return a, b[:, ::-1] if kind == "mirrored" else b, np.mean(detail > 3) > 0.1


def annotated(pixels, rng):
    panel = np.ascontiguousarray(pixels.round().clip(0, 255), np.uint8)
    height, width = panel.shape[:2]
    ink = (0, 0, 0) if panel.mean() > 128 else (255, 255, 255)
    cv2.putText(panel, "Day 7", (3, height // 7), 0, width / 400, ink, 1, cv2.LINE_AA)
    bar = int(0.92 * height)
    cv2.line(panel, (int(0.7 * width), bar), (int(0.95 * width), bar), ink, 1 + width // 150)
    for _ in range(2):
        tip = rng.uniform(0.2, 0.8, 2) * (width, height)
        ends = (tuple(int(value) for value in end) for end in (tip - width / 10, tip))
        cv2.arrowedLine(panel, *ends, (0, 255, 255), 1 + width // 150, cv2.LINE_AA, 0, 0.3)
    return panel


def figure(sources, kind, rng):
    width, height = size = (52, 40) if kind == "small" else (220, 165)
    views = []
    while not views or not views[0][2]:
        chosen = [sources[i] for i in rng.choice(len(sources), 6, replace=False)]
        views = [two_views(source, kind, size, rng) for source in chosen]
    twins = (0, int(rng.integers(4, 6)))
    page = np.full((2 * (height + GAP) + 60, 3 * (width + GAP) + 60, 3), 255, np.uint8)
    boxes = []
    for slot, (pixels, _, _) in enumerate(views):
        x, y = 30 + slot % 3 * (width + GAP), 30 + slot // 3 * (height + GAP)
        shown = views[0][1] if slot == twins[1] and kind != "none" else pixels
        page[y : y + height, x : x + width] = annotated(shown, rng)
        boxes += [[x, y, width, height]] * (slot in twins)
    return page, boxes


def main():
    panels, out, count = Path(sys.argv[1]), Path(sys.argv[2]), int((sys.argv[3:] or [30])[0])
    paths = [path for path in sorted(panels.iterdir()) if not path.name.startswith(("blot", "gel"))]
    sources = [cv2.imread(str(path)) for path in paths]
    for number, kind in enumerate(KINDS):
        rng = np.random.default_rng(number)
        (out / kind).mkdir(parents=True, exist_ok=True)
        for i in range(count):
            page, boxes = figure(sources, kind, rng)
            cv2.imwrite(str(out / kind / f"{i:02}_copy.jpg"), page, [cv2.IMWRITE_JPEG_QUALITY, 88])
            (out / kind / f"{i:02}_gt.json").write_text(json.dumps([boxes]))


if __name__ == "__main__":
    main()
