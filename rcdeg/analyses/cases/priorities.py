"""The cases in order of what repairing each of them now is worth, and the best set within a budget."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rcdeg.analyses.account import Account
from rcdeg.errors import caution
from rcdeg.phrases import say
from rcdeg.results.cases import listed
from rcdeg.results.comparison import mixed_currencies
from rcdeg.results.store import Results
from rcdeg.seismic.priorities import select_repairs


@dataclass(frozen=True, eq=False)
class Priorities:
    """A row a case, best first. `several_sites` and `unvalued` name the cases whose repair needs a word of warning."""

    table: pd.DataFrame
    budget: float | None
    several_sites: list[str]
    unvalued: list[str]


def rank(cases: Mapping[str, Results], budget: float | None) -> Priorities | None:
    """Rank by benefit-cost ratio. With no budget, select each case's repair of greatest net benefit, if it pays."""
    offers = {name: _repairs_now(results) for name, results in cases.items() if "repair" in results}
    if not offers:
        return None
    if currencies := mixed_currencies({name: cases[name].summary for name in offers}):
        named = listed(sorted(set(currencies.values()) - {""}))
        caution(f"The repairs are not ranked or selected, since their costs are in {named}. Convert them to one.")
        return None
    table = pd.concat([rows.assign(case=name) for name, rows in offers.items()], ignore_index=True)
    table = table[np.isfinite(table["loss_avoided"])].reset_index(drop=True)
    table["net_benefit"] = table["loss_avoided"] - table["cost"]
    table["benefit_cost_ratio"] = (table["loss_avoided"] / table["cost"]).fillna(0.0)
    if budget is None:
        best = table.groupby("case")["net_benefit"].idxmax()
        table["selected"] = table.index.isin(best) & (table["net_benefit"] > 0)
    else:
        table["selected"] = select_repairs(table["cost"], table["loss_avoided"], budget, table["case"].tolist())
    table = table.sort_values(["selected", "benefit_cost_ratio"], ascending=False, kind="stable").drop_duplicates(
        "case"
    )
    table = table.sort_values(["benefit_cost_ratio", "loss_avoided"], ascending=False, kind="stable", ignore_index=True)
    first = ["case", "cost", "loss_avoided", "selected", "rank", "benefit_cost_ratio", "net_benefit"]
    table = table.assign(rank=table.index + 1)
    return Priorities(
        table[first + [column for column in table if column not in first]],
        budget,
        [name for name in offers if cases[name]["repair"]["site"].nunique() > 1],
        [name for name in cases if name not in set(table["case"])],
    )


def _repairs_now(results: Results) -> pd.DataFrame:
    """Each way to repair the member at the first age open to it, at its first site, in money of that age."""
    table = results["repair"]
    rows = table[table["site"] == table["site"].iloc[0]]
    rows = rows[rows["repair_age_years"] == rows["repair_age_years"].min()]
    rows = rows[rows["status"] != "bound"]
    sums = rows[["discounted_cost", "loss_avoided", "low", "high"]].div(rows["discount_factor"], axis=0)
    sums = sums.rename(columns={"discounted_cost": "cost", "low": "loss_avoided_low", "high": "loss_avoided_high"})
    # A price that has been discounted and brought back must still fit a budget of just that much.
    sums["cost"] = [float(f"{cost:.12g}") for cost in sums["cost"]]
    return sums.join(rows[["option", "site", "repair_age_years"]])


def tell(found: Priorities | None, account: Account) -> None:
    """Add priorities.csv, with its answer and its warnings."""
    if found is None:
        return
    table = account.tables["priorities"] = found.table
    chosen = table[table["selected"]]
    names = chosen["case"].tolist()
    sums = say(
        "costs {cost:rounded|money} and avoids {avoided:rounded|money} of discounted loss.",
        cost=chosen["cost"].sum(),
        avoided=chosen["loss_avoided"].sum(),
    )
    if found.budget is not None:
        within = say("Within the budget of {budget:rounded|money}, ", budget=found.budget)
        account.headline(
            within + (f"repair {listed(names)} now: that " + sums if names else "no repair that avoids a loss fits.")
        )
    elif names:
        account.headline(f"A repair now pays for {len(names):,} of {len(table):,} cases ({listed(names)}): it " + sums)
    else:
        account.headline("No case's repair, made now, avoids more seismic loss than it costs.")
    if losing := chosen.loc[chosen["net_benefit"] < 0, "case"].tolist():
        caution(
            f"The budget is spent to avoid the most loss, so it includes repairs that cost more than the seismic loss "
            f"they avoid: {listed(losing)}. Without a budget, only repairs that pay are selected."
        )
    if found.several_sites:
        caution(
            f"{listed(found.several_sites)}: the ranking takes the first of several sites. Give each case only its "
            "own hazard curve, by the column hazard.site for instance."
        )
    if found.unvalued:
        caution(f"{listed(found.unvalued)}: no repair was valued, or only by bounds, so the ranking leaves them out.")
