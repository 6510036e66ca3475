"""A column's section at one level: its outline, its steel with what it has lost, and its jacket."""

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

EFFECTS = ("area", "yield", "ductility", "cover", "confinement", "bond")


@dataclass(frozen=True)
class Outline:
    """`depth` lies in the plane of bending. A round outline has `width` equal to it."""

    shape: str
    width: float
    depth: float
    wall: float = 0.0

    @property
    def is_round(self) -> bool:
        return self.shape in ("circle", "octagon")

    def breadth(self, y: np.ndarray, inset: float = 0.0) -> np.ndarray:
        """Width at each height above the centre, of what lies at least `inset` inside every face.

        An octagon's hoops are round, and so is the core inside them.
        """
        half = self.depth / 2 - inset
        y = np.abs(y)
        if self.shape == "circle" or (self.shape == "octagon" and inset > 0):
            return 2 * np.sqrt(np.maximum(half**2 - y**2, 0))
        if self.shape == "octagon":
            return 2 * np.minimum(half, half * math.sqrt(2) - y) * (y < half)
        solid = (self.width - 2 * inset) * (y < half)
        if self.shape == "box":
            void = self.wall - inset
            return solid - (self.width - 2 * void) * (y < self.depth / 2 - void)
        return solid

    @lru_cache(maxsize=64)  # noqa: B019
    def area(self, inset: float = 0.0) -> float:
        edges = np.linspace(-self.depth / 2, self.depth / 2, 20_001)
        return float(self.breadth((edges[1:] + edges[:-1]) / 2, inset).mean() * self.depth)


@dataclass(frozen=True)
class Rod:
    """A longitudinal bar. `y` points to the face that a positive moment compresses."""

    y: float
    z: float
    diameter: float
    loss: float = 0.0


@dataclass(frozen=True)
class Ties:
    diameter: float
    spacing: float
    fy: float
    spiral: bool = False
    legs: int = 2
    hook: int = 135
    loss: float = 0.0


@dataclass(frozen=True)
class Shell:
    """A jacket of `steel` or `frp`."""

    kind: str
    thickness: float
    modulus: float
    ultimate_strain: float
    fy: float = 0.0
    corner_radius: float = 25.0


@dataclass(frozen=True)
class Laws:
    """The constants of docs/theory/degradation.md."""

    yield_slope: float = 0.5
    ductility_factor: float = 0.1521
    ductility_exponent: float = 0.4583
    cover_softening: float = 0.1
    rust_expansion: float = 2.0
    bond_decay: float = 5.61
    anchored_share: float = 0.91


@dataclass(frozen=True)
class Column:
    outline: Outline
    cover: float
    fc: float
    concrete_modulus: float
    peak_strain: float
    spalling_strain: float
    fy: float
    fu: float
    steel_strain: float
    steel_modulus: float
    rods: tuple[Rod, ...]
    ties: Ties
    shell: Shell | None = None
    effects: tuple[str, ...] = EFFECTS
    laws: Laws = Laws()

    @property
    def core_inset(self) -> float:
        """From the faces to the ties' centreline."""
        return self.cover + self.ties.diameter / 2

    @property
    def bar_diameter(self) -> float:
        return max(rod.diameter for rod in self.rods)

    @property
    def slip_length(self) -> float:
        """The length over which the bars' strain reaches into a footing (Paulay and Priestley 1992)."""
        return 0.022 * self.fy * self.bar_diameter

    @property
    def shear_stiffness(self) -> float:
        """Of the webs, with a shear modulus of a fifth of the concrete's modulus."""
        area = 0.85 * self.outline.area()
        if self.outline.shape == "box":
            area = 2 * self.outline.wall * self.outline.depth
        return 0.2 * self.concrete_modulus * area

    def area_left(self, diameter: float, loss: float) -> float:
        return math.pi * diameter**2 / 4 * (1 - loss * ("area" in self.effects))

    def stress_left(self, loss: float) -> float:
        """The share of fy and fu that a bar keeps (Du, Clark and Chan 2005)."""
        return max(1 - self.laws.yield_slope * loss * ("yield" in self.effects), 0.0)

    def strain_left(self, loss: float) -> float:
        """The strain at which a bar breaks (Biondini and Vergani 2015)."""
        if loss == 0 or "ductility" not in self.effects:
            return self.steel_strain
        share = min(1, self.laws.ductility_factor * loss**-self.laws.ductility_exponent)
        return max(share * self.steel_strain, self.fy / self.steel_modulus)

    def cover_left(self, side: int) -> float:
        """The share of its strength that the cover keeps where `side * y` is positive (Coronelli and Gambarova)."""
        if "cover" not in self.effects:
            return 1.0
        cracks = 0.0
        for rod in self.rods:
            radius_lost = rod.diameter / 2 * (1 - math.sqrt(1 - rod.loss))
            if self.outline.is_round:
                counts = (1 + np.sign(round(side * rod.y, 3))) / 2
            else:
                in_front = sum(each.diameter**2 for each in self.rods if side * (each.y - rod.y) >= rod.diameter)
                in_row = sum(each.diameter**2 for each in self.rods if abs(each.y - rod.y) < rod.diameter)
                counts = (side * rod.y > 0) * max(1 - in_front / in_row, 0)
            cracks += counts * 2 * math.pi * (self.laws.rust_expansion - 1) * radius_lost
        face = self.outline.width
        if self.outline.is_round:
            face *= math.pi / 2
        return 1 / (1 + self.laws.cover_softening * cracks / face / self.peak_strain)


def ring(outline: Outline, count: int, diameter: float, inset: float) -> list[Rod]:
    """Bars spread evenly, their centres `inset` from the faces: the first at the top, or else one in each corner."""
    height = outline.depth - 2 * inset
    width = outline.width - 2 * inset
    if outline.is_round:
        angles = 2 * math.pi * np.arange(count) / count
        return [Rod(height / 2 * math.cos(angle), height / 2 * math.sin(angle), diameter) for angle in angles]
    across = min(max(round(count / 2 * outline.width / (outline.width + outline.depth)), 1), count // 2 - 1)
    upwards = count // 2 - across
    half = [(-height / 2, width * (index / across - 0.5)) for index in range(across)]
    half += [(height * (index / upwards - 0.5), width / 2) for index in range(upwards)]
    return [Rod(sign * y, sign * z, diameter) for sign in (1, -1) for y, z in half]


def lies_on(outline: Outline, rod: Rod, face: str) -> bool:
    """Whether no other face is nearer to the bar. An octagon's sloping side goes with both faces beside it."""
    distances = {
        "top": outline.depth / 2 - rod.y,
        "bottom": outline.depth / 2 + rod.y,
        "left": outline.width / 2 + rod.z,
        "right": outline.width / 2 - rod.z,
    }
    if outline.shape == "octagon":
        for (upright, up), (side, right) in itertools.product(
            (("top", 1), ("bottom", -1)), (("right", 1), ("left", -1))
        ):
            sloping = outline.depth / 2 - (up * rod.y + right * rod.z) / math.sqrt(2)
            distances[upright] = min(distances[upright], sloping)
            distances[side] = min(distances[side], sloping)
    named = {"front": ["top"], "back": ["bottom"], "sides": ["left", "right"], "all": list(distances)}
    return min(distances[name] for name in named.get(face, [face])) < min(distances.values()) + 1e-6
