import json

import numpy as np
import pytest

from rcdeg.cli import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("$ine$.txt", 98.0665 * np.sin(2 * np.pi * 0.005 * np.arange(4001) / 0.4))
    (tmp_path / "sites.csv").write_text("site,PGA,return_period\nA,0.1,50\nA,0.3,500\nB,0.2,50\nB,0.4,500\n")

    def command(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return stop.value.code, *capsys.readouterr()

    return command


def test_record_json_has_exactly_the_fixed_keys(command):
    code, out, _ = command("record $ine$.txt --dt 0.005 --units cm/s2 --json")
    assert (code, json.loads(out)) == (0, [{"name": "$ine$", "npts": 4001, "dt_s": 0.005, "pga_g": pytest.approx(0.1)}])


def test_record_shows_and_draws_its_measures(command, tmp_path):
    _, out, _ = command("record $ine$.txt --dt 0.005 --units gal --json --period 0.4 --damping 0.1")
    assert json.loads(out)[0]["sa_g"] == pytest.approx([0.1 / (2 * 0.1)], rel=0.01)
    code, out, _ = command("record $ine$.txt --dt 0.005 --units gal --plot sine.png")
    assert code == 0 and "Arias intensity 1.54 m/s" in out and "Duration 20.00 s" in out and "Sa (g)" in out
    assert (tmp_path / "sine.png").read_bytes().startswith(b"\x89PNG")


def test_hazard_json_is_one_site_and_says_when_there_are_more(command):
    code, out, err = command("hazard sites.csv --site 2 --json")
    assert (code, err) == (0, "")
    assert json.loads(out) == {"intensity": "PGA", "levels_g": [0.2, 0.4], "annual_rates": [0.02, 0.002]}
    code, out, err = command("hazard sites.csv")
    assert code == 0 and out.startswith("A: PGA") and "2 sites" in err and "--site" in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("record $ine$.txt --units g", "--dt"),
        ("record $ine$.txt --dt 0.005 --units gal --plot a.doc", "--plot"),
        ("record absent.AT2", "absent.AT2"),
        ("hazard sites.csv --site 3", "no site 3"),
    ],
)
def test_bad_input_exits_with_2_and_prints_no_result(command, line, cause):
    code, out, err = command(line)
    assert (code, out) == (2, "") and cause in err
