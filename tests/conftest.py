import os
from pathlib import Path

import pytest
from hypothesis import settings

from rcdeg.analyses.context import Run
from rcdeg.study.loading import overridden, parse_study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

SHARED = Path(os.environ.get("RCDEG_SHARED", Path(__file__).resolve().parents[2] / "shared"))
BEAM = {
    "ages": [0, 20, 50],
    "concrete": {"fc": 35, "tensile_strength": 3.3, "effective_modulus": 9000},
    "steel": {"fy": 500},
    "section": {
        "shape": "rectangle",
        "width": 500,
        "height": 700,
        "cover": 40,
        "bars": [{"count": 5, "diameter": 20}],
        "stirrups": {"diameter": 10, "spacing": 150},
    },
    "chloride": {"diffusion": 50, "surface": 3.0, "critical": 0.6, "faces": ["bottom"]},
    "corrosion": {"rate": "penetration", "penetration": 0.05},
}


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party data and reference studies, which is not distributed with the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip(f"needs the third-party data in {SHARED}; set RCDEG_SHARED to its folder")
    return SHARED


@pytest.fixture
def beam():
    """Makes the run of a small beam, with changes by dotted key."""
    return lambda changes=(): Run(parse_study(overridden(BEAM, dict(changes))))
