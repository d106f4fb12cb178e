"""Worker processes. Each of the host's threads borrows one for a call.

They are forked, so the function may be a lambda or a closure, or be defined in a notebook.
"""

import contextlib
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn

from ._types import Function

_POLL_SECONDS = 0.02


class WorkerTraceback(Exception):
    """The cause of an exception that was raised in a worker. Its text is the traceback there."""


def _portable(error: BaseException) -> BaseException:
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")
    return error


def _flush_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()


def _serve(function: Function, parent: Connection) -> NoReturn:
    reply: tuple[Any, str | None]
    try:
        while True:
            question = parent.recv()
            try:
                reply = function(*question), None
            except BaseException as error:
                reply = _portable(error), traceback.format_exc()
            _flush_streams()
            parent.send(reply)
    finally:
        os._exit(0)  # The parent's handlers and open files are not ours to wind up.


class Workers:
    def __init__(self, function: Function, count: int, is_cancelled: Callable[[], bool]) -> None:
        self._function = function
        self._is_cancelled = is_cancelled
        self._lock = threading.Lock()
        self._processes: dict[Connection, int] = {}
        self._idle = [self._fork() for _ in range(count)]  # Now, before the host has threads.

    def __call__(self, *question: Any) -> Any:
        """The function's answer; as text, the reason why there is none; None once cancelled."""
        with self._lock:
            worker = self._idle.pop() if self._idle else self._fork()
        try:
            worker.send(question)
            while not worker.poll(_POLL_SECONDS):
                if self._is_cancelled():
                    self._end(worker)
                    return None
            answer, trace = worker.recv()
        except (EOFError, ConnectionError):
            return f"its worker process died, with the exit code {self._end(worker)}"
        with self._lock:
            self._idle.append(worker)
        if trace is not None:
            raise answer from WorkerTraceback("\n" + trace)
        return answer

    def close(self) -> None:
        for worker in list(self._processes):
            self._end(worker)

    def _fork(self) -> Connection:
        ours, theirs = Pipe()
        _flush_streams()
        process = os.fork()
        # A group of its own is deaf to Ctrl-C, and takes in the programs that the function starts.
        # Both sides make it, because either may run first.
        with contextlib.suppress(OSError):
            os.setpgid(process, process)
        if process == 0:
            for connection in (ours, *self._processes):
                connection.close()
            _serve(self._function, theirs)
        theirs.close()
        self._processes[ours] = process
        return ours

    def _end(self, worker: Connection) -> int:
        with self._lock:
            process = self._processes.pop(worker)
            worker.close()
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process, signal.SIGKILL)
        return os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
