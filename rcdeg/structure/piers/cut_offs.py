"""Corrosion that ends just short of where bars stop. Units: mm.

Past the cut-off it would make a section worse than any that the pier has. Inclined cracks carry the bars' tension that
far, so this section is checked too, with more relief the farther the corrosion stays from it.
"""

import math
from dataclasses import replace

from rcdeg.structure.members.pier import Pier
from rcdeg.structure.members.stretches import Stretch, divide, section_at, weakest
from rcdeg.structure.piers.runs import GAP, SPREAD
from rcdeg.structure.sections.confinement import confined_core
from rcdeg.structure.sections.section import Section

_SLIVER = 1.0


def reaching_cut_offs(pier: Pier) -> list[tuple[Pier, float]]:
    """For each such place, the pier with that corrosion just past the cut-off, and the factor on its limits."""
    depth = pier.section.shape.height
    found = []
    for side in (1, -1):
        stretches = pier.along[::side]
        for index, past in enumerate(stretches[1:], start=1):
            if len(past.section.bars) >= len(stretches[index - 1].section.bars):
                continue
            cut = past.start if side == 1 else past.end
            for before in stretches[:index]:
                apart = min(abs(cut - before.start), abs(cut - before.end))
                worse = _carried_over(before.section, past.section)
                if worse is not None and apart < GAP * depth:
                    sliver = Stretch(min(cut, cut + side * _SLIVER), max(cut, cut + side * _SLIVER), worse)
                    found.append((_with(pier, sliver), math.exp(apart / (SPREAD * depth))))
    return found


def _carried_over(corroded: Section, past: Section) -> Section | None:
    """The section `past` a cut-off with the corrosion of one before it; None if its steel is then no worse."""
    at_place = {(bar.y, bar.z, bar.initial_area): bar for bar in corroded.bars}
    going_on = tuple(at_place.get((bar.y, bar.z, bar.initial_area), bar) for bar in past.bars)
    worse = weakest([past, replace(corroded, bars=going_on, jacket=past.jacket)])
    if worse.bars == past.bars and worse.stirrups == past.stirrups:
        return None
    return replace(worse, core=confined_core(worse, worse.stirrups))


def _with(pier: Pier, sliver: Stretch) -> Pier:
    stretches = (sliver, *pier.along)
    edges = [sliver.end, *(each.start for each in stretches)]
    return replace(pier, stretches=divide(pier.height, edges, lambda at: section_at(pier.section, stretches, at)))
