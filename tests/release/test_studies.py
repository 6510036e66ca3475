"""The released studies still run, into the folders that the release wrote, and every table keeps its columns.

Their values may be corrected, so none is compared.
"""

import pytest

from tests.release.released import RELEASE, lost_by_running_again


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(path.stem for path in (RELEASE / "models").glob("*.toml")))
def test_a_released_study_runs_and_keeps_its_columns(name, folder):
    assert lost_by_running_again(name, folder) == set()
