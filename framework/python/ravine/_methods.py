"""Methods written in Python, as generators. native/generator_stage.cpp is the other side."""

import functools
import inspect
import itertools
import json
import re
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._text import to_yaml
from ._types import Array, Function

_Method = TypeVar("_Method", bound=Function)

# The option by which a stage tells which of the run's methods it is.
_INDEX = "python_method"


@dataclass(frozen=True)
class Stage:
    """What a method is given. The variables are the free ones of the problem that it must solve."""

    starts: list[Array]  #: What the stage before left, the best first.
    lower: Array
    upper: Array
    scale: Array  #: Each variable's typical magnitude.
    discrete: NDArray[np.bool_]  #: These are moved to their nearest allowed value.
    random: np.random.Generator  #: A method that draws only from this can be repeated and resumed.
    budget: int  #: The evaluations that were left when the stage began.

    @property
    def start(self) -> Array:
        return self.starts[0].copy()


class Value(float):
    """The objective at a point; infinity where it has none, and outside the bounds."""

    x: Array
    feasible: bool
    violation: float
    constraints: Array  #: Each holds where it is <= 0, or == 0 for an equality.
    residuals: Array


@overload
def method(generator: _Method, /) -> _Method: ...
@overload
def method(
    *, handles: Sequence[str] = ..., needs: Sequence[str] = ...
) -> Callable[[_Method], _Method]: ...
def method(
    generator: Any = None, /, *, handles: Sequence[str] = ("bounds",), needs: Sequence[str] = ()
) -> Any:
    """Says which problems a generator can take, in the words of a plugin's manifest."""
    if generator is None:
        return functools.partial(method, handles=handles, needs=needs)
    if not inspect.isgeneratorfunction(generator):
        raise TypeError("a method is a generator function, which yields the points to evaluate")
    vars(generator)["ravine_traits"] = {"handles": list(handles), "needs": list(needs)}
    return generator


@functools.cache
def _installed_names() -> frozenset[str]:
    return frozenset(_native.plugin_names())


def _value(objective: float, *rest: Any) -> Value:
    value = Value(objective)
    value.x, value.feasible, value.violation, value.constraints, value.residuals = rest
    return value


@dataclass
class _Running:
    generator: Generator[Any, Any, Any]
    size: int
    asked_for_one: bool = False


class Methods:
    """The generator functions in a run's pipeline, and their generators."""

    def __init__(self) -> None:
        self._names: dict[Function, str] = {}
        self._running: dict[int, _Running] = {}
        self._numbers = itertools.count()

    def name_of(self, function: Any) -> str:
        """The name under which it stands in the pipeline's text."""
        if not inspect.isgeneratorfunction(function):
            raise TypeError(f"{function!r} is no stage: a method in Python is a generator function")
        if function not in self._names:
            own = getattr(function, "__name__", "method")
            name = "-".join(re.findall("[a-z0-9]+", own.lower())) or "method"
            while name in _installed_names() or name in self._names.values():
                name = "my-" + name
            self._names[function] = name
        return self._names[function]

    def add_to(self, session: _native.Session) -> None:
        for index, (function, name) in enumerate(self._names.items()):
            options: dict[str, Any] = {_INDEX: {"type": "integer", "default": index}}
            for option in list(inspect.signature(function).parameters.values())[1:]:
                if option.kind in (option.POSITIONAL_OR_KEYWORD, option.KEYWORD_ONLY):
                    is_required = option.default is option.empty
                    options[option.name] = {"type": "structure", "required": is_required}
            manifest = {
                "name": name,
                "kind": "method",
                "interface": 1,
                "summary": "A method written in Python.",
                "options": {key: {**spec, "about": key} for key, spec in options.items()},
                **getattr(function, "ravine_traits", {"handles": ["bounds"]}),
            }
            session.add_method(name, to_yaml(manifest), self)

    def begin(self, options_json: str, seed: int, discrete: list[bool], **fields: Any) -> int:
        options = {k: v for k, v in json.loads(options_json).items() if v is not None}
        function = list(self._names)[options.pop(_INDEX)]
        stage = Stage(discrete=np.array(discrete), random=np.random.default_rng(seed), **fields)
        number = next(self._numbers)
        self._running[number] = _Running(function(stage, **options), len(discrete))
        return number

    def step(self, number: int, answers: list[tuple[Any, ...]]) -> Array | str:
        """The next points, as rows; or the message with which the generator has returned."""
        running = self._running[number]
        values = [_value(*answer) for answer in answers]
        try:
            yielded = running.generator.send(values[0] if running.asked_for_one else values or None)
        except StopIteration as ending:
            del self._running[number]
            return str(ending.value or "the method has returned")
        points = np.array(yielded, dtype=float, order="C", ndmin=1)
        if points.ndim > 2 or points.size == 0 or points.shape[-1] != running.size:
            raise ValueError(
                f"a method must yield a point of {running.size} numbers, or a list of such points, "
                f"not an array of the shape {points.shape}"
            )
        running.asked_for_one = points.ndim == 1
        return points.reshape(-1, running.size)

    def close(self) -> None:
        """Lets the generators that the budget cut short run their `finally`."""
        while self._running:
            self._running.popitem()[1].generator.close()
