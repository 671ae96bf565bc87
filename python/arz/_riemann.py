"""The exact waves of one jump."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _native
from ._case import text
from ._errors import InputError, warn
from ._solution import Floats


@dataclass(frozen=True)
class Waves:
    """The solution of a Riemann problem, with the keys of `arz riemann --json`. Speeds are values of x/t."""

    first_wave: str
    """shock, rarefaction or none."""
    shock_speed: float | None
    fan: list[float | None] | None
    """The speeds of a rarefaction's two edges."""
    middle: dict[str, float | None]
    """rho, v and c between the two waves."""
    contact_speed: float | None
    _problem: tuple[str, list[list[float]]] = field(repr=False)

    def sample(self, at: npt.ArrayLike) -> dict[str, Floats]:
        """rho, v and c at each x/t, in arrays of its shape."""
        places = np.asarray(at, dtype=float)
        states = np.array(_native.riemann(*self._problem, places.ravel().tolist())[1], dtype=float).reshape(-1, 3)
        return {name: states[:, index].reshape(places.shape) for index, name in enumerate(("rho", "v", "c"))}


def _state(name: str, given: Sequence[float] | Mapping[str, float]) -> list[float]:
    try:
        if isinstance(given, Mapping):
            given = [given[key] for key in ("rho", "v", "c")[: max(len(given), 2)]] if len(given) <= 3 else []
        numbers = [float(number) for number in given]
    except (KeyError, TypeError, ValueError):
        numbers = []
    if len(numbers) not in (2, 3):
        raise InputError(f"{name} must be (rho, v) or (rho, v, c), as in (0.8, 0.1)")
    return [*numbers, 1.0][:3]


def riemann(
    left: Sequence[float] | Mapping[str, float], right: Sequence[float] | Mapping[str, float], **model: Any
) -> Waves:
    """Solves the Riemann problem of two states (rho, v), as in `riemann((0.8, 0.1), (0.5, 0.2), gamma=2, v_ref=0.9)`.

    The keywords are the keys of a case's `model`: gamma with v_ref, or with v_max and rho_max; or a formula `pressure`.
    """
    problem = text(model, "the model"), [_state("left", left), _state("right", right)]
    waves, _, warnings = _native.riemann(*problem, [])
    warn(warnings)
    return Waves(**json.loads(waves), _problem=problem)
