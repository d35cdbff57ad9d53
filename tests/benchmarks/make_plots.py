"""Draws plots with Matplotlib, half of which show their noise or their events twice.

    make_plots.py FOLDER [COUNT]

`copymove batch FOLDER` then gives the share flagged in each subfolder.
"""
import sys
from pathlib import Path

import numpy as np
from matplotlib import style
from matplotlib.figure import Figure


def traces(figure, rng, reused):
    """Stacked or crossing, black or coloured, with other peaks in each."""
    axes = figure.subplots()
    x = np.linspace(10, 80, rng.integers(400, 3000))
    noises = rng.normal(0, rng.uniform(0.008, 0.04), (3, len(x)))
    if reused:
        noises[2] = np.roll(noises[0], rng.choice([0, 60])) * rng.uniform(0.7, 1.4)
    peaks, is_black, tilt = rng.uniform(12, 78, 8), rng.random() < 0.3, rng.choice([0, 0, 1.2])
    for row, noise in enumerate(noises):
        shown = peaks[rng.random(8) < 0.8]
        y = sum(rng.uniform(0.2, 1.2) / (1 + ((x - at) / 0.25) ** 2) for at in shown)
        y += row + noise + tilt * (1 - row) * x / 60 + 0.3 * np.exp(-(((x - 25) / 8) ** 2))
        axes.plot(x, y, "k" if is_black else "-", lw=rng.uniform(0.5, 1.2), label=f"Sample {row}")
    axes.set(xlabel="Angle (degrees)", ylabel="Intensity")
    axes.grid(rng.random() < 0.3)
    axes.legend()


def dots(figure, rng, reused):
    """Four plots of like populations, each in a colour and with a gate of its own."""
    centres, size = rng.uniform(0.2, 0.8, (3, 1, 2)), rng.uniform(0.8, 4)
    clouds = [centres + 0.04 * rng.standard_t(3, (3, 600, 2)) for _ in range(4)]
    if reused:
        clouds[3][:, :500] = clouds[0][:, :500]
    for number, axes in enumerate(figure.subplots(2, 2).flat):
        axes.scatter(*clouds[number].reshape(-1, 2).T, s=size, c=f"C{number}", lw=0)
        axes.axhline(rng.uniform(0.3, 0.6), c="k", lw=0.7)
        axes.set(xlim=(0, 1), ylim=(0, 1), title=f"{rng.uniform(2, 40):.1f} %")


def events(figure, rng, reused):
    """Four crowded plots in pseudocolour, as FlowJo draws them."""
    centres, count = rng.uniform(0.2, 0.8, (3, 1, 2)), rng.integers(1500, 6000)
    clouds = [(centres + 0.04 * rng.standard_t(5, (3, count, 2))).reshape(-1, 2) for _ in range(4)]
    if reused:
        clouds[3] = clouds[0]
    size = (rng.choice([1, 2]) * 0.5) ** 2
    for cloud, axes in zip(clouds, figure.subplots(2, 2).flat):
        cells = (cloud.clip(0, 0.999) * 50).astype(int)
        density = np.histogram2d(*cells.T, [range(51)] * 2)[0][tuple(cells.T)]
        axes.scatter(*cloud.T, s=size, c=density**0.6, cmap="jet", marker="s", lw=0)
        axes.axhline(0.5, c="k", lw=0.7)
        axes.axvline(0.5, c="k", lw=0.7)
        axes.set(xlim=(0, 1), ylim=(0, 1), title=f"{rng.uniform(2, 40):.1f} %")


def main(folder, count=20):
    rng = np.random.default_rng(1)
    for draw in (traces, dots, events):
        for reused in (True, False):
            out = Path(folder, f"{draw.__name__}-{'reused' if reused else 'untouched'}")
            out.mkdir(parents=True, exist_ok=True)
            for number in range(int(count)):
                with style.context(rng.choice(["default", "classic", "ggplot"])):
                    figure = Figure((6.4, 5.2), layout="tight")
                    draw(figure, rng, reused)
                    name = out / f"{number}.{rng.choice(['png', 'jpg'])}"
                    figure.savefig(name, dpi=rng.integers(110, 200))


if __name__ == "__main__":
    main(*sys.argv[1:])
