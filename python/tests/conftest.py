import csv
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def command(tmp_path):
    """Runs the installed `arz` in a scratch folder."""

    def run(*arguments):
        program = Path(sys.executable).with_name("arz")
        return subprocess.run([program, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True)

    return run


@pytest.fixture
def written(command, tmp_path):
    """The columns of a file that a command writes."""

    def read(name, *arguments):
        reply = command(*arguments, "--no-plots")
        assert reply.returncode == 0, reply.stderr
        with open(tmp_path / "arz-out" / name) as file:
            return {column[0]: column[1:] for column in zip(*csv.reader(file))}

    return read
