"""Exceptions and warnings."""

import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """The input is at fault. The message is that of the command."""

    __module__ = "arz"


class Breakdown(ArithmeticError):
    """The scheme of a `Simulation` broke down. Its last good state stays."""

    __module__ = "arz"


class NoReference(RuntimeError):
    """There is no solution to give, or to judge by, with the effort that was allowed."""

    __module__ = "arz"


class ResultWarning(UserWarning):
    """Something to know before trusting a result, as the command would print it."""

    __module__ = "arz"


def warn(messages: Iterable[str]) -> None:
    """Warns of each once, at the line that called the caller."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, ResultWarning, stacklevel=3)
