"""A run that is advanced in pieces."""

import json
from typing import Any, Literal

from . import _native
from ._case import Case, Changes, changes, load
from ._errors import warn
from ._solution import Solution


class Simulation:
    """A case at t = 0, whose ends can be changed as it advances. The arguments are those of `run`.

    >>> road = Simulation("stop-and-go", cells=50)
    >>> road.set_end("main", "right", q=1.1)
    >>> road.advance(1.0)
    >>> round(road.passed("main")[1], 9)
    1.1
    """

    def __init__(
        self,
        case: Case,
        *,
        cells: int | None = None,
        variant: str | None = None,
        degree: int | None = None,
        preset: str | None = None,
        set: Changes = None,
    ) -> None:
        self._case = load(case, changes(set, variant, degree, preset), cells)
        self._steering = _native.Steering(self._case)
        warn(self.summary["warnings"])

    @property
    def time(self) -> float:
        """The time reached."""
        return self._steering.time()

    @property
    def summary(self) -> dict[str, Any]:
        """So far: time, steps, retries, failure, violations, balance, queues and warnings, as in summary.json."""
        return dict(json.loads(self._steering.outcome()))

    def advance(self, time: float) -> None:
        """Advances to a time, which may lie beyond the case's end time unless an end varies in time.

        After Ctrl-C it can go on from the time reached. It raises `Breakdown` if the scheme breaks down.
        """
        self._steering.advance(time)

    def set_end(self, road: str | int, side: Literal["left", "right"], **values: float) -> None:
        """From now on, imposes at an end what these keys would in a case file: `q=1.1`, or `rho=0.2, v=0.5`.

        With none, the end is free. The right end of a road into a junction takes a limit `q`.
        """
        self._steering.set_end(str(road), side, [*values.items()])

    def state(self) -> Solution:
        """A copy of the cell averages now."""
        return Solution(self._case, self._steering.state())

    def passed(self, road: str | int) -> tuple[float, float]:
        """The vehicles that have entered a road, and those that have left it."""
        return self._steering.passed(str(road))

    def __repr__(self) -> str:
        return f"<arz.Simulation at t = {self.time:g}>"
