"""How much of a pier's displacement capacity comes from one length sparing a more corroded one. Units: mm.

A length can yield first, the sooner if it has lost some steel, and so keep the demand on a more brittle one under its
strength. That is real, but it holds only while the two are as given, and a few per cent of strength decide it.
"""

from collections.abc import Callable
from dataclasses import replace

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.members.stretches import Stretch
from rcdeg.structure.piers.capacity import displacement_capacity
from rcdeg.structure.piers.failure_modes import as_built
from rcdeg.structure.piers.runs import stirrups_lost
from rcdeg.structure.sections.section import Section

#: A length whose loss is within this share of the worst is as bad.
_AS_BAD = 0.9
#: The bars of two lengths differ in strength by about this factor, which is the usual scatter of a yield stress.
STRONGER = 1.05


def with_worst_alone(pier: Pier) -> float | None:
    """The ultimate displacement with the less corroded lengths sound and `STRONGER`; None if there are none."""
    found = [_alone(pier, loss) for loss in (_bars_lost, stirrups_lost)]
    return min((displacement_capacity(each).ultimate for each in dict.fromkeys(found) if each), default=None)


def _bars_lost(section: Section) -> float:
    return float(1 - section.bar_values("area").sum() / section.bar_values("initial_area").sum())


def _stronger(section: Section) -> Section:
    bars = (replace(bar, fy=STRONGER * bar.fy, fu=STRONGER * bar.fu) for bar in section.bars)
    return replace(section, bars=tuple(bars))


def _alone(pier: Pier, loss: Callable[[Section], float]) -> Pier | None:
    losses = [loss(stretch.section) for stretch in pier.along]
    milder = [each < _AS_BAD * max(losses) for each in losses]
    if not any(milder):
        return None
    stretches: list[Stretch] = [
        replace(stretch, section=_stronger(as_built(stretch.section))) if spared else stretch
        for stretch, spared in zip(pier.along, milder, strict=True)
    ]
    return replace(pier, stretches=tuple(stretches))
