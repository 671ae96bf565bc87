"""Rusanov's scheme for the built-in case `manufactured`, with the functions that arz prints.

    arz source manufactured --language python > examples/functions.py
    python3 examples/manufactured.py 200 > mine.csv
"""

import importlib
import sys

import numpy as np

made = importlib.import_module("functions")
END_TIME, TAU = 0.5, 0.5


def solve(cells: int) -> np.ndarray:
    """Returns the rows x, rho and v at the end time."""
    dx, steps = 1.0 / cells, 2 * cells
    x, dt = (np.arange(cells) + 0.5) * dx, END_TIME / steps
    u = np.array([made.initial_rho(x), made.initial_y(x)])
    for step in range(steps):
        t = step * dt
        left, right = [made.left_rho(t), made.left_y(t)], [made.right_rho(t), made.right_y(t)]
        padded = np.column_stack([left, u, right])
        rho = padded[0]
        v = padded[1] / rho - made.pressure(rho)
        speed = np.maximum(abs(v), abs(v - rho * made.pressure_slope(rho)))
        alpha = np.maximum(speed[:-1], speed[1:])
        flux = 0.5 * ((v * padded)[:, :-1] + (v * padded)[:, 1:] - alpha * np.diff(padded))
        relaxation = u[0] * (made.equilibrium_speed(u[0]) - v[1:-1]) / TAU
        sources = np.array([made.source_rho(x, t), made.source_y(x, t) + relaxation])
        u = u + dt * (sources - np.diff(flux) / dx)
    return np.array([x, u[0], u[1] / u[0] - made.pressure(u[0])])


if __name__ == "__main__":
    np.savetxt(sys.stdout, solve(int(sys.argv[1])).T, delimiter=",", header="x,rho,v", comments="")
