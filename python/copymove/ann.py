"""ROSANNA: approximate nearest neighbours by Euclidean distance."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core

__all__ = ["Index"]

# Queries go to the compiled module in blocks, between which Ctrl-C is heard.
_BLOCK = 2048
_MOST_NEIGHBOURS = 65536


def _matrix(name: str, values: ArrayLike) -> NDArray[np.float32]:
    array = np.asarray(values)
    if array.dtype.kind not in "uif":
        raise TypeError(f"{name} must be numbers, not {array.dtype}")
    if array.ndim != 2 or not 0 < array.shape[1] <= _arguments.LARGEST_INT:
        raise ValueError(f"the shape of {name} must be (count, dimension), not {array.shape}")
    with np.errstate(over="ignore"):
        return np.require(array, np.float32, ["C", "A"])


class Index:
    """An index of a copy of the rows of `vectors`. Any number of threads may search it.

    A higher G, by default 4, is faster and finds less. A higher R finds more, for time and memory.
    """

    def __init__(
        self, vectors: ArrayLike, *, G: int | None = None, R: int = 8, seed: int = 1
    ) -> None:
        matrix = _matrix("vectors", vectors)
        self._index = _core.Index(
            matrix,
            min(4, matrix.shape[1]) if G is None else _arguments.whole_number("G", G, 1),
            _arguments.whole_number("R", R, 1),
            _arguments.whole_number("seed", seed, 0, 2**63 - 1),
        )

    def search(
        self, queries: ArrayLike, k: int = 1, *, C: int = 4
    ) -> tuple[NDArray[np.float32], NDArray[np.int64]]:
        """Squared distances and ids, each of shape (queries, k), as Faiss gives them.

        A higher C finds more, for time. Where too few candidates were met, the id is -1 and the
        distance is infinite.
        """
        matrix = _matrix("queries", np.atleast_2d(queries))
        k = _arguments.whole_number("k", k, 1, max(len(self), _MOST_NEIGHBOURS))
        cones = _arguments.whole_number("C", C, 1)
        distances = np.empty((len(matrix), k), np.float32)
        ids = np.empty((len(matrix), k), np.int64)
        for start in range(0, len(matrix), _BLOCK):
            rows = slice(start, start + _BLOCK)
            squares, found = self._index.search(matrix[rows], k, cones)
            distances[rows] = np.frombuffer(squares, np.float32).reshape(-1, k)
            ids[rows] = np.frombuffer(found, np.int32).reshape(-1, k)
        return distances, ids

    def knn_query(
        self, queries: ArrayLike, k: int = 1, *, C: int = 4
    ) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
        """The same as search, with the ids first, as hnswlib gives them."""
        distances, ids = self.search(queries, k, C=C)
        return ids, distances

    def save(self, path: _arguments.Path) -> None:
        """Writes the index and its vectors, in the format of the C++ library."""
        self._index.save(_arguments.path_bytes(path))

    @classmethod
    def load(cls, path: _arguments.Path) -> "Index":
        index = cls.__new__(cls)
        index._index = _core.Index.load(_arguments.path_bytes(path))
        return index

    @property
    def dimension(self) -> int:
        return self._index.shape()[1]

    def __len__(self) -> int:
        return self._index.shape()[0]

    def __repr__(self) -> str:
        return f"<copymove.ann.Index: {len(self)} vectors of dimension {self.dimension}>"
