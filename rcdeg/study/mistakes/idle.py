"""Keys, tables and distributions that are given and have no effect."""

from collections.abc import Iterator

from rcdeg.study.members import part_studies
from rcdeg.study.mistakes.tables import tables_of
from rcdeg.study.scatter import has_random_loss
from rcdeg.study.schema.base import Table, condition_of
from rcdeg.study.schema.corrosion import CorrosionKeys
from rcdeg.study.schema.root import Study
from rcdeg.study.zones import has_random_pits


def found(study: Study, mean: Study) -> Iterator[str]:
    """Of a study, and of the same at its `mean` values."""
    yield from _sampling(study)
    yield from _idle_tables(mean)
    yield from _nothing_corrodes(mean)
    yield from _unused(study)


def _sampling(study: Study) -> Iterator[str]:
    if study.sampling is None:
        if (study.ida or study.maintenance) and has_random_loss(study):
            what, result = ("[ida]", "risk is too low") if study.ida else ("[maintenance]", "early lives are too long")
            yield (
                f"The loss of steel rests on distributions, but with no [sampling] {what} takes only their means. The "
                f"members that corrode early or fast are left out, so the {result}. Add [sampling]."
            )
        return
    pits = any(map(has_random_pits, part_studies(study)))
    if study.sampling.samples == 1 and (study.variables() or pits):
        yield (
            "sampling.samples is 1, so the sampled results are those of one random draw, not of the mean-valued "
            "member. Remove [sampling] to use the means, or take more samples."
        )
    elif "samples" in study.sampling.model_fields_set and not (study.variables() or pits or study.ida):
        yield "sampling.samples has no effect: no input is a distribution, so all the samples are alike."


def _idle_tables(study: Study) -> Iterator[str]:
    if study.loads and not (study.rating or study.reliability or study.design):
        yield "[loads] is not used: only [rating], [reliability] and [design] read it. A pier takes pier.axial_load."
    parts = part_studies(study)
    idle = [
        number for number, part in enumerate(parts, 1) if (part.chloride or part.carbonation) and not part.corrosion
    ]
    if any(part.corrosion for part in parts):
        for number in idle:
            yield f"Pier {number} has an exposure but no [corrosion] table, so its steel stays intact at every age."
    elif idle and (study.pushover or study.ida or study.maintenance or study.reliability or study.rating):
        yield "There is an exposure but no [corrosion] table, so the steel stays intact at every age."


def _nothing_corrodes(study: Study) -> Iterator[str]:
    if study.service_life or study.design or study.observations:
        return
    for name, table in tables_of(study, CorrosionKeys):
        if max(study.ages) == 0 and table.has_law and (not table.measured or (table.ages and table.ages[0])):
            yield f"[{name}] has no effect: the only age is 0. Give later ones in ages."


def _unused(study: Study) -> Iterator[str]:
    """The keys and tables that were given and have no effect."""
    tables = [("", study), *((f"{name}.", value) for name, value, _ in study.walk() if isinstance(value, Table))]
    idle: list[str] = []
    for prefix, table in tables:
        for name, field in type(table).model_fields.items():
            condition = condition_of(field)
            value = getattr(table, name)
            key = prefix + (field.alias or name)
            if condition is None or name not in table.model_fields_set or value is None:
                continue
            if not key.startswith(tuple(idle)) and not condition.holds(table, study):
                idle.append(f"{key}.")
                shown = f"[{key}]" if isinstance(value, Table) else key
                yield f"{shown} has no effect: it is used only {condition.words}."
