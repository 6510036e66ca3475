"""Zones that slide, jackets that grow, and the face on which a round pier corrodes."""

import itertools
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from verification.checks.piers import scripted
from verification.checks.piers.whole_height import fibre_ultimates
from verification.draws import piers
from verification.frame import Disagreement, Excuse, Study, Trial, changed, check, compare, get
from verification.frame.source import short
from verification.references.piers import shear
from verification.relations.piers.supports import SPARED

STEPS_A_DEPTH = 40
STRIDE = 4


def ultimate(study: Study) -> float:
    return float(scripted.capacity(study).ultimate)


@check(families=["zoned_pier"])
def zone_slides_smoothly(trial: Trial) -> Iterator[Disagreement]:
    zone = get(trial.study, "corrosion.zones.0")
    height = trial.study["pier"]["height"]

    def placed(level: float) -> dict[str, Any]:
        end = min(level + zone["end"] - zone["start"], height)
        return {"corrosion.zones.0.start": level, "corrosion.zones.0.end": end}

    yield from _jumps(trial, "zone-slides", placed, first=0)


@check(families=["jacketed_pier"])
def jacket_grows_smoothly(trial: Trial) -> Iterator[Disagreement]:
    yield from _jumps(trial, "jacket-grows", lambda level: {"jacket.end": level}, first=STRIDE * 2)


@check(families=["jacketed_pier"])
def jacket_never_harms_a_pier(trial: Trial) -> Iterator[Disagreement]:
    """The drawn jacket and a whole steel one, on the drawn pier and on one that is corroded at its foot.

    A jacket can really harm: by breaking corroded bars sooner, or by loading a worse length above it more, in bending
    or in shear. Where the references show that too, a warning excuses it. So does one that the bare pier's figure
    rests on its base yielding first, which any jacket there ends.
    """
    source = trial.source
    shell = {"kind": "steel", "thickness": source.uniform("shell", 8, 16), "fy": source.uniform("fy", 235, 360)}
    foot = {"end": trial.study["pier"]["height"] * source.uniform("end", 0.1, 0.3), **piers.losses(source)}
    foot["loss"] = source.uniform("bars", 0.1, 0.35)
    slender = {
        "corrosion": {"zones": [foot]},
        "pier.height": piers.depth(trial.study["section"]) * source.uniform("slenderness", 5, 8),
    }
    for study in (trial.study, changed(trial.study, slender)):
        bare = ultimate(changed(study, {"jacket": None}))
        for jacket in (study["jacket"], shell):
            inside = changed(study, {"jacket": jacket})
            found = ultimate(inside)
            if found >= 0.95 * bare:
                continue
            detail = f"the ultimate displacement is {found:.0f} mm in the jacket, and {bare:.0f} mm without"
            kept = (_by_references(inside) / _by_references(changed(study, {"jacket": None}))).min()
            if kept < 0.97:
                trial.run(inside)  # For its warnings.
                warned = Excuse(r"jacket", r"lower .*than without")
                yield Disagreement(
                    "jacket-harms-as-in-fibres", f"{detail}; the references keep {kept:.0%}", warned, inside
                )
            else:
                spared = SPARED.given_by(trial.run(changed(study, {"jacket": None})).warnings)
                yield Disagreement(f"{jacket['kind']}-jacket-harms", detail, SPARED if spared else None, inside)


@check(families=["jacketed_pier"], share=0.5)
def a_gain_from_a_long_gap_is_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """A jacket starts above the footing by more than the usual 50 mm. The fibres give the bare length no help."""
    start = max(short(piers.depth(trial.study["section"]) * trial.source.uniform("start", 0.08, 0.3)), 55)
    study = changed(trial.study, {"jacket.start": start, "jacket.end": None, "pier.capacity_factor": None})
    found = ultimate(study)
    most = fibre_ultimates(study).max()
    if found > 1.3 * most and not any("No test supports that gain" in str(text) for text in trial.run(study).warnings):
        detail = f"a gap of {start:.0f} mm gives {found:.0f} mm, and the fibres give way by {most:.0f} mm"
        yield Disagreement("long-gap-unsaid", detail, other=study)
    if found > 1.3 * most and not trial.run(study).summary.get("long_gap_at_ages"):
        yield Disagreement(
            "long-gap-undoubted", f"a gap of {start:.0f} mm raises no doubt in the judgement", other=study
        )


def _by_references(study: Study) -> np.ndarray:
    """The ultimate displacement under each reading of the fibres, and of those with the cracks."""
    by_fibres = fibre_ultimates(study)
    if "shear" not in study["pier"].get("failure_modes", ["shear"]):
        return by_fibres
    return np.append(by_fibres, np.minimum(by_fibres, shear.at_every_level(study)[1]))


@check(lambda study: "diameter" in study["section"], families=["uniform_pier", "zoned_pier"])
def round_pier_has_no_best_side(trial: Trial) -> Iterator[Disagreement]:
    loss = {"loss": trial.source.uniform("bars", 0.12, 0.4), "stirrup_loss": trial.source.uniform("ties", 0.2, 0.6)}
    front, left = (
        changed(trial.study, {"corrosion": {**loss, "faces": [face]}, "pushover.direction": None})
        for face in ("front", "left")
    )
    what = "with the left corroded, not the front,"
    yield from compare(
        "round-pier-side", f"{what} the ultimate sway", ultimate(left), ultimate(front), rel=0.02, other=left
    )
    found, expected = (scripted.pushover(study).peak.moment for study in (left, front))
    yield from compare("round-pier-side", f"{what} the peak moment", found, expected, rel=0.02, other=left)


def _jumps(trial: Trial, kind: str, changes: Callable[[float], Study], first: int) -> Iterator[Disagreement]:
    """Go up two depths in strides, and take every fortieth of the depth within a stride that changed much."""
    step = piers.depth(trial.study["section"]) / STEPS_A_DEPTH

    @cache
    def at(index: int) -> float:
        return ultimate(changed(trial.study, changes(round(index * step, 1))))

    for start in range(first, 2 * STEPS_A_DEPTH, STRIDE):
        if abs(np.log(at(start + STRIDE) / at(start))) < 0.12:
            continue
        for lower, upper in itertools.pairwise(range(start, start + STRIDE + 1)):
            if min(at(lower), at(upper)) < 0.8 * max(at(lower), at(upper)):
                detail = (
                    f"the ultimate displacement goes from {at(lower):.0f} to {at(upper):.0f} mm "
                    f"between the levels {lower * step:.0f} and {upper * step:.0f} mm"
                )
                other = changed(trial.study, changes(round(upper * step, 1)))
                yield Disagreement(f"{kind}-with-a-jump", detail, other=other)
                return


@check(families=["zoned_pier"], share=0.5)
def a_gain_from_more_loss_is_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """The base corrodes until it is about as weak, for its moment, as a worse zone above it."""
    source = trial.source
    height = trial.study["pier"]["height"]
    start = short(height * source.uniform("start", 0.1, 0.2))
    upper = {"start": start, "end": short(2 * start), "loss": source.uniform("upper", 0.3, 0.4), "stirrup_loss": 0.6}
    alone = changed(trial.study, {"corrosion": {"zones": [upper]}})
    before = scripted.capacity(alone).ultimate
    loss = source.uniform("base", 0.1, 0.25)
    base = {"start": 0.0, "end": start, "loss": loss, "stirrup_loss": loss}
    both = changed(alone, {"corrosion.zones": [upper, base]})
    results = trial.run(both)
    after = results.capacity.ultimate_displacement_mm.iloc[-1]
    if after > 1.22 * before and not any("spares the worst length" in str(text) for text in results.warnings):
        detail = f"a loss of {loss:.0%} at the base takes the ultimate displacement from {before:.0f} to {after:.0f} mm"
        yield Disagreement("more-loss-helps-unsaid", detail, other=both, first=alone)
