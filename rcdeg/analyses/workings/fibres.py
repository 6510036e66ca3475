"""The lines of a pier's ultimate curvature: the strains and the forces of its fibres just before they give out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rcdeg.checks import Array
from rcdeg.results.workings import Working
from rcdeg.structure.piers.bending import STRENGTH_LOSS, Curve

#: The fibres of each kind are lumped into at most so many rows.
_ROWS = 3


class _Group(NamedTuple):
    """Fibres that are lumped: their `area`, and their compression `force` (N) with the `depth` at which it acts."""

    label: str
    depth: float
    area: float
    force: float


def add_curvature(work: Working, curve: Curve, load: float) -> None:
    """Up to φ_u and M_u, the end of a `curve` of `to_failure` under the compression `load`, kN."""
    assert curve.last
    section = curve.last.section
    direction = curve.last.direction
    face = section.shape.top if direction > 0 else -section.shape.bottom
    curvature = float(curve.curvature[-2])
    axis = face - curve.last.axial_strain / curvature
    gap = section.shape.core_gap(section.core_inset, direction)
    work.note(
        "The section is bent in steps, each with the neutral axis at which its fibres carry the axial load. The table "
        "is of the last step before the limit. Concrete that has cracked or crushed and bars that have broken are left "
        "out; a strip that has partly done so keeps its whole area. Compression is positive."
    )
    core = section.core
    work.add("f_cc", core.strength, "MPa", "strength of the confined core", "", "Mander, Priestley and Park (1988)")
    work.add("ε_cc", core.peak_strain, "", "its strain at that stress")
    work.add("ε_cu", core.ultimate_strain, "", "strain at which it crushes")
    work.add("P", load, "kN", "axial load")
    work.add("y_0", face, "mm", "depth of the centroid, below the compressed face")
    work.add("d_c", gap, "mm", "depth of the core's edge")
    work.add("ε_c", curvature * (axis - gap), "", "strain there, at this step")
    work.add("c", axis, "mm", "depth of the neutral axis, found by trial so that N equals P")
    work.add("φ", curvature, "1/mm", "curvature at this step", "{ε_c} / ({c} − {d_c})")
    _add_forces(work, list(_groups(curve, face)), curvature, axis, face)
    work.add("M_u", curve.moment[-1] / 1e6, "kN·m", "moment of the fibres", "Σ{M_F}")
    if (peak := curve.moment.max()) > 0:
        work.add("M_max", peak / 1e6, "kN·m", "largest moment on the way")
        meaning = f"share of it that is left; the limit is {STRENGTH_LOSS:g}"
        work.add("u_M", curve.moment[-1] / peak, "", meaning, "{M_u} / {M_max}")
    crushed = curvature * (axis - gap) / core.ultimate_strain
    work.add("u_c", crushed, "", "strain at the core's edge, over that at which it crushes", "{ε_c} / {ε_cu}")
    depths = face - direction * section.bar_values("y")
    limits = section.bar_values("ultimate_strain")
    used = curvature * np.abs(depths - axis) / np.maximum(limits, 1e-9)
    if limits[worst := used.argmax()] > 1e-9:
        work.add("d_s", depths[worst], "mm", "depth of the bar that is nearest to breaking")
        work.add("ε_su", limits[worst], "", "ultimate strain that is left in it")
        arm = "{d_s} − {c}" if depths[worst] > axis else "{c} − {d_s}"
        work.add("u_s", used[worst], "", "its strain over that", f"{{φ}} × ({arm}) / {{ε_su}}")
    work.add("k_φ", curve.curvature[-1] / curvature, "", "how far the curvature grows until the limit is passed")
    work.add("φ_u", curve.curvature[-1], "1/mm", f"curvature at {curve.cause}", "{k_φ} × {φ}")


def _add_forces(work: Working, groups: list[_Group], curvature: float, axis: float, face: float) -> None:
    depth = np.array([group.depth for group in groups])
    area = np.array([group.area for group in groups])
    force = np.array([group.force for group in groups])
    work.column("d_i", depth, "mm", "depth of the force", rows=[group.label for group in groups])
    work.column("A_i", area, "mm²", "area")
    work.column("ε_i", curvature * (axis - depth), "", "strain there", "{φ} × ({c} − {d_i})")
    work.column("σ_i", force / area, "MPa", "mean stress")
    work.column("F", force / 1e3, "kN", "force", "{A_i} × {σ_i}")
    work.column("M_F", force * (face - depth) / 1e6, "kN·m", "its moment", "{F} × ({y_0} − {d_i})")
    work.add("N", force.sum() / 1e3, "kN", "net compression", "Σ{F}")


def _groups(curve: Curve, face: float) -> Iterator[_Group]:
    assert curve.last
    section, direction, axial_strain, fibres = curve.last
    concrete, levels, steel = fibres.each(np.array(axial_strain), np.array(direction * curve.curvature[-2]))
    in_core = np.array([law == section.core for law, _, _ in fibres.concrete])
    depth = face - direction * levels
    for label, own in (("Cover", ~in_core), ("Core", in_core)):
        yield from _lumped(label, depth[own], fibres.concrete_table[1][own], concrete[own])
    y, area = fibres.steel_table[:2]
    for own in (steel > 0, steel < 0):
        yield from _lumped("Bars", face - direction * y[own], area[own], steel[own])


def _lumped(label: str, depth: Array, area: Array, force: Array) -> Iterator[_Group]:
    """Of fibres whose forces have one sign."""
    loaded = np.flatnonzero(force)
    for own in np.array_split(loaded[depth[loaded].argsort()], _ROWS):
        if own.size:
            total = float(force[own].sum())
            yield _Group(label, float(force[own] @ depth[own]) / total, float(area[own].sum()), total)
