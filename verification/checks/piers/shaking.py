"""A pier's time history against a model written by hand, and a bridge's period against a beam on springs."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from verification.checks.piers.scripted import capacity, scripted_pier
from verification.draws import piers
from verification.draws.shaking import ground_motion
from verification.frame import Disagreement, Trial, changed, check, compare, public
from verification.frame.source import short
from verification.references.piers import shaking
from verification.references.piers.described import lengths
from verification.references.seismic.ida import spectral_acceleration

#: rcdeg ends a history at a drift of 10 %, and the reference goes on, or fails to converge once its bars break.
LARGEST_DRIFT = 0.08


@check(families=["uniform_pier"])
def time_history_by_bare_opensees(trial: Trial) -> Iterator[Disagreement]:
    """The two engines share their model, so this is what holds that model. It takes the median of three records."""
    removed = dict.fromkeys(("corrosion", "pier.mass", "pier.splice_length", "pier.hinge_length"))
    study = changed(trial.study, {**removed, "pier.failure_modes": [], "pier.damping_model": "mass"})
    column = lengths(study)[0].column
    load = 1e3 * study["pier"]["axial_load"]
    height = study["pier"]["height"]
    flexibility = shaking.yield_flexibility(column, load, height, lumped=True)
    period = 2 * math.pi * math.sqrt(load / shaking.GRAVITY * flexibility)
    pier = scripted_pier(study)
    yield from compare("pier-period", "the period", public("rcdeg.structure.idealise")(pier).period, period, rel=0.01)
    target = trial.source.uniform("share", 0.25, 0.45) * capacity(study).ultimate
    ops = public("rcdeg.engines.opensees.load_opensees")()
    largest = LARGEST_DRIFT * height
    ratios = []
    for index in range(3):
        step, values = ground_motion(trial.source.part(index), duration=6)
        values *= target * (2 * math.pi / period) ** 2 / shaking.GRAVITY / spectral_acceleration(step, values, period)
        values = np.append(values, np.zeros(math.ceil(period / step)))
        while not (expected := shaking.peak_sway(ops, column, load, height, step, values, lumped=True)) <= largest:
            values *= 0.7
        history = public("rcdeg.engines.compiled.time_history")(
            pier, public("rcdeg.motions.Record")("made up", step, values)
        )
        ratios.append(history.response.peak_drift * height / expected)
    yield from compare(
        "pier-peak-sway", "the peak sway over the reference's", np.median(ratios), 1, rel=0.05, other=study
    )


@check(families=["supported_pier"])
def bridge_period_by_a_beam_on_springs(trial: Trial) -> Iterator[Disagreement]:
    source = trial.source
    study = piers.column(source)
    study["pier"]["failure_modes"] = []
    spans = [source.uniform(f"span {index}", 20_000, 45_000) for index in range(source.integer("spans", 2, 5))]
    weight = short(1e3 * study["pier"]["axial_load"] / np.mean(spans))
    stiffness = source.log_uniform("deck stiffness", 1e8, 5e9)
    abutments = source.choice("abutments", ["pinned", "fixed", "free"])
    if len(spans) == 2 and abutments == "free":
        abutments = "pinned"  # A deck on one pier alone would turn about it.
    heights = [study["pier"]["height"] * source.uniform(f"pier {index}", 0.8, 1.4) for index in range(len(spans) - 1)]
    column = lengths(study)[0].column
    load = 1e3 * study["pier"]["axial_load"]
    springs = [1 / shaking.yield_flexibility(column, load, height, lumped=True) for height in heights]
    expected = shaking.deck_period(spans, 1e9 * stiffness, weight / shaking.GRAVITY, springs, abutments)
    bridge = {"spans": spans, "deck_weight": weight, "deck_stiffness": stiffness, "abutments": abutments}
    masses = [weight * (left + right) / 2 / shaking.GRAVITY for left, right in itertools.pairwise(spans)]
    built = tuple(
        scripted_pier(changed(study, {"pier.height": height, "pier.mass": mass}))
        for height, mass in zip(heights, masses, strict=True)
    )
    found = public("rcdeg.structure.idealise")(public("rcdeg.structure.Bridge")(piers=built, **bridge)).period
    yield from compare("bridge-period", f"the main period of {bridge}", found, expected, rel=0.03)


@check(families=["supported_pier"], share=0.4)
def a_neighbour_that_is_not_coupled_damps_no_pier(trial: Trial) -> Iterator[Disagreement]:
    """Under a deck with next to no stiffness, a pier sways at least as far as it does alone."""
    source = trial.source
    study = piers.column(source)
    study["pier"] |= {"failure_modes": [], "damping_model": source.choice("model", ["stiffness", "mass"])}
    alone = scripted_pier(study)
    heavier = {"pier.mass": alone.seismic_mass * source.log_uniform("mass", 0.1, 10)}
    bridge = public("rcdeg.structure.Bridge")(
        piers=(alone, scripted_pier(changed(study, heavier))),
        spans=(30_000.0,) * 3,
        deck_stiffness=1.0,
        deck_weight=10.0,
        damping_model=alone.damping_model,
        deck_mass="lumped",
    )
    step, values = ground_motion(source, duration=6)
    values = np.append(0.02 * values / np.abs(values).max(), np.zeros(round(3 / step)))
    record = public("rcdeg.motions.Record")("made up", step, values)
    found, least = (
        np.abs(public("rcdeg.engines.compiled.time_history")(member, record).displacement[:, 0]).max()
        for member in (bridge, alone)
    )
    yield from compare("neighbour-damps", "the pier's peak sway", found, max(found, least), rel=0.05, other=study)
