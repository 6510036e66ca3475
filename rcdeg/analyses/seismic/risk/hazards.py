"""The hazard curves that a study names."""

from dataclasses import replace

import numpy as np

from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.ida.inputs import settings
from rcdeg.errors import InputError, caution
from rcdeg.seismic import HazardCurve, Intensity
from rcdeg.seismic.hazard_files import check_plausible, read_hazard, warn_if_taken_as_pga
from rcdeg.study.schema.seismic import Artificial, Hazard

MAX_SITES = 200


def read_hazards(run: Run, measure: Intensity) -> list[HazardCurve]:
    """The study's curves, each in the measure of its fragility and with an extrapolation that works."""
    found: list[HazardCurve] = []
    for index, table in enumerate(run.study.hazard):
        try:
            for curve in _curves(run, table, len(found) + 1, measure):
                measure.require_same(curve)
                check_plausible(curve, measure.kind)
                if table.site_factor is not None:
                    curve = curve.amplified(_site_factors(table))
                if curve.name in [other.name for other in found]:
                    raise InputError(f'two sites are called "{curve.name}". Give each its own name.')
                if len(found) == MAX_SITES:
                    raise InputError(f"a study takes at most {MAX_SITES} sites. Pick one with the key site.")
                found.append(curve)
        except InputError as error:
            raise InputError(f"hazard[{index}]: {error}") from None
    if found:
        _warn_of_artificial_records(run)
    if found and measure.kind == "AvgSA" and not settings(run).periods:
        caution(
            f"AvgSA is taken over ten periods from {measure.periods[0]:.3g} to {measure.periods[-1]:.3g} s. "
            "A hazard curve does not say which it used: give those in ida.periods."
        )
    return found


def _warn_of_artificial_records(run: Run) -> None:
    ida = settings(run)
    made = ida.artificial or (None if ida.records else Artificial())
    if made is None:
        return
    caution(
        "The risk is too low, because it rests on artificial records. They all follow one smooth spectrum, so the "
        "fragility lacks most of the scatter between real earthquakes, and the frequency of collapse can be several "
        'times higher. Use recorded motions, such as ida.records = ["p695:far-field"].'
    )
    if made.soil != "A" and any(table.site_factor is None for table in run.study.hazard):
        caution(
            f"The artificial records are for ground type {made.soil}, but a hazard curve has no site_factor. If that "
            "curve is for rock, as those of most codes are, the risk is too low. Give the soil factor (Eurocode 8's S "
            "is 1.15 to 1.8), or 1 for a curve at the surface."
        )


def _site_factors(table: Hazard) -> np.ndarray:
    """In the order of rising levels. Those of a table's own `levels` are listed as the levels are."""
    factors = np.array(table.site_factor)
    if table.file is None and factors.shape == np.shape(table.levels):
        return factors[np.argsort(table.levels)]
    if table.file is not None and factors.size > 1 and factors[-1] > factors[0]:
        caution(
            "hazard.site_factor rises along its list, though soil amplifies weak shaking most. For a file it is read "
            "from the lowest level up, whatever the order of the rows. If it runs the other way, the risk may be "
            "too low. Reverse it."
        )
    return factors


def _curves(run: Run, table: Hazard, position: int, measure: Intensity) -> list[HazardCurve]:
    if table.file is None:
        rates = np.array(table.rates) if table.rates else 1 / np.array(table.return_periods)
        levels = np.array(table.levels)
        if levels.size == rates.size:
            order = np.argsort(levels)
            levels = levels[order]
            rates = rates[order]
        return [HazardCurve(table.name or f"Site {position}", table.intensity, levels, rates, table.extension)]
    curves = read_hazard(run.path(table.file), site=table.site, intensity=table.intensity)
    if measure.kind == "PGA":  # any other refuses a curve that names no measure
        warn_if_taken_as_pga(curves[0], run.path(table.file))
    offered = list(dict.fromkeys(str(curve.intensity) for curve in curves))
    if len(offered) > 1 and not (curves := [curve for curve in curves if measure.matches(curve)]):
        raise InputError(
            f"{table.file} is in {', '.join(offered)}, but the fragility is in {measure}. Set ida.intensity to one."
        )
    if table.name:
        curves = [replace(c, name=table.name if len(curves) == 1 else f"{table.name}, {c.name}") for c in curves]
    return [replace(curve, extension=table.extension) for curve in curves]
