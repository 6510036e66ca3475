"""Run a study with a corrosion model of your own: here, an attack that slows as rust builds up."""

import tempfile
from pathlib import Path

import numpy as np

import rcdeg
from rcdeg.durability import ExposedSteel, uniform_loss

STUDY = """
ages = [0, 25, 50]

[section]
shape = "rectangle"
width = 300
height = 600
cover = 40
bars = [{ count = 4, diameter = 20 }]

[chloride]
diffusion = 60
surface = 3.0
critical = 0.6
dimensions = 2
"""


def slowing_attack(steel: ExposedSteel, age: np.ndarray) -> np.ndarray:
    """The fraction of area lost, when the radius shrinks by 0.15 mm times the root of the years of corrosion."""
    return uniform_loss(0.15 * np.sqrt(steel.corroding(age)), steel.diameter)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder) / "beam.toml"
        study.write_text(STUDY)
        results = rcdeg.run(study, corrosion_law=slowing_attack)
    print(results.corrosion[["age_years", "steel_loss_mean", "worst_bar_loss_mean"]].to_string(index=False))
