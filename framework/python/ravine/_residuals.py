"""What least squares, fits and equations share: a sum of squares, perhaps under a robust loss."""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _native
from ._model import SumOfSquares
from ._results import OptimizeResult, asking_again, optimize_result
from ._rows import Rows, is_sparse
from ._session import quiet_arithmetic, solve
from ._types import Array, Function, Settings

# Each gives rho(z) and its slope, where z is a squared residual.
_LOSSES: dict[str, Function] = {
    "soft_l1": lambda z: (2 * z / (np.sqrt(1 + z) + 1), 1 / np.sqrt(1 + z)),
    "huber": lambda z: (np.where(z <= 1, z, 2 * np.sqrt(z) - 1), 1 / np.sqrt(np.maximum(z, 1))),
    "cauchy": lambda z: (np.log1p(z), 1 / (1 + z)),
    "arctan": lambda z: (np.arctan(z), 1 / (1 + z * z)),
}


def under_loss(rows: Rows, loss: str | Function, scale: float) -> Rows:
    """Rows whose squares are the losses of `rows`, so that any least-squares method fits them."""
    if loss == "linear":
        return rows
    if not callable(loss) and loss not in _LOSSES:
        raise ValueError(f"`loss` must be a function or one of linear, {', '.join(_LOSSES)}")
    rho = loss if callable(loss) else _LOSSES[loss]

    def roots_and_slopes(x: Array) -> tuple[Array, Array]:
        r = rows.values(x)
        losses, slopes = rho((r / scale) ** 2)[:2]
        roots = np.copysign(scale * np.sqrt(losses), r)
        return roots, np.divide(slopes * r, roots, out=np.sqrt(slopes), where=roots != 0)

    def jacobian(x: Array) -> Any:
        factors, matrix = roots_and_slopes(x)[1][:, None], rows.jacobian(x)
        return matrix.multiply(factors) if is_sparse(matrix) else factors * matrix

    robust = Rows(rows.name, rows.space, lambda x: roots_and_slopes(x)[0], rows.jac and jacobian)
    robust.sparsity = rows.sparsity
    return robust


def solve_squares(
    rows: Rows,
    flags: int,
    settings: Settings,
    callback: Callable[[Array, float], Any] | None = None,
    plain: Rows | None = None,
) -> OptimizeResult:
    """The result has `cost`, which is half the sum of squares, `fun` and `jac`. If `rows` are under
    a loss, `fun` is of the `plain` ones."""
    residuals = plain or rows
    with quiet_arithmetic():
        model = SumOfSquares(rows, flags, residuals)
    if (
        rows.is_single_precision and not rows.jac
    ):  # The usual differences would be lost in rounding.
        settings = {"precision": float(np.finfo(np.float32).eps), **settings}

    def make_result(found: _native.Result, iterations: int) -> OptimizeResult:
        result = optimize_result(found, rows.space, iterations)
        result.update(cost=found.objective / 2, nfev=max(found.values, rows.calls))

        def squares() -> float:
            residuals.call(found.x)  # Anew, whichever point was the last.
            return float(np.sum((rows.values if rows is residuals else rows.call)(found.x) ** 2))

        asking_again(
            result,
            squares,
            fun=lambda: residuals.values(found.x).copy(),
            jac=lambda: rows.jacobian(found.x),
        )
        if (known := model.known_residuals(found.x)) is not None:
            result.fun = known.copy()
        return result

    return solve(model, settings, make_result, callback)
