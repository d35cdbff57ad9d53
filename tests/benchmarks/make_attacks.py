#!/usr/bin/python3
"""Plants a copy in each photo of a folder, once for each attack, as a tree that `copymove batch` scores.

Needs python3-numpy and python3-opencv.
"""
import argparse
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np


@dataclass
class Attack:
    degrees: float = 0
    scale: float = 1
    mirrored: bool = False
    gain: float = 1
    bias: float = 0
    noise: float = 0  # On the paste alone.
    quality: int = 0  # Of a JPEG compression of the whole image.
    radius: int = 0  # By default, a ninth of the shorter side.


ATTACKS = {
    "moved": Attack(), "small": Attack(radius=18), "mirrored": Attack(mirrored=True),
    "retoned": Attack(gain=0.8, bias=35), "combined": Attack(degrees=25, scale=1.1, quality=80),
    **{f"turned-{degrees}": Attack(degrees=degrees) for degrees in (10, 45, 135)},
    **{f"scaled-{percent}": Attack(scale=percent / 100) for percent in (50, 80, 120, 200)},
    **{f"jpeg-{quality}": Attack(quality=quality) for quality in (90, 70, 50)},
    **{f"noise-{sigma}": Attack(noise=sigma) for sigma in (5, 10)},
}


def plant(photo: np.ndarray, attack: Attack, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Copies a disc from one half of the photo to the other, wherever chance puts it."""
    size = np.array(photo.shape[1::-1])
    radius = attack.radius or int(size.min() / 9 / attack.scale**0.5)
    half = np.where(size == size.max(), size // 2, size)
    source, target = (rng.integers(reach, half - reach) for reach in (radius + 4, int(radius * attack.scale) + 4))
    target += size - half

    move = cv2.getRotationMatrix2D((0, 0), attack.degrees, attack.scale) * [-1 if attack.mirrored else 1, 1, 1]
    move[:, 2] = target - move[:, :2] @ source
    disc = cv2.blur(cv2.circle(np.zeros(photo.shape[:2], np.uint8), source.tolist(), radius, 255, -1), (3, 3))
    landed = cv2.warpAffine(disc, move, size.tolist())
    pixels = photo.astype(np.float32)
    if attack.scale < 0.75:
        pixels = cv2.GaussianBlur(pixels, (0, 0), 0.4 / attack.scale)
    paste = attack.gain * cv2.warpAffine(pixels, move, size.tolist(), flags=cv2.INTER_LANCZOS4) + attack.bias
    paste += rng.normal(0, attack.noise, paste.shape)
    forged = (photo + (paste - photo) * (landed[..., None] / 255)).round().clip(0, 255).astype(np.uint8)
    if attack.quality:
        forged = cv2.imdecode(cv2.imencode(".jpg", forged, [cv2.IMWRITE_JPEG_QUALITY, attack.quality])[1], cv2.IMREAD_COLOR)
    return forged, np.maximum(disc, landed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photos", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--only", choices=ATTACKS)
    parser.add_argument("--6mp", dest="cut", action="store_true", help="cut photos to 3000x2000, and leave smaller ones out")
    arguments = parser.parse_args()
    for number, path in enumerate(sorted(arguments.photos.iterdir())):
        photo = cv2.imread(str(path))
        if arguments.cut and (photo := photo[:2000, :3000]).shape[:2] != (2000, 3000):
            continue
        for name in [arguments.only] if arguments.only else ATTACKS:
            (arguments.out / name).mkdir(parents=True, exist_ok=True)
            for suffix, image in zip(("copy", "gt"), plant(photo, ATTACKS[name], np.random.default_rng(number))):
                cv2.imwrite(str(arguments.out / name / f"{path.stem}_{suffix}.png"), image)


if __name__ == "__main__":
    main()
