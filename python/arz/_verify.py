"""Judging another program's solutions."""

import html
import json
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._case import Case, Changes, changes, load, meshes
from ._errors import InputError, warn
from ._plot import Plot, image, named
from ._solution import Solution
from ._table import Table

# The columns, the names and the time axis.
Layout = tuple[list[str], list[tuple[str, str]], int | None]


class Check(NamedTuple):
    """What one check found. Its status is ok, note or fail."""

    name: str
    status: str
    message: str


class Verdict:
    """The result of `verify`. It is true if it `passed`, and prints as a line for each of its `checks`.

    `table` has the errors on each mesh, `readings` says how each solution was read, and `summary` is verdict.json.
    """

    def __init__(self, verdict: _native.Verdict) -> None:
        self._verdict = verdict
        self.summary: dict[str, Any] = json.loads(verdict.json())
        self.passed: bool = self.summary["passed"]
        self.checks: list[Check] = [Check(**check) for check in self.summary["checks"]]
        self.readings: list[str] = self.summary["readings"]
        self.table: Table = Table(verdict.table())

    def plots(self) -> dict[str, Plot]:
        """The figures of `arz verify`, by name."""
        return named(self._verdict.plots())

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return "\n".join([*self.readings, "", self._verdict.text()])

    def __repr__(self) -> str:
        # pytest shows this, and cuts a long one in the middle, so what matters comes first.
        failed = "".join(f"\n{check.name}: {check.message}" for check in self.checks if check.status == "fail")
        return f"<arz.Verdict: {'PASS' if self.passed else 'FAIL'}{failed}>"

    def _repr_html_(self) -> str:
        checks = Table([(name, "str", list(entries)) for name, entries in zip(Check._fields, zip(*self.checks))])
        parts = [f"<b>Verdict: {'PASS' if self.passed else 'FAIL'}</b>", checks._repr_html_(), self.table._repr_html_()]
        parts += [*map(html.escape, self.readings), *map(image, self.plots().values())]
        return "".join(f"<div>{part}</div>" for part in parts)


def _array(name: str, values: Any) -> tuple[str, list[int], bytes]:
    try:
        array = np.ma.filled(values.astype(float), np.nan) if np.ma.isMaskedArray(values) else np.asarray(values)
    except ValueError as error:
        raise InputError(f"`{name or 'rho'}` is no array: {error}") from None
    if array.dtype.kind not in "fiu":
        raise InputError(f"`{name or 'rho'}` must hold real numbers, and not {array.dtype.name} ({type(values).__name__})")
    return name, list(array.shape), array.astype(np.float64).tobytes()


def _extra(name: str, values: Any) -> tuple[str, list[int], bytes]:
    """What holds no numbers is kept by its name alone, to be listed as unread."""
    try:
        return _array(name, values)
    except InputError:
        return name, [], np.float64("nan").tobytes()


def _samples(solution: Any, label: str, layout: Layout) -> _native.Samples:
    if isinstance(solution, (str, os.PathLike)):
        return _native.Samples.read(solution, layout)
    if isinstance(solution, Solution):
        solution = solution.table()
    if hasattr(solution, "columns"):
        solution = {name: solution[name] for name in solution.columns}
    elif getattr(getattr(solution, "dtype", None), "names", None):
        solution = {name: solution[name] for name in solution.dtype.names}
    try:
        if isinstance(solution, tuple) and not layout[0]:
            raise InputError('a tuple does not say what it holds; give a dict such as {"rho": rho, "v": v}, or `columns`')
        arrays = dict(solution) if isinstance(solution, Mapping) else {"": solution}
        ids = [str(id) for id in arrays.pop("road")] if "road" in arrays else None
        needed = {"", "rho", "v", "x", "t", "time", *(name for _, name in layout[1])}
        listed = [(_array if name in needed else _extra)(str(name), values) for name, values in arrays.items()]
        return _native.Samples(label, listed, ids, layout)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def verify(
    case: Case,
    solutions: Callable[[int], Any] | Any,
    *,
    cells: Iterable[int] | None = None,
    expect_order: float | None = None,
    points: bool = False,
    strict_bounds: bool = False,
    columns: Sequence[str] = (),
    names: Mapping[str, str] | None = None,
    time_axis: int | None = None,
    set: Changes = None,
) -> Verdict:
    """Judges your solver's solutions of a case at its end time.

    Args:
        case: The name of a built-in case, the path of a YAML file, or a dict of the same keys.
        solutions: A function from the number of cells to a solution; or a solution, or a list with one for each mesh.
            A solution is a dict of arrays (rho, and any of v, x, dx, t and road), a data frame, an array of
            densities, or the path of a file that `arz verify` reads.
        cells: The meshes for a function: by default the case's own, and twice and four times as fine.
        expect_order: Fail unless the L1 error of the density falls at about this order or faster.
        points: Whether they are point values, and not cell averages.
        strict_bounds: Fail on any breach of the bounds on v and w, not only a gross one.
        columns: What each column of a table without a header holds, as in ["x", "rho", "v"].
        names: Which array holds a quantity, as in {"rho": "r"}.
        time_axis: For a matrix: 0 if each row is a time, and 1 if each column is.
        set: New values for any keys of the case.

    A solution that fails is a verdict and no exception, so write `assert verdict.passed, verdict`.
    """
    if time_axis not in (None, 0, 1):
        raise InputError(f"the time axis is {time_axis!r}; it must be 0 or 1")
    layout = columns.split(",") if isinstance(columns, str) else list(columns), [*(names or {}).items()], time_axis
    counts = meshes(cells)
    loaded = load(case, changes(set), min(counts, default=None))
    if callable(solutions):
        counts = counts or [factor * loaded.cells() for factor in (1, 2, 4)]
        samples = [_samples(solutions(count), f"the solution for {count} cells", layout) for count in counts]
    elif counts:
        raise InputError("cells is for a function; arrays and files have their own meshes")
    else:
        several = isinstance(solutions, (list, tuple)) and not any(isinstance(own, numbers.Real) for own in solutions[:1])
        if several and 0 < len(solutions) == len(layout[0]) and all(np.ndim(own) == 1 for own in solutions):
            several = False
        listed = solutions if several else [solutions]
        samples = [_samples(own, f"solution {index + 1}", layout) for index, own in enumerate(listed)]
    verdict = Verdict(loaded.verify(samples, expect_order, points, strict_bounds))
    warn(verdict.summary["warnings"])
    return verdict
