"""Tables of results."""

import html
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt

if TYPE_CHECKING:
    import pandas
    import polars

# A name, the name of a type, and the entries, with None for an empty one.
Column = tuple[str, str, list[Any]]

# The most rows that are displayed.
SHOWN = 60


def _shown(entry: Any) -> str:
    if isinstance(entry, float):
        return "" if math.isnan(entry) else f"{entry:.4g}"
    return "" if entry is None else str(entry)


class Table:
    """Columns by name, as in the command's CSV file: `table["l1_rho"]` is a numpy array.

    An empty entry is NaN among numbers, and None among text. `len` counts the rows, and iterating gives the names.
    """

    def __init__(self, columns: list[Column]) -> None:
        self._columns = {name: (kind, entries) for name, kind, entries in columns}

    @property
    def columns(self) -> list[str]:
        """The columns' names."""
        return list(self._columns)

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return max((len(entries) for _, entries in self._columns.values()), default=0)

    def __getitem__(self, name: str) -> npt.NDArray[Any]:
        if name not in self._columns:
            raise KeyError(f"no column {name!r}; there are {', '.join(self._columns)}")
        kind, entries = self._columns[name]
        return np.array(entries, dtype=object if kind == "str" else int if kind == "int" and None not in entries else float)

    def to_pandas(self) -> "pandas.DataFrame":
        """The table for pandas, which must be installed."""
        import pandas

        return pandas.DataFrame({name: self[name] for name in self})

    def to_polars(self) -> "polars.DataFrame":
        """The table for polars, which must be installed. An empty entry is null."""
        import polars

        types = {"int": polars.Int64, "float": polars.Float64, "str": polars.String}
        return polars.DataFrame([polars.Series(name, own, types[kind]) for name, (kind, own) in self._columns.items()])

    def _rows(self) -> list[list[str]]:
        """The headings and the first rows, of the columns that have entries."""
        kept = {name: own for name, (_, own) in self._columns.items() if not own or any(entry is not None for entry in own)}
        return [list(kept), *([_shown(own[row]) for own in kept.values()] for row in range(min(len(self), SHOWN)))]

    def _rest(self) -> str:
        return f"\nand {len(self) - SHOWN} more rows" if len(self) > SHOWN else ""

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows) + self._rest()

    def _repr_html_(self) -> str:
        def line(tag: str, row: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(entry)}</{tag}>" for entry in row) + "</tr>"

        headings, *rows = self._rows()
        return f"<table>{line('th', headings)}{''.join(line('td', row) for row in rows)}</table>{self._rest()}"
