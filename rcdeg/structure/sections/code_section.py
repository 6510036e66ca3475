"""A section as the codes' formulas for beams read it, in mm and MPa. Every number may be an array of samples."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce, wraps
from typing import NamedTuple

import numpy as np

from rcdeg.checks import Array, Numbers
from rcdeg.errors import InputError
from rcdeg.structure.sections.section import Section, hoop_force
from rcdeg.structure.sections.shapes import Shape
from rcdeg.structure.sections.stress_block import Balance, Block, CompressionZone, balance, block_bars

#: A row of bars enters the stress block over this depth, mm.
_USUAL_DIAMETER = 25.0


class Row(NamedTuple):
    """Bars at one `depth` below the top face: the `area` and `fy` left at this age, and both as built."""

    area: Numbers
    depth: Numbers
    fy: Numbers
    built_area: Numbers
    built_fy: Numbers


class Tension(NamedTuple):
    """The bars in the stretched half of a section: their `area` and `effective_depth` now, and their yield `force`
    and depth as built."""

    area: Numbers
    depth: Numbers
    force: Numbers
    built_depth: Numbers


def effective_depth(built_depth: Numbers, area: Numbers, moment: Numbers, shallowest: Numbers) -> Numbers:
    """To the centroid of the tension steel that is left, but no more than as built, mm.

    Args:
        built_depth: To the centroid as built, mm.
        area: That is left, mm².
        moment: The first moment of that area about the compressed face, mm³.
        shallowest: The depth of the innermost bars, mm, which stands once all are gone.
    """
    centroid = np.where(area > 0, moment / np.maximum(area, 1e-300), shallowest)
    return np.minimum(centroid, built_depth)


@dataclass(frozen=True, kw_only=True, eq=False)
class CodeSection:
    """A section at one age, with its top in compression. `flipped` is the same section in hogging.

    `stirrup_force` is the stirrups' yield force for each mm of span (N/mm). `cover_strength` is the share of fc left
    in the bottom and top cover, outside `core_inset`. With a `direction` of -1, the rows' depths run from the bottom.
    """

    shape: Shape
    fc: Numbers
    rows: Sequence[Row]
    modulus: Numbers = 200_000.0
    stirrup_force: Numbers = 0.0
    core_inset: float = 0.0
    cover_strength: tuple[Numbers, Numbers] | None = None
    direction: int = 1

    @property
    def width(self) -> Numbers:
        """Of all the webs."""
        return self.shape.web_width

    @property
    def height(self) -> Numbers:
        return self.shape.height

    @cached_property
    def _kept(self) -> dict[Hashable, Array]:
        return {}

    @cached_property
    def flipped(self) -> "CodeSection":
        rows = [row._replace(depth=self.height - row.depth) for row in self.rows]
        other = replace(self, rows=rows, direction=-self.direction)
        vars(other)["_kept"] = self._kept
        return other

    def with_stirrups(self, force: Numbers) -> "CodeSection":
        """The same with another `stirrup_force`. The two share what `kept_by_section` keeps."""
        other = replace(self, stirrup_force=force)
        vars(other)["_kept"] = self._kept
        return other

    def bent(self, direction: int) -> "CodeSection":
        """The section in sagging (1) or hogging (-1)."""
        return self if direction > 0 else self.flipped

    @cached_property
    def tension(self) -> Tension:
        """With no bars in the stretched half, the depth is taken as 0.8 of the height."""
        area: Numbers = 0.0
        built: Numbers = 0.0
        moment: Numbers = 0.0
        built_moment: Numbers = 0.0
        force: Numbers = 0.0
        shallowest: Numbers = self.height
        for row in self.rows:
            stretched = np.where(row.depth >= self.height / 2, 1.0, 0.0)
            area = area + stretched * row.area
            built = built + stretched * row.built_area
            moment = moment + stretched * row.area * row.depth
            built_moment = built_moment + stretched * row.built_area * row.depth
            shallowest = np.where(stretched * row.built_area > 0, np.minimum(shallowest, row.depth), shallowest)
            force = force + stretched * row.built_area * row.built_fy
        built_depth = np.where(built > 0, built_moment / np.maximum(built, 1e-300), 0.8 * self.height)
        return Tension(area, effective_depth(built_depth, area, moment, shallowest), force, built_depth)

    @property
    def tension_fy(self) -> Numbers:
        """The yield stress, as built, of the `deepest` bars; of two grades there, the higher."""
        deepest = self.deepest
        return reduce(np.maximum, (np.where(row.depth >= deepest, row.built_fy, 0.0) for row in self.rows))

    @property
    def deepest(self) -> Numbers:
        """The depth of the bars furthest from the top."""
        return reduce(np.maximum, (row.depth for row in self.rows))

    def balance(self, block: Block, gamma_s: float = 1.0) -> Balance:
        """The state in which the top crushes, with fy over `gamma_s`. Bars in the block displace its concrete."""
        zone = CompressionZone(self.shape, self.direction, self.core_inset, self.cover_strength)
        bars = block_bars([(row.area, row.depth, row.fy / gamma_s) for row in self.rows], self.modulus)
        return balance(zone, bars._replace(diameter=np.full(1, _USUAL_DIAMETER)), block)

    def built_lever(self, block: Block) -> Array:
        """From the `tension` bars, yielding as built, to the centre of the block that balances them, mm."""
        force = np.maximum(self.tension.force, 1.0)
        rigid = block_bars([(force, self.tension.depth, 1.0)])
        return 1e6 * balance(CompressionZone(self.shape, self.direction), rigid, block).moment / force


def kept_by_section(function: Callable[..., Array]) -> Callable[..., Array]:
    """For a `function(section, *frozen)` that reads no stirrups: its value is kept for every load and spacing."""

    @wraps(function)
    def kept(section: CodeSection, *frozen: Hashable) -> Array:
        key = (function.__qualname__, section.direction, *frozen)
        if key not in section._kept:
            section._kept[key] = function(section, *frozen)
        return section._kept[key]

    return kept


def bars_by_row(section: Section) -> dict[tuple[float, float], list[int]]:
    """The indices of the bars in each row of `code_section`, by that row's level and its yield stress as built."""
    rows: dict[tuple[float, float], list[int]] = {}
    for index, bar in enumerate(section.bars):
        rows.setdefault((round(bar.y, 6), section.steel_of(bar).fy), []).append(index)
    return dict(sorted(rows.items()))


def code_section(section: Section) -> CodeSection:
    """A `Section` as the codes read it. Bars of one steel at one level are merged, with their yield force kept."""
    shape = section.shape
    if shape.is_round:
        raise InputError(f"the codes' formulas are not for a {shape.name}; use rectangle, tee, box or polygon")
    area = section.bar_values("area")
    force = area * section.bar_values("fy")
    built_area = section.bar_values("initial_area")
    rows = []
    for (level, grade), own in bars_by_row(section).items():
        left = float(area[own].sum())
        stress = float(force[own].sum()) / left if left else 0.0
        rows.append(Row(left, shape.top - level, stress, float(built_area[own].sum()), grade))
    return CodeSection(
        shape=shape,
        fc=section.concrete.fc,
        rows=rows,
        modulus=section.steel.modulus,
        stirrup_force=hoop_force(section),
        core_inset=section.core_inset,
        cover_strength=section.cover_strength,
    )
