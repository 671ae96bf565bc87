"""Exact solutions, convergence studies and solver verification for the Aw-Rascle-Zhang traffic model.

    >>> import arz
    >>> result = arz.run("example-5.2", cells=200)
    >>> result.rho.shape
    (200,)

A *case* is a problem and a scheme: the name of a built-in one, the path of a YAML file, or a dict of the same keys.
Every function gives the numbers of the `arz` command of its name, and writes no files.
"""

from . import _native
from ._errors import Breakdown, InputError, NoReference, ResultWarning
from ._operations import compare, converge, exact, run, study
from ._plot import Plot
from ._results import Comparison, Exact, Run, Sweep
from ._riemann import Waves, riemann
from ._simulation import Simulation
from ._solution import Road, Solution
from ._table import Table
from ._verify import Check, Verdict, verify

__version__: str = _native.VERSION

__all__ = [
    "Breakdown",
    "Check",
    "Comparison",
    "Exact",
    "InputError",
    "NoReference",
    "Plot",
    "ResultWarning",
    "Road",
    "Run",
    "Simulation",
    "Solution",
    "Sweep",
    "Table",
    "Verdict",
    "Waves",
    "compare",
    "converge",
    "exact",
    "riemann",
    "run",
    "study",
    "verify",
]
