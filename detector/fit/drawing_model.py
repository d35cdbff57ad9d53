"""Fits the small network that tells drawn cells from picture."""
from __future__ import annotations

import warnings
from typing import Iterable

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from canvas import Array

UNITS = 32


def floats(values: Iterable[float], digits: int = 5) -> str:
    return ",".join(f"{value:.{digits}g}" for value in values)


def fit(tables: list[Array], folds: list[int]) -> str:
    """Fits on all folds but the first, reports on that one, and returns the model as C++."""
    seen = np.concatenate([table for table, fold in zip(tables, folds) if fold != 0])
    unseen = np.concatenate([table for table, fold in zip(tables, folds) if fold == 0])
    centre, spread = seen[:, :-1].mean(0), seen[:, :-1].std(0) + 1e-6
    network = MLPClassifier(
        (UNITS,), batch_size=512, learning_rate_init=0.004, max_iter=40, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit((seen[:, :-1] - centre) / spread, seen[:, -1])
    said, drawn = network.predict((unseen[:, :-1] - centre) / spread), unseen[:, -1] > 0
    print(
        f"On pictures that the fit did not see, {said[drawn].mean():.1%} of drawn cells are "
        f"set aside, and {said[~drawn].mean():.1%} of the others."
    )
    weights = network.coefs_[0].T / spread
    biases = network.intercepts_[0] - weights @ centre
    units = "".join(
        f"{{{{{floats(row)}}},{floats([bias, say])}}},\n"
        for row, bias, say in zip(weights, biases, network.coefs_[1][:, 0])
    )
    return (
        f"constexpr float kDrawingBias = {floats(network.intercepts_[1])};\n"
        f"constexpr std::array<Unit, {UNITS}> kDrawingUnits = {{{{\n{units}}}}};\n"
    )
