import numpy as np
import pytest
from pytest import approx

from rcdeg.errors import InputError
from rcdeg.lifecycle.rating import (
    LEGAL_TRUCKS,
    Aashto,
    Eurocode,
    GivenEffects,
    GivenEnvelope,
    Traffic,
    Vehicle,
    hl93,
    load_model_1,
    rate,
)
from rcdeg.lifecycle.rating.effects import load_effects
from rcdeg.lifecycle.rating.factors import Permanent, _last_passing, moment_sides
from rcdeg.lifecycle.rating.girder import Check
from rcdeg.structure import Beam, Concrete, Layer, Rectangle, Steel, Stirrups, Tee, corrode, reinforce
from rcdeg.structure.beams.continuous import continuous_beam, with_spacings
from rcdeg.structure.members.stretches import Stretch
from rcdeg.structure.sections.code_section import code_section

BOTTOM, TOP = Layer(8, area=6000, depth=1100), Layer(8, area=6000, depth=100)
TOP_THIN = Layer(3, 20, depth=100)


def section(*bars):
    return reinforce(Rectangle(500, 1200), Concrete(35), Steel(420), 40, bars or BOTTOM, Stirrups(12, 200))


def least(check):
    return check.rating_factor[check.governing]


def test_lrfr_rating_factor_by_hand():
    span, force = 18.288, 6000 * 420
    nominal = force * (1100 - force / (1.7 * 35 * 500)) / 1e6
    checks = rate(Beam(section(), 1e3 * span), Aashto(condition_factor=0.95), Traffic(hl93(), 0.4), 6, 2, 24)
    dead = (1.25 * (6 + 0.6 * 24) + 1.5 * 2) * span**2 / 8
    assert list(checks) == ["sagging", "shear"]
    # The truck's middle axle stands at x, with the heavy one towards midspan.
    x, gap = np.linspace(7, span / 2, 500), 14 * 0.3048
    truck = 142.343 * (x * (span - x) + x * (span - x - gap) + 0.25 * (x - gap) * (span - x)) / span
    parabola = x * (span - x) / 2
    live = 1.33 * truck + 9.340 * parabola
    factors = (0.95 * 0.9 * nominal - dead * parabola / parabola[-1]) / (1.75 * 0.4 * live)
    assert least(checks["sagging"]) == approx(factors.min(), rel=3e-4)


def test_eurocode_utilisation_by_hand():
    force = 6000 * 420 / 1.15
    resistance = force * (1100 - force / (2 * 0.85 * 35 / 1.5 * 500)) / 1e6
    checks = rate(Beam(section(), 12_000), Eurocode(), Traffic(load_model_1(), 0.5, 0.6), 5)
    assert checks["sagging"].utilisation.max() == approx(1.35 * (20 * 18 + 0.5 * (1620 + 486)) / resistance, rel=3e-3)
    live = 0.6 * (300 * (11.01 + 9.81) / 12 + 27 * 11.01**2 / 24)
    truss = 2 * np.pi * 36 * 420 / 1.15 / 200 * 990 * 2.5 / 1e3
    shear = checks["shear"]
    assert shear.utilisation.max() == approx(1.35 * (20 * 5.01 + live) / truss, rel=1e-3)
    assert shear.position[shear.governing] == approx(990)


def test_at_its_rating_factor_aashto_shear_equals_its_resistance():
    beam, code = Beam(section(), 12_000), Aashto()
    factor = least(rate(beam, code, Traffic(hl93(), 0.5), 5)["shear"])
    rated = rate(beam, code, Traffic(hl93(), 0.5 * factor), 5)["shear"]
    assert factor > 1.5 and rated.utilisation.max() == approx(1, abs=1e-4)


def test_hogging_over_the_support_and_where_top_bars_stop_too_soon():
    full, lane = section(BOTTOM, TOP), Traffic(Vehicle((), (), 30.0))
    hogging = rate(continuous_beam(full, [16_000, 16_000]), Aashto(), lane, 5)["hogging"]
    capacity = Aashto().moment(code_section(full).flipped)
    assert (hogging.position[hogging.governing], least(hogging)) == approx(
        (16_000, (capacity - 1.25 * 20 * 32) / (1.75 * 30 * 32)), rel=1e-4
    )
    thin = section(BOTTOM, Layer(2, 12, depth=100))
    curtailed = continuous_beam(thin, [16_000, 16_000], [Stretch(14_500, 19_000, full)])
    hogging = rate(curtailed, Aashto(), lane, 5)["hogging"]
    assert hogging.position[hogging.governing] == 14_500


def test_a_dead_load_that_relieves_takes_its_smaller_factor():
    beam = continuous_beam(section(BOTTOM, TOP), [16_000, 16_000])
    effects = load_effects(beam.spans, (), 0.0, Traffic(Vehicle((), (), 30.0)))[0]
    alone = moment_sides(Aashto(), code_section(beam.section), effects, Permanent(20, 2), -1)
    assert alone.demand[effects.at.x == 8000] == approx(1.75 * 30 * 8 - (0.9 * 20 + 0.65 * 2) * 16, rel=1e-4)


@pytest.mark.parametrize("code", [Aashto(), Eurocode()])
def test_corroded_stirrups_right_at_a_support_are_not_passed_over(code):
    built, live = section(), Traffic(hl93(), 0.5)
    leaking = Beam(built, 12_000, stretches=(Stretch(11_500, 12_000, corrode(built, 0.0, 0.6)),))
    sound, found = (rate(beam, code, live)["shear"] for beam in (Beam(built, 12_000), leaking))
    assert least(found) < 0.7 * least(sound) and found.position[found.governing] >= 11_500


def test_given_effects_are_used_zone_by_zone():
    beam = with_spacings(Beam(section(), 12_000), [100, 400])
    checks = rate(beam, Eurocode(), GivenEffects(700, shear=(400, 250)))
    sagging, shear = checks["sagging"], checks["shear"]
    assert (sagging.position[sagging.governing], sagging.live_effect[sagging.governing]) == approx((6000, 700))
    assert shear.position[shear.governing] == 3000
    assert shear.live_effect[shear.governing] == 250
    assert "shear" not in rate(beam, Eurocode(), GivenEffects(700))
    with pytest.raises(InputError, match="hogging"):
        rate(continuous_beam(section(), [9000, 9000]), Eurocode(), GivenEffects(700))


@pytest.mark.parametrize("height", [1001.3, 1133.7, 1300.0, 1477.9])
def test_the_critical_section_for_shear_is_never_lost_in_rounding(height):
    tee = Tee(450, height, 2200, 220)
    built = reinforce(tee, Concrete(35), Steel(500), 40, Layer(14, 32, rows=3), Stirrups(12, 240))
    critical = 0.9 * (tee.top - np.mean([bar.y for bar in built.bars]))
    shear = rate(Beam(built, 21_000), Eurocode(), Traffic(Vehicle((100.0,))))["shear"]
    assert (shear.position[0], shear.position[-1]) == approx((critical, 21_000 - critical))
    assert shear.live_effect[shear.most_used] == approx(100 * (1 - critical / 21_000))


def zoned(loss, start=1500, end=2500, span=12_000):
    built = section()
    return Beam(built, span, stretches=(Stretch(start, end, corrode(built, loss, effects=["area"])),))


def at(check, position):
    """The worse side of a place."""
    places = np.flatnonzero(check.position == position)
    return places[check.rating_factor[places].argmin()]


@pytest.mark.parametrize("lane", [20.0, 90.0])
def test_shear_adds_tension_by_the_eurocodes_truss(lane):
    sagging = rate(zoned(0.5), Eurocode(), Traffic(Vehicle((), (), lane)), 5)["sagging"]
    moment = 1.35 * (20 + lane) * 2.5 * 9.5 / 2
    shear = 1.35 * (20 * 3.5 + lane * 9.5**2 / 24)
    cot_theta = max(shear / (2 * np.pi * 36 / 200 * 420 / 1.15 * 0.990), 1)
    lever = block_moment(3000 * 420 / 1.15) / (3 * 420 / 1.15)
    assert (cot_theta > 1.2) == (lane > 50)
    assert sagging.position[sagging.most_used] == 2500 and sagging.cause[sagging.most_used] == "tension from shear"
    assert sagging.demand[sagging.most_used] == approx(moment + 0.5 * shear * cot_theta * lever, rel=1e-3)


def test_shear_adds_tension_by_aashtos_equation_at_the_rated_load():
    sagging = rate(zoned(0.5), Aashto(), Traffic(Vehicle((300.0,))), 5)["sagging"]
    factor = least(sagging)
    moment = 1.25 * 20 * 2.5 * 9.5 / 2 + factor * 1.75 * 300 * 2.5 * 9.5 / 12
    shear = 1.25 * 20 * 3.5 + factor * 1.75 * 300 * 9.5 / 12
    dv = 1.1 - 6000 * 420 / (1.7 * 35 * 500) / 1000
    cot_theta = 1 / np.tan(np.radians(29 + 3500 * (moment / dv + shear) / (200 * 3000)))
    stirrups = min(2 * np.pi * 36 / 200 * 420 * dv * cot_theta, shear / 0.9)
    lever = 1.1 - 1260 / (1.7 * 35 * 500)
    assert moment / (0.9 * lever) + (shear / 0.9 - 0.5 * stirrups) * cot_theta == approx(3 * 420, rel=1e-3)


@pytest.mark.parametrize("in_shear", [1.0, 1.3])
def test_hogging_takes_only_the_shear_that_acts_with_it(in_shear):
    """The axle hogs a cut-off most from the other span, where it gives a ninth of the shear that it gives beside it."""
    span = 16.0
    x = 12.0
    beam = continuous_beam(section(BOTTOM, TOP_THIN), [16_000] * 2, [Stretch(12_000, 20_000, section(BOTTOM, TOP))])
    axle = Traffic(Vehicle((300.0,)), 1.0, in_shear)
    hogging = rate(beam, Eurocode(), axle, unit_weight=0)["hogging"]
    over_support = 1.35 * 300 * span / (6 * np.sqrt(3))
    cut_off = at(hogging, 1000 * x)
    lever = 1.1  # the bottom bars help so few top ones, so the lever arm is their whole depth
    largest_shear = in_shear * 1.35 * 300 * (0.75 + 0.75 * (1 - 0.75**2) / 4)
    cot_theta = largest_shear / (2 * np.pi * 36 / 200 * 420 / 1.15 * 0.990)
    shift = lever * 0.5 * max(cot_theta, 1)
    assert hogging.demand[cut_off] == approx(over_support * (x + in_shear * shift) / span, rel=1e-3)


@pytest.mark.parametrize("code", [Aashto(), Eurocode()])
def test_the_tension_from_shear_never_passes_that_of_the_peak_moment(code):
    sagging = rate(Beam(section(), 12_000), code, Traffic(Vehicle((300.0,))), 5)["sagging"]
    for index in (sagging.governing, sagging.most_used):
        assert (sagging.position[index], sagging.cause[index]) == (6000, "moment")
    assert sagging.demand[0] > 0.2 * sagging.demand.max()


def block_moment(force):
    return force * (1100 - force / (2 * 0.85 * 35 / 1.5 * 500)) / 1e6


@pytest.mark.parametrize("loss", [0.0, 0.2])
def test_straight_bars_at_a_support_anchor_by_the_bond_that_is_left(loss):
    aged = corrode(section(Layer(6, 32, depth=1100)), loss, effects=["bond"])
    sagging = rate(Beam(aged, 12_000), Eurocode(), Traffic(load_model_1(), 0.5), end_anchorage=200)["sagging"]
    bond = 2.25 * 0.7 * 0.3 * 35 ** (2 / 3) / 1.5 * np.exp(-5.61 * loss)
    for position in (0, 240):
        force = 6 * np.pi * 32 * (200 + position) * bond
        assert sagging.resistance[at(sagging, position)] == approx(block_moment(force), rel=1e-6)
    assert sagging.cause[sagging.most_used] == "anchorage" and sagging.position[sagging.most_used] == 0


@pytest.mark.parametrize(
    ("count", "diameter", "hook"),
    [(3, 16, 0.3), (3, 26, 0.15), (6, 32, 0.0)],
    ids=["a cover of over three diameters", "of two", "bars under two diameters apart"],
)
def test_the_eurocodes_hooks_keep_what_their_cover_grants_when_the_bond_is_gone(count, diameter, hook):
    aged = corrode(section(Layer(count, diameter, depth=1100)), 0.3, effects=["bond"])
    force = count * np.pi * diameter**2 / 4 * 420 / 1.15
    bond = np.exp(-5.61 * 0.3)
    # The corner bars have 52 mm of cover. A middle one of three has over three diameters.
    mean_hook = (2 * hook + 0.3) / 3 if count == 3 else hook
    for hooks, share in ((None, mean_hook + (1 - mean_hook) * bond), (False, bond)):
        sagging = rate(Beam(aged, 12_000), Eurocode(), Traffic(load_model_1()), end_hooks=hooks)["sagging"]
        assert sagging.resistance[0] == approx(block_moment(share * force), rel=1e-6)


def test_corrosion_over_the_tail_of_a_bar_that_stops_lengthens_its_anchorage():
    through, extra = Layer(2, 25, depth=1100), Layer(3, 32, depth=1100)
    rusty = corrode(section(through), 0.15, effects=["bond"])
    pieces = Stretch(2000, 3000, rusty), Stretch(3000, 9000, section(through, extra))
    beam = Beam(section(through), 12_000, stretches=pieces)
    sagging = rate(beam, Eurocode(), Traffic(load_model_1(), 0.3), anchorage=1200)["sagging"]
    bonded = 200 + 1000 * np.exp(-5.61 * 0.15) + 120
    force = 2 * np.pi * 12.5**2 * 420 / 1.15 + 3 * np.pi * 32 * bonded * 2.25 * 0.7 * 0.3 * 35 ** (2 / 3) / 1.5
    assert sagging.resistance[at(sagging, 3120)] == approx(block_moment(force), rel=1e-6)
    assert sagging.resistance[at(sagging, 8880)] == approx(sagging.resistance.max())


def test_a_section_under_the_minimum_steel_is_rated_down():
    slab = reinforce(Rectangle(1000, 400), Concrete(30), Steel(420), 40, Layer(5, area=550, depth=350))
    sagging = rate(Beam(slab, 4000), Aashto(condition_factor=0.95), GivenEffects(30), unit_weight=20)["sagging"]
    resistance = 0.9 * 231 * (350 - 231e3 / (1.7 * 30 * 1000)) / 1e3
    cracking = 0.67 * 1.6 * 0.24 * (30 * 6.894757) ** 0.5 * 400**2 / 6e3
    k = resistance / min(cracking, 1.33 * (20 + 52.5))
    assert k < 0.8 and sagging.cause[sagging.governing] == "minimum steel"
    assert least(sagging) == approx((0.95 * k * resistance - 20) / 52.5)


def test_the_system_factor_is_for_bending_alone():
    beam, live = Beam(section(), 12_000), Traffic(hl93(), 0.5)
    plain, lowered = (rate(beam, Aashto(system_factor=factor), live) for factor in (1, 0.85))
    assert lowered["shear"].rating_factor == approx(plain["shear"].rating_factor)
    assert lowered["sagging"].resistance.max() == approx(0.85 * plain["sagging"].resistance.max())


@pytest.mark.parametrize("code", [Aashto(), Eurocode()])
def test_bottom_bars_alone_resist_no_hogging(code):
    hogging = rate(continuous_beam(section(), [9000, 9000]), code, Traffic(hl93(), 0.5))["hogging"]
    assert not hogging.resistance.any() and least(hogging) < 0


@pytest.mark.parametrize("spans", [[9000.0], [9000.0, 9000.0], [7000.0, 12_000.0, 9000.0]])
@pytest.mark.parametrize("vehicles", [load_model_1(), hl93(), (Vehicle((100.0, 100.0), (5200.0,)),)])
def test_given_peaks_cover_the_envelope_of_the_vehicle_that_gave_them(spans, vehicles):
    true = load_effects(tuple(spans), (), 700.0, Traffic(vehicles))[0].live
    peaks = GivenEffects(true.sagging.max(), true.hogging.max())
    assumed = load_effects(tuple(spans), (), 700.0, peaks)[0].live
    assert np.all(assumed.sagging >= true.sagging - 1e-6) and np.all(assumed.hogging >= true.hogging - 1e-2)


def test_a_table_of_a_vehicles_effects_rates_as_the_vehicle_does():
    beam = continuous_beam(section(BOTTOM, TOP), [9000, 12_000], [Stretch(6000, 7000, section(BOTTOM, TOP_THIN))])
    traffic = Traffic(load_model_1(), 0.6)
    effects = load_effects(beam.spans, (), 0.0, traffic)[0]
    table = GivenEnvelope(effects.at.x, *effects.live)
    by_table, by_vehicle = (rate(beam, Aashto(), live, 5) for live in (table, traffic))
    assert [*map(least, by_table.values())] == approx([*map(least, by_vehicle.values())], rel=1e-3)
    with pytest.raises(InputError, match="along the whole beam"):
        rate(continuous_beam(section(BOTTOM, TOP), [9000, 13_000]), Aashto(), table)


def test_with_no_live_load_the_permanent_load_is_checked():
    sagging = rate(Beam(section(), 12_000), Eurocode(), GivenEffects(0), 25)["sagging"]
    assert sagging.utilisation[sagging.governing] == approx(1.35 * 40 * 18 / block_moment(6000 * 420 / 1.15))
    assert least(sagging) == np.inf


@pytest.mark.parametrize("hair", [1e-5, 1e-3])
def test_bars_a_hair_apart_in_depth_are_anchored_as_one_row(hair):
    def rating(depth):
        beam = Beam(corrode(section(Layer(4, 32, depth=1100), Layer(4, 32, depth=depth)), 0.3), 9000)
        return least(rate(beam, Aashto(), Traffic(hl93(), 0.4), 6, end_anchorage=300)["sagging"])

    assert rating(1100 + hair) == approx(rating(1100), rel=1e-3, abs=1e-3)


def test_the_search_for_a_factor_ends_in_a_bracket_that_rounding_cannot_narrow():
    low = np.array([1.7])
    found = _last_passing(lambda factor: np.where(factor > low, -1e-13, 1e-13), low, np.nextafter(low, 2))
    assert found == pytest.approx(1.7, rel=1e-15)


@pytest.mark.parametrize("length", [6000, 6030])
def test_shear_governs_at_the_last_place_that_sags_over_light_bottom_bars(length):
    bars = [Layer(3, 10, depth=350), Layer(10, 28, depth=50)]
    slab = reinforce(Rectangle(1000, 400), Concrete(35), Steel(420), 30, bars)
    beam = continuous_beam(slab, [length, length])
    lane = Traffic(Vehicle((), (), 1.35 * 5))
    shear = rate(beam, Eurocode(), lane, dead=30, unit_weight=0)["shear"]
    # With traffic on this span alone, and the permanent load relieving, the end reaction is 3/8 and 7/16 of each.
    live = 1.35 * 1.35 * 5
    reaction = 3 / 8 * 30 + 7 / 16 * live
    turning = 2 * reaction / (30 + live) * length
    inner = np.flatnonzero((shear.position > length / 2) & (shear.position < length))
    assert shear.position[inner[shear.utilisation[inner].argmax()]] == approx(turning, abs=length / 1000)


def test_among_sections_with_no_resistance_the_least_rating_factor_is_the_most_used():
    ones = np.ones(3)
    check = Check(np.arange(3.0), ones, ones, ones, np.array([0.0, 0.0, 2.0]), np.array([0.6, -0.4, 1.5]))
    assert check.most_used == 1


def test_a_kink_between_two_places_is_found_as_with_many_more(monkeypatch):
    slab = reinforce(Rectangle(1037, 396), Concrete(31.5), Steel(539), 25, Layer(5, 13.92))
    beam = Beam(slab, 2945)

    def rated(length):
        traffic = Traffic(hl93(), 0.14, 0.2)
        return least(rate(beam, Aashto(), traffic, dead=12, end_anchorage=length, end_hooks=True)["sagging"])

    lengths = (205, 215, 225, 235)
    found = list(map(rated, lengths))
    monkeypatch.setattr("rcdeg.lifecycle.rating.effects._PARTS", 1000)
    monkeypatch.setattr("rcdeg.lifecycle.rating.girder.load_effects", load_effects.__wrapped__)
    assert found == approx(list(map(rated, lengths)), rel=0.003)


def test_with_no_live_load_a_short_anchorage_that_holds_does_not_govern():
    beam = Beam(section(Layer(4, 25, depth=1100)), 12_000)
    sagging = rate(beam, Aashto(), GivenEffects(0.0), dead=5, end_anchorage=250)["sagging"]
    assert np.isposinf(sagging.rating_factor).all()
    assert sagging.position[sagging.governing] == approx(6000)


def test_a_legal_truck_includes_impact():
    """On 6 ft only one axle of Type 3 counts: 17 kip at midspan."""
    found = rate(Beam(section(), span=6 * 304.8), Aashto(), Traffic(LEGAL_TRUCKS["Type 3"]), dead=0)["sagging"]
    assert found.live_effect.max() == approx(1.33 * 17 * 4.448222 * 6 * 0.3048 / 4, rel=1e-3)
