"""Least-cost design of members that must stay reliable while they corrode."""

from rcdeg.lifecycle.design.girder import Girder, GirderProblem
from rcdeg.lifecycle.design.girder_design import (
    GirderDesign,
    LifetimeCost,
    LifetimeDesign,
    Rounding,
    design_girder,
    design_girder_for_lifetime_cost,
)
from rcdeg.lifecycle.design.section import FieldCorrosion, LayeredSection, Row, SectionProblem
from rcdeg.lifecycle.design.section_design import SectionDesign, design_section, simulate_section

__all__ = [
    "FieldCorrosion",
    "Girder",
    "GirderDesign",
    "GirderProblem",
    "LayeredSection",
    "LifetimeCost",
    "LifetimeDesign",
    "Rounding",
    "Row",
    "SectionDesign",
    "SectionProblem",
    "design_girder",
    "design_girder_for_lifetime_cost",
    "design_section",
    "simulate_section",
]
