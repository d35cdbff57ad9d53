"""Trains the layout network further, most of all on the drawings that it takes for photographs."""
from __future__ import annotations

import re
from pathlib import Path

import numpy as np
import torch

import layout_model
from canvas import log_uniform, pick
from layout_model import CELL, CROP, Library, Network, Sources
from real_pages import Page

PAGES = 4500
STEPS = 5000
MISTAKES = 0.22  # The share of the pages that are cut round a mistake.


def stored(path: Path) -> Network:
    """The network that Network.as_cpp wrote, with its normalisation folded in and frozen."""
    text = path.read_text()

    def numbers(name: str) -> torch.Tensor:
        (listed,) = re.findall(name + r"\[\] = \{(.*?)\};", text, re.DOTALL)
        return torch.tensor([float(number.strip(" \nF")) for number in listed.split(",")])

    network = Network().eval()
    layers = [(layer[0].weight, layer[1].bias) for layer in network.layers]
    for number, (weight, bias) in enumerate([*layers, (network.head.weight, network.head.bias)]):
        whole = numbers(f"kWeights{number}").reshape(weight.permute(2, 3, 1, 0).shape)
        weight.data = (whole * numbers(f"kUnits{number}")).permute(3, 2, 0, 1).contiguous()
        bias.data = numbers(f"kBiases{number}")
    return network.to(memory_format=torch.channels_last)


def mistakes_of(network: Network, drawings: list[Page]) -> list[Page]:
    """Crops of the figures that hold no photograph, round places where the network sees one."""
    rng, crops = np.random.default_rng(0), []
    for whole in {id(page): page for page in drawings}.values():
        factor = log_uniform(rng, 0.6, 1)
        page = whole.resized(*(max(factor * side, CROP) for side in whole.kinds.shape[::-1]))
        page = page.cropped(0, 0, *(side // 32 * 32 for side in page.kinds.shape[::-1]))
        with torch.no_grad():
            chances = network(layout_model.batch_of([page])[0])[0, : layout_model.KINDS].softmax(0)
        wrong = np.argwhere((chances[1] + chances[2]).numpy() > 0.5)
        for _ in range(min(int(np.sqrt(len(wrong)) / 4), 8)):
            corner = CELL * pick(rng, wrong) - rng.integers(CROP // 4, 3 * CROP // 4, 2)
            y, x = corner.clip(0, np.array(page.kinds.shape) - CROP)
            crops.append(Page(*(plane.copy() for plane in page.cropped(x, y, CROP, CROP).planes())))
    return crops


def refine(sources: Sources, start: Path) -> str:
    """As layout_model.fit, but from the network in the file."""
    network, library = stored(start), Library(sources.within(False))
    mistakes = mistakes_of(network, library.stock.drawings)
    print(f"{len(mistakes)} crops round mistakes", flush=True)
    pages = library.pages(PAGES) + mistakes * round(MISTAKES * PAGES / (len(mistakes) + 1))
    layout_model.train(network, pages, STEPS, 0.0006)
    layout_model.report(network, Library(sources.within(True)).pages(500))
    return str(network.as_cpp())
