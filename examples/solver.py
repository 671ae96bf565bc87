"""A first-order solver of the case in queue.yaml, to try `arz verify` on.

    python3 solver.py CELLS FILE [--bug]

It writes the cell averages at the end time. With --bug it updates the velocity in place of the
conserved y, which is just as accurate on smooth flow but puts shocks in the wrong place.
"""

import sys
from pathlib import Path

END_TIME = 0.5
CFL = 0.9

State = tuple[float, float]  # density and velocity


def pressure(rho: float) -> float:
    """The pressure law for gamma = 2 and v_ref = 1."""
    return rho * rho / 2


def conservative_update(left: State, own: State, right: State, ratio: float, alpha: float) -> State:
    """The Lax-Friedrichs scheme on rho and y = rho (v + p)."""
    states = (left, own, right)
    densities = [rho for rho, _ in states]
    momenta = [rho * (v + pressure(rho)) for rho, v in states]
    rho, y = (
        u[1] - ratio / 2 * (u[2] * right[1] - u[0] * left[1] - alpha * (u[0] - 2 * u[1] + u[2]))
        for u in (densities, momenta)
    )
    return rho, y / rho - pressure(rho)


def faulty_update(left: State, own: State, right: State, ratio: float, alpha: float) -> State:
    """The same scheme on the equation for v, v_t + (v - rho^2) v_x = 0, with w carried along."""
    rho, v = own
    w = [state[1] + pressure(state[0]) for state in (left, own)]
    v -= ratio / 2 * ((v - rho * rho) * (right[1] - left[1]) - alpha * (left[1] - 2 * v + right[1]))
    marker = w[1] - ratio * own[1] * (w[1] - w[0])
    return (2 * (marker - v)) ** 0.5, v


def solve(cells: int, bug: bool) -> list[State]:
    update = faulty_update if bug else conservative_update
    road = [(0.4, 0.42) if (cell + 0.5) / cells < 0.5 else (0.9, 0.1) for cell in range(cells)]
    time = 0.0
    while time < END_TIME:
        alpha = max(max(v, rho * rho - v) for rho, v in road)
        dt = min(CFL / (cells * alpha), END_TIME - time)
        padded = [road[0], *road, road[-1]]
        road = [update(padded[j], padded[j + 1], padded[j + 2], dt * cells, alpha) for j in range(cells)]
        time += dt
    return road


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    cells = int(sys.argv[1])
    road = solve(cells, "--bug" in sys.argv[3:])
    rows = [f"{(cell + 0.5) / cells!r},{rho!r},{v!r}\n" for cell, (rho, v) in enumerate(road)]
    Path(sys.argv[2]).write_text("x,rho,v\n" + "".join(rows))


if __name__ == "__main__":
    main()
