"""Hazard curves from the files of OpenQuake and of national hazard models, and from plain tables."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from rcdeg.errors import InputError, caution
from rcdeg.files.grid import ZIP_MARK, Grid, read_grids
from rcdeg.files.layout import find_header
from rcdeg.files.table import table_below
from rcdeg.files.text import FilePath, decode, read_bytes
from rcdeg.motions.unapplied import warn_of_damping, warn_of_factors
from rcdeg.seismic.hazard import HazardCurve, parse_intensity
from rcdeg.seismic.hazard_formats import by_point, by_site, documents, kinds
from rcdeg.seismic.hazard_formats.curve import Curve
from rcdeg.seismic.hazard_formats.measures import measure_in, spelt

# No hazard curve starts above the first level or ends above the last (g); one that does is in other units.
_HIGHEST_FIRST_LEVEL = 3.0
_HIGHEST_LEVEL = 50.0


def read_hazard(path: FilePath, site: int | None = None, intensity: str | None = None) -> list[HazardCurve]:
    """Read a file's hazard curves: one for each site and, if it has several, each intensity measure.

    Curves for one place from several editions of a model, or for several ground types, count as sites of their own.

    ``site`` (from 1) and ``intensity`` (such as "PGA" or "SA(1.0)") pick some of them. A file that names no measure
    is taken to be in ``intensity``. Probabilities become annual rates by ``-ln(1 - p) / time``. Points with no place
    on a log scale are left out: a level of 0, a probability of 1, and the zeros that end a curve.
    """
    data = read_bytes(path)
    source = str(path)
    text = "" if data.startswith((ZIP_MARK, b"\xd0\xcf")) else decode(data, source, warn=False)
    opening = re.match(r"\s*(?:```\w*\s*)?(\{|<\?xml|<nrml)", text)
    if opening:
        curves = (documents.read_json if opening[1] == "{" else documents.read_nrml)(text, source)
    else:
        curves = _from_table(data, Path(path))
    sites = max(curve.site for curve in curves)
    if site is not None:
        if not 1 <= site <= sites:
            raise InputError(f"{source}: there is no site {site}. The file has {sites}, counted from 1.")
        curves = [curve for curve in curves if curve.site == site]
    if intensity is not None:
        wanted = spelt(intensity)
        present = dict.fromkeys(curve.intensity or wanted for curve in curves)
        matches = [name for name in present if _same_measure(wanted, name)]
        if len(matches) != 1:
            raise InputError(f"{source}: it has curves in {', '.join(present)}, not {wanted}. Choose one of those.")
        name = max(wanted, matches[0], key=len)
        curves = [replace(curve, intensity=name) for curve in curves if curve.intensity in (None, matches[0])]
    elif curves[0].intensity is None and (named := measure_in(Path(path).stem)) not in (None, "PGA"):
        _warn_of_no_measure(source, f"{named}, as its name suggests")
    certain = [curve.levels[np.isinf(curve.rates)].max(initial=0) for curve in curves]
    if max(certain) > 0:
        caution(f"{source}: a probability of 1 has no finite rate, so levels up to {max(certain):g} g were left out.")
    return [_checked(curve) for curve in curves]


def warn_if_taken_as_pga(curve: HazardCurve, path: Path) -> None:
    """For a study's curve from a file. If the file's name gives a measure, `read_hazard` has dealt with it."""
    if curve.intensity is None and measure_in(path.stem) is None:
        _warn_of_no_measure(str(path), "spectral acceleration")


def _warn_of_no_measure(source: str, other: str) -> None:
    caution(
        f"{source}: the file names no intensity measure, so a study takes it as PGA. If it is in {other}, the risk "
        "is too low at long periods and too high at short ones, often by several times. Head its levels with their "
        'measure, such as "PGA" or "SA(1.0)", or give that as hazard.intensity.'
    )


def check_plausible(curve: HazardCurve, measure: str | None = None) -> None:
    """Warn of a curve that no site has, with the likely mistake. `measure` is for a curve that names none.

    This also refuses a curve that cannot be extrapolated.
    """
    kind = parse_intensity(curve.intensity or measure or "SA")[0]
    strongest, strong = (1.5, 0.3) if kind == "PGA" else (4.0, 1.0)
    rates = curve.rates[curve.rates > 0]
    often = curve.rate(strong) > 1 / 25
    if 0.05 < rates[0] <= 1 and (often or rates[-1] > 1 / 105):
        fact = (
            f"exceeds {strong:g} g more than once in 25 years" if often else "never gets rarer than once in 100 years"
        )
        caution(
            f"{curve.name}: the hazard curve {fact}. If its rates are probabilities of exceedance in 50 years, the "
            "risk is about 50 times too high: convert them by rate = -ln(1 - p) / 50, or name a table's column "
            '"poe in 50 years". Check also that its levels are in g.'
        )
    elif often or curve.rate(strongest) > 1 / 475:
        level, years = (strongest, 475) if curve.rate(strongest) > 1 / 475 else (strong, 25)
        caution(
            f"{curve.name}: the hazard curve puts {kind} above {level:g} g every {years} years, which is more than "
            "almost anywhere on earth. Check that its levels are in g, and its rates are annual."
        )
    elif kind == "PGA" and curve.rate(0.005) < 1 / 2475:
        caution(
            f"{curve.name}: the hazard curve puts PGA below 0.005 g at a return period of 2,475 years, which is less "
            "than almost anywhere on earth. Check that its levels are in g, and its rates are annual."
        )


def _same_measure(wanted: str, found: str) -> bool:
    kind, period = parse_intensity(wanted)
    other, stated = parse_intensity(found)
    return kind == other and (period is None or stated is None or abs(period / stated - 1) < 1e-3)


def _checked(curve: Curve) -> HazardCurve:
    order = np.argsort(curve.levels, kind="stable")
    levels = curve.levels[order]
    rates = curve.rates[order]
    usable = np.logical_or.accumulate((rates != np.inf) & (levels != 0))
    levels = levels[usable]
    rates = rates[usable]
    if np.any(rates == np.inf):
        raise InputError(f"{curve.where}: the curve rises to a probability of 1. Stronger shaking cannot be likelier.")
    if levels.size and (levels[0] > _HIGHEST_FIRST_LEVEL or levels[-1] > _HIGHEST_LEVEL):
        raise InputError(
            f"{curve.where}: levels from {levels[0]:g} to {levels[-1]:g} are too high to be in g. Give them in g, or "
            'put their unit in the column\'s name, as in "PGA (cm/s2)".'
        )
    try:
        whole = HazardCurve(curve.name, curve.intensity, levels, rates)
    except InputError as error:
        raise InputError(f"{curve.where}: {error}") from None
    positive = rates > 0
    return replace(whole, levels=levels[positive], rates=rates[positive]) if positive.sum() >= 2 else whole


def _from_table(data: bytes, path: Path) -> list[Curve]:
    grids = list(read_grids(data, str(path)))
    kinds.refuse_disaggregation(grids, path)
    wide = find_header(grids, by_site.is_header)
    found = find_header(grids, by_point.is_header)
    layout = by_point.read
    if wide and not (found and _is_row_of(wide, found)):  # a title can pass for the header of a table of points
        found = wide
        layout = by_site.read
    if found is None:
        raise InputError(
            f"{path}: no hazard curve was recognised. Give a file of OpenQuake or of a national model, or a table "
            "whose header names its two columns: level_g (or PGA, or SA(1.0)) and either annual_rate or "
            "return_period_years."
        )
    grid, index = found
    names = grid.rows[index]
    repeated = next((name for name in names if name and names.count(name) > 1), None)
    if repeated:
        raise InputError(f"{grid.source}, line {grid.lines[index]}: two columns are named {repeated!r}. Keep one.")
    above = replace(grid, rows=grid.rows[:index])
    table = table_below(grid, index + 1, names, averages=False)
    curves = list(layout(table, above, path))
    warn_of_factors(table.said)
    if any("SA" in (curve.intensity or "") for curve in curves):
        warn_of_damping(table.said)
    kinds.warn_if_not_mean(kinds.statistic_in(" ".join(cell for row in above.rows for cell in row), path), str(path))
    return curves


def _is_row_of(row: tuple[Grid, int], header: tuple[Grid, int]) -> bool:
    """Whether a row lies under a header that is as wide, as one of levels with their units in the cells does."""
    grid, index = header
    return row[0] is grid and row[1] > index and len(grid.rows[row[1]]) <= len(grid.rows[index])
