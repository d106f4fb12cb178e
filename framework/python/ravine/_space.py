"""The variables: a vector as SciPy has it, or names as a run file has them."""

import itertools
import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._text import faults_without_places, to_yaml
from ._types import Array, Function


class Space:
    """The user's functions take one array."""

    def __init__(self, variables: list[_native.Variable]) -> None:
        self.variables = variables
        self.size = len(variables)
        self.lower = np.array([v.lower for v in variables])
        self.upper = np.array([v.upper for v in variables])
        self.start = np.array([v.start for v in variables])

    def sections(self) -> dict[str, Any]:
        """What the run file's `problem` must say of the variables."""
        return {}

    def bind(self, function: Function, args: Sequence[Any] = ()) -> Function:
        """`function`, as one of the vector of all variables."""
        return (lambda x: function(x, *args)) if args else function

    def shown(self, x: Array) -> Any:
        """A point as the user sees it."""
        return x

    def vector(self, point: Any) -> Array:
        """The reverse of `shown`."""
        return np.array(point, dtype=float)

    def completed(self, free: Array) -> Array:
        """A whole point from a stage's, which lacks the fixed variables."""
        if free.size == self.size:
            return free
        x: Array = self.start.copy()
        x[self.lower < self.upper] = free
        return x

    def is_continuous(self, i: int) -> bool:
        """Whether that variable can take a small step."""
        v = self.variables[i]
        return v.lower < v.upper and not v.integer and not v.values

    def magnitudes(self, x: Array) -> Array:
        """The size of each variable, for the steps of differences."""
        least = np.where(self.start == 0, 1.0, 1e-3 * np.abs(self.start))
        sizes: Array = np.maximum(np.abs(x), least)
        return sizes


@dataclass(frozen=True)
class _Argument:
    name: str
    entries: slice
    shape: tuple[int, ...]
    is_whole: bool

    def value(self, x: Array) -> Any:
        """If `x` has a column for each of several points, the value has that axis too."""
        value = x[self.entries].reshape(self.shape + x.shape[1:])
        if self.is_whole:
            value = value.astype(np.int64)
        return value if value.ndim > 0 else value.item()


class NamedSpace(Space):
    """The user's functions take each variable as a keyword argument."""

    def __init__(self, declared: Mapping[str, Any]) -> None:
        self.declared = declared
        # The host reads the declarations, so that every form of a run file means the same here.
        text = to_yaml({"problem": {"variables": declared, "minimize": "0"}})
        with faults_without_places():
            super().__init__(_native.Session.from_text(text, ".").evaluate_start().variables)
        self.arguments: list[_Argument] = []
        first = 0
        for name, group in itertools.groupby(self.variables, lambda v: v.name.partition("[")[0]):
            entries = list(group)
            shape = tuple(int(index[:-1]) for index in entries[-1].name.split("[")[1:])
            is_whole = all(
                v.integer or (v.values and all(value.is_integer() for value in v.values))
                for v in entries
            )
            self.arguments.append(
                _Argument(name, slice(first, first + len(entries)), shape, is_whole)
            )
            first += len(entries)

    def sections(self) -> dict[str, Any]:
        return {"variables": self.declared}

    def bind(self, function: Function, args: Sequence[Any] = ()) -> Function:
        return lambda x: self._in_order(function(*args, **self.shown(x)))

    def shown(self, x: Array) -> dict[str, Any]:
        return {argument.name: argument.value(x) for argument in self.arguments}

    def vector(self, point: Any) -> Array:
        return np.concatenate([np.ravel(point[a.name]) for a in self.arguments], dtype=float)

    def _in_order(self, returned: Any) -> Any:
        """A gradient may be a dict by the variables' names."""
        if isinstance(returned, tuple):
            return tuple(map(self._in_order, returned))
        return self.vector(returned) if isinstance(returned, Mapping) else returned


def limits(bounds: Any, size: int) -> tuple[Array, Array]:
    """From SciPy's `Bounds`, or a pair for each variable, in which None is no bound."""
    if bounds is None:
        return np.full(size, -math.inf), np.full(size, math.inf)
    if hasattr(bounds, "lb"):
        return spread(bounds.lb, size, "bounds"), spread(bounds.ub, size, "bounds")
    pairs = list(bounds)
    if any(np.ndim(pair) != 1 or len(pair) != 2 for pair in pairs):
        raise ValueError("`bounds` must be a `Bounds`, or a (lower, upper) pair for each variable")
    lower = [-math.inf if low is None else low for low, _ in pairs]
    upper = [math.inf if high is None else high for _, high in pairs]
    return spread(lower, size, "bounds"), spread(upper, size, "bounds")


def spread(value: Any, size: int, name: str) -> Array:
    """One number for all, or one for each."""
    array = np.asarray(value, dtype=float).ravel()
    if array.size not in (1, size):
        raise ValueError(f"`{name}` has {array.size} entries, where 1 or {size} would fit")
    return array if array.size == size else np.full(size, array[0])


def _declaration(value: Any) -> Any:
    """A number or an array is a start. All else is as in a run file."""
    if isinstance(value, np.ndarray) and value.ndim > 0:
        return {"size": value.size if value.ndim == 1 else value.shape, "start": value}
    return {"start": value} if np.isscalar(value) else value


def make_space(x0: Any, bounds: Any = None, integrality: Any = None, scale: Any = None) -> Space:
    if isinstance(x0, Mapping):
        if any(given is not None for given in (bounds, integrality, scale)):
            raise ValueError("named variables carry their own bounds, types and scales")
        return NamedSpace({name: _declaration(value) for name, value in x0.items()})

    if np.iscomplexobj(x0):
        raise ValueError("`x0` must be real")
    start = np.atleast_1d(np.asarray(x0, dtype=float))
    if start.ndim != 1 or start.size == 0 or not np.isfinite(start).all():
        raise ValueError("`x0` must be a vector of finite numbers")
    n = start.size
    lower, upper = limits(bounds, n)
    if not (lower <= upper).all():
        raise ValueError("each lower bound must be a number no greater than its upper bound")
    is_integer = np.zeros(n, dtype=bool)
    if integrality is not None:
        is_integer = spread(integrality, n, "integrality") != 0
        start = np.where(is_integer, np.round(start), start)
        lower = np.where(is_integer, np.ceil(lower), lower)
        upper = np.where(is_integer, np.floor(upper), upper)
    scales = np.zeros(n) if scale is None else spread(scale, n, "x_scale")
    inside = np.minimum(np.maximum(start, lower), upper)
    if (inside != start).any():
        logging.getLogger("ravine").warning("`x0` lies outside the bounds, and is moved inside")
    columns = (lower, upper, inside, scales, is_integer)
    names = (f"x[{i + 1}]" for i in range(n))
    return Space(list(map(_native.Variable, names, *(column.tolist() for column in columns))))
