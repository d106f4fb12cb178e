"""The models that the host evaluates. native/function_model.cpp is the other side."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._constraints import Constraints
from ._rows import Objective, Rows, dense, is_sparse, one_number, real_vector
from ._space import NamedSpace, Space
from ._sparsity import LEAST_SPARSE_ENTRIES, Packing, jacobian_entries, probes, stored_entries
from ._types import Array, Function

# The bits of `wants`.
VALUES, SLOPES, CURVATURE = 1, 2, 4

_Pattern = tuple[list[int], list[int]] | None


@dataclass
class Description:
    """What the host must know before it asks for a point."""

    variables: list[_native.Variable]
    flags: int = 0
    constraints: list[tuple[str, bool]] = field(default_factory=list)
    linear: list[bool] = field(default_factory=list)
    residual_count: int = 0
    outputs: list[str] = field(default_factory=list)
    constraint_pattern: _Pattern = None
    residual_pattern: _Pattern = None
    hessian_pattern: _Pattern = None


class Answer(NamedTuple):
    """The host takes any tuple that begins as this does."""

    objective: Array | float | None = None
    gradient: Array | None = None
    constraints: Array | None = None
    residuals: Array | None = None
    outputs: Array | None = None
    constraint_jacobian: Array | None = None
    residual_jacobian: Array | None = None
    hessian: Array | None = None


def has_no_value(error: Exception) -> bool:
    """Whether this is how Python's `math` says what C and NumPy say by NaN or an infinity."""
    domain_errors = ("math domain error", "expected a positive input", "expected a nonnegative in")
    return isinstance(error, OverflowError) or (
        isinstance(error, ValueError) and str(error).startswith(domain_errors)
    )


class Model:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.description = Description(space.variables)

    def evaluate(self, x: Array, wants: int, weights: Array | None) -> tuple[Any, ...] | float:
        raise NotImplementedError

    def answer(self, x: Array, wants: int, weights: Array | None) -> tuple[Any, ...] | float | str:
        """A search strays where its author never looked, and must be able to back off."""
        try:
            return self.evaluate(x, wants, weights)
        except (OverflowError, ValueError) as error:
            if not has_no_value(error) or x.ndim > 1 or np.array_equal(x, self.space.start):
                raise
            return f"{type(error).__name__}: {error}"


class Minimization(Model):
    """The host has derivatives for all the functions or for none, and then takes differences.

    So that those which were given are used, we take the missing ones by differences ourselves. That
    hides calls of the objective from the host, so it is done only if `may_difference`.
    """

    def __init__(
        self, objective: Objective, constraints: Constraints, may_difference: bool
    ) -> None:
        super().__init__(objective.space)
        self.objective = objective
        self.constraints = constraints
        given = [rows.jac for rows in constraints.functions if not rows.is_linear]
        self._has_slopes = bool(objective.jac or (may_difference and any([objective.hess, *given])))
        self._is_unconstrained = not constraints
        self._is_plain = self._is_unconstrained and not self._has_slopes
        self._hessian_packing: Packing | None = None
        self.description.constraints = constraints.names
        self.description.linear = constraints.linear
        if self._has_slopes:
            self._offer_gradients()
        if objective.hess:
            self._offer_hessians()
        self._warn_of_unused_derivatives()

    def _offer_gradients(self) -> None:
        self.description.flags |= _native.GRADIENTS
        self.constraints.find_pattern()
        if self.constraints.packing:
            self.description.constraint_pattern = self.constraints.packing.pattern()

    def _offer_hessians(self) -> None:
        if not self._has_slopes:
            raise ValueError("`hess` needs `jac` here, because the run has a budget or a precision")
        lacking = [r.name for r in self.constraints.functions if not (r.hess or r.is_linear)]
        if lacking and self.constraints.packing:  # Differences would fill the matrix.
            warnings.warn(
                f"{lacking[0]} has no `hess`, so that of the objective is not used", stacklevel=4
            )
            return
        self.description.flags |= _native.HESSIANS
        weights = np.random.default_rng(0).uniform(1, 2, 1 + len(self.constraints))
        if self.space.size**2 >= LEAST_SPARSE_ENTRIES and all(
            map(is_sparse, self._curvatures(self.space.start, weights))
        ):
            shares = [share for x in probes(self.space) for share in self._curvatures(x, weights)]
            self._hessian_packing = Packing("the Hessian", stored_entries(shares), True)
            self.description.hessian_pattern = self._hessian_packing.pattern()

    def _warn_of_unused_derivatives(self) -> None:
        is_used = {"jac": self._has_slopes, "hess": self.objective.hess}
        for rows in self.constraints.functions:
            for kind in ("jac", "hess"):
                if getattr(rows, kind) and not rows.is_linear and not is_used[kind]:
                    warnings.warn(
                        f"the objective has no `{kind}`, so that of {rows.name} is not used",
                        stacklevel=4,
                    )

    def _curvatures(self, x: Array, weights: Array) -> list[Any]:
        own = self.objective.curvature(x, weights[:1])
        return [own, *self.constraints.curvatures(x, weights[1:])]

    def _hessian(self, x: Array, weights: Array) -> Array:
        convert = self._hessian_packing.pack if self._hessian_packing else dense
        return dense(sum(map(convert, self._curvatures(x, weights))))

    def evaluate(self, x: Array, wants: int, weights: Array | None) -> tuple[Any, ...] | float:
        if self._is_plain:
            return self.objective.value(x)
        value = self.objective.value(x) if wants & VALUES else None
        if self._is_unconstrained and not wants & CURVATURE:  # A plain tuple is made sooner.
            return value, self.objective.gradient(x) if wants & SLOPES else None
        return self._answer_with(value, x, wants, weights)

    def _answer_with(self, value: float | None, x: Array, wants: int, weights: Any) -> Answer:
        rows = self.constraints or None
        return Answer(
            objective=value,
            constraints=rows.values(x) if rows and wants & VALUES else None,
            gradient=self.objective.gradient(x) if wants & SLOPES else None,
            constraint_jacobian=rows.jacobian(x) if rows and wants & SLOPES else None,
            hessian=self._hessian(x, weights) if wants & CURVATURE else None,
        )


class VectorizedMinimization(Minimization):
    """The objective takes a column for each point. The other functions take one point."""

    def __init__(self, objective: Objective, constraints: Constraints) -> None:
        if objective.jac is True:
            raise ValueError("with `vectorized`, `jac` must be a function of its own")
        super().__init__(objective, constraints, may_difference=False)
        self.description.flags |= _native.BATCHED

    def evaluate(self, x: Array, wants: int, weights: Array | None) -> Answer:
        values = None
        if wants & VALUES:
            values = real_vector(self.objective.function(x.T.copy()), "the objective")
            if values.size != len(x):
                raise ValueError(
                    f"the objective got {len(x)} points, a column each, and returned "
                    f"{values.size} numbers"
                )
        if self._is_plain:
            return Answer(values)
        rest = [
            self._answer_with(None, point, wants, None if weights is None else weights[p])
            for p, point in enumerate(x)
        ]
        arrays = [None if part[0] is None else np.array(part) for part in zip(*rest, strict=True)]
        return Answer(values, *arrays[1:])


class SumOfSquares(Model):
    """Of `rows`, which are `residuals` or are made from them by a robust loss."""

    def __init__(self, rows: Rows, flags: int, residuals: Rows) -> None:
        super().__init__(rows.space)
        self.rows = rows
        self.residuals = residuals
        self._best: tuple[float, Array | None, Array | None] = (np.inf, None, None)
        self._packing: Packing | None = None
        if rows.size == 0:
            raise ValueError(f"{rows.name} returned no numbers")
        self.description.residual_count = rows.size
        self.description.flags = flags | (_native.GRADIENTS if rows.jac else 0)
        is_large = rows.size * self.space.size >= LEAST_SPARSE_ENTRIES
        if rows.sparsity is not None or (
            is_large and rows.jac and is_sparse(rows.jacobian(self.space.start))
        ):
            self._packing = Packing("the Jacobian", jacobian_entries(rows))
            self.description.residual_pattern = self._packing.pattern()

    def known_residuals(self, x: Array) -> Array | None:
        """They are kept for the best point that this process has evaluated."""
        _, at, residuals = self._best
        return residuals if at is not None and np.array_equal(at, x) else None

    def evaluate(self, x: Array, wants: int, weights: Array | None) -> Answer:
        residuals = self.rows.values(x)
        objective = float(residuals @ residuals)
        if objective < self._best[0]:
            self._best = objective, x, self.residuals.values(x)
        if not wants & SLOPES:
            return Answer(objective, residuals=residuals)
        jacobian = self.rows.jacobian(x)
        return Answer(
            objective,
            residuals=residuals,
            gradient=dense(2 * (jacobian.T @ residuals)),
            residual_jacobian=self._packing.pack(jacobian) if self._packing else dense(jacobian),
        )


class NamedOutputs(Model):
    """A function that returns a dict, for a run file's formulas. One number is the objective."""

    def __init__(self, function: Function, space: NamedSpace) -> None:
        super().__init__(space)
        self._function = function
        self._first: Any = function(**space.shown(space.start.copy()))
        self._names = list(self._first) if isinstance(self._first, Mapping) else []
        for name in self._names:
            value = self._first[name]
            entries = [f"{name}[{k + 1}]" for k in range(np.size(value))]
            self.description.outputs += entries if np.ndim(value) > 0 else [name]
        if self._names:
            self.description.flags = _native.NO_GOAL

    def evaluate(self, x: Array, wants: int, weights: Array | None) -> Answer:
        returned, self._first = self._first, None
        if returned is None or not np.array_equal(x, self.space.start):
            returned = self._function(**self.space.shown(x.copy()))
        if not self._names:
            return Answer(one_number(returned, "the model"))
        outputs = [real_vector(returned[name], f"the model's `{name}`") for name in self._names]
        return Answer(0.0, outputs=np.concatenate(outputs))
