"""Figures."""

import base64
import pathlib
from dataclasses import dataclass, field

from ._case import Path
from ._errors import InputError


@dataclass(frozen=True)
class Plot:
    """A figure as SVG. A notebook shows it."""

    name: str
    svg: str = field(repr=False)

    def save(self, path: Path) -> None:
        """Writes it to a file whose name ends in .svg."""
        file = pathlib.Path(path)
        if file.suffix.lower() != ".svg":
            raise InputError(f"{file}: a plot is saved as .svg; the command's --plot-format png gives PNG")
        file.write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


def image(plot: Plot) -> str:
    """As HTML."""
    return f'<img alt="{plot.name}" src="data:image/svg+xml;base64,{base64.b64encode(plot.svg.encode()).decode()}">'


def named(plots: list[tuple[str, str]]) -> dict[str, Plot]:
    return {name: Plot(name, svg) for name, svg in plots}
