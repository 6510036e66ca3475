"""The list of known failures only shrinks, and each entry is narrow."""

from statistics import fmean

from verification.frame.findings import Known
from verification.frame.judge import schedule
from verification.frame.registry import FAMILIES, discover
from verification.known import KNOWN

# Take a kind out with its entry. Never put one in: a new disagreement is mended, not listed.
STILL_ALLOWED: list[str] = []


def test_no_known_failure_is_added_and_none_that_was_mended_can_return():
    assert sorted(entry.kind for entry in KNOWN) == sorted(STILL_ALLOWED)


def test_a_known_failure_covers_some_studies_and_under_a_third_of_them():
    """Two planted entries show that one which covers too much, or nothing, is caught."""
    planted = [Known("every-section", lambda study: "section" in study, ""), Known("none", lambda _: False, "")]
    narrow = Known("repair-plans", lambda study: "maintenance" in study, "")
    discover(["families"])
    studies = [draw.study() for draw in schedule(1, 120, sorted(FAMILIES))]
    shares = {entry.kind: fmean(map(bool, map(entry.when, studies))) for entry in [*KNOWN, *planted, narrow]}
    assert [kind for kind, share in shares.items() if not 0 < share < 1 / 3] == ["every-section", "none"]
