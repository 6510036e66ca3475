"""A study's beam at one age, as lengths that each have one corroded section (docs/theory/degradation.md).

The study has layers of bars on its top and bottom faces, and a loss that is measured or starts at a given age.
Its strengths and rates may be arrays over samples.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from verification.references import ageing, fibres, outlines, steel_loss

EFFECTS = ("area", "yield", "ductility", "cover", "confinement", "bond")

Table = Mapping[str, Any]


@dataclass(frozen=True)
class Placed:
    """Alike bars as built.

    Attributes:
        layer: Their `[[section.bars]]`.
        faces: Those on which they corrode.
        half: 1 if they are in the outermost row above the centroid, -1 if in that below, and otherwise 0.
    """

    layer: Table
    y: float
    count: int
    faces: frozenset[str]
    half: int

    @property
    def area(self) -> float:
        return self.count * math.pi * self.layer["diameter"] ** 2 / 4


@dataclass(frozen=True)
class Length:
    """A length of the beam, mm from its left end. Its stirrups have `stirrup_area` over all their legs.

    `built` and `losses` go with the bars of its section.
    """

    start: float
    end: float
    section: fibres.Section
    as_built: fibres.Section
    built: list[Placed]
    losses: list[Any]
    stirrup_area: Any
    stirrup_fy: Any
    spacing: float


def spans(study: Table) -> list[float]:
    return study["beam"].get("spans") or [study["beam"]["span"]]


def supports(study: Table) -> np.ndarray:
    return np.append(0, np.cumsum(spans(study)))


def shear_zone(study: Table, count: int, x: Any) -> Any:
    """Which of `count` equal zones of its half span holds x, from 0 at the support."""
    ends = supports(study)
    span = np.clip(np.searchsorted(ends, x) - 1, 0, len(ends) - 2)
    share = np.minimum(x - ends[span], ends[span + 1] - x) / np.diff(ends)[span]
    return np.minimum(2 * count * share, count - 1).astype(int)


def own_weight(study: Table, grid: fibres.Grid) -> Any:
    """kN/m, which is N/mm."""
    return study["concrete"]["unit_weight"] * grid.polygon.area / 1e6


def placed(section: Table, grid: fibres.Grid) -> list[Placed]:
    """Each row, as its two outer bars and its inner ones. Rows are a diameter apart, or 25 mm."""
    found = []
    for layer in section["bars"]:
        diameter = layer["diameter"]
        face = layer.get("face", "bottom")
        half = 1 if face == "top" else -1
        rows = layer.get("rows", 1)
        for row in range(rows):
            inset = bar_cover(section) + diameter / 2 + row * (diameter + max(diameter, 25))
            y = grid.compressed_face(half) - half * inset
            outer = half * (row == 0)
            found.append(Placed(layer, y, 2, frozenset({face, "sides", "all"}), outer))
            found.append(Placed(layer, y, layer["count"] // rows - 2, frozenset({face, "all"}), outer))
    return [bars for bars in found if bars.count]


def bar_cover(section: Table) -> float:
    return section["cover"] + section.get("stirrups", {}).get("diameter", 0)


def lengths(study: Table, grid: fibres.Grid, age: float) -> list[Length]:
    """The beam, cut wherever a zone, a bar or a spacing of the stirrups starts or ends."""
    whole = supports(study)[-1]
    all_bars = placed(study["section"], grid)
    spacings = np.atleast_1d(study["section"].get("stirrups", {}).get("spacing", np.inf))
    cuts = {0.0, whole}
    for zone in study.get("corrosion", {}).get("zones", []):
        cuts |= {zone.get("start", 0.0), zone.get("end", whole)}
    for bars in all_bars:
        cuts |= set(effective_reach(study, grid, bars.layer))
    for start, span in zip(supports(study), spans(study), strict=False):
        for zone in range(1, len(spacings)):
            cuts |= {start + span * zone / (2 * len(spacings)), start + span * (1 - zone / (2 * len(spacings)))}
    ordered = sorted(cuts)
    found = []
    for start, end in zip(ordered[:-1], ordered[1:], strict=True):
        x = (start + end) / 2
        rules = _rules_at(study, x)
        present = [bars for bars in all_bars if _within(x, *effective_reach(study, grid, bars.layer))]
        losses = [_worst(_bar_loss(rule, bars, age) for rule in rules) for bars in present]
        section = corroded(study, grid, present, losses)
        as_built = corroded(study, grid, present, [0.0] * len(present))
        area, fy = _stirrups(study, rules, all_bars, age)
        spacing = spacings[shear_zone(study, len(spacings), x)]
        found.append(Length(start, end, section, as_built, present, losses, area, fy, spacing))
    return found


def effective_reach(study: Table, grid: fibres.Grid, layer: Table) -> tuple[float, float]:
    """A bar does not count over the anchorage at a cut end."""
    whole = supports(study)[-1]
    anchorage = study["beam"].get("anchorage", max(grid.height, 40 * layer["diameter"]))
    start = layer.get("start", 0.0)
    end = layer.get("end", whole)
    return start + anchorage * (start > 0), end - anchorage * (end < whole)


def corroded(study: Table, grid: fibres.Grid, all_bars: list[Placed], losses: list[Any]) -> fibres.Section:
    """The section whose bars have these losses of mass."""
    effects = study.get("corrosion", {}).get("effects", EFFECTS)
    laws = study.get("corrosion", {}).get("laws", {})
    fc = study["concrete"]["fc"]
    bars = []
    cracks: dict[int, Any] = {1: 0.0, -1: 0.0, 0: 0.0}
    for built, loss in zip(all_bars, losses, strict=True):
        diameter = built.layer["diameter"]
        sound = built.layer.get("fy", study["steel"]["fy"])
        fy = _yield_left(study, loss) * sound
        if "bond" in effects:
            bond = 54 * (fc / 25) ** 0.25 * min(25 / diameter, 2) ** 0.2 * (_bond_length(study) / diameter) ** 0.55
            bond = bond * np.clip(bar_cover(study["section"]) / diameter, 0.5, 3.5) ** 0.25
            held = np.maximum(bond, built.layer.get("fu", tensile_ratio(study) * sound)) * np.exp(
                -laws.get("bond_decay", 5.61) * loss
            )
            fy = np.minimum(fy, np.maximum(held, laws.get("anchored_share", 0.91) * fy))
        strain = built.layer.get("ultimate_strain", study["steel"].get("ultimate_strain", 0.1))
        if "ductility" in effects:
            power = np.maximum(loss, 1e-9) ** -laws.get("ductility_exponent", 0.4583)
            strain = strain * np.minimum(laws.get("ductility_factor", 0.1521) * power, 1)
        bars.append(fibres.Bars(built.y, built.area * (1 - loss * ("area" in effects)), fy, strain, sound, diameter))
        rust = (laws.get("rust_expansion", 2) - 1) * steel_loss.lost_radius(loss, diameter)
        cracks[built.half] = cracks[built.half] + 2 * math.pi * rust * built.count * ("cover" in effects)
    peak_strain = study["concrete"].get("peak_strain", np.maximum(0.0007 * fc**0.31, 0.002))
    cover_left = {}
    for half, width in ((1, grid.widths[-1]), (-1, grid.widths[0])):
        cover_left[half] = 1 / (1 + laws.get("cover_softening", 0.1) * cracks[half] / width / peak_strain)
    return fibres.Section(grid, fc, bars, cover_left, study["steel"].get("modulus", 200_000))


def tensile_ratio(study: Table) -> Any:
    """fu / fy."""
    steel = study["steel"]
    if "fu" in steel:
        return steel["fu"] / steel["fy"]
    return steel.get("fu_ratio", 1.25)


def _bond_length(study: Table) -> float:
    """The shear span, or a quarter of the length that sags: all of a simple span, and 0.8 of a continuous one."""
    if len(spans(study)) > 1:
        return 0.8 * min(spans(study)) / 4
    return study["beam"].get("shear_span", spans(study)[0] / 4)


def _yield_left(study: Table, loss: Any) -> Any:
    corrosion = study.get("corrosion", {})
    if "yield" not in corrosion.get("effects", EFFECTS):
        return 1.0
    return 1 - corrosion.get("laws", {}).get("yield_slope", 0.5) * loss


def _within(x: float, start: float, end: float) -> bool:
    return start < x < end


def _worst(losses: Any) -> Any:
    worst = 0.0
    for loss in losses:
        worst = np.maximum(worst, loss)
    return worst


def _rules_at(study: Table, x: float) -> list[Table]:
    """The zones that hold x, and the beam's own corrosion on the faces that they leave to it."""
    if "corrosion" not in study:
        return []
    rules = ageing.zone_rules(study)
    count = len(study["corrosion"].get("zones", []))
    zones = [rule for rule in rules[:count] if _within(x, rule.get("start", 0), rule.get("end", np.inf))]
    if not zones:
        return rules[count:]
    rest = [rule | {"faces": outlines.faces_left(rule, zones)} for rule in rules[count:]]
    return zones + [rule for rule in rest if rule["faces"]]


def _loss(rule: Table, diameter: float, age: float, measured: str = "loss") -> Any:
    if measured not in rule:
        return steel_loss.lost_area(steel_loss.penetration(rule, age - rule["initiation"], None), diameter)
    if "ages" not in rule:
        return rule[measured]
    start = float(steel_loss.measured_start(rule["ages"], rule[measured], 0.0))
    return steel_loss.measured_loss(rule["ages"], rule[measured], start, np.asarray(age))


def _bar_loss(rule: Table, bars: Placed, age: float) -> Any:
    if not bars.faces & set(rule.get("faces", ["all"])):
        return 0.0
    return _loss(rule, bars.layer["diameter"], age)


def _stirrups(study: Table, rules: list[Table], all_bars: list[Placed], age: float) -> tuple[Any, Any]:
    """The area and yield stress left. Unless measured, they lose the same depth of steel as the bars."""
    stirrups = study["section"].get("stirrups")
    if stirrups is None:
        return 0.0, 0.0
    diameter = stirrups["diameter"]
    losses = []
    for rule in rules:
        if "stirrup_loss" in rule or "loss" not in rule:
            losses.append(_loss(rule, diameter, age, "stirrup_loss"))
            continue
        for bars in all_bars:
            depth = steel_loss.lost_radius(_bar_loss(rule, bars, age), bars.layer["diameter"])
            losses.append(steel_loss.lost_area(depth, diameter))
    loss = _worst(losses)
    left = 1 - loss * ("area" in study.get("corrosion", {}).get("effects", EFFECTS))
    area = left * stirrups.get("legs", 2) * math.pi * diameter**2 / 4
    return area, stirrups.get("fy", study["steel"]["fy"]) * _yield_left(study, loss)
