"""The lines of a moment by the stress block: the force in each row of bars, and that of the concrete."""

from typing import NamedTuple

import numpy as np

from rcdeg.checks import Array
from rcdeg.results.workings import Working
from rcdeg.structure.materials.degradation import DEFAULT_LAWS
from rcdeg.structure.sections.code_section import CodeSection, Row
from rcdeg.structure.sections.section import Bar, Section
from rcdeg.structure.sections.stress_block import Balance, Block

#: A value under this share of another is round-off beside it.
_NEGLIGIBLE = 1e-6


class BarRows(NamedTuple):
    """The bars that the block was balanced against, as arrays in mm and MPa. `fy` is that which it used."""

    area: Array
    depth: Array
    fy: Array
    modulus: float


def add_bars(work: Working, section: Section, direction: int) -> None:
    """A table of what corrosion has left of the bars, by their depth below the face that a `direction` compresses."""
    face = section.shape.top if direction > 0 else section.shape.bottom
    rows: dict[tuple[float, ...], list[Bar]] = {}
    for bar in section.bars:
        key = round(abs(face - bar.y), 3), bar.diameter, section.steel_of(bar).fy
        rows.setdefault(key, []).append(bar)
    depth, diameter, grade = np.transpose(sorted(rows))
    groups = [rows[key] for key in sorted(rows)]
    built = np.array([sum(bar.initial_area for bar in bars) for bars in groups])
    left = np.array([sum(bar.area for bar in bars) for bars in groups])
    stress = np.array([sum(bar.area * bar.fy for bar in bars) for bars in groups]) / np.maximum(left, 1e-300)
    work.column("d_0", depth, "mm", "depth of the bars")
    work.column("N", [len(bars) for bars in groups], "", "number")
    work.column("d_b", diameter, "mm", "diameter")
    _add_losses(work, built, left, grade, stress)


def add_rows_left(work: Working, section: CodeSection) -> None:
    """As `add_bars`, of a section as the codes read it, which is bent as it is checked."""
    rows = Row._make(np.hstack(part) for part in zip(*section.rows, strict=True))
    work.column("d_0", rows.depth, "mm", "depth of the bars")
    built, grade = (np.maximum(part, 1e-9) for part in (rows.built_area, rows.built_fy))
    _add_losses(work, built, np.asarray(rows.area), grade, np.asarray(rows.fy))


def _add_losses(work: Working, built: Array, left: Array, grade: Array, stress: Array) -> None:
    work.column("A_0", built, "mm²", "area as built")
    work.column("Q", 1 - left / built, "", "mean loss")
    work.column("A_Q", left, "mm²", "area left", "(1 − {Q}) × {A_0}")
    work.column("f_y0", grade, "MPa", "yield stress as built")
    work.column("k_y", stress / grade, "", "share of it left")
    work.column("f_yQ", stress, "MPa", "yield stress left", "{k_y} × {f_y0}")
    if np.any(left < built * (1 - _NEGLIGIBLE)):
        work.note(
            f"By default a bar keeps 1 − {DEFAULT_LAWS.yield_slope:g} Q of its yield stress (Du, Clark and Chan 2005), "
            f"and down to {DEFAULT_LAWS.anchored_share:g} of that where it has lost its bond. A study can choose "
            "other models."
        )


def add_block(work: Working, symbol: str, block: Block, bars: BarRows, state: Balance, clause: str) -> None:
    """Up to the moment `symbol`. The `work` must already have σ_c, λ and ε_cu for the `block`."""
    if not np.any(state.moment):
        work.add(symbol, 0.0, "kN·m", "moment of resistance: no steel is left deep enough to take tension")
        return
    axis = state.axis.item()
    depth = np.asarray(block.depth).item() * axis
    area = np.asarray(state.concrete.area).item()
    width = np.asarray(state.concrete.width).item()
    centre = np.asarray(state.concrete.moment).item() / area
    work.add("c", axis, "mm", "depth of the neutral axis, found by trial so that C equals T")
    work.add("a", depth, "mm", "depth of the block", "{λ} × {c}")
    if abs(width * depth - area) < _NEGLIGIBLE * area:
        work.add("b", width, "mm", "width of the compressed face")
        work.add("A_c", area, "mm²", "concrete in the block", "{b} × {a}")
        work.add("y_c", centre, "mm", "depth of its centroid", "{a} / 2")
    else:
        work.add("A_c", area, "mm²", "concrete in the block, from the outline; cracked cover counts by its strength")
        work.add("y_c", centre, "mm", "depth of its centroid")
    work.add("C", np.asarray(block.stress).item() * area / 1e3, "kN", "force in the concrete", "{σ_c} × {A_c}")
    work.add("E_s", bars.modulus, "MPa", "modulus of the steel")
    curvature = np.asarray(state.curvature).item()
    if np.isclose(curvature * axis, block.strain, rtol=_NEGLIGIBLE, atol=0):
        work.add("κ", curvature, "1/mm", "curvature when the concrete crushes", "{ε_cu} / {c}")
    else:
        work.add("κ", curvature, "1/mm", "curvature at which the first bar breaks, before the concrete crushes")
    _add_rows(work, bars, state)
    work.add("T", state.tension.sum() / 1e3, "kN", "net force in the bars", "Σ{F}")
    work.add(symbol, state.moment, "kN·m", "moment of resistance", "Σ{M_F} − {C} × {y_c}", clause)


def _add_rows(work: Working, bars: BarRows, state: Balance) -> None:
    """Bars at one depth make a row, but those that have yielded stay apart from those that have not."""
    strain = state.strain.ravel()
    tension = state.tension.ravel()
    displaced = np.broadcast_to(state.displaced, state.tension.shape).ravel()
    yielded = bars.modulus * np.abs(strain) >= bars.fy
    keys = np.column_stack([bars.depth.round(3), yielded])
    rows = [(keys == key).all(axis=1) & (bars.area > 0) for key in np.unique(keys[bars.area > 0], axis=0)]

    def summed(values: Array) -> Array:
        return np.array([values[row].sum() for row in rows])

    def mean(values: Array) -> Array:
        return summed(values * bars.area) / summed(bars.area)

    work.column("d_i", mean(bars.depth), "mm", "depth of the bars")
    work.column("A_i", summed(bars.area), "mm²", "steel that counts")
    work.column("f_i", mean(bars.fy), "MPa", "its yield stress")
    work.column("ε_i", mean(strain), "", "strain", "{κ} × ({d_i} − {c})")
    stress = summed(tension - displaced) / summed(bars.area)
    work.column("σ_i", stress, "MPa", "stress", "max(min({E_s} × {ε_i}; {f_i}); −{f_i})")
    force = "{A_i} × {σ_i}"
    if displaced.any():
        work.column("C_i", summed(displaced) / 1e3, "kN", "concrete displaced")
        force += " + {C_i}"
    work.column("F", summed(tension) / 1e3, "kN", "tension", force)
    work.column("M_F", summed(tension * bars.depth) / 1e6, "kN·m", "its moment", "{F} × {d_i}")
