import numpy as np
import pytest

from rcdeg.motions import artificial_records
from rcdeg.structure import Circle, Concrete, Pier, Ring, Steel, Stirrups, reinforce


@pytest.fixture(scope="session")
def coastal():
    section = reinforce(
        Circle(2400), Concrete(40), Steel(450, 540, 0.075), 50, Ring(36, 30), Stirrups(16, 100, "spiral")
    )
    return Pier(section, 14_000, 15_750)


@pytest.fixture(scope="session")
def quake():
    """A record whose scale is its PGA in g."""
    (record,) = artificial_records(1, np.random.default_rng(1), pga=1.0)
    return record
