"""What the designs say, and when to doubt them."""

import numpy as np
import pandas as pd

from rcdeg.analyses.account import Account
from rcdeg.analyses.context import Run
from rcdeg.analyses.design import tables
from rcdeg.analyses.design.girder import DesignedGirder
from rcdeg.analyses.design.section import DesignedSection
from rcdeg.errors import caution
from rcdeg.phrases import Phrase, say
from rcdeg.study.schema.base import needed

_SLENDER = 50


def of_girders(run: Run, found: list[DesignedGirder]) -> Account:
    account = Account("design", tables.of_girders(found), counts={"designs": len(found)})
    account.cite("Least-cost girder", "Frangopol, Lin and Estes (1997), Eq. 15 to 36")
    designs = account.tables["design"]
    longest = designs[designs["life_years"] == designs["life_years"].max()]
    for _, rows in longest.groupby(["failure_cost", "target_beta"], dropna=False):
        account.decision(_girder_words(rows))
    for each in found:
        if each.at_edge and not each.rounded:
            caution(
                f"For a failure cost of {each.failure_cost:,.0f} the lifetime cost is still falling at a reliability "
                f"index of {each.design.target_beta:g}, the edge of the range tried, so that design is not an optimum."
            )
    if needed(run.study.beam, "beam").span > _SLENDER * min(each.design.girder.flange_width for each in found):
        caution(
            f"A designed girder spans over {_SLENDER} times the width of its top. Lateral stability is not checked: "
            "brace it by the deck, or set design.girder.bounds.flange_width."
        )
    return account


def _girder_words(rows: pd.DataFrame) -> Phrase:
    """Of one design and, after it, the same with real bars."""
    row = rows.iloc[0]
    real = rows.iloc[-1]
    life = " after {row.life_years:g|years}" if row.life_years else ""
    if np.isnan(row.failure_cost):
        text = "The cheapest girder found with a reliability index of {row.target_beta:g}"
        text += " in each limit state" + life + " costs {row.cost:,.1f|money}"
        text += ", and has a system reliability index of {row.system_beta:.2f}"
    else:
        text = "For a failure cost of {row.failure_cost:,.0f|money}, the least lifetime cost is "
        text += "{row.lifetime_cost:,.1f|money}, "
        text += "at a system reliability index of {row.system_beta:.2f}" + life
        text += ". That girder costs {row.cost:,.1f|money}"
    text += ". It is {height:,.0f|~mm} by {row.web_width_mm:,.0f|mm}, with {row.steel_area_mm2:,.0f|mm²} of steel."
    if real.rounded:
        text += " With {real.bar_count:.0f} bars of {real.bar_diameter_mm:g|mm} it costs {real.cost:,.1f|money}."
    text += (
        f" Simulation {'confirms' if (rows['status'] == 'confirmed').all() else 'does not confirm'} its reliability."
    )
    return say(text, row=row, real=real, height=row.flange_thickness_mm + row.web_height_mm)


def of_sections(found: list[DesignedSection]) -> Account:
    account = Account("design", tables.of_sections(found), counts={"designs": len(found)})
    first = found[0].design
    account.summary["design"] = {"candidates": first.candidates, "analysed": first.analysed}
    account.cite("Lifetime design of a section", "Pakiding, Eq. 1 to 12")
    ignoring = {each.design.cost_ratio: each for each in found if each.basis == "intact"}
    for number, each in enumerate((each for each in found if each.basis == "lifetime"), 1):
        age = each.problem.ages[each.tightest]
        target = each.problem.targets[each.tightest]
        if not each.confirmed:
            caution(
                f"Simulation gives design {number} a reliability index of {each.simulated.beta:.2f} at {age:g} years, "
                f"under the target of {target:.2f}, so it is unsafe. Offer a deeper section or more steel."
            )
        text = say(
            "With steel at {design.cost_ratio:g} times the cost of concrete, the cheapest section that meets the "
            "target for {life:g|years} is {design.section.height:g|mm} deep, with {design.steel_area:,.0f|mm²} of "
            "steel and {design.section.inset:g|mm} to the bar centres.",
            design=each.design,
            life=each.problem.life,
        )
        if not each.confirmed:
            text += " That is by the lognormal index alone: simulation shows that it falls short."
        elif each.margin:
            text += say(" Simulation showed that its lognormal index must be {more:.2f} higher.", more=each.margin)
        if (intact := ignoring.get(each.design.cost_ratio)) and intact.below_target_age is not None:
            text += say(
                " Ignoring corrosion would save {saving:.0f|%}, and fall below the target at {age:.1f|years}.",
                saving=1 - intact.design.cost / each.design.cost,
                age=intact.below_target_age,
            )
        account.decision(text)
    return account
