"""A pier's force and ultimate displacement against fibres along its whole height."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from verification.checks.piers import scripted
from verification.draws import piers
from verification.families.piers import PUSHED
from verification.frame import Disagreement, Excuse, Study, Trial, changed, check, compare, get
from verification.frame.source import short
from verification.references.piers import shear
from verification.references.piers.bending import bend
from verification.references.piers.described import lengths
from verification.references.piers.pushing import READINGS, Path, push
from verification.references.piers.tension_shift import shifted

FIBRE_MODES = ("concrete crushing", "bar fracture", "strength loss", "instability")
TURNS = {"bottom": 0, "top": 2}


@check(families=PUSHED)
def pier_by_fibres(trial: Trial) -> Iterator[Disagreement]:
    for each in against_fibres(trial.study):
        if each.kind == "pier-ultimate-high":
            each = replace(each, excuse=_held_gap(trial, each.other))
        yield each


def _held_gap(trial: Trial, study: Study) -> Excuse | None:
    """The warning of a jacket's hold on a long gap, if the fibres bear out the displacement that it gives without."""
    said = " ".join(map(str, trial.run(study).warnings))
    unheld = re.search(r"That gives [\d,]+ for ([\d,]+) mm", said)
    if unheld and float(unheld[1].replace(",", "")) <= 1.2 * fibre_ultimates(study).max():
        return Excuse("hold the concrete beside it", "may be too high")
    return None


@check(families=PUSHED)
def script_gives_the_studys_pier(trial: Trial) -> Iterator[Disagreement]:
    row = trial.results.capacity.iloc[0]
    capacity = scripted.capacity(trial.study)
    curve = scripted.pushover(trial.study)
    by_script = {
        "ultimate_displacement_mm": capacity.ultimate,
        "peak_moment_knm": curve.peak.moment,
        "largest_force_kn": curve.force.max(),
    }
    excuses = {}
    if get(trial.study, "pier.capacity_factor", 1) > 1:
        # Such a factor moves the limits, but it cannot keep the fibres from giving out.
        excuses["ultimate_displacement_mm"] = Excuse(r"pushover .* before the displacement capacity", r"too low")
    for name, found in by_script.items():
        yield from compare("scripted-pier", f"a script's {name}", found, row[name], rel=0.02, high=excuses.get(name))


@check(families=["uniform_pier", "zoned_pier"])
def ties_lost_above_the_hinge(trial: Trial) -> Iterator[Disagreement]:
    """A well-tied pier whose ties have rusted away higher up, where the bars are nearly sound."""
    source = trial.source
    size = piers.depth(trial.study["section"])
    start = size * source.uniform("start", 0.4, 1.0)
    zone = {
        "start": short(start),
        "end": short(start + size * source.uniform("length", 1, 1.6)),
        "loss": source.uniform("bars", 0.02, 0.08),
        "stirrup_loss": source.uniform("ties", 0.8, 0.98),
    }
    changes = {"section.stirrups.spacing": source.uniform("spacing", 55, 100), "corrosion": {"zones": [zone]}}
    yield from against_fibres(changed(trial.study, changes), "above-hinge-")


@check(families=["uniform_pier"])
def one_face_with_more_bars(trial: Trial) -> Iterator[Disagreement]:
    """A stocky rectangle, whose two directions bring different shears."""
    source = trial.source
    study = piers.column(source, ["rectangle"], (2.6, 4.5)) | {"pushover": trial.study["pushover"]}
    section = study["section"]
    ring = section["bars"][0]
    inset = section["cover"] + section["stirrups"]["diameter"] + 3 * ring["diameter"]
    layer = {
        "count": min(round(ring["count"] * source.uniform("share", 0.2, 0.6)), int(section["width"] / 90)),
        "diameter": ring["diameter"],
        "layout": "layer",
        "depth": short(source.choice("side", [inset, section["height"] - inset])),
    }
    section["bars"] = [ring | {"layout": "ring"}, layer]
    if source.chance("corroded"):
        study["corrosion"] = {"zones": [piers.zone(source, study)]}
    yield from against_fibres(study, "uneven-")


@check(lambda study: "diameter" in study["section"], families=["uniform_pier"], share=0.5)
def a_layer_stays_in_its_plane(trial: Trial) -> Iterator[Disagreement]:
    """A trace of loss on one side of a round pier changes no force, though a layer makes its sides differ."""
    section = trial.study["section"]
    ring = section["bars"][0] | {"layout": "ring"}
    layer = ring | {"count": 5, "layout": "layer", "depth": short(0.25 * section["diameter"])}
    sound = changed(trial.study, {"section.bars": [ring, layer], "corrosion": None, "pier.splice_length": None})
    aged = changed(sound, {"corrosion": {"loss": 0.002, "stirrup_loss": 0.0, "faces": ["left"]}})
    names = ["fe_moment_knm", "largest_force_kn"]
    if "shear" in sound["pier"].get("failure_modes", ["shear"]):
        # Without that mode it is the force at one step of the pushover, which may lie where the strength falls steeply.
        names.append("shear_demand_kn")
    for name in names:
        found, expected = (trial.run(study).capacity[name].iloc[0] for study in (aged, sound))
        yield from compare("turned-layer", name, found, expected, rel=0.01, other=aged)


@check(families=["jacketed_pier"])
def jacket_that_stops_short(trial: Trial) -> Iterator[Disagreement]:
    end = piers.depth(trial.study["section"]) * trial.source.uniform("end", 0.5, 1.0)
    study = changed(trial.study, {"jacket.end": short(end), "corrosion": None})
    yield from against_fibres(study, "short-jacket-")


@check(families=["uniform_pier"])
def peak_moment_is_the_sections(trial: Trial) -> Iterator[Disagreement]:
    """The drawn pier, and the same tied so well and loaded so lightly that its bars harden all the way."""
    for study in (trial.study, ductile(trial)):
        pushed = scripted.pushover(study)
        column = lengths(study, TURNS[study["pushover"]["direction"]])[0].column
        curve = bend(column, 1e3 * study["pier"]["axial_load"])
        expected = curve.moment[curve.curvature <= 1.02 * pushed.peak.curvature].max() / 1e6
        if _capped(study, pushed) or _turned_by_rcdeg(study):
            continue
        yield from compare("pier-peak-moment", "the peak moment", pushed.peak.moment, expected, rel=0.035, other=study)


def ductile(trial: Trial) -> Study:
    """The study's pier sound, with close ties, a light load, and bars that harden much."""
    source = trial.source.part("ductile")
    study = trial.study
    changes = {
        "corrosion": None,
        "steel.fu": None,
        "steel.fu_ratio": source.uniform("ratio", 1.35, 1.55),
        "section.stirrups.diameter": source.uniform("tie diameter", 16, 20),
        "section.stirrups.spacing": source.uniform("tie spacing", 50, 75),
        "section.stirrups.hook": None,
        "pier.axial_load": short(piers.squash_load(study) * source.uniform("load ratio", 0.03, 0.06)),
        "pier.failure_modes": None,
        "pier.splice_length": None,
    }
    return changed(study, changes)


def against_fibres(study: Study, prefix: str = "") -> Iterator[Disagreement]:
    """No mode may allow a fifth more than the fibres. Where they govern, nor may it allow a fifth less.

    The fibres know no `capacity_factor`. A relation ties the pier with one to the pier without.
    """
    study = changed(study, {"pier.capacity_factor": None})
    capacity = scripted.capacity(study)
    paths = _paths(study)
    ultimates = _ultimates(paths)
    found = capacity.ultimate
    detail = (
        f"the ultimate displacement is {found:.0f} mm, by {capacity.governed_by} at {capacity.level:.0f} mm; "
        f"the fibres give way at {ultimates.min():.0f} to {ultimates.max():.0f} mm"
    )
    if found > 1.2 * ultimates.max():
        yield Disagreement(f"{prefix}pier-ultimate-high", detail, other=study)
    fibres_govern = min(capacity.limits, key=capacity.limits.get) in FIBRE_MODES
    if found < 0.8 * ultimates.min() and fibres_govern and "column_spacing" not in study["pier"]:
        as_built = fibre_ultimates(changed(study, {"corrosion": None}))  # Corrosion may not raise a limit.
        cracked = fibre_ultimates(shifted(study))
        if found < 0.8 * min(as_built.min(), cracked.min(), _past_a_cut_off(study), _in_a_full_jacket_or_none(study)):
            yield Disagreement(f"{prefix}pier-ultimate-low", detail, other=study)
    yield from _against_shear(study, capacity, prefix)

    if _turned_by_rcdeg(study):
        return
    pushed = paths.get(TURNS[study["pushover"]["direction"]], paths[0])
    end = 0.9 * min(found, ultimates.min())
    columns = study["pier"].get("columns", 1)
    curve = scripted.pushover(study)
    force = _largest(curve.displacement, curve.force, end)
    forces = [columns * _largest(path.sway, path.force, end) / 1e3 for path in pushed]
    detail = f"the largest force up to {end:.0f} mm is {force:.0f} kN, and the fibres give {np.mean(forces):.0f}"
    if not _has_yielded(study, pushed[0], end):
        return
    if force > 1.05 * max(forces):
        yield Disagreement(f"{prefix}pier-force-high", detail, other=study)
    if force < 0.95 * min(forces) and not _capped(study, curve):
        yield Disagreement(f"{prefix}pier-force-low", detail, other=study)


def _in_a_full_jacket_or_none(study: Study) -> float:
    """The fibres' least ultimate sway in the better of the two. A partial jacket is credited with no more."""
    if get(study, "jacket.end") is None:
        return np.inf
    return float(max(fibre_ultimates(changed(study, {key: None})).min() for key in ("jacket.end", "jacket")))


def _past_a_cut_off(study: Study) -> float:
    """The fibres' least ultimate sway with a zone that ends just short of a cut-off taken past it.

    The fibres jump there, and the capacity may not, so it comes down to that value over a tenth of the depth.
    """
    end = get(study, "corrosion.zones.0.end")
    cut_off = get(study, "section.bars.1.end")
    if end is None or cut_off is None or not 0 <= cut_off - end < piers.depth(study["section"]) / 10:
        return np.inf
    return float(fibre_ultimates(changed(study, {"corrosion.zones.0.end": cut_off + 10})).min())


def _against_shear(study: Study, capacity: Any, prefix: str) -> Iterator[Disagreement]:
    """A cantilever has the strength of its weakest crack, and sways no further than any crack allows."""
    pier = study["pier"]
    supported = any(key in ("top", "columns") or key.endswith("stiffness") for key in pier)
    if supported or "shear" not in pier.get("failure_modes", ["shear"]):
        return
    strength, sway = shear.at_every_level(study, force=0.95)
    found = capacity.shear_strength
    if "jacket" not in study:
        demand = max(shear.shear_at_peak({**study, "corrosion": {}}, turns) for turns in (0, 2)) / 1e3
        what = "the shear that bending brings"
        yield from compare(f"{prefix}pier-shear-demand", what, capacity.shear_demand, demand, rel=0.05, other=study)
    yield from compare(f"{prefix}pier-shear", "the shear strength", found, strength / 1e3, rel=0.1, other=study)
    if capacity.ultimate > 1.2 * max(sway, capacity.first_yield):
        detail = f"the ultimate displacement is {capacity.ultimate:.0f} mm, and a crack fails at {sway:.0f} mm"
        yield Disagreement(f"{prefix}pier-shear-missed", detail, other=study)


def fibre_ultimates(study: Study) -> np.ndarray:
    return _ultimates(_paths(study))


def _paths(study: Study) -> dict[int, list[Path]]:
    return {turns: [push(study, turns, reading) for reading in READINGS] for turns in _ways(study)}


def _ultimates(paths: dict[int, list[Path]]) -> np.ndarray:
    """Under each reading, in the worst direction."""
    return np.min([[path.sway.max() for path in each] for each in paths.values()], axis=0)


def _ways(study: Study) -> list[int]:
    """The quarter turns that give different piers. A round one may be shaken from any side."""
    turns = [0, 2]
    if "diameter" in study["section"]:
        turns += [1, 3]
    return list({tuple(lengths(study, turn)): turn for turn in reversed(turns)}.values())


def _turned_by_rcdeg(study: Study) -> bool:
    """A round pier corroded on one side is pushed its worst way, so `pushover.direction` names no face of the study."""
    tables = [study.get("corrosion", {}), *get(study, "corrosion.zones", [])]
    return "diameter" in study["section"] and any("left" in table.get("faces", []) for table in tables)


def _capped(study: Study, curve: Any) -> bool:
    """Whether shear or a lap may hold the force under that of the fibres."""
    return "splice_length" in study["pier"] or scripted.capacity(study).shear_strength < 1.25 * curve.force.max()


def _has_yielded(study: Study, path: Path, sway: float) -> bool:
    """Before that the force is a matter of stiffness, to which rcdeg adds the stretching of the ties.

    It is read from the overturning moment, since a heavy load flattens the force of a pier that is still elastic.
    """
    pier = study["pier"]
    load = 1e3 * pier["axial_load"] / pier.get("columns", 1)
    moment = path.force * pier["height"] + load * path.sway
    return _largest(path.sway, moment, sway / 1.3) > 0.9 * _largest(path.sway, moment, sway)


def _largest(sway: np.ndarray, force: np.ndarray, end: float) -> float:
    return float(np.interp(end, np.maximum.accumulate(sway), np.maximum.accumulate(force)))
