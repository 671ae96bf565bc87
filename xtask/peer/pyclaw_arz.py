"""PyClaw on the benchmark's cases, and their exact solutions. `compare.py` uses it."""

import time
from collections.abc import Callable

import numpy as np
from clawpack import pyclaw

import rp1_arz

END_TIME = {"wave": 0.2, "riemann": 0.4, "convoy": 0.6}
MESHES = {
    "wave": {"classic": [800, 3200, 12800], "weno5": [50, 100, 141, 200, 283, 400, 566, 800],
             "weno7": [50, 71, 100, 141, 200, 283, 400, 566, 800], "weno9": [50, 71, 100, 141, 200, 283, 400, 566, 800]},
    "riemann": {"classic": [100, 200, 400, 800, 1600, 3200], "weno5": [100, 200, 400, 800, 1600]},
    "convoy": {"classic": [800, 1600, 3200, 4800, 6400], "weno5": [800, 1600, 3200]},
}


def initial(case: str, x: np.ndarray) -> np.ndarray:
    if case == "wave":
        rho, v = 0.4 + 0.2 * np.sin(2 * np.pi * x), 0.5 + 0.1 * np.cos(2 * np.pi * x)
    elif case == "convoy":
        piece = np.searchsorted([0.2, 0.4, 0.55, 0.7], x)
        rho, v = np.array([0.9, 0.35, 0.8, 0.5, 0.95])[piece], np.array([0.3, 0.3, 0.1, 0.35, 0.15])[piece]
    else:
        rho, v = np.where(x <= 0.5, 0.8, 0.5), np.where(x <= 0.5, 0.1, 0.2)
    return np.array([rho, rho * (v + rho**2 / 2)])


def averages(function: Callable[[np.ndarray], np.ndarray], cells: int) -> np.ndarray:
    nodes, weights = np.polynomial.legendre.leggauss(8)
    return function((np.arange(cells)[:, None] + 0.5 + nodes / 2) / cells) @ weights / 2


def wave_spectrum(points: int = 192, steps: int = 4000) -> np.ndarray:
    """Fourier coefficients of the density at the end time, by collocation and RK4 (error < 1e-12)."""
    q, dt = initial("wave", np.arange(points) / points), END_TIME["wave"] / steps
    derivative = 2j * np.pi * np.arange(points // 2 + 1)

    def rate(q: np.ndarray) -> np.ndarray:
        return -np.fft.irfft(derivative * np.fft.rfft(q * (q[1] / q[0] - q[0] ** 2 / 2)))

    for _ in range(steps):
        a = rate(q)
        b = rate(q + dt / 2 * a)
        c = rate(q + dt / 2 * b)
        q = q + dt / 6 * (a + 2 * b + 2 * c + rate(q + dt * c))
    return np.fft.rfft(q[0])[:-1] / points


def wave_vehicles(spectrum: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The vehicles behind each x at the end time, up to a constant."""
    k = np.arange(1, len(spectrum))
    return spectrum[0].real * x + (np.exp(2j * np.pi * np.outer(x, k)) @ (spectrum[1:] / (1j * np.pi * k))).real


def riemann_vehicles(x: np.ndarray) -> np.ndarray:
    """The same for the Riemann problem: 0.8, a fan down to the root of 0.44, and from the contact on 0.5."""
    speed = (x - 0.5) / END_TIME["riemann"]
    fan = np.clip(speed, 0.42 - 1.5 * 0.64, 0.42 - 1.5 * 0.44)
    plateaus = 0.8 * np.minimum(speed - fan, 0) + np.sqrt(0.44) * np.maximum(np.minimum(speed, 0.2) - fan, 0)
    return END_TIME["riemann"] * (plateaus - ((0.42 - fan) / 1.5) ** 1.5 + 0.5 * np.maximum(speed - 0.2, 0))


def solve(case: str, method: str, cells: int) -> tuple[np.ndarray, float]:
    if method == "classic":
        solver = pyclaw.ClawSolver1D(rp1_arz)
        solver.limiters = pyclaw.limiters.tvd.MC
    else:
        solver = pyclaw.SharpClawSolver1D(rp1_arz)
        solver.weno_order = int(method[4:])
    solver.num_eqn = solver.num_waves = 2
    solver.fwave = False
    solver.max_steps = 10**7
    solver.dt_initial = 0.1 / cells
    solver.all_bcs = pyclaw.BC.periodic if case == "wave" else pyclaw.BC.extrap
    domain = pyclaw.Domain([0.0], [1.0], [cells])
    solution = pyclaw.Solution(pyclaw.State(domain, 2), domain)
    solution.q[:] = averages(lambda x: initial(case, x), cells)
    solver.setup(solution)
    solver.dt = solver.dt_initial
    solver.logger.disabled = True
    start = time.perf_counter()
    solver.evolve_to_time(solution, END_TIME[case])
    return solution.q[0].copy(), time.perf_counter() - start
