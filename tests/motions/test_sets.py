"""Folders of plain records with their side files, and files that only look like records."""

import struct
import warnings

import numpy as np
import pytest

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.files import limits
from rcdeg.motions import read_records

pytestmark = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

STEPS = {"gm_1": 0.02, "gm_2": 0.005, "gm_3": 0.01}
SHAKING = 0.3 * np.sin(0.4 * np.arange(403)) * np.linspace(1, 0.01, 403)
PERIODS = np.arange(1, 301) / 100


def column(values):
    return "".join(f"{value}\n" for value in values)


def table(*columns):
    return "".join(" ".join(f"{value:.5f}" for value in row) + "\n" for row in zip(*columns, strict=True))


@pytest.fixture
def folder(tmp_path):
    def folder(files, names=STEPS):
        for number, name in enumerate(names):
            (tmp_path / f"{name}.txt").write_text(column(SHAKING[: 100 + number]))
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return tmp_path

    return folder


def steps(*arguments, **options):
    return {record.name: record.dt for record in read_records(*arguments, units="g", **options)}


@pytest.mark.parametrize(
    "files",
    [
        {"GMR_dts.txt": "0.005\n0.01\n0.02\n", "GMR_names.txt": "gm_2.txt\ngm_3.txt\ngm_1.txt\n", "GMR_doc": "Set A\n"},
        {"GMTimeSteps.txt": "0,005\n0,01\n0,02\n", "GMFileNames.txt": "Name\ngm_2\ngm_3\ngm_1\n"},
        {"DT.txt": "0.02 0.005 0.01\n"},
        {"DT.txt": "0.005\n0.01\n0.02\n", "points.txt": "101\n102\n100\n"},
        {"dt.csv": "file,npts,dt (s),scale factor\ngm_3.txt,102,0.01,0.1\ngm_1.txt,100,0.02,0.2\ngm_2.txt,101,.005,.1"},
        {"dts.txt": "gm_3 0.01\ngm_1 0.02\ngm_2 0.005\n"},
        {"DtFile_(1).txt": "0.02\n", "DtFile_(2).txt": "0.005\n", "DtFile_(3).txt": "0.01\n"},
    ],
    ids=range(7),
)
def test_each_record_takes_its_step_from_the_list_whatever_dt_is_given(folder, files):
    path = folder(files)
    assert steps(path) == STEPS
    for source in (path, path / "gm_*", sorted(path.glob("gm_*"))):
        with pytest.warns(RcdegWarning, match="dt = 0.01 was not used"):
            assert steps(source, dt=0.01) == STEPS


def test_a_long_list_is_not_a_record_and_follows_the_numbers_of_the_records(folder):
    listed = {f"gm{number}": [0.005, 0.01, 0.02][number % 3] for number in range(1, 61)}
    with pytest.warns(RcdegWarning, match="in the order of their numbers, from gm1.txt to gm60.txt"):
        assert steps(folder({"list.txt": column(listed.values())}, listed)) == listed


def test_small_numbers_in_another_list_are_not_steps(folder):
    path = folder({"limits.txt": "0.005\n0.01\n0.02\n0.04\n", "scale.txt": "0.01\n0.02\n0.05\n"})
    assert set(steps(path, dt=0.01).values()) == {0.01}
    assert steps(folder({"a.csv": "file,sampling rate (Hz)\ngm_2,200\ngm_3,100\ngm_1,50\n"})) == STEPS


def test_lists_in_the_folder_above_the_records(folder, tmp_path):
    (tmp_path / "set").mkdir()
    folder({"names.txt": "gm_2\ngm_3\ngm_1\n", "dts.txt": "0.005\n0.01\n0.02\n"}, [f"set/{name}" for name in STEPS])
    assert steps(tmp_path, dt=0.01) == steps(tmp_path / "set", dt=0.01) == STEPS


def test_the_times_of_each_record_in_a_file_of_their_own(folder):
    files = {"dts_1.txt": column(0.02 * np.arange(1, 101)), "dts_2.txt": column(0.005 * np.arange(1, 102))}
    assert steps(folder(files, ["acc_1", "acc_2"])) == {"acc_1": 0.02, "acc_2": 0.005}


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"DT.txt": "0.02\n0.005\n0.01\n"}, "one dt cannot stand for them"),
        ({"DT.txt": "0.02\n0.005\n", "names.txt": "kobe\nlanders\n"}, "tabas.txt.*one dt cannot stand for them"),
        ({"DT.txt": "0.02\n0.005\n", "names.txt": "kobe\nlanders\ntabas\n"}, "2 time steps.*3 records"),
    ],
)
def test_a_list_that_cannot_be_matched_is_never_replaced_by_one_step(folder, files, cause):
    path = folder(files, ["kobe", "landers", "tabas"])
    with pytest.raises(InputError, match=cause):
        steps(path, dt=0.01)
    assert steps(path / "tabas.txt", dt=0.01) == {"tabas": 0.01}


LOOKALIKES = {
    "target.txt": table(PERIODS, np.minimum(1, 0.5 / PERIODS)),
    "spectra.txt": table(np.geomspace(0.01, 5, 80), np.geomspace(1, 0.1, 80), np.geomspace(2, 0.1, 80)),
    "factors.txt": column(np.random.default_rng(1).uniform(0.5, 3, 200)),
    "soil.txt": "Shear Strain\n" + table(PERIODS, SHAKING[:300]),
    "base.csv": "Time (s),Force (kN)\n" + table(PERIODS, SHAKING[:300]).replace(" ", ","),
    "metadata.csv": "RSN,Mw,Rjb,epsilon\n" + "12,6.5,,-0.3\n13,7.1,20,0.4\n" * 40,
}


def test_what_only_looks_like_a_record_is_refused_by_name_and_passed_over_in_a_folder(folder):
    path = folder(LOOKALIKES)
    with pytest.warns(RcdegWarning, match="passed over") as caught:
        assert list(steps(path, dt=0.01)) == list(STEPS)
    for name in LOOKALIKES:
        assert name in str(caught[0].message)
        with pytest.raises(InputError, match="not read as a ground-motion record|holds force"):
            steps(path / name, dt=0.01)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (struct.pack("<70f7i", *[-12345] * 76, 6) + b"\0" * 132 + b"-12345  " * 24, "SAC"),
        (b"000001D ANMO 00BHZIU\x07\xd3\0\x10" + b"\0" * 500, "miniSEED"),
        (b'{"name": "x", "dT": 0.01, "data_x": [\n0.1,\n-0.2,\n0.1\n]}', "JSON"),
        (b"* VOL1DS FILE:  1/01\nInst Type = SSA-2\n", "BHRC"),
        (b"UNCORRECTED ACCELEROGRAM DATA\n", "volume 1"),
        (b"<!DOCTYPE html><html>Sign in</html>", "a web page"),
    ],
    ids=range(6),
)
def test_a_format_that_is_not_read_is_named_and_not_called_cut_off(tmp_path, content, name):
    (tmp_path / "motion.v2").write_bytes(content)
    with pytest.raises(InputError, match=f"its format is not read: {name}") as caught:
        read_records(tmp_path / "motion.v2")
    assert "cut off" not in str(caught.value)


@pytest.mark.parametrize(("form", "width"), [("{:10.6f}", 8), ("{:.6E},", 5), ("{:13.6E}", 2), ("{:9.6f}", 13)])
def test_values_that_run_along_the_lines(tmp_path, form, width):
    cells = [form.format(value) for value in SHAKING]
    lines = ["".join(cells[i : i + width]) for i in range(0, len(cells), width)]
    (tmp_path / "a.dat").write_text("Kobe, units: g, 50 samples per second\n" + column(lines) + "*** End ***\n")
    (record,) = read_records(tmp_path / "a.dat")
    assert record.dt == 0.02 and record.acceleration == pytest.approx(SHAKING, abs=1e-6)


def test_pairs_of_time_and_value_along_the_lines(tmp_path):
    (tmp_path / "a.dat").write_text(table(*np.column_stack([PERIODS, SHAKING[:300]]).reshape(-1, 6).T))
    (record,) = read_records(tmp_path / "a.dat", units="g")
    assert record.dt == 0.01 and record.acceleration == pytest.approx(SHAKING[:300], abs=1e-5)


def test_channels_that_are_alike_are_not_taken_for_one_series(tmp_path):
    (tmp_path / "a.dat").write_text(table(SHAKING, 0.99 * SHAKING, 0.98 * SHAKING))
    assert read_records(tmp_path / "a.dat", 0.01, "g", channel=2)[0].npts == SHAKING.size


def test_a_header_that_states_a_vertical_component_is_believed(folder, write, motion):
    files = {
        "a.txt": "Component: UP\nUnits: g\nSampling rate (Hz): 100\n" + column(motion),
        "b.AT2": write.peer(motion, 0.01, "BHZ00"),
        "IU.CCM.BHZ.00.AT2": write.peer(motion, 0.01),
        "c.smc": write.smc(motion, 0.01, from_up=0),
        "d.V2A": write.geonet(motion, 0.01, ["Up    Vertical", "S62W  Transverse"]),
    }
    assert [record.name for record in read_records(folder(files, []), dt=0.01)] == ["d channel 2 (S62W)"]


def test_too_many_points_are_refused_before_they_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_RECORD_POINTS", 100)
    (tmp_path / "a.csv").write_text("time,acc_g\n" + "0,1 is not read\n" * 101)
    with pytest.raises(InputError, match="101 points are more than the limit of 100"):
        read_records(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("name", "points", "dt", "peaks"),
    [
        ("20161113_110259_WTMC_20.V2A", 8192, 0.02, [0.9925, 0.8123, 1.8377]),
        ("Cosmos12TimeSeriesTest.v1", 7000, 0.01, [0.16516]),
        ("0111a.smc", 6001, 0.005, [0.10647]),
        ("elCentro.dat", 1559, 0.02, [0.31882]),
        ("2-ECU.dat", 6000, 0.02, [0.001220, 0.002989, 0.002866]),
        ("20170720223109_0921.txt", 28683, 0.01, [0.013461, 0.012404, 0.010035]),
        ("PZPU1709.191", 48600, 0.005, [0.05443, 0.12234, 0.09433]),
    ],
)
def test_published_files(shared, name, points, dt, peaks):
    options = (0.02, "g") if name == "elCentro.dat" else ()
    records = read_records(shared / "data" / "more-records" / name, *options, every_channel=True)
    assert {(record.npts, record.dt) for record in records} == {(points, dt)}
    assert [record.pga for record in records] == pytest.approx(peaks, rel=5e-4)


@pytest.mark.parametrize(
    "text",
    [
        "gm_1,0.02 s\ngm_2,0.005 s\ngm_3,0.01 s\n",
        "gm_1 0.02 s\ngm_2 0.005 s\ngm_3 0.01 s\n",
        "Set A\nin seconds\n0.02\n0.005\n0.01\n",
        "Time step (ms)\n20\n5\n10\n",
    ],
)
def test_a_list_of_steps_with_units_and_no_header_of_its_own(folder, text):
    assert steps(folder({"dts.txt": text}), dt=0.04) == STEPS


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a.csv": "file,dt\ngm_1,0.02\ngm_2,\ngm_3,0.02\n"}, "gm_2.txt has no time step.*line 3.*empty"),
        ({"a.csv": "file,dt\ngm_1,\ngm_2,\ngm_3,\n"}, "the column 'dt' is empty"),
        ({"a.csv": "file,dt\ngm_1,20\ngm_2,5\ngm_3,10\n"}, "a step of 20 s cannot be right"),
        ({"dts.csv": "gm_1,0.02\ngm_2,\ngm_3,0.01\n"}, "named like a list of time steps"),
        ({"dts.txt": "0.02\n?\n0.01\n"}, "named like a list of time steps"),
    ],
)
def test_a_faulty_list_of_steps_is_never_replaced_by_dt(folder, files, cause):
    with pytest.raises(InputError, match=cause):
        steps(folder(files), dt=0.01)


def test_a_record_that_a_list_leaves_out_is_named(folder):
    path = folder({"dt.csv": "file,dt\ngm_1,0.02\ngm_3,0.02\n"})
    for source in (path, path / "gm_*"):
        with pytest.warns(RcdegWarning, match="no time step for gm_2.txt, so dt = 0.01"):
            assert steps(source, dt=0.01) == {"gm_1": 0.02, "gm_2": 0.01, "gm_3": 0.02}


def lines_of(cells, width=5):
    return "\n".join("".join(cells[i : i + width]) for i in range(0, len(cells), width))


@pytest.mark.parametrize("form", ["{:15.6E}", "{:10.6f}"])
@pytest.mark.parametrize("padding", [["  0"], ["  0.0"], ["  0", "  0"]])
def test_zeros_that_pad_the_last_line_are_not_a_cut(tmp_path, form, padding):
    cells = [form.format(value) for value in SHAKING]
    (tmp_path / "a.txt").write_text(lines_of(cells + padding))
    (tmp_path / "a.AT2").write_text("PEER\nKobe\nIN UNITS OF G\nNPTS= 403, DT= .01 SEC\n" + lines_of(cells + padding))
    for name, count in (("a.txt", 403 + len(padding)), ("a.AT2", 403)):
        (record,) = read_records(tmp_path / name, 0.01, "g")
        assert record.npts == count and record.acceleration[:403] == pytest.approx(SHAKING, abs=1e-6)


def test_a_large_last_value_is_a_cut_only_if_it_has_lost_an_exponent(tmp_path):
    (tmp_path / "a.txt").write_text(table(SHAKING) + "0.25")
    assert read_records(tmp_path / "a.txt", 0.01, "g")[0].acceleration[-1] == 0.25
    (tmp_path / "a.txt").write_text(column(f"{value:.3e}" for value in SHAKING) + "2.51")
    with pytest.raises(InputError, match="cut off inside its last number"):
        read_records(tmp_path / "a.txt", 0.01, "g")


@pytest.mark.parametrize(
    ("files", "column"),
    [
        ({"dt.csv": "file,dt,Scale\ngm_1,0.02,2\ngm_2,0.005,3\ngm_3,0.01,5\n"}, "'Scale'"),
        ({"dt.csv": "file,SF_MCE,dt\ngm_1,1.5,0.02\ngm_2,,0.005\ngm_3,1,0.01\n"}, "'SF_MCE'"),
        ({"dts.txt": "gm_1 0.02 1.4\ngm_2 0.005 2.2\ngm_3 0.01 0.9\n"}, "starts with 1.4"),
        ({"dts.txt": "0.02\n0.005\n0.01\n", "names.txt": "name factor\ngm_1 2\ngm_2 3\ngm_3 5\n"}, "'factor'"),
        ({"dt.csv": "file,dt,scale factor,Scaled PGA\ngm_1,0.02,1,0.3\ngm_2,0.005,1.0,0.4\ngm_3,0.01,1,0.5\n"}, None),
        ({"dts.txt": "1 gm_1 0.02 100\n2 gm_2 0.005 101\n3 gm_3 0.01 102\n"}, None),
    ],
    ids=range(6),
)
def test_a_column_of_scale_factors_is_warned_of(folder, files, column):
    path = folder(files)
    for source in (path, path / "gm_*"):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            assert steps(source) == STEPS
        said = [str(each.message) for each in caught if "too weak" in str(each.message)]
        assert [column in text for text in said] == ([True] if column else [])
