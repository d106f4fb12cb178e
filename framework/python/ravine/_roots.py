"""Equations, with the arguments of SciPy's root finders."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._minimize import as_tuple
from ._options import is_verbose, refuse_unknown, translate
from ._residuals import solve_squares
from ._results import OptimizeResult
from ._rows import Rows, derivative
from ._space import make_space
from ._types import Function, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

_QUASI_NEWTON = (
    "anderson",
    "broyden1",
    "broyden2",
    "df-sane",
    "diagbroyden",
    "excitingmixing",
    "krylov",
    "linearmixing",
)
_BRACKETING = {
    "bisect": "bisection",
    "brentq": "brent-root",
    "brenth": "brent-root",
    "ridder": "brent-root",
    "toms748": "brent-root",
}
_OPEN = {"newton": "newton-system", "secant": "secant"}
# The stages' own. A looser one would end the search before the equation holds.
_LOOSEST_TOLERANCE = 1e-12


def root(
    fun: Function,
    x0: Any,
    args: Any = (),
    method: Any = None,
    jac: Any = None,
    tol: float | None = None,
    callback: Function | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    bounds: Any = None,
    **settings: "Unpack[Settings]",
) -> OptimizeResult:
    """Solves `fun(x) == 0`. Where there is no root, the status is `infeasible`."""
    args = as_tuple(args)
    options = {"xtol": tol, **(options or {})}
    space = make_space(x0 if isinstance(x0, Mapping) else np.ravel(x0), bounds)
    is_quasi_newton = str(method).lower() in _QUASI_NEWTON
    # For these methods SciPy keeps the shape of `x0`, such as that of a grid.
    shape = np.shape(x0) if is_quasi_newton and np.ndim(x0) > 1 else None
    function = space.bind(fun, args)
    flat = function if shape is None else lambda x: function(x.reshape(shape))
    rows = Rows("the function", space, flat, derivative(jac, space, args))
    if options.pop("col_deriv", False) and callable(by_columns := rows.jac):
        rows.jac = lambda x: np.transpose(by_columns(x))
    result = solve_squares(
        rows,
        _native.EQUATIONS,
        translate("newton-system" if is_quasi_newton else method, "hybr", options, settings),
        callback and (lambda x, _: callback(space.shown(x), rows.values(x))),
    )
    result.method = method
    if shape is not None:
        result.x = result.x.reshape(shape)
    if is_verbose(options):
        print(result.details)
    return result


def fsolve(
    func: Function,
    x0: Any,
    args: Any = (),
    fprime: Function | None = None,
    full_output: bool = False,
    col_deriv: bool = False,
    xtol: float | None = None,
    maxfev: int = 0,
    *,
    epsfcn: float | None = None,
    **settings: "Unpack[Settings]",
) -> Any:
    """The root alone; with `full_output`, also the result, 1 if it is a root, and the message."""
    options = {"col_deriv": col_deriv, "maxfev": maxfev or None, "eps": epsfcn and epsfcn**0.5}
    result = root(func, x0, args, jac=fprime, tol=xtol, options=options, **settings)
    if full_output:
        result.defer(fvec=lambda: result.fun)
        code = 1 if result.success else 2 if result.status == "budget" else 5
        return result.x, result, code, result.message
    if not result.success:
        warnings.warn(f"no root was found: {result.message}", RuntimeWarning, stacklevel=2)
    return result.x


def _scalar_method(method: str | None, bracket: Any, fprime: Any, x0: float | None) -> str:
    name = (
        method or ("brentq" if bracket is not None else "newton" if fprime else "secant")
    ).lower()
    refuse_unknown([name], (*_BRACKETING, *_OPEN), "a method")
    if (bracket if name in _BRACKETING else x0) is None:
        raise ValueError(f"`{name}` needs {'a `bracket`' if name in _BRACKETING else '`x0`'}")
    return name


def root_scalar(
    f: Function,
    args: Any = (),
    method: str | None = None,
    bracket: Any = None,
    fprime: Function | bool | None = None,
    fprime2: None = None,
    x0: float | None = None,
    x1: float | None = None,
    xtol: float | None = None,
    rtol: float | None = None,
    maxiter: int | None = None,
    options: Mapping[str, Any] | None = None,
    **settings: "Unpack[Settings]",
) -> OptimizeResult:
    """Solves one equation. The result has `root`, `converged`, `flag` and `function_calls`."""
    if fprime2 is not None or options:
        raise TypeError("Ravine does not support `fprime2` or `options` for one equation")
    name = _scalar_method(method, bracket, fprime, x0)
    ends = None if bracket is None else sorted(bracket[:2])
    start = x0 if x0 is not None else np.mean(bracket[:2])
    if np.ndim(start) != 0:
        raise ValueError("`x0` must be one number; `root` solves several equations")
    # The first step is a share of the scale, so a second point sets that.
    space = make_space([start], ends and [ends], scale=None if x1 is None else abs(x1 - start))

    def of_vector(function: Function) -> Function:
        return lambda x: function(float(x[0]), *as_tuple(args))

    jac = of_vector(fprime) if callable(fprime) else bool(fprime)
    rows = Rows("the function", space, of_vector(f), jac)
    if name in _BRACKETING and np.sign(rows.values(space.lower)) * rows.values(space.upper) > 0:
        raise ValueError("f(a) and f(b) must have different signs")

    magnitude = float(np.max(np.abs(ends or start))) or 1.0
    shares = [share for share in (xtol and xtol / magnitude, rtol) if share]
    chosen: dict[str, Any] = {"tolerance": min([_LOOSEST_TOLERANCE, *shares])}
    if maxiter is not None:  # A bracket's iteration is one evaluation, after its ends and middle.
        chosen |= {"budget": maxiter + 3} if name in _BRACKETING else {"iterations": maxiter}
    if settings.get("pipeline") is None:
        settings["pipeline"] = {(_BRACKETING | _OPEN)[name]: chosen}
    elif method is not None or shares or maxiter is not None:
        raise ValueError("with a `pipeline`, give the method and its options there")
    result = solve_squares(rows, _native.EQUATIONS, settings)
    result.update(
        root=float(result.x[0]),
        converged=result.success,
        flag=result.status,
        iterations=result.nit,
        function_calls=result.nfev,
    )
    return result


def _unwrapped(result: OptimizeResult, full_output: bool, disp: bool) -> Any:
    if disp and not result.converged:
        raise RuntimeError(f"no root was found: {result.message}")
    return (result.root, result) if full_output else result.root


def _bracketing(method: str) -> Function:
    def find(
        f: Function,
        a: float,
        b: float,
        args: Any = (),
        xtol: float | None = None,
        rtol: float | None = None,
        maxiter: int | None = None,
        full_output: bool = False,
        disp: bool = True,
    ) -> Any:
        """The root of `f` between `a` and `b`, where it has opposite signs."""
        result = root_scalar(f, args, method, (a, b), xtol=xtol, rtol=rtol, maxiter=maxiter)
        return _unwrapped(result, full_output, disp)

    find.__name__ = find.__qualname__ = method
    return find


brentq = _bracketing("brentq")
brenth = _bracketing("brenth")
ridder = _bracketing("ridder")
bisect = _bracketing("bisect")


def newton(
    func: Function,
    x0: float,
    fprime: Function | None = None,
    args: Any = (),
    tol: float | None = None,
    maxiter: int | None = None,
    fprime2: None = None,
    x1: float | None = None,
    rtol: float | None = None,
    full_output: bool = False,
    disp: bool = True,
) -> Any:
    """A root near `x0`, by Newton's method, or without `fprime` by the secant method."""
    result = root_scalar(func, args, None, None, fprime, fprime2, x0, x1, tol, rtol, maxiter)
    return _unwrapped(result, full_output, disp)
