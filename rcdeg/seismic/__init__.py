"""Limit states, incremental dynamic analysis, fragility, hazard and loss."""

from rcdeg.seismic.hazard import HazardCurve

__all__ = ["HazardCurve"]
