"""Hazard curves from the files of OpenQuake, the USGS and the Italian code, and from plain tables."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcdeg.errors import InputError, caution
from rcdeg.files.grid import ZIP_MARK, Grid, read_grids
from rcdeg.files.numbers import is_number, parse_number
from rcdeg.files.table import Table, find_header, name_key, table_below
from rcdeg.files.text import FilePath, decode, read_bytes
from rcdeg.files.units import ACCELERATION_UNITS, in_g, unit_in_name
from rcdeg.seismic.hazard import HazardCurve, parse_intensity

Array = NDArray[np.float64]

# No hazard curve starts above the first level or ends above the last (g); one that does is in other units.
_HIGHEST_FIRST_LEVEL, _HIGHEST_LEVEL = 3.0, 50.0

_POE_COLUMN = re.compile(r"(poe|PGA|SA\([\d.]+\))[-_ ](\d.*)", re.IGNORECASE)
_NTC_COLUMN = re.compile(r"aggtr(\d+)")
_SITE_COLUMNS = ("name", "site", "sitename", "customsiteid")
_LEVEL = re.compile(
    r"(pga|avg_?sa|sa_?avg|sa|ag|iml?|intensit\w+|levels?|ground.?motion|acc\w*|peak.?ground|spectral)(?![a-z])", re.I
)
_RETURN_PERIOD = re.compile(r".*return.*|(tr|rp|mri)(years?|yrs?|y)?")
_PROBABILITY = re.compile(r".*(poe|prob).*")
_RATE = re.compile(r".*(rate|freq|lambda|λ).*|(mafe?|afe)(1?(per)?(years?|yr))?")


@dataclass(frozen=True)
class _Curve:
    """A curve as its file has it. A rate is infinite where exceedance is certain."""

    site: int
    name: str
    intensity: str | None
    levels: Array
    rates: Array
    where: str


def read_hazard(path: FilePath, site: int | None = None, intensity: str | None = None) -> list[HazardCurve]:
    """Read a file's hazard curves: one for each site and, if it has several, each intensity measure.

    ``site`` (from 1) and ``intensity`` (such as "PGA" or "SA(1.0)") pick some of them. A file that names no measure
    is taken to be in ``intensity``. Probabilities become annual rates by ``-ln(1 - p) / time``. Points with no place
    on a log scale are left out: a level of 0, a probability of 1, and the zeros that end a curve.
    """
    data, source = read_bytes(path), str(path)
    text = "" if data.startswith((ZIP_MARK, b"\xd0\xcf")) else decode(data, source, warn=False)
    curves = _from_json(text, source) if re.match(r"\s*(```\w*\s*)?\{", text) else _from_table(data, Path(path))
    sites = max(curve.site for curve in curves)
    if site is not None:
        if not 1 <= site <= sites:
            raise InputError(f"{source}: there is no site {site}. The file has {sites}, counted from 1.")
        curves = [curve for curve in curves if curve.site == site]
    if intensity is not None:
        wanted = _spelt(intensity)
        present = dict.fromkeys(curve.intensity or wanted for curve in curves)
        matches = [name for name in present if _same_measure(wanted, name)]
        if len(matches) != 1:
            raise InputError(f"{source}: it has curves in {', '.join(present)}, not {wanted}. Choose one of those.")
        name = max(wanted, matches[0], key=len)
        curves = [replace(curve, intensity=name) for curve in curves if curve.intensity in (None, matches[0])]
    certain = [curve.levels[np.isinf(curve.rates)].max(initial=0) for curve in curves]
    if max(certain) > 0:
        caution(f"{source}: a probability of 1 has no finite rate, so levels up to {max(certain):g} g were left out.")
    return [_checked(curve) for curve in curves]


def _same_measure(wanted: str, found: str) -> bool:
    (kind, period), (other, stated) = parse_intensity(wanted), parse_intensity(found)
    return kind == other and (period is None or stated is None or abs(period / stated - 1) < 1e-3)


def _checked(curve: _Curve) -> HazardCurve:
    order = np.argsort(curve.levels, kind="stable")
    levels, rates = curve.levels[order], curve.rates[order]
    usable = np.logical_or.accumulate((rates != np.inf) & (levels != 0))
    levels, rates = levels[usable], rates[usable]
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


def _spelt(intensity: str) -> str:
    """An intensity measure in the package's spelling. The USGS writes SA(0.2) as SA0P2."""
    kind, period = parse_intensity(re.sub(r"(?i)^SA(\d+)P(\d+)$", r"SA(\1.\2)", intensity.strip()))
    return kind if period is None else f"{kind}({period})"


def _measure_in(text: str) -> str | None:
    """The intensity measure that a column, file or folder is named after, if any."""
    text = re.sub(r"(?i)peak.?ground.?acc\w*", "PGA", text)
    match = re.search(
        r"(?i)(?<![a-z])(?:SA(\d+)P(\d+)|(PGA|ag|Avg_?SA|SA_?avg|SA)(?![a-z])"
        r"(?:[ _]?[(\[]? *(?:T *= *)?(\d+(?:[.,]\d+)?) *(?:s\b|s_|[)\],;_]|$))?)",
        text,
    )
    if match is None:
        return None
    if match[1]:
        return _spelt(match[0])
    if match[3].upper() in ("PGA", "AG"):
        return "PGA"
    return _spelt(f"{match[3]}({match[4].replace(',', '.')})" if match[4] else match[3])


def _from_table(data: bytes, path: Path) -> list[_Curve]:
    found = find_header(read_grids(data, str(path)), lambda row: _layout(row) is not None)
    if found is None:
        raise InputError(
            f"{path}: no hazard curve was recognised. Give an OpenQuake or USGS file, or a table whose header names "
            "its two columns: level_g (or PGA, or SA(1.0)) and either annual_rate or return_period_years."
        )
    grid, index = found
    names = grid.rows[index]
    layout = _layout(names)
    assert layout is not None
    repeated = next((name for name in names if name and names.count(name) > 1), None)
    if repeated:
        raise InputError(f"{grid.source}, line {grid.lines[index]}: two columns are named {repeated!r}. Keep one.")
    return list(layout(table_below(grid, index + 1, names), replace(grid, rows=grid.rows[:index]), path))


def _layout(row: list[str]) -> Callable[[Table, Grid, Path], Iterator[_Curve]] | None:
    """The reader for a table with this header. It gets the table, the rows above it and the file's path."""
    keys = [name_key(cell) for cell in row]
    if sum(bool(_NTC_COLUMN.fullmatch(key)) for key in keys) >= 2:
        return _return_period_columns
    if any(key in ("lon", "longitude") for key in keys) and sum(_level_of(cell) is not None for cell in row) >= 2:
        return _level_columns
    return _two_columns if _pair(row) else None


def _level_of(name: str) -> tuple[str, str] | None:
    """The prefix and the level in a column name such as ``poe-0.05``, ``PGA-0.05`` or ``0.05``."""
    match = _POE_COLUMN.fullmatch(name)
    prefix, level = (match[1], match[2]) if match else ("", name)
    return (prefix, level) if is_number(level) else None


def _level_columns(table: Table, above: Grid, path: Path) -> Iterator[_Curve]:
    """OpenQuake and USGS CSV: a row for each site and a column for each level."""
    comment = " ".join(cell for row in above.rows for cell in row)
    time = re.search(r"investigation_time *= *['\"]?(\d+\.?\d*(?:e[+-]?\d+)?)", comment, re.IGNORECASE)
    imt = re.search(r"\bimt *= *['\"]*([A-Za-z_]+(?:\([\d.]+\))?)", comment, re.IGNORECASE)
    found = {name: level for name in table.columns if (level := _level_of(name))}
    if time is None and any(prefix for prefix, _ in found.values()):
        raise InputError(
            f"{table.source}: the probabilities have no investigation_time. Restore OpenQuake's first line, "
            "such as # investigation_time=50.0, imt='PGA'."
        )
    if time is None:
        caution(
            f"{table.source}: the file does not say what its values are; they were read as annual rates, as USGS's."
        )
    for prefix in dict.fromkeys(prefix.lower() for prefix, _ in found.values()):
        names = [name for name in found if found[name][0].lower() == prefix]
        try:
            levels = np.array([parse_number(found[name][1], "," if "," in name else ".") for name in names])
            stated = prefix if prefix not in ("", "poe") else imt[1] if imt else None
            intensity = _spelt(stated) if stated else _measure_in(path.stem) or _folder_measure(path)
        except ValueError as error:
            raise InputError(f"{table.source}: {error}") from None
        values = np.column_stack([table.numbers(name) for name in names])
        for row, name in enumerate(_site_names(table)):
            rates = _from_probabilities(values[row], float(time[1]), table.where(row)) if time else values[row]
            yield _Curve(row + 1, name, intensity, levels, rates, table.where(row))


def _folder_measure(path: Path) -> str | None:
    """The USGS program names each folder of curves after its measure."""
    folder = path.absolute().parent.name
    return _spelt(folder) if re.fullmatch(r"PGA|SA\d+P\d+", folder) else None


def _return_period_columns(table: Table, above: Grid, path: Path) -> Iterator[_Curve]:
    """The grid of the Italian code: a row for each site and a column ``ag_g_TR475`` for each return period."""
    periods = {name: float(match[1]) for name in table.columns if (match := _NTC_COLUMN.fullmatch(name_key(name)))}
    rates = _from_return_periods(np.array(list(periods.values())), table.source)
    levels = np.column_stack([table.numbers(name) for name in periods])
    for row, name in enumerate(_site_names(table)):
        yield _Curve(row + 1, name, "PGA", levels[row], rates, table.where(row))


def _site_names(table: Table) -> list[str]:
    """Each row's name, or else its coordinates. Rows that share a name get their site number too."""
    keyed = {name_key(name): table.text(name) for name in table.columns if _level_of(name) is None}
    given = next((keyed[key] for key in _SITE_COLUMNS if key in keyed), [""] * len(table))
    lon, lat = (keyed.get(short, keyed.get(long)) for short, long in (("lon", "longitude"), ("lat", "latitude")))
    names = [
        name or (f"lon {lon[row]}, lat {lat[row]}" if lon and lat else f"site {row + 1}")
        for row, name in enumerate(given)
    ]
    unique, counts = np.unique(names, return_counts=True)
    shared = set(unique[counts > 1].tolist())
    return [f"{name} (site {row})" if name in shared else name for row, name in enumerate(names, 1)]


def _pair(names: list[str] | tuple[str, ...]) -> tuple[list[str], str] | None:
    """The columns of levels, and the one that says how often they are exceeded."""
    kinds = (_RATE, _RETURN_PERIOD, _PROBABILITY)
    often = [name for kind in kinds for name in names if kind.fullmatch(name_key(name))]
    levels = [name for name in names if name not in often and _LEVEL.match(name)]
    return (levels, often[0]) if levels and often and not any(map(is_number, names)) else None


def _two_columns(table: Table, above: Grid, path: Path) -> Iterator[_Curve]:
    """A row for each point, with a rate, return period or probability, and perhaps a column that names the site."""
    pair = _pair(table.columns)
    assert pair is not None
    columns, often = pair
    key, values = name_key(often), table.numbers(often)
    if _RETURN_PERIOD.fullmatch(key):
        rates = _from_return_periods(values, table.source)
    elif _PROBABILITY.fullmatch(key):
        years = re.search(r"(?<!\d)(\d++(?:\.\d+)?)[ _-]*y", often, re.IGNORECASE)
        if years is None and "annual" not in key:
            raise InputError(f'{table.source}: {often!r} gives no time. Name the column like "poe in 50 years".')
        rates = _from_probabilities(
            values / (100 if "pct" in key + name_key(table.units.get(often, "")) else 1),
            float(years[1]) if years else 1,
            table.source,
        )
    else:
        rates = values
    named = next((name for name in table.columns if name_key(name) in _SITE_COLUMNS), None)
    sites = np.array(table.text(named) if named else [path.stem] * len(table))
    if named and "" in sites:
        raise InputError(
            f"{table.where(sites.tolist().index(''), named)}: the cell is empty. Name the site on each row."
        )
    for column in columns:
        unit = table.units.get(column) or unit_in_name(column)
        factor = 1.0 if unit is None or re.match(r"(?i)\s*(T|\d)", unit) else in_g(unit)  # SA(1.0) has no unit
        if factor is None:
            raise InputError(f"{table.source}: {column!r} is not an acceleration. Use {ACCELERATION_UNITS}.")
        levels = table.numbers(column) * factor
        for number, name in enumerate(dict.fromkeys(sites.tolist()), 1):
            yield _Curve(number, name, _measure_in(column), levels[sites == name], rates[sites == name], table.source)


def _from_probabilities(probabilities: Array, years: float, where: str) -> Array:
    """Poisson occurrence: ``rate = -ln(1 - p) / years``."""
    bad = probabilities[(probabilities < 0) | (probabilities > 1)]
    if bad.size:
        raise InputError(f"{where}: {bad[0]:g} is not a probability. Give fractions from 0 to 1.")
    if not 0 < years < np.inf:
        raise InputError(f"{where}: the probabilities are for {years:g} years. Give a time above zero.")
    with np.errstate(divide="ignore"):
        return -np.log1p(-probabilities) / years + 0.0


def _from_return_periods(periods: Array, where: str) -> Array:
    if np.any(periods < 1e-6):
        raise InputError(f"{where}: a return period is {periods.min():g}. Give years, above zero.")
    return 1 / periods


def _from_json(text: str, source: str) -> list[_Curve]:
    """The response of the USGS hazard tool or of its web services: one site, with a curve for each measure."""
    try:
        document = json.loads(re.sub(r"^\s*```\w*|```\s*$", "", text))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}: not valid JSON ({error.msg}). It may be cut off; download it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{source}: not a hazard curve in JSON. Download it again.") from None
    try:
        response = document["response"]
        entries = response["hazardCurves"] if isinstance(response, dict) else response
        curves = [curve for entry in entries if (curve := _json_curve(entry, document.get("request", {}), source))]
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(
            f"{source}: not a complete response of the USGS hazard tool ({type(error).__name__}: {error}). "
            "Download it again."
        ) from None
    if not curves:
        raise InputError(f"{source}: it has no curve in PGA or SA. Download one in either.")
    places = list(dict.fromkeys(curve.name for curve in curves))
    return [replace(curve, site=places.index(curve.name) + 1) for curve in curves]


def _json_curve(entry: Any, request: Any, source: str) -> _Curve | None:
    meta = entry.get("metadata", entry)
    imt = meta["imt"]["value"].strip()
    if imt.upper() in ("PGV", "PGD"):
        return None
    totals = [part for part in entry["data"] if part.get("component", "Total").strip().lower() == "total"]
    if len(totals) != 1:
        raise ValueError(f"{len(totals)} total curves in {imt}")
    total = totals[0]
    if "values" in total:
        pairs = total["values"]["xs"], total["values"]["ys"]
    else:
        pairs = meta.get("xvals") or meta["xvalues"], total.get("yvals") or total["yvalues"]
    levels, rates = (np.array(values, dtype=float) for values in pairs)
    if levels.ndim != 1 or levels.shape != rates.shape or not np.isfinite([levels, rates]).all():
        raise ValueError(f"the levels and rates of {imt} do not pair up as numbers")
    if re.search("prob", meta.get("ylabel", ""), re.IGNORECASE):
        raise InputError(f"{source}: the values are {meta['ylabel']!r}. Download annual frequencies instead.")
    place = meta if "longitude" in meta else request
    name = f"lon {place['longitude']}, lat {place['latitude']}" if "longitude" in place else Path(source).stem
    try:
        return _Curve(1, name, _spelt(imt), levels, rates, f"{source}, {imt}")
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
