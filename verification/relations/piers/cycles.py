"""A pier driven or shaken from Python: its bars' stress, its loops, its damping, and the two engines."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.signal import argrelmax

from verification.checks.piers.scripted import capacity, scripted_pier
from verification.checks.piers.whole_height import ductile
from verification.draws.shaking import ground_motion
from verification.families.piers import PUSHED
from verification.frame import Disagreement, Trial, changed, check, compare, public

GRAVITY = 9806.65
#: It ends a time history, and on soft bearings it comes before yield.
COLLAPSE_DRIFT = 0.1


@check(lambda study: study["section"]["shape"] != "box", families=["uniform_pier"])
def no_bar_passes_its_strength(trial: Trial) -> Iterator[Disagreement]:
    """Push the model that `build_pier` leaves in OpenSees to the ultimate point, and read every fibre at every step."""
    study = ductile(trial)
    pier = scripted_pier(study)
    end = capacity(study).ultimate
    top = public("rcdeg.engines.opensees.build_pier")(pier).top_node
    ops = public("rcdeg.engines.opensees.load_opensees")()
    ops.timeSeries("Linear", 901)
    ops.pattern("Plain", 901, 901)
    ops.load(top, 1000.0, 0.0, 0.0)
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", top, 1, end / 200)
    ops.analysis("Static")
    stresses = []
    for _ in range(200):
        if ops.analyze(1):
            break
        stresses += [max(ops.eleResponse(tag, "section", "fiberData")[3::5], default=0) for tag in ops.getEleTags()]
    fu = study["steel"]["fu_ratio"] * study["steel"]["fy"]
    found = max(stresses, default=np.nan)
    expected = min(max(found, study["steel"]["fy"]), fu)
    yield from compare("bar-stress", "the largest stress in a bar", found, expected, rel=0.005, other=study)


@check(families=["uniform_pier", "jacketed_pier"])
def damage_adds_no_energy(trial: Trial) -> Iterator[Disagreement]:
    """Loops about the ultimate point, against those of the same fibres with the failure modes twice as far off."""
    study = changed(trial.study, {"pier.failure_modes": None})
    pier = scripted_pier(study)
    ultimate = capacity(study).ultimate
    amplitudes = [share * ultimate for share in (0.9, 1.05, 1.2)]
    path = [sign * amplitude for amplitude in amplitudes for sign in (1, -1, 1)]
    cycle = public("rcdeg.engines.opensees.cyclic_pushover")
    damaged, whole = (_loops(cycle(each, path), amplitudes) for each in (pier, replace(pier, capacity_factor=2)))
    for amplitude, found, most in zip(amplitudes, damaged, whole, strict=False):
        if found > 1.1 * most:
            detail = f"a loop at {amplitude:.0f} mm holds {found / most:.2f} times the energy of the fibres alone"
            yield Disagreement("damage-adds-energy", detail, other=study)
            return


@check(lambda study: study["section"]["shape"] != "box", families=["uniform_pier"])
def loop_is_pinched_as_the_manual_says(trial: Trial) -> Iterator[Disagreement]:
    """As a lightly loaded pier comes back through upright, against the same fibres with no failure mode."""
    study = changed(ductile(trial), {"pier.failure_modes": ["buckling"]})
    pier = scripted_pier(study)
    limits = capacity(study)
    used = trial.source.uniform("share of the way to the ultimate point", 0.3, 0.8)
    amplitude = limits.first_yield + used * (limits.ultimate - limits.first_yield)
    cycle = public("rcdeg.engines.opensees.cyclic_pushover")
    pinched, whole = (cycle(each, [amplitude, 0]) for each in (pier, replace(pier, failure_modes=())))
    if whole.status == "ok":
        expected = (1 - 0.15 * used) * whole.moment[-1]
        yield from compare(
            "loop-pinching", "the moment at upright", pinched.moment[-1], expected, rel=0.02, other=study
        )


@check(families=PUSHED)
def named_mode_follows_the_likelihoods(trial: Trial) -> Iterator[Disagreement]:
    """They add up to 1, and shear is named if it is more likely than not, or comes first and before yield."""
    found = capacity(trial.study)
    if not found.limits:
        return
    yield from compare("likelihoods", "the sum of the likelihoods", sum(found.likelihoods.values()), 1.0, rel=1e-6)
    in_shear = sum(share for mode, share in found.likelihoods.items() if "shear" in mode)
    brittle = found.limits.get("shear") == found.ultimate
    if ("shear" in found.governed_by) != (in_shear >= 0.5 or brittle):
        yield Disagreement("named-mode", f"{found.governed_by} is named, and shear has a likelihood of {in_shear:.2f}")


@check(families=["uniform_pier", "supported_pier"])
def takeda_hinge_has_its_damping(trial: Trial) -> Iterator[Disagreement]:
    """The logarithmic decrement of a free vibration below yield."""
    source = trial.source
    damping = source.uniform("damping", 0.02, 0.08)
    model = source.choice("model", ["stiffness", "mass", "stiffness"])
    study = changed(trial.study, {"pier.hinge": "takeda", "pier.damping": damping, "pier.damping_model": model})
    pier = scripted_pier(study)
    period = public("rcdeg.structure.idealise")(pier).period
    elastic = min(capacity(study).first_yield, COLLAPSE_DRIFT * study["pier"]["height"])
    amplitude = source.uniform("amplitude", 0.15, 0.5) * elastic
    step = period / 80
    pulse = np.zeros(400)
    pulse[1:5] = amplitude * 2 * np.pi / period / (4 * step) / GRAVITY
    record = public("rcdeg.motions.Record")("pulse", step, pulse)
    sway = np.ravel(public("rcdeg.engines.opensees.time_history")(pier, record).displacement)
    peaks = sway[argrelmax(np.abs(sway - sway[0]))[0]]
    found = np.log(abs(peaks[0] - peaks[1]) / abs(peaks[2] - peaks[3])) / (2 * np.pi)
    yield from compare("takeda-damping", "the damping", found, damping, rel=0.1, other=study)


@check(families=PUSHED, share=0.67)
def either_engine_shakes_a_pier_alike(trial: Trial) -> Iterator[Disagreement]:
    pier = scripted_pier(trial.study)
    record = public("rcdeg.motions.Record")("made up", *ground_motion(trial.source))
    period = public("rcdeg.structure.idealise")(pier).period
    spectral = public("rcdeg.motions.response_spectrum")(record, [period])[0] * GRAVITY * (period / 2 / np.pi) ** 2
    target = trial.source.uniform("share", 0.3, 0.9) * trial.results.capacity.ultimate_displacement_mm.iloc[0]
    found, expected = (
        public(f"rcdeg.engines.{engine}.time_history")(pier, record, float(target / spectral)).response
        for engine in ("compiled", "opensees")
    )
    if found.status != expected.status:
        yield Disagreement("engines-status", f"the compiled engine ends {found.status}, OpenSees {expected.status}")
    elif found.status == "ok":
        yield from compare("engines-drift", "the compiled peak drift", found.peak_drift, expected.peak_drift, rel=0.02)


@check(families=["uniform_pier"], share=0.4)
def a_bridge_fails_by_the_pier_that_fell(trial: Trial) -> Iterator[Disagreement]:
    """A heavy pier falls soon after its ultimate point, while a light one lingers far past its own."""
    light = changed(ductile(trial), {"pier.capacity_factor": None})
    load = 7 * light["pier"]["axial_load"]
    heavy = changed(light, {"pier.axial_load": load, "pier.failure_modes": [], "section.stirrups.spacing": 200})
    factor = 0.75 * capacity(heavy).ultimate / capacity(light).ultimate
    piers = [scripted_pier(heavy), scripted_pier(changed(light, {"pier.capacity_factor": factor}))]
    bridge = public("rcdeg.structure.Bridge")(piers, [30_000] * 3, 1e8, light["pier"]["axial_load"] / 30)
    record = public("rcdeg.motions.Record")("made up", *ground_motion(trial.source))
    histories = (public("rcdeg.engines.opensees.time_history")(bridge, record, 2.0**power) for power in range(2, 7))
    history = next((each for each in histories if each.response.status == "collapsed"), None)
    if history is None or not history.response.cause.startswith("lateral resistance"):
        return
    # One that fell resists no sway at the end.
    fell = np.flatnonzero(history.force[-1] * history.displacement[-1] <= 0)
    limits = [public("rcdeg.structure.displacement_capacity")(piers[index]) for index in fell]
    sways = np.abs(history.displacement[-1, fell])
    modes = [limit.governed_by for limit, sway in zip(limits, sways, strict=True) if sway >= limit.ultimate]
    if modes and history.response.failure not in modes:
        yield Disagreement("bridge-mode", f"it fails by {history.response.failure}, and the pier that fell by {modes}")


def _loops(curve: Any, amplitudes: list[float]) -> list[float]:
    """The work of the moment over each whole loop, from a tip to the next of the same size."""
    sway = np.asarray(curve.displacement)
    tips = [np.flatnonzero(np.isclose(sway, amplitude, rtol=1e-3)) for amplitude in amplitudes]
    troughs = [np.flatnonzero(np.isclose(sway, -amplitude, rtol=1e-3)) for amplitude in amplitudes]
    works = []
    for tip, trough in itertools.takewhile(lambda pair: pair[1].size, zip(tips, troughs, strict=True)):
        before = tip[tip < trough[0]]
        after = tip[tip > trough[0]]
        if after.size:
            loop = slice(before[-1], after[0] + 1)
            works.append(float(np.trapezoid(curve.moment[loop], sway[loop])))
    return works
