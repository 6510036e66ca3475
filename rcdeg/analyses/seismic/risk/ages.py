"""The ages over which a life's risk is summed. They follow from the risk itself, and not from the study's `ages`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rcdeg.analyses.account import Counts
from rcdeg.analyses.between import at_own_ages
from rcdeg.analyses.context import Run, has_own_functions
from rcdeg.analyses.seismic.fragility import fits
from rcdeg.analyses.seismic.ida import curves
from rcdeg.analyses.seismic.ida.inputs import Motions, settings
from rcdeg.analyses.seismic.own import components
from rcdeg.checks import Array
from rcdeg.errors import AnalysisError, InputError, caution
from rcdeg.phrases import say
from rcdeg.seismic import Fragility, HazardCurve, Lifetime, Risk, seismic_risk
from rcdeg.seismic.model_uncertainty import ModelScatter
from rcdeg.study.schema.seismic import Loss, corrodes, end_of_life

_MOST_AGES = 17
_TOLERANCE = 0.01
_WORTH_A_WARNING = 0.02
#: Half of the years of corrosion over which the loss grows by this factor is halved again, however straight it seems.
_STEEP = 2.0
#: The grid suits each of these, so that it is the same with any `[loss]` table, or none.
_DISCOUNT_RATES = (0.0, 0.03)
#: The damage ratios that count the collapses, which grow faster with age than the loss.
_COLLAPSE_ALONE = (0.0, 0.0, 0.0, 1.0)
#: Of the errors in the two losses and in the collapses, which have twice the tolerance.
_WEIGHTS = np.array([1.0, 1.0, 0.5])


@dataclass(frozen=True, eq=False)
class Stage:
    """The member at one age: the `fits` by state, and each curve's `capacity` by state, NaN where nothing is known."""

    fits: list[Fragility]
    capacity: Array
    model: ModelScatter


class _Panel(NamedTuple):
    start: float
    end: float

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def halves(self) -> list["_Panel"]:
        return [_Panel(self.start, self.middle), _Panel(self.middle, self.end)]


def stages(traced: curves.Curves, fitted: fits.Fragilities) -> dict[float, Stage]:
    """By age, from its curves and their fits."""
    capacity = traced.crossings[0]
    capacity = np.where((capacity == 0) & np.isin(traced.status, ("not_converged", "failed")), np.nan, capacity)
    by_age = zip(traced.ages.tolist(), fitted.fits, capacity, fitted.models, strict=True)
    return {age: Stage(row, reached, model) for age, row, reached, model in by_age}


def _life(run: Run) -> _Panel | None:
    """The years in which the risk changes, if any."""
    study = run.study
    life = _Panel(study.now, min(end_of_life(study), study.ages[-1]))
    changes = corrodes(study) or settings(run).model is not None
    return life if changes and life.end > life.start else None


def _onset(run: Run, life: _Panel) -> float:
    """The last whole year of the `life` before any steel corrodes, or else its start. Until then the risk is level."""
    if settings(run).model is not None or has_own_functions(run.study):
        return life.start
    starts = [each for lost in run.drawn_losses for each in (lost.initiation, lost.stirrups_initiation)]
    first = float(np.floor(min(each.min() for each in starts)))
    return first if life.start < first < life.end else life.start


def check(run: Run, motions: Motions) -> Counts:
    if _life(run) is None:
        return {}
    if not settings(run).refine:
        caution(
            "With ida.refine = false the risk is taken as straight between the study's ages, which mostly overstates "
            "the sums over the life: by a third with two ages. Leave it out for the final run."
        )
        return {}
    each_age = curves.curve_count(run, motions) // len(run.study.ages)
    return {"further curves, between the ages (at most)": each_age * (_MOST_AGES - 1)}


def over_life(
    run: Run, motions: Motions, hazards: Sequence[HazardCurve], reported: Mapping[float, Stage]
) -> dict[float, Stage]:
    """The stages to sum over, by rising age: the life is halved until halving changes its loss by little."""
    life = _life(run)
    if life is None or not settings(run).refine:
        return dict(reported)
    try:
        return _refined(run, motions, hazards, reported, life)
    except (InputError, AnalysisError) as error:
        if not motions.own:
            raise
        caution(
            f"Your model could not be analysed between the study's ages: {error}. The risk is taken as straight "
            "between them, which mostly overstates the sums over the life. Add ages, or let it take any age."
        )
        return dict(reported)


def _refined(
    run: Run, motions: Motions, hazards: Sequence[HazardCurve], reported: Mapping[float, Stage], life: _Panel
) -> dict[float, Stage]:
    known = dict(reported)
    risks: dict[float, list[Risk]] = {}
    halves = _Panel(_onset(run, life), life.end).halves()  # the middle of an S-shaped curve may lie on its chord
    panels = halves
    while True:
        ages = sorted({life.start} | {age for panel in panels for age in (*panel, panel.middle)})
        if new := [age for age in ages if age not in known]:
            with at_own_ages(run, new) as between:
                traced = curves.analyse(between, motions)
                known |= stages(traced, components.analyse(between, traced)[0])
        for age in ages:
            if age not in risks:
                # The choice of ages needs no intervals, which are nearly all the work of a risk.
                estimates = [replace(fit, replicates=fit.replicates[:0]) for fit in known[age].fits]
                risks[age] = [seismic_risk(estimates, each) for each in hazards]
        parts = _errors(panels, ages, risks)
        errors = np.abs(parts).max(axis=1)
        # Errors of one sign add up. The scatter of the fits adds as a root of squares.
        error = np.max([np.abs(parts.sum(axis=0)), np.linalg.norm(parts, axis=0)])
        room = (_MOST_AGES - len(ages)) // 2
        rough = [index for index, panel in enumerate(panels) if panel in halves and _is_steep(panel, risks)]
        if error > _TOLERANCE:
            rough += [index for index in np.argsort(-errors)[:room] if errors[index] >= errors.max() / 2]
        if not rough or not room:
            break
        panels = [
            part for index, panel in enumerate(panels) for part in (panel.halves() if index in rough else [panel])
        ]
    if error > _WORTH_A_WARNING:
        text = (
            "The risk changes unevenly with age, so on {count} ages the sums over the life may be out by {error:.0f|%} "
            "either way. More records or samples make it smoother."
        )
        caution(say(text, count=len(ages), error=error))
    return {age: known[age] for age in ages}


def _is_steep(panel: _Panel, risks: Mapping[float, list[Risk]]) -> bool:
    """Whether the loss at a site grows so much that a step could hide between the panel's ages."""
    start, end = (np.array([risk.annual_loss(Loss().ratios).value for risk in risks[age]]) for age in panel)
    return bool(np.any(end > _STEEP * start))


def _errors(panels: Sequence[_Panel], ages: Sequence[float], risks: Mapping[float, list[Risk]]) -> Array:
    """Each panel's relative error in each site's sums: half of what its middle age changes, as at a kink."""

    def losses(some: Iterable[float]) -> Array:
        kept = list(some)
        lives = [Lifetime(kept, at_site) for at_site in zip(*(risks[age] for age in kept), strict=True)]
        ratios = Loss().ratios
        sums = [*((rate, ratios) for rate in _DISCOUNT_RATES), (0.0, _COLLAPSE_ALONE)]
        return np.array([[each.discounted_loss(ages[-1], *terms).value for terms in sums] for each in lives])

    whole = losses(ages)
    changes = [losses(age for age in ages if age != panel.middle) - whole for panel in panels]
    return (np.array(changes) / np.maximum(whole, 1e-300) / 2 * _WEIGHTS).reshape(len(panels), -1)
