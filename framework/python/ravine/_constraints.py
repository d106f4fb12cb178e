"""SciPy's constraints, lower <= f(x) <= upper, as the host's rows, each <= 0 or == 0."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._options import refuse_unknown, second_derivative
from ._rows import Rows, dense, derivative, is_sparse
from ._space import Space, spread
from ._sparsity import LEAST_SPARSE_ENTRIES, Packing, csr, jacobian_entries, stacked
from ._types import Array

_Limited = tuple[Rows, Any, Any]


def _from_dict(name: str, given: Mapping[str, Any], space: Space) -> _Limited:
    refuse_unknown(given, ("type", "fun", "jac", "args"), f"a key of {name}")
    kind = str(given.get("type")).lower()
    if kind not in ("eq", "ineq") or "fun" not in given:
        raise ValueError(f"{name} needs a `fun`, and a `type` of 'eq' or 'ineq'")
    args = given.get("args", ())
    jac = derivative(given.get("jac"), space, args)
    return Rows(name, space, space.bind(given["fun"], args), jac), 0, 0 if kind == "eq" else np.inf


def _from_matrix(name: str, given: Any, space: Space) -> _Limited:
    matrix = csr(given.A) if is_sparse(given.A) else np.atleast_2d(dense(given.A))
    if matrix.shape[1] != space.size:
        raise ValueError(f"{name} has {matrix.shape[1]} columns for {space.size} variables")
    rows = Rows(name, space, lambda x: matrix @ x, lambda _: matrix)
    rows.is_linear = True
    return rows, given.lb, given.ub


def _from_function(name: str, given: Any, space: Space) -> _Limited:
    for hint in ("finite_diff_rel_step", "finite_diff_jac_sparsity"):
        if getattr(given, hint, None) is not None:
            raise ValueError(f"Ravine does not support `{hint}`, which {name} sets")
    rows = Rows(name, space, space.bind(given.fun), derivative(given.jac, space))
    if hess := second_derivative(given.hess):
        rows.hess = lambda x, weights: space.bind(hess, (weights,))(x)
    return rows, given.lb, given.ub


def _read(name: str, given: Any, space: Space) -> _Limited:
    if isinstance(given, Mapping):
        return _from_dict(name, given, space)
    if not hasattr(given, "A") and not hasattr(given, "fun"):
        raise TypeError(f"{name} is no dict, `LinearConstraint` or `NonlinearConstraint`")
    if np.any(getattr(given, "keep_feasible", False)):
        raise ValueError(f"Ravine keeps only bounds feasible, and {name} sets `keep_feasible`")
    return (_from_matrix if hasattr(given, "A") else _from_function)(name, given, space)


def _sides(name: str, lower: Array, upper: Array) -> Iterator[tuple[int, float, float, str, bool]]:
    """For each limit: the function's row, the sign, the limit, a name, and whether it is equal."""
    for j, (low, high) in enumerate(zip(lower.tolist(), upper.tolist(), strict=True)):
        label = name if lower.size == 1 else f"{name}[{j + 1}]"
        if not low <= high:
            raise ValueError(f"{label} has the limits {low} and {high}")
        is_range = low > -np.inf and high < np.inf
        if low == high:
            yield j, 1, low, label, True
            continue
        if low > -np.inf:
            yield j, -1, low, label + " (lower)" * is_range, False
        if high < np.inf:
            yield j, 1, high, label + " (upper)" * is_range, False


class Constraints:
    def __init__(self, given: Any, space: Space) -> None:
        if given is None:
            given = ()
        items = [given] if isinstance(given, Mapping) or hasattr(given, "lb") else given
        self.space = space
        self.functions: list[Rows] = []
        self.names: list[tuple[str, bool]] = []  # With whether each is an equality.
        self.linear: list[bool] = []
        self.packing: Packing | None = None
        self._height = 0  # Of all the functions' rows, stacked.
        picks, signs, limits = [], [], []
        for k, item in enumerate(items):
            rows, lower, upper = _read(f"constraint {k + 1}", item, space)
            lower, upper = spread(lower, rows.size, "lb"), spread(upper, rows.size, "ub")
            for j, sign, limit, name, is_equality in _sides(rows.name, lower, upper):
                picks.append(self._height + j)
                signs.append(sign)
                limits.append(limit)
                self.names.append((name, is_equality))
                self.linear.append(rows.is_linear)
            self.functions.append(rows)
            self._height += rows.size
        self._picks = np.array(picks, dtype=np.intp)
        self._signs, self._limits = np.array(signs, dtype=float), np.array(limits, dtype=float)

    def __len__(self) -> int:
        return len(self.names)

    def find_pattern(self) -> None:
        """Packs the Jacobian from now on, if it is large and the user's matrices are sparse."""
        if len(self) * self.space.size >= LEAST_SPARSE_ENTRIES and any(
            rows.jac and is_sparse(rows.jacobian(self.space.start)) for rows in self.functions
        ):
            entries = stacked(map(jacobian_entries, self.functions))[self._picks]
            self.packing = Packing("the constraints' Jacobian", entries)

    def values(self, x: Array) -> Array:
        values = np.concatenate([rows.values(x) for rows in self.functions])
        return dense(self._signs * (values[self._picks] - self._limits))

    def jacobian(self, x: Array) -> Array:
        matrices = [rows.jacobian(x) for rows in self.functions]
        if self.packing:
            return self.packing.pack(stacked(matrices)[self._picks].multiply(self._signs[:, None]))
        return dense(self._signs[:, None] * np.vstack([dense(m) for m in matrices])[self._picks])

    def curvatures(self, x: Array, weights: Array) -> Iterator[Any]:
        """Each nonlinear function's share of the Hessian of the weighted rows."""
        stacked_weights = np.bincount(self._picks, self._signs * weights, self._height)
        first = 0
        for rows in self.functions:
            if not rows.is_linear:
                yield rows.curvature(x, dense(stacked_weights[first : first + rows.size]))
            first += rows.size
