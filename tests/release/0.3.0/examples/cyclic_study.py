"""A sound and a corroded pier: loops, each cycle's energy and stiffness, strains, and fragility in an aftershock."""

import matplotlib.pyplot as plt
import numpy as np

from rcdeg.engines import compiled
from rcdeg.engines.opensees import cyclic_pushover
from rcdeg.motions import artificial_records
from rcdeg.report.plots.curves import plot_cycles, plot_strains
from rcdeg.report.plots.ida import plot_fragility
from rcdeg.report.plots.pushover import plot_cyclic
from rcdeg.seismic import drift_limits, fit_damage_states, hunt_and_fill
from rcdeg.structure import Circle, Concrete, Pier, Ring, Steel, Stirrups, corrode_member, idealise, reinforce

MAINSHOCK_PGA = 0.42  # g

section = reinforce(Circle(1200), Concrete(35), Steel(450, 600), 50, Ring(24, 28), Stirrups(12, 80, kind="spiral"))
sound = Pier(section, height=6000, axial_load=4000)
piers = {"Sound": sound, "Corroded": corrode_member(sound, bar_loss=0.15, stirrup_loss=0.3)}

# Two cycles at each amplitude, in mm, and back to zero.
history = [*(sign * amplitude for amplitude in (30, 60, 120, 180) for sign in (1, -1, 1, -1)), 0]
loops = {name: cyclic_pushover(pier, history) for name, pier in piers.items()}

# Artificial records keep this short, but give too low a risk. For a real pier, take rcdeg.motions.p695_records().
mainshock, *aftershocks = artificial_records(7, np.random.default_rng(1), soil="B")
collapse = {}
for name, pier in piers.items():
    frame = idealise(pier)
    limits = [drift_limits(pier)]
    for case, after in (("undamaged", None), ("after the mainshock", (mainshock, MAINSHOCK_PGA / mainshock.pga))):
        curves = [hunt_and_fill(compiled.shaker(frame, each, after=after), each.pga, limits) for each in aftershocks]
        fit = fit_damage_states(curves, pier)[-1]
        collapse[f"{name}, {case}"] = fit
        print(f"{name}, {case}: median PGA at collapse {fit.median:.2f} g")
    print(loops[name].cycles.round(2), end="\n\n")

figure, axes = plt.subplots(2, 3, figsize=(14, 8), layout="constrained")
plot_cyclic(loops, axes[0, 0])
plot_cycles(loops, axes[0, 1], of="energy")
plot_cycles(loops, axes[0, 2], of="stiffness")
plot_strains(loops, axes[1, 0], of="bar_strain")
plot_strains(loops, axes[1, 1], of="core_strain")
plot_fragility(collapse, axes[1, 2]).set(xlabel="PGA (g)", ylabel="Probability of collapse")
figure.savefig("cyclic_study.png")
