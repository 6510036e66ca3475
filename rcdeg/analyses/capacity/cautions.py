"""Where the pushovers of the mean-valued member are not to be relied on."""

import numpy as np

from rcdeg.analyses.capacity import piers
from rcdeg.analyses.capacity.pushover import Case
from rcdeg.analyses.context import Run
from rcdeg.engines.opensees import Pushover
from rcdeg.errors import caution
from rcdeg.lifecycle.ageing import SteelLosses
from rcdeg.phrases import Words, say
from rcdeg.structure import Beam, Pier
from rcdeg.structure.codes import aashto_lrfd_2017
from rcdeg.structure.piers.capacity import SHEAR
from rcdeg.structure.piers.retrofit import covers_part_of_lap
from rcdeg.structure.piers.sparing import STRONGER
from rcdeg.study.rating import DEFAULT_UNIT_WEIGHT
from rcdeg.study.schema.base import needed


def warn_of_member(name: str, cases: list[Case]) -> None:
    """Of one beam or pier, or of piers that are alike at every age."""

    def warn(ages: list[float], text: Words) -> None:
        if ages:
            some = f"{len(ages)} ages from {ages[0]:g} to {ages[-1]:g}"
            caution(f"At {', '.join(f'{age:g}' for age in ages) if len(ages) <= 6 else some} years " + text)

    done = {case.age: case.capacity for case in cases if case.capacity}
    for status, text in {
        "not_converged": f"the pushover of {name} did not converge up to its ultimate point, so its capacity is left "
        "empty.",
        "no_capacity": f"{name} has no strength left to resist a load.",
    }.items():
        warn([age for age, found in done.items() if found.curve.status == status], text)
    member = cases[0].member
    if isinstance(member, Pier):
        if member.columns > 1 and member.top == "fixed" and member.column_spacing is None:
            caution(
                "Overturning changes the axial loads of a bent's columns, which is left out. The leeward column loses "
                "ductility and drops its load sooner, and the windward one loses shear strength, so the displacements "
                "at the ultimate point and at axial failure are overestimated. Give column_spacing."
            )
        if member.column_spacing is not None and member.mass_above_columns is None:
            caution(
                "The bent's mass is taken at the tops of its columns. One that lies above them overturns it more, "
                "so the displacement capacity is too high. Give mass_above_columns."
            )
        if unseating := {age: said for age, at in done.items() if (said := _unseating(name, member, at.curve))}:
            warn(list(unseating), unseating[min(unseating)])
        if cut := {age: said for age, at in done.items() if (said := _cut_by_springs(name, at.limits, at.curve))}:
            warn(list(cut), cut[max(cut)])
        short = {age: at.limits for age, at in done.items() if at.limits and at.limits.jacket_is_short}
        warn(
            [age for age, at in done.items() if at.limits and at.limits.jacket_harms],
            f"the ultimate displacement of {name} is over 5 % lower in its jacket than without. A jacket can move the "
            "hinge into a weaker length, raise the shear, or stretch brittle bars further.",
        )
        if short:
            warn(list(short), _short_jacket(name, max(short.values(), key=lambda each: each.jacket_length or 0.0)))
        warn(
            [case.age for case in cases if isinstance(case.member, Pier) and piers.rocks(case.member)],
            f"{name} has lost so much steel that it resists mainly by rocking under its weight. Its results then "
            + piers.ROCKING,
        )
        warn(
            [age for age, at in done.items() if at.limits and piers.squat_in_shear(member, at.limits.capacity)],
            f"{name} is squat and may fail in shear. Squat rectangular columns did so in tests at about "
            f"{piers.SQUAT_RATIO:g} of the predicted drift, so its ultimate displacement is likely too high and its "
            f"risk too low. Compare with capacity_factor = {piers.SQUAT_RATIO:g}.",
        )
        warn(
            [age for age, found in done.items() if found.curve.governed_by == SHEAR],
            f"{name} has less shear strength than bending would bring with sound bars, so it can fail in shear before "
            "it yields or as it hardens. That failure is brittle, and its drift is the least certain.",
        )
        warn(
            [case.age for case in cases if isinstance(case.member, Pier) and piers.lap_holds_less(case.member)],
            f"the lap splice of {name} holds less than its section. The stress block's moment, and any interaction "
            "diagram, are for continuous bars and too high.",
        )
        warn(
            [case.age for case in cases if isinstance(case.member, Pier) and covers_part_of_lap(case.member)],
            f"the jacket of {name} covers only a part of its lap splice. No test supports the gain from that, so its "
            "displacement capacity may be too high. Cover the whole lap.",
        )
        gaps = {
            age: piers.long_gap(name, at.limits.capacity.ultimate, at.limits.gaps_unheld)
            for age, at in done.items()
            if at.limits and at.limits.gaps_unheld is not None
        }
        if gaps:
            warn(list(gaps), gaps[max(gaps)])
        if spared := {age: at.limits for age, at in done.items() if at.limits and at.limits.is_spared}:
            text = (
                "yielding elsewhere spares the worst length of {name}. With the other lengths sound and {more:.0f|%} "
                "stronger, it gives {limits.worst_alone:,.0f|~mm} for {limits.capacity.ultimate:,.0f|mm}. If they are "
                "stronger than given, the displacement capacity is too high and the risk too low. Check it with the "
                "worst zone taken as far as the hinge."
            )
            warn(list(spared), say(text, name=name, limits=spared[max(spared)], more=STRONGER - 1))
        shares = {
            age: at.curve.ultimate.displacement / at.limits.capacity.ultimate
            for age, at in done.items()
            if at.curve.status == "ok" and at.limits and at.limits.capacity.ultimate > 0
        }
        warn(
            [age for age, share in shares.items() if share < 1 - piers.SHORTFALL],
            say(
                "the pushover of {name} ends up to {short:.0f|%} before the displacement capacity that sets its damage "
                "states, so those come too late and its risk is too low. Lower capacity_factor by as much.",
                name=name,
                short=1 - min(shares.values(), default=1.0),
            ),
        )
        if "shear" in member.failure_modes:
            return
    if weak := [age for age, at in done.items() if at.curve.status == "ok" and at.shear_capacity < at.shear_demand]:
        text = (
            "the shear capacity of {name} is below its flexural demand ({worst.shear_capacity:,.0f|~kN} against "
            "{worst.shear_demand:,.0f|kN} at {age:g|years}). It may fail in shear first, which its curve does "
            "not represent, so its strength and ductility may be overstated."
        )
        age = min(weak, key=lambda age: done[age].shear_capacity / done[age].shear_demand)
        warn(weak, say(text, name=name, worst=done[age], age=age))


def _short_jacket(name: str, limits: piers.PierLimits) -> Words:
    return say(
        "the jacket of {name} is too short: it fails {level:.1f|m} above the base, at {own:,.0f|mm} where a full "
        "jacket gives {full:,.0f|mm}. It must reach {length:.1f|m} from each end that takes a moment.",
        name=name,
        level=limits.level / 1000,
        own=limits.capacity.ultimate,
        full=limits.in_full_jacket,
        length=(limits.jacket_length or 0.0) / 1000,
    )


def _cut_by_springs(name: str, limits: piers.PierLimits | None, curve: Pushover) -> Words | None:
    """What to say if the displacement capacity comes before the strength that the column has without its springs."""
    if limits is None or limits.rigid_moment is None or curve.status != "ok":
        return None
    if curve.peak.moment >= (1 - piers.LOST_TO_SPRINGS) * limits.rigid_moment:
        return None
    return say(
        "the springs of {name} take up its displacement capacity before the column has reached its strength in the "
        "direction of the push. So the pushover's moment is too low: {found:,.0f|~kN·m} for {rigid:,.0f|kN·m}.",
        name=name,
        found=curve.peak.moment,
        rigid=limits.rigid_moment,
    )


def _unseating(name: str, pier: Pier, curve: Pushover) -> Words | None:
    """What to say if the bearings stretch past the code's seat for the shortest deck. A study gives no seat."""
    if pier.bearing_stiffness is None or curve.status != "ok":
        return None
    seat = aashto_lrfd_2017.N(L=0.0, H=pier.height)
    stretch = np.maximum.accumulate(1000 * curve.force / pier.bearing_stiffness)
    if stretch[-1] <= seat:
        return None
    return say(
        "the bearings of {name} stretch by up to {stretch:,.0f|mm}, and pass AASHTO's least support length of "
        "{seat:,.0f|mm} at a drift of {drift:.2g}. In the model they never slide or fail, and the deck never leaves "
        "its seat. If it does, the ultimate displacement is too high and the risk too low. Check the seat and the "
        "bearings, and give the drift that they allow as ida.collapse_drift.",
        name=name,
        stretch=stretch[-1],
        seat=seat,
        drift=np.interp(seat, stretch, curve.displacement) / pier.height,
    )


def warn_of_own_weight(run: Run, cases: list[Case]) -> None:
    """Of a uniformly loaded beam, whose collapse load includes that weight."""
    unit_weight = needed(run.mean.concrete, "concrete").unit_weight or DEFAULT_UNIT_WEIGHT
    for case in cases:
        along = case.capacity and case.capacity.along
        weight = unit_weight * case.member.section.shape.area / 1e6
        if along and isinstance(case.member, Beam) and case.member.shear_span is None and 0 < along.load < weight:
            text = "At {age:g|years} the beam collapses under {load:.3g|kN/m}, less than its weight, {own:.3g|kN/m}."
            caution(say(text, age=case.age, load=along.load, own=weight))
            return


def warn_of_losses(ages: tuple[float, ...], losses: SteelLosses) -> None:
    """Of a pier at mean values, whatever effects are switched on."""
    worst = losses.bars[0].max(axis=1)
    if (beyond := np.flatnonzero(worst > piers.TESTED_LOSS + 1e-9)).size:
        caution(
            f"From {ages[beyond[0]]:g} years a pier's bars have lost over {100 * piers.TESTED_LOSS:.0f} % of their "
            f"area (up to {100 * worst.max():.0f} %). The model of a corroded pier is tested only that far, so its "
            "displacement capacity there is an extrapolation, which may err either way."
        )
    if (gone := np.flatnonzero(losses.bars[0].min(axis=1) > 1 - 1e-6)).size:
        caution(f"From {ages[gone[0]]:g} years all the longitudinal steel of a pier is gone. Check the corrosion rate.")


def warn_of_short_loops(cases: list[Case]) -> None:
    if short := [(case, case.loops.status) for case in cases if case.loops and case.loops.status != "ok"]:
        case, status = short[0]
        caution(
            f"{len(short)} of {len(cases)} cyclic pushovers stopped before the end of the history, first for "
            f"{case.name} at {case.age:g} years ({status.replace('_', ' ')})."
        )
