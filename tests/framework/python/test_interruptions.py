"""Exceptions, Ctrl-C, the interpreter's lock, and the stack on which Python runs."""

import pathlib
import signal
import threading
import traceback

import numpy as np
import pytest
from scipy.optimize import rosen

import ravine

START = [-1.2, 1.0]
BOX = [(-2, 2)] * 2
ENDLESS = {
    "problem": {"variables": {"x": {"size": 9, "lower": 1, "upper": 2}}, "minimize": "x[1]"},
    "pipeline": {"random-search": {"samples": 10**9}},
    "budget": {"seconds": 500},
}


class Jammed(Exception):
    pass


def jams_near_the_minimum(x):
    if rosen(x) < 0.01:
        raise Jammed("at last")
    return rosen(x)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("pipeline", ["nelder-mead", "multistart"])
def test_exception_comes_back_with_its_traceback_and_the_best_point(pipeline, workers):
    with pytest.raises(Jammed, match="at last") as caught:
        ravine.minimize(
            jams_near_the_minimum, START, bounds=BOX, pipeline=pipeline, workers=workers
        )
    assert "in jams_near_the_minimum" in "".join(traceback.format_exception(caught.value))
    best = ravine.last_result()
    assert best is caught.value.result
    assert best.status == "interrupted"
    assert best.fun == rosen(best.x) < rosen(START)


def test_exception_of_a_method():
    def broken(stage):
        yield stage.start
        raise Jammed

    with pytest.raises(Jammed):
        ravine.minimize(rosen, START, bounds=BOX, pipeline={"multistart": {"pipeline": broken}})
    with pytest.raises(ValueError, match="a point of 2 numbers"):
        ravine.minimize(rosen, START, pipeline=lambda stage: (yield [1, 2, 3]))
    with pytest.raises(TypeError, match="real numbers"):
        ravine.minimize(lambda x: None, START)


HANGS = """
def f(x):
    calls.append(x)
    if len(calls) == 5:
        print("waiting")
        time.sleep(500)
    return (x - 3) ** 2
"""


@pytest.mark.parametrize(
    "run",
    [
        "ravine.minimize(f, {'x': 1})",
        "ravine.minimize(f, {'x': 1}, workers=2)",
        "ravine.run({'problem': {'variables': {'x': {}}, 'model': {'python': "
        "{'file': 'hangs.py', 'function': 'f'}}}})",
        f"threading.Timer(0.3, print, ['waiting']).start(); ravine.run({ENDLESS})",
    ],
)
def test_ctrl_c(run, script):
    pathlib.Path("hangs.py").write_text("import time\ncalls = []\n" + HANGS)
    process = script(f"""
        import os, signal, threading, ravine
        from hangs import f
        os.dup2(1, 2)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            {run}
        except KeyboardInterrupt as error:
            r = getattr(error.result, "details", error.result)
            print(r.status, r.objective is not None)
        """)
    assert process.stdout.readline() == "waiting\n"
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=60)[0].endswith("interrupted True\n")


def test_other_threads_run_while_native_code_does_and_their_signals_are_heard():
    def jam(*_):
        raise Jammed

    previous = signal.signal(signal.SIGUSR1, jam)
    threading.Timer(0.1, signal.raise_signal, [signal.SIGUSR1]).start()
    try:
        with pytest.raises(Jammed):
            ravine.run(ENDLESS)
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert ravine.last_result().status == "interrupted"


def is_on_main_stack():
    """The kernel shows the stack pointer of a thread that is in a system call, as this one is."""
    pointer = int(pathlib.Path("/proc/thread-self/syscall").read_text().split()[-2], 16)
    (line,) = (
        line
        for line in pathlib.Path("/proc/self/maps").read_text().splitlines()
        if "[stack]" in line
    )
    low, high = (int(end, 16) for end in line.split()[0].split("-"))
    return low <= pointer < high


@pytest.mark.skipif(
    not pathlib.Path("/proc/thread-self/syscall").exists(), reason="no stack pointer"
)
def test_no_python_runs_on_a_fiber():
    seen = []

    def f(x):
        seen.append(is_on_main_stack())
        return rosen(x)

    def probe(stage):
        yield stage.start
        f(stage.start)

    side_by_side = {"multistart": {"starts": 3, "pipeline": probe}}
    ravine.minimize(f, START, bounds=BOX, pipeline=side_by_side, callback=f, verify=False)
    assert len(seen) >= 9
    assert all(seen)


def test_runs_within_runs_and_on_several_threads():
    def lowest_over_y(x):
        return ravine.minimize(
            lambda y: (y[0] - x[0]) ** 2 + (x[0] - 2) ** 2, [0], method="BFGS"
        ).fun

    found = []

    def solve():
        found.append(ravine.minimize(lowest_over_y, [0], method="brent", verify=False).x)

    threads = [threading.Thread(target=solve) for _ in range(3)]
    for thread in threads:
        thread.start()
    solve()
    for thread in threads:
        thread.join()
    assert np.ravel(found) == pytest.approx([2] * 4, abs=1e-4)
