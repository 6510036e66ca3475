"""Your own 3D model: a two-span bridge on a two-column bent, with bearings, abutment gaps and unseating.

rcdeg corrodes the column of own_bridge.toml, calls `bridge` for every time history, and carries the responses on to
the fragility of each component and of the system, and to the annual loss. Units: kN, m and tonnes. x runs along the
deck, y across it, and z up.
"""

import math
from pathlib import Path

import rcdeg
from rcdeg.engines.opensees import Component, Model, add_section, load_opensees
from rcdeg.seismic import drift_limits

ops = load_opensees()
SPAN, WEIGHT, SPACING, G = 30.0, 144.0, 6.0, 9.80665  # the deck's weight is in kN/m
DECK = (5.8, 2.8e7, 1.2e7, 6.0, 2.5, 45.0)  # A, E, G, J, Iy, Iz
CAP = (3.0, 2.8e7, 1.2e7, 1.5, 1.5, 1.5)


def bridge(sample):
    column, given = sample.piers[0], sample.variables
    height = column.height / 1000
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
    ops.geomTransf("PDelta", 2, 1.0, 0.0, 0.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)  # rcdeg applies and holds these loads

    # The deck: nodes 1 to 5, with the bent at node 3.
    for node, share in enumerate((0.25, 0.5, 0.5, 0.5, 0.25), 1):
        ops.node(node, (node - 3) * SPAN / 2, 0.0, height)
        ops.mass(node, *[share * SPAN * WEIGHT / G] * 2, 0.0, 0.0, 0.0, 0.0)
    for span in range(1, 5):
        ops.element("elasticBeamColumn", span, span, span + 1, *DECK, 1)
        ops.eleLoad("-ele", span, "-type", "-beamUniform", 0.0, -WEIGHT)

    # The bent: two columns, pinned at their footings and built into the cap beam, where each has a fibre hinge.
    add_section(sample.section, tag=1, first_material_tag=100, strips=12, units="kN-m")
    area, inertia = sample.section.shape.area / 1e6, 0.4 * sample.section.shape.inertia / 1e12
    ops.section("Elastic", 2, 2.7e7, area, inertia, inertia, 1.1e7, inertia)
    ops.beamIntegration("HingeRadau", 1, 2, 0.1, 1, 0.08 * height + 0.3, 2)
    for base, top, y in ((11, 12, -SPACING / 2), (13, 14, SPACING / 2)):
        ops.node(base, 0.0, y, 0.0)
        ops.node(top, 0.0, y, height)
        ops.fix(base, 1, 1, 1, 0, 0, 1)
        ops.element("forceBeamColumn", base, base, top, 2, 1)
        ops.element("elasticBeamColumn", top, top, 3, *CAP, 1)

    # Each abutment: elastomeric bearings that slide, and a backwall with its fill behind a gap.
    ops.uniaxialMaterial("Steel01", 1, given["friction"] * 3 / 8 * SPAN * WEIGHT, 12_000.0, 0.001)
    for end, ground, side in ((1, 21, -1.0), (5, 25, 1.0)):
        ops.node(ground, side * SPAN, 0.0, height)
        ops.fix(ground, 1, 1, 1, 1, 1, 1)
        ops.fix(end, 0, 0, 1, 1, 0, 0)
        ops.uniaxialMaterial("ElasticPPGap", ground, 150_000.0, side * 3500.0, side * given["gap"], 0.0, "damage")
        ops.element("zeroLength", ground, ground, end, "-mat", 1, 1, ground, "-dir", 1, 2, 1, "-doRayleigh", 1)

    def sway(node):
        return math.hypot(ops.nodeDisp(node, 1), ops.nodeDisp(node, 2))

    # Fibres know nothing of bar buckling or shear, so the column's limits come from rcdeg's model of it, at this age.
    drifts = drift_limits(column, ultimate_as_collapse=True)
    components = {
        "columns": Component(lambda: [sway(12) / height, sway(14) / height], drifts),
        "bearings": Component(lambda: [sway(1), sway(5)], {"SD": 0.05, "MD": 0.15}),
        "abutments": Component(
            lambda: max(-ops.nodeDisp(1, 1) - given["gap"], ops.nodeDisp(5, 1) - given["gap"], 0.0),
            {"SD": 0.025, "MD": 0.1},
        ),
        "unseating": Component(lambda: max(ops.nodeDisp(1, 1), -ops.nodeDisp(5, 1), 0.0), {"SC": given["seat"]}),
    }
    return Model(components=components, units="kN-m", damping=0.05, directions=(1, 2))


if __name__ == "__main__":
    results = rcdeg.run(Path(__file__).with_suffix(".toml"), model=bridge)
    print(
        results.component_fragility[["age_years", "component", "limit_state", "median_g", "status", "governs"]].round(2)
    )
    print(*results.headlines, sep="\n")
