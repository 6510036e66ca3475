"""The default pier against the cyclic column tests."""

from benchmarks.validation import columns
from benchmarks.validation.page import cov


def test_every_column_runs_and_matches_in_strength_and_stiffness(shared):
    found = columns.monotonic(shared / "data")
    assert len(found) == 54 and set(found.status) == {"ok"}
    assert 0.97 <= found.moment.mean() <= 1.12
    assert cov(found.moment) <= 0.10
    assert 0.8 <= found.displacement.median() <= 1.25


def test_the_loops_dissipate_the_measured_energy(shared):
    found = columns.cyclic(shared / "data")
    assert "not_converged" not in set(found.status)
    assert (1 / found.energy - 1).abs().median() <= 0.25
