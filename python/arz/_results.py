"""What the operations return."""

import json
from functools import cached_property
from typing import Any

from . import _native
from ._plot import Plot, named
from ._solution import Raw, Solution
from ._table import Table


class _Series(Solution):
    def __init__(self, case: _native.Case, times: list[Raw]) -> None:
        super().__init__(case, times[-1])
        self.earlier: list[Solution] = [Solution(case, raw) for raw in times[:-1]]


class Run(_Series):
    """A solved case: its solution at the end time, or the last good one before a breakdown.

    `earlier` has the solutions at the case's output times before that.
    """

    def __init__(self, case: _native.Case, run: _native.Run) -> None:
        super().__init__(case, run.solutions())
        self._run = run

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What summary.json holds: status, steps, errors, violations, balance and more."""
        return dict(json.loads(self._run.summary()))

    @cached_property
    def probes(self) -> Table:
        """The readings of the case's probes, with the columns of probes.csv."""
        return Table(self._run.probes())

    def plots(self) -> dict[str, Plot]:
        """The figures of `arz run`, by name. Those of space and time need every step, so it solves the case again."""
        return named(self._run.plots())


class Exact(_Series):
    """A reference solution as cell averages. `description` names it, and `earlier` has it at the output times."""

    def __init__(self, case: _native.Case, times: list[Raw], description: str) -> None:
        super().__init__(case, times)
        self.description = description


class _Report(Table):
    def __init__(self, result: _native.Comparison | _native.Sweep) -> None:
        super().__init__(result.table())
        self._result = result

    def plots(self) -> dict[str, Plot]:
        """The command's figures, by name."""
        return named(self._result.plots())

    def __repr__(self) -> str:
        return self._result.text()


class Comparison(_Report):
    """A table with a row for each mesh or scheme. `runs` has each row's `Run`."""

    def __init__(self, case: _native.Case, result: _native.Comparison) -> None:
        super().__init__(result)
        self.runs: list[Run] = [Run(case, run) for run in result.runs()]


class Sweep(_Report):
    """A table with a row for each run of a study. The last key changes fastest."""
