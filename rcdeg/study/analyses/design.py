"""Least-cost design of a girder or of a section."""

from types import ModuleType

from rcdeg.study.context import Run
from rcdeg.study.schema.root import Study


def applies(study: Study) -> bool:
    return study.design is not None


def check(run: Run) -> dict[str, int]:
    return {"designs": _kind(run).check(run)}


def run(run: Run) -> None:
    _kind(run).run(run)
    run.count("designs", len(run.tables["design"]))


def _kind(run: Run) -> ModuleType:
    from rcdeg.study.analyses import design_girder, design_section

    return design_girder if run.study.design and run.study.design.girder else design_section
