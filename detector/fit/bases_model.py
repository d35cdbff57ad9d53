"""The fixed basis in which each kind of term is indexed: see retrieval/inverted_file.h."""
from __future__ import annotations

import numpy as np

from canvas import Array

COMPONENTS = 32
# The spread of a coordinate, in steps of its code.
SPREAD = 3
# Weak components are raised halfway, in the logarithm, to the strength of the first.
WHITENING = 0.25


def basis_of(terms: Array, rng: np.random.Generator) -> Array:
    """A row of weights for each component of a term, and a last one of offsets."""
    variances, axes = np.linalg.eigh(np.cov(terms.T))
    leading = axes[:, -COMPONENTS:] * variances[-COMPONENTS:] ** -WHITENING
    weights = leading @ np.linalg.qr(rng.standard_normal((COMPONENTS, COMPONENTS)))[0]
    weights *= SPREAD / np.sqrt((terms @ weights).var(0).mean())
    basis: Array = np.vstack([weights, -np.median(terms @ weights, 0)])
    return basis


def fit(tables: list[Array]) -> str:
    """Each row of a table is a term's kind, and then its vector."""
    table, rng = np.vstack(tables), np.random.default_rng(1)
    lines = []
    for kind in np.unique(table[:, 0]):
        terms = table[table[:, 0] == kind, 1:].astype(float)
        print(f"Kind {kind:.0f}: {len(terms)} terms.")
        lines += [",".join(f"{value:.2f}" for value in row) for row in basis_of(terms, rng)]
    return ",\n".join(lines) + "\n"
