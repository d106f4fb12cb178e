"""The `ravine` program of the package. It stands apart so that it starts without NumPy."""

import importlib.util
import os
import signal
import sys


def main() -> None:
    """Replaces this process with the native program."""
    package = importlib.util.find_spec("ravine")
    assert package is not None and package.submodule_search_locations is not None
    programs = [os.path.join(path, "bin", "ravine") for path in package.submodule_search_locations]
    program = next(filter(os.path.exists, programs), programs[0])
    # The `python` model then has this environment's packages, unless another one is active.
    if "VIRTUAL_ENV" not in os.environ:
        os.environ.setdefault("RAVINE_PYTHON", sys.executable)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, which would be inherited.
    os.execv(program, [program, *sys.argv[1:]])
