"""A numpy solver, and the test that verifies it.

    pytest examples/test_numpy_solver.py
"""

import numpy as np
import numpy.typing as npt

import arz

Array = npt.NDArray[np.float64]

END_TIME = 0.3
# With gamma = 1 and v_ref = 1, the pressure is rho.
CASE = {
    "model": {"gamma": 1, "v_ref": 1},
    "end_time": END_TIME,
    "roads": [
        {
            "domain": [0, 1],
            "cells": 100,
            "initial": [{"until": 0.5, "rho": 0.3, "v": 0.6}, {"rho": 0.4, "v": 0.2}],
        }
    ],
}


def solve(cells: int, end_time: float = END_TIME) -> dict[str, Array]:
    """The HLL scheme on rho and y = rho (v + rho)."""
    x = (np.arange(cells) + 0.5) / cells
    rho, v = np.where(x < 0.5, 0.3, 0.4), np.where(x < 0.5, 0.6, 0.2)
    u = np.array([rho, rho * (v + rho)])
    for _ in range(cells):
        wide = np.pad(u, ((0, 0), (1, 1)), "edge")
        v = wide[1] / wide[0] - wide[0]
        first, flow = v - wide[0], wide * v
        low, high = np.minimum(np.minimum(first[:-1], first[1:]), 0), np.maximum(v[:-1], v[1:])
        flux = (high * flow[:, :-1] - low * flow[:, 1:] + low * high * np.diff(wide)) / (high - low)
        u = u - end_time * np.diff(flux)
    return {"x": x, "rho": u[0], "v": u[1] / u[0] - u[0]}


def test_the_solver_is_right() -> None:
    verdict = arz.verify(CASE, solve, cells=[100, 200, 400])
    assert verdict.passed, verdict


def test_a_slip_would_be_found() -> None:
    verdict = arz.verify(CASE, lambda cells: solve(cells, 1.3 * END_TIME), cells=[100, 200, 400])
    assert not verdict.passed
    assert "wrong end time" in str(verdict)
