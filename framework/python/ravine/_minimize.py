"""`minimize` and its relatives."""

import functools
import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._constraints import Constraints
from ._model import Description, Minimization, VectorizedMinimization
from ._options import common_scale, concerns_each_call, is_verbose, second_derivative, translate
from ._results import Inverse, OptimizeResult, as_scipys, asking_again, optimize_result
from ._rows import Objective, dense, derivative, is_sparse
from ._session import quiet_arithmetic, solve
from ._space import Space, make_space
from ._types import Array, Function, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


def as_tuple(args: Any) -> tuple[Any, ...]:
    return args if isinstance(args, tuple) else (args,)


def _weighted_hessian(hess: Any, hessp: Any, space: Space, args: Any) -> Function | None:
    if hess is not None and hessp is not None:
        raise ValueError("give `hess` or `hessp`, not both")

    def from_products(x: Array) -> Array:
        return dense([space.bind(hessp, (unit, *args))(x.copy()) for unit in np.eye(x.size)])

    def weighted(x: Array, weights: Array) -> Any:
        matrix = hessian(x)
        return weights[0] * (matrix if is_sparse(matrix) else dense(matrix))

    given = second_derivative(hess)
    hessian = space.bind(given, args) if given else from_products
    return weighted if given or hessp else None


def adapted_callback(
    callback: Function, method: Any, space: Space
) -> Callable[[Array, float], None]:
    """SciPy has three forms of callback, which it tells apart by the signature and the method."""
    try:
        takes_result = list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:  # A built-in function may have no signature.
        takes_result = False
    iterations = 0

    def adapted(x: Array, objective: float) -> None:
        nonlocal iterations
        iterations += 1
        state = OptimizeResult(x=space.shown(x), fun=objective, nit=iterations)
        if takes_result:
            callback(intermediate_result=state)
        elif str(method).lower() != "trust-constr":
            callback(state.x)
        elif callback(state.x, state):
            raise StopIteration

    return adapted


def _for_trust_constr(model: Description) -> str:
    """SciPy's is an interior-point method, and is the one that people take for sparse matrices."""
    if model.flags & _native.HESSIANS:
        return "interior-point"
    return "ipopt" if model.constraint_pattern and "ipopt" in _native.plugin_names() else "sqp"


def minimize(
    fun: Function,
    x0: Any,
    args: Any = (),
    method: Any = None,
    jac: Any = None,
    hess: Any = None,
    hessp: Function | None = None,
    bounds: Any = None,
    constraints: Any = (),
    tol: float | None = None,
    callback: Function | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    integrality: Any = None,
    vectorized: bool = False,
    **settings: "Unpack[Settings]",
) -> OptimizeResult:
    """Minimises `fun`, with the arguments of `scipy.optimize.minimize`.

    `x0` may be a dict of variables, as in a run file; the functions then take them as keywords.
    `integrality` marks the integers. If `vectorized`, `fun` gets a column for each of many points.
    """
    args = as_tuple(args)
    options = {"tol": tol, **(options or {})}
    scale = common_scale(x0, options)
    space = make_space(x0, bounds, integrality, scale)
    objective = Objective(space, space.bind(fun, args), derivative(jac, space, args))
    objective.hess = _weighted_hessian(hess, hessp, space, args)
    with quiet_arithmetic():
        rows = Constraints(constraints, space)
        model = (
            VectorizedMinimization(objective, rows)
            if vectorized
            else Minimization(objective, rows, not concerns_each_call(options, settings))
        )

    watchers = [adapted_callback(callback, method, space)] if callback else []
    iterates = [space.shown(space.start.copy())] if options.pop("return_all", False) else []
    if iterates:
        watchers.append(lambda x, _: iterates.append(space.shown(x)))
    if method is scipy_method:
        method = None
    elif str(method).lower() == "trust-constr" and scale is None:
        method = _for_trust_constr(model.description)
    usual = "slsqp" if rows else "l-bfgs-b" if bounds is not None else "bfgs"
    settings = translate(method, usual, options, settings, scale or 1.0)

    def make_result(found: _native.Result, iterations: int) -> OptimizeResult:
        if vectorized:
            on_columns = objective.function
            objective.function = lambda x: on_columns(x[:, None])
        return _minimum(found, objective, iterations)

    def watch(x: Array, value: float) -> None:
        for watcher in reversed(watchers):  # The user's comes last, because it may stop the run.
            watcher(x.copy(), value)

    result = solve(model, settings, make_result, watch if watchers else None)
    if iterates:
        result.allvecs = iterates
    if objective.is_single_precision and not (result.success or jac or "precision" in settings):
        warnings.warn("the objective is in single precision; give `precision=1e-7`", stacklevel=2)
    if is_verbose(options):
        print(result.details)
    return result


def _minimum(found: _native.Result, objective: Objective, iterations: int) -> OptimizeResult:
    space = objective.space
    result = optimize_result(found, space, iterations)
    result.update(fun=found.objective, nhev=found.hessians, maxcv=found.violation)
    # With `jac=True`, a gradient at an earlier point takes another call.
    result.nfev = max(
        found.values + found.gradients * objective.calls_per_gradient, objective.calls
    )

    def gradient() -> Array:
        is_known = [bool(objective.jac) or space.is_continuous(i) for i in range(space.size)]
        return np.where(is_known, objective.gradient(found.x), np.nan)

    asking_again(
        result,
        lambda: objective.value(found.x),
        jac=gradient,
        hess=lambda: dense(objective.curvature(found.x, np.ones(1))),
    )
    result.defer(
        hess_inv=lambda: np.linalg.pinv(result.hess, hermitian=True).view(Inverse),
        constr_violation=lambda: found.violation,
        niter=lambda: iterations,
    )
    return result


def scipy_method(fun: Function, x0: Any = None, args: Any = (), **keywords: Any) -> Any:
    """A `method` for SciPy's `minimize` and `minimize_scalar`. Their `options` may hold Ravine's
    settings too."""
    function: Function = minimize_scalar if x0 is None else functools.partial(minimize, x0=x0)
    known = {*inspect.signature(function).parameters, *Settings.__annotations__}
    options = {key: keywords.pop(key) for key in list(keywords) if key not in known}
    return as_scipys(function(fun, args=args, options=options, **keywords))


def minimize_scalar(
    fun: Function,
    bracket: Any = None,
    bounds: Any = None,
    args: Any = (),
    method: Any = None,
    tol: float | None = None,
    options: Mapping[str, Any] | None = None,
    **settings: "Unpack[Settings]",
) -> OptimizeResult:
    """Minimises a function of one number, with the arguments of SciPy's `minimize_scalar`."""
    if bounds is not None and bracket is not None:
        raise ValueError("give `bracket` or `bounds`, not both")
    if bounds is not None:
        start = (bounds[0] + bounds[1]) / 2
    elif bracket is not None and len(bracket) == 3:
        start, bounds = bracket[1], sorted((bracket[0], bracket[2]))
    else:  # Two points only say where to begin.
        start = 0.5 if bracket is None else (bracket[0] + bracket[1]) / 2
    if method is None and settings.get("pipeline") is None:
        method = "brent"
    result = minimize(
        lambda x: fun(float(x[0]), *as_tuple(args)),
        [start],
        method=method,
        bounds=None if bounds is None else [bounds],
        tol=tol,
        options=options,
        **settings,
    )
    result.x = result.x[0]
    return result
