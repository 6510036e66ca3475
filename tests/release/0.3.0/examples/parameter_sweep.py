"""A scripted finite-element study: what steel loss costs a beam in strength and deflection, for three shear spans."""

from rcdeg.engines.opensees import pushover
from rcdeg.structure import Beam, Concrete, Layer, Rectangle, Steel, Stirrups, corrode_member, reinforce

bars = [Layer(count=3, diameter=20), Layer(count=2, diameter=12, depth=45)]
section = reinforce(Rectangle(250, 450), Concrete(fc=35), Steel(fy=500, fu=600), 30, bars, Stirrups(8, 150))

print("shear span (mm)  loss  moment (kN m)  ultimate deflection (mm)  governed by")
for shear_span in (900, 1800, 3000):
    for loss in (0.0, 0.1, 0.2, 0.4):
        # One loss a bar: the three at the bottom corrode, and the two at the top stay sound.
        beam = corrode_member(Beam(section, 6000, shear_span), bar_loss=[loss] * 3 + [0, 0], stirrup_loss=loss)
        curve = pushover(beam, past_ultimate=False)
        print(
            f"{shear_span:15} {loss:5.0%} {curve.peak.moment:14.1f} {curve.ultimate.displacement:25.0f}  "
            f"{curve.governed_by}"
        )
