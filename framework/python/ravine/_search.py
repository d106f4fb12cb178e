"""Ask and tell, for a program that makes the evaluations itself."""

from types import TracebackType
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._model import Description
from ._results import OptimizeResult, optimize_result
from ._session import Session
from ._space import make_space
from ._types import Array, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Search:
    """Runs any pipeline, and hands out the points that it wants evaluated.

    The variables are given as to `minimize`. Each point has `inequalities` constraints that hold
    where they are <= 0, and then `equalities` that hold where they are 0.
    """

    def __init__(
        self,
        x0: Any,
        bounds: Any = None,
        *,
        integrality: Any = None,
        inequalities: int = 0,
        equalities: int = 0,
        **settings: "Unpack[Settings]",
    ) -> None:
        if settings.get("workers") is not None:
            raise TypeError("a `Search` has no `workers`: the points are yours to evaluate")
        self._space = make_space(x0, bounds, integrality)
        self._constraint_count = inequalities + equalities
        rows = [(f"constraint {j + 1}", j >= inequalities) for j in range(self._constraint_count)]
        self._session = Session({"problem": self._space.sections()}, settings)
        self._session.native.set_model(Description(self._space.variables, constraints=rows), None)
        self._result: OptimizeResult | None = None
        self._points: Array = np.empty(0)
        self._take_points()

    def ask(self) -> list[Any]:
        """The points that are wanted now, the same until `tell`; none once the search has ended."""
        return [self._space.shown(x.copy()) for x in self._points]

    def tell(self, objectives: Any, constraints: Any = ()) -> None:
        """Takes an objective for each point, or NaN, and a row of constraints for each."""
        count = len(self._points)
        if count == 0:
            raise RuntimeError("nothing was asked: the search has ended")
        values, rows = (
            np.array(told, dtype=float, order="C") for told in (objectives, constraints)
        )
        if (
            values.size != count
            or rows.size != count * self._constraint_count
            or (rows.size > 0 and rows.ndim > 1 and len(rows) != count)
        ):
            raise ValueError(
                f"`tell` needs {count} objectives, each with {self._constraint_count} constraints"
            )
        self._session.listen()
        self._session.native.tell(values.ravel(), rows.ravel())
        self._take_points()

    def result(self) -> OptimizeResult:
        """A search that is not finished ends here, as `interrupted`, with its best point."""
        if self._result is None:
            self._points = self._points[:0]
            try:
                return self._session.conclude(self._session.native.finish(), self._keep_result)
            finally:
                self._session.close()
        return self._result

    def __enter__(self) -> "Search":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.result()

    def _take_points(self) -> None:
        self._points = self._session.native.ask()
        if len(self._points) == 0 or self._session.native.is_cancelled():
            self.result()

    def _keep_result(self, found: _native.Result) -> OptimizeResult:
        self._result = optimize_result(found, self._space, self._session.native.iterations)
        self._result.update(fun=found.objective, maxcv=found.violation)
        return self._result
