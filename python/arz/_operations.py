"""Solving cases."""

from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._case import Case, Changes, Effort, changes, load, meshes, text
from ._errors import InputError, warn
from ._results import Comparison, Exact, Run, Sweep


def run(
    case: Case,
    *,
    cells: int | None = None,
    variant: str | None = None,
    degree: int | None = None,
    preset: str | None = None,
    set: Changes = None,
    reference: Effort = None,
) -> Run:
    """Solves a case, and measures its error.

    Args:
        case: The name of a built-in case, the path of a YAML file, or a dict of the same keys.
        cells: The cells on each road.
        variant: The scheme: bp-oedg, nonbp-oedg, bpdg, dg, godunov, glimm or lagrangian.
        degree: The polynomial degree, 1 to 7.
        preset: The set of defaults: robust or paper.
        set: New values for any keys of the case, as in {"model.gamma": 1}.
        reference: How far to go for a reference: none, exact, cheap (the default) or any.

    A breakdown gives a warning and a result, whose `summary["failure"]` describes it.
    """
    loaded = load(case, changes(set, variant, degree, preset), cells)
    result = loaded.run(reference)
    warn(result.warnings())
    return Run(loaded, result)


def exact(case: Case, *, cells: int | None = None, set: Changes = None, reference: Effort = None) -> Exact:
    """Averages a case's reference solution over its cells. The arguments are those of `run`.

    Where no exact solution is known it is a finer run, with a warning; `reference="exact"` then raises `NoReference`.
    """
    loaded = load(case, changes(set), cells)
    times, description, warnings = loaded.exact(reference)
    warn(warnings)
    return Exact(loaded, times, description)


def converge(
    case: Case,
    *,
    cells: Iterable[int] | None = None,
    variant: str | None = None,
    degree: int | None = None,
    preset: str | None = None,
    set: Changes = None,
    reference: Effort = None,
) -> Comparison:
    """Measures errors and orders on several meshes: by default the case's own, and twice and four times as fine.

    The other arguments are those of `run`. The columns are those of convergence.csv, such as `order_l1_rho`.
    """
    counts = meshes(cells)
    loaded = load(case, changes(set, variant, degree, preset), min(counts, default=None))
    result = loaded.converge(counts, reference)
    warn(warning for run in result.runs() for warning in run.warnings())
    return Comparison(loaded, result)


def compare(
    case: Case,
    *,
    variants: Iterable[str] = ("bp-oedg", "nonbp-oedg", "bpdg", "dg"),
    cells: int | None = None,
    degree: int | None = None,
    preset: str | None = None,
    set: Changes = None,
    reference: Effort = None,
) -> Comparison:
    """Runs several schemes on one case. The other arguments are those of `run`, and the columns of comparison.csv."""
    names = [variants] if isinstance(variants, str) else list(variants)
    loaded = load(case, changes(set, names[0] if names else None, degree, preset), cells)
    result = loaded.compare(names, reference)
    warn(warning for run in result.runs() for warning in run.warnings())
    return Comparison(loaded, result)


def study(
    case: Case,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    variant: str | None = None,
    degree: int | None = None,
    preset: str | None = None,
    set: Changes = None,
    reference: Effort = None,
) -> Sweep:
    """Runs every combination of the values in `vary`, such as {"model.gamma": [1, 2], "cells": [50, 100]}.

    Without `vary`, the first argument is the path of a study file. The other arguments are those of `run`, and the
    columns of results.csv. Nothing is saved: to resume a long study, use the command.
    """
    keys = changes(set, variant, degree, preset)
    if isinstance(vary, Mapping):
        plan = _native.Study(load(case, keys), text(vary, "vary"))
    elif vary is None and not isinstance(case, Mapping):
        plan = _native.Study.load(case, keys)
    else:
        raise InputError('vary must be a dict of lists, such as {"cells": [50, 100]}')
    result = plan.run(reference)
    warn(result.warnings())
    return Sweep(result)
