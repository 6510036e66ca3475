"""What a heading, a title or a further column says of the numbers is followed, refused or warned of."""

import pytest

from rcdeg import InputError, RcdegWarning
from rcdeg.durability.cores import read_cores
from rcdeg.durability.surveys import read_depths
from rcdeg.files.headings import known_unit
from rcdeg.lifecycle.maintenance.readings import read_inspections
from rcdeg.motions import read_records
from rcdeg.seismic import read_hazard
from rcdeg.study.cases import read_cases
from rcdeg.study.chloride_unit import heading_unit
from rcdeg.study.rating_files import read_vehicles

pytestmark = pytest.mark.filterwarnings("error")
POINTS = "\n0.1,0.01\n0.3,0.002"


@pytest.fixture
def saved(tmp_path):
    def saved(text, name="table.csv"):
        (tmp_path / name).write_text(text + "\n", encoding="utf-8")
        return tmp_path / name

    return saved


def beside(heading, cell):
    return f"{heading},Ground motion (g),Annual rate\n{cell},0.1,0.01\n{cell},0.3,0.002"


@pytest.mark.parametrize(
    ("words", "unit"),
    [
        ("kg per cubic metre", "kg/m3"),
        ("Pounds per Cubic Yard", "lb/yd3"),
        ("lb/cu yd", "lb/yd3"),
        ("lb/cy", "lb/yd3"),
        ("parts per million", "ppm"),
        ("per cent", "%"),
        ("millimetres per year", "mm/year"),
        ("metres per second squared", "m/s2"),
    ],
)
def test_units_in_words(words, unit):
    assert known_unit(words) == unit


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        ("Spectral acceleration 2.0 s (g),Annual rate" + POINTS, "SA(2.0)"),
        ("Spectral acceleration (g),Annual rate" + POINTS, "SA"),
        ("Pseudo-spectral acceleration at T = 2 sec (g),Annual rate" + POINTS, "SA(2.0)"),
        ("Average spectral acceleration (g),Annual rate" + POINTS, "AvgSA"),
        ("Ground motion at 2 s (g),Annual rate" + POINTS, "SA(2.0)"),
        ("SA 0.5 Hz (g),Annual rate" + POINTS, "SA(2.0)"),
        ("Hazard curve for SA(2.0)\nlevel_g,annual_rate" + POINTS, "SA(2.0)"),
        ("2-second spectral acceleration, 5% damping\nlevel_g,annual_rate" + POINTS, "SA(2.0)"),
        ("Period (s),2\nSa (g),annual_rate" + POINTS, "SA(2.0)"),
        ("PGA for a pier with T = 1.2 s\nlevel_g,annual_rate" + POINTS, "PGA"),
        ("Ponts SA, Vs30 = 760 m/s, 10% in 50 years\nlevel_g,annual_rate" + POINTS, None),
        ("Shear wave velocity 400 m/s, return period: 10 years\nlevel_g,annual_rate" + POINTS, None),
        ("Records of 15 s\nlevel_g,annual_rate" + POINTS, None),
        (beside("IMT", "SA(2.0)"), "SA(2.0)"),
        (beside("Intensity measure", "SA2P0"), "SA(2.0)"),
        (beside("Type", "SA(2.0)"), "SA(2.0)"),
        (beside("Period (s)", "2"), "SA(2.0)"),
        (beside("Spectral period", "2"), "SA(2.0)"),
        (beside("Frequency (Hz)", "0.5"), "SA(2.0)"),
        (beside("Period", "0"), "PGA"),
        (beside("Period", "PGA"), "PGA"),
        (beside("Period", "475"), None),
        (beside("State", "SA"), None),
        (beside("IMT,T (s)", "SA,2"), "SA(2.0)"),
        ("site,Period (s),TR100,TR500\nA,2,0.1,0.3", "SA(2.0)"),
        ("Spectral acceleration at 2 s\nsite,TR100,TR500\nA,0.1,0.3", "SA(2.0)"),
    ],
)
def test_a_hazard_has_the_measure_that_its_file_names(saved, text, measure):
    (curve,) = read_hazard(saved(text))
    assert (curve.intensity, list(curve.levels), list(curve.rates)) == (measure, [0.1, 0.3], [0.01, 0.002])


def test_each_measure_in_a_column_has_its_curve(saved):
    rows = "PGA,0.1,0.01\nPGA,0.3,0.002\nSA(1.0),0.1,0.02\n,0.2,0.001\nPGV,5,0.1\nPGV,9,0.01"
    curves = read_hazard(saved("IMT,level,annual rate\n" + rows))
    assert [(curve.intensity, curve.rates[0]) for curve in curves] == [("PGA", 0.01), ("SA(1.0)", 0.02)]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"PGA,Annual rate {unit}\n0.1,10\n0.3,2"
            for unit in ("(10^-3/yr)", "(x10^-3)", "(×10⁻³)", "[10^-3 per year]", "(1e-3)", "(x 10-3 1/yr)")
        ),
        *(
            f"PGA,Return period {unit}\n0.1,0.1\n0.3,0.5"
            for unit in ("(kyr)", "(ka)", "(10^3 years)", "(10³ yr)", "(x1000)", "(1000 yr)", "(thousands of years)")
        ),
        "PGA,Annual rate\ng,10^-3/yr\n0.1,10\n0.3,2",
        "Return periods in kyr\nPGA,TR\n0.1,0.1\n0.3,0.5",
        "PGA (10^-2 g),Annual rate\n10,0.01\n30,0.002",
        "Accelerations in m/s2\nPGA,Annual rate\n0.980665,0.01\n2.941995,0.002",
        "PGA,Annual rate,Units\n98.0665,0.01,cm/s2\n294.1995,0.002,cm/s2",
        "site,units,PGA TR100,PGA TR500\nA,cm/s2,98.0665,294.1995",
    ],
)
def test_a_hazard_is_scaled_as_its_file_says(saved, text):
    (curve,) = read_hazard(saved(text))
    assert (curve.levels, curve.rates) == (pytest.approx([0.1, 0.3]), pytest.approx([0.01, 0.002]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("PGA,Annual rate (x1000)" + POINTS, "multiplier"),
        ("PGA,Annual rate x 10^3" + POINTS, "multiplier"),
        ("PGA,Annual rate 10^-3/yr" + POINTS, "multiplier"),
        ("PGA,Annual rate (per 1000)" + POINTS, "multiplier"),
        ("PGA,Rate per century" + POINTS, "multiplier"),
        ("PGA,Annual rate (‰)" + POINTS, "not an annual rate"),
        ("PGA x 100 (g),Annual rate" + POINTS, "multiplier"),
        ("PGA (0.01 g),Annual rate" + POINTS, "not an acceleration"),
        ("Annual rates (x10^-3)\nPGA,Annual rate" + POINTS, "multiplier"),
        ("Annual rates (x10^-3)\nsite,0.1 g,0.3 g\nA,10,2", "scales its numbers"),
        ("Return period (kyr)\nsite,1,5\nA,0.1,0.3", "scales its numbers"),
        ("PGA and SA(1.0)\nlevel_g,Annual rate" + POINTS, "names PGA and SA"),
        (beside("IMT", "PGV"), "PGV, which is not an acceleration"),
        ("IMT,PGA,Annual rate\nSA(2.0),0.1,0.01\nSA(2.0),0.3,0.002", "Correct one"),
    ],
)
def test_a_hazard_in_doubt_is_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_hazard(saved(text))


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("SA(2.0)\nPGA,Annual rate", "site.csv", "title says SA"),
        ("PGA in m/s2\nlevel_g,Annual rate", "site.csv", "9.807 times too large"),
        ("2% damping\nSA(1.0),Annual rate", "site.csv", "too strong"),
        ("PGA,Annual rate,Site factor", "site.csv", "not applied.*too weak"),
        ("PGA,Annual rate,Scale", "site.csv", "not applied.*too weak"),
        ("level_g,Annual rate", "site-SA(2.0).csv", "takes it as PGA"),
    ],
)
def test_a_hazard_that_may_be_otherwise_is_warned_of(saved, text, name, words):
    with pytest.warns(RcdegWarning, match=words):
        read_hazard(saved(text + POINTS, name))


@pytest.mark.parametrize(
    ("headings", "inches"),
    [
        ("1/2 in,1-1/2 in,2-3/4 in", [0.5, 1.5, 2.75]),
        ('1/2",1-1/2",2-¾"', [0.5, 1.5, 2.75]),
        ("0-1/2 in,1 to 1-1/2 in,1-1/2 to 2 in", [0.25, 1.25, 1.75]),
        ("1/2-3/4 in,1-1-1/2 in,1-1/2-2 in", [0.625, 1.25, 1.75]),
    ],
)
def test_inches_with_a_hyphen(saved, headings, inches):
    (core,) = read_cores(saved(f"Core,Age,{headings},Cover (mm)\nA,30,3,2,1,50"))
    assert core.depths / 25.4 == pytest.approx(inches)


@pytest.mark.parametrize("heading", ["20-Oct", "> 30 mm", "Surface", "30-40 mn"])
def test_no_column_of_readings_is_dropped_in_silence(saved, heading):
    with pytest.warns(RcdegWarning, match=f"not read: '{heading}'"):
        read_cores(saved(f"Core,Age,0-10 mm,{heading},20-30 mm\nA,30,3,2,1"))


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Age,Depth (mm),Chloride (kg per cubic metre)\n30,10,3\n30,20,2", "kg/m3"),
        ("Age,Depth (mm),Chloride in lb per cubic yard\n30,10,3\n30,20,2", "lb/yd3"),
        ("Age,Depth (mm),Chloride (kg per cubic metre of concrete)\n30,10,3\n30,20,2", "kg/m3"),
        ("Age,Depth (mm),Chloride,Units\n30,10,3,ppm\n30,20,2,ppm", "ppm"),
        ("Chloride content (kg/m3)\nCore,Age,10 mm,20 mm\nA,30,3,2", "kg/m3"),
        ("Results in % by mass of cement\nCore,Age,10 mm,20 mm\nA,30,3,2", "%"),
        ("Age in months, depth in cm, chloride in ppm\nCore,Age,Depth,Cl\nA,360,1,3\nA,360,2,2", "ppm"),
        ("Cement 350 kg/m3\nChloride threshold (%),0.4\nCore,Age,10 mm,20 mm\nA,30,3,2", ""),
        ("Age,Depth (mm),Chloride (acid-soluble)\n30,10,3\n30,20,2", ""),
    ],
)
def test_the_unit_of_chloride_is_found(saved, text, unit):
    (core,) = read_cores(saved(text))
    assert (core.unit, core.age, list(core.depths), list(core.chloride)) == (unit, 30, [10, 20], [3, 2])


def test_a_unit_of_chloride_that_is_not_known_is_warned_of(saved):
    (core,) = read_cores(saved("Age,Depth (mm),Chloride (kg je Kubikmeter)\n30,10,3"))
    with pytest.warns(RcdegWarning, match="not a known unit of chloride.*too late"):
        heading_unit(core.unit, "cores.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Core,Age,0-10 mm,20-10 mm\nA,30,3,2", "ends above its start"),
        ("Core,Age,1/2 in,1 - 1/2 in\nA,30,3,2", "ends above its start"),
        ("Age,Depth (mm),Chloride (% x 100)\n30,10,3", "multiplier"),
        ("Age,Depth (mm),Chloride,Unit\n30,10,3,ppm\n30,20,2,%", "could be in ppm or in %"),
    ],
)
def test_cores_in_doubt_are_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_cores(saved(text))


@pytest.mark.parametrize(
    "text", ["Cover readings in inches\nplace,cover\nA,2", "cover,unit\n2,in", "place,Cover (centimetres)\nA,5.08"]
)
def test_a_survey_has_its_stated_unit(saved, text):
    assert read_depths(saved(text), "cover", None)[0] == pytest.approx([50.8])


def test_a_title_that_is_not_followed_is_warned_of(saved):
    with pytest.warns(RcdegWarning, match="title says inches.*25.4 times too small"):
        read_depths(saved("Cover in inches\nplace,cover_mm\nA,2"), "cover", None)


@pytest.mark.parametrize("title", ["Cover survey, stations in m", "Cover by chainage (m)"])
def test_the_unit_of_another_thing_is_not_taken(saved, title):
    with pytest.warns(RcdegWarning, match="read in mm"):
        assert read_depths(saved(f"{title}\nchainage,cover\n3,45"), "cover", None)[0] == [45]


def test_names_are_no_units_or_multipliers(saved):
    found = read_inspections(saved("time,m,X10,Bar X100,E-1\n5,0.1,0.1,0.1,0.1"))
    assert (len(found.readings), found.loss_unit) == (4, "")


def test_a_vehicle_has_the_units_of_its_title(saved):
    text = "Axle loads in kips; spacings in ft\nvehicle,axle,spacing\nCrane,20,\nCrane,20,10"
    vehicle = read_vehicles(saved(text))["Crane"].vehicle
    assert (vehicle.axles[0], vehicle.spacings[0]) == pytest.approx((88.964, 3048), rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "Section loss (%), time in months\nunit,time,loss\nA,6,2\nA,12,3",
        "specimen,time (months),loss,unit\nA,6,2,%\nA,12,3,%",
        "Loss in per cent\ntime (months),A\n6,2\n12,3",
        "Loss (%) by age (months)\nunit,6,12\nA,2,3",
    ],
)
def test_inspections_have_their_stated_units(saved, text):
    found = read_inspections(saved(text))
    assert [(each.unit, each.loss) for each in found.readings] == [("A", 0.02), ("A", 0.03)]
    assert found.time_unit == "months"


def test_a_multiplied_loss_is_refused(saved):
    with pytest.raises(InputError, match="multiplier"):
        read_inspections(saved("unit,time,loss x 100\nA,6,2\nA,12,3"))


def test_a_title_gives_its_unit_only_to_the_cases_column_that_it_names(saved):
    (case,) = read_cases(saved("Pier heights in m\ncase,pier.height,section.cover\nA,8,50"))
    assert case.changes == {"pier.height": "8 m", "section.cover": 50}


def test_a_multiplied_record_is_refused(saved):
    rows = "".join(f"\n{0.01 * step:.2f},{(-1) ** step}" for step in range(60))
    with pytest.raises(InputError, match="multiplier"):
        read_records(saved("time,acc x 100 (g)" + rows))


def test_a_unit_in_a_list_of_records_is_not_passed_over(saved):
    for name, size in (("a", 0.1), ("b", 0.2)):
        saved("\n".join(str(size * (-1) ** step) for step in range(60)), f"{name}.txt")
    folder = saved("file,dt,units\na.txt,0.01,m/s2\nb.txt,0.02,m/s2").parent
    with pytest.warns(RcdegWarning, match="names the unit m/s2.*scaled by 9.807"):
        read_records(folder, units="g")
