"""Quick measures of what a beam has lost in bending and in shear, for thousands of histories at once."""

from typing import NamedTuple

import numpy as np

from rcdeg.checks import Array, Numbers
from rcdeg.lifecycle.ageing import SteelLosses
from rcdeg.structure import Beam
from rcdeg.structure.beams.continuous import cuts_of
from rcdeg.structure.beams.mechanisms import Strength, span_mechanisms
from rcdeg.structure.beams.shear import corroded_shear_capacity
from rcdeg.structure.beams.weaknesses import elastic_support_moments, greatest_shears
from rcdeg.structure.members.stretches import pieces_between, section_at
from rcdeg.structure.sections.ageing import BuiltSteel, corroded_bars, corroded_stirrups
from rcdeg.study.members import intact_part
from rcdeg.study.schema.root import Fixed
from rcdeg.study.segments import Attacks, segments


class Lost(NamedTuple):
    """Shares of the load at failure in each way, as (samples, ages)."""

    bending: Array
    shear: Array


class _Left(NamedTuple):
    """The shares that one segment keeps: of each bar's `area` and yield `force`, and of the `stirrups`' force."""

    area: Array
    force: Array
    stirrups: Numbers = 1.0


class SteelMeasure:
    """What the mean-valued beam loses with its steel, so that a zone counts only while it governs.

    In bending it is the plastic collapse load, at unchanged lever arms. In shear it is the load under which the
    elastic shear first reaches the mean capacity.
    """

    def __init__(self, mean: Fixed) -> None:
        beam = intact_part(mean)
        assert isinstance(beam, Beam)
        self.mean = mean
        self.beam = beam
        steel = beam.section.steel
        self.steel = BuiltSteel(steel.fy, steel.fy, steel.ultimate_strain, steel.modulus)
        self.along = segments(mean)
        cuts = [segment.start for segment in self.along[1:]]
        whole = [np.ones(sum(segment.makeup.present)) for segment in self.along]
        built = [_Left(area=share, force=share) for share in whole]
        self.mechanisms = span_mechanisms(beam, cuts, self._strengths(built))
        self.pieces = pieces_between(beam.span, [*cuts, *cuts_of(beam)])
        borders = [start for start, _ in self.pieces[1:]]
        self.shears = greatest_shears(beam, borders, 1.0, elastic_support_moments(beam, 1.0))
        self.built_bending = self._bending_load(built)
        self.built_shear = self._shear_load(built)

    def __call__(self, losses: SteelLosses) -> Lost:
        attacks = Attacks(self.mean, losses)
        everywhere = slice(None)
        left = []
        for segment in self.along:
            whole = np.ones((sum(segment.makeup.present), *losses.stirrups.shape))
            kept = _Left(area=whole, force=whole)
            if on_segment := attacks.on(segment.makeup, everywhere, everywhere):
                bars = corroded_bars(self.steel, on_segment)
                stirrups = corroded_stirrups(self.steel, on_segment)
                area = whole * bars.area
                kept = _Left(area, area * bars.fy / self.steel.fy, stirrups.area * stirrups.fy / self.steel.fy)
            left.append(kept)
        return Lost(
            bending=(1 - self._bending_load(left) / self.built_bending).round(12),
            shear=(1 - self._shear_load(left) / self.built_shear).round(12),
        )

    def _bending_load(self, left: list[_Left]) -> Array:
        strengths = self._strengths(left)
        return np.min([np.asarray(mechanism.load(strengths)) for mechanism in self.mechanisms], axis=0)

    def _strengths(self, left: list[_Left]) -> list[Strength]:
        strengths = []
        for segment, kept in zip(self.along, left, strict=True):
            section = section_at(self.beam.section, self.beam.stretches, segment.middle)
            force = section.bar_values("area") * section.bar_values("fy") / 1e6
            y = section.bar_values("y")
            sagging = np.tensordot(force * (section.shape.top - y), kept.force, 1)
            hogging = np.tensordot(force * (y - section.shape.bottom), kept.force, 1)
            strengths.append(Strength(sagging, hogging))
        return strengths

    def _shear_load(self, left: list[_Left]) -> Array:
        loads = []
        for place, shear in self.shears.items():
            middle = sum(self.pieces[place.piece]) / 2
            section = section_at(self.beam.section, self.beam.stretches, middle)
            kept = next(each for segment, each in zip(self.along, left, strict=True) if middle <= segment.end)
            capacity = corroded_shear_capacity(section, self.beam, place.direction, kept.area, kept.stirrups)
            loads.append(capacity / shear)
        return np.min(loads, axis=0)
