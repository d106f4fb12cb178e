"""SciPy's methods and options, as Ravine's stages and settings."""

import difflib
import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any, cast

import numpy as np

from . import _native
from ._types import Function, Settings

_COUNTERPARTS: dict[str, tuple[str, dict[str, Any]]] = {
    "nelder-mead": ("nelder-mead", {}),
    "powell": ("powell", {}),
    "cg": ("conjugate-gradient", {"formula": "polak-ribiere"}),
    "bfgs": ("bfgs", {}),
    "l-bfgs-b": ("l-bfgs-b", {}),
    "tnc": ("l-bfgs-b", {}),
    "cobyla": ("nlopt", {"algorithm": "cobyla"}),
    "cobyqa": ("nlopt", {}),
    "slsqp": ("sqp", {}),
    "trust-constr": ("sqp", {}),  # Unless `minimize` knows better.
    "newton-cg": ("trust-region", {}),
    "dogleg": ("trust-region", {}),
    "trust-ncg": ("trust-region", {}),
    "trust-exact": ("trust-region", {}),
    "trust-krylov": ("trust-region", {}),
    "golden": ("golden-section", {}),
    "bounded": ("brent", {}),
    "trf": ("levenberg-marquardt", {}),
    "dogbox": ("levenberg-marquardt", {}),
    "lm": ("levenberg-marquardt", {}),
    "hybr": ("levenberg-marquardt", {}),
}

# Their tolerance is on the gain in the objective, which near a minimum is the square of a step or
# a slope. The other stages' is on the step or the slope itself.
_STOP_BY_GAIN = ("l-bfgs-b", "levenberg-marquardt", "sqp", "trust-region")
_GAIN_TOLERANCES = ("tol", "ftol", "fatol")
_STEP_TOLERANCES = ("xtol", "xatol", "xrtol", "gtol")
_LEAST_TOLERANCE = 1e-16  # A smaller share is lost in rounding.
_MOST_TOLERANCE = 0.5
_CHECK_TOLERANCE = 1e-6  # The default of `verify`.

# One evaluation is one iteration to these, near enough, so they have no option `iterations`.
_LIMITED_BY_BUDGET = ("nlopt", "brent", "golden-section")
_HAVE_A_RADIUS = ("levenberg-marquardt", "trust-region")

_STAGE_OPTIONS = {"maxiter": "iterations", "maxcor": "memory", "initial_simplex": "simplex"}
_BUDGETS = ("maxfev", "maxfun", "max_nfev")
_DIFFERENCE_STEPS = ("eps", "finite_diff_rel_step", "diff_step")
_FIRST_STEPS = ("rhobeg", "initial_tr_radius", "initial_trust_radius")
_SETTINGS = {"catol": "tolerance", "workers": "workers"}
_OF_THE_METHOD = (*_GAIN_TOLERANCES, *_STEP_TOLERANCES, *_STAGE_OPTIONS, *_FIRST_STEPS, "adaptive")
_OF_THE_RUN = (*_BUDGETS, *_DIFFERENCE_STEPS, *_SETTINGS, "disp", "verbose")


def refuse_unknown(given: Iterable[str], known: Collection[str], role: str) -> None:
    for name in given:
        if name not in known:
            near = difflib.get_close_matches(str(name), known, n=1, cutoff=0.75)
            mend = f"did you mean `{near[0]}`?" if near else f"it takes {', '.join(known)}"
            raise TypeError(f"Ravine does not support `{name}` as {role}; {mend}")


def second_derivative(given: Any) -> Function | None:
    """SciPy's `hess`. Its ways of asking for an estimate give None: the stage makes its own."""
    if given is None or hasattr(given, "update") or given in ("2-point", "3-point"):
        return None
    if not callable(given):
        raise ValueError(f"`hess` must be a function, '2-point', '3-point' or `BFGS()`: {given!r}")
    function: Function = given
    return function


def common_scale(x0: Any, options: Mapping[str, Any]) -> float | None:
    """SciPy's first step has one length for all the variables, and a stage's is a share of each
    one's magnitude. They agree if all the magnitudes are this."""
    steps = [options[key] for key in _FIRST_STEPS if options.get(key) is not None]
    if steps and isinstance(x0, Mapping):
        raise ValueError("for named variables, a first step is set by each one's `scale`")
    return float(max(*steps, np.max(np.abs(x0)))) if steps else None


def _stage(
    method: str, options: Mapping[str, Any], settings: dict[str, Any], scale: float
) -> dict[str, Any]:
    name, fixed = _COUNTERPARTS.get(method.lower(), (method.lower(), {}))
    chosen = fixed | {ours: options[key] for key, ours in _STAGE_OPTIONS.items() if key in options}
    if "iterations" in chosen:
        chosen["budget" if name in _LIMITED_BY_BUDGET else "iterations"] = int(
            chosen.pop("iterations")
        )
    for key in options.keys() & _FIRST_STEPS:
        chosen["radius" if name in _HAVE_A_RADIUS else "step"] = options[key] / scale
    if "adaptive" in options:
        chosen["coefficients"] = "adaptive" if options["adaptive"] else "classical"

    power = 2 if name in _STOP_BY_GAIN else 1
    tolerances = [options[key] for key in _GAIN_TOLERANCES if key in options]
    tolerances += [options[key] ** power for key in _STEP_TOLERANCES if key in options]
    if tolerances:
        chosen["tolerance"] = min(max(min(tolerances), _LEAST_TOLERANCE), _MOST_TOLERANCE)
        if chosen["tolerance"] > _CHECK_TOLERANCE:  # The check must not ask more than the user did.
            settings.setdefault("verify", {"tolerance": chosen["tolerance"]})
    return {name: chosen}


def _set_once(settings: dict[str, Any], key: str, value: Any, source: str) -> None:
    if settings.setdefault(key, value) is not value:
        raise ValueError(f"`{source}` and `{key}` say the same thing; give only one of them")


def translate(
    method: Any, usual: str, options: Mapping[str, Any], given: Settings, scale: float = 1.0
) -> Settings:
    """The settings for SciPy's `method` and `options`. `usual` is the method for options that only
    a particular method can honour, if none is named. `scale` is from `common_scale`."""
    options = {key: value for key, value in options.items() if value is not None}
    refuse_unknown(options, (*_OF_THE_METHOD, *_OF_THE_RUN), "an option")
    for key in ("maxiter", *_BUDGETS):
        if options.get(key) == math.inf:
            del options[key]
    settings: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    if method is not None:
        _set_once(settings, "pipeline", method, "method")
    tuned = [key for key in _OF_THE_METHOD if key in options]
    if tuned or isinstance(method, str):
        named = settings.get("pipeline", usual)
        if not isinstance(named, str) or (method is None and not _is_stage(named)):
            raise ValueError(f"`{tuned[0]}` is for one method; give it to a stage of the pipeline")
        settings["pipeline"] = _stage(named, options, settings, scale)

    for key, value in options.items():
        if key in _BUDGETS:
            _set_once(settings, "budget", int(value), key)
        elif key in _DIFFERENCE_STEPS:  # The host's step is the root of the values' precision.
            _set_once(settings, "precision", float(value) ** 2, key)
        elif key in _SETTINGS:
            _set_once(settings, _SETTINGS[key], value, key)
    return cast(Settings, settings)


def concerns_each_call(options: Mapping[str, Any], settings: Settings) -> bool:
    """Whether the host must count every call against a limit, or choose the differences."""
    of_ravine = ("budget", "precision", "noisy", "costly")
    given = {**options, **settings}
    return any(given.get(key) for key in (*of_ravine, *_BUDGETS, *_DIFFERENCE_STEPS))


def _is_stage(name: str) -> bool:
    return name.lower() in _COUNTERPARTS or name in _native.plugin_names()


def is_verbose(options: Mapping[str, Any]) -> bool:
    return bool(options.get("disp") or options.get("verbose"))
