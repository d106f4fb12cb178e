"""`minimize` and its relatives."""

import importlib
import inspect
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._constraints import Constraints
from ._model import Minimization, VectorizedMinimization
from ._options import is_verbose, second_derivative, translate
from ._results import OptimizeResult, optimize_result
from ._rows import Rows, dense, derivative, is_sparse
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
    space = make_space(x0, bounds, integrality)
    objective = Rows("the objective", space, space.bind(fun, args), derivative(jac, space, args))
    objective.hess = _weighted_hessian(hess, hessp, space, args)
    with quiet_arithmetic():
        rows = Constraints(constraints, space)
        model = (VectorizedMinimization if vectorized else Minimization)(objective, rows)

    def make_result(found: _native.Result, iterations: int) -> OptimizeResult:
        result = optimize_result(found, space, iterations)
        result.update(fun=found.objective, nhev=found.hessians, maxcv=found.violation)
        # With `jac=True`, a gradient at an earlier point takes another call.
        result.nfev = max(found.values, objective.calls)
        if vectorized:
            on_columns = objective.function
            objective.function = lambda x: on_columns(x[:, None])
        result.defer(
            jac=lambda: dense(objective.jacobian(found.x)).ravel(),
            hess=lambda: dense(objective.curvature(found.x, np.ones(1))),
            hess_inv=lambda: np.linalg.pinv(result.hess, hermitian=True),
        )
        return result

    usual = "slsqp" if rows else "l-bfgs-b" if bounds is not None else "bfgs"
    settings = translate(None if method is scipy_method else method, usual, options, settings)
    result = solve(
        model, settings, make_result, callback and adapted_callback(callback, method, space)
    )
    if is_verbose(options):
        print(result.details)
    return result


def scipy_method(fun: Function, x0: Any, args: Any = (), **keywords: Any) -> Any:
    """A `method` for `scipy.optimize.minimize`. Its `options` may hold Ravine's settings too."""
    of_minimize = {*inspect.signature(minimize).parameters, *Settings.__annotations__}
    options = {key: keywords.pop(key) for key in list(keywords) if key not in of_minimize}
    result = minimize(fun, x0, args, options=options, **keywords)
    return importlib.import_module("scipy.optimize").OptimizeResult(result)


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
    result.x = float(result.x[0])
    return result
