"""What differs between cases: their inputs, and the key results that follow."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rcdeg.results.store import Results, Summary
from rcdeg.study import inputs

AGE = "age_years"
#: Under any other status, a number may be a bound and not the result itself.
_SOUND = ("", "nan", "ok", "fitted", "no_scatter", "confirmed")


@dataclass(frozen=True)
class Measure:
    """A key result: `column` of `table` in the rows that match `where`, and the `worst` of several at one age.

    Rows that differ in `apart`, such as the sites, are results of their own. Changes in a measure that is `absolute`
    are differences, and otherwise ratios.
    """

    name: str
    label: str
    unit: str
    table: str
    column: str
    where: tuple[str, str] | None = None
    worst: str = "min"
    apart: str | None = None
    absolute: bool = False

    @property
    def is_money(self) -> bool:
        return self.unit == "money" or self.name.endswith("_cost")

    def part(self, of: str) -> str:
        """The site, limit, design or intensity measure `of`, in words."""
        return f"{self.apart} {of}" if self.apart in ("limit", "design") else of

    def title(self, of: str) -> str:
        """The label, for one site, limit, design or intensity measure if `of` names it."""
        if of and self.apart:
            return f"{self.label} {'at' if self.apart == 'site' else 'for'} {self.part(of)}"
        return self.label.replace("intensity", of or "intensity")


MEASURES = (
    Measure("initiation", "Mean time to corrosion", "years", "service_life", "mean", ("quantity", "initiation_years")),
    Measure("steel_loss", "Mean steel loss", "%", "corrosion", "steel_loss_mean", worst="max", absolute=True),
    Measure(
        "worst_face", "Steel loss on the worst face", "%", "corrosion", "worst_face_loss_mean", worst="max",
        absolute=True,
    ),
    Measure("moment", "Moment capacity", "kN·m", "capacity", "fe_moment_knm"),
    Measure("hogging", "Hogging moment capacity", "kN·m", "capacity", "hogging_moment_knm"),
    Measure("collapse_load", "Collapse load", "kN/m", "capacity", "collapse_load_kn_per_m"),
    Measure("ultimate", "Ultimate displacement", "mm", "capacity", "ultimate_displacement_mm"),
    Measure("rating", "Rating factor at the case's own level", "", "rating", "rating_factor"),
    Measure("legal", "Rating factor for legal loads", "", "rating_vehicles", "rating_factor", ("level", "legal")),
    Measure("reliability", "Reliability index", "", "reliability", "beta", absolute=True),
    Measure("interval", "Best repair interval", "years", "maintenance", "optimal_interval_years", apart="limit"),
    Measure("repair_cost", "Expected cost of repairs", "", "maintenance", "expected_cost", apart="limit"),
    Measure("design_cost", "Cost of the design", "", "design", "cost", apart="design"),
    Measure("slight_median", "Median intensity at slight damage", "g", "fragility", "median_g", ("limit_state", "SD")),
    Measure("collapse_median", "Median intensity at collapse", "g", "fragility", "median_g", ("limit_state", "SC")),
    Measure(
        "collapse_frequency", "Annual frequency of collapse", "", "risk", "annual_frequency", ("limit_state", "SC"),
        "max", "site",
    ),
    Measure("annual_loss", "Expected annual loss", "money", "loss", "expected_annual_loss", worst="max", apart="site"),
)  # fmt: skip
MEASURE_NAMED = {measure.name: measure for measure in MEASURES}


def mixed_currencies(summaries: Mapping[str, Summary]) -> dict[str, str]:
    """Each case's currency, if they name more than one. Otherwise nothing."""
    named = {case: summary["inputs"].get("report", {}).get("currency", "") for case, summary in summaries.items()}
    return named if len({currency.upper() for currency in named.values()} - {""}) > 1 else {}


def differing_inputs(cases: Mapping[str, Results]) -> pd.DataFrame:
    """Each case's value of every input, as understood, that is not the same in all. It is empty where not given."""
    values: dict[str, dict[str, str]] = {}
    units = {}
    for case, results in cases.items():
        for key, value, unit in inputs.rows(results.summary["inputs"], results.summary["units"]):
            values.setdefault(key, {})[case], units[key] = value, unit
        values.setdefault("rcdeg version", {})[case] = results.summary["versions"]["rcdeg"]
    rows = [
        (case, key, by_case.get(case, ""), units.get(key, ""))
        for key, by_case in values.items()
        if key != "title" and len({by_case.get(case, "") for case in cases}) > 1
        for case in cases
    ]
    return pd.DataFrame(rows, columns=["case", "input", "value", "unit"])


def key_results(cases: Mapping[str, Results]) -> pd.DataFrame:
    """Each measure by case and age, with its `change` from the first case that has it at that age.

    `of` names the site or limit, or the intensity measure of a median. Only results of one kind are set side by side,
    and only costs in one currency.
    """
    rows = [(case, *row) for case, results in cases.items() for row in _measured(results)]
    if not any(map(_has_a_worse_face, cases.values())):
        rows = [row for row in rows if row[1] != "worst_face"]
    table = pd.DataFrame(rows, columns=["case", "quantity", "of", AGE, "value", "status"])
    table = table.astype({AGE: float, "value": float})
    alone = table.groupby(["quantity", "case"])["of"].transform("nunique") == 1
    # Cases at one site each, as in an inventory, are compared across their sites.
    across = table["quantity"].map(lambda name: MEASURE_NAMED[name].apart == "site").astype(bool)
    kind = table["of"].mask(across & alone.groupby(table["quantity"]).transform("all"), "")
    currencies = mixed_currencies({case: results.summary for case, results in cases.items()})
    money = table["quantity"].map(lambda name: MEASURE_NAMED[name].is_money).astype(bool)
    currency = table["case"].map(lambda case: currencies.get(case, "")).where(money, "")
    first = table.groupby([table["quantity"], kind, currency, table[AGE]], dropna=False)
    table["reference"] = first["case"].transform("first")
    base = first["value"].transform(lambda values: values.iloc[0])
    absolute = table["quantity"].map(lambda name: MEASURE_NAMED[name].absolute).astype(bool)
    with np.errstate(all="ignore"):
        change = (table["value"] - base).where(absolute, table["value"] / base - 1)
    return table.assign(change=change.where(np.isfinite(change)))


def at_last_age(rows: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """The rows at the last age that all their cases have, or else at each case's own; and whether they have one."""
    cases_at = rows.groupby(AGE)["case"].nunique()
    common = cases_at.index[cases_at == rows["case"].nunique()]
    last = common.max() if len(common) else rows.groupby("case")[AGE].transform("max")
    return rows[(rows[AGE] == last) | rows[AGE].isna()], len(common) > 0


def _has_a_worse_face(results: Results) -> bool:
    table = results.tables.get("corrosion", pd.DataFrame())
    return "worst_face_loss_mean" in table and not np.allclose(table["worst_face_loss_mean"], table["steel_loss_mean"])


def _measured(results: Results) -> Iterator[tuple[str, str, float, float, str]]:
    for measure in MEASURES:
        table = results.tables.get(measure.table)
        if table is None or measure.column not in table:
            continue
        intensity = results.summary.get("ida", {}).get("intensity", "") if measure.table == "fragility" else ""
        worst: dict[tuple[str, float | None], tuple[float, str]] = {}
        read = (measure.column, measure.apart, measure.where and measure.where[0], "status", AGE)
        columns = {name: table[name].tolist() for name in read if name in table}
        for cells in zip(*columns.values(), strict=True):
            row = dict(zip(columns, cells, strict=True))
            if measure.where and row[measure.where[0]] != measure.where[1]:
                continue
            value = float(row[measure.column])
            status = str(row.get("status", ""))
            place = str(row.get(measure.apart, intensity)), row.get(AGE)
            known = worst.get(place, (np.nan, ""))[0]
            if np.isnan(known) or (value < known if measure.worst == "min" else value > known):
                worst[place] = value, "" if status in _SOUND else status
        for (of, age), (value, status) in worst.items():
            yield measure.name, of, np.nan if age is None else age, value, status
