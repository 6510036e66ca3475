import math
from dataclasses import replace

import numpy as np
import pytest

from rcdeg.engines.opensees import beam_collapse, build_beam, load_opensees, pushover
from rcdeg.errors import InputError
from rcdeg.structure import (
    Beam,
    Box,
    Circle,
    Concrete,
    Layer,
    Rectangle,
    Ring,
    Steel,
    Stirrups,
    Stretch,
    Tee,
    corrode,
    corrode_member,
    moment_capacity,
    reinforce,
)

HARDENING, PLASTIC = Steel(520, 624, 0.1), Steel(420, 420, 0.1)
SECTION = reinforce(Rectangle(200, 320), Concrete(38), HARDENING, 23, Layer(2, 17.36, depth=280), Stirrups(8, 120))
BEAM = Beam(SECTION, 3000, 1375)


@pytest.mark.parametrize("shear_span", [3000, 2000, None])
def test_elastic_deflection_is_that_of_the_cracked_section(shear_span):
    span, steel = 6000, 200_000 / (5000 * math.sqrt(38)) * SECTION.steel_area
    depth = (math.sqrt(steel**2 + 2 * 200 * steel * 280) - steel) / 200
    stiffness = 5000 * math.sqrt(38) * (200 * depth**3 / 3 + steel * (280 - depth) ** 2)
    a = shear_span
    flexibility = 5 * span**3 / 384 if a is None else a * (3 * span**2 - 4 * a**2) / 48
    tags, ops = build_beam(Beam(SECTION, span, shear_span), elements=12), load_opensees()
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 25)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 2.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.reactions()
    assert ops.nodeReaction(tags.nodes[0], 2) == pytest.approx(1000, rel=1e-3)
    assert -ops.nodeDisp(tags.nodes[-1], 2) == pytest.approx(2000 * flexibility / stiffness, rel=0.01)


@pytest.mark.parametrize(("shear_span", "lever"), [(1500, 0.75), (1000, 0.5), (1450, 0.725), (None, 0.375)])
def test_every_loading_fails_at_the_same_moment(shear_span, lever):
    section = reinforce(Rectangle(200, 320), Concrete(38), HARDENING, 23, Layer(3, 18, depth=280), Stirrups(8, 120))
    curve = pushover(Beam(section, 3000, shear_span), past_ultimate=False)
    assert curve.peak.force * lever == pytest.approx(pushover(Beam(section, 3000, 1375), elements=1).peak.moment, 1e-3)
    assert curve.first_yield.displacement < curve.peak.displacement <= curve.ultimate.displacement


@pytest.mark.parametrize("shear_span", [1500, 1000, None])
def test_capacity_and_ultimate_displacement_converge_with_the_mesh(shear_span):
    beam = Beam(SECTION, 3000, shear_span)
    meshes = ((6, None), (12, 240), (24, 480))
    default, finer, finest = (pushover(beam, elements=n, strips=m, past_ultimate=False) for n, m in meshes)
    assert default.peak.moment == pytest.approx(finest.peak.moment, rel=1e-3)
    assert default.ultimate.displacement == pytest.approx(finest.ultimate.displacement, rel=0.03)
    assert finer.ultimate.displacement == pytest.approx(finest.ultimate.displacement, rel=0.015)


@pytest.mark.parametrize("loss", [0, 0.25])
@pytest.mark.parametrize(
    ("shape", "bars", "fc"),
    [
        (Rectangle(300, 550), Layer(2, 16), 30),
        (Rectangle(300, 550), Layer(4, 28), 30),
        (Rectangle(300, 550), [Layer(4, 25), Layer(2, 20, depth=55)], 25),
        (Rectangle(300, 550), Layer(4, 32), 70),
        (Rectangle(1000, 250), Layer(5, 16), 35),
        (Tee(355, 1768, 778, 224), Layer(area=9884, diameter=35.8, depth=1590), 27.6),
        (Box(1200, 1000, 200), Layer(10, 25), 40),
        (Circle(600), Ring(8, 20), 30),
    ],
)
def test_plastic_steel_agrees_with_the_stress_block_within_3_per_cent(shape, bars, fc, loss):
    intact = Beam(reinforce(shape, Concrete(fc), PLASTIC, 30, bars, Stirrups(8, 250)), 12 * shape.height)
    beam = corrode_member(intact, loss, effects=["area"])
    assert pushover(beam, elements=1).peak.moment == pytest.approx(moment_capacity(beam.section), rel=0.03)


def test_a_bar_breaks_at_its_corroded_ultimate_strain():
    beam = corrode_member(BEAM, 0.6, effects=["area", "yield", "ductility"])
    curve, bar = pushover(beam), beam.section.bars[0]
    force = 2 * bar.area * bar.fu
    compressed = 280 - bar.ultimate_strain / curve.ultimate.curvature
    assert curve.governed_by == "bar fracture"
    assert force / (200 * 38) < compressed < 3 * force / (200 * 38)
    assert curve.peak.moment == pytest.approx(force * (280 - compressed / 3) / 1e6, rel=0.01)


def test_sound_bars_carry_on_after_a_rusted_one_breaks():
    one_left = pushover(corrode_member(BEAM, [1.0, 0.0]), elements=1)
    one_breaks = pushover(corrode_member(BEAM, [0.98, 0.0]), elements=1)
    assert one_breaks.peak.moment == pytest.approx(one_left.peak.moment, rel=0.005)


@pytest.mark.parametrize("effects", [["area"], ["ductility"], ["area", "yield", "ductility", "cover", "bond"]])
def test_capacity_never_rises_with_corrosion(effects):
    losses = [0, 0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.6, 0.9, 0.999]
    curves = [pushover(corrode_member(BEAM, loss, loss, effects), elements=1) for loss in losses]
    assert {curve.status for curve in curves} == {"ok"}
    moments = np.array([curve.peak.moment for curve in curves])
    assert np.all(np.diff(moments) <= 1e-4 * moments[0])


def test_a_section_that_snaps_on_the_default_mesh_still_gives_a_curve():
    """Found by a random search, so the digits matter. It needs the retry with finer strips."""
    bars, stirrups = Layer(2, 14.264376599476005, depth=270), Stirrups(8, 231.65114466047447)
    section = reinforce(Circle(400), Concrete(60.15436830405186), Steel(520, 624), 23, bars, stirrups)
    beam = corrode_member(Beam(section, 3000), 0.3019515925612346, 0.3019515925612346, ["area"])
    curve = pushover(beam)
    assert curve.status == "ok" and 1 < curve.peak.moment / moment_capacity(beam.section) < 1.2


def test_a_beam_with_no_steel_has_no_capacity():
    bare = corrode_member(BEAM, 1.0, 1.0)
    curve = pushover(bare)
    assert (curve.status, curve.peak.moment) == ("no_capacity", 0)
    with pytest.raises(InputError, match="no steel left"):
        build_beam(bare)


def test_hardening_counts_only_up_to_a_deflection_of_a_fiftieth_of_the_span():
    section = reinforce(Tee(450, 1200, 1800, 200), Concrete(35), Steel(520, 650, 0.06), 40, Layer(6, 25))
    curve = pushover(Beam(section, 16_000))
    assert (curve.status, curve.governed_by) == ("ok", "deflection limit")
    assert curve.displacement[-1] == curve.ultimate.displacement == curve.peak.displacement == 320
    force = section.steel_area * (520 + 130 * (curve.peak.curvature * 1110 - 0.0026) / (0.06 - 0.0026))
    assert curve.peak.moment == pytest.approx(force * 1130 / 1e6, rel=0.02)
    unlimited = pushover(Beam(section, 16_000, deflection_limit=1e5))
    assert unlimited.governed_by == "bar fracture"
    assert unlimited.peak.moment == pytest.approx(section.steel_area * 650 * 1130 / 1e6, rel=0.02)


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="elements"):
        pushover(BEAM, elements=0)
    with pytest.raises(InputError, match="downwards"):
        pushover(BEAM, direction=-1)
    with pytest.raises(InputError, match="Section has no pushover"):
        pushover(SECTION)


def fibre_model_deflection(beam, force):
    tags, ops = build_beam(beam, elements=12), load_opensees()
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-7, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", force / 60)
    ops.analysis("Static")
    assert ops.analyze(60) == 0
    return -ops.nodeDisp(tags.nodes[-1], 2)


@pytest.mark.parametrize("shear_span", [1500, 1000, None])
def test_the_chain_deflects_as_force_based_fibre_elements_do(shear_span):
    beam = Beam(SECTION, 3000, shear_span)
    curve = pushover(beam, past_ultimate=False)
    rising = slice(curve.force.argmax())
    for share in (0.5, 0.96):
        force = share * curve.peak.force
        deflection = fibre_model_deflection(beam, force)
        assert np.interp(deflection, curve.displacement[rising], curve.force[rising]) == pytest.approx(force, rel=0.01)


@pytest.mark.parametrize("shear_span", [1500, 1000, None])
@pytest.mark.parametrize("zone", [(0, 400), (1500, 2200), (1450, 1550)])
def test_a_zone_that_has_lost_almost_nothing_changes_almost_nothing(shear_span, zone):
    plain = pushover(Beam(SECTION, 3000, shear_span, deflection_limit=1e4))
    stretch = Stretch(*zone, corrode(SECTION, 1e-5))
    zoned = beam_collapse(Beam(SECTION, 3000, shear_span, (stretch,), deflection_limit=1e4)).curve
    assert zoned.governed_by == plain.governed_by
    for point in ("first_yield", "peak", "ultimate"):
        assert vars(getattr(zoned, point)) == pytest.approx(vars(getattr(plain, point)), rel=0.015)


def test_pits_gather_the_plastic_strain_of_a_beam_that_crushes():
    """At 10 % loss a bar keeps 0.437 of its ultimate strain, so 0.4 + 0.6 x 0.437 of the length yields."""
    section = reinforce(Rectangle(200, 320), Concrete(30), PLASTIC, 23, Layer(3, 20, depth=280), Stirrups(8, 300))
    beam = Beam(section, 3000, 1500, deflection_limit=1e4)
    sound, pitted = (pushover(corrode_member(beam, loss, effects=["ductility"])) for loss in (0, 0.1))
    plastic = [curve.ultimate.curvature - curve.first_yield.curvature for curve in (sound, pitted)]
    assert plastic[1] / plastic[0] == pytest.approx(0.662, rel=0.01)
    assert 0.66 < pitted.ultimate.displacement / sound.ultimate.displacement < 0.8
    assert 0.99 < pitted.peak.moment / sound.peak.moment <= 1


def test_pits_add_no_strength_at_the_deflection_limit():
    section = reinforce(Rectangle(450, 1200), Concrete(35), Steel(520, 650, 0.15), 40, Layer(6, 25))
    beams = [corrode_member(Beam(section, 16_000, 6000), loss, effects=["ductility"]) for loss in (0, 0.05, 0.1)]
    moments = np.array([pushover(beam).peak.moment for beam in beams])
    assert np.all(np.diff(moments) <= 1e-4 * moments[0])


def test_the_pits_of_a_bar_that_breaks_long_before_crushing_count_once():
    """The hinge, one depth long, turns by the curvature at which the bar breaks."""
    section = reinforce(Tee(300, 600, 2000, 150), Concrete(35), PLASTIC, 30, Layer(2, 16, depth=550))
    beam = corrode_member(Beam(section, 6000, 3000, deflection_limit=1e4), 0.3, effects=["ductility"])
    curve = pushover(beam)
    assert curve.governed_by == "bar fracture"
    turned = 600 * (curve.ultimate.curvature - curve.first_yield.curvature)
    assert curve.ultimate.displacement - curve.first_yield.displacement == pytest.approx(turned * 1500, rel=0.03)


def test_a_hair_more_loss_between_two_loads_does_not_move_the_hinge():
    even = Beam(corrode(SECTION, 0.2), 6000, 1200, deflection_limit=3000)
    cut = replace(even, stretches=(Stretch(4500, 6000, corrode(SECTION, 0.2002)),))
    assert beam_collapse(cut).position == beam_collapse(even).position == 3000
