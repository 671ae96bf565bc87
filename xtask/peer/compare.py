"""Times arz beside PyClaw, and writes a table and a work-precision plot.

Usage: python compare.py ARZ OUT   (in the folder that setup.sh made; `cargo xtask bench-peer` does both)

Both solve on one thread. The error is the L1 error of the density's averages on the solver's own cells, against
one reference for all. The machine's speed drifts, so the solvers take turns over several rounds, and each solve's
fastest time counts.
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
from functools import partial
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"

import matplotlib  # noqa: E402
import numpy as np  # noqa: E402
import pyclaw_arz  # noqa: E402

matplotlib.use("Agg")
from matplotlib import pyplot  # noqa: E402

ROUNDS = 7
TARGETS = [("wave", 1e-8), ("wave", 1e-10), ("riemann", 5e-4), ("convoy", 2e-3)]
CASES = {"wave": ["nonlinear-wave"], "riemann": ["example-5.2", "--set", "model.v_ref=1"], "convoy": ["convoy"]}
TITLES = {"wave": "nonlinear wave", "riemann": "Riemann problem", "convoy": "convoy"}
ARZ_MESHES = {
    "bp-oedg": {
        "wave": {3: [32, 64, 128, 192], 4: [16, 32, 48, 96, 128], 5: [16, 24, 32, 48, 64], 6: [8, 16, 24, 32, 40]},
        "riemann": {1: [400, 800, 1200], 2: [200, 400, 600], 3: [200, 300, 400], 4: [150, 250, 350]},
        "convoy": {1: [1600, 3200, 4800], 2: [800, 1600, 2400], 3: [600, 1200, 1800]},
    },
    "lagrangian": {
        "wave": {4: [16, 24, 48, 72, 96], 5: [8, 16, 32, 48, 64], 6: [8, 16, 24, 32, 48], 7: [4, 8, 16, 24, 32, 40]},
        "riemann": {1: [120, 200, 320], 2: [60, 100, 160], 3: [60, 100, 200]},
        "convoy": {1: [120, 200, 320], 2: [40, 80, 120], 3: [40, 80, 160]},
    },
}
SOLVERS = {"PyClaw": "s--", "bp-oedg": "o-", "lagrangian": "^:"}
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
    options = f"--variant {point.solver} --degree {degree} --cells {point.cells} --threads 1 --reference none"
    return [arz, "run", *CASES[point.case], *options.split(), "--no-plots", "--quiet", "--out", "arz-out"]


def read_cells() -> tuple[np.ndarray, np.ndarray]:
    """The faces and densities that arz last wrote."""
    with open("arz-out/solution.csv") as file:
        x, dx, rho = np.array([[float(row[key]) for key in ("x", "dx", "rho")] for row in csv.DictReader(file)]).T
    return np.append(x - dx / 2, 1.0), rho


def solve(arz: str, point: Point) -> tuple[np.ndarray, np.ndarray, float]:
    if point.solver == "PyClaw":
        return np.linspace(0, 1, point.cells + 1), *pyclaw_arz.solve(point.case, point.method, point.cells)
    subprocess.run(arz_command(arz, point), check=True, stdout=subprocess.DEVNULL)
    return *read_cells(), json.loads(Path("arz-out/summary.json").read_text())["solve_seconds"]


def convoy_vehicles(arz: str) -> Callable[[np.ndarray], np.ndarray]:
    """From the Lax-Hopf solution, on a mesh so fine that interpolation costs under 1e-5."""
    command = [arz, "exact", "convoy", "--cells", "200000", "--reference", "exact", "--no-plots", "--out", "arz-out"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    faces, rho = read_cells()
    counts = np.append(0, np.cumsum(rho * np.diff(faces)))
    return lambda x: np.interp(x, faces, counts)


def measure(arz: str) -> list[Point]:
    points = []
    for case in CASES:
        for method, meshes in pyclaw_arz.MESHES[case].items():
            points += [Point(case, "PyClaw", method, cells) for cells in meshes]
        for variant, cases in ARZ_MESHES.items():
            for degree, meshes in cases[case].items():
                points += [Point(case, variant, f"degree {degree}", cells) for cells in meshes]
    vehicles: dict[str, Callable[[np.ndarray], np.ndarray]] = {
        "wave": partial(pyclaw_arz.wave_vehicles, pyclaw_arz.wave_spectrum()),
        "riemann": pyclaw_arz.riemann_vehicles,
        "convoy": convoy_vehicles(arz),
    }
    for _ in range(ROUNDS):
        for point in points:
            faces, density, seconds = solve(arz, point)
            point.seconds = min(point.seconds, seconds)
            point.error = float(np.abs(density * np.diff(faces) - np.diff(vehicles[point.case](faces))).sum())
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
    command = arz_command(arz, point) if point.solver in ARZ_MESHES else [sys.executable, "-c", script]
    return fastest(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))


def table(arz: str, points: list[Point]) -> str:
    lines = [
        "| Case | Error | Solver | Best method | Solve | Times sooner | Whole process |",
        "|---|---|---|---|--:|--:|--:|",
    ]
    for case, error in TARGETS:
        theirs = time_to(points, case, "PyClaw", error)[0]
        for solver in SOLVERS:
            seconds, run = time_to(points, case, solver, error)
            lines.append(
                f"| {TITLES[case]} | {error:g} | {solver} | {run.method} | {1e3 * seconds:.3g} ms "
                f"| {theirs / seconds:.3g} | {1e3 * whole_process(arz, run):.0f} ms |"
            )
    return "\n".join(lines) + "\n"


def plot(points: list[Point], path: Path) -> None:
    figure, panels = pyplot.subplots(len(CASES), 1, figsize=(8, 11), layout="constrained")
    for panel, case in zip(panels, CASES):
        for solver, style in SOLVERS.items():
            for (method, curve), colour in zip(curves(points, case, solver).items(), COLOURS):
                times, errors = [1e3 * point.seconds for point in curve], [point.error for point in curve]
                panel.loglog(times, errors, style, color=colour, markersize=4, label=f"{solver}, {method}")
        panel.set(title=TITLES[case], xlabel="time of the solve (ms)", ylabel="L1 error of the density's averages")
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
