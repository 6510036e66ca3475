"""The released studies still run, into the folders that the release wrote, and every table keeps its columns.

Their values may be corrected, so none is compared. `test_values.py` runs those of the last release.
"""

from pathlib import Path

import pytest

from tests.release.released import RELEASES, lost_by_running_again

EARLIER = [(release, path.stem) for release in RELEASES[:-1] for path in sorted(release.glob("models/*.toml"))]


@pytest.mark.slow
@pytest.mark.parametrize(("release", "name"), EARLIER, ids=lambda each: Path(each).name)
def test_a_released_study_runs_and_keeps_its_columns(release, name, folder):
    assert lost_by_running_again(name, folder, release) == set()
