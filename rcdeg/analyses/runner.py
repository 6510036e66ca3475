"""Checks a study, runs its analyses, and gathers the tables and the summary."""

import platform
import re
import time
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from itertools import chain as chained
from pathlib import Path
from typing import Any

import numpy as np

from rcdeg.analyses import chain, premises
from rcdeg.analyses.account import Account, Counts, Tables, with_calendar_years
from rcdeg.analyses.context import Observed, Run
from rcdeg.analyses.durability.updating.findings import of_updating
from rcdeg.analyses.durability.updating.posterior import update
from rcdeg.analyses.judgement.overall import judge
from rcdeg.engines.opensees.platforms import solver_version
from rcdeg.errors import InputError, RcdegWarning
from rcdeg.execution import Executor
from rcdeg.execution.executor import TIMEOUT
from rcdeg.execution.keys import version_of
from rcdeg.phrases import Words, phrase
from rcdeg.results.findings import Finding
from rcdeg.results.store import PRIOR, Results, Summary
from rcdeg.results.workings import Working
from rcdeg.study import inputs
from rcdeg.study.loading import Document, Overrides, Source, open_study, overridden, parse_study, with_case
from rcdeg.study.members import intact_member
from rcdeg.study.mistakes import warn_of_mistakes

MAX_ANALYSES = 2_000_000
MAX_SAMPLE_AGES = 50_000_000
_ALL_SAMPLES_BUILT = 1000
_WARNINGS_ALIKE = 5
_PACKAGES = ("rcdeg", "openseespy", "numpy", "scipy", "numba", "pandas", "matplotlib", "pydantic", "pint")


@dataclass(frozen=True)
class Pass:
    """A study on its way through the chain. `accounts` are known beforehand: that of the updating, for a posterior."""

    run: Run
    inputs: chain.Inputs
    accounts: tuple[Account, ...] = ()


@dataclass(frozen=True)
class Plan:
    """A study that has passed every check, ready to run."""

    path: Path
    document: Document
    passes: tuple[Pass, ...]
    """One pass or, with observations, the prior and then the posterior."""
    analyses: tuple[str, ...]
    counts: Counts
    warnings: list[Words]
    premises: dict[str, bool]


def plan(
    source: Source,
    overrides: Overrides = (),
    timeout: float = TIMEOUT,
    case: Mapping[str, object] | None = None,
    executor: Executor | None = None,
) -> Plan:
    """Read the study and every file that it names, and refuse bad input. No analysis is run.

    `case` holds a case's own values by dotted key. It inherits the rest from the study with its `overrides`. A long
    updating by the observations is shared with the `executor`.
    """
    with cautions([]) as raised:
        path, written = open_study(source)
        document = with_case(overridden(written, overrides), case or {})
        study = parse_study(document, str(path))
        prior = Run(study, path.parent, executor)
        prior.timeout = timeout
        with _naming(path):
            if prior.n * len(study.ages) > MAX_SAMPLE_AGES:
                raise InputError(
                    f"sampling.samples: {prior.n:,} samples at {len(study.ages):,} ages are too many: the limit of "
                    f"their product is {MAX_SAMPLE_AGES:,}. Use fewer of either"
                )
            _build_mean(prior)
            warn_of_mistakes(study, document)
            passes = [Pass(prior, chain.read_inputs(prior))]
            work = dict(chain.check(prior, passes[0].inputs))
            if not work:
                raise InputError("the study asks for no analysis. Add a table such as [pushover] or [ida]")
            doubtful = premises.check(prior)
            counts = _total(work.values(), passes=2 if study.observations else 1)
            _build_samples(prior)
            if len(study.observations) > len(study.loads_carried):
                found = update(prior)
                _build_samples(found.run)
                passes.append(Pass(found.run, chain.read_inputs(found.run), (of_updating(found),)))
            elif study.loads_carried:
                nothing = Observed(prior, lambda x: np.zeros(len(next(iter(x.values())))), {})
                passes.append(
                    Pass(prior.updated(study, prior.samples, prior.correlation, nothing, {}), passes[0].inputs)
                )
            passes[-1].run.carried = study.loads_carried
    return Plan(path, document, tuple(passes), tuple(work), counts, raised, doubtful)


def _total(work: Iterable[Counts], passes: int) -> Counts:
    counts = {kind: passes * count for kind, count in sum(map(Counter, work), Counter[str]()).items()}
    for kind, count in counts.items():
        if count > MAX_ANALYSES and not kind.startswith("time histories"):  # those are parts of a curve
            raise InputError(
                f"{count:,} {kind} are too many: the limit is {MAX_ANALYSES:,}. "
                "Lower sampling.samples, or use fewer ages or records"
            )
    return counts


def _build_mean(run: Run) -> None:
    """Refuse a member that cannot be built, such as one with bars outside its section."""
    study = run.mean
    if study.bridge or (study.section and study.steel and (study.beam or study.pier)):
        intact_member(study)


def _build_samples(run: Run) -> None:
    """Draw the samples and, where members will be made of them, build the most extreme ones."""
    study = run.study
    extremes = {int(end(values)) for values in run.samples.values() for end in (np.argmin, np.argmax)}
    if not (study.sampling and (study.ida or study.pushover or study.maintenance)) or not (
        study.section or study.bridge
    ):
        return
    for index in range(run.n) if run.n <= _ALL_SAMPLES_BUILT else sorted(extremes):
        try:
            intact_member(run.sample(index))
        except InputError as error:
            raise InputError(f"sample {index} cannot be built: {error}. Or narrow the distributions") from None


@dataclass
class Outcome:
    """The accounts of one pass, gathered. `warned` holds the analysis that gave each warning, by the warning."""

    tables: Tables = field(default_factory=dict)
    summary: dict[str, object] = field(default_factory=dict)
    headlines: list[Finding] = field(default_factory=list)
    warned: dict[Words, str] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    workings: list[Working] = field(default_factory=list)

    def findings(self, warned: Sequence[Words]) -> dict[str, object]:
        """The entries of summary.json that the prior and the posterior each have, with these warnings."""
        shown = [Finding(self.warned.get(text, ""), "warning", phrase(text)) for text in condensed(warned)]
        return {
            "warnings": [str(each.phrase) for each in shown],
            "headlines": [str(each.phrase) for each in self.headlines],
            "findings": [each.stored() for each in self.headlines + shown],
            **self.summary,
        }


def gather(run: Run, accounts: Iterable[Account]) -> Outcome:
    """Take the accounts as the analyses end."""
    outcome = Outcome()
    with cautions([]) as raised:
        for account in accounts:
            outcome.tables |= with_calendar_years(account.tables, run.study.built)
            outcome.summary |= account.summary
            outcome.sources |= account.sources
            outcome.workings += account.workings
            outcome.counts.update(account.counts)
            outcome.headlines += [
                Finding(account.name, "headline", phrase(text), account.roles.get(text, ""))
                for text in account.headlines
            ]
            outcome.warned |= dict.fromkeys(raised[len(outcome.warned) :], account.name)
    outcome.counts = run.counts + outcome.counts
    outcome.summary["means"] = run.central
    return outcome


def execute(plan: Plan, executor: Executor) -> tuple[Tables, Summary]:
    """Run the analyses. Returns the tables, and the summary as strict JSON data."""
    start = time.monotonic()
    outcomes = []
    for each in plan.passes:
        each.run.executor = executor
        with _naming(plan.path):
            outcomes.append(gather(each.run, chained(each.accounts, chain.analyse(each.run, each.inputs))))
    run = plan.passes[0].run
    first = outcomes[0]
    last = outcomes[-1]
    tables = dict(last.tables)
    shown = {str(text): text for text in [*plan.warnings, *last.warned]}
    summary = {
        "title": run.study.title or plan.path.stem,
        "study_file": plan.path.name,
        **last.findings(list(shown.values())),
        **plan.premises,
        "workings": [each.stored() for each in last.workings],
        "seed": run.seed,
        "samples": run.n,
        "analysis_counts": sum((outcome.counts for outcome in outcomes), Counter()),
        "execution": {
            "date": time.strftime("%Y-%m-%d"),
            "seconds": time.monotonic() - start,
            "analyses": executor.tally,
        },
        "laws": first.sources | last.sources,
        "inputs": run.study,
        "units": inputs.units(run.study),
        "study": plan.document,
        "python_inputs": list(_functions(plan.document)),
        "versions": versions(),
    }
    if last is not first:
        tables |= {name + PRIOR: table for name, table in first.tables.items()}
        summary["prior"] = first.findings([text for text in first.warned if str(text) not in shown])
    results = Results({name: table for name, table in tables.items() if len(table.columns)}, inputs.plain(summary))
    return results.tables, results.summary | {"judgement": judge(results).stored()}


@cache
def versions() -> dict[str, str]:
    """Those of Python and of the packages that results depend on."""
    return {
        "python": platform.python_version(),
        **{name: version_of(name) for name in _PACKAGES},
        "opensees": solver_version(),
    }


def condensed(texts: Sequence[Words]) -> list[Words]:
    """Of many warnings that differ only in their numbers, the first and the last, and how many lie between."""
    alike: dict[str, list[Words]] = {}
    for text in texts:
        alike.setdefault(re.sub(r"\d[\d.,]*", "#", str(text)), []).append(text)
    kept = []
    for group in alike.values():
        many = len(group) > _WARNINGS_ALIKE
        kept += [group[0], group[-1] + f" ({len(group) - 2:,} more differ only in their numbers.)"] if many else group
    return kept


def _functions(table: Mapping[str, object] | Mapping[int, object], prefix: str = "") -> Iterator[str]:
    """The dotted keys of the user's own functions."""
    for name, value in table.items():
        if callable(value):
            yield f"{prefix}{name}"
        elif isinstance(value, Mapping | list):
            yield from _functions(dict(enumerate(value)) if isinstance(value, list) else value, f"{prefix}{name}.")


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@contextmanager
def cautions(texts: list[Words]) -> Iterator[list[Words]]:
    """Adds the text of each RcdegWarning to `texts`, once. Other warnings take their usual way."""
    usual = warnings.showwarning
    seen = set(map(str, texts))

    def collect(message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
        if not issubclass(category, RcdegWarning):
            usual(message, category, *where, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            texts.append(message.args[0])

    with warnings.catch_warnings():
        warnings.simplefilter("always", RcdegWarning)
        warnings.showwarning = collect
        yield texts
