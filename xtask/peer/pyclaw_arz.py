"""Work against precision for PyClaw on the two benchmark cases; prints CSV.

Usage: python pyclaw_arz.py [wave|riemann]...   (run setup.sh first)

The error is the L1 distance between computed and exact cell averages of the density.
Each solution is saved as solutions/CASE-METHOD-CELLS.csv.
The time is the fastest of three solves on one thread, without set-up or output.
"""
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from clawpack import pyclaw

import rp1_arz

END_TIME = {"wave": 0.2, "riemann": 0.4}
MESHES = {
    "wave": {"classic": [800, 3200, 12800], "weno5": [50, 100, 141, 200, 283, 400, 566, 800],
             "weno7": [50, 71, 100, 141, 200, 283, 400, 566, 800], "weno9": [50, 71, 100, 141, 200, 283, 400, 566, 800]},
    "riemann": {"classic": [100, 200, 400, 800, 1600, 3200], "weno5": [100, 200, 400, 800, 1600]},
}


def initial(case: str, x: np.ndarray) -> np.ndarray:
    if case == "wave":
        rho, v = 0.4 + 0.2 * np.sin(2 * np.pi * x), 0.5 + 0.1 * np.cos(2 * np.pi * x)
    else:
        rho, v = np.where(x <= 0.5, 0.8, 0.5), np.where(x <= 0.5, 0.1, 0.2)
    return np.array([rho, rho * (v + rho**2 / 2)])


def averages(function: Callable[[np.ndarray], np.ndarray], cells: int, parts: int = 1) -> np.ndarray:
    nodes, weights = np.polynomial.legendre.leggauss(8)
    pieces = cells * parts
    values = function((np.arange(pieces)[:, None] + 0.5 + nodes / 2) / pieces) @ weights / 2
    return values.reshape(*values.shape[:-1], cells, parts).mean(axis=-1)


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


def exact_averages(case: str, cells: int, spectrum: np.ndarray) -> np.ndarray:
    if case == "wave":
        k = np.arange(len(spectrum))
        phases = np.exp(2j * np.pi * np.outer((np.arange(cells) + 0.5) / cells, k))
        return (phases @ (spectrum * np.sinc(k / cells) * np.where(k, 2, 1))).real

    def density(x: np.ndarray) -> np.ndarray:
        speed = (x - 0.5) / END_TIME["riemann"]
        fan = np.sqrt(np.maximum(0.42 - speed, 0) / 1.5)
        return np.where(speed > 0.2, 0.5, np.clip(fan, np.sqrt(0.44), 0.8))

    return averages(density, cells, parts=50)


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


def main() -> None:
    spectrum = wave_spectrum()
    Path("solutions").mkdir(exist_ok=True)
    print("case,method,cells,error,seconds")
    for case in sys.argv[1:] or list(MESHES):
        for method, meshes in MESHES[case].items():
            for cells in meshes:
                runs = [solve(case, method, cells) for _ in range(3)]
                error = np.abs(runs[0][0] - exact_averages(case, cells, spectrum)).mean()
                columns = np.column_stack([(np.arange(cells) + 0.5) / cells, runs[0][0]])
                np.savetxt(f"solutions/{case}-{method}-{cells}.csv", columns, delimiter=",", header="x,rho", comments="")
                print(f"{case},{method},{cells},{error:.4e},{min(t for _, t in runs):.5f}", flush=True)


if __name__ == "__main__":
    main()
