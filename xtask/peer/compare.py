"""Times arz beside PyClaw, and writes a table and a work-precision plot.

Usage: python compare.py ARZ OUT   (in the folder that setup.sh made; `cargo xtask bench-peer` does both)

Both solve on one thread. The error is the L1 error of the density's cell averages, measured for both
against PyClaw's own reference. The machine's speed drifts, so the two take turns over several rounds,
and each solve's fastest time counts.
"""

import csv
import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"

import matplotlib  # noqa: E402
import numpy as np  # noqa: E402
import pyclaw_arz  # noqa: E402

matplotlib.use("Agg")
from matplotlib import pyplot  # noqa: E402

ROUNDS = 7
TARGETS = [("wave", 1e-8), ("wave", 1e-10), ("riemann", 5e-4)]
CASES = {"wave": ["nonlinear-wave"], "riemann": ["example-5.2", "--set", "model.v_ref=1"]}
ARZ_MESHES = {
    "wave": {3: [32, 64, 128, 192], 4: [16, 32, 48, 96, 128], 5: [16, 24, 32, 48, 64], 6: [8, 16, 24, 32, 40]},
    "riemann": {1: [400, 800, 1200], 2: [200, 400, 600], 3: [200, 300, 400], 4: [150, 250, 350]},
}
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"]


@dataclass
class Point:
    case: str
    solver: str
    method: str
    cells: int
    error: float = math.inf
    seconds: float = math.inf


def arz_command(arz: str, point: Point) -> list[str]:
    degree = point.method.removeprefix("degree ")
    options = f"--degree {degree} --cells {point.cells} --threads 1 --reference none --no-plots --quiet"
    return [arz, "run", *CASES[point.case], *options.split(), "--out", "arz-out"]


def solve(arz: str, point: Point) -> tuple[np.ndarray, float]:
    if point.solver == "PyClaw":
        return pyclaw_arz.solve(point.case, point.method, point.cells)
    subprocess.run(arz_command(arz, point), check=True, stdout=subprocess.DEVNULL)
    with open("arz-out/solution.csv") as file:
        density = np.array([float(row["rho"]) for row in csv.DictReader(file)])
    return density, json.loads(Path("arz-out/summary.json").read_text())["solve_seconds"]


def measure(arz: str) -> list[Point]:
    points = []
    for case in CASES:
        for method, meshes in pyclaw_arz.MESHES[case].items():
            points += [Point(case, "PyClaw", method, cells) for cells in meshes]
        for degree, meshes in ARZ_MESHES[case].items():
            points += [Point(case, "arz", f"degree {degree}", cells) for cells in meshes]
    spectrum = pyclaw_arz.wave_spectrum()
    for _ in range(ROUNDS):
        for point in points:
            density, seconds = solve(arz, point)
            point.seconds = min(point.seconds, seconds)
            point.error = float(np.abs(density - pyclaw_arz.exact_averages(point.case, point.cells, spectrum)).mean())
    return points


def curves(points: list[Point], case: str, solver: str) -> dict[str, list[Point]]:
    by_method: dict[str, list[Point]] = {}
    for point in points:
        if (point.case, point.solver) == (case, solver):
            by_method.setdefault(point.method, []).append(point)
    return by_method


def time_to(points: list[Point], case: str, solver: str, error: float) -> tuple[float, Point]:
    """The least time of any method, interpolated between two meshes; and the mesh that first gets there."""
    times = []
    for curve in curves(points, case, solver).values():
        for coarse, fine in zip(curve, curve[1:]):
            if coarse.error > error >= fine.error:
                weight = math.log(coarse.error / error) / math.log(coarse.error / fine.error)
                times.append((coarse.seconds * (fine.seconds / coarse.seconds) ** weight, fine))
    return min(times, key=lambda entry: entry[0])


def fastest(work: Callable[[], object]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def whole_process(arz: str, point: Point) -> float:
    script = f"import pyclaw_arz; pyclaw_arz.solve({point.case!r}, {point.method!r}, {point.cells})"
    command = arz_command(arz, point) if point.solver == "arz" else [sys.executable, "-c", script]
    return fastest(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))


def table(arz: str, points: list[Point]) -> str:
    lines = [
        "| Case | Error | PyClaw's best | Solve | arz's best | Solve | Ratio | Whole process: PyClaw | arz |",
        "|---|---|---|--:|---|--:|--:|--:|--:|",
    ]
    for case, error in TARGETS:
        (theirs, their_run), (ours, our_run) = (time_to(points, case, solver, error) for solver in ("PyClaw", "arz"))
        lines.append(
            f"| {case} | {error:g} | {their_run.method} | {1e3 * theirs:.3g} ms | {our_run.method} "
            f"| {1e3 * ours:.3g} ms | {theirs / ours:.1f} | {1e3 * whole_process(arz, their_run):.0f} ms "
            f"| {1e3 * whole_process(arz, our_run):.0f} ms |"
        )
    return "\n".join(lines) + "\n"


def plot(points: list[Point], path: Path) -> None:
    figure, panels = pyplot.subplots(1, 2, figsize=(11, 4.4), layout="constrained")
    for panel, case, title in zip(panels, CASES, ["nonlinear wave", "Riemann problem"]):
        for solver, style in [("arz", "o-"), ("PyClaw", "s--")]:
            for (method, curve), colour in zip(curves(points, case, solver).items(), COLOURS):
                times, errors = [1e3 * point.seconds for point in curve], [point.error for point in curve]
                panel.loglog(times, errors, style, color=colour, markersize=4, label=f"{solver}, {method}")
        panel.set(title=title, xlabel="time of the solve (ms)", ylabel="L1 error of the density's averages")
        panel.grid(color="#ebebeb")
        panel.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    arz, out = sys.argv[1], Path(sys.argv[2])
    out.mkdir(parents=True, exist_ok=True)
    points = measure(arz)
    rows = [f"{p.case},{p.solver},{p.method},{p.cells},{p.error:.4e},{p.seconds:.6f}\n" for p in points]
    (out / "points.csv").write_text("case,solver,method,cells,error,seconds\n" + "".join(rows))
    plot(points, out / "work-precision.svg")
    summary = table(arz, points)
    (out / "table.md").write_text(summary)
    print(summary)


if __name__ == "__main__":
    main()
