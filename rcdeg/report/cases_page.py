"""report.html of a table of cases or of a comparison: what differs between the cases, and what that changes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.colors import to_hex

from rcdeg.analyses.judgement.criterion import SEVERITY
from rcdeg.analyses.judgement.overall import judgement_of
from rcdeg.phrases import Amount, Phrase, capital
from rcdeg.report.agreement import agreements
from rcdeg.report.answers import answers
from rcdeg.report.assumptions import Facts, assumptions
from rcdeg.report.first_page import shown_judgement, title_block
from rcdeg.report.page import drawn_figures, write_page
from rcdeg.report.plain_words import in_plain_words, reworded_warnings
from rcdeg.report.plots.cases import FIGURES, case_colours
from rcdeg.report.subject import shown_input
from rcdeg.report.units import Wording, powers_of_ten
from rcdeg.report.workings import printed_workings
from rcdeg.results.comparison import AGE, MEASURES, Measure, at_last_age, mixed_currencies
from rcdeg.results.findings import Finding
from rcdeg.results.store import Results
from rcdeg.study.inputs import leaves
from rcdeg.study.names import input_name

_ROUND_OFF = 1e-12
#: Up to this many cases stand side by side as columns. More are rows.
_MOST_ACROSS = 6
_MOST_QUANTITIES = 4
_MOST_ROWS = 500


@dataclass(frozen=True)
class Grid:
    """A table as the page prints it. A heading that is a case's name gets that case's colour."""

    headings: list[str]
    rows: list[list[str]]


def write_cases_report(results: Results, folder: Path) -> Path:
    """Write report.html and figures/ in `folder`."""
    figures, faults = drawn_figures([each for each in FIGURES if each.applies(results)], results, folder / "figures")
    wording = Wording.of(results)
    names = list(results.summary["cases"])
    lost = results["cases"].query("status != 'ok'")
    outlines = dict(_outlines(results))
    studies = [Facts(own) for own in outlines.values()]
    judgements = {name: shown_judgement(outlines[name], wording) for name in names[:_MOST_ROWS]}
    worst = min(names, key=lambda name: _standing(outlines[name]))
    remarks = [each.remarks for each in judgements.values()]

    def plain(finding: Finding) -> str:
        return in_plain_words(wording.words(finding.phrase))

    return write_page(
        "cases.html.jinja",
        folder,
        results=results,
        summary=results.summary,
        wording=wording,
        findings={
            kind: [plain(each) for each in results.findings if each.kind == kind] for kind in ("headline", "warning")
        },
        answers={name: [plain(each) for each in answers(outlines[name])] for name in names[:_MOST_ROWS]},
        title_block=title_block(results),
        judgements=judgements,
        shared=[text for text in remarks[0] if all(text in each for each in remarks)],
        faults=faults,
        worst=worst,
        workings=list(printed_workings(outlines[worst], wording, judged_only=True)),
        reworded=reworded_warnings(results, wording),
        figures=figures,
        colours={name: to_hex(colour) for name, colour in case_colours(results).items()},
        priorities=_priorities(results["priorities"]) if "priorities" in results else None,
        inputs=_by_case(dict(_inputs(results, wording)), names),
        changes=_by_case(dict(_changes(results, wording)), names),
        lost=[(row.case, row.status.replace("_", " "), row.message) for row in lost.itertuples()],
        assumptions=list(assumptions(studies)),
        agreements=agreements(studies),
        most_rows=_MOST_ROWS,
    )


def _standing(results: Results) -> tuple[int, float, float]:
    """The worst is the least."""
    judgement = judgement_of(results)
    severity = (*SEVERITY, "no_criterion").index(judgement.outcome)
    return severity, judgement.until_years or 0.0, min(_reserves(results), default=math.inf)


def _reserves(results: Results) -> Iterator[float]:
    """What each worked criterion has over what it needs. It is met from 1."""
    for work in results.summary.get("workings", ()):
        values = {line["symbol"]: line["value"] for line in work["lines"]}
        if work["key"] == "reliability" and values["β_T"] > 0:
            yield values.get("β", -math.inf) / values["β_T"]
        elif work["key"].startswith(("rating", "legal_rating", "collapse")):
            if "RF" in values:
                yield values["RF"]
            elif values.get("U"):
                yield 1 / values["U"]
            elif "U" not in values and values.keys() & {"M_Ed", "V_Ed"}:
                yield 0.0  # With no resistance left, the utilisation is infinite and has no line.


def _outlines(results: Results) -> Iterator[tuple[str, Results]]:
    """Each case's summary and the names of its tables. Picking out its rows would read every case's."""
    empty = pd.DataFrame()
    for name, own in results.summary["cases"].items():
        yield name, Results(dict.fromkeys(own["columns"], empty), own)


def _by_case(cells: dict[str, dict[str, str]], names: list[str]) -> list[Grid]:
    """As many tables as it takes for each to fit the width of a printed page."""
    if cells and len(names) <= _MOST_ACROSS:
        return [Grid(["", *names], [[label, *(row.get(name, "–") for name in names)] for label, row in cells.items()])]
    labels = list(cells)
    parts = [labels[start : start + _MOST_QUANTITIES] for start in range(0, len(labels), _MOST_QUANTITIES)]
    return [
        Grid(["Case", *part], [[name, *(cells[label].get(name, "–") for label in part)] for name in names])
        for part in parts
    ]


def _inputs(results: Results, wording: Wording) -> Iterator[tuple[str, dict[str, str]]]:
    given = {case: dict(leaves(own["inputs"])) for case, own in results.summary["cases"].items()}
    for (key, unit), rows in results["case_inputs"].groupby(["input", "unit"], sort=False):
        if str(key).startswith("report."):
            continue
        cells = {}
        shown = ""
        for case, value in zip(rows["case"], rows["value"], strict=True):
            if key in given[case]:
                value, shown = shown_input(key, given[case][key], unit, wording)
            value = powers_of_ten(value)
            cells[case] = value[:119] + "…" if len(value) > 120 else value or "not given"
        yield capital(input_name(key)) + (f" ({shown})" if shown else ""), cells


def _changes(results: Results, wording: Wording) -> Iterator[tuple[str, dict[str, str]]]:
    """Each key result at the last age that the cases share and, if they stand side by side, today or at their first."""
    table = results["case_results"]
    currencies = mixed_currencies(results.summary["cases"])
    todays = {name: own["inputs"].get("today") for name, own in results.summary["cases"].items()}
    few = table["case"].nunique() <= _MOST_ACROSS
    for measure in MEASURES:
        every = table[table["quantity"] == measure.name]
        one_each = measure.apart == "site" and every.groupby("case")["of"].nunique().max() == 1
        for of, rows in [("", every)] if one_each else every.groupby("of", sort=False):
            last, common = at_last_age(rows)
            first = rows[rows[AGE] == rows["case"].map(todays)]
            is_today = len(first) == rows["case"].nunique()
            if not is_today:
                first = rows[rows[AGE] == rows.groupby("case")[AGE].transform("min")]
            comparable = is_today or first[AGE].nunique() == 1
            shown = [first] if few and comparable and not first.index.equals(last.index) else []
            for part in (*shown, last):
                age = part[AGE].iloc[0]
                when = "" if pd.isna(age) else f" at {age:g} years" if common or part is first else " at its last age"
                if part is first and is_today:
                    when = " today"
                unit = wording.unit(measure.unit)[0]
                label = measure.title(str(of)) + when + (f" ({unit})" if unit else "")
                yield label, {row["case"]: _cell(measure, row, wording, currencies) for _, row in part.iterrows()}


def _cell(measure: Measure, row: pd.Series, wording: Wording, currencies: dict[str, str]) -> str:
    def figure(value: float) -> str:
        return wording.words(Phrase((Amount("", value, "number", measure.unit, bare=True),)))

    notes = [row["status"].replace("_", " ")]
    change = row["change"]
    if row["reference"] != row["case"] and not pd.isna(change):
        size = figure(abs(change)) if measure.absolute else f"{100 * abs(change):,.{int(abs(change) < 0.1)}f} %"
        notes.insert(0, "no change" if abs(change) < _ROUND_OFF else f"{'+' if change > 0 else '−'}{size}")
    value = "–" if pd.isna(row["value"]) else figure(row["value"])
    if measure.is_money and currencies:
        value = f"{value} {currencies[row['case']]}".rstrip()
    return f"{value} ({', '.join(filter(None, notes))})" if any(notes) else value


def _priorities(table: pd.DataFrame) -> Grid:
    def money(column: str) -> list[str]:
        return [Amount("", value, "rounded").text() if pd.notna(value) else "–" for value in table[column]]

    columns = {
        "Case": table["case"].tolist(),
        "Rank": [str(rank) for rank in table["rank"]],
        **({"Repair": table["option"].tolist()} if "option" in table and table["option"].nunique() > 1 else {}),
        "Cost": money("cost"),
        "Loss avoided": money("loss_avoided"),
        "Its interval": [
            " to ".join(ends) for ends in zip(money("loss_avoided_low"), money("loss_avoided_high"), strict=True)
        ],
        "Benefit-cost ratio": [Amount("", ratio, ".2f").text() for ratio in table["benefit_cost_ratio"]],
        "Selected": ["yes" if chosen else "no" for chosen in table["selected"]],
    }
    return Grid(list(columns), [list(row) for row in zip(*columns.values(), strict=True)])
