"""What the pushovers say, and the models that they rest on."""

import numpy as np

from rcdeg.analyses.account import Account
from rcdeg.analyses.capacity import cautions, piers, tables
from rcdeg.analyses.capacity.along import warn_of_lost_bars, warn_of_top_steel
from rcdeg.analyses.capacity.idle import warn_of_idle_keys
from rcdeg.analyses.capacity.pushover import Capacity, Case, Pushovers
from rcdeg.analyses.capacity.sampled import LABEL, SampledBeams
from rcdeg.analyses.context import Run
from rcdeg.errors import caution
from rcdeg.phrases import differ, joined, say
from rcdeg.structure import Beam, Pier
from rcdeg.structure.materials.bar_laws import source_of
from rcdeg.structure.materials.degradation import SOURCES, TESTED_LOSS
from rcdeg.structure.members.pier import FAILURE_MODES
from rcdeg.structure.piers.backbone import sliding_flexibility
from rcdeg.structure.piers.capacity import SHEAR
from rcdeg.study.members import part_studies


def of_pushovers(run: Run, result: Pushovers) -> Account:
    account = Account("pushover", tables.of_pushovers(result))
    cases = result.cases
    shapes = {case.pier: case.member.section.shape for case in cases}
    account.summary["section_outlines"] = [
        [ring[:: 5 if shape.is_round and len(ring) > 72 else 1].round(1) for ring in (shape.outline(), *shape.holes())]
        for shape in shapes.values()
    ]
    count = len(cases) // len(run.study.ages)
    alike: dict[tuple[Beam | Pier, ...], list[int]] = {}
    for index in range(count):
        alike.setdefault(tuple(case.member for case in cases[index::count]), []).append(index)
    for first, *others in alike.values():
        numbers = ", ".join(str(index + 1) for index in (first, *others[:-1]))
        name = f"each of piers {numbers} and {others[-1] + 1}" if others else cases[first].name
        cautions.warn_of_member(name, cases[first::count])
        member = cases[first].member
        if isinstance(member, Beam) and member.supports:
            _tell_continuous([case for case in cases if case.age >= run.study.now], account)
        else:
            _tell(name, [case for case in cases[first::count] if case.age >= run.study.now], account)
    if beams := [case.member for case in cases if isinstance(case.member, Beam)]:
        warn_of_top_steel(beams, run.study.ages)
        cautions.warn_of_own_weight(run, cases)
    else:
        warn_of_idle_keys(run.study, [case.member for case in cases if isinstance(case.member, Pier)])
    cautions.warn_of_short_loops(cases)
    limits = [(case.age, case.capacity.limits) for case in cases if case.capacity]
    if spared := sorted({age for age, each in limits if each and each.is_spared}):
        account.summary["spared_at_ages"] = spared
    if held := sorted({age for age, each in limits if each and each.gaps_unheld is not None}):
        account.summary["long_gap_at_ages"] = held
    _cite(run, account)
    _cite_modes([case.member for case in cases[:count] if isinstance(case.member, Pier)], account)
    return account


def _tell(name: str, cases: list[Case], account: Account) -> None:
    known = [(case.age, at) for case in cases if (at := case.capacity) and at.curve.status != "not_converged"]
    if not known:
        return
    start, first = known[0]
    end, last = known[-1]
    varies = any(isinstance(case.member, Pier) and case.member.stretches for case in cases)
    text = f"At mean values {name} resists " + say(
        "{first:rounded|kN·m} at {age:g|years}", first=first.moment, age=start
    )
    if last is not first and all(each.moment == first.moment for _, each in known):
        text += say(" and the same at {age:g|years}", age=end)
    elif last is not first:
        text += say(" and {last:rounded|kN·m} at {age:g|years}", last=last.moment, age=end)
        if varies and first.moment > 0:
            # The two moments may be those of different sections, so only the forces compare.
            kept = " in the section that then governs (the largest force keeps {share:.0f|%})"
            text += say(kept, share=last.curve.force.max() / first.curve.force.max())
        elif first.moment > 0:
            text += say(" ({share:.0f|%} of that)", share=last.moment / first.moment)
    if _held_by_shear(cases[-1].member, last):
        text += ", which is all that its shear strength allows"
    text += say("; the stress block gives {analytical:rounded|kN·m}", analytical=last.analytical)
    if last.curve.status == "ok":
        ending = ". At that age it {ends} {curve.governed_by}, at {curve.ultimate.displacement:,.0f|mm}"
        text += say(ending, ends=_ends(last.curve.governed_by), curve=last.curve)
        if last.limits and last.limits.level:
            text += say(", in the section {level:g|m} above the base", level=last.limits.level / 1000)
        if last.along and last.curve.governed_by == SHEAR:
            text += say(" of deflection and {curve.ultimate.moment:rounded|kN·m}", curve=last.curve)
        elif last.along:
            text += say(" of deflection, {at:.1f|m} from the left end", at=last.along.position / 1000)
    account.answer(text + ".")
    if last.limits and (close := piers.close_modes(last.limits.capacity)):
        account.headline(
            say("At {age:g|years} {name} may fail in several ways: {ways}.", age=end, name=name, ways=close)
        )
    if first.limits and last.limits and first.curve.status == "ok":
        codes = (
            "At {age:g|years} {name} reaches its ultimate displacement at {curve.ultimate.displacement:,.0f|mm}, by "
            "{curve.governed_by}. Eurocode 8-3 allows {codes.eurocode:,.0f|mm} at near collapse, and Caltrans "
            "{codes.caltrans:,.0f|mm}; neither figure includes shear failure."
        )
        account.headline(say(codes, age=start, name=name, curve=first.curve, codes=first.limits))


def _held_by_shear(member: Beam | Pier, capacity: Capacity) -> bool:
    """Whether a pier's overturning moment is held to its shear strength times its height."""
    if not isinstance(member, Pier) or capacity.limits is None or capacity.curve.status != "ok":
        return False
    peak = capacity.curve.peak
    sway = peak.displacement - 1000 * peak.force * sliding_flexibility(member)
    overturning = peak.force + member.axial_load * sway / member.height
    return overturning > 0.999 * capacity.limits.capacity.shear_strength


def _ends(cause: str) -> str:
    return "reaches the" if cause.endswith("limit") else "fails by"


def _tell_continuous(cases: list[Case], account: Account) -> None:
    known = [
        (case.age, at.along, at.curve) for case in cases if (at := case.capacity) and at.along and at.along.load >= 0
    ]
    if not known:
        return
    ends = [known[0], *known[1:][-1:]]
    _, last, curve = known[-1]
    loads = (say("{load:rounded|kN/m} at {age:g|years}", load=along.load, age=age) for age, along, _ in ends)
    text = "At mean values the beam collapses under " + joined(" and ", loads) + ", its own weight included"
    text += say("; the plastic mechanism then gives {load:rounded|kN/m}", load=last.plastic_load)
    if curve.governed_by == SHEAR:
        load = last.load * curve.ultimate.force / curve.peak.force
        text += say(". At that age it fails by shear first, at {load:rounded|kN/m}", load=load)
    elif curve.status == "ok":
        text += say(
            ". At that age it {ends} {curve.governed_by}" + f" in {last.bending}" * bool(last.bending),
            ends=_ends(curve.governed_by),
            curve=curve,
        ) + say(", {at:.1f|m} from the left end", at=last.position / 1000)
    account.answer(text + ".")
    parts = (
        f"in {bending} is "
        + joined(
            " and ",
            (
                say(
                    "{moment:rounded|kN·m} at {age:g|years} (stress block: {block:rounded|kN·m})",
                    moment=along.least(bending),
                    block=along.least(bending, "analytical"),
                    age=age,
                )
                for age, along, _ in ends
            ),
        )
        for bending in ("sagging", "hogging")
    )
    account.headline("The least capacity " + joined("; that ", parts) + ".")
    if broken := [(age, along) for age, along, _ in known if along.first_loss < along.load]:
        warning = (
            "At {age:g|years} a hinge over a support runs out of rotation at {along.first_loss:rounded|kN/m}. The "
            "collapse load of {along.load:rounded|kN/m} is that of the spans without its moment, and is too high "
            "unless the bottom bars are anchored there and the broken section still carries its shear."
        )
        caution(say(warning, age=broken[0][0], along=broken[0][1]))
    carrying = {age for age, along, _ in known if along.load > 0}
    warn_of_lost_bars({c.age: c.member for c in cases if c.age in carrying and isinstance(c.member, Beam)})


def _cite_modes(members: list[Pier], account: Account) -> None:
    for pier in members:
        for mode in pier.failure_modes:
            if mode != "splice" or pier.splice_length is not None:
                account.cite(*piers.SOURCES[mode])
        if "shear" not in pier.failure_modes:
            account.cite("Shear beside the pushover", "Sezen and Moehle (2004); Kowalsky and Priestley (2000)")
    needed = [mode for mode in FAILURE_MODES if mode != "splice" or any(pier.splice_length for pier in members)]
    if off := [mode for mode in needed if any(mode not in pier.failure_modes for pier in members)]:
        caution(
            f"These failure modes are switched off: {', '.join(off)}. In tests they often govern, so the displacement "
            "capacity may be too high and the risk too low."
        )


def _cite(run: Run, account: Account) -> None:
    """Record the models in use, and warn where the mean-valued member takes one past its tests."""
    beam = run.study.beam is not None
    account.cite("Stress block", "Eurocode 2 (2004)")
    account.cite("Confined and unconfined concrete", "Mander, Priestley and Park (1988)")
    if beam:
        account.cite("Shear beside the pushover", "Bažant and Kim (1984)")
    for part, losses in zip(part_studies(run.mean), run.mean_losses, strict=True):
        if part.corrosion is None:
            continue
        if not beam:
            cautions.warn_of_losses(run.study.ages, losses)
        unused = {"area"} if beam else {"area", "bond"}
        for effect in (effect for effect in part.corrosion.effects if effect not in unused):
            law, source = SOURCES[effect]
            laws = part.corrosion.degradation_laws()
            chosen = {"yield": laws.yield_stress, "ductility": laws.ultimate_strain}.get(effect)
            if chosen is not None:
                account.cite(law, source_of(chosen))
                continue
            account.cite(law, source)
            if losses.average.max() > TESTED_LOSS.get(effect, 1.0):
                caution(
                    f"{law}: the model is tested up to {100 * TESTED_LOSS[effect]:.0f} % steel loss, and is used here "
                    f"up to {np.ceil(1000 * losses.average.max() - 1e-6) / 10:g} %."
                )


def of_sampled_beams(beams: SampledBeams) -> Account:
    account = Account("capacity", tables.of_sampled_beams(beams))
    if stuck := np.sum(beams.status == "not_converged"):
        caution(f"{stuck:,} of {beams.status.size:,} {LABEL} did not converge; their capacity is left empty.")
    last = (beams.moments if beams.collapse_loads is None else beams.collapse_loads)[:, -1]
    if (last := last[~np.isnan(last)]).size:
        low, median, high = np.quantile(last, [0.05, 0.5, 0.95])
        text = "At {age:g|years} the median of {count:,} sampled beams resists {median:rounded|kN·m}"
        if differ(low, high, "rounded"):
            text += "; 90 % of them lie between {low:rounded|~kN·m} and {high:rounded|kN·m}"
        if beams.collapse_loads is not None:
            text = text.replace("resists", "collapses under").replace("kN·m", "kN/m")
        account.headline(say(text + ".", age=beams.ages[-1], count=last.size, median=median, low=low, high=high))
    return account
