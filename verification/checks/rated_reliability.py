"""Reliability under a rating's traffic, against a beam whose every section is checked."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from verification.checks.beam_reliability import beta_agrees
from verification.checks.ratings import FAMILIES, SAFE, UNSAFE, as_rated, vehicle_effects
from verification.draws.materials import scattered
from verification.frame import Disagreement, Excuse, Study, Trial, changed, check, compare
from verification.frame.source import short
from verification.references import rated_reliability, reliability, sampling

SAMPLES = 1500
TRAFFIC = {"dist": "lognormal", "mean": 2.0, "cov": 0.6}
LARGEST_RATIO = 9  # `live_ratio` ends at 10


@check(families=FAMILIES, share=0.5)
def borne_traffic_by_small_steps(trial: Trial) -> Iterator[Disagreement]:
    """With no scatter but the traffic's, an index tells the multiple of it that the beam bears."""
    drawn = _by_chance_worse(trial)
    study = _with_reliability(drawn, TRAFFIC)
    age = study["ages"][-1]
    effects = vehicle_effects(as_rated(drawn))
    borne = rated_reliability.in_bending(study, effects, age) | rated_reliability.in_shear(study, effects, age)
    table = trial.run(study)["reliability"].set_index("limit_state")
    for name, expected in borne.items():
        if 0.3 < expected < LARGEST_RATIO:
            found = sampling.distribution(TRAFFIC).isf(stats.norm.sf(table.loc[name, "beta"]))
            slack = (UNSAFE if found > expected else SAFE) * max(expected, 1)
            kind = f"borne-in-{name.partition('_')[0]}"
            what = f"the multiple of the traffic that {name} bears at {age} years"
            yield from compare(kind, what, found, float(expected), absolute=slack, other=study)


@check(families=FAMILIES, share=0.5)
def uncounted_anchorage_is_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """The index takes every bar as anchored. The run must say so wherever the anchorage lowers what the beam bears."""
    drawn = _by_chance_worse(trial)
    study = _with_reliability(drawn, TRAFFIC)
    age = study["ages"][-1]
    effects = vehicle_effects(as_rated(drawn))
    whole = rated_reliability.in_bending(study, effects, age)
    anchored = rated_reliability.in_bending(study, effects, age, bond=True)
    cost = max((whole[name] - anchored[name]) / max(whole[name], 1) for name in whole)
    if cost > SAFE and not Excuse("anchor", "index is too high").given_by(trial.run(study).warnings):
        detail = f"at {age} years anchorage takes {cost:.1%} off the traffic that is borne, and no warning says so"
        yield Disagreement("anchorage-unwarned", detail, other=study)


@check(families=FAMILIES, share=0.25)
def rated_shear_by_monte_carlo(trial: Trial) -> Iterator[Disagreement]:
    """The section that governs, and where the moment changes its sign, differ from sample to sample."""
    source = trial.source
    drawn = _by_chance_worse(trial)
    study = _with_reliability(drawn, 1.0)
    age = study["ages"][-1]
    effects = vehicle_effects(as_rated(drawn))
    typical = min(rated_reliability.in_shear(study, effects, age).values())
    if not 0.3 < typical < LARGEST_RATIO / 2:
        return
    traffic = {"dist": "gumbel", "mean": short(typical * source.uniform("traffic", 0.55, 0.75)), "cov": 0.18}
    changes: Study = {"loads.live_ratio": traffic}
    changes["loads.dead"] = scattered(source, "dead", study["loads"]["dead"], 0.15)
    changes["concrete.fc"] = scattered(source, "fc", study["concrete"]["fc"], 0.14)
    if "fu" not in study["steel"]:
        changes["steel.fy"] = scattered(source, "fy", study["steel"]["fy"], 0.07)
    if source.chance("shear factor"):
        changes["reliability.shear_factor"] = scattered(source, "shear factor", 1.05, 0.08)
    study = changed(study, changes)
    sample = sampling.sampled(study, (SAMPLES, 1), source.random_seed("samples"))
    borne = rated_reliability.in_shear(sample, effects, age)
    for row in trial.run(study)["reliability"].itertuples():
        if row.limit_state in borne:
            failure = sampling.distribution(traffic).sf(borne[row.limit_state])
            yield from beta_agrees("rated-shear-beta", row, reliability.estimate(failure, np.ones(SAMPLES)), study)


@check(families=FAMILIES, share=0.15)
def rated_system_by_monte_carlo(trial: Trial) -> Iterator[Disagreement]:
    """Bending and shear share the traffic and the permanent load. Shear has a factor that makes it about as weak."""
    source = trial.source
    drawn = _by_chance_worse(trial)
    study = _with_reliability(drawn, 1.0)
    age = study["ages"][-1]
    effects = vehicle_effects(as_rated(drawn))
    dead = study["loads"]["dead"] * np.array([0.6, 1.0, 1.6])
    by_dead = (rated_reliability.in_bending(changed(study, {"loads.dead": each}), effects, age) for each in dead)
    bending = [min(each.values()) for each in by_dead]
    if not 0.5 < bending[1] < LARGEST_RATIO / 2:
        return

    def in_shear(sample: Study) -> np.ndarray:
        return np.min(list(rated_reliability.in_shear(sample, effects, age).values()), axis=0)

    factors = np.geomspace(0.4, 2.5, 20)
    shear = in_shear(changed(study, {"reliability.shear_factor": factors[:, None]}))
    factor = short(np.interp(1.1 * bending[1], shear, factors))
    typical = min(bending[1], np.interp(factor, factors, shear))
    if typical < 0.5:
        return
    traffic = {"dist": "gumbel", "mean": short(typical * source.uniform("traffic", 0.55, 0.75)), "cov": 0.18}
    changes: Study = {"loads.live_ratio": traffic}
    changes["loads.dead"] = scattered(source, "dead", study["loads"]["dead"], 0.15)
    changes["reliability.shear_factor"] = scattered(source, "shear factor", factor, 0.1)
    study = changed(study, changes)
    sample = sampling.sampled(study, (SAMPLES, 1), source.random_seed("samples"))
    borne = np.minimum(in_shear(sample), np.interp(sample["loads"]["dead"][:, 0], dead, bending))
    expected = reliability.estimate(sampling.distribution(traffic).sf(borne), np.ones(SAMPLES))
    (row,) = trial.run(study)["reliability"].query("limit_state == 'system'").itertuples()
    yield from beta_agrees("rated-system-beta", row, expected, study)


def _by_chance_worse(trial: Trial) -> Study:
    """A heavy loss on one face, and of the stirrups, moves the weakest section away from that of the new beam."""
    source = trial.source
    study = trial.study
    if not source.chance("one face", 0.6):
        return study
    # The underside of a flange is a bottom face too, and may reach the top bars.
    flanged = study["section"]["shape"] in ("tee", "polygon")
    faces = [layer["face"] for layer in study["section"]["bars"] if layer["face"] == "top" or not flanged]
    corrosion = {
        "rate": "measured",
        "ages": [0.0, study["ages"][-1]],
        "faces": [source.choice("face", faces or ["all"])],
    }
    corrosion["loss"] = [0.0, source.uniform("loss", 0.2, 0.95)]
    corrosion["stirrup_loss"] = [0.0, source.uniform("stirrup loss", 0.2, 0.95)]
    return changed(study, {"corrosion": corrosion})


def _with_reliability(study: Study, traffic: Study | float) -> Study:
    """The study at its last age alone, under its main live load times `traffic`."""
    changes: Study = {"ages": study["ages"][-1:], "loads.live_ratio": traffic}
    changes["reliability"] = {"thickness_losses": [0.0]}
    legal = ("vehicles", "vehicle_file", "adtt", "operating_factor", "emergency_factor")
    return changed(as_rated(study), changes | {f"rating.{key}": None for key in legal})
