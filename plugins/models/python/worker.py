"""The Python side of the `python` model: loads the user's function, and calls it for each point.

It needs only the standard library of Python 3.8 or later. Standard input is a socket to the host,
which sends a description of the model and then points, as doubles. The answer to each is a kind
and a length, followed by that many bytes: the outputs as doubles, or a message.
"""

from __future__ import annotations

import importlib
import importlib.machinery
import importlib.util
import inspect
import json
import math
import os
import socket
import struct
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

# As in interpreter.hpp.
ANSWER, FAILED, BROKEN = range(3)
HEAD = struct.Struct("=II")


class Mismatch(Exception):
    """The function and the run file disagree, so no point can have a value."""


def load_function(spec: Mapping[str, Any]) -> Callable[..., Any]:
    path = spec["file"]
    sys.path[0] = os.path.dirname(path) if path else os.getcwd()
    module = load_file(path) if path else importlib.import_module(spec["module"])
    function: Callable[..., Any] | None = getattr(module, spec["function"], None)
    if not callable(function):
        raise Mismatch(f"{path or spec['module']} has no function `{spec['function']}`")
    return function


def load_file(path: str) -> Any:
    name = os.path.splitext(os.path.basename(path))[0]
    while name in sys.modules:  # Such as a file called `json.py`.
        name += "_"
    loader = importlib.machinery.SourceFileLoader(name, path)
    module_spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert module_spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(module_spec)
    # Not from cached bytecode, which misses an edit within the same second.
    exec(loader.source_to_code(loader.get_data(path), path), vars(module))
    return module


def array_maker() -> Callable[[Sequence[Any], Sequence[int]], Any]:
    """Makes NumPy's arrays where the interpreter has them, and nested lists where not."""

    def nested(entries: Sequence[Any], shape: Sequence[int]) -> Any:
        if len(shape) == 1:
            return list(entries)
        step = len(entries) // shape[0]
        return [nested(entries[at : at + step], shape[1:]) for at in range(0, len(entries), step)]

    try:
        numpy = importlib.import_module("numpy")
    except ImportError:
        return nested
    return lambda entries, shape: numpy.array(entries).reshape(shape)


def flattened(value: Any) -> Iterator[Any]:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        for item in value:
            yield from flattened(item)
    else:
        yield value


class Model:
    """The user's function, from the variables' numbers to the outputs' numbers."""

    def __init__(self, spec: Mapping[str, Any]) -> None:
        self.name = spec["function"]
        self.function = load_function(spec)
        self.outputs = spec["outputs"] or [{"name": "objective", "size": 1}]
        parameters = inspect.signature(self.function).parameters.values()
        takes_all = any(p.kind == p.VAR_KEYWORD for p in parameters)
        names = {p.name for p in parameters}
        self.variables = [v for v in spec["variables"] if takes_all or v["name"] in names]
        self.constants = {k: v for k, v in spec["constants"].items() if k in names}
        if any(variable["shape"] for variable in self.variables):
            self.make_array = array_maker()
        try:
            given = {**self.constants, **{v["name"]: None for v in self.variables}}
            inspect.signature(self.function).bind(**given)
        except TypeError as error:
            known = ", ".join(variable["name"] for variable in spec["variables"])
            raise Mismatch(
                f"`{self.name}` must take the variables by name ({known}): {error}"
            ) from None

    def arguments(self, x: Sequence[float]) -> dict[str, Any]:
        arguments = dict(self.constants)
        for variable in self.variables:
            first, shape = variable["first"], variable["shape"]
            entries = x[first : first + math.prod(shape)]
            if variable["whole"]:
                entries = [int(entry) for entry in entries]
            arguments[variable["name"]] = self.make_array(entries, shape) if shape else entries[0]
        return arguments

    def named(self, returned: Any) -> Mapping[str, Any]:
        """A value that has no names is the one output, or the outputs in order."""
        if isinstance(returned, Mapping):
            return returned
        names = [output["name"] for output in self.outputs]
        if len(names) == 1:
            return {names[0]: returned}
        if hasattr(returned, "__len__") and len(returned) == len(names):
            return {name: returned[k] for k, name in enumerate(names)}
        raise Mismatch(f"`{self.name}` must return a dict with {', '.join(names)}")

    def numbers(self, returned: Any) -> list[float]:
        named = self.named(returned)
        numbers = []
        for output in self.outputs:
            name = output["name"]
            if name not in named:
                raise Mismatch(
                    f"`{self.name}` returned {', '.join(map(str, named))}, but no `{name}`; "
                    "`outputs` must list names that it returns"
                )
            entries = list(flattened(named[name]))
            if len(entries) != output["size"]:
                raise Mismatch(
                    f"`{name}` has {len(entries)} numbers, but `outputs` says {output['size']}; "
                    "a vector is listed as `name: size`"
                )
            numbers += [float(entry) for entry in entries]
        return numbers

    def answer(self, x: Sequence[float]) -> tuple[int, bytes]:
        returned = self.function(**self.arguments(x))
        if returned is None:
            return FAILED, b"it returned None"
        numbers = self.numbers(returned)
        return ANSWER, struct.pack(f"={len(numbers)}d", *numbers)


def described(error: BaseException) -> bytes:
    """The traceback, without this file's own frames."""
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_code.co_filename == __file__:
        frames = frames.tb_next
    lines = traceback.format_exception(type(error), error, frames)
    text = str(error) if isinstance(error, Mismatch) else "".join(lines).rstrip()
    return text.encode(errors="replace")


def take_socket() -> socket.socket:
    """Moves it out of reach of the user's code and of the programs which that starts."""
    host = socket.socket(fileno=os.dup(0))
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.register_at_fork(
        after_in_child=lambda: os.close(host.detach()) if host.fileno() >= 0 else None
    )
    return host


def serve(host: socket.socket) -> None:
    def send(kind: int, payload: bytes) -> None:
        host.sendall(HEAD.pack(kind, len(payload)) + payload)

    incoming = host.makefile("rb")
    spec = json.loads(incoming.readline())
    try:
        model = Model(spec)
    except (Exception, SystemExit) as error:
        return send(BROKEN, described(error))
    send(ANSWER, b"")

    point = struct.Struct(f"={spec['size']}d")
    while len(question := incoming.read(point.size)) == point.size:
        try:
            kind, payload = model.answer(point.unpack(question))
        except (Exception, SystemExit) as error:
            kind, payload = BROKEN if isinstance(error, Mismatch) else FAILED, described(error)
        send(kind, payload)
    return None


if __name__ == "__main__":
    serve(take_socket())
