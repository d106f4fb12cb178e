"""The names of types that the package's modules share."""

import os
from collections.abc import Callable
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Function = Callable[..., Any]
Path = str | os.PathLike[str]


class Settings(TypedDict, total=False):
    """The keywords that every function takes beyond SciPy's. docs/python.md explains them."""

    pipeline: Any
    budget: int | dict[str, float] | None
    seed: int | str | None
    workers: int | None
    batch: int | None
    verify: bool | dict[str, Any] | None
    plugin_path: list[Path] | None
    tolerance: float | None
    precision: float | None
    noisy: bool | None
    costly: bool | None
    out: Path | None
    reuse: Path | None
    resume: bool
