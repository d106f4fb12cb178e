"""Python's values as the text of a run file. JSON is a part of YAML, so that is what is written."""

import contextlib
import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from . import _native


@contextlib.contextmanager
def faults_without_places() -> Iterator[None]:
    """A line and a column in text that was written here would mean nothing to the user."""
    try:
        yield
    except _native.InputError as error:
        error.args = (re.sub(r"(?m)^(run file|--pipeline|--set \S+):1:\d+: ", "", str(error)),)
        raise


def _refuse(value: Any) -> str:
    raise TypeError(f"a run file cannot hold {value!r}")


def to_yaml(value: Any, name_of: Callable[[Any], str] = _refuse) -> str:
    """`name_of` gives the text that stands for any other object, such as a method."""

    def plain(item: Any) -> Any:
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        if item is None or isinstance(item, str | int | float):
            return item
        if isinstance(item, Mapping):
            return {plain(key): plain(entry) for key, entry in item.items()}
        if isinstance(item, list | tuple | range):
            return [plain(entry) for entry in item]
        return os.fspath(item) if isinstance(item, os.PathLike) else name_of(item)

    return json.dumps(plain(value), ensure_ascii=False)
