"""A start for a fit whose function is a black box.

The parameters that enter linearly are found by probing, and are then solved for, as in Golub and
Pereyra's variable projection. The others are drawn from the values that the data suggest, and
improved one at a time. Short local searches from the best few decide among them.
"""

import contextlib
import types
from typing import Any, NamedTuple

import numpy as np

from ._data_scales import likely_values
from ._residuals import solve_squares
from ._rows import Rows
from ._session import quiet_arithmetic
from ._space import make_space
from ._types import Array, Function

_LINEARITY_PROBES = 12
_ROUNDING = 1e-10  # A second difference below this share of the values is taken for 0.
_DRAWS_PER_PARAMETER = 60
_SWEPT_DRAWS = 5
_MOST_SWEEPS = 3
_LOCAL_SEARCHES = 8
_LOCAL_ITERATIONS = 60
_MANY_ROWS = 10_000  # From here on a call is slow, and only the best two draws are swept.
_SAME_COST = 1e-6


class _Trial(NamedTuple):
    cost: float
    p: Array


class _Spent(Exception):
    """The evaluations that were allowed have run out."""


class _Scout:
    def __init__(
        self, predict: Function, observed: Array, box: tuple[Array, Array], allowed: int
    ) -> None:
        self._predict = predict
        self._observed = observed
        self._lower, self._upper = box
        self._allowed = allowed
        self._random = np.random.default_rng(0)
        self._linear = np.zeros(self._lower.size, dtype=bool)
        self._kinds: list[list[Array]] = []
        self.calls = 0
        self.first_error: Exception | None = None
        self.trials: list[_Trial] = []

    def values(self, p: Array) -> Array:
        """A wild guess may well lie outside the function's domain."""
        if self.calls >= self._allowed:
            raise _Spent
        self.calls += 1
        try:
            return np.asarray(self._predict(p))
        except (ArithmeticError, ValueError) as error:
            self.first_error = self.first_error or error
            return np.full(self._observed.size, np.nan)

    def clipped(self, p: Array) -> Array:
        return np.minimum(np.maximum(p, self._lower), self._upper)

    def trial(self, p: Array) -> _Trial:
        misses = self.values(p) - self._observed
        cost = float(misses @ misses)
        return _Trial(cost if np.isfinite(cost) else np.inf, p)

    def choose_values(self, kinds: list[Array]) -> None:
        """Each parameter gets those within its bounds, and some across the bounds themselves."""
        for low, high in zip(self._lower, self._upper, strict=True):
            own = []
            if np.isfinite(high - low):
                own.append(np.linspace(low, high, 9)[1:-1])
                if low > 0:
                    own.append(np.geomspace(low, high, 9)[1:-1])
            elif np.isfinite(edge := low if np.isfinite(low) else high):
                own.append(
                    edge + (abs(edge) or 1) * np.array([0.1, 1, 10]) * (1 if edge == low else -1)
                )
            inside = [kind[(low <= kind) & (kind <= high)] for kind in kinds + own]
            self._kinds.append([kind for kind in inside if kind.size > 0])

    def draw(self) -> Array:
        kinds = [own[self._random.integers(len(own))] for own in self._kinds]
        return np.array([kind[self._random.integers(kind.size)] for kind in kinds])

    def _step_inside(self, p: Array, size: Array) -> Array:
        """Twice this step from `p` is still within the bounds."""
        above, below = self._upper - p, p - self._lower
        return np.where(above >= below, np.minimum(size, above / 3), -np.minimum(size, below / 3))

    def _is_straight(self, p: Array, moved: Any) -> bool | None:
        """Whether the values are affine along a line that moves those parameters, if it shows."""
        size = self._random.uniform(0.5, 1, p.size) * np.where(p != 0, np.abs(p), 1)
        step = moved * self._step_inside(p, size)
        first, second, third = (self.values(p + k * step) for k in range(3))
        noise = _ROUNDING * np.abs([first, second, third]).max()
        if not np.isfinite(noise) or np.abs(third - first).max() <= noise:
            return None
        return bool(np.abs(first - 2 * second + third).max() <= noise)

    def find_linear_parameters(self) -> None:
        """In a*b*x either is linear, but not both together, so each must be so with the others."""
        for j in range(self._linear.size):
            alone = np.arange(self._linear.size) == j
            verdicts: list[bool | None] = []
            while len(verdicts) < _LINEARITY_PROBES and False not in verdicts:
                moved = alone | self._linear if len(verdicts) % 2 else alone
                verdicts.append(self._is_straight(self.draw(), moved))
            self._linear[j] = True in verdicts[::2] and False not in verdicts

    def projected(self, p: Array) -> _Trial:
        """`p` with the best values of its linear parameters."""
        if not self._linear.any():
            return self.trial(p)
        p = self.clipped(np.where(self._linear, 0, p))
        steps = self._step_inside(p, np.maximum(np.abs(p), np.abs(self._observed).max() or 1))
        base = self.values(p)
        moves = np.diag(steps)[self._linear]
        columns = np.array([self.values(p + move) - base for move in moves]).T
        lengths = np.linalg.norm(columns, axis=0)
        if not np.isfinite(lengths).all():
            return _Trial(np.inf, p)
        lengths[lengths == 0] = 1
        # Columns that nearly cancel would fit by huge values, far from any minimum.
        shares = np.linalg.lstsq(columns / lengths, self._observed - base, rcond=1e-8)[0] / lengths
        best = self.clipped(p + shares @ moves)
        taken = np.divide(best - p, steps, out=np.zeros(p.size), where=steps != 0)[self._linear]
        misses = base + columns @ taken - self._observed
        cost = float(misses @ misses)
        return _Trial(cost if np.isfinite(cost) else np.inf, best)

    def sweep(self, best: _Trial) -> _Trial:
        """Tries every likely value of each nonlinear parameter in turn."""
        for _ in range(_MOST_SWEEPS):
            before = best.cost
            for j in np.flatnonzero(~self._linear):
                for value in np.concatenate(self._kinds[j]):
                    p = best.p.copy()
                    p[j] = value
                    if (trial := self.projected(p)).cost < best.cost * (1 - _SAME_COST):
                        best = trial
            if best.cost == before:
                break
        return best

    def descend(self, start: _Trial) -> _Trial:
        if self.calls >= self._allowed:
            raise _Spent
        space = make_space(start.p, types.SimpleNamespace(lb=self._lower, ub=self._upper))
        rows = Rows("the function", space, lambda p: self.values(p) - self._observed, False)
        pipeline = {"levenberg-marquardt": {"iterations": _LOCAL_ITERATIONS, "tolerance": 1e-10}}
        result = solve_squares(rows, 0, {"pipeline": pipeline, "verify": False})
        return _Trial(2 * result.cost, result.x) if result.cost >= 0 else start

    def best_few(self, count: int) -> list[_Trial]:
        """Trials of one cost are one curve, and count once."""
        few: list[_Trial] = []
        for trial in sorted(self.trials, key=lambda trial: trial.cost):
            if np.isfinite(trial.cost) and (not few or trial.cost > few[-1].cost * 1.001):
                few.append(trial)
        return few[:count]

    def search(self) -> None:
        self.trials.append(self.trial(self.clipped(np.ones(self._linear.size))))
        self.find_linear_parameters()
        for _ in range(1 + _DRAWS_PER_PARAMETER * int(np.sum(~self._linear))):
            self.trials.append(self.projected(self.draw()))
        for trial in self.best_few(_SWEPT_DRAWS if self._observed.size < _MANY_ROWS else 2):
            self.trials.append(self.sweep(trial))
        for trial in self.best_few(_LOCAL_SEARCHES):
            self.trials.append(self.descend(trial))

    def plainest_of_best(self) -> Array:
        """Of equally good fits, such as a width's two signs or a frequency's aliases, the one with
        the fewest negative parameters, and then with the smallest."""
        least = min(trial.cost for trial in self.trials)
        limit = least * (1 + _SAME_COST) + _ROUNDING**2 * float(self._observed @ self._observed)
        equals = [trial.p for trial in self.trials if trial.cost <= limit]
        best = min(equals, key=lambda p: (np.sum(p[~self._linear] < 0), np.abs(p).sum()))
        with contextlib.suppress(_Spent):
            for j in np.flatnonzero((best < 0) & ~self._linear):
                flipped = self.projected(
                    self.clipped(np.where(np.arange(best.size) == j, -best, best))
                )
                best = flipped.p if flipped.cost <= limit else best
        return best


def find_start(
    predict: Function, observed: Array, x: Any, y: Array, box: tuple[Array, Array], allowed: int
) -> tuple[Array, int]:
    """The start, and the calls of `predict` that it took. `observed` is `y` as that weights it."""
    scout = _Scout(predict, observed, box, allowed)
    with quiet_arithmetic():
        scout.choose_values(likely_values(x, y))
        with contextlib.suppress(_Spent):
            scout.search()
        if scout.best_few(1):
            return scout.plainest_of_best(), scout.calls
    if scout.first_error is not None:
        raise scout.first_error
    return scout.clipped(np.ones(box[0].size)), scout.calls
