"""A beam: its sections, spans and loading. Lengths in mm."""

from dataclasses import dataclass, field
from itertools import pairwise

from rcdeg.checks import require_positive
from rcdeg.errors import InputError
from rcdeg.structure.members.stretches import Stretch, along, settle
from rcdeg.structure.sections.section import Section


@dataclass(frozen=True)
class Beam:
    """A simply supported beam under two equal loads, each `shear_span` from a support.

    A `shear_span` of half the span is three-point bending, and none is a uniform load. A pushover ends at a
    deflection of `deflection_limit` mm; left out, a fiftieth of the span. `section` holds wherever `stretches` give no
    other. With inner `supports` (mm from the left end) the beam is continuous, and `span` is its whole length.
    """

    section: Section
    span: float
    shear_span: float | None = None
    stretches: tuple[Stretch, ...] = ()
    deflection_limit: float | None = field(default=None, kw_only=True)
    supports: tuple[float, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        require_positive("beam", span=self.span, shear_span=self.shear_span, deflection_limit=self.deflection_limit)
        if self.shear_span is not None and self.shear_span > self.span / 2 * (1 + 1e-9):
            raise InputError(f"beam shear_span {self.shear_span:g} mm is over half the span; shorten it")
        object.__setattr__(self, "supports", tuple(map(float, self.supports)))
        if not all(span > 0 for span in self.spans):
            raise InputError(f"beam supports {self.supports} must rise, and lie inside its length of {self.span:g} mm")
        if self.supports and self.shear_span is not None:
            raise InputError("a continuous beam is loaded uniformly; remove its shear_span")
        section, stretches = settle("beam", self.section, self.stretches, self.span)
        object.__setattr__(self, "section", section)
        object.__setattr__(self, "stretches", stretches)

    @property
    def along(self) -> tuple[Stretch, ...]:
        """The whole length from the left end, a stretch for each section."""
        return along(self.section, self.stretches, self.span)

    @property
    def spans(self) -> tuple[float, ...]:
        """The length of each span, from the left."""
        return tuple(end - start for start, end in pairwise((0.0, *self.supports, self.span)))

    @property
    def plain(self) -> bool:
        """Whether the beam is one section on one span."""
        return not (self.supports or self.stretches)


def shear_spans(beam: Beam) -> list[float]:
    """That of each span: the length over which a bar must pick up its peak force.

    Under a uniform load the force rises fastest at the support, at the rate of a shear span of a quarter of the span.
    In a continuous beam it does so beside an inner support, at that of a fifth of the span.
    """
    if beam.supports:
        return [span / 5 for span in beam.spans]
    return [beam.span / 4 if beam.shear_span is None else beam.shear_span]


def bonded_length(beam: Beam) -> float:
    """The least of the `shear_spans`."""
    return min(shear_spans(beam))
