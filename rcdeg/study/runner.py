"""Checks a study, runs its analyses in order, and gathers the tables and the summary."""

import importlib
import platform
import re
import time
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from rcdeg.errors import InputError, RcdegWarning, caution
from rcdeg.study import inputs
from rcdeg.study.analyses import ORDER
from rcdeg.study.context import Run
from rcdeg.study.execution import Executor
from rcdeg.study.execution.keys import version_of
from rcdeg.study.loading import Overrides, overridden, parse_study, read_document
from rcdeg.study.members import intact_member, part_studies
from rcdeg.study.results import PRIOR
from rcdeg.study.updating import update

MAX_ANALYSES = 2_000_000
MAX_SAMPLE_AGES = 50_000_000
_ALL_SAMPLES_BUILT = 1000
_WARNINGS_ALIKE = 5
_PACKAGES = ("rcdeg", "openseespy", "numpy", "scipy", "numba", "pandas", "matplotlib", "pydantic", "pint")


@dataclass(frozen=True)
class Plan:
    """A study that has passed every check, ready to run."""

    path: Path
    document: dict[str, Any]
    passes: tuple[Run, ...]
    """One pass or, with observations, the prior and then the posterior."""
    analyses: tuple[ModuleType, ...]
    counts: dict[str, int]
    warnings: list[str]


def plan(path: Path, overrides: Overrides = ()) -> Plan:
    """Read the study and every file that it names, and refuse bad input. No analysis is run."""
    with cautions([]) as raised:
        document = overridden(read_document(path), overrides)
        study = parse_study(document, str(path))
        modules = [importlib.import_module(f"rcdeg.study.analyses.{name}") for name in ORDER]
        analyses = tuple(module for module in modules if module.applies(study))
        if not analyses:
            raise InputError(f"{path}: the study asks for no analysis. Add a table such as [pushover] or [ida]")
        prior = Run(study, path.parent)
        with _naming(path):
            if prior.n * len(study.ages) > MAX_SAMPLE_AGES:
                raise InputError(
                    f"sampling.samples: {prior.n:,} samples at {len(study.ages):,} ages are too many: the limit of "
                    f"their product is {MAX_SAMPLE_AGES:,}. Use fewer of either"
                )
            counts: Counter[str] = Counter()
            _build_mean(prior)
            _warn_of_idle_tables(prior)
            for module in analyses:
                for kind, count in module.check(prior).items():
                    counts[kind] += count * (2 if study.observations else 1)
            for kind, count in counts.items():
                if count > MAX_ANALYSES and not kind.startswith("time histories"):  # those are parts of a curve
                    raise InputError(
                        f"{count:,} {kind} are too many: the limit is {MAX_ANALYSES:,}. "
                        "Lower sampling.samples, or use fewer ages or records"
                    )
            _build_samples(prior)
            passes = (prior, update(prior)) if study.observations else (prior,)
    return Plan(path, document, passes, analyses, dict(+counts), raised)


def _build_mean(run: Run) -> None:
    """Refuse a member that cannot be built, such as one with bars outside its section."""
    study = run.mean
    if study.bridge or (study.section and study.steel and (study.beam or study.pier)):
        intact_member(study)


def _warn_of_idle_tables(run: Run) -> None:
    """Say so where a table has less effect than its author is likely to expect."""
    study = run.mean
    if study.loads and not (study.reliability or study.design):
        caution("[loads] is not used: only [reliability] and [design] read it. A pier's load is pier.axial_load.")
    exposed = any((part.chloride or part.carbonation) and not part.corrosion for part in part_studies(study))
    if exposed and (study.pushover or study.ida or study.maintenance or study.reliability):
        caution("There is an exposure but no [corrosion] table, so the steel stays intact at every age.")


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


def execute(plan: Plan, executor: Executor) -> tuple[dict[str, Any], dict[str, Any]]:
    """Run the analyses. Returns the tables, and the summary as strict JSON data."""
    start = time.monotonic()
    raised = []
    for run in plan.passes:
        run.executor = executor
        with cautions([]) as texts, _naming(plan.path):
            for module in plan.analyses:
                module.run(run)
        raised.append(texts)
    first, last = plan.passes[0], plan.passes[-1]
    tables = dict(last.tables)
    shown = list(dict.fromkeys(plan.warnings + raised[-1]))
    summary = {
        "title": first.study.title or plan.path.stem,
        "study_file": plan.path.name,
        "warnings": condensed(shown),
        **_findings(last),
        "seed": first.seed,
        "samples": first.n,
        "analysis_counts": sum((run.counts for run in plan.passes), Counter()),
        "execution": {
            "date": time.strftime("%Y-%m-%d"),
            "seconds": time.monotonic() - start,
            "analyses": executor.tally,
        },
        "laws": first.laws | last.laws,
        "inputs": first.study,
        "units": inputs.units(first.study),
        "study": plan.document,
        "python_inputs": list(_functions(plan.document)),
        "versions": {"python": platform.python_version(), **{name: version_of(name) for name in _PACKAGES}},
    }
    if last is not first:
        tables |= {name + PRIOR: table for name, table in first.tables.items()}
        summary["prior"] = _findings(first) | {"warnings": condensed([text for text in raised[0] if text not in shown])}
    return {name: table for name, table in tables.items() if len(table.columns)}, inputs.plain(summary)


def condensed(texts: list[str]) -> list[str]:
    """Of many warnings that differ only in their numbers, the first and the last, and how many lie between."""
    alike: dict[str, list[str]] = {}
    for text in texts:
        alike.setdefault(re.sub(r"\d[\d.,]*", "#", text), []).append(text)
    kept = []
    for group in alike.values():
        many = len(group) > _WARNINGS_ALIKE
        kept += [group[0], f"{group[-1]} ({len(group) - 2:,} more differ only in their numbers.)"] if many else group
    return kept


def _findings(run: Run) -> dict[str, Any]:
    means = {name: variable.mean for name, variable in run.study.variables().items()}
    return {"headlines": run.headlines, **run.summary, "means": means}


def _functions(table: Mapping[Any, Any], prefix: str = "") -> Iterator[str]:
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
def cautions(texts: list[str]) -> Iterator[list[str]]:
    """Adds the text of each RcdegWarning to `texts`, once. Other warnings take their usual way."""
    usual = warnings.showwarning

    def collect(message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
        if not issubclass(category, RcdegWarning):
            usual(message, category, *where, **more)
        elif str(message) not in texts:
            texts.append(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", RcdegWarning)
        warnings.showwarning = collect
        yield texts
