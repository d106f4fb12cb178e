"""Run files, as paths or as dicts."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._model import NamedOutputs
from ._results import RunResult
from ._session import Session, quiet_arithmetic
from ._space import NamedSpace
from ._types import Path, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


def run(run_file: Path | Mapping[str, Any], **settings: "Unpack[Settings]") -> RunResult:
    """Solves a run file. The settings take the place of the file's own.

    In a dict, `problem["model"]` may be a function, which takes the variables as keywords and
    returns a dict of outputs, and a generator function may stand for a stage.
    """
    problem = run_file.get("problem") if isinstance(run_file, Mapping) else None
    if not (isinstance(problem, Mapping) and callable(problem.get("model"))):
        return Session(run_file, settings).run(RunResult)

    assert isinstance(run_file, Mapping)
    if run_file.get("isolate"):
        raise ValueError("`isolate` is not for a function; with `workers` it runs in processes")
    if settings.get("workers") is None:
        settings["workers"] = run_file.get("workers")
    rest = {key: value for key, value in problem.items() if key != "model"}
    session = Session({**run_file, "problem": rest}, settings)
    with quiet_arithmetic():
        model = NamedOutputs(problem["model"], NamedSpace(problem.get("variables", {})))
    session.set_model(model)
    return session.run(RunResult)


def resume(folder: Path, **settings: "Unpack[Settings]") -> RunResult:
    """Goes on with a run file's kept run. For a function, repeat its call with `resume=True`."""
    return Session(folder, settings, is_kept=True).run(RunResult)
