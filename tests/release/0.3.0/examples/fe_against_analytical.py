"""Finite elements against the stress block for a corroding tee girder. They differ by the hardening of the steel."""

from rcdeg.engines.opensees import pushover
from rcdeg.structure import Beam, Concrete, Layer, Steel, Stirrups, Tee, corrode_member, moment_capacity, reinforce

shape = Tee(width=400, height=1200, flange_width=1200, flange_thickness=200)
bars = Layer(area=6400, diameter=32, depth=1100)

print("fu / fy  loss  OpenSees (kN m)  stress block (kN m)  ratio")
for fu_ratio in (1.0, 1.3):
    section = reinforce(shape, Concrete(fc=30), Steel(fy=420, fu=420 * fu_ratio), 50, bars, Stirrups(12, 200))
    for loss in (0.0, 0.1, 0.3):
        girder = corrode_member(Beam(section, span=15_000), bar_loss=loss)
        fe, analytical = pushover(girder).peak.moment, moment_capacity(girder.section)
        print(f"{fu_ratio:7.1f} {loss:5.0%} {fe:16.0f} {analytical:20.0f} {fe / analytical:6.3f}")
