"""Which of a study's random inputs make its loss of steel random."""

from collections.abc import Iterator

from rcdeg.probability import Distribution
from rcdeg.study.members import part_studies
from rcdeg.study.schema.conditions import acting_exposures
from rcdeg.study.schema.root import Study
from rcdeg.study.zones import has_random_pits, zones_of

_OF_CORROSION = ("chloride.", "carbonation.", "corrosion.")


def has_random_loss(study: Study) -> bool:
    """Whether the loss of steel differs between samples, in any pier or zone."""
    return any(map(_is_random, part_studies(study)))


def _is_random(part: Study) -> bool:
    names = {name for name, value, _ in part.walk() if isinstance(value, Distribution)}
    if has_random_pits(part) or any(name.startswith(_OF_CORROSION) for name in names):
        return True
    return any(name in names for zone in zones_of(part) for name in _sizes_that_set_the_loss(zone.study))


def _sizes_that_set_the_loss(study: Study) -> Iterator[str]:
    """The dotted keys of the section on which the loss in one zone depends."""
    table = study.corrosion
    section = study.section
    if not (section and table and table.has_law):
        return
    groups = [f"section.bars.{index}" for index in range(len(section.bars))]
    by_cover = bool(acting_exposures(study)) or table.law is not None or table.water_cement is not None
    if by_cover:
        yield "section.cover"
        yield from (f"{group}.depth" for group in groups)
        if any(bars.depth is not None for bars in section.bars):
            # A depth runs from the top, so what the height leaves below it is the cover.
            yield from ("section.height", "section.diameter")
    given_as_shares = table.measured and table.loss and (table.stirrup_loss or section.stirrups is None)
    if by_cover or table.pitting or not given_as_shares:
        yield "section.stirrups.diameter"
        yield from (f"{group}.{size}" for group in groups for size in ("diameter", "area"))
