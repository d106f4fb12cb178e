"""What a run found, in Ravine's terms and in SciPy's."""

import functools
import importlib
import json
import pathlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from . import _native
from ._notebook import framed_report, summary
from ._space import Space
from ._types import Array

_SAME_SHARE = 1e-6  # A sum that threads share out may round otherwise at each call.


class Fields(dict[str, Any]):
    """A dict whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class RunResult(Mapping[str, Any]):
    """The fields of `ravine run --json`, as attributes and as keys."""

    def __init__(self, found: _native.Result) -> None:
        self._found = found
        self.folder = found.folder or None  #: Where the run is kept, if it is.
        self.success = found.status in ("converged", "target")

    @functools.cached_property
    def _fields(self) -> Fields:
        fields: Fields = json.loads(self._found.json(), object_hook=Fields)
        return fields

    @functools.cached_property
    def _text(self) -> str:
        return self._found.text().rstrip()

    def __getitem__(self, key: str) -> Any:
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._fields, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __getstate__(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("_fields", "_text", "folder", "success")}

    def __repr__(self) -> str:
        return self._text

    def report(self) -> pathlib.Path:
        """Writes `report.html` into the run's folder, and returns its path."""
        if self.folder is None:
            raise ValueError("a report is made from a run folder; give the run `out=`")
        return pathlib.Path(_native.write_report(self.folder))

    def _repr_html_(self) -> str:
        if self.folder is not None and pathlib.Path(self.folder).is_dir():
            return framed_report(self.report().read_text(encoding="utf-8"))
        return summary(self._text, self["history"])


class OptimizeResult(Fields):
    """As SciPy's, but `status` is Ravine's word, and `details` is the `RunResult`.

    A field that needs more calls of the function, such as `jac`, is computed when it is first read.
    """

    _deferred: Mapping[str, Callable[[], Any]] = {}

    def defer(self, **fields: Callable[[], Any]) -> None:
        object.__setattr__(self, "_deferred", {**self._deferred, **fields})

    def __missing__(self, key: str) -> Any:
        self[key] = self._deferred[key]()
        return self[key]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or key in self._deferred

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __reduce__(self) -> tuple[Any, ...]:
        return OptimizeResult, (dict(self),)

    def __repr__(self) -> str:
        shown = {key: value for key, value in self.items() if key != "details"}
        width = max(map(len, shown), default=0)
        lines = (f"{key:>{width}}: {value}" for key, value in shown.items())
        return "\n".join(line.replace("\n", "\n" + " " * (width + 2)) for line in lines)

    def _repr_html_(self) -> str | None:
        return self["details"]._repr_html_() if "details" in self else None


def asking_again(
    result: OptimizeResult, objective: Callable[[], float], **fields: Callable[[], Any]
) -> None:
    """Defers fields that call the user's function. By the time that they are read it may be another
    function, as a lambda in a loop is, so it must first give its old `objective`."""
    details = result.details

    @functools.cache
    def is_unchanged() -> bool:
        then = details.objective
        if then is None or not details.history:
            return True
        slack = _SAME_SHARE * abs(then) + _SAME_SHARE**2 * abs(details.history[0][1])
        return bool(abs(objective() - then) <= slack)

    def checked(name: str) -> Any:
        if not is_unchanged():
            raise RuntimeError(
                f"`{name}` is computed when it is first read, and the function no longer gives the "
                f"value that it gave in the run: it is noisy, or its data have changed"
            )
        return fields[name]()

    result.defer(**{name: functools.partial(checked, name) for name in fields})


class Inverse(np.ndarray[Any, np.dtype[np.float64]]):
    """An array that can also stand for the operator which SciPy's L-BFGS-B returns."""

    def todense(self) -> Array:
        return np.asarray(self)

    def matvec(self, vector: Any) -> Any:
        return self.todense() @ vector


@functools.cache
def _class_of_both() -> type[OptimizeResult]:
    theirs = importlib.import_module("scipy.optimize").OptimizeResult
    return type("OptimizeResult", (OptimizeResult, theirs), {})


def as_scipys(result: OptimizeResult) -> OptimizeResult:
    """The same result, as an instance of SciPy's class too."""
    both = _class_of_both()(result)
    both.defer(**result._deferred)
    return both


def optimize_result(found: _native.Result, space: Space, iterations: int) -> OptimizeResult:
    details = RunResult(found)
    return OptimizeResult(
        message=found.message,
        success=details.success,
        status=found.status,
        x=space.shown(found.x),
        nit=iterations,
        nfev=found.values,
        njev=found.gradients,
        details=details,
    )
