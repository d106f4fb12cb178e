import subprocess
import sys
import textwrap

import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    """The package must work outside the checkout."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def counted():
    """Wraps a function, and keeps a copy of each first argument in `points`."""

    def wrap(function):
        def wrapper(x, *args):
            wrapper.points.append(x.copy())
            return function(x, *args)

        wrapper.points = []
        return wrapper

    return wrap


@pytest.fixture
def script():
    """Starts a Python program, whose output can be read while it runs."""
    started = []

    def start(source):
        words = [sys.executable, "-u", "-c", textwrap.dedent(source)]
        started.append(subprocess.Popen(words, stdout=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()
