import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.seismic.hazard_files import read_hazard

quiet = pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")

LEVELS, RATES = [0.1, 0.25, 0.5], [0.02, 0.002, 0.0004]
POES = ",".join(repr(1 - math.exp(-50 * rate)) for rate in RATES)
HEADER = "lon,lat,depth,poe-0.1,poe-0.25,poe-0.5\n"
OLD = "# mean, investigation_time=50.0,imt=PGA\n" + HEADER
TOOL = {"imt": {"value": "SA0P2"}, "xvals": LEVELS, "longitude": -118, "latitude": 34}
SERVICE = {
    "metadata": {"imt": {"value": "PGA"}, "xvalues": LEVELS},
    "data": [{"component": "Fault", "yvalues": [3e-3, 2e-4, 1e-5]}, {"component": "Total", "yvalues": RATES}],
}
NEWER = {"imt": {"value": "SA1P0"}, "data": [{"component": "Total", "values": {"xs": LEVELS, "ys": RATES}}]}

FILES = [
    (f"{OLD}9,45,0,{POES}\n", "PGA"),
    (
        f"#,,,\"kind='mean', investigation_time=50.0, imt='SA(0.15)'\"\ncustom_site_id,{HEADER}ab,9,45,0,{POES}",
        "SA(0.15)",
    ),
    (f'#,,,imt="AvgSA",investigation_time=50\n{HEADER}9,45,0,{POES}\n', "AvgSA"),
    (f"# investigation_time=50\nlon,lat,SA(1)-0.1,SA(1)-0.25,SA(1)-0.5\n9,45,{POES}\n", "SA(1.0)"),
    ("name,lon,lat,0.1,0.25,0.5,1\nA town,9,45,2e-2,2e-3,4e-4,0.0\n", None),
    ("site,ag_g_TR50,ag_g_TR500,ag_g_TR2500\nA town,0.1,0.25,0.5\n", "PGA"),
    ("level_g,annual_rate\n0.1,0.02\n0.25,0.002\n0.5,0.0004\n", None),
    ("PGA,return_period_years\nm/s2,years\n0.980665,50\n2.4516625,500\n4.903325,2500\n", "PGA"),
    ("Site A\n\nReturn period (years);PGA (g)\n2500;0,5\n500;0,25\n50;0,1\n", "PGA"),
    ("Sa(T=0.5 s) [%g]\tAnnual frequency of exceedance\n10\t0.02\n25\t0.002\n50\t0.0004\n", "SA(0.5)"),
    ("SA(1.0),poe in 50 years\n" + "\n".join(map("{},{}".format, LEVELS, POES.split(","))), "SA(1.0)"),
    (json.dumps({"response": [{"metadata": TOOL, "data": [{"yvals": RATES}]}]}), "SA(0.2)"),
    (json.dumps({"response": [SERVICE]}), "PGA"),
    (json.dumps({"request": {"longitude": 1, "latitude": 2}, "response": {"hazardCurves": [NEWER]}}), "SA(1.0)"),
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("hazard") / "curve.txt"

    def read(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_hazard(path, **options)

    return read


@quiet
@pytest.mark.parametrize(("text", "intensity"), FILES, ids=range(len(FILES)))
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_every_layout_gives_the_same_curve(read, text, intensity, encoding):
    (curve,) = read(text.encode(encoding))
    assert (curve.intensity, curve.levels, curve.rates) == (intensity, pytest.approx(LEVELS), pytest.approx(RATES))


def test_certain_and_impossible_levels_are_left_out(read):
    text = "# investigation_time=10, imt=PGA\nlon,lat,poe-0,poe-0.1,poe-0.2,poe-0.3,poe-0.4,poe-0.5\n0,0,1,1,.5,.5,.1,0"
    with pytest.warns(RcdegWarning, match="up to 0.1 g were left out"):
        (curve,) = read(text)
    assert curve.levels.tolist() == [0.2, 0.3, 0.4]
    assert curve.rates == pytest.approx([0.0693147, 0.0693147, 0.0105361], rel=1e-5)


def test_sites_and_measures_are_picked(read):
    text = "site,PGA,SA(1.0),return_period\nA,0.1,0.05,50\nA,0.3,0.2,500\nB,0.2,0.1,50\nB,0.4,0.3,500\n"
    assert len(read(text)) == 4
    (curve,) = read(text, site=2, intensity="sa(1)")
    assert (curve.name, curve.intensity, curve.levels.tolist()) == ("B", "SA(1.0)", [0.1, 0.3])
    assert read(FILES[6][0], intensity="SA(0.8)")[0].intensity == "SA(0.8)"
    for options, cause in (({"site": 0}, "no site 0"), ({"site": 3}, "has 2"), ({"intensity": "SA(2)"}, r"not SA\(2")):
        with pytest.raises(InputError, match=cause):
            read(text, **options)


@quiet
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (OLD + "9,45,0,0.5,0.1,0.2\n", "line 3.*rises"),
        (OLD + "9,45,0,0.5,0,0.2\n", "rises"),
        (OLD + "9,45,0,0.5,1,0.2\n", "rises"),
        (OLD + "9,45,0,50,10,2\n", "not a probability"),
        (OLD + "9,45,0,0.5,0.1", "line 3, column 'poe-0.5'.*empty"),
        (OLD + "9,45,0,0.5,0.1,4.8", "not a probability"),
        (OLD.replace("PGA", "PGV") + "9,45,0,0.5,0.1,0.01\n", "PGV"),
        (HEADER + "9,45,0,0.5,0.1,0.01\n", "investigation_time"),
        ("level_g,annual_rate\n0.1,50\n0.2,475\n", "rises"),
        ("level_g,return_period\n0.1,0.02\n0.2,0.002\n", "rises"),
        ("level_g,return_period\n0.1,0\n0.2,475\n", "return period is 0"),
        ("PGA,return_period\n60,30\n250,475\n", "too high to be in g"),
        ("level (cm/s),return_period\n1,30\n2,475\n", "not an acceleration"),
        ("PGA,poe\n0.1,0.5\n0.2,0.1\n", "gives no time"),
        ("0.1,0.02\n0.2,0.002\n", "header"),
        (FILES[-1][0][:60], "not valid JSON"),
        ('{"status": "error"}', "not a complete response"),
    ],
)
def test_bad_curves_are_refused_with_the_cause(read, text, cause):
    with pytest.raises(InputError, match=f"curve.txt.*{cause}"):
        read(text)


@given(logs=st.lists(st.floats(-16, -2), min_size=3, max_size=3, unique=True), years=st.sampled_from([1, 10, 50]))
def test_probabilities_return_to_the_rates_behind_them(read, logs, years):
    rates = np.exp(sorted(logs, reverse=True))
    poes = ",".join(f"{p:.12E}" for p in -np.expm1(-rates * years))
    assert read(f"{OLD.replace('50.0', str(years))}9,45,0,{poes}")[0].rates == pytest.approx(rates, rel=1e-9)


@quiet
@given(file=st.sampled_from(FILES), at=st.integers(0, 999), junk=st.binary(max_size=4), cut=st.integers(0, 6))
def test_a_damaged_file_gives_falling_curves_or_a_refusal(read, file, at, junk, cut):
    data = file[0].encode()
    at %= len(data)
    try:
        assert all(np.all(np.diff(curve.rates) <= 0) for curve in read(data[:at] + junk + data[at + cut :]))
    except InputError as error:
        assert "curve.txt" in str(error)


@quiet
def test_published_files(shared):
    folder = shared / "data" / "hazard"
    exports = {path.parent.name: read_hazard(path) for path in (folder / "openquake").rglob("*.csv")}
    assert len(exports) == 9
    assert [len(exports[name]) for name in ("classical-case_87", "event_based_risk-case_04")] == [9, 13]
    assert exports["classical_damage-case_2"][0].rates[0] == pytest.approx(-math.log(1 - 7.740495e-2) / 50)
    assert exports["event_based-case_21"][0].rates[0] == pytest.approx(-math.log(1 - 0.4563774))
    assert exports["openquake"][0].intensity == "AvgSA"
    (seattle,) = read_hazard(folder / "usgs" / "PGA" / "total.csv", site=3)
    assert (seattle.name, seattle.intensity, seattle.rates[0]) == ("Seattle WA", "PGA", 2.69671478e-01)
    (tool,) = read_hazard(folder / "usgs" / "data.json", intensity="SA(0.2)")
    assert (tool.levels.size, tool.rates[0]) == (19, 0.73944)
    (messina,) = read_hazard(folder / "ntc2008" / "sites_derived.csv", site=5)
    assert messina.rate(0.2487) == pytest.approx(1 / 475)
