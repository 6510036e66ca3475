"""The members of a study at each age: steel losses applied to the member as built."""

from typing import Any

from rcdeg.structure import corrode_member
from rcdeg.study.context import Run
from rcdeg.study.exposure import SteelLosses, drawn_losses, mean_losses
from rcdeg.study.members import Member, assemble, intact_part, part_studies
from rcdeg.study.schema.root import Study


def aged_parts(study: Study, losses: SteelLosses, sample: int = 0) -> list[Any]:
    """A beam or lone pier at each age of `losses`, for one of their samples. `study` holds that sample's numbers."""
    intact: Any = intact_part(study)
    if study.corrosion is None:
        return [intact] * losses.bars.shape[1]
    return [
        corrode_member(
            intact,
            losses.average[sample, age],
            losses.stirrups_average[sample, age],
            study.corrosion.effects,
            pit_loss=losses.bars[sample, age] if losses.pitting else None,
            stirrup_pit_loss=losses.stirrups[sample, age] if losses.pitting else None,
            laws=study.corrosion.degradation_laws(),
        )
        for age in range(losses.bars.shape[1])
    ]


def members_by_age(run: Run, sample: int | None = None) -> list[Member]:
    """One sample's member at each of the study's ages; with no sample, the mean-valued member."""
    study = run.mean if sample is None else run.sample(sample)
    losses = mean_losses if sample is None else drawn_losses
    by_part = [aged_parts(part, losses(run, index), sample or 0) for index, part in enumerate(part_studies(study))]
    return [assemble(study, list(parts)) for parts in zip(*by_part, strict=True)]
