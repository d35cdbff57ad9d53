"""Fits the small convolutional network that tells the kinds of panel, and their outlines."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

import layouts
import made_pages
import real_pages
import routes
from canvas import Array, Canvas, log_uniform, pick
from drawing_model import floats
from manifest import fold_of, is_gel
from real_pages import BLOT, DRAWING, DRAWN, PAGE, PHOTO, PLOT, UNKNOWN, Page

KINDS = 5
OUTPUTS = 16  # The kinds, the edge in each quarter of a cell, and padding.
CELL = 4  # In pixels.
CROP = 256
BATCH = 10
PAGES = 8000
STEPS = 15000


@dataclass
class Sources:
    photos: list[Path]
    panels: list[Path]
    figures: list[Path]
    layouts: list[Path]
    strips: list[Path]
    drawn: list[Path]

    def within(self, unseen: bool) -> Sources:
        """The first fold, which the fit does not see, or the others."""
        lists = vars(self).values()
        return Sources(
            *([path for path in paths if (fold_of(path) == 0) == unseen] for paths in lists)
        )


class Library:
    """Makes labelled pages from a seed."""

    def __init__(self, sources: Sources) -> None:
        def read(path: Path) -> Array:
            pixels = cv2.imread(str(path))
            factor = min(1, np.sqrt(1.3e6 / pixels[..., 0].size))
            return np.asarray(
                cv2.resize(pixels, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA)
            )

        def cut(pixels: Array, boxes: list[real_pages.Box]) -> list[Array]:
            return [
                pixels[y + 3 : y + h - 3, x + 3 : x + w - 3]
                for x, y, w, h in boxes
                if min(w, h) > 15
            ]

        is_blot = {path: is_gel(path) for path in sources.panels}
        self.stock = stock = made_pages.Stock(
            [read(path) for path in sources.photos],
            [read(path) for path in sources.panels if not is_blot[path]],
            [],
            [read(path)[2:-2, 2:-2] for path in sources.strips],
            [read(path) for path in sources.panels if is_blot[path]],
            [],
        )
        self.figures, self.blot_figures = [], []
        for path in filter(real_pages.kinds_in, sources.figures):
            pixels, shown = read(path), real_pages.kinds_in(path)
            page = real_pages.figure(pixels, shown, [])
            solids = cut(pixels, real_pages.solid_boxes(pixels))
            if not shown & (PHOTO | BLOT):
                stock.drawings += [page] * {DRAWING: 3, PLOT: 1}.get(shown, 2)
                continue
            self.figures.append(page)
            if shown & ~PLOT == PHOTO:
                stock.cuttings += [solid for solid in solids if min(solid.shape[:2]) > 70][:8]
            elif shown & ~PLOT == BLOT:
                stock.strips += [solid for solid in solids if solid.shape[1] > 3 * len(solid) < 180]
                stock.gels += [solid for solid in solids if len(solid) > 130]
        for path in sources.layouts:
            pixels, boxes = cv2.imread(str(path)), real_pages.strip_boxes(path)
            self.blot_figures.append(real_pages.figure(pixels, 31, boxes))
            stock.strips += cut(pixels, boxes)
        self.screens = [Page.of(read(path), DRAWN) for path in sources.drawn]

    def page(self, seed: int) -> Page:
        rng = np.random.default_rng(seed)
        chance, side = rng.random(), made_pages.SIDE
        if chance < 0.46:
            page = made_pages.composed(self.stock, rng)
        elif chance < 0.65:
            page = made_pages.single(self.stock, rng)
        elif chance < 0.665:
            page = Page.of(layouts.scan(rng).pixels, PHOTO)
        else:
            real = pick(
                rng,
                [self.figures, self.stock.drawings] * 4 + [self.blot_figures] * 2 + [self.screens],
            )
            page, reach = pick(rng, real), int(
                side * log_uniform(rng, pick(rng, [0.3, 0.75, 0.75]), 1.5)
            )
            x, y = (int(rng.integers(max(size - reach, 0) + 1)) for size in page.kinds.shape[::-1])
            page = page.cropped(x, y, reach, reach)
            page = page.resized(*(size * side / reach for size in page.kinds.shape[::-1]))
        if rng.random() < 0.25:
            factor = log_uniform(rng, 0.7, 1.4)
            page = page.resized(*(size * factor for size in page.kinds.shape[::-1])).cropped(
                0, 0, side, side
            )
        if rng.random() < 0.22:
            # Many figures were enlarged from a small JPEG.
            small = page.resized(
                *(size * rng.uniform(0.35, 0.7) for size in page.kinds.shape[::-1])
            )
            small.pixels = routes.jpeg(Canvas(*small.planes()), rng).pixels
            page.pixels = small.resized(*page.kinds.shape[::-1]).pixels
        steps = [routes.jpeg] * pick(rng, [0, 1, 1, 1])
        if chance >= 0.46 and chance < 0.665 and rng.random() < 0.3:
            steps = [pick(rng, [routes.grain, routes.smooth, routes.dim]), *steps]
        for step in steps:
            page.pixels = step(Canvas(page.pixels, page.kinds, page.kinds), rng).pixels
        below, beside = (max(CROP - size, 0) for size in page.kinds.shape)
        return Page(
            *(
                cv2.copyMakeBorder(plane, 0, below, 0, beside, cv2.BORDER_REFLECT)
                for plane in page.planes()
            )
        )


def inputs_of(pixels: Array) -> Array:
    """As layout/network.cc makes them."""
    grey = cv2.cvtColor(pixels.astype(np.float32), cv2.COLOR_BGR2GRAY)
    fine = grey - cv2.blur(grey, (3, 3), borderType=cv2.BORDER_REPLICATE)
    blue, green, red = cv2.split(pixels)
    spread = cv2.max(cv2.max(blue, green), red) - cv2.min(cv2.min(blue, green), red)
    ends = 4 / (259 - grey) - 4 / (grey + 4)
    return np.asarray(
        cv2.merge([grey / 128 - 1, ends, fine / (np.abs(fine) + 3), spread / np.float32(128)])
    )


def layers_of(widths: tuple[int, ...], strides: tuple[int, ...]) -> nn.ModuleList:
    return nn.ModuleList(
        nn.Sequential(nn.Conv2d(a, b, 3, stride, 1, bias=False), nn.BatchNorm2d(b), nn.ReLU(True))
        for a, b, stride in zip(widths, widths[1:], strides)
    )


class Network(nn.Module):  # type: ignore[misc]  # PyTorch is checked as untyped.
    """Down to a thirty-second of the size and back to a quarter, as layout/network.cc runs it."""

    STRIDES = (2, 2, 2, 1, 2, 1, 2, 1, 1, 1, 1, 1)
    WIDTHS = (4, 16, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32, 16)
    JOINS = {9: 5, 10: 3, 11: 1}  # The earlier layer whose output is added to a layer's input.

    def __init__(self) -> None:
        super().__init__()
        self.layers = layers_of(self.WIDTHS, self.STRIDES)
        self.head = nn.Conv2d(self.WIDTHS[-1], OUTPUTS, 1)

    def forward(self, values: Tensor) -> Tensor:
        outputs: list[Tensor] = []
        for number, layer in enumerate(self.layers):
            if number in self.JOINS:
                values = (
                    functional.interpolate(values, scale_factor=2.0) + outputs[self.JOINS[number]]
                )
            values = layer(values)
            outputs.append(values)
        return self.head(values)


def layers_as_cpp(
    name: str, layers: nn.ModuleList, heads: list[nn.Conv2d], joins: dict[int, int]
) -> str:
    """Weights go by row, column, input and output, as whole multiples of each output's unit."""
    folded = [nn.utils.fuse_conv_bn_eval(layer[0], layer[1]) for layer in layers]
    code, table = "", ""
    for number, layer in enumerate([*folded, *heads]):
        weights = layer.weight.detach().numpy()
        units = np.abs(weights).max((1, 2, 3)) / 99 + 1e-12
        whole = (weights.transpose(2, 3, 1, 0) / units).round()
        rows = ",\n".join(floats(row + 0) for row in whole.reshape(len(whole) ** 2, -1))
        code += f"constexpr std::int8_t {name}Weights{number}[] = {{\n{rows}}};\n"
        code += f"constexpr float {name}Units{number}[] = {{{floats(units)}}};\n"
        code += f"constexpr float {name}Biases{number}[] = {{{floats(layer.bias.tolist())}}};\n"
        shape = floats([len(whole), layer.stride[0], joins.get(number, -1)])
        table += f"{{{shape},{name}Weights{number},{name}Units{number},{name}Biases{number}}},\n"
    count = len(folded) + len(heads)
    return f"{code}constexpr std::array<StoredLayer, {count}> {name}Layers = {{{{\n{table}}}}};\n"


def batch_of(pages: list[Page]) -> tuple[Tensor, Tensor, Tensor]:
    """The inputs, the kinds that each cell may be, and the edges at half size."""
    inputs = torch.from_numpy(np.stack([inputs_of(page.pixels) for page in pages]))
    bits = np.stack([page.kinds[2::CELL, 2::CELL] for page in pages])[:, None]
    allowed = bits >> np.arange(KINDS, dtype=np.uint8)[:, None, None] & 1
    edges = np.stack([np.maximum(page.edges[::2, ::2], page.edges[1::2, 1::2]) for page in pages])
    return inputs.permute(0, 3, 1, 2), torch.from_numpy(allowed > 0), torch.from_numpy(edges)


def loss_of(outputs: Tensor, allowed: Tensor, edges: Tensor) -> Tensor:
    """A cell is right if it is given any kind that it may be."""
    chances = outputs[:, :KINDS].softmax(1)
    kinds = -((chances * allowed).sum(1) + 1e-6).log().mean()
    said = functional.pixel_shuffle(outputs[:, KINDS : KINDS + 4].contiguous(), 2)[:, 0]
    on = (edges == 255).float()
    return kinds + 2 * functional.binary_cross_entropy_with_logits(
        said, on, (edges != UNKNOWN) * (1 + on)
    )


def any_crop(page: Page, rng: np.random.Generator) -> Page:
    x, y = (int(rng.integers(size - CROP + 1)) for size in page.kinds.shape[::-1])
    step = pick(rng, [1, 1, -1])
    return Page(*(plane[:, ::step].copy() for plane in page.cropped(x, y, CROP, CROP).planes()))


def pages_of(sources: Sources, count: int) -> list[Page]:
    cv2.setNumThreads(0)
    library = Library(sources)
    return [
        Page(*(np.ascontiguousarray(plane) for plane in library.page(seed).planes()))
        for seed in range(count)
    ]


def report(network: Network, pages: list[Page]) -> None:
    rng, counts = np.random.default_rng(1), np.zeros((KINDS, KINDS))
    for page in pages:
        inputs, allowed, _ = batch_of([any_crop(page, rng)])
        sure = allowed.sum(1) == 1
        said = network(inputs)[:, :KINDS].argmax(1)
        np.add.at(counts, (allowed.int().argmax(1)[sure].numpy(), said[sure].numpy()), 1)
    print("On papers that the fit did not see, the share of each kind's cells taken for each kind:")
    names = {PAGE: "page", PHOTO: "photo", BLOT: "blot", PLOT: "plot", DRAWING: "drawing"}
    for name, row in zip(names.values(), counts):
        print(f"{name:8}" + "".join(f"{share:7.3f}" for share in row / row.sum()))


def fit(sources: Sources) -> str:
    """Fits on all folds but the first, reports on that one, and returns the model as C++."""
    pages, unseen = pages_of(sources.within(False), PAGES), pages_of(sources.within(True), 500)
    torch.manual_seed(0)
    rng, network = np.random.default_rng(0), Network().to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.007, STEPS, pct_start=0.1)
    recent, has_short_floats = 0.0, "bf16" in Path("/proc/cpuinfo").read_text()
    for step in range(1, STEPS + 1):
        inputs, allowed, edges = batch_of([any_crop(pick(rng, pages), rng) for _ in range(BATCH)])
        with torch.autocast("cpu", torch.bfloat16, enabled=has_short_floats):
            outputs = network(inputs)
        loss = loss_of(outputs.float(), allowed, edges)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        recent += loss.item() / 250
        if step % 250 == 0:
            print(f"step {step} of {STEPS}: loss {recent:.3f}", flush=True)
            recent = 0
    report(network.eval(), unseen)
    return layers_as_cpp("k", network.layers, [network.head], Network.JOINS)
