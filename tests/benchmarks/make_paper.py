"""make_paper.py OUT.pdf writes a made-up paper, which shows a field of cells and a blot twice.

Needs Matplotlib.
"""
import sys

import cv2
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_pdf import PdfPages


def smooth(rng, shape, sigma):
    noise = cv2.GaussianBlur(rng.standard_normal(shape), (0, 0), sigma)
    return noise / noise.std()


def cells(seed):
    rng, shape = np.random.default_rng(seed), (420, 560)
    nuclei = np.zeros(shape)
    for _ in range(70):
        centre, axes = rng.integers((560, 420)).tolist(), rng.integers(7, 17, 2).tolist()
        cv2.ellipse(nuclei, centre, axes, rng.uniform(0, 180), 0, 360, rng.uniform(0.5, 1), -1)
    stain = cv2.GaussianBlur(nuclei, (0, 0), 1.5) * (1 + 0.2 * smooth(rng, shape, 1.5))
    tissue = 0.3 + 0.1 * smooth(rng, shape, 9) + 0.05 * smooth(rng, shape, 2)
    light = 1 - np.dstack(
        [0.6 * stain + 0.25 * tissue, 0.6 * stain + tissue, 0.3 * stain + 0.5 * tissue]
    )
    return (light + rng.normal(0, 0.012, light.shape)).clip(0, 1)


def blot(seed):
    rng, (y, x) = np.random.default_rng(seed), np.indices((70, 400))
    ink = np.zeros((70, 400))
    for lane in range(6):
        across = (x - 38 - 65 * lane) / rng.uniform(22, 27)
        down = (
            y - 35 - rng.normal(0, 2) - rng.normal(0, 3) * across**2 - rng.normal(0, 2) * across
        )
        ink += rng.uniform(0.6, 3) * np.exp(-(across**6) - (down / rng.uniform(4, 8)) ** 2)
    grey = 0.8 * np.exp(-ink * (1 + 0.25 * smooth(rng, ink.shape, 4)))
    return np.dstack([grey + 0.012 * smooth(rng, ink.shape, 1.5)] * 3).clip(0, 1)


def page(pdf, caption, fields, strips):
    sheet = plt.figure(figsize=(8.3, 11.7))

    def show(picture, box, letter):
        sheet.add_axes(box, xticks=[], yticks=[]).imshow(
            picture, aspect="auto", interpolation="none"
        )
        sheet.text(box[0] - 0.025, box[1] + box[3] - 0.005, letter, weight="bold")

    for i, field in enumerate(fields):
        show(field, (0.1 + 0.28 * i, 0.77, 0.245, 0.13), "ABC"[i])
    for i, (name, strip) in enumerate(strips.items()):
        show(strip, (0.1, 0.7 - 0.05 * i, 0.32, 0.04), "" if i else "D")
        sheet.text(0.43, 0.715 - 0.05 * i, name)
    heights = np.random.default_rng(len(caption)).uniform(1, 4, 3)
    sheet.add_axes((0.62, 0.62, 0.28, 0.12)).bar(["control", "low", "high"], heights, color="grey")
    sheet.text(0.075, 0.56, caption)
    pdf.savefig(sheet)


with PdfPages(sys.argv[1]) as paper:
    fields = [cells(seed)[:300, :400] for seed in range(5)]
    again = cells(1)[90:390, 120:520][:, ::-1]
    strips = {"Kinase": blot(1), "Target": blot(2), "Actin": blot(3)}
    page(paper, "Figure 1. Made-up cells and blots after one day.", fields[:3], strips)
    strips = {"Kinase": blot(4), "Target": blot(5), "Actin": blot(3)[:, ::-1]}
    page(paper, "Figure 2. Made-up cells and blots after three days.", [*fields[3:], again], strips)
