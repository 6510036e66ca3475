"""The tables and summary of several cases: those of a table, or finished runs that are compared."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from rcdeg.analyses.account import Account, Tables
from rcdeg.analyses.cases import priorities
from rcdeg.analyses.cases.batch import CasePlan, none_ran, run_cases
from rcdeg.analyses.judgement.overall import judgement_of
from rcdeg.analyses.runner import cautions, versions
from rcdeg.errors import caution
from rcdeg.execution import Executor
from rcdeg.phrases import Amount, Phrase, Words, joined, phrase, say
from rcdeg.results import comparison
from rcdeg.results.cases import gathered_warnings, listed, own_summaries, spoken, stacked
from rcdeg.results.findings import Finding
from rcdeg.results.judgement import OUTCOME_NAMES, Judgement
from rcdeg.results.store import Results, Summary

_RANGES_TOLD = 3
_AMOUNTS_TOLD = 6


def of_table(plan: CasePlan, executor: Executor) -> tuple[Tables, Summary]:
    """Run a table of cases. Returns the tables, and the summary as strict JSON data."""
    start = time.monotonic()
    budget = plan.budget
    raised = list(plan.warnings)
    ended = run_cases(plan, executor)
    cases = {each.case.name: each.results for each in ended if each.results}
    if not cases:
        raise none_ran(ended)
    rows = [
        {"case": each.case.name, "status": each.status, "message": each.message} | each.case.notes for each in ended
    ]
    account = Account("cases", {"cases": pd.DataFrame(rows)})
    with cautions(raised):
        lost: dict[str, list[str]] = {}
        for each in ended:
            if not each.results:
                lost.setdefault(each.message, []).append(each.case.name)
        for message, names in lost.items():
            caution(f"{listed(names)} gave no results, and {'is' if len(names) == 1 else 'are'} left out: {message}")
        if lost:
            account.headline(
                f"{len(cases):,} of {len(ended):,} cases gave results. cases.csv gives the reason for each of the rest."
            )
        priorities.tell(priorities.rank(cases, budget), account)
    titles = Counter(results.title for results in cases.values())
    title = f"{titles.most_common(1)[0][0]}: {len(ended):,} case{'s' * (len(ended) > 1)}"
    tables, summary = _combined(cases, account, title, raised)
    tally: dict[str, Counter[str]] = {}
    for results in cases.values():
        for label, counts in results.summary["execution"]["analyses"].items():
            tally.setdefault(label, Counter()).update(counts)
    summary["execution"] |= {"seconds": time.monotonic() - start, "analyses": tally}
    return tables, summary | {"study_file": plan.path.name, "budget": budget}


def of_comparison(cases: Mapping[str, Results], folders: Mapping[str, str]) -> tuple[Tables, Summary]:
    """Finished runs side by side. `folders` says where each came from."""
    rows = [
        {"case": name, "status": "ok", "title": each.title, "folder": folders[name]} for name, each in cases.items()
    ]
    tables, summary = _combined(
        cases, Account("cases", {"cases": pd.DataFrame(rows)}), f"Comparison of {listed(list(cases))}", []
    )
    return tables, summary | {"compared": True}


def _combined(
    cases: Mapping[str, Results], account: Account, title: str, raised: list[Words]
) -> tuple[Tables, Summary]:
    key = comparison.key_results(cases)
    own = {"case_inputs": comparison.differing_inputs(cases), "case_results": key}
    currencies = comparison.mixed_currencies({name: results.summary for name, results in cases.items()})
    report = _report_table([results.summary["inputs"].get("report", {}) for results in cases.values()])
    if currencies:
        report.pop("currency", None)
    with cautions(raised):
        _warn_of_unlike(cases, key, currencies)
    todays = {name: results.summary["inputs"].get("today") for name, results in cases.items()}
    headlines = [phrase(text) for text in (*account.headlines, *_ranges(key, todays, currencies))]
    warned = [*map(phrase, raised), *map(phrase, gathered_warnings(cases))]
    findings = [Finding("cases", "headline", text) for text in headlines]
    findings += [Finding("cases", "warning", text) for text in warned]
    judgements = {name: judgement_of(results) for name, results in cases.items()}
    summary = {
        "title": title,
        "headlines": list(map(str, headlines)),
        "warnings": list(map(str, warned)),
        "findings": [finding.stored() for finding in findings],
        "analysis_counts": sum((Counter(each.summary["analysis_counts"]) for each in cases.values()), Counter[str]()),
        "execution": {"date": time.strftime("%Y-%m-%d")},
        "versions": versions(),
        "inputs": {"report": report},
        "judgements": _tally(judgements, len(account.tables["cases"])),
        "cases": {name: each | {"judgement": judgements[name].stored()} for name, each in own_summaries(cases).items()},
    }
    return account.tables | own | stacked(cases), summary


def _report_table(tables: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """The first case's, with every structure. A person is named only if every case names that one."""
    report = dict(tables[0])
    structures = [name for name in dict.fromkeys(table.get("structure", "") for table in tables) if name]
    if structures:
        report["structure"] = listed(structures)
    for role in ("prepared_by", "checked_by"):
        if len({table.get(role, "") for table in tables}) > 1:
            report[role] = ""
    return report


def _tally(judgements: Mapping[str, Judgement], total: int) -> dict[str, object]:
    """The cases of each outcome, and a sentence that counts them. `total` includes those that gave no results."""
    by_outcome = {
        outcome: [name for name, each in judgements.items() if each.outcome == outcome] for outcome in OUTCOME_NAMES
    }
    sentences = []
    for outcome in ("not_adequate", "undetermined", "adequate", "no_criterion"):
        if names := by_outcome[outcome]:
            count = f"{len(names):,} of {total:,} cases {'is' if len(names) == 1 else 'are'}"
            sentence = f"{count} {OUTCOME_NAMES[outcome]}"
            if outcome == "adequate":
                sentence += _for_how_long([judgements[name] for name in names])
            if outcome == "no_criterion":
                sentence += ", for want of a criterion"
            sentences.append(f"{sentence} ({listed(names)}).")
    if lost := total - len(judgements):
        sentences.append(f"{lost:,} of {total:,} gave no results, and cannot be judged.")
    return {"text": " ".join(sentences), **by_outcome}


def _for_how_long(adequate: Sequence[Judgement]) -> str:
    """In years from the age of each judgement, since the cases may differ in age."""
    least = min((each.until_years or 0.0) - each.age_years for each in adequate)
    if not least:
        return " at the age judged"
    return str(say(", for at least {years:g|years} from the age judged", years=least))


def _warn_of_unlike(cases: Mapping[str, Results], key: pd.DataFrame, currencies: Mapping[str, str]) -> None:
    measures = sorted(set(key.loc[key["quantity"] == "collapse_median", "of"]))
    if len(measures) > 1:
        caution(
            f"The cases use different intensity measures ({listed(measures)}), so their medians cannot be compared. "
            "Their annual frequencies and losses can."
        )
    if currencies:
        named = listed(sorted(set(currencies.values()) - {""}))
        caution(f"The cases name different currencies ({named}). None is converted, so their costs are not compared.")
    releases = sorted({results.summary["versions"]["rcdeg"] for results in cases.values()})
    if len(releases) > 1:
        caution(
            f"The runs were made by rcdeg {' and '.join(releases)}, so a change may come from the models themselves."
        )


def _ranges(key: pd.DataFrame, todays: Mapping[str, float | None], currencies: Mapping[str, str]) -> Iterator[Words]:
    """The least and greatest case in each of the last results of the chain: today, or at the last age of them all."""
    told = 0
    for measure in reversed(comparison.MEASURES):
        rows = key[(key["quantity"] == measure.name) & key["value"].notna()]
        if rows.empty or (rows["of"].nunique() > 1 and measure.table == "fragility"):
            continue
        if rows.duplicated(["case", comparison.AGE]).any():
            rows = rows[rows["of"] == rows["of"].iloc[0]]
        now = rows[rows[comparison.AGE] == rows["case"].map(todays)]
        today = len(now) == rows["case"].nunique()
        rows, common = (now, False) if today else comparison.at_last_age(rows)
        if len(rows) < 2 or told == _RANGES_TOLD:
            continue
        told += 1
        low = rows.loc[rows["value"].idxmin()]
        high = rows.loc[rows["value"].idxmax()]
        age = rows[comparison.AGE].iloc[0]
        when = "" if pd.isna(age) else say(", at {age:g|years},", age=age) if common else ", at each one's last age,"
        name = measure.title(low["of"] if rows["of"].nunique() == 1 else "") + (", today," if today else when)
        style = f"number|{measure.unit}"
        if measure.is_money and currencies:
            yield name + " is " + _in_own_currencies(rows, currencies) + "."
        elif low["value"] == high["value"]:
            yield name + say(f" is {{value:{style}}} in every case.", value=low["value"])
        else:
            ends = [say(f"{{value:{style}}} ({{case}})", value=end["value"], case=_named(end)) for end in (low, high)]
            yield name + " runs from " + ends[0] + " to " + ends[1] + "."


def _in_own_currencies(rows: pd.DataFrame, currencies: Mapping[str, str]) -> Phrase:
    """The first few cases' amounts. Those in different currencies have no least or greatest."""
    amounts = []
    for _, row in rows.head(_AMOUNTS_TOLD).iterrows():
        amount = Amount("value", float(row["value"]), "number", currencies[row["case"]])
        amounts.append(Phrase((amount, f" ({_named(row)})")))
    return joined(", ", amounts) + (", and so on" if len(rows) > _AMOUNTS_TOLD else "")


def _named(row: pd.Series) -> str:
    return ", ".join(filter(None, (spoken(row["case"]), row["status"].replace("_", " "))))
