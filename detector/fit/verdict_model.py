"""Fits the verdict, a linear term and shallow trees, and reports on photos that it did not see."""
from __future__ import annotations

import json
from typing import Any

import numpy as np
import xgboost
from sklearn.linear_model import LogisticRegression

from canvas import Array
from drawing_model import floats
from examples import FOLDS, Example, fold_of
from measuring import Measured

DEPTH = 4  # As in verdict/model.cc.
TREES = 400
SETTINGS = {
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
LINES = (0.5, 1, 1.4, 2, 2.5, 3.5)


class Model:
    def __init__(self, values: Array, labels: Array, weights: Array) -> None:
        self.low, self.high = np.quantile(values, [0.001, 0.999], axis=0)
        held = values.clip(self.low, self.high)
        self.centre, spread = held.mean(0), held.std(0) + 1e-6
        linear = LogisticRegression(C=0.02, max_iter=400, tol=1e-3).fit(
            (held - self.centre) / spread, labels, weights
        )
        # The trees are left half of the work, where one straight line would not do.
        self.slopes, self.bias = 0.5 * linear.coef_[0] / spread, 0.5 * float(linear.intercept_[0])
        self.trees = xgboost.train(
            SETTINGS, self.matrix(values, label=labels, weight=weights), TREES
        )

    def matrix(self, values: Array, **more: Array) -> Any:
        held = values.clip(self.low, self.high)
        return xgboost.DMatrix(
            held, base_margin=(held - self.centre) @ self.slopes + self.bias, **more
        )

    def log_odds(self, values: Array) -> Array:
        return np.asarray(self.trees.predict(self.matrix(values), output_margin=True))

    def as_cpp(self, names: list[str], gain: float, offset: float) -> str:
        """With evidence = gain * log odds + offset."""
        terms = "".join(
            f'{{"{name}",{floats(row)}}},\n'
            for name, *row in zip(names, self.low, self.high, self.centre, gain * self.slopes)
        )
        dumps = self.trees.get_dump(dump_format="json", with_stats=True)
        trees = "".join(tree_as_cpp(json.loads(dump), gain) for dump in dumps)
        return (
            f"constexpr float kBaseEvidence = {floats([gain * self.bias + offset])};\n"
            f"constexpr std::array<Term, {len(names)}> kTerms = {{{{\n{terms}}}}};\n"
            f"constexpr std::array<Tree, {TREES}> kTrees = {{{{\n{trees}}}}};\n"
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
    return f"{{{{{floats(terms)}}},{{{floats(thresholds)}}},{{{floats(np.round(means, 4))}}}}},\n"


def report(titles: list[str], owners: Array, labels: Array, evidence: Array) -> None:
    """For each kind, the share of pictures with a copy found or, if untouched, a false pair."""
    print(
        f"{'on pictures that the fit did not see':44}{'pictures':>9}{'grown':>7}"
        + "".join(f"{line:7}" for line in LINES)
    )
    for title in dict.fromkeys(titles):
        members = [i for i, other in enumerate(titles) if other == title]
        counted = labels == (0 if "untouched" in title else 1)
        best = np.full(len(titles), -np.inf)
        np.maximum.at(best, owners[counted], evidence[counted])
        shares = [np.mean(best[members] > line) for line in (-np.inf, *LINES)]
        print(f"{title:44}{len(members):9}" + "".join(f"{share:7.3f}" for share in shares))


def fit(examples: list[Example], measured: list[Measured]) -> str:
    """Returns the model as C++."""
    names = next(one.names for one in measured if one.names)
    values = np.concatenate([one.values for one in measured if one.names])
    labels = np.concatenate([one.labels for one in measured])
    owners = np.repeat(np.arange(len(measured)), [len(one.labels) for one in measured])
    folds = np.array([fold_of(example.paths[0]) for example in examples])[owners]
    # A picture with many pastes counts for little more than a picture with one.
    copies = np.bincount(owners, labels == 1)[owners]
    weights = np.where(labels == 1, 1 / np.sqrt(np.maximum(copies, 1)), 1.0)
    known = labels >= 0
    unseen = np.zeros(len(labels))
    for fold in range(FOLDS):
        seen = known & (folds != fold)
        unseen[folds == fold] = Model(values[seen], labels[seen], weights[seen]).log_odds(
            values[folds == fold]
        )
    # With both labels given equal weight, log odds are the logarithm of the likelihood ratio.
    calibration = LogisticRegression(class_weight="balanced").fit(
        unseen[known, None], labels[known]
    )
    gain, offset = float(calibration.coef_[0, 0] / np.log(10)), float(
        calibration.intercept_[0] / np.log(10)
    )
    print(
        f"{np.sum(labels == 1)} copies and {np.sum(labels == 0)} other pairs, "
        f"{len(names)} measurements of each."
    )
    report(
        [f"{one.paths[0].parent.name}: {one.kind}" for one in examples],
        owners,
        labels,
        gain * unseen + offset,
    )
    return Model(values[known], labels[known], weights[known]).as_cpp(names, gain, offset)
