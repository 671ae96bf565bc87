"""What goes in, what is refused, and how results are shown."""

import doctest
import re
from pathlib import Path

import numpy as np
import pandas
import polars
import pytest

import arz

ROOT = Path(__file__).parents[2]


def test_a_solution_may_take_many_forms():
    run = arz.run("shock", cells=60, variant="godunov")
    start = arz.exact("shock", cells=60, set={"end_time": 0})
    error = arz.verify("shock", {"rho": run.rho}).table["l1_rho"][0]
    for solution, options in [
        (run, {}),
        (run.rho, {}),
        (run.rho.tolist(), {}),
        (run.table().to_pandas(), {}),
        (run.table().to_polars(), {}),
        (np.c_[start.rho, run.rho], {}),
        (np.c_[run.rho, run.x], {"columns": ["rho", "x"]}),
        ({"r": run.rho[::-1], "x": run.x[::-1]}, {"names": {"rho": "r"}}),
    ]:
        assert arz.verify("shock", solution, **options).table["l1_rho"][0] == pytest.approx(error, rel=1e-12)


def test_a_network():
    run = arz.run("lane-drop", cells=40)
    first = run.roads[0]
    assert run.road(first.id).x.shape == (40,) and arz.verify("lane-drop", run)
    with pytest.raises(arz.InputError, match=f"road.ID., with one of {first.id}"):
        run.rho


def test_a_failure_is_a_false_verdict():
    verdict = arz.verify("shock", np.full(50, np.nan))
    assert not verdict and not verdict.passed and verdict.checks[0].status == "fail"
    assert "NaN" in repr(verdict) and "Verdict: FAIL" in str(verdict)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: arz.run("shok"), "neither a file nor"),
        (lambda: arz.run(3), "a name, a path or a dict"),
        (lambda: arz.run("shock", cells=-1), "whole number"),
        (lambda: arz.run("shock", cells=10**9), "limit"),
        (lambda: arz.run("shock", set={"end_time": float("nan")}), "end_time"),
        (lambda: arz.run("shock", set={"roads.0.initial.0.rho": np.sin}), "formula as text"),
        (lambda: arz.run("shock", reference="best"), "none, exact, cheap or any"),
        (lambda: arz.compare("shock", variants=["weno"]), "bp-oedg"),
        (lambda: arz.riemann((0.5,), (0.5, 0.1), gamma=1, v_ref=1), "left must be"),
        (lambda: arz.riemann((-0.5, 1), (0.5, 0.1), gamma=1, v_ref=1), "rho"),
        (lambda: arz.verify("shock", lambda cells: None), "real numbers"),
        (lambda: arz.verify("shock", lambda cells: (np.ones(cells), np.ones(cells))), "give a dict"),
        (lambda: arz.verify("shock", {"rho": np.ones(5), "v": np.ones(4)}), "does not fit"),
        (lambda: arz.verify("shock", []), "nothing to verify"),
        (lambda: arz.Simulation("shock").set_end("main", "left", speed=1), "speed"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(arz.InputError, match=words):
        call()


def test_a_breakdown_is_never_silent():
    with pytest.warns(arz.ResultWarning, match="broke down"):
        run = arz.run("example-5.3-t3", variant="dg", preset="paper")
    road = arz.Simulation("example-5.3-t3", variant="dg", preset="paper")
    with pytest.raises(arz.Breakdown):
        road.advance(1.0)
    assert run.summary["status"] == "failed" and road.time == run.time


def test_no_reference():
    with pytest.raises(arz.NoReference):
        arz.exact("stop-and-go", reference="exact")


def test_tables_convert():
    table = arz.converge("nonlinear-wave", cells=[10, 20])
    ours, theirs = table.to_pandas(), table.to_polars()
    assert isinstance(ours, pandas.DataFrame) and list(ours) == theirs.columns == table.columns
    assert theirs.schema["cells"] == polars.Int64 and ours["cells"].tolist() == [10, 20]
    assert theirs["order_l1_rho"].to_list() == [None, ours["order_l1_rho"][1]]


def test_a_notebook_shows_tables_verdicts_and_plots(tmp_path):
    run = arz.run("shock", cells=30, set={"roads.0.id": "<b>"})
    assert "<td>&lt;b&gt;</td>" in run.table()._repr_html_() and "<svg" in run._repr_svg_()
    page = arz.verify("shock", run.rho)._repr_html_()
    assert "Verdict: PASS" in page and "<td>conservation</td>" in page and "image/svg+xml" in page
    run.plots()["trajectories"].save(tmp_path / "paths.svg")
    assert "<svg" in (tmp_path / "paths.svg").read_text()
    assert "<svg" in arz.converge("shock", cells=[10, 20]).plots()["convergence"]._repr_svg_()


def test_the_docstrings_and_the_manual_run(tmp_path, monkeypatch):
    for module in (arz, arz._simulation):
        failed, tried = doctest.testmod(module, extraglobs={"Simulation": arz.Simulation})
        assert tried and not failed
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT / "examples")
    for page in ("README.md", "docs/tutorial.md", "docs/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
        assert blocks, page
        exec("\n".join(blocks), {})


def test_verify_takes_what_files_may_hold():
    run = arz.run("shock", variant="godunov")
    verdict = arz.verify("shock", {"rho": run.rho, "scheme": "godunov"})
    assert verdict.passed and "left unread: `scheme`" in verdict.readings[0]
    assert arz.verify("shock", (run.x, run.rho, run.v), columns=["x", "rho", "v"]).passed
    with pytest.raises(arz.InputError, match="could each be v"):
        arz.verify("shock", {"rho": run.rho, "u": run.v, "V": 1 - run.rho})
