"""The reliability of a girder, or of your own limit states, as corrosion goes on."""

from rcdeg.lifecycle.reliability.girder import Girder, GirderBars
from rcdeg.lifecycle.reliability.over_time import LifeReliability, reliability_over_time
from rcdeg.lifecycle.reliability.repeated import under_repeated_loads
from rcdeg.lifecycle.reliability.target import Crossing

__all__ = ["Crossing", "Girder", "GirderBars", "LifeReliability", "reliability_over_time", "under_repeated_loads"]
