"""Fits the small network that reads a lone letter, on glyphs that it draws from Debian's fonts."""
from __future__ import annotations

import re
import sys
import warnings
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from canvas import Array

SIDE = 16
UNITS = 72
EXAMPLES = 120_000
# Letters that differ only in size share a class. The last class is for all else.
CLASSES = [*"ABDEFGHJKLMNQRTabdefghijkmnqrt()", "Cc", "Il", "Oo", "Pp", "Ss"]
OTHERS = "123456789UVWXYZuvwxyz+-*#%=<>?&±×µαβγΔ"
FAMILIES = "Liberation|DejaVuS|Nimbus(Sans|Roman)|Carlito|OpenSans|Lato|P052|C059|URWGothic"
UNSEEN = "Lato|C059"
MODEL = Path(__file__).resolve().parents[2] / "src/reading/letters/glyph_model.inc"


def fonts() -> list[Path]:
    files = sorted(Path("/usr/share/fonts").glob("**/*.[ot]tf"))
    usual = [path for path in files if re.match(FAMILIES, path.name)]
    return [path for path in usual if not re.search("Hairline|Thin|Light|Mono", path.name)]


def drawn(words: str, font: ImageFont.FreeTypeFont) -> Array:
    sheet = Image.new("L", (200, 120))
    ImageDraw.Draw(sheet).text((30, 20), words, 255, font)
    return np.array(sheet)


def shape(rng: np.random.Generator) -> Array:
    """A plot's marker or line, or a lump of a specimen."""
    sheet = np.zeros((120, 200), np.uint8)
    kind = rng.integers(4)
    if kind == 0:
        cv2.ellipse(sheet, ((60, 60), rng.uniform(25, 50, 2), rng.uniform(0, 180)), 255, -1)
    elif kind == 1:
        cv2.fillConvexPoly(sheet, cv2.convexHull(rng.integers(30, 80, (5, 2), np.int32)), 255)
    elif kind == 2:
        cv2.polylines(sheet, [rng.integers(30, 80, (5, 2), np.int32)], False, 255, 3)
    else:
        noise = cv2.GaussianBlur(rng.normal(0, 1, (56, 56)), (0, 0), rng.uniform(2, 6))
        _, labels, stats, _ = cv2.connectedComponentsWithStats((noise > 0).astype(np.uint8))
        if len(stats) > 1:
            sheet[30:86, 30:86] = 255 * (labels == 1 + stats[1:, 4].argmax())
    return sheet


def worn(sheet: Array, rng: np.random.Generator) -> Array | None:
    """As src/reading/letters/glyphs.cc sees it in a figure."""
    zoom = np.exp(rng.uniform(np.log(0.18), 0))
    small = cv2.resize(
        sheet[rng.integers(4):, rng.integers(4):].astype(np.float32),
        None,
        fx=zoom * rng.uniform(0.85, 1.15),
        fy=zoom,
        interpolation=cv2.INTER_AREA,
    )
    small = cv2.GaussianBlur(small, (0, 0), rng.uniform(0.2, 0.7))
    mask = (small + rng.normal(0, rng.uniform(0, 10), small.shape) > rng.uniform(80, 170))
    x, y, width, height = cv2.boundingRect(mask.astype(np.uint8))
    if height < 6:
        return None
    side = max(width, height)
    square = np.zeros((side, side), np.float32)
    left, top = (side - width) // 2, (side - height) // 2
    square[top:top + height, left:left + width] = mask[y:y + height, x:x + width]
    return np.asarray(cv2.resize(square, (SIDE, SIDE), interpolation=cv2.INTER_AREA)).ravel()


def examples(paths: list[Path], count: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(count)
    faces = [ImageFont.truetype(str(path), 64) for path in paths]
    # Most figures are lettered in an upright Arial, Helvetica or Times, or their like.
    weights = np.array(
        [
            (0.15 if re.search("Ital|Obli|Ita", path.name) else 1)
            * (4 if re.match("Liberation|Nimbus|Carlito", path.name) else 1)
            for path in paths
        ]
    )
    rows: list[Array] = []
    classes: list[int] = []
    letters = list("".join(CLASSES))
    while len(rows) < count:
        face = faces[rng.choice(len(faces), p=weights / weights.sum())]
        kind = min(int(rng.integers(len(CLASSES) + 12)), len(CLASSES))
        if kind < len(CLASSES):
            sheet = drawn(rng.choice(list(CLASSES[kind])), face)
        else:
            words = rng.choice(list(OTHERS)), "".join(rng.choice(letters, 2))
            choice = rng.integers(3)
            sheet = drawn(words[choice], face) if choice < 2 else shape(rng)
        if (row := worn(sheet, rng)) is not None:
            rows.append(row)
            classes.append(kind)
    return np.array(rows), np.array(classes)


def layer(name: str, weights: Array, biases: Array) -> str:
    """Each row has a unit's weights and then its bias, in hundredths."""
    table = np.rint(100 * np.vstack([weights, biases]).T).astype(int)
    rows = "".join(",".join(map(str, row)) + ",\n" for row in table)
    return f"constexpr std::array<std::int16_t, {table.size}> {name} = {{\n{rows}}};\n"


def main() -> None:
    if len(sys.argv) > 1:
        sys.exit(__doc__)
    unseen = [path for path in fonts() if re.match(UNSEEN, path.name)]
    seen = [path for path in fonts() if path not in unseen]
    network = MLPClassifier(
        (UNITS,), alpha=0.003, batch_size=256, learning_rate_init=0.002, max_iter=30, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit(*examples(seen, EXAMPLES))
    print(f"It reads {network.score(*examples(unseen, 4000)):.1%} in fonts that it did not see.")
    classes = ",".join(f'"{letters}"' for letters in [*CLASSES, ""])
    MODEL.write_text(
        "// Written by detector/fit/glyph_model.py.\n"
        f"constexpr int kGlyphSide = {SIDE};\n"
        f"constexpr std::array<std::string_view, {len(CLASSES) + 1}> kGlyphClasses = "
        f"{{{classes}}};\n"
        + layer("kGlyphUnits", network.coefs_[0], network.intercepts_[0])
        + layer("kGlyphOutputs", network.coefs_[1], network.intercepts_[1])
    )


if __name__ == "__main__":
    main()
