"""Puts a section's fibres into the current OpenSees model. Units: N and mm."""

import itertools
import operator
from collections.abc import Iterator
from typing import Any

from rcdeg.engines.opensees.library import load_opensees
from rcdeg.errors import InputError
from rcdeg.structure.fibres import DEFAULT_STRIPS, Fibres, mesh
from rcdeg.structure.materials import BAUSCHINGER, ConcreteLaw, SteelLaw
from rcdeg.structure.section import Section


def add_section(section: Section, tag: int, first_material_tag: int, strips: int = DEFAULT_STRIPS) -> range:
    """Define `section` as fibre section `tag` of your own 2D model, in N and mm, and return the material tags used.

    Local y points to the section's top. The axis is the gross concrete centroid. Nothing is wiped.
    """
    ops = load_opensees()
    tag, first = operator.index(tag), operator.index(first_material_tag)
    if ops.getNDM()[0] != 2:
        raise InputError('the section bends in one plane; call ops.model("basic", "-ndm", 2, "-ndf", 3) first')
    tags = itertools.count(first)
    try:
        add_fibres(ops, mesh(section, strips), tag, tags)
    except ops.OpenSeesError:
        raise InputError(f"section tag {tag} or a material tag from {first} on is taken; choose others") from None
    return range(first, next(tags))


def add_fibres(ops: Any, fibres: Fibres, tag: int, material_tags: Iterator[int], gauge: float = 1.0) -> None:
    """With a `gauge` length the laws take elongation in place of strain, as a zero-length hinge needs."""
    every: tuple[tuple[ConcreteLaw | SteelLaw, float, float], ...] = (*fibres.concrete, *fibres.steel)
    materials = {law: add_material(ops, law, material_tags, gauge) for law in dict.fromkeys(law for law, _, _ in every)}
    ops.section("Fiber", tag, "-noCentroid")
    for law, y, area in every:
        ops.fiber(float(y), 0.0, float(area), materials[law])


def add_material(ops: Any, law: ConcreteLaw | SteelLaw, tags: Iterator[int], gauge: float = 1.0) -> int:
    """Define one law and return the tag that fibres must use."""
    tag, ultimate, modulus = next(tags), float(law.ultimate_strain * gauge), float(law.modulus / gauge)
    if isinstance(law, ConcreteLaw):
        ops.uniaxialMaterial(
            "Concrete04", tag, -float(law.strength), -float(law.peak_strain * gauge), -ultimate, modulus
        )
        return tag
    ops.uniaxialMaterial("Steel02", tag, float(law.fy), modulus, float(law.hardening), *BAUSCHINGER)
    breaking = next(tags)
    ops.uniaxialMaterial("MinMax", breaking, tag, "-min", -ultimate, "-max", ultimate)
    return breaking
