"""A section's moment against its curvature under an axial load, from its own fibres, with no solver. Units: N, mm."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcdeg.structure.sections.confinement import cover_law
from rcdeg.structure.sections.fibres import Fibres, mesh
from rcdeg.structure.sections.section import Section

Array = NDArray[np.float64]

#: The ultimate point comes no later than the fall of the moment to this share of its peak.
STRENGTH_LOSS = 0.8
FRACTURE = "bar fracture"
CRUSHING = "concrete crushing"
SOFTENING = "strength loss"
CAUSES = (FRACTURE, CRUSHING, SOFTENING)
_COARSE = 36
_FINE = 10
#: By the time that so many levels of bars have broken, a section has lost a fifth of its moment.
_BREAKING = 4


class Step(NamedTuple):
    """A `section` bent in a `direction`: the `axial_strain` at its centroid, and its `fibres` with their history."""

    section: Section
    direction: int
    axial_strain: float
    fibres: Fibres


class Curve(NamedTuple):
    """Sizes of curvature (1/mm) and of moment (N·mm) on first loading, and the `cause` that ends them.

    A curve that has such an end keeps its `last` step before it.
    """

    curvature: Array
    moment: Array
    cause: str = ""
    last: Step | None = None


class _Sweep(NamedTuple):
    """At each curvature: the moment, how much of their ultimate strains the bars and the core have used, and the strain
    of each fibre of steel, with compression positive, and that at the centroid, with tension positive."""

    moment: Array
    broken: Array
    crushed: Array
    bar_strains: Array
    axial_strain: Array


@dataclass(frozen=True, eq=False)
class Bending:
    """A `section` under the compression `load`. `to_yield` has its curves up to first yield, for directions 1 and -1.

    A section that has no strength does not `stand`. Its curves are the gross elastic ones, which only give a period.
    """

    section: Section
    load: float
    fibres: Fibres
    to_yield: dict[int, Curve]
    stands: bool

    @property
    def yield_curvature(self) -> float:
        """The mean of the two directions."""
        return float(self.to_yield[1].curvature[-1] + self.to_yield[-1].curvature[-1]) / 2

    @property
    def yield_moment(self) -> float:
        """The mean of the two directions."""
        return float(self.to_yield[1].moment[-1] + self.to_yield[-1].moment[-1]) / 2


@lru_cache(maxsize=128)
def bending(section: Section, load: float, strips: int) -> Bending:
    """Mesh the section, and bend it to first yield."""
    fibres = mesh(section, strips)
    curves = _up_to_yield(section, fibres, load)
    if curves is not None:
        return Bending(section, load, fibres, curves, stands=True)
    law = section.concrete.law
    curvature = np.array([0.0, law.peak_strain / section.shape.height])
    gross = Curve(curvature, curvature * law.modulus * section.shape.inertia)
    return Bending(section, load, fibres, {1: gross, -1: gross}, stands=False)


def has_strength(section: Section, fibres: Fibres, load: float) -> bool:
    """Whether the section carries the compression `load`, and has steel or compression to resist a moment with."""
    _, compression = _squashed(section, fibres)
    return bool(load < compression.max()) and (load > 0 or bool(fibres.steel))


def _squashed(section: Section, fibres: Fibres) -> tuple[Array, Array]:
    """Uniform strains up to crushing, and the compression at each."""
    uniform = -np.linspace(0, section.core.ultimate_strain, 41)
    return uniform, fibres.compression(uniform, np.zeros_like(uniform))


def _up_to_yield(section: Section, fibres: Fibres, load: float) -> dict[int, Curve] | None:
    """The curves up to first yield; none if the section has no strength.

    First yield is the as-built yield strain at the outermost bar's place, or the peak strain at the compressed face.
    It does not ask whether that bar is still there, so the stiffness changes smoothly as the bars vanish.
    """
    if not has_strength(section, fibres, load):
        return None
    shape = section.shape
    uniform, squash = _squashed(section, fibres)
    # Under a load near the squash load, the face is past its peak strain before the section bends at all.
    peak = max(section.concrete.law.peak_strain, -1.1 * uniform[np.argmax(squash >= load)])
    bar_y = section.bar_values("y")
    sign = np.array([1.0, -1.0])
    faces = np.array([shape.top, shape.bottom])
    reach = np.maximum(sign * (faces - [bar_y.min(), bar_y.max()]), shape.height / 2)
    stretch = section.steel.fy / section.steel.modulus

    def at_yield(x: Array) -> tuple[Array, Array]:
        """Strain planes at first yield, from all tension (x = 0) through balance (1) to all compression (2)."""
        face = np.minimum(x, 1) * peak
        curvature = sign * (face + stretch - np.maximum(x - 1, 0) * (stretch + peak)) / reach
        return curvature * faces - face, curvature

    _, limit = at_yield(fibres.balance(at_yield, np.zeros(2), np.full(2, 2.0), load))
    curvature = limit[:, None] * np.linspace(0, 1, 9) ** 2

    def bent(face: Array) -> tuple[Array, Array]:
        return curvature * faces[:, None] - face, curvature

    face = fibres.balance(bent, np.zeros_like(curvature), np.full_like(curvature, peak), load)
    _, moment = fibres.forces(*bent(face))
    moment = np.maximum.accumulate(sign[:, None] * (moment - moment[:, :1]), axis=1)
    if not np.all(moment[:, 1] > 0):
        return None
    return {1: Curve(np.abs(curvature[0]), moment[0]), -1: Curve(np.abs(curvature[1]), moment[1])}


@lru_cache(maxsize=128)
def symmetric(section: Section) -> bool:
    """Whether the section bends alike in both directions."""
    strength = section.bar_values("area") * section.bar_values("fy")
    bars = np.array([section.bar_values("y").round(3), strength, section.bar_values("ultimate_strain")])
    mirrored = bars * [[-1], [1], [1]]
    below, above = section.cover_strength
    alike = np.allclose(bars[:, np.lexsort(bars)], mirrored[:, np.lexsort(mirrored)])
    return alike and np.allclose([section.shape.top, below], [-section.shape.bottom, above])


@lru_cache(maxsize=256)
def to_failure(bent: Bending, direction: int, ends: tuple[str, ...] = (), strain_share: float = 1.0) -> Curve:
    """The curve until it has lost a fifth of its moment. Its last point has the moment from just before that.

    Args:
        bent: The section under its load.
        direction: 1 stretches the bottom face, and -1 the top.
        ends: Of `FRACTURE` and `CRUSHING`, those that end the curve when the first bar or the core's edge gets there.
        strain_share: The share of its ultimate strain at which a bar counts as broken.
    """
    section = bent.section
    fibres = bent.fibres.gradually()
    counts = np.array([FRACTURE in ends, CRUSHING in ends, True])
    # By then every bar in tension has broken, or the pier leans by a fifth of its height.
    last = max(3 * section.steel.ultimate_strain, 0.5) / section.shape.height
    curvature = np.geomspace(bent.yield_curvature / 2, last, _COARSE)

    def passing(sweep: _Sweep, peak: float) -> tuple[Array, int]:
        """How much of each limit is used at each point, and the first point past one that counts."""
        best = np.maximum(np.maximum.accumulate(sweep.moment), peak)
        used = np.array(
            [sweep.broken / strain_share, sweep.crushed, STRENGTH_LOSS * best / np.maximum(sweep.moment, 1e-9)]
        )
        passed = (used * counts[:, None]).max(axis=0) >= 1
        passed[0] = False
        passed[-1] = True
        return used, int(np.argmax(passed))

    coarse = _bend(section, fibres, bent.load, direction, curvature)
    _, at = passing(coarse, 0.0)
    stretched = np.minimum.accumulate(coarse.bar_strains)
    if _has_unloaded(fibres, coarse.bar_strains[: at + 1], stretched[: at + 1]):
        # As the concrete crushes the neutral axis sinks, and bars that had yielded in tension take up compression.
        coarse = _bend(section, fibres.gradually(stretched), bent.load, direction, curvature)
        _, at = passing(coarse, 0.0)
        stretched = np.minimum(stretched, np.minimum.accumulate(coarse.bar_strains))
    # A fine sweep over the step that passes the limit.
    finer = np.linspace(curvature[at - 1], curvature[at], _FINE)
    fibres = fibres.gradually(stretched[at - 1])
    fine = _bend(section, fibres, bent.load, direction, finer)
    curvatures = curvature[: at - 1]
    moments = coarse.moment[: at - 1]
    used, at = passing(fine, coarse.moment[:at].max())
    curvatures = np.append(curvatures, finer[:at])
    moments = np.append(moments, fine.moment[:at])
    step = finer[at - 1 : at + 1]
    counted = used * counts[:, None]
    cause = int(np.argmax(counted[:, at]))
    before, after = counted[cause, at - 1 : at + 1]
    reached = float(np.interp(1.0, (before, max(after, before)), step))
    if CAUSES[cause] == SOFTENING and used[:2, at].max() >= 1:
        cause = int(np.argmax(used[:2, at]))
    before_it = Step(section, direction, float(fine.axial_strain[at - 1]), fibres)
    return Curve(np.append(curvatures, reached), np.append(moments, moments[-1]), CAUSES[cause], before_it)


def _has_unloaded(fibres: Fibres, strains: Array, stretched: Array) -> bool:
    """Whether any bar has come back from past its yield strain in tension."""
    _, _, fy, modulus, _, _ = fibres.steel_table
    return bool(np.any((stretched < -fy / modulus) & (strains > stretched)))


def _least_with_whole_bars(fibres: Fibres, load: float, curvature: Array, face: float) -> Array:
    """The strain at the compressed `face` under which a bar would break that the section can still keep whole.

    With that bar broken, less compression would carry the load too, but the section does not get there.
    """
    y, _, _, _, _, ultimate = fibres.steel_table
    at_centroid = np.abs(curvature) * face
    bounds = at_centroid[:, None] - y * curvature[:, None] - 0.999 * ultimate
    if fibres.stretched is not None:
        bounds = np.where(fibres.stretched <= -ultimate, 0.0, bounds)
    bounds = np.sort(np.maximum(bounds, 0.0), axis=1).T[-_BREAKING:]
    if not bounds.any():
        return np.zeros_like(curvature)
    short = fibres.compression(at_centroid - bounds, curvature + np.zeros_like(bounds)) < load
    whole = np.logical_and.accumulate(short | (bounds == 0), axis=1)
    return (bounds * whole).max(axis=0)


def _bend(section: Section, fibres: Fibres, load: float, direction: int, curvature: Array) -> _Sweep:
    """Balance the axial load at each curvature."""
    face = section.shape.top if direction > 0 else -section.shape.bottom
    gap = section.shape.core_gap(section.core_inset, direction)
    plain = cover_law(section)
    crushing = section.core.ultimate_strain

    def planes(at_face: Array) -> tuple[Array, Array]:
        return curvature * face - at_face, direction * curvature + np.zeros_like(at_face)

    # The section follows the least compression that carries the load. What it can carry dips as the cover spalls
    # and as the core crushes, so those strains are among the ones that bracket the search.
    edge = crushing + curvature * gap
    marks = [np.full_like(edge, strain) for strain in (0.0, plain.peak_strain, 0.999 * plain.ultimate_strain)]
    marks += [strain + curvature * face for strain in (plain.peak_strain, section.core.peak_strain)]
    if section.shape.web_area < 0.99 * section.shape.area:
        # So does the cover under a flange, wherever that lies.
        cover = {direction * y for law, y, _ in fibres.concrete if law != section.core and direction * y > 0}
        marks += [plain.peak_strain * share + curvature * (face - y) for y in cover for share in (1, 1.5)]
    marks += [0.999 * edge + share * curvature * (face - gap) for share in (0, 0.1, 0.4, 1)]
    brackets = np.sort(marks, axis=0)
    brackets = np.maximum(brackets, _least_with_whole_bars(fibres, load, direction * curvature, face))
    carries = fibres.compression(*planes(brackets)) >= load
    above = np.maximum(np.argmax(carries, axis=0), 1)
    columns = np.arange(len(curvature))
    at_face = fibres.balance(planes, brackets[above - 1, columns], brackets[above, columns], load)
    axial_strain, signed = planes(at_face)
    stands = carries.any(axis=0)
    # A bar that is gone still marks its place, so that the limit does not jump with the last of the steel.
    strains = np.abs(axial_strain[:, None] - section.bar_values("y") * signed[:, None])
    broken = np.max(strains / np.maximum(section.bar_values("ultimate_strain"), 1e-9), axis=1)
    crushed = (at_face - curvature * gap) / crushing
    moment = direction * fibres.forces(axial_strain, signed)[1]
    bar_strains = fibres.steel_table[0] * signed[:, None] - axial_strain[:, None]
    return _Sweep(
        moment=moment * stands,
        broken=broken * stands,
        crushed=np.where(stands, crushed, 2.0),
        bar_strains=bar_strains * np.expand_dims(stands, 1),
        axial_strain=axial_strain,
    )
