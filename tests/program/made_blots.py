"""Synthetic scans of blots, and the figures that an author would make of them."""
import numpy as np
from PIL import Image, ImageFilter

LANE = 50
# Where a strip of eight lanes lies in its scan: rows, then columns.
CUT = np.s_[150:210, 75:475]


def membrane(shape, rng):
    noise = Image.fromarray(rng.normal(128, 40, shape).clip(0, 255).astype(np.uint8))
    return (np.array(noise.filter(ImageFilter.GaussianBlur(1.2)), float) - 128) / 4


def scan(seed, ground=205):
    """Grey, with eleven lanes of uneven bands in three rows, on a dark table."""
    rng = np.random.default_rng(seed)
    y, x = np.indices((360, 650))
    ink = np.zeros(x.shape)
    for row, darkest in ((70, 0.3), (180, 0.85), (290, 0.4)):
        for middle in range(50, 600, LANE):
            along = (x - middle) / rng.uniform(15, 20)
            bend = rng.normal(0, 2) + rng.normal(0, 1.5) * along + rng.normal(0, 2) * along**2
            thick = rng.uniform(3, 7) * (1 + 0.2 * np.sin(rng.uniform(2, 5) * along + seed))
            band = np.exp(-(along**4) - ((y - row - bend) / thick) ** 2)
            ink += darkest * rng.uniform(0.45, 1) * band
    grey = ground * (1 - ink) + membrane(x.shape, rng)
    grey[:12] = grey[-12:] = 40
    return grey.clip(0, 255).astype(np.uint8)


def strip(seed, ground=205):
    return scan(seed, ground)[CUT].copy()


def box_of(row):
    return [40, 40 + 110 * row, 400, 60]


def blot_figure(*strips):
    """Each in a frame, at its box."""
    page = np.full((60 + 110 * len(strips), 520), 255, np.uint8)
    for row, one in enumerate(strips):
        (x, y, _, _), (height, width) = box_of(row), one.shape
        page[y - 1 : y + height + 1, x - 1 : x + width + 1] = 0
        page[y : y + height, x : x + width] = one
    return page


def erased(one, lane):
    """With that lane painted over."""
    one = one.copy()
    one[12:48, LANE * lane + 1 : LANE * (lane + 1) - 1] = np.median(one) + 2
    return one


def spliced(seed):
    """Four lanes of one blot, and four of a darker one."""
    return np.hstack([strip(seed)[:, :200], strip(seed + 1, 193)[:, 200:]])


def meets(box, other):
    return all(box[i] < other[i] + other[i + 2] and other[i] < box[i] + box[i + 2] for i in (0, 1))
