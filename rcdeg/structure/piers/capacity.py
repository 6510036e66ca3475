"""The displacement capacity of a pier: the least of the checks at all levels of its worst column. Units: N and mm.

Thinner bars make the compression zone shallower, and a softer shaft sways further, so a corroded pier's own fibres can
find that rust adds ductility. Tests do not. So the pier as built is checked too, and no limit is put above its own.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from rcdeg.checks import require_kind, require_non_negative
from rcdeg.structure.members.jacketing import jacketed_over
from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers.backbone import mass_sway, sliding_flexibility, without_sliding
from rcdeg.structure.piers.bending import CAUSES
from rcdeg.structure.piers.column import BELOW, Check, columns_of
from rcdeg.structure.piers.cracks import least_strength
from rcdeg.structure.piers.cut_offs import reaching_cut_offs
from rcdeg.structure.piers.demand import shear_demand
from rcdeg.structure.piers.failure_modes import ONSET, as_built, shear_likelihood
from rcdeg.structure.piers.hinge import lapped
from rcdeg.structure.piers.levels import Survey, survey
from rcdeg.structure.piers.limits import ADDED_MODES, FATIGUE, FLEXURE_SHEAR, INSTABILITY, NO_STEEL, SHEAR, SPLICE
from rcdeg.structure.piers.stick import has_strength, stick
from rcdeg.structure.sections.fibres import DEFAULT_STRIPS

__all__ = [
    "ADDED_MODES",
    "FATIGUE",
    "FLEXURE_SHEAR",
    "SHEAR",
    "SPLICE",
    "DisplacementCapacity",
    "checks_along",
    "column_loads",
    "displacement_capacity",
    "least_sway",
    "pier_shear_capacity",
]

#: As multiples of the column's ultimate displacement: where the strength is gone (the median of tests that went on
#: past their ultimate point), and the soonest that it is gone where axial failure comes before that.
SPENT = 2.5
SOONEST_SPENT = 1.25
#: Among the modes of bending, the odds of each fall as this power of its limit. It is assumed, and gives a mode whose
#: limit is a quarter later a third of the odds.
_ODDS_POWER = 5
#: The levels of `checks_along` cut the height into so many parts.
_SHOWN_LEVELS = 40


@dataclass(frozen=True)
class DisplacementCapacity:
    """Top displacements of a pier, in mm. None of them is above that of the pier as built.

    At `ultimate` a cyclic test would have lost a fifth of its moment. It is the least of `limits`, which holds one
    displacement for each way to fail, and `level` is the height of that failure. `likelihoods` has the probability
    that each way is the one seen. `governed_by` is shear or flexure-shear where that is more likely than not, and shear
    before yield wherever its limit is the least. Else it is the least of the other ways.

    The strength is gone at `spent`, and the pier drops its load at `axial_failure`. `moment_limit` (kN·m) is the
    overturning moment that shear or a lap splice allows, and `shear_strength` is in kN. The bars break after three full
    cycles of the plastic displacement `fatigue_amplitude`. The strength falls over the last share `softening` of
    `ultimate`, which is less where springs give a part of that. `shear_demand` (kN) is the shear that bending
    would bring, with the bars as built. What does not apply is infinite.
    """

    first_yield: float
    ultimate: float
    governed_by: str
    limits: Mapping[str, float]
    spent: float = math.inf
    axial_failure: float = math.inf
    moment_limit: float = math.inf
    shear_strength: float = math.inf
    fatigue_amplitude: float = math.inf
    level: float = 0.0
    softening: float = 1 - ONSET
    likelihoods: Mapping[str, float] = field(default_factory=dict)
    shear_demand: float = 0.0

    @property
    def onset(self) -> float:
        """Where the strength starts to fall."""
        return (1 - self.softening) * self.ultimate


@lru_cache(maxsize=64)
def displacement_capacity(pier: Pier, strips: int = DEFAULT_STRIPS) -> DisplacementCapacity:
    """The pier's capacity at its age, by each of its `failure_modes`. It takes milliseconds, and no OpenSees.

    Args:
        pier: The pier at one age.
        strips: Of the fibre mesh across the core.
    """
    require_kind("pier", pier, Pier)
    surveys = _surveys(pier, strips)
    if not surveys:
        return DisplacementCapacity(0.0, 0.0, "no capacity", {})
    checks = _in_order(surveys)
    first = checks[0] = checks[0]._replace(sway=min(check.sway for check in checks))
    limits: dict[str, float] = {}
    for check in checks:
        if not (check.mode in (SHEAR, FLEXURE_SHEAR) and limits.keys() & {SHEAR, FLEXURE_SHEAR}):
            limits.setdefault(check.mode, check.sway)
    likelihoods = _likelihoods(checks, limits)
    axial = min(each.axial_failure for each in surveys)
    footing = min(first.footing, first.sway)
    in_column = first.sway - footing
    spent = min(max(axial, footing + SOONEST_SPENT * in_column), footing + SPENT * in_column)
    own = surveys[0]
    yielding = min(first.sway, *(each.first_yield for each in surveys))
    amplitude = min(each.fatigue_amplitude for each in surveys)
    turned = _plain(stick(replace(pier, hinge="fibre"), strips).pier)

    def of_mass(sway: float) -> float:
        return mass_sway(turned, strips, sway, own.force_limit)

    # Once the strength starts to fall, the springs that slide stretch no further. But all springs unload as the
    # fibres give out, and very soft ones give back so much that the mass gets no farther at all.
    onset = footing + ONSET * in_column
    stretch = 0.0
    if sliding_flexibility(pier) or pier.footing_rotational_stiffness:
        last = min(spent, *(limits.get(mode, math.inf) for mode in (INSTABILITY, *CAUSES)))
        farthest = mass_sway(turned, strips, last, own.force_limit, turns_back=True)
        stretch = min(of_mass(onset) - onset, farthest - first.sway)
    ultimate = first.sway + stretch
    if stretch and amplitude < math.inf:
        amplitude = of_mass(yielding + amplitude) - of_mass(yielding)
    return DisplacementCapacity(
        first_yield=min(of_mass(yielding), ultimate),
        ultimate=ultimate,
        governed_by=_named(likelihoods, limits),
        limits={mode: sway + stretch for mode, sway in limits.items()},
        spent=spent + stretch if pier.failure_modes else math.inf,
        axial_failure=axial + stretch if "axial" in pier.failure_modes else math.inf,
        moment_limit=pier.columns * own.force_limit * pier.height / 1e6,
        shear_strength=pier.columns * own.shear_strength / 1000,
        fatigue_amplitude=amplitude,
        level=first.level,
        softening=max(1 - of_mass(onset) / max(ultimate, 1e-9), 0.0),
        likelihoods=likelihoods,
        shear_demand=pier.columns * own.shear_demand / 1000,
    )


def _likelihoods(checks: list[Check], limits: dict[str, float]) -> dict[str, float]:
    """Shear has that of its first crack, and the other modes share the rest."""
    bending = {mode: max(sway, 1e-9) for mode, sway in limits.items() if mode not in (SHEAR, FLEXURE_SHEAR)}
    least = min(bending.values())
    found = {}
    crack = next((check for check in checks if check.mode in (SHEAR, FLEXURE_SHEAR)), None)
    if crack is not None:
        # The regression knows no laps, and one that slips first spares the crack.
        odds_of_lap = (crack.sway / bending.get(SPLICE, math.inf)) ** _ODDS_POWER
        found[crack.mode] = shear_likelihood(crack.overload, least / crack.sway) / (1 + odds_of_lap)
    odds = {mode: (least / sway) ** _ODDS_POWER for mode, sway in bending.items()}
    rest = (1 - sum(found.values())) / sum(odds.values())
    return found | {mode: rest * each for mode, each in odds.items()}


def _named(likelihoods: dict[str, float], limits: dict[str, float]) -> str:
    """The mode that governs. `limits` run from the least."""
    if next(iter(limits)) == NO_STEEL:
        return NO_STEEL
    for mode in (SHEAR, FLEXURE_SHEAR):
        if likelihoods.get(mode, 0.0) >= 0.5:
            return mode
    if next(iter(limits)) == SHEAR:
        return SHEAR
    return next(mode for mode in limits if mode not in (SHEAR, FLEXURE_SHEAR))


def checks_along(pier: Pier) -> list[Check]:
    """The sway at which each mode would come at each level, were nothing else to fail first. The least governs."""
    levels = tuple(np.linspace(0, pier.height, _SHOWN_LEVELS + 1).tolist())
    ultimate = displacement_capacity(pier).ultimate
    if not ultimate:
        return []
    stretch = ultimate - _in_order(_surveys(pier, DEFAULT_STRIPS))[0].sway
    least: dict[tuple[float, str], Check] = {}
    for check in _in_order(_surveys(pier, DEFAULT_STRIPS, levels)):
        sway = max(check.sway + stretch, ultimate)
        least.setdefault((round(check.level, 3), check.mode), check._replace(sway=sway))
    return [least[key] for key in sorted(least)]


def _in_order(surveys: list[Survey]) -> list[Check]:
    """By sway. Of those that tie but for round-off, the first to be made comes first."""
    checks = [check for each in surveys for check in each.checks]
    return sorted(checks, key=lambda check: float(f"{check.sway:.6g}"))


def _surveys(pier: Pier, strips: int, levels: tuple[float, ...] = ()) -> list[Survey]:
    """`_column_surveys`, with no credit for a partial jacket that outlasts both a full one and none.

    That takes two lengths that yield together, and so strengths that are more nearly equal than they can be known.
    """
    surveys = _column_surveys(pier, strips, levels)
    if not surveys or len({stretch.section.jacket is None for stretch in pier.along}) == 1:
        return surveys
    own = _first_failure(surveys)
    allowed = 0.0
    for length in (pier.shear_span, 0.0):
        allowed = max(allowed, _first_failure(_column_surveys(jacketed_over(pier, length), strips)))
        if own <= allowed:
            return surveys
    return [_scaled(each, allowed / own) for each in surveys]


def _first_failure(surveys: list[Survey]) -> float:
    """The least sway of any check; 0 for a pier that falls."""
    return min((check.sway for each in surveys for check in each.checks), default=0.0)


def _scaled(own: Survey, share: float) -> Survey:
    """With that `share` of each limit but P-delta's."""
    checks = []
    for check in own.checks:
        if check.mode != INSTABILITY:
            check = check._replace(sway=share * check.sway, footing=share * check.footing)
        checks.append(check)
    return replace(own, checks=tuple(checks), fatigue_amplitude=share * own.fatigue_amplitude)


def _column_surveys(pier: Pier, strips: int, levels: tuple[float, ...] = ()) -> list[Survey]:
    """Of each column that differs, at its age and as built; first that under its weight alone. None if one falls."""
    model = stick(replace(pier, hinge="fibre"), strips)
    aged = without_sliding(_plain(model.pier))
    built = _as_built(aged)
    if not (model.stands and has_strength(built, strips)):
        return []
    surveys = []
    for member in dict.fromkeys((aged, built)):
        for load in column_loads(member, strips):
            bent_under = max(load, 0.0) * pier.columns
            column = member if load == member.column_load else replace(member, axial_load=bent_under)
            sound = replace(built, axial_load=column.axial_load)
            if not (has_strength(column, strips) and has_strength(sound, strips)):
                return []
            demand = shear_demand(column, sound, strips, 1000 * load)
            found = survey(column, strips, demand, 1000 * load, levels)
            if column is not member:
                # P-delta acts on the bent as a whole.
                found = replace(found, checks=tuple(check for check in found.checks if check.mode != INSTABILITY))
            surveys.append(found)
            for reaching, relief in reaching_cut_offs(column):
                if has_strength(reaching, strips):
                    surveys.append(_relieved(survey(reaching, strips, demand, 1000 * load), relief, found))
    return surveys


def _relieved(reaching: Survey, relief: float, own: Survey) -> Survey:
    """A column's `own` survey, with the limits that it has once corrosion is `reaching` a cut-off, times `relief`."""
    checks = tuple(
        check._replace(sway=check.footing + relief * (check.sway - check.footing))
        for check in reaching.checks
        if check.mode != INSTABILITY
    )
    return replace(
        own,
        checks=checks,
        fatigue_amplitude=relief * reaching.fatigue_amplitude,
        axial_failure=relief * reaching.axial_failure,
    )


def column_loads(pier: Pier, strips: int = DEFAULT_STRIPS) -> tuple[float, ...]:
    """A column's compression in kN: under the weight and, in a bent, in the outer two at its strength in bending.

    The cap is rigid, so the columns' loads balance the moments under it and that of a mass above it, each in proportion
    to its distance from the middle.
    """
    if pier.column_spacing is None:
        return (pier.column_load,)
    moments = []
    for column in columns_of(pier, strips):
        state = column.at_edges([part.limits.least for part in column.parts])
        first = state.sway.argmin()
        lever = pier.height - state.contraflexure[first] + (pier.mass_above_columns or 0.0)
        moments.append(float(state.force[first] * lever))
    places = pier.column_spacing * (np.arange(pier.columns) - (pier.columns - 1) / 2)
    change = float(pier.columns * max(moments) * places.max() / (places @ places)) / 1000
    return pier.column_load, pier.column_load + change, pier.column_load - change


def _plain(pier: Pier) -> Pier:
    """With nothing that only shaking needs, so that more piers share their surveys."""
    return replace(pier, mass=None, damping=0.05, damping_model="stiffness")


def _as_built(pier: Pier) -> Pier:
    stretches = tuple(replace(piece, section=as_built(piece.section)) for piece in pier.stretches)
    return replace(pier, section=as_built(pier.section), stretches=stretches)


def least_sway(pier: Pier, displacement: Callable[[Pier], float]) -> float:
    """The pier's sway when some level first reaches the `displacement` of the uniform cantilever that stands for it."""
    model = stick(replace(pier, hinge="fibre"))
    if not model.stands:
        return 0.0
    sways = []
    for load in column_loads(model.pier)[:2]:
        member = replace(without_sliding(model.pier), axial_load=load * pier.columns)
        if not has_strength(member, DEFAULT_STRIPS):
            return 0.0
        for column in columns_of(member, DEFAULT_STRIPS):
            demands = []
            for part in column.parts:
                in_lap = part.sense == BELOW and part.edge < (pier.splice_length or 0.0)
                demands.append(displacement(lapped(part.response.model.pier, pier.splice_length if in_lap else None)))
            sways.append(float((column.at_edges(demands).sway * [part.relief for part in column.parts]).min()))
    return mass_sway(_plain(model.pier), DEFAULT_STRIPS, min(sways))


def pier_shear_capacity(pier: Pier, ductility: float = 1.0) -> float:
    """The pier's shear strength in kN, as its failure modes use it: that of the worst crack, times its columns.

    Args:
        pier: The pier at one age.
        ductility: Displacement over that at yield. The strength starts to fall at 2.
    """
    require_kind("pier", pier, Pier)
    require_non_negative("pier", ductility=ductility)
    turned = stick(replace(pier, hinge="fibre")).pier
    span = pier.shear_span
    if has_strength(turned, DEFAULT_STRIPS):
        span = max(columns_of(without_sliding(_plain(turned)), DEFAULT_STRIPS)[0].spans.values())
    return pier.columns * least_strength(turned, span, 1000 * pier.column_load, ductility) / 1000
