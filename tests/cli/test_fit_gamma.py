import json
import subprocess
import sys

import pytest


def fit(*arguments):
    command = [sys.executable, "-c", "from rcdeg.cli import main; main()", "fit", "gamma", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_the_lasers_give_the_published_fit(shared):
    done = fit(shared / "data" / "degradation" / "lasers.csv", "--exponent", 1, "--json")
    expected = {"shape_per_time": 0.028754, "rate": 14.1145, "exponent": 1, "log_likelihood": 69.609}
    assert json.loads(done.stdout) == pytest.approx(expected, rel=5e-5)


def test_the_text_gives_an_interval_for_each_parameter(tmp_path):
    table = tmp_path / "readings.csv"
    table.write_text("Unit;Time;Loss\nA;2;0,5\nA;5;1,9\nA;9;2,8\nB;3;1,1\nB;4;1,2\nB;10;3,9\n")
    done = fit(table)
    assert (done.returncode, done.stdout.count("95 % interval")) == (0, 3)


def test_a_falling_loss_is_refused_by_file_and_line(tmp_path):
    table = tmp_path / "readings.csv"
    table.write_text("unit,time,loss\nA,1,1\nA,2,3\nA,3,2\nA,4,5\n")
    done = fit(table)
    assert (done.returncode, done.stdout) == (2, "")
    assert "readings.csv" in done.stderr and "line 4" in done.stderr and "Traceback" not in done.stderr
