"""Inputs that are possible and probably not meant, and the spellings that engineers use."""

import tomllib
import warnings
from pathlib import Path

import pytest

from rcdeg.analyses import runner
from rcdeg.errors import InputError
from rcdeg.study.loading import overridden, parse_study, read_document
from rcdeg.study.mistakes import warn_of_mistakes
from rcdeg.study.schema.base import condition_of, quantity_of
from rcdeg.study.schema.root import Study
from rcdeg.study.schema.unknown import table_in

PIER = """
ages = [0, 60]
concrete.fc = 40
steel.fy = 450
pier = { height = 7000, axial_load = 3500 }
corrosion = { rate = "penetration", initiation = 10, penetration = 0.03 }
hazard = [{ levels = [0.06, 0.25, 0.48], return_periods = [30, 475, 2475] }]
loss.replacement_cost = 1e6
ida.artificial.count = 2
[section]
shape = "circle"
diameter = 1200
cover = 50
bars = { count = 16, diameter = 30 }
stirrups = { kind = "spiral", diameter = 14, spacing = 100 }
"""
BEAM = """
ages = [0, 50]
concrete.fc = { dist = "lognormal", mean = 38, cov = 0.12 }
steel.fy = { dist = "lognormal", mean = 540, cov = 0.06 }
section = { shape = "rectangle", width = 400, height = 800, cover = 45, bars = [{ count = 5, diameter = 25 }] }
beam.span = 9000
loads.live_moment = { dist = "gumbel", mean = 260, cov = 0.2 }
chloride = { diffusion = 30, surface = 3.0, critical = 0.6 }
corrosion = { rate = "current", current = 2.0 }
reliability = {}
"""
BRIDGE = "bridge={spans=[4e4,4e4], deck_weight=200, deck_stiffness=10, piers=[{height=7000}]}"
RATED = [("reliability", None), ("loads", None), 'rating={code="aashto", distribution=0.6}']
MEASURED = 'corrosion={rate="measured", ages=[0,50], loss=[0,0.1]}'
WORSE_BASE = "corrosion.zones=[{end=1500, penetration=0.04}]"
STIRRUPS = "corrosion.stirrup_loss=[0,0.2]"
OWN_LOSS = "bridge.piers.0.corrosion={loss=[0,0.3]}"


def document(text, *changes):
    return overridden(tomllib.loads(text), changes)


def doubts(written):
    study = parse_study(written)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warn_of_mistakes(study, written)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (PIER, ["corrosion.initiation=2030"], "corrosion.initiation is 2030 years|calendar year"),
        (BEAM, ['observations=[{kind="steel_loss", age=2020, loss=0.05}]'], "observations.0.age|calendar year"),
        (PIER, ["pier.damping=0.2"], "pier.damping is 0.2"),
        (PIER, ["loss.discount_rate=0.5"], 'loss.discount_rate|"0.5 %"'),
        (BEAM, ['observations=[{kind="steel_loss", age=20, loss=0.05, sd=0.5}]'], 'observations.0.sd|"0.5 %"'),
        (BEAM, ["section.cover=4.5"], 'section.cover is 4.5 mm|"4.5 cm"'),
        (BEAM, ["concrete.fc.mean=6"], 'concrete.fc is 6 MPa|"6 ksi"'),
        (BEAM, ["chloride.diffusion=0.05"], 'chloride.diffusion|"0.05 in^2/year"'),
        (PIER, ["corrosion.penetration=3"], 'corrosion.penetration|"3 mpy"'),
        (PIER, [("pier", None), BRIDGE], "bridge.deck_stiffness is 10"),
        (BEAM, ["section.bars=[{area=24.5, diameter=25}]"], 'section.bars.0.area|"24.5 cm^2"'),
        (BEAM, ['steel.fy={dist="lognormal", mean=540, sd=0.06}'], "steel.fy|cov = 0.06"),
        (BEAM, ["concrete.fc.cov=1.5"], "concrete.fc|write sd"),
        (BEAM, ["reliability.target=1e-4"], "reliability.target|beta = 3.72"),
        (BEAM, ["maintenance={limits=0.2, gamma_rate=6.3}"], "maintenance.gamma_rate|per cent"),
        (PIER, ["pier.mass=3500"], "pier.mass|in kN|357 t"),
        (PIER, ["pier.mass=357", ("pier.axial_load", None)], "without pier.axial_load|3,501 kN"),
        (PIER, [("pier", None), BRIDGE, "bridge.piers.0.mass=25"], "piers.0.mass|replaces the 8,000 kN|too low"),
        (PIER, [("pier", None), BRIDGE, "bridge.piers.0.axial_load=900"], "piers.0.axial_load|replaces|too low"),
        (BEAM, ["chloride.faces=top", "corrosion.zones=[{end=2000, loss=0.2}]"], "zones.0 names no faces|top|unsafe"),
        (PIER, [MEASURED, STIRRUPS, "corrosion.zones=[{end=2000, loss=[0,0.3]}]"], "zones.0|inherits|too high"),
        (PIER, [("pier", None), BRIDGE, MEASURED, STIRRUPS, OWN_LOSS], "piers.0.corrosion|inherits|too high"),
        (PIER, ["ages=0", "corrosion={ages=50, loss=0.4}"], "[corrosion] has no effect"),
        (PIER, [("pier", None), BRIDGE, MEASURED, OWN_LOSS, "bridge.piers.0.exposed=false"], "0.corrosion] has no"),
        (PIER, ['corrosion.penetration={dist="lognormal", mean=0.03, cov=0.5}'], "no [sampling]|risk is too low"),
        (PIER, [("pier", None), BRIDGE, WORSE_BASE, "bridge.piers.0.corrosion={penetration=0.06}"], "inherits|unsafe"),
        (PIER, ["section.bars=[{count=16, diameter=30}, {count=8, diameter=30, depth=150}]"], "bars.1|straight layer"),
        (PIER, ['ida.intensity="AvgSA(1.0)"', "ida.periods=[0.1, 0.3]"], "AvgSA is named for 1 s|too low"),
        (BEAM, ["reliability.target=[[2027, 2.5], [2047, 4.5]]"], "reliability.target|calendar year"),
        (BEAM, ["concrete.unit_weight=17"], "lightweight|too high"),
        (BEAM, ["loads.live_moment.mean=260000"], "loads.live_moment|kN·m"),
        (BEAM, ["loads.live_shear=0.12"], "loads.live_shear does not fit"),
        (BEAM, ["beam.span=900"], "beam.span is 1.1 times the depth"),
        (BEAM, ['observations=[{kind="chloride", age=20, depths=[9, 20], chloride=[4000, 900]}]'], "one unit"),
        (PIER, ["corrosion.zones=[{start=2, end=3000, loss=0.2}]"], 'zones.0.start is 2 mm|"2 m"'),
        (PIER, ["corrosion.zones=[{end=2000, remaining_diameter=1.1}]"], 'zones.0.remaining_diameter|"1.1 in"'),
        (PIER, ["today=70", "ages=[0, 10, 20]"], "years from now"),
        (PIER, ['jacket={kind="steel", thickness=0.375, fy=250}'], 'jacket.thickness|"0.375 in"'),
        (PIER, ["repair.options=[{cost=8}]"], "repair.options.0.cost|same currency"),
        (BEAM, [*RATED, "rating.axles=[8, 32]", "rating.spacings=4300"], 'rating.axles.0|"8 kip"'),
        (BEAM, [*RATED, "rating.fy=600"], "rating.fy|unsafe side"),
        (BEAM, [*RATED, "beam={spans=[9000, 900]}"], "beam.spans.1 is 1.1 times the depth"),
        (PIER, ["pier.footing_rotational_stiffness=2000"], 'footing_rotational_stiffness|"2000 MN*m"'),
        (BEAM, ["chloride.surface=0.4"], "never starts"),
        (PIER, ["repair.cost=0.1"], "repair.cost|same currency"),
        (BEAM, ["sampling.samples=1"], "one random draw"),
        (BEAM, ["chloride.dimensions=1", "chloride.solver=automaton"], "chloride.solver has no effect"),
        (BEAM, ["chloride.faces=top", "chloride.cell=5"], "chloride.cell has no effect"),
        (BEAM, ["reliability.samples=1000"], "reliability.samples has no effect"),
        (BEAM, ["reliability.pushovers=40"], "reliability.pushovers has no effect"),
        (BEAM, ['service_life={cracking="alonso", rust_density=4000}'], "service_life.rust_density has no effect"),
        (PIER, ["section.stirrups.legs=4"], "section.stirrups.legs has no effect"),
        (PIER, [MEASURED, "carbonation.coefficient=4"], "[carbonation] has no effect"),
        (BEAM, ["pushover.samples=5"], "pushover.samples has no effect"),
        (PIER, ["ages=0"], "[corrosion] has no effect"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_likely_mistake_is_named_with_its_meaning(text, changes, words):
    found = doubts(document(text, *changes))
    assert any(all(word in sentence for word in words.split("|")) for sentence in found), found


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        (PIER, ["pier.mass=400", "hazard.0.return_periods=[30, 1975, 2475]", 'section.cover="8 mm"']),
        (PIER, ["ages=0", "corrosion={zones=[{end=2000, loss=0.2}]}"]),
        (BEAM, ["chloride.dimensions=2", "chloride.cell=5", "reliability={method='mc', samples=1000}"]),
        (BEAM, ['section.height={dist="normal", mean=800, sd=5}']),
        (PIER, [MEASURED, STIRRUPS, "corrosion.zones=[{end=2000, loss=[0,0.05]}]"]),
        (PIER, [MEASURED, STIRRUPS, "corrosion.zones=[{end=2000, loss=[0,0.3], stirrup_loss=false}]"]),
        (BEAM, [*RATED, "steel.surface=plain"]),
        (BEAM, [*RATED, "loads.dead=5", "reliability.shear_factor=0.9"]),
    ],
    ids=range(8),
)
def test_what_is_meant_raises_no_alarm(text, changes):
    assert doubts(document(text, *changes)) == []


@pytest.mark.parametrize("path", sorted((Path(__file__).parents[2] / "models").glob("*.toml")), ids=lambda p: p.stem)
def test_no_ready_study_raises_an_alarm(path):
    assert doubts(read_document(path)) == []


def test_no_reference_study_raises_an_alarm(shared):
    found = {path.name: doubts(read_document(path)) for path in shared.glob("studies/*.toml")}
    assert found and not any(found.values()), found


def test_every_default_lies_in_its_usual_range_and_every_condition_has_words():
    tables, declared = [Study], 0
    for table in tables:
        for name, field in table.model_fields.items():
            tables += [inner] if (inner := table_in(field)) and inner not in tables else []
            if (limits := quantity_of(field)) and limits.usual and isinstance(field.default, int | float):
                assert field.default == 0 or limits.usual[0] <= field.default <= limits.usual[1], name
            declared += bool(condition_of(field) and condition_of(field).words)
    assert declared > 15


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pier.mass": "357 tons"}, "short tons"),
        ({"hazard.0": {"levels": [0.06, 0.12, 0.25, 0.34, 0.48], "rates": [0.81, 0.39, 0.1, 0.05, 0.02]}}, "50 years"),
        ({"corrosion.law": lambda steel, age: 0.3 * age + 0 * steel.initiation}, "per cent"),
        ({"corrosion.initiation": 2030}, "calendar year"),
    ],
)
def test_the_warning_comes_before_any_analysis(tmp_path, changes, words):
    (tmp_path / "s.toml").write_text(PIER)
    assert any(words in str(text) for text in runner.plan(tmp_path / "s.toml", changes).warnings)


@pytest.mark.parametrize(
    ("key", "written", "value"),
    [
        ("section.bars.diameter", "#11", 1.41 * 25.4),
        ("section.stirrups.diameter", "No. 4", 12.7),
        ("section.bars.diameter", "#25", 25.4),
        ("section.diameter", "5 ft 6 in", 66 * 25.4),
        ("section.diameter", "5'-6\"", 66 * 25.4),
        ("section.cover", "1 1/2 in", 38.1),
        ("section.cover", '2"', 50.8),
        ("corrosion.penetration", "2 mpy", 0.0508),
        ("corrosion.penetration", "2 mils/year", 0.0508),
    ],
)
def test_us_spellings(key, written, value):
    study = parse_study(document(PIER, (key, written)))
    assert {name: found for name, found, _ in study.walk()}[key.replace("bars", "bars.0")] == pytest.approx(value)


def test_all_unknown_keys_are_reported_at_once():
    changes = ["titel=x", "pier.heigth=1", "pier.cover=2", "pier.ages=3", "section.bars.cuont=4", ("pier.height", None)]
    with pytest.raises(InputError) as caught:
        parse_study(document(PIER, *changes))
    lines = str(caught.value).splitlines()
    assert len(lines) == 5
    for words in ("'title'", "'height'", "belongs in [section]", "top level", "'count'"):
        assert sum(words in line for line in lines) == 1


@pytest.mark.parametrize(("shape", "words"), [("hollow_rectangle", "Did you mean 'box'"), ("hollow circle", "Choose")])
def test_another_shape_is_not_taken_for_a_misspelling(shape, words):
    with pytest.raises(InputError, match=words):
        parse_study(document(PIER, ("section.shape", shape)))


def test_a_key_with_thousands_of_dots_is_refused(tmp_path):
    (tmp_path / "s.toml").write_text("a." * 3000 + "a = 1\n")
    with pytest.raises(InputError, match="nested"):
        read_document(tmp_path / "s.toml")
    with pytest.raises(InputError, match="nested"):
        document(PIER, "a." * 3000 + "a=1")
