"""A fixed top, springs and bents, each against the single cantilever that it amounts to."""

from collections.abc import Iterator

import numpy as np

from verification.checks.piers import scripted
from verification.draws import piers
from verification.families.piers import PUSHED
from verification.frame import Disagreement, Excuse, Study, Trial, changed, check, compare, get, has_key
from verification.frame.source import short
from verification.references.piers.bending import bend
from verification.references.piers.described import lengths

SPRINGS = ("pier.footing_rotational_stiffness", "pier.footing_lateral_stiffness", "pier.bearing_stiffness")
SPARED = Excuse("spares the worst length", "too high")
BENT = ("pier.columns", "pier.column_spacing", "pier.mass_above_columns")


def results(study: Study) -> dict[str, float]:
    capacity = scripted.capacity(study)
    curve = scripted.pushover(study)
    return {
        "ultimate sway": capacity.ultimate,
        "sway at first yield": capacity.first_yield,
        "sway at axial failure": min(capacity.axial_failure, study["pier"]["height"] / 4),
        "shear strength": capacity.shear_strength,
        "largest force": curve.force.max(),
        "peak moment": curve.peak.moment,
    }


def cantilever(study: Study) -> Study:
    """One column of the pier, on a rigid footing and with a free top."""
    removed = (*SPRINGS, "pier.top", "pier.base", "pier.mass", *BENT)
    load = study["pier"]["axial_load"] / study["pier"].get("columns", 1)
    return changed(study, {**dict.fromkeys(removed), "pier.axial_load": load, "pushover.direction": None})


@check(families=PUSHED)
def capacity_factor_scales_the_limits(trial: Trial) -> Iterator[Disagreement]:
    """Those of the bars, with no springs. Instability and shear before yield depend on the force instead."""
    if not has_key("pier.capacity_factor"):
        return
    factor = get(trial.study, "pier.capacity_factor") or trial.source.uniform("capacity factor", 0.5, 0.9)
    plain = changed(trial.study, dict.fromkeys((*SPRINGS, "pier.capacity_factor")))
    study = changed(plain, {"pier.capacity_factor": factor})
    expected = scripted.capacity(plain).limits
    found = scripted.capacity(study).limits
    for mode in sorted(expected.keys() & {"bar buckling", "low-cycle fatigue", "lap splice", "concrete crushing"}):
        yield from compare("capacity-factor", mode, found[mode], factor * expected[mode], rel=0.02, other=study)


@check(families=["supported_pier"])
def fixed_top_is_the_cantilever_upside_down(trial: Trial) -> Iterator[Disagreement]:
    upright = cantilever(trial.study)
    height = upright["pier"]["height"]
    hanging = changed(upright, {"pier.top": "fixed"})
    for zone in get(hanging, "corrosion.zones", []):
        zone.update(start=height - zone["end"], end=height - zone["start"])
    expected = results(upright)
    # A footing is a pin only while it holds next to nothing: the drift in shear goes as the demand to the power -6.
    softest = min(short(expected["peak moment"] / 200), 100)
    bases = {"soft-footing": {"pier.footing_rotational_stiffness": softest}}
    if has_key("pier.base", "pinned"):
        bases["pinned-base"] = {"pier.base": "pinned"}
    for kind, base in bases.items():
        study = changed(hanging, base)
        found = results(study)
        for name in expected:
            # The softest spring still holds a thousandth of the moment. The run must warn where so little counts.
            low = SPARED if kind == "soft-footing" and "sway" in name else None
            for each in compare(f"fixed-top-{kind}", name, found[name], expected[name], rel=0.03, low=low, other=study):
                trial.run(upright)
                yield each


@check(families=["supported_pier"])
def spring_in_series_changes_no_strength(trial: Trial) -> Iterator[Disagreement]:
    """Also of a squat pier with few ties, which shear limits. The spring adds its own stretch, and nothing else."""
    source = trial.source
    squat = {
        "pier.height": short(piers.depth(trial.study["section"]) * source.uniform("slenderness", 2.6, 3.8)),
        "section.stirrups.spacing": source.uniform("tie spacing", 220, 330),
        "corrosion": None,
    }
    for rigid in (cantilever(trial.study), changed(cantilever(trial.study), squat)):
        expected = results(rigid)
        stiffness = 1e3 * expected["largest force"] / expected["sway at first yield"]
        stiffness = max(short(stiffness * source.log_uniform("stiffness", 0.03, 0.3)), 100)
        study = changed(rigid, {source.choice("spring", SPRINGS[:0:-1]): stiffness})
        found = results(study)
        names = ["largest force", "shear strength"]
        if not _snaps_back(rigid, stiffness):
            names.append("peak moment")
        for name in names:
            yield from compare("spring-strength", name, found[name], expected[name], rel=0.02, other=study)
        least = expected["ultimate sway"]
        most = least + 1e3 * expected["largest force"] / stiffness
        sway = found["ultimate sway"]
        yield from compare("spring-sway", "the ultimate sway", sway, np.clip(sway, least, most), rel=0.03, other=study)


@check(lambda study: get(study, "corrosion.zones"), families=PUSHED, share=0.3)
def spring_hides_no_strength_in_either_direction(trial: Trial) -> Iterator[Disagreement]:
    """Of a pier that has corroded on one face, and so has a stronger direction."""
    rigid = changed(trial.study, dict.fromkeys(SPRINGS[1:]))
    for zone in rigid["corrosion"]["zones"]:
        zone["faces"] = ["bottom"]
    study = changed(rigid, {"pier.bearing_stiffness": trial.source.log_uniform("stiffness", 1000, 20_000)})
    found, expected = (trial.run(each).capacity.fe_moment_knm.iloc[0] for each in (study, rigid))
    warned = Excuse(r"springs .* take up its displacement capacity", r"moment is too low")
    yield from compare("spring-either-way", "the moment", found, expected, rel=0.02, low=warned, other=study)


@check(families=["supported_pier"], share=0.5)
def bearings_past_their_seat_are_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """The seat is AASHTO's 200 + 0.0067 H in mm (LRFD Eq. 4.7.4.4-1). Bearings well within it get no warning."""
    rigid = changed(trial.study, {"pier.bearing_stiffness": None})
    force = scripted.pushover(rigid).force.max()
    seat = 200 + 0.0067 * rigid["pier"]["height"]
    for name, shares in {"unsaid": (1.1, 4), "needless": (0.2, 0.9)}.items():
        stiffness = max(short(1e3 * force / (seat * trial.source.uniform(name, *shares))), 100)
        stretch = 1e3 * force / stiffness
        study = changed(rigid, {"pier.bearing_stiffness": stiffness})
        said = [str(text) for text in trial.run(study).warnings]
        warned = any("leaves its seat" in text and "risk too low" in text for text in said)
        if (stretch > 1.05 * seat and not warned) or (stretch < 0.95 * seat and warned):
            detail = f"the bearings stretch by {stretch:.0f} mm on a seat of {seat:.0f} mm"
            yield Disagreement(f"unseating-{name}", detail, other=study)


@check(families=["supported_pier"], share=0.5)
def a_lap_holds_no_more_under_a_fixed_top(trial: Trial) -> Iterator[Disagreement]:
    lap = short(trial.study["section"]["bars"][0]["diameter"] * trial.source.uniform("lap", 10, 22))
    free = changed(cantilever(trial.study), {"pier.splice_length": lap, "corrosion": None})
    fixed = changed(free, {"pier.top": "fixed", "pier.height": 2 * free["pier"]["height"]})
    found, most = (scripted.pushover(study).peak.moment for study in (fixed, free))
    if found > 1.05 * most:
        detail = f"the lapped base has {found:.0f} kN·m, and in a cantilever {most:.0f}"
        yield Disagreement("lap-moment-high", detail, other=fixed)


@check(families=["uniform_pier"], share=0.5)
def a_tee_is_pushed_its_weaker_way(trial: Trial) -> Iterator[Disagreement]:
    """Under an axial load, the side with less steel need not be the weaker."""
    source = trial.source
    drawn = trial.study["section"]
    depth = piers.depth(drawn)
    section = {
        "shape": "tee",
        "width": short(0.6 * depth),
        "height": depth,
        "flange_width": short(depth * source.uniform("flange", 1, 1.8)),
        "flange_thickness": short(0.25 * depth),
        "cover": drawn["cover"],
        "bars": [{"count": source.integer(face, 4, 7), "diameter": 28.0, "face": face} for face in ("top", "bottom")],
        "stirrups": {"diameter": 14.0, "spacing": 120.0},
    }
    changes = {"section": section, "corrosion": None, "pier.splice_length": None, "pushover.direction": None}
    study = changed(trial.study, changes)
    ways = (study, *(changed(study, {"pushover.direction": face}) for face in ("top", "bottom")))
    found, *each = (trial.run(way).capacity.fe_moment_knm.iloc[0] for way in ways)
    yield from compare("weaker-direction", "the default's moment", found, min(each), rel=0.02, other=study)


def _snaps_back(rigid: Study, stiffness: float) -> bool:
    """Whether the spring gives back more than the column sways, as the force falls on the way to the peak moment."""
    curve = scripted.pushover(rigid)
    before = curve.displacement <= curve.peak.displacement
    sway = (curve.displacement + 1e3 * curve.force / stiffness)[before]
    return bool(sway[-1] < sway.max())


@check(families=["supported_pier"])
def bent_fails_with_its_worse_column(trial: Trial) -> Iterator[Disagreement]:
    """Two columns under a rigid cap, against single ones under the loads that the moments at their tops bring."""
    source = trial.source
    single = changed(cantilever(trial.study), {"pier.top": "fixed", "corrosion": None})
    single = changed(single, {"section.stirrups.spacing": source.log_uniform("tie spacing", 100, 330)})
    load = single["pier"]["axial_load"]
    spacing = short(piers.depth(single["section"]) * source.uniform("spacing", 3.5, 6))
    bent = changed(single, {"pier.columns": 2, "pier.axial_load": 2 * load})
    if has_key("pier.column_spacing"):
        bent["pier"]["column_spacing"] = spacing
    lever = 1.0  # Of the lateral force about the columns' points of no moment, over that of their tops.
    if has_key("pier.mass_above_columns") and source.chance("mass above the columns"):
        bent["pier"]["mass_above_columns"] = short(
            piers.depth(single["section"]) * source.uniform("mass above", 0.5, 2)
        )
        lever += bent["pier"]["mass_above_columns"] / (single["pier"]["height"] / 2)
    column = lengths(single)[0].column
    shift = 0.0
    for _ in range(3):
        moments = [bend(column, 1e3 * (load + side * shift)).moment.max() for side in (1, -1)]
        shift = lever * sum(moments) / spacing / 1e3
    if shift > load:
        return  # A single pier in tension cannot be described.
    columns = [results(changed(single, {"pier.axial_load": load + side * shift})) for side in (1, -1)]
    found = results(bent)
    force = sum(each["largest force"] for each in columns)
    yield from compare("bent-force", "the largest force", found["largest force"], force, rel=0.1, other=bent)
    for name, kind, cause in (
        ("ultimate sway", "bent-ultimate", r"overturning"),
        ("sway at axial failure", "bent-axial-failure", r"overturning.*axial failure"),
    ):
        expected = min(each[name] for each in columns)
        warned = Excuse(cause, r"overestimat|too high")
        for disagreement in compare(kind, f"the {name}", found[name], expected, rel=0.1, high=warned, other=bent):
            trial.run(bent)  # For its warnings.
            yield disagreement
