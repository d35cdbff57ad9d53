"""Fits the small convolutional network that sees seams and painted patches in a blot."""
from __future__ import annotations

import multiprocessing
from collections import defaultdict
from functools import partial

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from canvas import Array, pick
from edit_examples import UNSURE, YES, Planted, padded, planted
from layout_model import layers_as_cpp, layers_of

BATCH = 32
EXAMPLES = 120_000
STEPS = 14_000
OUTPUTS = 16  # The first is used, and the rest is padding.


def inputs_of(pixels: Array) -> Array:
    """As edits/edit_network.cc makes them, from strips that are stacked along the first axis."""
    values = pixels.astype(np.float32)
    along = np.diff(values, axis=2, append=values[:, :, -1:])
    down = np.diff(values, axis=1, append=values[:, -1:])
    planes = [values / 128 - 1, along / (abs(along) + 2), down / (abs(down) + 2), along / 32]
    return np.stack(planes, -1)


class Network(nn.Module):  # type: ignore[misc]  # PyTorch is checked as untyped.
    """Four layers on the strip, two on the means of their columns, and three on both together."""

    STRIDES = (2, 1, 2, 1, 1, 1, 2, 1, 1)
    WIDTHS = (4, 16, 16, 32, 32, 32, 32, 32, 32, 32)

    def __init__(self) -> None:
        super().__init__()
        self.layers = layers_of(self.WIDTHS, self.STRIDES)
        self.heads = nn.ModuleList(nn.Conv2d(32, OUTPUTS, 1) for _ in range(2))

    def forward(self, values: Tensor) -> tuple[Tensor, Tensor]:
        """The log odds of a seam in each cell of columns, and of a patch in each square cell."""
        for layer in self.layers[:4]:
            values = layer(values)
        columns = self.layers[5](self.layers[4](values.mean(2, keepdim=True)))
        values = values + columns
        for layer in self.layers[6:]:
            values = layer(values)
        return self.heads[0](columns)[:, 0, 0], self.heads[1](values)[:, 0]

    def on(self, strips: Array) -> tuple[Tensor, Tensor]:
        return self.forward(torch.from_numpy(inputs_of(strips)).permute(0, 3, 1, 2))


def some_examples(figures: list[list[Array]], count: int, seed: int) -> list[Planted]:
    """A figure with many strips is taken more often, but not in proportion."""
    cv2.setNumThreads(0)
    rng, weights = np.random.default_rng(seed), np.sqrt([len(strips) for strips in figures])
    pairs = rng.choice(len(figures), (count, 2), p=weights / weights.sum())
    return [planted(pick(rng, figures[a]), pick(rng, figures[b]), rng) for a, b in pairs]


def examples_of(figures: list[list[Array]], count: int) -> list[Planted]:
    parts = 8
    with multiprocessing.Pool() as pool:
        lists = pool.map(partial(some_examples, figures, count // parts), range(parts))
    return [example for some in lists for example in some]


def loss_of(said: Tensor, labels: Array, weight: float) -> Tensor:
    truth = torch.from_numpy(labels == YES).float()
    counts = torch.from_numpy(labels != UNSURE) * (1 + (weight - 1) * truth)
    return functional.binary_cross_entropy_with_logits(said, truth, counts)


def train(examples: list[Planted], steps: int) -> Network:
    """A batch has strips of one height. Every other one is mirrored."""
    by_height = defaultdict(list)
    for example in examples:
        by_height[len(example.pixels)].append(example)
    torch.manual_seed(0)
    rng, network = np.random.default_rng(0), Network()
    network.to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.006, steps, pct_start=0.1)
    recent = 0.0
    for step in range(1, steps + 1):
        # Later steps use the running statistics, which do not tell a batch's height.
        network.train(step < 0.8 * steps)
        alike = by_height[len(pick(rng, examples).pixels)]
        batch = [vars(pick(rng, alike)).values() for _ in range(BATCH)]
        pixels, *labels = (np.stack(one)[..., :: 1 - step % 2 * 2].copy() for one in zip(*batch))
        seams, patches = network.on(pixels)
        loss = 2 * loss_of(seams, labels[0], 2) + loss_of(patches, labels[1], 1)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        optimiser.step()
        schedule.step()
        recent += loss.item() / 1000
        if step % 1000 == 0:
            print(f"step {step} of {steps}: loss {recent:.4f}", flush=True)
            recent = 0
    network.eval()
    return network


def said_of(network: Network, strip: Array) -> list[Array]:
    whole = padded(strip, strip.shape[1] + -strip.shape[1] % 8)
    return [said[0].detach().numpy() for said in network.on(whole[None])]


def report(network: Network, figures: list[list[Array]], count: int) -> None:
    strips = [strip for figure in figures for strip in figure]
    untouched = [said_of(network, strip) for strip in strips]
    highest = [[seams[3:-3].max(initial=-9), patches.max()] for seams, patches in untouched]
    found: list[list[float]] = [[], []]
    for example in some_examples(figures, count, 1):
        for kind, said in enumerate(said_of(network, example.pixels)):
            if (planted_here := [example.seams, example.patches][kind] == YES).any():
                found[kind].append(said[planted_here].max())
    print(f"On the {len(strips)} strips of papers that the fit did not see:")
    print("log odds  seams found  strips with one  patches found  strips with one")
    for level in range(-1, 7):
        false = np.mean(np.greater(highest, level), 0)
        shares = [share for k in (0, 1) for share in (np.greater(found[k], level).mean(), false[k])]
        print(f"{level:8}" + "".join(f"{share:15.3f}" for share in shares))


def sample_table(network: Network) -> str:
    """What it says of a strip that tests/detector/edits_test.cc makes in the same way."""
    y, x = np.indices((21, 45))
    strip = (150 + (x * x + 3 * y * y + x * y) % 7 + 9 * (x >= 22)).astype(np.uint8)
    return "".join(f"{odds:.3f}\n" for said in said_of(network, strip) for odds in said.flat)


def fit(figures: list[list[Array]], folds: list[int]) -> tuple[str, str]:
    """Fits on all folds but the first, and reports on that one. Returns C++, and the samples."""
    seen, unseen = (
        [strips for strips, fold in zip(figures, folds) if strips and (fold == 0) == is_first]
        for is_first in (False, True)
    )
    print(f"{sum(map(len, seen))} strips in {len(seen)} pictures", flush=True)
    network = train(examples_of(seen, EXAMPLES), STEPS)
    report(network, unseen, 3000)
    return layers_as_cpp("kEdit", network.layers, list(network.heads), {}), sample_table(network)
