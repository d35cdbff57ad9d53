"""How much a look-alike gains from a copy in the same picture, for each way that they can stand."""
from __future__ import annotations

import numpy as np
from scipy import special
from sklearn.linear_model import LogisticRegression

from canvas import Array
from examples import Example
from measuring import Measured

KINSHIPS = 5  # As in verdict/kinship.h. The first, of a pair with itself, gives nothing.
LISTED, MODERATE = 0.5, 1.4  # As in policy/thresholds.h.
LIMITS = {"extent.area": 0.2, "detail.mismatch": 0.7}  # As in policy/support.cc.
RIGHT = 0.65  # A pair that support just lifts to MODERATE is a copy so often.
# People paste among like things, and the made examples anywhere. So a real forgery weighs more.
OF_REAL = 8


def closest_copy(measured: Measured, evidence: Array) -> Array:
    """For each pair, its closest kinship with a copy that can support it, or 0."""
    supports = (evidence >= MODERATE) & (measured.kin > 0)
    for name, limit in LIMITS.items():
        values = measured.values[:, measured.names.index(name)]
        supports &= values[:, None] < values + limit
    return np.asarray(np.where(supports, measured.kin, KINSHIPS).min(1) % KINSHIPS)


def fit(examples: list[Example], measured: list[Measured], evidence: list[Array]) -> Array:
    """Only forged pictures count: one with a false finding is flagged with or without support."""
    rows = [
        (own, kinship, label == 1, OF_REAL if example.kind.startswith("labelled") else 1)
        for example, one, scores in zip(examples, measured, evidence)
        if 1 in one.labels
        for own, kinship, label in zip(scores, closest_copy(one, scores), one.labels)
        if kinship > 0 and LISTED < own < MODERATE
    ]
    own, kinships, right, weights = np.array(rows, float).reshape(-1, 4).T
    if len(set(right)) < 2:
        return np.zeros(KINSHIPS)
    terms = np.column_stack([own - MODERATE, np.eye(KINSHIPS)[kinships.astype(int), 1:]])
    line = LogisticRegression(fit_intercept=False).fit(terms, right, weights)
    slope, *odds = line.coef_[0]
    gains = (np.array(odds) - special.logit(RIGHT)) / max(slope, 1)
    return np.array([0, *gains.clip(0, MODERATE - LISTED)])
