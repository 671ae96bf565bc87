"""What Python adds to the library's own time.

    python3 benchmark.py RUST

RUST is the example `small_run` of arz-studies, built with --release. The two sides of each figure are timed in turn.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import arz

ROUNDS, RUNS, STEPS = 21, 100, 1000


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def small_run(rust: str) -> None:
    pairs = []
    for _ in range(ROUNDS):
        own = statistics.median(seconds(lambda: arz.run("example-5.2", cells=50).rho) for _ in range(RUNS))
        pairs.append((own, float(subprocess.check_output([rust, str(RUNS)]))))
    python, library = (1e3 * statistics.median(side) for side in zip(*pairs))
    extra = 1e3 * statistics.median(a - b for a, b in pairs)
    print(f"A small run: {python:.3f} ms from Python, {library:.3f} ms from Rust, {extra:.3f} ms more")


def feedback() -> None:
    # Short enough for each piece to be one step.
    interval = 0.02

    def steer(road: arz.Simulation) -> None:
        for step in range(1, STEPS + 1):
            road.set_end("main", "right", q=10 * road.state().rho[-1])
            road.advance(step * interval)

    probe = arz.Simulation("stop-and-go", cells=50)
    probe.advance(40)
    end = 40 * STEPS / probe.summary["steps"]
    pairs = []
    for _ in range(ROUNDS):
        steered, plain = arz.Simulation("stop-and-go", cells=50), arz.Simulation("stop-and-go", cells=50)
        pairs.append((seconds(lambda: steer(steered)), seconds(lambda: plain.advance(end))))
    steps = steered.summary["steps"], plain.summary["steps"]
    ratio = statistics.median(a / b for a, b in pairs) * steps[1] / steps[0]
    first, second = (1e3 * statistics.median(side) for side in zip(*pairs))
    print(f"Feedback: {steps[0]} steps in {first:.1f} ms, against {steps[1]} in one piece in {second:.1f} ms: {ratio:.2f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    small_run(sys.argv[1])
    feedback()
