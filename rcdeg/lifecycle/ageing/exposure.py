"""What attacks a section's steel, and what that means at each place. Any number may be a column of samples."""

import dataclasses
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg import durability
from rcdeg.checks import Array, not_negative
from rcdeg.durability.domain import Domain, named_faces
from rcdeg.durability.propagation import CorrosionLaw
from rcdeg.durability.slab import SlabPoints
from rcdeg.errors import InputError, caution
from rcdeg.lifecycle.ageing.places import Faces, Layout, column

Kind = Literal["bars", "stirrups"]

_ENDLESS = 1e12  # mm


@lru_cache(maxsize=8)
def _shared_field(
    domain: Domain, convection: float, cell: float | None, solver: Literal["modal", "automaton"]
) -> durability.Field:
    if convection:
        domain = domain.receded(convection)
    return durability.Field(domain, cell, solver)


@dataclass(frozen=True, eq=False)
class ChlorideExposure:
    """A `source` of chloride on some `faces`. Steel starts to corrode at the `critical` content.

    With `dimensions` 2, diffusion is solved over the section (on an even grid if `cell`, in mm, is given); with 1,
    between the nearest exposed face and the one opposite. In 2D the section is solved below a convection zone of
    `mean_convection` mm, by default the mean of the source's, and scaled to each sample's own.
    """

    source: durability.SurfaceChloride | durability.DeicingSalt
    critical: ArrayLike
    faces: Faces = "all"
    dimensions: int = 2
    cell: float | None = None
    solver: Literal["modal", "automaton"] = "modal"
    mean_convection: float | None = dataclasses.field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.dimensions not in (1, 2):
            raise InputError(f"chloride dimensions is {self.dimensions!r}; give 1 or 2")

    def field(self, layout: Layout) -> durability.Field | None:
        """The 2D field of the section, shared between calls; None where ingress is 1D."""
        if self.dimensions == 1:
            return None
        return _shared_field(layout.domain(self.faces), self._receding(layout), self.cell, self.solver)

    def _receding(self, layout: Layout) -> float:
        """How far the exposed faces move inwards for the 2D field, mm."""
        convection = self.mean_convection
        if convection is None:
            convection = float(np.mean(getattr(self.source, "convection", 0.0)))
        return min(convection, layout.shape.thickness / 4)

    def points(self, layout: Layout, depth: Array, y: Array, z: Array) -> durability.Points:
        """The places (`y`, `z`) of a section, each at its `depth` below the nearest exposed face, in mm."""
        return self.points_in(layout, self.surroundings(layout, depth, y, z))

    def surroundings(self, layout: Layout, depth: Array, y: Array, z: Array) -> tuple[Array, ...]:
        """All that tells the ingress at these places apart: the depth, and then y and z, or in 1D what is `beyond`."""
        if self.dimensions == 1:
            return tuple(np.broadcast_arrays(depth, layout.beyond(layout.domain(self.faces), depth, y, z)))
        return depth, y, z

    def points_in(self, layout: Layout, surroundings: tuple[Array, ...]) -> durability.Points:
        """The places that have these `surroundings`."""
        field = self.field(layout)
        if field is None:
            return SlabPoints(*surroundings)
        depth, y, z = surroundings
        domain = layout.domain(self.faces)
        if field.domain == domain:
            return field.points(y, z)
        below = field.domain.contains(y, z)
        _, face_y, face_z = field.domain.nearest(y, z, exposed=False)
        points = field.points(np.where(below, y, face_y), np.where(below, z, face_z))
        # The corner of a face can move further than the face does. No scaling is to undo that.
        further = domain.distance(y, z) - points.depth - self._receding(layout)
        return points.at_depth(np.maximum(depth - np.maximum(further, 0.0), 0.0))


@dataclass(frozen=True, eq=False)
class CarbonationExposure:
    """A carbonation front that is `coefficient` mm deep after a year, on some `faces`."""

    coefficient: ArrayLike
    faces: Faces = "all"


@dataclass(frozen=True, eq=False)
class Pitting:
    """Each bar's deepest pit: `factor` times the average penetration, or else Gumbel's over `length` mm of bar."""

    factor: ArrayLike | None = None
    length: ArrayLike = 100.0


@dataclass(frozen=True, eq=False)
class MixCurrentRate:
    """`CurrentRate` with Vu and Stewart's current for the `water_cement` ratio and each bar's own cover."""

    water_cement: ArrayLike
    decay: bool = False

    def at(self, steel: durability.ExposedSteel) -> durability.CurrentRate:
        return durability.CurrentRate(durability.vu_stewart_current(self.water_cement, steel.cover), self.decay)

    def __call__(self, steel: durability.ExposedSteel, age: ArrayLike) -> Array:
        return self.at(steel)(steel, age)


@dataclass(frozen=True, eq=False)
class Exposure:
    """The `law` of steel loss, and what starts it: the earlier of `chloride` and `carbonation`, or an `initiation` age.

    With none of those it starts at age 0, and with no `law` no steel is lost. The stirrups follow `stirrup_law`, or
    else `law`; beside a `MeasuredLoss` of the bars, they lose the same depth of steel. With `faces`, only the steel on
    those corrodes. A `MeasuredLoss` falls on those of the chloride and the carbonation otherwise.
    """

    law: CorrosionLaw | None
    chloride: ChlorideExposure | None = None
    carbonation: CarbonationExposure | None = None
    initiation: ArrayLike | None = None
    pitting: Pitting | None = None
    stirrup_law: CorrosionLaw | None = None
    faces: Faces | None = None

    def corroding_faces(self, measured: bool) -> tuple[str, ...]:
        """Those whose steel alone corrodes; none if all of it may."""
        given = [self.faces] if self.faces else []
        if measured and not given:
            given = [agent.faces for agent in (self.chloride, self.carbonation) if agent]
        return tuple(face for each in given for face in named_faces(each))

    def reaches(self, layout: Layout, measured: bool) -> NDArray[np.bool_]:
        """Whether each place may corrode at all, as (samples or 1, places)."""
        faces = self.corroding_faces(measured)
        if not faces:
            return np.ones((1, layout.y.shape[-1]), bool)
        try:
            on = layout.kept(("on", faces), lambda: layout.on_faces(faces))
        except InputError as error:
            raise InputError(f"faces: {error}") from None
        bare = ~on.any(axis=-1, keepdims=True)
        if not bare.any():
            return on
        if not self.faces:
            # An exposure reaches deeper bars too, and the loss was measured on some.
            return on | bare
        if not layout.sampled:
            raise InputError(f"faces: no bar lies on {' or '.join(faces)}, so none would corrode. Check the faces")
        # A cover from the far tail can put every bar nearer to another face. Those nearest to these still corrode.
        distance = layout.domain(faces).distance(layout.y, layout.z)
        return on | (bare & (distance <= distance.min(axis=-1, keepdims=True) + layout.diameter))


@dataclass(frozen=True, eq=False)
class ExposedPlaces:
    """Steel as its `law` sees it. Places with equal surroundings are merged; `index` maps each to its column."""

    steel: durability.ExposedSteel
    law: CorrosionLaw | None
    index: np.ndarray
    layout: Layout
    reached: NDArray[np.bool_]
    """Whether each place may corrode at all."""
    points: durability.Points | None = None
    """The merged columns as the chloride sees them."""

    def each(self, values: Array) -> Array:
        """`values` of the merged columns, for every place."""
        return np.broadcast_to(values, (*np.shape(values)[:-1], self.steel.diameter.shape[-1]))[..., self.index]

    def merged(self, values: np.ndarray) -> np.ndarray:
        """`values` of every place, for the merged columns."""
        return values[..., np.unique(self.index, return_index=True)[1]]

    def average_loss(self, ages: ArrayLike) -> Array:
        """Loss of mass of every place, as (samples or 1, ages, places)."""
        years = np.atleast_2d(not_negative("ages", ages)).T[:, :, None]
        if self.law is None:
            return np.zeros((1, len(years), len(self.index)))
        loss = self.each(self.law(self.steel, years))
        return np.moveaxis(loss if self.reached.all() else loss * self.reached, 0, 1)


def _merged(features: list[Array]) -> tuple[np.ndarray, np.ndarray]:
    """The first of each set of equal places, and the set of every place."""
    glance = np.round(np.array([each[0] for each in features]).T + 1e-8 * np.pi, 6) + 0.0
    seen = [each.tobytes() for each in glance]
    leader = np.arange(len(seen))
    # Each place is set against the first that looks like it in one sample. Those that differ in another try again.
    waiting = leader.tolist()
    while waiting:
        firsts: dict[bytes, int] = {}
        for place in waiting:
            leader[place] = firsts.setdefault(seen[place], place)
        led = np.array([place for place in waiting if leader[place] != place], np.intp)
        gap = np.zeros(len(led))
        for each in features:
            if len(each) > 1:
                gap = np.maximum(gap, np.abs(each[:, led] - each[:, leader[led]]).max(axis=0))
        waiting = led[~(gap < 1e-6)].tolist()
    first = np.flatnonzero(leader == np.arange(len(seen)))
    return first, np.searchsorted(first, leader)


def _outer_points(name: str, faces: Faces, layout: Layout) -> tuple[Array, Array, Array]:
    try:
        return layout.outer_points(layout.domain(faces))
    except InputError as error:
        raise InputError(f"{name}.faces: {error}") from None


@dataclass(frozen=True, eq=False)
class _Surroundings:
    """Of each set of alike places, in a column. `first` is the first place of each set, and `index` every place's set.

    `chloride` is as in `ChlorideExposure.surroundings`, and `front` the depth that carbonation must reach.
    """

    first: np.ndarray
    index: np.ndarray
    cover: Array
    chloride: tuple[Array, ...]
    front: tuple[Array, ...]


def _surroundings(exposure: Exposure, layout: Layout, reached: NDArray[np.bool_] | None = None) -> _Surroundings:
    """With `reached`, a place that may corrode is never alike to one that may not."""
    chloride: tuple[Array, ...] = ()
    front: tuple[Array, ...] = ()
    if salt := exposure.chloride:
        chloride = salt.surroundings(layout, *_outer_points("chloride", salt.faces, layout))
    if exposure.carbonation:
        front = _outer_points("carbonation", exposure.carbonation.faces, layout)[:1]
    cover = layout.cover([*chloride[:1], *front])
    features = [layout.diameter, cover, *(np.minimum(each, _ENDLESS) for each in chloride), *front]
    if reached is not None:
        features.append(reached.astype(float))
    first, index = _merged(features)
    return _Surroundings(
        first=first,
        index=index,
        cover=cover[:, first],
        chloride=tuple(each[:, first] for each in chloride),
        front=tuple(each[:, first] for each in front),
    )


def _warn_of_cells(field: durability.Field | None, depth: Array) -> None:
    if field and field.cell and 6 * field.grid.size > np.median(depth, axis=0).min():
        text = f"The cover is under six cells of the 2D chloride grid ({field.grid.size:.1f} mm each), so the "
        caution(text + "field may be over 1 % out. Leave chloride.cell out, or set a smaller one.")


def expose(exposure: Exposure, layout: Layout, kind: Kind = "bars") -> ExposedPlaces:
    """The chloride at, and the initiation of, the steel in `layout`.

    The layout keeps what other exposures of it, such as those of other zones, may have in common with this one.
    """
    chloride = exposure.chloride
    carbonation = exposure.carbonation
    given = exposure.initiation
    law = (exposure.stirrup_law if kind == "stirrups" else None) or exposure.law
    ways: tuple[Hashable, ...] = (
        chloride and (str(chloride.faces), chloride.dimensions),
        carbonation and str(carbonation.faces),
    )
    around = layout.kept(("surroundings", ways), lambda: _surroundings(exposure, layout))
    reached = exposure.reaches(layout, isinstance(law, durability.MeasuredLoss))
    if not reached.all() and np.any(reached != reached[:, around.first[around.index]]):
        around = _surroundings(exposure, layout, reached)
    alike = (ways, around.index.tobytes())
    starts = []
    points = content = None
    if chloride:
        _warn_of_cells(chloride.field(layout), around.chloride[0])
        points = layout.kept(("points", chloride, alike), partial(chloride.points_in, layout, around.chloride))
        content = partial(chloride.source.content, points)
        if given is None:
            initiation = partial(chloride.source.initiation, points, column(chloride.critical))
            starts.append(layout.kept(("initiation", chloride, alike), initiation))
    if carbonation and given is None:
        starts.append(durability.carbonation_time(around.front[0], column(carbonation.coefficient)))
    if not starts:
        unexposed = np.inf if exposure.law is None else 0.0
        starts.append(column(unexposed if given is None else not_negative("initiation", given)))
    *starts, diameter, cover = np.broadcast_arrays(*starts, layout.diameter[:, around.first], around.cover)
    start = np.array(reduce(np.minimum, starts), order="F")
    if isinstance(law, durability.MeasuredLoss):
        start = law.start(start)
    if not reached.all():
        start = np.where(reached[:, around.first], start, np.inf)
    steel = durability.ExposedSteel(diameter, cover, start, content, kind)
    if isinstance(law, MixCurrentRate):
        law = law.at(steel)
    return ExposedPlaces(steel, law, around.index, layout, reached, points)
