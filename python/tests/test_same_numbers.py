"""Python gives the command's numbers to the bit."""

import json

import numpy as np
import pytest

import arz


def assert_same(table, columns):
    assert table.columns == list(columns) and len(table) > 0
    for name in set(columns) - {"solve_seconds", "file"}:
        if table[name].dtype == object:
            assert [entry or "" for entry in table[name]] == list(columns[name]), name
        else:
            np.testing.assert_array_equal(table[name], [float(entry or "nan") for entry in columns[name]], name)


@pytest.mark.filterwarnings("ignore::arz.ResultWarning")
@pytest.mark.parametrize(
    ("case", "variant"),
    [("example-5.2", "bp-oedg"), ("platoons", "lagrangian"), ("lane-drop", "godunov"), ("jamiton", "bpdg")],
)
def test_run(case, variant, written, tmp_path):
    result = arz.run(case, cells=np.int64(40), variant=variant)
    assert_same(result.table(), written("solution.csv", "run", case, "--cells", 40, "--variant", variant))
    summary = json.loads((tmp_path / "arz-out/summary.json").read_text())
    assert {**result.summary, "solve_seconds": 0} == {**summary, "solve_seconds": 0}
    again = arz.run(summary["case"])
    assert [road.rho.tobytes() for road in again.roads] == [road.rho.tobytes() for road in result.roads]


def test_exact(written):
    table = arz.exact("platoons", cells=50, set={"model.gamma": np.float64(1.5)}).table()
    assert_same(table, written("solution.csv", "exact", "platoons", "--cells", 50, "--set", "model.gamma=1.5"))


def test_converge_and_compare(written):
    orders = arz.converge("nonlinear-wave", cells=np.array([40, 20]), degree=3)
    assert_same(orders, written("convergence.csv", "converge", "nonlinear-wave", "--cells", "20,40", "--degree", 3))
    assert orders["order_l1_rho"][1] > 3 and len(orders.runs[1].rho) == 40
    schemes = arz.compare("shock", variants=["glimm", "dg"], cells=30)
    assert_same(schemes, written("comparison.csv", "compare", "shock", "--variants", "glimm,dg", "--cells", 30))


def test_study(written, tmp_path):
    (tmp_path / "study.yaml").write_text("case: shock\nvary: {model.gamma: [2, 2.5], cells: [20, 40]}\n")
    columns = written("results.csv", "study", "study.yaml")
    assert_same(arz.study("shock", {"model.gamma": [2, 2.5], "cells": range(20, 41, 20)}), columns)
    assert_same(arz.study(tmp_path / "study.yaml"), columns)


def test_riemann(command):
    reply = command("riemann", "--gamma=2", "--v-ref=0.9", "--left=0.8,0.1", "--right=0.5,0.2", "--at=-0.3", "--json")
    printed, waves = json.loads(reply.stdout), arz.riemann((0.8, 0.1), {"v": 0.2, "rho": 0.5}, gamma=2, v_ref=0.9)
    assert {name: values[0] for name, values in waves.sample([-0.3]).items()} == printed.pop("sample")
    assert {key: getattr(waves, key) for key in printed} == printed


def test_verify(written, tmp_path):
    runs = {cells: arz.run("shock", cells=cells, variant="godunov") for cells in (40, 80)}
    for cells, run in runs.items():
        np.savez(tmp_path / f"{cells}.npz", rho=run.rho, v=run.v)
    columns = written("convergence.csv", "verify", "shock", "40.npz", "80.npz")
    arrays = {cells: {"rho": run.rho, "v": list(run.v)} for cells, run in runs.items()}
    assert_same(arz.verify("shock", arrays.get, cells=[80, 40]).table, columns)
    assert_same(arz.verify("shock", list(arrays.values())).table, columns)
    assert_same(arz.verify("shock", sorted(tmp_path.glob("*.npz"))).table, columns)


def test_a_simulation_in_one_piece_is_the_run():
    road, run = arz.Simulation("stop-and-go", cells=400), arz.run("stop-and-go", cells=400, reference="none")
    road.advance(run.time)
    assert road.state().rho.tobytes() == run.rho.tobytes() and road.summary["steps"] == run.summary["steps"]


def test_errors(command):
    with pytest.raises(ValueError) as caught:
        arz.run("shock", set={"model.gama": 1})
    reply = command("run", "shock", "--set", "model.gama=1")
    assert (caught.type, reply.returncode, reply.stderr) == (arz.InputError, 2, f"error: {caught.value}\n")
