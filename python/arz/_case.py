"""From Python's values to a case."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _native
from ._errors import InputError

Path = str | os.PathLike[str]
Case = Path | Mapping[str, Any]
Changes = Mapping[str, Any] | None
Effort = Literal["none", "exact", "cheap", "any"] | None


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, (Mapping, range)):
        return dict(value) if isinstance(value, Mapping) else list(value)
    raise TypeError(f"a {type(value).__name__} cannot stand in a case; give a number, or a formula as text")


def text(value: Any, name: str) -> str:
    """A value as JSON, which is YAML too."""
    try:
        return json.dumps(value, default=_plain, allow_nan=False, ensure_ascii=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from None


def changes(given: Changes, variant: str | None = None, degree: int | None = None, preset: str | None = None) -> list[str]:
    """Each as KEY=VALUE."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError('set must be a dict, such as {"model.gamma": 1}')
    scheme = {"scheme.variant": variant, "scheme.degree": degree, "scheme.preset": preset}
    pairs = [*(given or {}).items(), *(pair for pair in scheme.items() if pair[1] is not None)]
    return [f"{key}={text(value, key)}" for key, value in pairs]


def load(case: Case, changes: list[str], cells: int | None = None) -> _native.Case:
    if cells is not None:
        changes = [*changes, f"cells={count(cells)}"]
    if isinstance(case, Mapping):
        return _native.Case.parse(text(case, "the case"), changes)
    if isinstance(case, (str, os.PathLike)):
        return _native.Case.load(case, changes)
    raise InputError(f"a case is a name, a path or a dict, and not a {type(case).__name__}")


def count(cells: Any) -> int:
    if isinstance(cells, bool) or not isinstance(cells, numbers.Real) or not 1 <= float(cells) < 1e18 or float(cells) % 1:
        raise InputError(f"cells is {cells!r}; give a whole number from 1")
    return int(float(cells))


def meshes(cells: Iterable[int] | int | None) -> list[int]:
    """Numbers of cells in order, each once."""
    if cells is None:
        return []
    found = sorted({count(own) for own in (cells if isinstance(cells, Iterable) else [cells])})
    if not found:
        raise InputError("cells is empty; give at least one mesh")
    return found
