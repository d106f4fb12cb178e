"""Ravine: optimization for engineering design.

`minimize`, `least_squares`, `curve_fit` and the root finders take the arguments of their namesakes
in `scipy.optimize`. `run` solves a run file, and `Search` hands out the points to evaluate.
"""

import importlib
from typing import Any

from . import _native
from ._fitting import OptimizeWarning, curve_fit, least_squares
from ._methods import Stage, Value, method
from ._minimize import minimize, minimize_scalar, scipy_method
from ._native import InputError
from ._results import OptimizeResult, RunResult
from ._roots import bisect, brenth, brentq, fsolve, newton, ridder, root, root_scalar
from ._run import resume, run
from ._search import Search
from ._session import last_result

__version__ = _native.version()

__all__ = [
    "InputError",
    "OptimizeResult",
    "OptimizeWarning",
    "RunResult",
    "Search",
    "Stage",
    "Value",
    "bisect",
    "brenth",
    "brentq",
    "curve_fit",
    "fsolve",
    "last_result",
    "least_squares",
    "method",
    "minimize",
    "minimize_scalar",
    "newton",
    "resume",
    "ridder",
    "root",
    "root_scalar",
    "run",
    "scipy_method",
]


def __getattr__(name: str) -> Any:
    """SciPy's means of stating a problem, so that one import serves a whole program."""
    classes = ("BFGS", "Bounds", "LinearConstraint", "NonlinearConstraint", "SR1")
    if name in (*classes, "approx_fprime", "check_grad") or name.startswith("rosen"):
        return getattr(importlib.import_module("scipy.optimize"), name)
    raise AttributeError(f"module 'ravine' has no attribute '{name}'")
