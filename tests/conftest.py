import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

SHARED = Path(os.environ.get("RCDEG_SHARED", Path(__file__).resolve().parents[2] / "shared"))


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party data and reference studies, which is not distributed with the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip(f"needs the third-party data in {SHARED}; set RCDEG_SHARED to its folder")
    return SHARED
