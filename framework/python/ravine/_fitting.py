"""`least_squares` and `curve_fit`, with SciPy's arguments."""

import functools
import inspect
import sys
import types
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._fit_starts import find_start
from ._minimize import adapted_callback
from ._options import translate
from ._residuals import solve_squares, under_loss
from ._results import OptimizeResult
from ._rows import Rows, dense, derivative, is_sparse, real_vector
from ._session import quiet_arithmetic
from ._space import limits, make_space, spread
from ._types import Array, Function, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A fit from the user's start is a local search, so that it stays with the mirror image which the
# start chose. It restarts only while its answer is plainly wrong.
_FIT_PIPELINE = {"restart": {"pipeline": "levenberg-marquardt", "agreement": 0}}

# A Jacobian from differences is good to about this share, so a smaller singular value may be 0.
_RANK_TOLERANCE = 1e-9


class OptimizeWarning(UserWarning):
    """A result is returned, but a part of it could not be found."""


def _as_bounds(bounds: Any) -> Any:
    """These functions' bounds are all the lower ones and all the upper ones."""
    if bounds is None or hasattr(bounds, "lb"):
        return bounds
    if len(bounds) != 2:
        raise ValueError("`bounds` must be a `Bounds`, or the pair (lower bounds, upper bounds)")
    return types.SimpleNamespace(lb=bounds[0], ub=bounds[1])


def least_squares(
    fun: Function,
    x0: Any,
    jac: Any = None,
    bounds: Any = None,
    method: Any = None,
    ftol: float | None = None,
    xtol: float | None = None,
    gtol: float | None = None,
    x_scale: Any = None,
    loss: str | Function = "linear",
    f_scale: float = 1.0,
    diff_step: float | None = None,
    tr_solver: None = None,
    tr_options: None = None,
    jac_sparsity: Any = None,
    max_nfev: int | None = None,
    verbose: int = 0,
    args: Any = (),
    kwargs: Mapping[str, Any] | None = None,
    callback: Function | None = None,
    *,
    is_fit: bool = False,
    **settings: "Unpack[Settings]",
) -> OptimizeResult:
    """Minimises the sum of the squares of what `fun` returns. `cost` is half that sum.

    `is_fit` says that the residuals are the misses of a model over data in order. Ravine then takes
    a pattern in them for a sign of a wrong minimum, and its report has the standard errors.
    """
    if tr_solver is not None or tr_options:
        raise TypeError("Ravine does not support `tr_solver` or `tr_options`: it chooses by itself")
    is_automatic = isinstance(x_scale, str) and x_scale == "jac"  # As the stages' always is.
    space = make_space(x0, _as_bounds(bounds), scale=None if is_automatic else x_scale)
    if kwargs:
        fun = functools.partial(fun, **kwargs)
        jac = functools.partial(jac, **kwargs) if callable(jac) else jac
    args = tuple(args)
    plain = Rows("the function", space, space.bind(fun, args), derivative(jac, space, args))
    if jac_sparsity is not None:
        plain.sparsity = jac_sparsity if is_sparse(jac_sparsity) else np.asarray(jac_sparsity)

    options = {
        "ftol": ftol,
        "xtol": xtol,
        "gtol": gtol,
        "max_nfev": max_nfev,
        "diff_step": diff_step,
    }
    rows = under_loss(plain, loss, f_scale)
    result = solve_squares(
        rows,
        _native.FIT if is_fit else 0,
        translate(method, "lm", options, settings),
        callback and adapted_callback(callback, method, space),
        plain,
    )
    x = space.vector(result.x)
    result.active_mask = (x == space.upper).astype(int) - (x == space.lower)
    result.defer(
        grad=lambda: dense(result.jac.T @ rows.values(x)),
        optimality=lambda: np.abs(result.grad[result.active_mask == 0]).max(initial=0),
    )
    if verbose:
        print(result.details)
    return result


def _parameter_count(f: Function, bounds: Any) -> int:
    parameters = inspect.signature(f).parameters.values()
    count = sum(p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD) for p in parameters) - 1
    if any(p.kind == p.VAR_POSITIONAL for p in parameters) and bounds is not None:
        count = max(count, np.size(bounds.lb), np.size(bounds.ub))
    if count < 1:
        raise ValueError("the function's signature does not show its parameters; give `p0`")
    return count


def _whitening(sigma: Any, rows: int) -> Callable[[Array], Array]:
    """Makes residuals, or their Jacobian, independent and of unit variance."""
    if sigma is None:
        return lambda misses: misses
    sigma = np.asarray(sigma, dtype=float)
    if sigma.shape == (rows, rows) and rows > 1:
        try:
            inverse = np.linalg.inv(np.linalg.cholesky(sigma))
        except np.linalg.LinAlgError:
            raise ValueError("`sigma` must be positive definite") from None
        return lambda misses: inverse @ misses
    deviations = spread(sigma, rows, "sigma")
    if not (deviations > 0).all():
        raise ValueError("each `sigma` must be above 0")
    return lambda misses: (misses.T / deviations).T


def _usable_data(xdata: Any, ydata: Any, sigma: Any, nan_policy: Any, check: bool) -> Any:
    """As in SciPy, `xdata` may be any object that the function understands."""
    if nan_policy not in (None, "raise", "omit"):
        raise ValueError("`nan_policy` must be None, 'raise' or 'omit'")
    y = np.asarray(ydata, dtype=float)
    is_numeric = isinstance(xdata, list | tuple | np.ndarray)
    x = np.asarray(xdata, dtype=float) if is_numeric else xdata
    if nan_policy == "omit":
        x = np.asarray(x, dtype=float)
        kept = ~(np.isnan(y) | np.isnan(x).reshape(-1, y.size).any(axis=0))
        x, y = x[..., kept], y[kept]
        if np.ndim(sigma) > 0:
            sigma = np.asarray(sigma)[np.ix_(*[kept] * np.ndim(sigma))]
    if y.size == 0:
        raise ValueError("`ydata` must not be empty")
    if check and not (np.isfinite(y).all() and (not is_numeric or np.isfinite(x).all())):
        raise ValueError("the data hold NaN or an infinity; `nan_policy='omit'` leaves out NaN")
    return x, y.ravel(), sigma


def _covariance(jacobian: Array, variance: float) -> Array:
    """The columns are scaled first, so that the rank does not depend on the parameters' units."""
    rows, n = jacobian.shape
    lengths = np.linalg.norm(jacobian, axis=0)
    if rows >= n and np.isfinite(variance) and np.isfinite(lengths).all() and (lengths > 0).all():
        _, singular, vt = np.linalg.svd(jacobian / lengths, full_matrices=False)
        if singular[-1] > _RANK_TOLERANCE * singular[0]:
            root = vt.T / singular / lengths[:, None]
            return dense(variance * root @ root.T)
    warnings.warn("the data do not determine the covariance", OptimizeWarning, stacklevel=3)
    return np.full((n, n), np.inf)


def curve_fit(
    f: Function,
    xdata: Any,
    ydata: Any,
    p0: Any = None,
    sigma: Any = None,
    absolute_sigma: bool = False,
    check_finite: bool | None = None,
    bounds: Any = None,
    method: Any = None,
    jac: Any = None,
    *,
    full_output: bool = False,
    nan_policy: str | None = None,
    **keywords: Any,
) -> Any:
    """Fits `ydata = f(xdata, *p)`, and returns `p` and its covariance.

    With no `p0`, it looks for a start among the sizes, places and periods that the data show. The
    other keywords are those of `least_squares`. Raises RuntimeError if the fit does not converge.
    """
    x, y, sigma = _usable_data(xdata, ydata, sigma, nan_policy, check_finite is not False)
    whiten = _whitening(sigma, y.size)
    bounds = _as_bounds(bounds)
    if "args" in keywords or "kwargs" in keywords:
        raise ValueError("`curve_fit` passes the function only the data and the parameters")
    if maxfev := keywords.pop("maxfev", None):
        keywords["max_nfev"] = maxfev
    if epsfcn := keywords.pop("epsfcn", None):
        keywords["precision"] = epsfcn

    def predict(p: Array) -> Array:
        return whiten(spread(real_vector(f(x, *p), "the function"), y.size, "f(xdata)"))

    observed = whiten(y)
    spent = 0
    if p0 is None:
        box = limits(bounds, _parameter_count(f, bounds))
        p0, spent = find_start(predict, observed, x, y, box, _scouting_share(keywords))
        _deduct(spent, keywords)
    if method is None and not keywords.keys() & {"pipeline", "ftol", "xtol", "gtol"}:
        keywords["pipeline"] = _FIT_PIPELINE
    slopes = (lambda p: whiten(dense(jac(x, *p)).reshape(y.size, -1))) if callable(jac) else jac
    result = least_squares(
        lambda p: predict(p) - observed,
        np.ravel(p0),
        slopes,
        bounds,
        method,
        is_fit=True,
        **keywords,
    )
    result.nfev += spent
    if not result.success:
        raise RuntimeError(f"the fit did not converge ({result.status}): {result.message}")

    freedom = y.size - result.x.size
    variance = 1.0 if absolute_sigma else 2 * result.cost / freedom if freedom > 0 else np.inf
    with quiet_arithmetic():
        covariance = _covariance(dense(result.jac), variance)
    if not full_output:
        return result.x, covariance
    result.defer(fvec=lambda: result.fun)
    return result.x, covariance, result, result.message, 1


def _scouting_share(keywords: Mapping[str, Any]) -> int:
    """The search for a start may take half of the evaluations."""
    budget = keywords.get("budget", keywords.get("max_nfev"))
    if isinstance(budget, Mapping):
        budget = budget.get("evaluations")
    return sys.maxsize if budget is None else int(budget) // 2


def _deduct(spent: int, keywords: dict[str, Any]) -> None:
    for key in ("budget", "max_nfev"):
        limit = keywords.get(key)
        if isinstance(limit, Mapping):
            if "evaluations" in limit:
                keywords[key] = {**limit, "evaluations": limit["evaluations"] - spent}
        elif limit is not None:
            keywords[key] = limit - spent
