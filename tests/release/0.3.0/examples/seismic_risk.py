"""A seismic risk run with no study file: a pier, new and corroded, from its damage states to its annual loss."""

import numpy as np

from rcdeg.engines import compiled
from rcdeg.motions import artificial_records
from rcdeg.seismic import HazardCurve, Lifetime, drift_limits, fit_damage_states, hunt_and_fill, seismic_risk
from rcdeg.structure import Circle, Concrete, Pier, Ring, Steel, Stirrups, corrode_member, idealise, reinforce

STEEL_LOSS = {0: 0.0, 25: 0.24, 50: 0.6}  # by age, in years
DAMAGE_RATIOS, COST = [0.03, 0.25, 0.75, 1.0], 1e6

steel = Steel(fy=450, fu=540, ultimate_strain=0.075)
section = reinforce(Circle(2400), Concrete(40), steel, 50, Ring(36, 30), Stirrups(16, 100, kind="spiral"))
pier = Pier(section, height=14_000, axial_load=15_750)
# Artificial records keep this short, but give too low a risk. For a real pier, take rcdeg.motions.p695_records().
records = artificial_records(7, np.random.default_rng(1), soil="B")
# On rock; soil B multiplies it by 1.2 below.
hazard = HazardCurve("Messina", "PGA", [0.0609, 0.1187, 0.2487, 0.4846], 1 / np.array([30, 101, 475, 2475]))

risks = []
for age, loss in STEEL_LOSS.items():
    aged = corrode_member(pier, bar_loss=loss, stirrup_loss=loss)
    frame, limits = idealise(aged), [drift_limits(aged)]
    curves = [hunt_and_fill(compiled.shaker(frame, record), record.pga, limits) for record in records]
    fits = fit_damage_states(curves, aged)
    risks.append(seismic_risk(fits, hazard.amplified(1.2)))
    annual = risks[-1].annual_loss(DAMAGE_RATIOS, COST)
    print(
        f"{age:2} years: median PGA at collapse {fits[-1].median:.2f} g, "
        f"annual loss {annual.value:,.0f} ({annual.interval[0]:,.0f} to {annual.interval[1]:,.0f})"
    )

life = Lifetime(list(STEEL_LOSS), risks)
print(f"Discounted loss over 50 years: {life.discounted_loss(50, 0.02, DAMAGE_RATIOS, COST).value:,.0f}")
print(f"Probability of collapse in 50 years: {life.probability(50).value[-1]:.2%}")
