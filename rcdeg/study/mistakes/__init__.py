"""Inputs that are possible, and probably not what was meant. Each earns a warning with the likely meaning.

A key takes part through its definition: its unit and `usual` range (`numbers`), and its `only` condition (`idle`).
Rules between keys are in `contradictions`, and those on what a key replaces or inherits in `implied`.
"""

from collections.abc import Mapping

from rcdeg.errors import caution
from rcdeg.study.mistakes import contradictions, idle, implied, numbers
from rcdeg.study.schema.root import Study


def warn_of_mistakes(study: Study, document: Mapping[str, object]) -> None:
    """`document` is the study as it was written."""
    mean = study.at()
    for text in (
        *numbers.unusual(study, document),
        *contradictions.found(mean),
        *implied.found(mean),
        *idle.found(study, mean),
    ):
        caution(text)
