"""Cell averages at one time."""

from abc import ABC, abstractmethod

import numpy as np
import numpy.typing as npt

from . import _native
from ._errors import InputError
from ._plot import Plot
from ._table import Column, Table

Floats = npt.NDArray[np.float64]
# The time, and each road's id with its quantities one after the other.
Raw = tuple[float, list[tuple[str, bytearray]]]

QUANTITIES = ("x", "dx", "rho", "v", "w", "c")


def _row(numbers: bytearray, index: int) -> Floats:
    size = len(numbers) // len(QUANTITIES)
    return np.frombuffer(numbers, np.float64, size // 8, index * size)


class _Cells(ABC):
    @abstractmethod
    def _row(self, index: int) -> Floats: ...

    @property
    def x(self) -> Floats:
        """The cells' centres."""
        return self._row(0)

    @property
    def dx(self) -> Floats:
        """The cells' widths."""
        return self._row(1)

    @property
    def rho(self) -> Floats:
        """The density."""
        return self._row(2)

    @property
    def v(self) -> Floats:
        """The velocity of the averaged state; NaN in vacuum."""
        return self._row(3)

    @property
    def w(self) -> Floats:
        """The marker v + p."""
        return self._row(4)

    @property
    def c(self) -> Floats:
        """The label."""
        return self._row(5)


class Road(_Cells):
    """One road's cells, from left to right."""

    def __init__(self, id: str, numbers: bytearray) -> None:
        self.id = id
        self._numbers = numbers

    def _row(self, index: int) -> Floats:
        return _row(self._numbers, index)

    def __repr__(self) -> str:
        return f"<arz.Road {self.id!r}: {len(self.x)} cells>"


class Solution(_Cells):
    """The cell averages at `time`. On a network, ask `road` for each road's."""

    def __init__(self, case: _native.Case, raw: Raw) -> None:
        self._case = case
        self.time, self._roads = raw

    @property
    def roads(self) -> list[Road]:
        """Every road, in the order of the case."""
        return [Road(*road) for road in self._roads]

    def road(self, id: str | int) -> Road:
        """The road with this id. A single road is `main`, unless the case names it."""
        for own, numbers in self._roads:
            if own == str(id):
                return Road(own, numbers)
        raise InputError(f"there is no road `{id}`; there are {self._ids()}")

    def _ids(self) -> str:
        return ", ".join(road[0] for road in self._roads[:30]) + (", ..." if len(self._roads) > 30 else "")

    def _row(self, index: int) -> Floats:
        if len(self._roads) > 1:
            raise InputError(f"a network has no one {QUANTITIES[index]}; ask road(ID), with one of {self._ids()}")
        return _row(self._roads[0][1], index)

    def table(self) -> Table:
        """A row for each cell, with the columns of solution.csv."""
        roads = self.roads
        ids = [road.id for road in roads for _ in road.x]
        columns: list[Column] = [("time", "float", [self.time] * len(ids)), ("road", "str", ids)]
        for index, name in enumerate(QUANTITIES):
            columns.append((name, "float", np.concatenate([road._row(index) for road in roads]).tolist()))
        return Table(columns)

    def plot(self) -> Plot:
        """Its profiles along the roads."""
        return Plot(*self._case.plot(self.time, self._roads)[0])

    def _repr_svg_(self) -> str:
        return self.plot().svg

    def __repr__(self) -> str:
        cells = sum(len(road.x) for road in self.roads)
        return f"<arz.{type(self).__name__} at t = {self.time:g}: {cells} cells on {self._ids()}>"
