"""A bent's axial loads against a frame of two fibre columns under a rigid cap, built in OpenSees."""

import itertools

import pytest

from rcdeg.engines.opensees import load_opensees
from rcdeg.engines.opensees.sections import add_fibres
from rcdeg.engines.opensees.solver import quietly
from rcdeg.structure import Circle, Concrete, Pier, Ring, Steel, Stirrups, reinforce
from rcdeg.structure.piers.capacity import column_loads
from rcdeg.structure.sections.fibres import mesh

SECTION = reinforce(Circle(1100), Concrete(30), Steel(450), 40, Ring(20, 32), Stirrups(12, 200))
HEIGHT = 6500.0
SPACING = 5500.0
WEIGHT = 4600.0


@quietly()
def largest_load(mass_above: float) -> float:
    """On the leeward column, kN, with the lateral force `mass_above` the tops of the columns."""
    ops = load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    add_fibres(ops, mesh(SECTION), 1, itertools.count(1))
    ops.beamIntegration("Lobatto", 1, 1, 4)
    ops.node(5, SPACING / 2, HEIGHT + mass_above)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for foot, x in ((1, 0.0), (2, SPACING)):
        ops.node(foot, x, 0.0)
        ops.node(foot + 2, x, HEIGHT)
        ops.fix(foot, 1, 1, 1)
        ops.element("forceBeamColumn", foot, foot, foot + 2, 1, 1)
        ops.element("elasticBeamColumn", foot + 2, foot + 2, 5, 1e8, 3e4, 1e14, 2)
        ops.load(foot + 2, 0.0, -500 * WEIGHT, 0.0)
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.loadConst("-time", 0.0)
    ops.pattern("Plain", 2, 1)
    ops.load(5, 1e6, 0.0, 0.0)
    ops.integrator("DisplacementControl", 5, 1, 2.0)
    loads = []
    while len(loads) < 50 and ops.analyze(1) == 0:
        loads.append(ops.eleForce(2, 2) / 1000)
    return max(loads)


@pytest.mark.parametrize("mass_above", [0.0, 1300.0])
def test_the_leeward_column_takes_the_load_that_a_frame_gives_it(mass_above):
    bent = Pier(SECTION, HEIGHT, WEIGHT, top="fixed", columns=2, column_spacing=SPACING, mass_above_columns=mass_above)
    assert column_loads(bent)[1] - WEIGHT / 2 == pytest.approx(largest_load(mass_above) - WEIGHT / 2, rel=0.06)
