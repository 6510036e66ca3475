"""The tables that describe a cross-section as built, and its materials."""

from dataclasses import fields
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from pydantic import PrivateAttr, model_validator

from rcdeg.errors import InputError, caution
from rcdeg.structure.sections.layout import Layer, Ring
from rcdeg.structure.sections.shapes import SHAPES, Shape
from rcdeg.study.schema.base import Table, Value, integer, key, mean_of, quantity
from rcdeg.study.schema.conditions import HAS_LEGS, LIU_WEYERS, When
from rcdeg.study.schema.cover import rows_of, settle_rows, warn_of_cover, warn_of_shared_rows
from rcdeg.study.schema.extent import Extent

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study

_SIZE = (50, 30_000)
_AREA_MISMATCH = 0.1
SHAPE_KEYS = {
    name: tuple(field.name for field in fields(kind))  # type: ignore[arg-type]
    for name, kind in SHAPES.items()
}
_ShapeName = Literal[*SHAPES]  # type: ignore[valid-type]


def of_piers(study: "Study") -> Any:
    return study.pier or study.bridge


class Concrete(Table):
    """The concrete as built."""

    fc: Value = quantity("MPa", "Cylinder strength.", gt=0, plausible=(5, 200), usual=(10, 150))
    modulus: Value = quantity(
        "MPa", "Initial modulus; 5000 √fc if left out.", None, gt=0, plausible=(5e3, 1e5), usual=(1e4, 6e4)
    )
    peak_strain: Value = quantity(
        "", "Strain at fc; 0.0007 fc^0.31, and at least 0.002, if left out.", None, gt=0, plausible=(0.001, 0.005)
    )
    spalling_strain: Value = quantity("", "Strain at which the cover is lost.", 0.006, gt=0, plausible=(0.002, 0.02))
    unit_weight: Value = quantity(
        "kN/m^3",
        "For a beam's own weight. Its strength stays that of normal-weight concrete.",
        None,
        gt=0,
        plausible=(10, 50),
        usual=(14, 30),
        only=When("for a beam", lambda _, study: study.beam or study.design),
    )
    tensile_strength: Value = quantity(
        "MPa",
        "For cover cracking, and for tension stiffening in a beam's pushover. Left out, concrete takes no tension.",
        None,
        gt=0,
        plausible=(0.3, 15),
        usual=(1, 8),
        only=When(
            f"in a beam's pushover, or {LIU_WEYERS.words}",
            lambda table, study: (study.beam and study.pushover) or LIU_WEYERS.holds(table, study),
        ),
    )
    effective_modulus: Value = quantity(
        "MPa",
        "Modulus with creep, for cover cracking.",
        None,
        gt=0,
        plausible=(1e3, 1e5),
        only=LIU_WEYERS,
        usual=(3000, 6e4),
    )
    poisson: Value = quantity("", "Poisson's ratio, for cover cracking.", 0.18, ge=0, lt=0.5, only=LIU_WEYERS)


class Steel(Table):
    """The longitudinal steel as built."""

    fy: Value = quantity("MPa", "Yield stress.", gt=0, plausible=(100, 2000), usual=(180, 2000))
    fu: Value = quantity("MPa", "Tensile strength. Give this or `fu_ratio`.", None, gt=0, plausible=(100, 2500))
    fu_ratio: Value = quantity("", "fu / fy; 1.25 if both are left out.", None, ge=1, plausible=(1, 2.5))
    ultimate_strain: Value = quantity(
        "", "Strain at which a sound bar breaks.", 0.10, gt=0, plausible=(0.005, 0.5), usual=(0.01, 0.35)
    )
    modulus: Value = quantity("MPa", "Young's modulus.", 200_000, gt=0, plausible=(1e5, 3e5))
    surface: Literal["ribbed", "plain"] = key(
        "`plain` bars cut a pier's displacement capacity and the bond in its lap splice, and need a longer anchorage "
        "in a rating.",
        "ribbed",
        only=When("in a pier or a rating", lambda _, study: of_piers(study) or study.rating),
    )

    @model_validator(mode="after")
    def _strength(self) -> Self:
        if self.fu is not None and self.fu_ratio is not None:
            raise InputError("give fu or fu_ratio, not both")
        if self.fu is not None and mean_of(self.fu) < mean_of(self.fy):
            raise InputError(f"fu ({mean_of(self.fu):g} MPa) is below fy ({mean_of(self.fy):g} MPa); raise it")
        return self


class Bars(Extent):
    """A layer or ring of longitudinal bars. Give two of `count`, `diameter` and `area`.

    Bars that stop have a `start` or an `end`.
    """

    count: int | None = integer("Number of bars.", None, ge=1, le=1000)
    diameter: Value = quantity("mm", "Diameter of one bar.", None, gt=0, plausible=(2, 100), usual=(5, 60))
    area: Value = quantity("mm^2", "Area of all the bars together.", None, gt=0, plausible=(3, 2e6))
    depth: Value = quantity(
        "mm",
        "To the bar centres: from the top face for a layer, from every face for a ring. Left out, the bars rest on "
        "the cover.",
        None,
        gt=0,
        plausible=(5, 30_000),
        usual=(15, 30_000),
    )
    face: Literal["top", "bottom"] | None = key(
        "In place of `depth`: the layer rests on this face's cover, and moves with it. Left out, the bottom.", None
    )
    rows: int | None = integer(
        "Rows of a layer, the outer one on the cover; `depth` is then their centroid. Left out, 1, or as many as "
        "bars that would overlap need, or an `area` whose `depth` lies inside the cover.",
        None,
        ge=1,
        le=100,
    )
    layout: Literal["layer", "ring"] | None = key(
        "Left out, bars with a `depth`, `face` or `rows` are a layer. Others form a ring in a circle or an octagon, "
        "and in a pier with only one group that runs its whole height; otherwise a bottom layer.",
        None,
    )
    fy: Value = quantity(
        "MPa",
        "Yield stress, where these bars are of another grade than `[steel]`.",
        None,
        gt=0,
        plausible=(100, 2000),
        usual=(180, 2000),
    )
    fu: Value = quantity(
        "MPa", "Their tensile strength; by the fu / fy of `[steel]` if left out.", None, gt=0, plausible=(100, 2500)
    )
    ultimate_strain: Value = quantity(
        "",
        "Their strain at fracture when sound; that of `[steel]` if left out.",
        None,
        gt=0,
        plausible=(0.005, 0.5),
        usual=(0.01, 0.35),
    )

    @model_validator(mode="after")
    def _enough(self) -> Self:
        if sum(value is not None for value in (self.count, self.diameter, self.area)) < 2:
            raise InputError("give two of count, diameter and area")
        if self.count is None:
            # Fixed from the means, so that every sample has the same bars.
            object.__setattr__(self, "count", Layer(None, mean_of(self.diameter), mean_of(self.area)).sizes()[0])
        elif self.diameter is not None and self.area is not None:
            diameter = mean_of(self.diameter)
            area = mean_of(self.area)
            nominal = self.count * Layer(1, diameter).sizes()[2]
            if abs(area / nominal - 1) > _AREA_MISMATCH:
                caution(
                    f"section.bars: {self.count} bars of {diameter:g} mm have {nominal:,.0f} mm², but area is "
                    f"{area:,.0f} mm², which is used. It is the area of all the bars together."
                )
        self.at().group(self.layout == "ring")
        return self

    def check_with(self, study: "Study") -> None:
        fy = study.steel.fy if self.fy is None and study.steel else self.fy
        if self.fu is not None and fy is not None and mean_of(self.fu) < mean_of(fy):
            raise InputError(f"section.bars: fu ({mean_of(self.fu):g} MPa) is below fy ({mean_of(fy):g} MPa); raise it")

    def is_ring(self, otherwise: bool) -> bool:
        """Whether the bars go around the section. `otherwise` settles it where none of their keys does."""
        if self.layout is not None:
            return self.layout == "ring"
        return otherwise and self.depth is None and self.face is None and (self.rows or 1) == 1

    def group(self, ring: bool) -> Layer:
        """The layer or ring of a table that holds plain numbers."""
        return (Ring if ring else Layer)(self.count, self.diameter, self.area, self.depth, self.face, self.rows)


class Stirrups(Table):
    """Transverse steel."""

    kind: Literal["hoop", "spiral"] = key("Closed hoops or a spiral.", "hoop")
    diameter: Value = quantity("mm", "Diameter of the bar.", gt=0, plausible=(1, 50), usual=(3, 32))
    spacing: Value = quantity(
        "mm",
        "Centre to centre. In a beam, a list gives one for each equal zone of the half span, from the support inwards.",
        gt=0,
        plausible=(5, 2000),
        many="optional",
        usual=(25, 1000),
    )
    legs: int = integer("Legs in the plane of bending; in a box, over both webs.", 2, ge=1, le=40, only=HAS_LEGS)
    fy: Value = quantity(
        "MPa", "Yield stress; that of the bars if left out.", None, gt=0, plausible=(100, 2000), usual=(180, 2000)
    )
    hook: Literal[90, 135] = key(
        "Degrees of bend at a hoop's ends. At 90 it opens once the cover spalls, and confines nothing. Give 135 for "
        "any hook anchored in the core, or a welded hoop.",
        135,
    )


class Section(Table):
    """The cross-section. It bends about its horizontal axis."""

    shape: _ShapeName = key("The outline.")
    width: Value = quantity("mm", "Of a rectangle or a box, or of a tee's web.", None, gt=0, plausible=_SIZE)
    height: Value = quantity("mm", "Overall, in the plane of bending.", None, gt=0, plausible=_SIZE)
    diameter: Value = quantity("mm", "Of a circle, or across an octagon's flats.", None, gt=0, plausible=_SIZE)
    flange_width: Value = quantity("mm", "Of a tee.", None, gt=0, plausible=_SIZE)
    flange_thickness: Value = quantity("mm", "Of a tee.", None, gt=0, plausible=(20, 3000), usual=(40, 3000))
    wall: Value = quantity("mm", "Thickness of a box's walls.", None, gt=0, plausible=(30, 3000), usual=(80, 3000))
    points: Value = quantity(
        "mm",
        "Of a polygon: its corners in order, each as `[across, up]` from any origin. It is symmetric about a vertical "
        "line, and has one web. A ring of bars goes round the whole outline.",
        None,
        random=False,
        many="pairs",
    )
    cover: Value = quantity("mm", "Clear cover to the outermost steel.", gt=0, plausible=(2, 300), usual=(10, 200))
    bars: tuple[Bars, ...] = key("One group of bars, or a list of them.", min_length=1)
    stirrups: Stirrups | None = key("Hoops or a spiral.", None)

    @model_validator(mode="after")
    def _sizes(self) -> Self:
        wanted = SHAPE_KEYS[self.shape]
        for name in dict.fromkeys(name for names in SHAPE_KEYS.values() for name in names):
            if (getattr(self, name) is None) == (name in wanted):
                cause = "needs" if name in wanted else "has no"
                raise InputError(f"a {self.shape} {cause} {name}; its sizes are {', '.join(wanted)}")
        self._mean_sizes = {name: mean_of(size) for name, size in self.sizes().items()}
        if self.points is not None and not _SIZE[0] <= self.outline().height <= _SIZE[1]:
            raise InputError(
                f"points make a section {self.outline().height:g} mm high, which looks like a mistake of units. "
                'A bare number is read in mm; write another unit in quotes, as in ["0.2 m", "1.1 m"]'
            )
        for bars, rows in zip(self.bars, rows_of(self), strict=True):
            # Fixed from the means, so that every sample has the same rows.
            object.__setattr__(bars, "rows", rows)
        return self

    def check_with(self, study: "Study") -> None:
        own = any(pier.chloride or pier.carbonation for pier in (study.bridge.piers if study.bridge else ()))
        if study.beam:
            settle_rows(self)
            warn_of_shared_rows(self)
        warn_of_cover(self, own or bool(study.chloride or study.carbonation or study.service_life))

    _mean_sizes: dict[str, Value] = PrivateAttr({})

    def mean_outline(self) -> Shape:
        """The outline with each size that holds samples at the mean of its distribution."""
        sampled = [name for name, size in self.sizes().items() if isinstance(size, np.ndarray)]
        return self.model_copy(update={name: self._mean_sizes[name] for name in sampled}).outline()

    def sizes(self) -> dict[str, Value]:
        """The dimensions that this shape has."""
        return {name: getattr(self, name) for name in SHAPE_KEYS[self.shape]}

    @property
    def is_round(self) -> bool:
        return SHAPES[self.shape].is_round

    def outline(self) -> Shape:
        """The shape at the means of any distributions. Where sizes are arrays of samples, it is `Shape.sampled`."""
        sizes = {name: mean_of(size) for name, size in self.sizes().items()}
        if any(isinstance(size, np.ndarray) for size in sizes.values()):
            return SHAPES[self.shape].sampled(**sizes)
        return _shape(self.shape, **sizes)


@lru_cache(maxsize=32)
def _shape(name: str, **sizes: Value) -> Shape:
    """Kept, so that a shape's geometry is worked out once."""
    return SHAPES[name](**sizes)
