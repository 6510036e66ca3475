"""A corroded section inside your own OpenSees model: the sway of a two-column bent, as built and corroded."""

from rcdeg.engines.opensees import add_section, load_opensees
from rcdeg.structure import Circle, Concrete, Ring, Steel, Stirrups, corrode, reinforce

ops = load_opensees()
column = reinforce(Circle(1000), Concrete(35), Steel(500), 40, Ring(16, 25), Stirrups(12, 100, "spiral"))


def base_shear(section, sway=60.0):
    """The force (kN) that sways the bent by `sway` (mm). The model is in N and mm."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    add_section(section, tag=7, first_material_tag=100)
    ops.geomTransf("PDelta", 1)
    ops.beamIntegration("Lobatto", 1, 7, 5)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for base, top, x in ((1, 3, 0.0), (2, 4, 7000.0)):
        ops.node(base, x, 0.0)
        ops.node(top, x, 6000.0)
        ops.fix(base, 1, 1, 1)
        ops.element("forceBeamColumn", base, base, top, 1, 1)
        ops.load(top, 0.0, -2.5e6, 0.0)
    ops.element("elasticBeamColumn", 3, 3, 4, 1.8e6, 30_000.0, 3e11, 1)

    ops.system("BandGeneral")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    failed = ops.analyze(1)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(3, 1000.0, 0.0, 0.0)
    ops.integrator("DisplacementControl", 3, 1, sway / 60)
    if failed or ops.analyze(60):
        raise RuntimeError("the bent did not converge")
    return ops.getTime()


for loss in (0.0, 0.1, 0.2):
    print(f"{loss:4.0%} steel loss: {base_shear(corrode(column, loss, stirrup_loss=2 * loss)):.0f} kN at 1 % drift")
