"""Whether results come from an earlier release than this one."""

import re

from rcdeg.execution.keys import version_of
from rcdeg.results.store import Results


def is_outdated(results: Results) -> bool:
    """A release that differs only in its third number counts too, since that is how a result is corrected."""
    if "judgement" not in results.summary:
        return True
    return _numbers(results.summary["versions"]["rcdeg"]) < _numbers(version_of("rcdeg"))


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
