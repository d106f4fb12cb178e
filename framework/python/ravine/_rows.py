"""The user's functions, each with its derivatives, behind one interface."""

import math
import sys
from typing import Any

import numpy as np

from ._space import Space
from ._types import Array, Function

# It balances the truncation and the rounding of a second-order difference.
_CENTRAL_STEP = sys.float_info.epsilon ** (1 / 3)


def is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocoo")


def dense(matrix: Any) -> Array:
    if is_sparse(matrix):
        matrix = matrix.toarray()
    elif hasattr(matrix, "matvec"):  # A LinearOperator.
        matrix = matrix @ np.eye(matrix.shape[1])
    return np.ascontiguousarray(matrix, dtype=float)


def real_vector(returned: Any, name: str) -> Array:
    """A copy, because a function may return the same array each time."""
    vector = np.array(returned)
    if vector.dtype != np.float64:
        if returned is None or vector.dtype.kind not in "biufO":
            raise TypeError(f"{name} must return real numbers, not {returned!r}")
        vector = vector.astype(float)
    return vector.ravel()


def one_number(returned: Any, name: str) -> float:
    values = real_vector(returned, name)
    if values.size != 1:
        raise ValueError(f"{name} must return one number, not {values.size}")
    return float(values[0])


def is_single_precision(returned: Any) -> bool:
    return getattr(returned, "itemsize", 0) == 4 and "float32" in str(returned.dtype)


def differences(function: Function, x: Array, space: Space) -> Array:
    """The Jacobian of a function that returns a vector, to second order and inside the bounds."""
    here = function(x)
    jacobian = np.zeros((here.size, x.size))

    def at(i: int, step: float) -> Any:
        moved = x.copy()
        moved[i] += step
        return function(moved)

    for i, wanted in enumerate(_CENTRAL_STEP * space.magnitudes(x)):
        below, above = x[i] - space.lower[i], space.upper[i] - x[i]
        if not space.is_continuous(i):
            continue
        if min(below, above) > wanted:
            jacobian[:, i] = (at(i, wanted) - at(i, -wanted)) / (2 * wanted)
        else:
            step = min(wanted, above / 3) if above > below else -min(wanted, below / 3)
            jacobian[:, i] = (4 * at(i, step) - at(i, 2 * step) - 3 * here) / (2 * step)
    return jacobian


def derivative(given: Any, space: Space, args: Any = ()) -> Function | bool:
    """SciPy's `jac`: a function; True if the values bring it along; False for differences."""
    if callable(given):
        return space.bind(given, args)
    if given is None or isinstance(given, bool | np.bool_):
        return bool(given)
    if isinstance(given, str) and given in ("2-point", "3-point"):
        return False
    raise ValueError(f"`jac` must be a function, True, '2-point' or '3-point', not {given!r}")


class Rows:
    """A function with a row for each number that it returns. It remembers its last point."""

    def __init__(self, name: str, space: Space, function: Function, jac: Function | bool) -> None:
        self.name = name
        self.space = space
        self.function = function
        self.jac = jac
        self.hess: Function | None = None  # Of x and the rows' weights.
        self.sparsity: Any = None  # A sparse matrix with the Jacobian's entries, where known.
        self.is_linear = False
        self.is_single_precision = False
        self.calls = 0
        self._size: int | None = None
        self._last_point = b""
        self._last: tuple[Array, Any] = (np.empty(0), None)

    @property
    def size(self) -> int:
        """Unless it is known, the function is called at the start."""
        return self.values(self.space.start).size if self._size is None else self._size

    def values(self, x: Array) -> Array:
        """The same point asked twice in a row is one call."""
        return self._last[0] if x.tobytes() == self._last_point else self.call(x)

    def call(self, x: Array) -> Array:
        self.calls += 1
        returned, jacobian = self.function(x.copy()), None
        if self.jac is True:
            returned, jacobian = self._as_pair(returned)
        values = real_vector(returned, self.name)
        if self._size is None:
            self.is_single_precision = is_single_precision(returned)
        elif self._size != values.size:
            raise ValueError(f"{self.name} returned {self._size} numbers, and then {values.size}")
        self._size, self._last_point, self._last = values.size, x.tobytes(), (values, jacobian)
        return values

    def jacobian(self, x: Array) -> Any:
        """An array or a sparse matrix."""
        if self.jac is False:
            return differences(self.values, x, self.space)
        if self.jac is True:
            self.values(x)
        return self._as_jacobian(self._last[1] if self.jac is True else self.jac(x.copy()))

    def curvature(self, x: Array, weights: Array) -> Any:
        """The Hessian of the weighted sum of the rows."""
        if self.hess is None:
            estimate = differences(lambda at: weights @ dense(self.jacobian(at)), x, self.space)
            return (estimate + estimate.T) / 2
        matrix = self.hess(x.copy(), weights)
        matrix = matrix if is_sparse(matrix) else np.atleast_2d(dense(matrix))
        if matrix.shape != (x.size, x.size):
            raise ValueError(f"the Hessian of {self.name} has the shape {matrix.shape}")
        return matrix

    def _as_pair(self, returned: Any) -> Any:
        if not isinstance(returned, (tuple, list)) or len(returned) != 2:
            raise TypeError(f"with `jac=True`, {self.name} must return (value, derivative)")
        return returned

    def _as_jacobian(self, matrix: Any) -> Any:
        if not is_sparse(matrix):
            matrix = dense(matrix)
        n, entries = self.space.size, math.prod(matrix.shape)
        shape = (self._size or entries // n, n)
        if matrix.shape == shape:
            return matrix
        if min(shape) == 1 and entries == max(shape):
            return matrix.reshape(shape)
        raise ValueError(f"the Jacobian of {self.name} has the shape {matrix.shape}, not {shape}")


class Objective(Rows):
    """One row. `value` and `gradient` are the commonest calls, where a microsecond shows, so they
    pass on what is in the right form already."""

    def __init__(self, space: Space, function: Function, jac: Function | bool) -> None:
        super().__init__("the objective", space, function, jac)
        self._size = 1
        self._brought: tuple[bytes, Any] = (b"", None)  # With `jac=True`: a point, its gradient.

    @property
    def calls_per_gradient(self) -> int:
        """Those of `differences`, which nothing else counts where workers make them."""
        return 0 if self.jac else 1 + 2 * sum(map(self.space.is_continuous, range(self.space.size)))

    def value(self, x: Array) -> float:
        self.calls += 1
        value = self.function(x.copy())
        if self.jac is True:
            value, gradient = self._as_pair(value)
            self._brought = x.tobytes(), gradient
        if isinstance(value, float):
            return value
        self.is_single_precision = is_single_precision(value)
        return one_number(value, self.name)

    def gradient(self, x: Array) -> Array:
        if self.jac is False:
            return differences(lambda at: np.array([self.value(at)]), x, self.space).ravel()
        if self.jac is True and x.tobytes() != self._brought[0]:
            self.value(x)
        gradient = self._brought[1] if self.jac is True else self.jac(x.copy())
        if type(gradient) is np.ndarray and gradient.shape == x.shape:
            return np.ascontiguousarray(gradient, float)
        return dense(self._as_jacobian(gradient)).ravel()

    def jacobian(self, x: Array) -> Array:
        return self.gradient(x)[None, :]
