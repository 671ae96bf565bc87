"""Damping stop-and-go waves by feedback at the outlet.

    python3 feedback.py

In congested traffic, waves of speed run upstream, and an outlet that lets a fixed flow pass makes new ones from every
disturbance that reaches it. A meter that passes the outlet's density at the equilibrium speed makes none.
"""

import numpy as np

import arz

# The equilibrium speed of the case `stop-and-go`, in metres a second.
SPEED = 10.0
INTERVAL, END_TIME = 0.25, 240.0


def unevenness(feedback: bool) -> float:
    """The root mean square of the speed's departure from the equilibrium at the end."""
    road = arz.Simulation("stop-and-go", cells=50)
    while road.time < END_TIME:
        if feedback:
            road.set_end("main", "right", q=SPEED * road.state().rho[-1])
        road.advance(road.time + INTERVAL)
    return float(np.sqrt(np.mean((road.state().v - SPEED) ** 2)))


def main() -> None:
    without, controlled = unevenness(False), unevenness(True)
    print(f"After {END_TIME:g} s the speed is off by {without:.2g} m/s, and with feedback by {controlled:.2g} m/s.")
    if not controlled < 0.1 * without:
        raise SystemExit("The feedback does not damp the waves.")


if __name__ == "__main__":
    main()
