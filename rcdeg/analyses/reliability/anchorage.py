"""The reliability takes every bar as anchored. This says where that makes its index too high."""

from rcdeg.analyses.context import Run
from rcdeg.analyses.reliability.fitted import check_ages
from rcdeg.analyses.reliability.model import Model
from rcdeg.errors import caution
from rcdeg.lifecycle.rating.girder import RatedGirder
from rcdeg.phrases import say
from rcdeg.structure import Beam
from rcdeg.study.rating import DEFAULT_UNIT_WEIGHT, bar_ends, code_of, live_load
from rcdeg.study.schema.base import needed

#: The share of the traffic that is borne from which anchorage is warned of.
_NOTICED = 0.01


def warn_of_anchorage(run: Run, model: Model) -> None:
    """By its cost to the mean-valued beam or, where that does not tell, by whether ends that matter may corrode."""
    study = run.study
    if study.rating and _warned_of_its_cost(run):
        return
    if not (study.corrosion and "bond" in model.effects) or (study.rating and not model.random_loss):
        return
    if any(bars.start or bars.end for bars in needed(study.section, "section").bars):
        caution(
            "[reliability] takes bars that stop as anchored by beam.anchorage at every age. The index is too high if "
            "their ends corrode; [rating] allows for that."
        )
    if study.rating and (study.rating.given("end_anchorage") or study.rating.end_hooks is False):
        caution(
            "[reliability] takes the bars as fully anchored at the end supports. The index is too high if their "
            "anchorage governs in a beam that corrodes faster than the mean."
        )


def _warned_of_its_cost(run: Run) -> bool:
    mean = run.mean
    code = code_of(mean).unfactored()
    live = live_load(mean, run.path)
    loads = needed(mean.loads, "loads")
    weight = needed(mean.concrete, "concrete").unit_weight or DEFAULT_UNIT_WEIGHT
    beams = dict(zip(run.study.ages, run.members_by_age(), strict=True))
    costs = {}
    for age in check_ages(run.study.ages).tolist():
        beam = beams[age]
        assert isinstance(beam, Beam)
        girder = RatedGirder(beam, code, loads.dead, loads.wearing_surface, weight, bar_ends(mean))
        costs[age] = girder.cost_of_anchorage(live)
    worst = max(costs, key=costs.__getitem__)
    if costs[worst] > _NOTICED:
        text = (
            "[reliability] takes every bar as fully anchored, so its index is too high: at {age:g|years} the anchorage "
            "takes {cost:.0f|%} off the traffic that the mean-valued beam bears. The rating counts it."
        )
        caution(say(text, age=worst, cost=costs[worst]))
    return costs[worst] > _NOTICED
