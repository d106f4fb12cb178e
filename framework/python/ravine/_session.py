"""A run from end to end: its settings, its workers, and what happens when it is cut short."""

import contextlib
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from . import _native
from ._methods import Methods
from ._model import Model
from ._options import refuse_unknown
from ._text import faults_without_places, to_yaml
from ._types import Array, Path, Settings
from ._workers import Workers

_Result = TypeVar("_Result")

_TOP_LEVEL_KEYS = ("budget", "seed", "workers", "batch", "verify", "plugin_path")
_PROBLEM_KEYS = ("tolerance", "precision", "noisy", "costly")

_logger = logging.getLogger("ravine")
_latest = threading.local()


def last_result() -> Any:
    """The result of this thread's latest run, even one that Ctrl-C or an exception cut short."""
    return getattr(_latest, "result", None)


def quiet_arithmetic() -> contextlib.AbstractContextManager[Any]:
    """NaN is how a function says that it has no value, so NumPy need not warn of it."""
    modes: Any = {kind: "ignore" for kind, mode in np.geterr().items() if mode == "warn"}
    return np.errstate(**modes)


def _log(is_warning: bool, line: bytes) -> None:
    _logger.log(logging.WARNING if is_warning else logging.INFO, line.decode(errors="replace"))


def _worker_count(workers: Any) -> int:
    if not isinstance(workers, int | np.integer) or (workers < 1 and workers != -1):
        raise ValueError(f"`workers` must be a count, or -1 for every processor, not {workers!r}")
    return len(os.sched_getaffinity(0)) if workers == -1 else int(workers)


class Session:
    """`source` is a run file's contents or its path, or with `is_kept` a run folder."""

    def __init__(
        self, source: Mapping[str, Any] | Path, settings: Settings, is_kept: bool = False
    ) -> None:
        refuse_unknown(settings, tuple(Settings.__annotations__), "a keyword")
        self._settings: dict[str, Any] = {k: v for k, v in settings.items() if v is not None}
        if self._settings.get("workers", "mpi") != "mpi":
            self._settings["workers"] = _worker_count(self._settings["workers"])
        self._methods = Methods()
        self._workers: Workers | None = None
        self.native = self._open(source, is_kept)
        self._apply_settings()
        self._methods.add_to(self.native)
        self.native.on_log = _log
        self.listen()

    def _open(self, source: Mapping[str, Any] | Path, is_kept: bool) -> _native.Session:
        out = self._settings.get("out")
        if self._settings.get("resume"):
            if out is None:
                raise ValueError("`resume` needs `out`, the folder that keeps the run")
            if os.path.exists(os.path.join(out, "run.yaml")):
                session = _native.Session.resume(os.fspath(out))
                # The host refuses a problem that is not the one with which the run began.
                for key, value in source.items() if isinstance(source, Mapping) else ():
                    session.set(key, self._text(value))
                return session
        if isinstance(source, Mapping):
            return _native.Session.from_text(self._text(source), ".")
        return (_native.Session.resume if is_kept else _native.Session.from_file)(os.fspath(source))

    def _text(self, value: Any) -> str:
        return to_yaml(value, self._methods.name_of)

    def _apply_settings(self) -> None:
        for key, value in self._settings.items():
            if key in _TOP_LEVEL_KEYS:
                self.native.set(key, self._text(value))
            elif key in _PROBLEM_KEYS:
                self.native.set("problem." + key, self._text(value))
            elif key == "pipeline":
                is_text = isinstance(value, str | os.PathLike)
                self.native.pipeline(os.fspath(value) if is_text else self._text(value))
            elif key in ("out", "reuse"):
                getattr(self.native, key)(os.fspath(value))

    def listen(self) -> None:
        """Ctrl-C concerns the main thread, and only if the program has not taken it over."""
        self.native.hears_interrupt = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )

    def set_model(self, model: Model) -> None:
        count = _worker_count(self._settings.get("workers", 1))
        if count == 1:
            return self.native.set_model(model.description, model.answer)

        def answer(*question: Any) -> Any:
            with quiet_arithmetic():
                return model.answer(*question)

        model.description.flags |= _native.CONCURRENT
        self._workers = Workers(answer, count, self.native.is_cancelled)
        return self.native.set_model(model.description, self._workers)

    def watch(self, callback: Callable[[Array, float], Any]) -> None:
        """`callback` gets each iterate. It ends the run by raising StopIteration."""

        def on_iteration(x: Array, objective: float) -> None:
            try:
                callback(x, objective)
            except StopIteration:
                self.native.cancel()

        self.native.on_iteration = on_iteration

    def run(self, make_result: Callable[[_native.Result], _Result]) -> _Result:
        _latest.result = None
        # A run file's `python` model gets this interpreter.
        os.environ.setdefault("RAVINE_PYTHON", sys.executable or "")
        try:
            with quiet_arithmetic(), faults_without_places():
                return self.conclude(self.native.run(), make_result)
        finally:
            self.close()

    def conclude(
        self, found: _native.Result, make_result: Callable[[_native.Result], _Result]
    ) -> _Result:
        """Raises the exception that cut the run short, if one did, with the result attached."""
        result = _latest.result = make_result(found)
        error = self.native.take_exception()
        if error is None:
            return result
        vars(error).setdefault("result", result)
        raise error

    def close(self) -> None:
        self.native.close()
        if self._workers:
            self._workers.close()
        self._methods.close()


def solve(
    model: Model,
    settings: Settings,
    make_result: Callable[[_native.Result, int], _Result],
    callback: Callable[[Array, float], Any] | None = None,
) -> _Result:
    """Runs a model that has its own goal. `make_result` also gets the number of iterations."""
    session = Session({"problem": model.space.sections()}, settings)
    if callback is not None:
        session.watch(lambda x, objective: callback(model.space.completed(x), objective))
    session.set_model(model)
    return session.run(lambda found: make_result(found, session.native.iterations))
