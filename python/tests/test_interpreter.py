"""Long calls, signals, forks and panics."""

import multiprocessing
import os
import signal
import threading

import pytest

import arz

# Each takes hours, unless it is stopped.
ENDLESS = {"end_time": 1e5, "cells": 2000}


@pytest.mark.parametrize(
    "call",
    [
        lambda: arz.run("stop-and-go", set=ENDLESS, reference="none"),
        lambda: arz.exact("stop-and-go", set=ENDLESS),
        lambda: arz.study("stop-and-go", {"cells": [2000, 3000]}, set=ENDLESS),
        lambda: arz.Simulation("stop-and-go", set=ENDLESS).advance(1e5),
    ],
)
def test_another_thread_runs_and_its_ctrl_c_is_heard(call):
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    # The threads are free again.
    assert len(arz.converge("shock", cells=[10, 20])) == 2


def test_a_panic_is_an_exception():
    with pytest.raises(RuntimeError, match="a fault in arz itself: as asked"):
        arz._native.panic()
    assert arz.run("shock", cells=10).summary["status"] == "ok"


def errors(cells):
    return arz.study("shock", {"cells": [cells, 20000]}, set={"end_time": 1e-4})["l1_rho"].tolist()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_works():
    expected = errors(10)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(errors, [10]).get(300) == expected
