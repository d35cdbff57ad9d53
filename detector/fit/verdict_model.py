"""Fits a verdict, a linear term and shallow trees, and reports on pictures that it did not see."""
from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xgboost
from scipy import optimize, special
from sklearn.linear_model import LogisticRegression

import support_model
from canvas import Array
from drawing_model import floats
from examples import Example
from measuring import Measured
from support_model import MODERATE

DEPTH = 4  # As in verdict/model.cc.
EXACT = 9  # Digits that give a float back whole. A pair can lie right on a threshold.
SETTINGS: dict[str, object] = {
    "objective": "binary:logistic",
    "max_depth": DEPTH,
    "eta": 0.1,
    "tree_method": "hist",
    "max_bin": 64,
    "min_child_weight": 4,
    "lambda": 20,
    "subsample": 0.8,
    "colsample_bytree": 0.4,
    "seed": 0,
}
THRESHOLDS = (0.5, 1, 1.4, 2, 2.5, 3.5)
UNTOUCHED = ("untouched", "untouched, travelled")  # The kinds of example that are real.
HARD = 0.06  # The share of the other pairs that count as near a copy.
SAMPLES = 60  # So many pairs are kept, on which the product must give the same evidence.


# What each picture is, unless it is from a laboratory.
Sorts = dict[Path, str]
OF_THE_WORLD = ("photos", "similar", "labelled", "drawn")


@dataclass(frozen=True)
class Design:
    """The evidence can only rise with a measurement that matches `rising`, and so on."""

    trees: int
    rising: str
    falling: str
    # The straight line's share of the work. It alone grades copies that no other pair comes near.
    straight: float = 0.5
    # Taken off the evidence, where a picture holds so many pairs that chance has more tries.
    discount: float = 0
    # If given, so many untouched photos from sources that the fit did not see reach MODERATE.
    false_share: float | None = None

    def directions(self, names: list[str]) -> Array:
        return np.array(
            [
                bool(re.search(self.rising, name)) - bool(re.search(self.falling, name))
                for name in names
            ]
        )


def straight_line(values: Array, labels: Array, weights: Array, directions: Array) -> Array:
    """Logistic regression whose slopes keep to their directions. The bias comes last."""
    terms = np.column_stack([values, np.ones(len(values))]).astype(np.float64)
    ridge = np.append(np.full(len(directions), 50.0), 0)

    def cost(slopes: Array) -> tuple[float, Array]:
        odds = terms @ slopes
        loss = weights @ (np.logaddexp(0, odds) - labels * odds) + ridge @ slopes**2 / 2
        return loss, (weights * (special.expit(odds) - labels)) @ terms + ridge * slopes

    bounds = [(0 if way > 0 else None, 0 if way < 0 else None) for way in [*directions, 0]]
    found = optimize.minimize(cost, 0 * ridge, jac=True, bounds=bounds, options={"maxiter": 100})
    return np.asarray(found.x)


class Model:
    def __init__(
        self,
        design: Design,
        names: list[str],
        values: Array,
        labels: Array,
        weights: Array,
        photographed: Array,
    ) -> None:
        """That a screen repeats exactly by nature is left to the trees, not to the line."""
        self.names, directions = names, design.directions(names)
        self.low, self.high = np.quantile(values, [0.001, 0.999], axis=0).astype(np.float32)
        held = values.clip(self.low, self.high)
        self.centre, spread = held.mean(0), held.std(0) + 1e-6
        standard = (held - self.centre) / spread
        line = straight_line(standard, labels, weights * photographed, directions)
        self.slopes = design.straight * line[:-1] / spread
        self.bias = design.straight * float(line[-1])
        settings = dict(SETTINGS, monotone_constraints=tuple(directions.tolist()))
        self.trees = xgboost.train(
            settings, self.matrix(values, label=labels, weight=weights), design.trees
        )

    def matrix(self, values: Array, **more: Array) -> Any:
        held = values.clip(self.low, self.high)
        return xgboost.DMatrix(
            held, base_margin=(held - self.centre) @ self.slopes + self.bias, **more
        )

    def log_odds(self, values: Array) -> Array:
        return np.asarray(self.trees.predict(self.matrix(values), output_margin=True))

    def as_cpp(self, gain: float, offset: float) -> str:
        """With evidence = gain * log odds + offset."""
        terms = "".join(
            f'{{"{name}",{floats(row, EXACT)}}},\n'
            for name, *row in zip(self.names, self.low, self.high, self.centre, gain * self.slopes)
        )
        dumps = self.trees.get_dump(dump_format="json", with_stats=True)
        trees = "".join(tree_as_cpp(json.loads(dump), gain) for dump in dumps)
        return (
            f"constexpr float kBaseEvidence = {floats([gain * self.bias + offset])};\n"
            f"constexpr std::array<ModelTerm, {len(self.names)}> kTerms = {{{{\n{terms}}}}};\n"
            f"constexpr std::array<Tree, {len(dumps)}> kTrees = {{{{\n{trees}}}}};\n"
        )


def tree_as_cpp(root: dict[str, Any], gain: float) -> str:
    splits = 2**DEPTH - 1
    terms, thresholds, means = [0] * splits, [0.0] * splits, [0.0] * (2 * splits + 1)

    def place(node: dict[str, Any], at: int) -> float:
        if at >= splits:
            means[at] = gain * node["leaf"]
            return means[at]
        # An early leaf stands for all the nodes under it.
        children = node.get("children", [node, node])
        if "leaf" not in node:
            terms[at], thresholds[at] = int(node["split"][1:]), node["split_condition"]
        below = [place(child, 2 * at + 1 + i) for i, child in enumerate(children)]
        means[at] = float(np.average(below, weights=[child["cover"] for child in children]))
        return means[at]

    place(root, 0)
    lists = floats(terms), floats(thresholds, EXACT), floats(np.round(means, 4))
    return "{{" + "},{".join(lists) + "}},\n"


def strongest(count: int, owners: Array, evidence: Array) -> Array:
    """The most evidence in each example."""
    best = np.full(count, -np.inf)
    np.maximum.at(best, owners, evidence)
    return best


def report(titles: list[str], owners: Array, labels: Array, evidence: Array) -> None:
    """For each kind, the share of pictures with a copy found or, if untouched, a false pair."""
    print(
        f"{'on pictures that the fit did not see':44}{'pictures':>9}{'grown':>7}"
        + "".join(f"{level:7}" for level in THRESHOLDS)
    )
    for title in sorted(set(titles)):
        members = [i for i, other in enumerate(titles) if other == title]
        counted = labels == (0 if "untouched" in title else 1)
        best = strongest(len(titles), owners[counted], evidence[counted])
        shares = [np.mean(best[members] > level) for level in (-np.inf, *THRESHOLDS)]
        print(f"{title:44}{len(members):9}" + "".join(f"{share:7.3f}" for share in shares))


def suspects(examples: list[Example], measured: list[Measured], evidence: list[Array]) -> None:
    """Lists the untouched pictures that score most. Some hold a real repeat, so look at them."""
    worst = {}
    for example, one, scores in zip(examples, measured, evidence):
        if example.kind == "untouched" and (one.labels == 0).any():
            at = np.where(one.labels == 0, scores, -np.inf).argmax()
            worst[example.paths[0]] = scores[at], one.boxes[at]
    listed: Counter[Path] = Counter()
    for path, (score, boxes) in sorted(worst.items(), key=lambda item: -float(item[1][0])):
        listed[path.parent] += 1
        if score >= 1 and listed[path.parent] <= 6:
            print(f"suspect {score:.2f} {path} {boxes}")


def even_odds(weights: Array, labels: Array, groups: Array) -> Array:
    """Gives copies the same share of the weight in each group of pairs.

    Otherwise the model learns how often the examples of a group hold a copy, which is no evidence.
    """

    def odds(among: Array) -> float:
        return float(weights[among & (labels == 1)].sum() / weights[among & (labels == 0)].sum())

    evened = weights.copy()
    for group in np.unique(groups):
        factor = odds(labels >= 0) / odds(groups == group)
        print(f"Copies in group {group} weigh {factor:.2f} times as much.")
        evened[(groups == group) & (labels == 1)] *= factor
    return evened


def by_picture(values: Array, labels: Array, owners: Array, directions: Array) -> Array:
    """Weights for the other pairs: a facade with many near misses is still one picture."""
    known = labels >= 0
    standard = ((values - values.mean(0)) / (values.std(0) + 1e-6)).clip(-4, 4)
    line = straight_line(standard[known], labels[known], np.ones(known.sum()), directions)
    scores = standard @ line[:-1]
    hard = (labels == 0) & (scores > np.quantile(scores[labels == 0], 1 - HARD))
    return np.asarray(1 / np.sqrt(np.maximum(np.bincount(owners, hard)[owners], 1)))


def fit(
    design: Design, examples: list[Example], measured: list[Measured], sorts: Sorts
) -> tuple[str, str]:
    """Returns the model as C++, and a table of sample pairs with their evidence."""
    names = next(one.names for one in measured if one.names)
    values = np.concatenate([one.values for one in measured if one.names])
    labels = np.concatenate([one.labels for one in measured])
    counts = [len(one.labels) for one in measured]
    owners = np.repeat(np.arange(len(measured)), counts)
    folds = np.array([example.fold for example in examples])[owners]
    groups = np.array([sorts.get(example.paths[0], "") for example in examples])
    is_real = np.array([example.kind in UNTOUCHED for example in examples])
    # A picture with many pastes counts for little more than a picture with one.
    copies = np.bincount(owners, labels == 1)[owners]
    weights = np.where(labels == 1, 1 / np.sqrt(np.maximum(copies, 1)), 1.0)
    weights = even_odds(weights, labels, np.isin(groups, OF_THE_WORLD)[owners])
    if design.false_share:
        # A real look-alike counts twice as much as a made one.
        real = 1 + (is_real & (groups != "drawn"))[owners]
        others = real * by_picture(values, labels, owners, design.directions(names))
        weights = np.where(labels == 0, others, weights)
    known, photographed = labels >= 0, (groups != "drawn")[owners]

    def fitted(seen: Array) -> Model:
        return Model(design, names, values[seen], labels[seen], weights[seen], photographed[seen])

    unseen = np.zeros(len(labels))
    for fold in np.unique(folds):
        unseen[folds == fold] = fitted(known & (folds != fold)).log_odds(values[folds == fold])
    # With both labels given equal weight, log odds are the logarithm of the likelihood ratio.
    calibration = LogisticRegression(class_weight="balanced").fit(
        unseen[known & photographed, None], labels[known & photographed]
    )
    gain = float(calibration.coef_[0, 0] / np.log(10))
    offset = float(calibration.intercept_[0] / np.log(10) - design.discount)
    if design.false_share:
        worst = strongest(len(examples), owners[labels == 0], gain * unseen[labels == 0] + offset)
        level = np.quantile(worst[is_real & (groups == "photos")], 1 - design.false_share)
        print(f"The threshold lies at a likelihood ratio of 10 to the power of {level:.2f}.")
        offset += MODERATE - float(level)
    print(
        f"{np.sum(labels == 1)} copies and {np.sum(labels == 0)} other pairs, "
        f"{len(names)} measurements of each."
    )
    titles = [
        f"{'photos' if group == 'photos' else one.paths[0].parent.name}: {one.kind}"
        for group, one in zip(groups, examples)
    ]
    report(titles, owners, labels, gain * unseen + offset)
    evidence = np.split(gain * unseen + offset, np.cumsum(counts)[:-1])
    suspects(examples, measured, evidence)
    model = fitted(known)
    order = np.argsort(unseen)[-4 * int(np.sum(labels == 1)) :]
    chosen = values[order[np.linspace(0, len(order) - 1, SAMPLES).astype(int)]]
    rows = np.column_stack([gain * model.log_odds(chosen) + offset, chosen])
    table = [" ".join(names), *(floats(row, EXACT).replace(",", " ") for row in rows)]
    code = model.as_cpp(gain, offset)
    if design.false_share:
        support = support_model.fit(examples, measured, evidence)
        code += f"constexpr std::array<float, {len(support)}> kSupport = "
        code += f"{{{floats(support, 2)}}};\n"
    return code, "\n".join(table) + "\n"
