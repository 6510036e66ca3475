"""A beam as a chain of stiff links, with its sections' laws in a spring at each joint. Model units: N and mm.

The supports let the beam lengthen, so it has no axial force and each section follows its own moment-curvature curve.
A hinge is one section depth long. That length is fixed, so the mesh does not set the ductility.
"""

import itertools
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rcdeg.checks import Array
from rcdeg.engines.opensees.branches import Branch
from rcdeg.engines.opensees.deflection import DEFLECTION_LIMIT
from rcdeg.engines.opensees.solver import LOAD_RATE
from rcdeg.structure.beams.continuous import free_moment
from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.members.beam import Beam
from rcdeg.structure.sections.section import Section

#: The strength of a section that has none, as a share of that of the beam's strongest.
TRACE = 1e-5
#: Rise of the moment along a level part of a curve, as a share of the peak. Newton's method needs some.
_RISE = 1e-3
#: The links are this many times as stiff as the uncracked section.
_STIFF = 1000


class Law(NamedTuple):
    """Moments (kN·m) and curvatures in both directions, strictly rising and carried on far past the ends."""

    moment: Array
    curvature: Array


class Step(NamedTuple):
    """A point of a pushover: the `deflection` of one `joint`, and the force (kN) that a softening hinge has `lost`."""

    joint: int
    deflection: float
    lost: float = 0.0


class Stage(NamedTuple):
    """One loading from rest, with no spring at the `spent` joints."""

    spent: tuple[int, ...]
    steps: list[Step]


class ChainModel(NamedTuple):
    """The arguments of `build_chain`, as plain numbers."""

    joints: list[float]
    supports: list[int]
    link_stiffness: float
    laws: list[tuple[list[float], list[float]]]
    springs: dict[int, tuple[int, float]]
    loads: dict[int, float]
    load_rate: float


def build_chain(ops, joints, supports, link_stiffness, laws, springs, loads, load_rate):  # type: ignore[no-untyped-def]
    """A chain of stiff links with a spring at each joint. The load factor is the whole load in kN.

    Link i joins nodes 2i + 1 and 2i + 2, and spring j turns node 2j + 1 against 2j. Each spring has the number of
    its law, which is moments in kN m and curvatures, and the length of beam that it stands for.
    """
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for link in range(len(joints) - 1):
        for end in (0, 1):
            ops.node(2 * link + 1 + end, joints[link + end], 0.0)
            ops.fix(2 * link + 1 + end, 1, int(link + end in supports), 0)
        ops.element("elasticBeamColumn", len(joints) + link, 2 * link + 1, 2 * link + 2, 1.0, link_stiffness, 1.0, 1)
    for joint, (law, length) in springs.items():
        moments = [1e6 * moment for moment in laws[law][0]]
        rotations = [length * curvature for curvature in laws[law][1]]
        ops.uniaxialMaterial("ElasticMultiLinear", joint, 0.0, "-strain", *rotations, "-stress", *moments)
        ops.element("zeroLength", joint, 2 * joint, 2 * joint + 1, "-mat", joint, "-dir", 3)
        if joint not in supports:
            ops.equalDOF(2 * joint, 2 * joint + 1, 2)
    ops.timeSeries("Linear", 1, "-factor", load_rate)
    ops.pattern("Plain", 1, 1)
    for joint, load in loads.items():
        ops.load(2 * joint, 0.0, load, 0.0)


class Chain:
    """The joints of a beam, and the two halves of each link, whose bending goes into the spring at the nearer joint.

    Each half has its `lengths`, its `joint`, and the `kind` of its section, which counts in `sections`, `branches`
    and `laws`.
    """

    def __init__(self, beam: Beam, branches: Mapping[Section, tuple[Branch, Branch]], elements: int) -> None:
        self.beam = beam
        self.statics = Statics(beam.spans)
        self.hinge = min(float(beam.section.shape.height), min(beam.spans) / 2)
        pieces = beam.along
        self.x = _joints(beam, [piece.start for piece in pieces[1:]], self.hinge, elements)
        self.supports: list[int] = np.abs(self.x[:, None] - self.statics.edges).argmin(axis=0).tolist()
        span = self.statics.span_of(self.x)
        self.limits = beam.deflection_limit or DEFLECTION_LIMIT * self.statics.spans[span]
        self.free_moment = free_moment(beam, self.x, span)
        middles = (self.x[:-1] + self.x[1:]) / 2
        self.borders = np.sort(np.concatenate([self.x, middles]))
        self.lengths = np.diff(self.borders)
        self.joint = (np.arange(len(self.lengths)) + 1) // 2
        kinds = np.array([list(branches).index(piece.section) for piece in pieces])
        self.kind = np.repeat(kinds[np.searchsorted([piece.end for piece in pieces], middles)], 2)
        self.sections = list(branches)
        self.branches = list(branches.values())
        self.strongest = max(each.strength for pair in self.branches for each in pair)
        self.laws = [self._law(sagging, hogging) for sagging, hogging in self.branches]

    def within_hinge(self, centre: Array) -> Array:
        """For a hinge at each of these positions, the length of each half link that lies in it."""
        centre = np.asarray(centre)[..., None]
        return np.diff(np.clip(self.borders, centre - self.hinge / 2, centre + self.hinge / 2))

    def curvature(self, moment: Array) -> Array:
        """The curvature of each half link under its own moment. The halves run along the last axis."""
        found = np.empty_like(moment)
        for kind, law in enumerate(self.laws):
            own = self.kind == kind
            found[..., own] = np.interp(moment[..., own], law.moment, law.curvature)
        return found

    def model(self, lengths: Array | None = None) -> ChainModel:
        """For `build_chain`, with the half links' own `lengths` or with others."""
        lengths = self.lengths if lengths is None else lengths
        laws = list(self.laws)
        springs = {}
        for joint in range(1, len(self.x) - 1):
            left = 2 * joint - 1
            right = 2 * joint
            length = float(lengths[left] + lengths[right])
            law = int(self.kind[left])
            if self.kind[right] != law:
                laws.append(_in_series(laws[law], laws[self.kind[right]], lengths[left] / length))
                law = len(laws) - 1
            springs[joint] = law, length
        # The loads that give the exact moment at every joint are the changes of its slope.
        changes = 1e6 * np.diff(np.diff(self.free_moment) / np.diff(self.x))
        section = self.beam.section
        return ChainModel(
            joints=self.x.tolist(),
            supports=self.supports,
            link_stiffness=float(_STIFF * section.concrete.law.modulus * section.shape.inertia),
            laws=[(law.moment.tolist(), law.curvature.tolist()) for law in laws],
            springs=springs,
            loads={joint: load for joint, load in enumerate(changes.tolist(), 1) if joint not in self.supports},
            load_rate=LOAD_RATE,
        )

    def _law(self, sagging: Branch, hogging: Branch) -> Law:
        up = self._one_way(sagging)
        down = self._one_way(hogging)
        return Law(
            moment=np.concatenate([-down.moment[::-1], [0.0], up.moment]),
            curvature=np.concatenate([-down.curvature[::-1], [0.0], up.curvature]),
        )

    def _one_way(self, branch: Branch) -> Law:
        curvature = branch.curvature[1:]
        moment = branch.moment[1:]
        if not moment.size:
            curvature = np.array([1e-4 / self.hinge])
            moment = np.array([TRACE * self.strongest])
        moment = moment * (1 - _RISE) + _RISE * moment[-1] * curvature / curvature[-1]
        far = 1e3 * self.hinge / self.lengths.min()
        return Law(np.append(moment, moment[-1] * (1 + 1e3 * _RISE)), np.append(curvature, far * curvature[-1]))


def _in_series(first: Law, second: Law, share: float) -> Law:
    """The law of a length of which `share` follows the `first` law, and the rest the `second`."""
    moment = np.union1d(first.moment, second.moment)
    low = max(first.moment[0], second.moment[0])
    high = min(first.moment[-1], second.moment[-1])
    moment = moment[(moment >= low) & (moment <= high)]
    return Law(moment, share * np.interp(moment, *first) + (1 - share) * np.interp(moment, *second))


def _joints(beam: Beam, cuts: list[float], hinge: float, elements: int) -> Array:
    """Joints at the supports, loads and `cuts`, and between them: closest where moment changes fastest."""
    loads = [] if beam.shear_span is None else [beam.shear_span, beam.span - beam.shear_span]
    midspan = [] if beam.supports else [beam.span / 2]
    fixed = Statics(beam.spans).edges.tolist()
    for x in [*cuts, *loads, *midspan]:
        if min(abs(x - other) for other in fixed) > 1e-3 * hinge:
            fixed.append(float(x))
    size = min(2 * hinge, min(beam.spans) / 4) / elements
    joints = [0.0]
    for start, end in itertools.pairwise(sorted(fixed)):
        count = 2 * math.ceil((end - start) / size / 2)
        even = np.linspace(0, 1, count + 1)[1:]
        joints += (start + (end - start) * (even - 0.75 * np.sin(2 * np.pi * even) / (2 * np.pi))).tolist()
    graded = np.array(joints)
    if not beam.supports:
        return graded
    # A continuous beam's sagging hinge may form anywhere, also where the moment changes least.
    long = np.diff(graded) > size
    return np.union1d(graded, (graded[:-1] + graded[1:])[long] / 2)
