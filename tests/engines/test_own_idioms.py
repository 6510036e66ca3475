"""However the user's model is written, it responds as the same structure does in a plain OpenSees loop."""

import math
import runpy
import sys
import warnings
from contextlib import nullcontext
from functools import partial

import numpy as np
import pytest

from rcdeg.engines.opensees import Component, Model, load_opensees, model_time_history
from rcdeg.engines.opensees.own_facts import model_facts
from rcdeg.errors import AnalysisError, InputError, RcdegWarning
from rcdeg.motions import Record, RecordPair, response_spectrum

ops = load_opensees()
pytestmark = pytest.mark.filterwarnings("error::rcdeg.errors.RcdegWarning")

G = 9.80665
HEIGHT, MASS, EI, EA = 5.0, 200.0, 7.5e5, 2.4e7
TIMES = np.arange(0, 3, 0.01)
RECORD = Record("beat", 0.01, 0.25 * np.sin(np.pi * TIMES / 3) ** 2 * (np.sin(7 * TIMES) + 0.5 * np.sin(13 * TIMES)))
PENALTY = ("Penalty", 1e13, 1e13)
UPRIGHT = ("-orient", 0.0, 1.0, 0.0, -1.0, 0.0, 0.0)
HANDLERS = [("Transformation",), PENALTY, ("Auto",), ("Lagrange",)]


def column(mass=MASS, parts=1, loaded=True):
    """An elastic cantilever in kN and m, from node 1 to node 2."""
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    nodes = [1, *range(101, 100 + parts), 2]
    for place, node in enumerate(nodes):
        ops.node(node, 0.0, HEIGHT * place / parts)
    ops.fix(1, 1, 1, 1)
    ops.mass(2, mass, 0.0, 0.0)
    for place in range(parts):
        ops.element("elasticBeamColumn", 101 + place, *nodes[place : place + 2], 1.0, EA, EI / EA, 1)
    if loaded:
        weigh(1)


def weigh(tag, load=MASS * G, series="Linear"):
    ops.timeSeries(series, tag)
    ops.pattern("Plain", tag, tag)
    ops.load(2, 0.0, -load, 0.0)


def analyse(kind, *integrator, handler=("Plain",)):
    ops.wipeAnalysis()
    ops.constraints(*handler)
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm("Newton")
    ops.integrator(*integrator)
    ops.analysis(kind)


def gravity(handler=("Plain",)):
    analyse("Static", "LoadControl", 0.25, handler=handler)
    ops.analyze(4)


def described(handler=None, more=None, **options):
    reads = {"sway": lambda: ops.nodeDisp(2, 1), "sinking": lambda: ops.nodeDisp(2, 2)} | (more or {})
    options = {"units": "kN-m", "damping": 0.05, "solver": handler and partial(ops.constraints, *handler)} | options
    return Model(components={name: Component(read, {"SC": 900.0}) for name, read in reads.items()}, **options)


def peaks(build, motion=RECORD):
    response = model_time_history(build, motion).response
    assert response.status == "ok"
    return response.peak_drifts


def spectral(period, damping=0.05):
    return G * response_spectrum(RECORD, np.array([period]), damping)[0] * (period / math.tau) ** 2


def plain_loop(build, handler=PENALTY, dt=0.01, integrator=("Newmark", 0.5, 0.25)):
    """The peaks of a model that sets its own damping and leaves its gravity loads unapplied."""
    ops.wipe()
    reads = [part.read for part in build().components.values()]
    gravity(handler)
    ops.loadConst("-time", 0.0)
    ops.timeSeries("Path", 77, "-dt", RECORD.dt, "-values", 0.0, *RECORD.acceleration.tolist(), "-factor", G)
    ops.pattern("UniformExcitation", 77, 1, "-accel", 77)
    analyse("Transient", *integrator, handler=handler)
    rows = []
    for _ in range(round(3.7 / dt)):
        assert ops.analyze(1, dt) == 0 or ops.analyze(100, dt / 100) == 0
        rows.append([read() for read in reads])
    return np.abs(rows).max(axis=0).tolist()


PERIOD = math.tau * math.sqrt(MASS * HEIGHT**3 / 3 / EI)
SWAY = pytest.approx(spectral(PERIOD), rel=0.01)
SINKING = MASS * G * HEIGHT / EA


def arm_period(arm):
    """That of the mass on a rigid arm above the column."""
    return math.tau * math.sqrt(MASS * (HEIGHT**3 / 3 + arm * HEIGHT**2 + arm**2 * HEIGHT) / EI)


# Constraints


def slider(handler):
    column(mass=20.0)
    for node in (3, 4):
        ops.node(node, 0.0, HEIGHT + 1)
    ops.rigidLink("beam", 2, 3)
    ops.mass(4, MASS - 20, MASS - 20, 0.0)
    ops.uniaxialMaterial("Steel01", 1, 150.0, 1e8, 1e-9)
    ops.uniaxialMaterial("Elastic", 2, 1e7)
    ops.element("zeroLength", 5, 3, 4, "-mat", 1, 2, 2, "-dir", 1, 2, 3)
    ops.rayleigh(0.0, 0.0, 0.0, 0.012)
    more = {
        "slip": lambda: ops.nodeDisp(4, 1) - ops.nodeDisp(3, 1),
        "opening": lambda: ops.nodeDisp(3, 1) - ops.nodeDisp(2, 1) + ops.nodeDisp(2, 3),
    }
    return described(handler, more, damping=None)


@pytest.mark.parametrize("handler", HANDLERS, ids=lambda handler: handler[0])
def test_a_failed_step_leaves_a_rigid_link_closed(handler, monkeypatch):
    results, analyze = [], ops.analyze
    monkeypatch.setattr(ops, "analyze", lambda *step: results.append((len(step), analyze(*step))) or results[-1][1])
    with pytest.warns(RcdegWarning, match="stiffness jumps within a time step") as caught:
        *found, opening = peaks(partial(slider, handler))
    assert len(caught) == 1
    assert any(transient == 2 and result for transient, result in results)
    assert opening < 1e-7
    assert found == pytest.approx(plain_loop(partial(slider, None))[:3], rel=0.02)


def chain(first, second, handler=None):
    """The mass is on a rigid arm, at the end of a chain of constraints."""
    column(mass=0.0)
    for node in (3, 4):
        ops.node(node, 0.0, HEIGHT + 1)
    ops.mass(second, MASS, 0.0, 0.0)
    ops.rigidLink("beam", 2, first)
    ops.equalDOF(first, second, 1, 2, 3)
    return described(handler, {"mass": lambda: ops.nodeDisp(second, 1)})


@pytest.mark.parametrize("handler", [None, PENALTY, ("Lagrange",)], ids=str)
@pytest.mark.parametrize("nodes", [(3, 4), (4, 3)])
def test_a_chain_of_constraints_carries_its_mass_however_it_is_numbered(nodes, handler):
    build = partial(chain, *nodes, handler)
    assert model_facts(build).period == pytest.approx(arm_period(1.0), rel=1e-4)
    assert peaks(build)[2] == pytest.approx(spectral(arm_period(1.0)), rel=0.01)


@pytest.mark.parametrize("handler", [("Plain",), ("Transformation",), ("Auto",), ("Penalty", 1e13, 1e5)], ids=str)
def test_a_handler_that_cannot_hold_the_constraints_is_replaced_with_a_warning(handler):
    with pytest.warns(RcdegWarning) as caught:
        found = peaks(partial(chain, 4, 3, handler))
    assert any(f"The {handler[0]} constraint handler does not hold" in str(each.message) for each in caught)
    if handler[0] != "Penalty":  # which is too soft, and so has set the damping at too long a period
        assert found[2] == pytest.approx(spectral(arm_period(1.0)), rel=0.01)


def test_a_tie_to_a_partly_fixed_node_holds():
    def build():
        column(mass=0.0, loaded=False)
        ops.fix(2, 0, 1, 0)
        for node in (3, 4):
            ops.node(node, 0.0, HEIGHT)
        ops.equalDOF(2, 3, 1, 2, 3)
        ops.fix(4, 0, 1, 1)
        ops.mass(4, MASS, 0.0, 0.0)
        ops.uniaxialMaterial("Elastic", 1, 3 * EI / HEIGHT**3)
        ops.element("zeroLength", 5, 3, 4, "-mat", 1, "-dir", 1)
        return described()

    assert peaks(build)[0] == pytest.approx(spectral(math.sqrt(2) * PERIOD) / 2, rel=0.01)


@pytest.mark.parametrize("handler", [("Transformation",), ("Plain",), ("Lagrange",)], ids=str)
def test_a_hinge_spring_at_a_support_is_held_in_its_other_directions(handler):
    def build():
        column()
        for dof in (1, 2, 3):
            ops.remove("sp", 1, dof)
        ops.node(9, 0.0, 0.0)
        ops.fix(9, 1, 1, 1)
        ops.equalDOF(9, 1, 1, 2)
        ops.uniaxialMaterial("Elastic", 1, 3 * EI / HEIGHT)
        ops.element("zeroLength", 9, 9, 1, "-mat", 1, "-dir", 3)
        return described(handler)

    with pytest.warns(RcdegWarning, match="only some directions") if "Lagrange" in handler else nullcontext():
        assert peaks(build)[0] == pytest.approx(spectral(math.sqrt(2) * PERIOD), rel=0.01)


def test_a_rigid_floor_turns_about_its_stiffer_column():
    """Against the eigenvalues of the floor's own two equations, for sway along x and for twist."""
    inertia, offset, springs = 900.0, 3.0, {3: 4e4, 4: 1e4}

    def build():
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.node(2, 0.0, 0.0, 0.0, "-mass", MASS, MASS, 0.0, 0.0, 0.0, inertia)
        ops.fix(2, 0, 0, 1, 1, 1, 0)
        for (node, stiffness), y in zip(springs.items(), (offset, -offset), strict=True):
            ops.node(node, 0.0, y, 0.0)
            ops.node(10 + node, 0.0, y, 0.0)
            ops.fix(node, 0, 0, 1, 1, 1, 0)
            ops.fix(10 + node, *[1] * 6)
            ops.uniaxialMaterial("Elastic", node, stiffness)
            ops.element("zeroLength", node, 10 + node, node, "-mat", node, node, "-dir", 1, 2)
        ops.rigidDiaphragm(3, 2, *springs)
        return described(("Transformation",), {"twist": lambda: ops.nodeDisp(2, 6)})

    stiffness = np.array([[5e4, -3e4 * offset], [-3e4 * offset, 5e4 * offset**2]])
    squares = np.linalg.eigvals(stiffness / [[MASS], [inertia]])
    assert model_facts(build).periods[0] == pytest.approx(math.tau / np.sqrt(np.sort(squares)), rel=2e-3)
    assert peaks(build)[2] > 1e-4


def test_a_link_that_the_functions_own_analysis_has_ignored_is_closed():
    def build(link_first):
        column(mass=0.0)
        ops.node(3, 0.0, HEIGHT + 1, "-mass", MASS, 0.0, 0.0)
        ops.node(4, 0.0, HEIGHT + 1)
        ops.fix(4, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", 1, 1e-3)
        ops.element("zeroLength", 5, 4, 3, "-mat", 1, 1, 1, "-dir", 1, 2, 3)
        steps = [partial(ops.rigidLink, "beam", 2, 3), gravity]
        for step in steps if link_first else reversed(steps):
            step()
        ops.wipeAnalysis()
        ops.constraints("Transformation")
        return described(more={"mass": lambda: ops.nodeDisp(3, 1), "its sinking": lambda: ops.nodeDisp(3, 2)})

    sway = pytest.approx(spectral(arm_period(1.0)), rel=0.01)
    assert peaks(partial(build, False))[2] == sway
    with pytest.warns(RcdegWarning, match="Plain constraint handler does not hold the rigid link"):
        assert peaks(partial(build, True))[2:] == (sway, pytest.approx(SINKING, rel=1e-3))


@pytest.mark.parametrize("system", ["ProfileSPD", "SparseSYM", "SparseGeneral", "Diagonal"])
def test_any_system_of_equations_gives_the_same(system):
    assert peaks(lambda: (column(parts=2), ops.system(system), described())[-1]) == (SWAY, pytest.approx(SINKING))


def test_the_functions_own_solver_is_kept():
    integrator = ("Newmark", 0.7, 0.36)

    def build():
        column()
        ops.rayleigh(0.2, 0.0, 0.0, 0.0)
        ops.constraints(*PENALTY)
        ops.numberer("Plain")
        ops.system("UmfPack")
        ops.integrator(*integrator)
        ops.wipeAnalysis()
        return described(damping=None)

    assert model_facts(build).solver == ("Penalty 1e+13 1e+13", "Plain", "UmfPack", "Newmark 0.7 0.36")
    assert peaks(build) == pytest.approx(plain_loop(build, integrator=integrator), rel=1e-3)


# Modes


@pytest.mark.parametrize("handler", HANDLERS, ids=lambda handler: handler[0])
def test_the_period_of_one_mass_in_a_large_model_is_the_same_under_any_handler(handler):
    def build():
        column(mass=0.0, parts=105)
        ops.node(3, 0.0, HEIGHT + 2)
        ops.rigidLink("beam", 2, 3)
        ops.mass(3, MASS, 0.0, 0.0)
        return described(("Penalty", 1e17, 1e17) if handler == PENALTY else handler)

    facts = model_facts(build)
    assert facts.periods == ((pytest.approx(arm_period(2.0), rel=1e-3),),)
    assert facts.shares == ((pytest.approx(1.0, rel=1e-3),),)
    assert facts.measured_damping == pytest.approx([0.05], rel=0.01)


def test_the_main_mode_is_found_behind_many_longer_ones():
    """Thirty light oscillators have longer periods, and thirty heavy ones move only up and down."""

    def build():
        ops.model("basic", "-ndm", 2, "-ndf", 2)
        ops.node(1, 0.0, 0.0)
        ops.fix(1, 1, 1)
        for node in range(2, 33):
            mass, period = (90.0, 0.3) if node == 2 else (1.0, 0.3 + node / 20)
            ops.node(node, 0.0, 0.0, "-mass", mass, 500.0)
            ops.uniaxialMaterial("Elastic", node, mass * (math.tau / period) ** 2)
            ops.element("zeroLength", node, 1, node, "-mat", node, node, "-dir", 1, 2)
        return described()

    facts = model_facts(build)
    assert facts.period == pytest.approx(0.3, rel=1e-4)
    assert facts.shares[0][0] == pytest.approx(0.75, rel=1e-3)


def test_periods_and_mass_shares_are_those_of_a_shear_building():
    def build():
        ops.model("basic", "-ndm", 1, "-ndf", 1)
        ops.uniaxialMaterial("Elastic", 1, 4000.0)
        for node in range(6):
            ops.node(node, 0.0, "-mass", 10.0)
        ops.fix(0, 1)
        for node in range(1, 6):
            ops.element("zeroLength", node, node - 1, node, "-mat", 1, "-dir", 1)
        return Model(components={"roof": Component(lambda: ops.nodeDisp(5, 1), {"SC": 9})}, units="kN-m", damping=0.02)

    angles = np.array([1, 3, 5]) * np.pi / 11
    shapes = np.sin(np.outer(angles, range(1, 6)))
    facts = model_facts(build)
    assert facts.periods[0] == pytest.approx(math.tau / (2 * 20 * np.sin(angles / 2)), rel=1e-4)
    assert facts.shares[0] == pytest.approx(shapes.sum(axis=1) ** 2 / (shapes**2).sum(axis=1) / 5, rel=1e-3)
    assert (facts.mass, *facts.masses, *facts.measured_damping) == pytest.approx((50, 60, 0.02), rel=1e-3)


def test_a_bearing_that_keeps_its_force_after_a_failed_step_has_its_elastic_period():
    def build():
        column(mass=0.0)
        ops.node(3, 0.0, HEIGHT, "-mass", MASS, 0.0, 0.0)
        ops.uniaxialMaterial("Elastic", 1, 1e7)
        law = (3 * EI / HEIGHT**3, 150.0, 0.1, 0.0, 2.0, 2.0, 0.5, 0.5)
        ops.element("elastomericBearingBoucWen", 5, 2, 3, *law, "-P", 1, "-Mz", 1, *UPRIGHT)
        return described()

    facts = model_facts(build)
    assert (facts.period, *facts.measured_periods) == pytest.approx([math.sqrt(2) * PERIOD] * 2, rel=0.01)
    assert facts.measured_damping == pytest.approx([0.05], rel=0.02)


def test_a_mass_that_nothing_holds_is_refused():
    with pytest.raises(AnalysisError, match="unstable under gravity"):
        model_facts(lambda: (oscillator("zeroLength"), ops.remove("element", 1), described())[-1])


# Loads

STAGES = {
    "clock left running": lambda series: (weigh(1), gravity(), ops.loadConst(), weigh(2, series=series)),
    "clock reset": lambda series: (weigh(1), gravity(), ops.loadConst("-time", 0.0), weigh(2, series=series)),
    "first not held": lambda series: (weigh(1), gravity(), weigh(2, series=series)),
    "first not held, clock reset": lambda series: (weigh(1), gravity(), ops.setTime(0.0), weigh(2, series=series)),
    "held before it is applied": lambda series: (weigh(1), gravity(), weigh(2, series=series), ops.loadConst()),
    "neither applied": lambda series: (weigh(1), weigh(2, series=series), ops.loadConst("-time", 0.0)),
    "analysis undone": lambda series: (weigh(1), weigh(2, series=series), gravity(), ops.reset()),
}


@pytest.mark.parametrize("series", ["Linear", "Constant"])
@pytest.mark.parametrize("stages", STAGES)
def test_every_load_pattern_is_applied_once(stages, series):
    def build():
        column(loaded=False)
        STAGES[stages](series)
        return described()

    assert peaks(build) == (SWAY, pytest.approx(2 * SINKING))


def test_gravity_may_be_a_steady_acceleration():
    def build():
        column(loaded=False)
        ops.mass(2, MASS, MASS, 0.0)
        ops.timeSeries("Constant", 1, "-factor", G)
        ops.pattern("UniformExcitation", 1, 2, "-accel", 1)
        return described()

    assert peaks(build) == (SWAY, pytest.approx(SINKING))


def excite(kind="UniformExcitation"):
    ops.timeSeries("Path", 5, "-dt", 0.5, "-values", 0.0, 2.0, 3.0, 1.0)
    ops.pattern(kind, 5, *{"UniformExcitation": (1, "-accel", 5), "Plain": (5,), "MultipleSupport": ()}[kind])


def test_an_excitation_that_was_left_in_is_removed_or_refused():
    with pytest.warns(RcdegWarning, match="load pattern 5, was removed"):
        assert peaks(lambda: (column(), excite(), described())[-1]) == (SWAY, pytest.approx(SINKING))
    with pytest.raises(AnalysisError, match="MultipleSupport load pattern"):
        peaks(lambda: (column(), excite("MultipleSupport"), described())[-1])


def test_a_gravity_analysis_that_failed_in_the_function_is_not_taken_for_done():
    def build():
        column()
        analyse("Static", "LoadControl", 0.1)
        ops.analyze(3)
        ops.test("NormDispIncr", 1e-30, 1)
        ops.analyze(7)
        return described()

    with pytest.raises(AnalysisError, match="last analysis in your function did not converge"):
        peaks(build)


# Damping

SPRINGS = {
    "zeroLength": (0.0, "-mat", 1, "-dir", 1),
    "Truss": (1.0, 1.0, 1),
    "corotTruss": (1.0, 1.0, 1),
    "twoNodeLink": (1.0, "-mat", 1, "-dir", 1, "-orient", 1.0, 0.0, 0.0),
    "elastomericBearingPlasticity": (0.0, MASS * math.tau**2, 1e9, 0.1, 0.0, 2.0, "-P", 1, "-Mz", 1, *UPRIGHT),
}


def oscillator(kind, *options):
    """Its period is 1 s."""
    length, *arguments = SPRINGS[kind]
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, length, 0.0, "-mass", MASS, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 1, 1)
    ops.uniaxialMaterial("Elastic", 1, MASS * math.tau**2)
    ops.element(kind, 1, 1, 2, *arguments, *options)


@pytest.mark.parametrize("kind", SPRINGS)
def test_the_damping_asked_for_acts_whatever_the_element(kind):
    assert peaks(lambda: (oscillator(kind), described())[-1])[0] == pytest.approx(spectral(1.0), rel=0.01)


def test_the_functions_own_damping_is_left_as_it_is():
    def build():
        oscillator("zeroLength")
        ops.rayleigh(0.02 * 2 * math.tau, 0.0, 0.0, 0.1)  # the spring takes no part in the second
        return described(damping=None)

    assert model_facts(build).measured_damping == pytest.approx([0.02], rel=1e-3)
    assert peaks(build)[0] == pytest.approx(spectral(1.0, 0.02), rel=0.01)


def modal():
    ops.eigen("-fullGenLapack", 1)
    ops.modalDamping(0.05)


def dashpot():
    ops.uniaxialMaterial("Viscous", 2, 0.1 * MASS * math.tau, 1.0)
    ops.element("zeroLength", 2, 1, 2, "-mat", 2, "-dir", 1)


def slack():
    """A stiff spring that takes no tension."""
    ops.uniaxialMaterial("Concrete01", 2, -1e5, -1.0, -1e5, -2.0)
    ops.element("zeroLength", 2, 1, 2, "-mat", 2, "-dir", 1)


def shaken():
    excite()
    analyse("Transient", "Newmark", 0.5, 0.25)
    ops.analyze(5, 0.01)


SLIPS = {
    "no damping": (column, {"damping": None}),
    "twice: your function's modal damping": (lambda: (column(), modal()), {}),
    "twice: damping=0.05 replaces": (lambda: (column(), ops.rayleigh(0.5, 0.0, 0.0, 0.0)), {}),
    "is 10.0 %, not 5.0 %": (lambda: (oscillator("zeroLength"), dashpot()), {}),
    "is 0.0 %, not 5.0 %": (lambda: oscillator("zeroLength", "-doRayleigh", 0), {}),
    "is 15.0 %, not 5.0 %": (lambda: oscillator("zeroLength"), {"period": 3.0}),
    "is 50.0 %": (lambda: (oscillator("Truss"), ops.rayleigh(math.tau, 0.0, 0.0, 0.0)), {"damping": None}),
    "cracks, opens or locks": (lambda: (oscillator("zeroLength"), slack()), {}),
    "9.81 times its gravity loads. If a weight": (lambda: column(mass=MASS * G), {}),
    "0.102 times its gravity loads": (lambda: column(mass=MASS / G), {}),
    "direction 2, in which its gravity": (lambda: (column(), ops.mass(2, MASS, MASS, 0.0)), {"directions": (2,)}),
    "2D and is shaken along": (lambda: (column(loaded=False), ops.mass(2, 1.0, 1e4, 0.0)), {"directions": (2,)}),
    "steady load of 100 along direction 1": (lambda: (column(), ops.load(2, 100.0, 0.0, 0.0)), {}),
    "factor after 1 s, which is 3": (lambda: (column(), excite("Plain")), {}),
    "starts from the damage": (lambda: (column(), gravity(), ops.loadConst("-time", 0.0), shaken()), {}),
}


@pytest.mark.parametrize("words", SLIPS)
def test_a_likely_slip_is_named(words):
    make, options = SLIPS[words]
    with pytest.warns(RcdegWarning) as caught:
        model_time_history(lambda: (make(), described(**options))[-1], Record("short", 0.01, np.ones(5)), 0.01)
    assert any(words in str(each.message) for each in caught)


def test_the_checks_are_printed_for_each_direction(capsys):
    def build():
        column(loaded=False)
        ops.mass(2, MASS, MASS, 0.0)
        weigh(1, 1900.0)
        return described(directions=(1, 2), period=PERIOD)

    with warnings.catch_warnings(action="ignore"):
        model_time_history(build, RecordPair(RECORD, RECORD), 0.01)
    printed = capsys.readouterr().err
    assert "mass is 200 t. In its units (kN-m) that weighs 1,961.3, and its gravity loads come to 1,900." in printed
    assert f"Along x, its periods with the most mass are {PERIOD:.3g} s (100 %)" in printed
    assert "free vibration is 5.0 %" in printed
    assert f"Along y, its periods with the most mass are {math.tau * math.sqrt(MASS * HEIGHT / EA):.3g} s" in printed


# Units and scripts


@pytest.mark.parametrize(
    ("units", "force", "length"), [("tonf-m", G, 1.0), ("kgf-cm", G / 1000, 0.01), ("kN, m, sec", 1.0, 1.0)]
)
def test_gravitational_units_are_read(units, force, length, capsys):
    def build():
        oscillator("zeroLength")
        return described(units=units)

    assert peaks(build)[0] * length == pytest.approx(spectral(1.0), rel=0.01)
    assert f"mass is {MASS * force / length:,.5g} t" in capsys.readouterr().err
    with pytest.raises(InputError, match="kgf, tonf"):
        described(units="ton-m")


SCRIPT = """
from openseespy.opensees import *

def make():
    wipe()
    model("basic", "-ndm", 2, "-ndf", 2)
    node(1, 0.0, 0.0)
    node(2, 1.0, 0.0, "-mass", 1.0, 0.0)
    fix(1, 1, 1)
    fix(2, 0, 1)
    uniaxialMaterial("Elastic", 1, 39.4784176)
    element("Truss", 1, 1, 2, 1.0, 1)

make()
"""


def test_a_script_is_heard_however_it_imports_opensees_and_an_import_runs_only_once(tmp_path, monkeypatch):
    (tmp_path / "my_truss.py").write_text(SCRIPT)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(AnalysisError, match="runs an imported script only once"):
        peaks(lambda: (__import__("my_truss"), described())[-1])
    script = sys.modules.pop("my_truss")
    monkeypatch.setitem(sys.modules, "earlier_truss", type(sys)("earlier_truss"))
    exec(SCRIPT, vars(sys.modules["earlier_truss"]))
    for make in (script.make, sys.modules["earlier_truss"].make, partial(runpy.run_path, script.__file__)):
        assert peaks(lambda make=make: (make(), described())[-1])[0] == pytest.approx(spectral(1.0), rel=0.01)
    assert type(ops.element) is type(sys.modules["earlier_truss"].element) is type(len)
