"""Materials, sections and members as frozen values, how corrosion ages them, and their analytical capacity."""

from rcdeg.structure.frame import Frame, idealise
from rcdeg.structure.layout import Layer, Ring, reinforce
from rcdeg.structure.materials import Concrete, Steel
from rcdeg.structure.members import Beam, Bridge, Pier
from rcdeg.structure.section import Bar, Section, Stirrups
from rcdeg.structure.shapes import Box, Circle, Octagon, Rectangle, Shape, Tee

__all__ = [
    "Bar",
    "Beam",
    "Box",
    "Bridge",
    "Circle",
    "Concrete",
    "Frame",
    "Layer",
    "Octagon",
    "Pier",
    "Rectangle",
    "Ring",
    "Section",
    "Shape",
    "Steel",
    "Stirrups",
    "Tee",
    "idealise",
    "reinforce",
]
