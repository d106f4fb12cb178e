"""SciPy's sparse matrices as the host takes them: one fixed pattern, and the values on it."""

import importlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._rows import Rows, is_sparse
from ._space import Space
from ._types import Array

# A matrix with fewer entries is cheap to treat as dense, which needs no guess at its pattern.
LEAST_SPARSE_ENTRIES = 10_000


def csr(matrix: Any) -> Any:
    """Only for a problem that has a sparse matrix, and so has SciPy."""
    return importlib.import_module("scipy.sparse").csr_matrix(matrix, dtype=float, copy=True)


def stacked(matrices: Iterable[Any]) -> Any:
    return importlib.import_module("scipy.sparse").vstack([csr(m) for m in matrices], format="csr")


def stored_entries(matrices: Iterable[Any]) -> Any:
    """Above 0 wherever one of them stores an entry, even a zero."""
    total: Any = 0
    for matrix in matrices:
        marks = csr(matrix if is_sparse(matrix) else np.ones_like(matrix))
        marks.data[:] = 1
        total = total + marks
    return total


def probes(space: Space) -> list[Array]:
    """The start, and points near it where no entry is 0 by accident, as often at the start."""
    random = np.random.default_rng(0)
    reach = 1e-3 * space.magnitudes(space.start)
    reach[[v.integer or bool(v.values) for v in space.variables]] = 0
    low = np.maximum(space.start - reach, space.lower)
    high = np.minimum(space.start + reach, space.upper)
    return [space.start, random.uniform(low, high), random.uniform(low, high)]


def jacobian_entries(rows: Rows) -> Any:
    if rows.sparsity is not None:
        if rows.sparsity.shape != (shape := (rows.size, rows.space.size)):
            raise ValueError(f"`jac_sparsity` has the shape {rows.sparsity.shape}, not {shape}")
        return csr(rows.sparsity != 0)
    if rows.is_linear:
        return csr(rows.jacobian(rows.space.start) != 0)
    if rows.jac is False:
        return csr(np.ones((rows.size, rows.space.size)))
    return stored_entries(rows.jacobian(x) for x in probes(rows.space))


class Packing:
    """A pattern. That of a symmetric matrix has only the lower triangle."""

    def __init__(self, name: str, entries: Any, is_symmetric: bool = False) -> None:
        self._name = name
        self._is_symmetric = is_symmetric
        self._height, self._width = entries.shape
        self._places = np.unique(self._entries(entries + entries.T if is_symmetric else entries)[0])

    def pattern(self) -> tuple[list[int], list[int]]:
        """Compressed rows."""
        starts = np.searchsorted(self._places, self._width * np.arange(self._height + 1))
        return starts.tolist(), (self._places % self._width).tolist()

    def pack(self, matrix: Any) -> Array:
        places, values = self._entries(matrix)
        if not np.isin(places, self._places).all():
            row, column = divmod(int(np.setdiff1d(places, self._places)[0]), self._width)
            raise ValueError(
                f"{self._name} has an entry at ({row}, {column}) that it lacked near the start; "
                "store a zero wherever a number may appear"
            )
        packed = np.bincount(np.searchsorted(self._places, places), values, self._places.size)
        return np.asarray(packed, dtype=float)

    def _entries(self, matrix: Any) -> tuple[Any, Array]:
        entries = (matrix if is_sparse(matrix) else csr(matrix)).tocoo()
        kept = entries.data != 0
        if self._is_symmetric:
            kept &= entries.row >= entries.col
        places = entries.row[kept].astype(np.int64) * self._width + entries.col[kept]
        return places, entries.data[kept]
