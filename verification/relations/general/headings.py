"""The same numbers in a file whose heading, title or further column says in another way what they are."""

import math
import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from verification.frame import Disagreement, Excuse, File, Refused, Study, Trial, as_list, changed, check, get, public
from verification.frame.study import is_numeric
from verification.relations.general import parts
from verification.relations.general.outcomes import same
from verification.relations.general.units import FOOT, KIP, has_bare_contents, with_contents_in

POUND_PER_CUBIC_YARD = 0.45359237 / 0.9144**3


@dataclass(frozen=True)
class Spelling:
    """A way to write one column.

    Attributes:
        size: The plain spelling's number for a cell that holds 1.
        beside: The heading of a further column, and its cell on every row.
        asks: For one that can be read in two ways, the words by which a refusal may say so.
    """

    heading: str
    size: float = 1.0
    title: str = ""
    beside: tuple[str, str] | None = None
    asks: str | None = None


RATES = (
    Spelling("Annual rate (10^-3/yr)", 1e-3),
    Spelling("Annual frequency of exceedance (x10^-3)", 1e-3),
    Spelling("Rate [10⁻⁴ per year]", 1e-4),
    Spelling("Annual rate x 1000", 1e-3, asks="multiplier"),
    Spelling("Annual rate", 1e-3, title="Annual rates (x10^-3)", asks="multiplier"),
)
RETURN_PERIODS = (
    Spelling("Return period (kyr)", 1e3),
    Spelling("Return period (thousands of years)", 1e3),
    Spelling("TR (10^2 yr)", 1e2),
    Spelling("Return period", 1e3, title="Return periods in kyr"),
)
CONTENTS = (
    Spelling("Chloride (kg per cubic metre)"),
    Spelling("Chloride (lb per cubic yard)", POUND_PER_CUBIC_YARD),
    Spelling("Cl in pounds per cubic yard", POUND_PER_CUBIC_YARD),
    Spelling("Chloride", POUND_PER_CUBIC_YARD, title="Chloride content (lb/yd3)"),
    Spelling("Chloride", POUND_PER_CUBIC_YARD, beside=("Units", "lb/cu yd")),
)
# By a plain heading of a rating's tables, its other spellings.
LOADS = {
    "axle_kn": (Spelling("Axle (kilonewtons)"), Spelling("axle", KIP, title="Axle loads in kips")),
    "spacing_mm": (Spelling("Spacing (centimetres)", 10), Spelling("spacing", 1000 * FOOT, title="Spacings (ft)")),
    "position_mm": (Spelling("position", 1000, beside=("Position unit", "m")), Spelling("Position (10^3 mm)", 1000)),
    "sagging_knm": (Spelling("sagging", KIP * FOOT, title="Sagging moments in kip-ft"),),
}


@check(lambda study: "hazard" in study and _points(as_list(study["hazard"])[0]), families=["mixed_risk"], share=0.5)
def hazard_headed_otherwise(trial: Trial) -> Iterator[Disagreement]:
    """A hazard file names its measure in words, a title or a column, and has a multiplier on how often."""
    site = as_list(trial.study["hazard"])[0]
    levels, rates = _points(site)
    measure = site.get("intensity", "PGA")
    study = parts.without(trial.study, "repair")

    def filed(*columns: tuple[Spelling, Sequence[float]]) -> Study:
        return study | {"hazard": [{"file": _table("hazard.csv", columns)}]}

    level = trial.source.choice("measure", _measures(measure))
    often = trial.source.choice("how often", RATES + RETURN_PERIODS)
    first = filed((Spelling(measure), levels), (Spelling("annual_rate"), rates))
    other = filed((level, levels), (often, rates if often in RATES else [1 / rate for rate in rates]))
    yield from same(trial, "hazard-heading", first, other, how=f"with {level} and {often}", asks=often.asks)

    if measure == "PGA":
        other = filed((Spelling("Ground motion (g)"), levels), (Spelling("annual_rate"), rates))
        if not Excuse("names no intensity measure", "too low").given_by(trial.run(other).warnings):
            yield Disagreement("hazard-measure-in-silence", "a file with no measure is taken as PGA", other=other)

    # The study has no fragility in this measure, so it must refuse the curve however the file names it.
    foreign = trial.source.choice("other measure", _measures("SA(7.0)"))
    other = filed((foreign, levels), (Spelling("annual_rate"), rates))
    try:
        trial.run(other)
    except Refused as refusal:
        if "SA(7.0)" in str(refusal):
            return
    yield Disagreement("hazard-measure", f"with {foreign}, it is not refused as SA(7.0)", other=other, first=first)


@check(lambda study: get(study, "ida.records"), families=["mixed_risk"], share=0.5)
def scale_factors_are_applied_or_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """The study's records, read from Python by a list of steps that has a column of factors too."""
    files = [table["file"] for table in trial.study["ida"]["records"]]
    factors = [trial.source.uniform(f"factor of {file.name}", 1.2, 3) for file in files]
    heading = trial.source.choice("heading", ["file,dt,scale", "Record,dt (s),Scale factor", "name,dt,SF", ""])
    rows = [f"{file.name},0.02,{factor}" for file, factor in zip(files, factors, strict=True)]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for file in [*files, File("dts.csv", "\n".join([heading, *rows, ""]).lstrip())]:
            Path(folder, file.name).write_text(file.text, encoding="utf-8")
        first = public("rcdeg.motions.read_records")(folder, units="g")[0]
    scaled = factors[0] * max(abs(float(cell)) for cell in files[0].text.split())
    is_warned = Excuse("not applied", "too weak").given_by(str(each.message) for each in caught)
    if not (is_warned or math.isclose(first.pga, scaled, rel_tol=0.001)):
        yield Disagreement("record-scale-in-silence", f"the factors under {heading!r} are dropped")


def _points(site: Study) -> tuple[list[float], list[float]] | None:
    if "file" in site:
        columns = _columns(site["file"])
        return [float(cell) for cell in columns["intensity_g"]], [float(cell) for cell in columns["annual_rate"]]
    rates = site.get("rates") or [1 / period for period in site["return_periods"]]
    return (site["levels"], rates) if is_numeric(site["levels"]) else None


def _measures(measure: str) -> list[Spelling]:
    kind, period = re.fullmatch(r"(\w+)(?:\((.*)\))?", measure).groups()
    words = {"PGA": "Peak ground acceleration", "SA": "Spectral acceleration", "AvgSA": "Average spectral acceleration"}
    named = f"{words[kind]} {period} s" if period else words[kind]
    spellings = [
        Spelling(f"{named} (g)"),
        Spelling("Ground motion (g)", beside=("IMT", measure)),
        Spelling("Ground motion (g)", title=f"Hazard curve for {measure}"),
        Spelling("level", 1 / 9.80665, title=f"{named}; levels in m/s2"),
    ]
    if kind != "AvgSA":
        spellings.append(Spelling("Ground motion (g)", beside=("Period (s)", period or "0")))
    return spellings


def _typed_core(study: Study) -> int | None:
    for index, item in enumerate(as_list(study.get("observations"))):
        if item["kind"] == "chloride" and is_numeric(item.get("chloride")) and len(as_list(item["depths"])) > 1:
            return index
    return None


@check(lambda study: has_bare_contents(study) and _typed_core(study) is not None, share=0.5)
def core_headed_otherwise(trial: Trial) -> Iterator[Disagreement]:
    """A core's file gives its unit in words, a title or a column, or heads its depths as a US laboratory does."""
    key = f"observations.{_typed_core(trial.study)}"
    core = get(trial.study, key)
    eighths = [2 * index + round(depth / 25.4 * 8) + 1 for index, depth in enumerate(sorted(core["depths"]))]
    depths = [25.4 * count / 8 for count in eighths]
    readings = [reading for _, reading in sorted(zip(core["depths"], core["chloride"], strict=True))]
    study = with_contents_in(parts.durability(trial.study), "kg/m^3")

    def filed(file: File) -> Study:
        return changed(study, {key: {"kind": "chloride", "file": file}})

    places = [(Spelling("age_years"), [core["age"]] * len(depths)), (Spelling("depth_mm"), depths)]
    first = filed(_table("core.csv", [*places, (Spelling("chloride (kg/m3)"), readings)]))
    content = trial.source.choice("content", CONTENTS)
    other = filed(_table("core.csv", [*places, (content, readings)]))
    yield from same(trial, "core-heading", first, other, how=f"with {content}", rel=0.03)

    form = trial.source.choice("depths", ["{at} in", '{at}"', "{top} to {bottom} in", "Cl at {at} in"])
    headings = [form.format(at=_inches(n), top=_inches(n - 1), bottom=_inches(n + 1)) for n in eighths]
    cells = ",".join(map(repr, readings))
    text = f"Chloride (kg per cubic metre)\nCore,Age,{','.join(headings)}\ncore,{core['age']!r},{cells}\n"
    yield from same(trial, "core-depths", first, filed(File("core.csv", text)), how=f"under {headings}", rel=0.03)


@check(lambda study: has_bare_contents(study) and _typed_core(study) is not None, share=0.3)
def core_by_mass_of_concrete_is_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """Beside a critical content that is in per cent of the cement."""
    key = f"observations.{_typed_core(trial.study)}"
    core = get(trial.study, key)
    heading = trial.source.choice("heading", ["Cl (% of concrete)", "Chloride % by weight of sample"])
    places = [(Spelling("age_years"), [core["age"]] * len(core["depths"])), (Spelling("depth_mm"), core["depths"])]
    file = _table("core.csv", [*places, (Spelling(heading), core["chloride"])])
    study = changed(parts.durability(trial.study), {key: {"kind": "chloride", "file": file}})
    study = parts.mapped(study, "critical", lambda _: 0.6)
    if not Excuse("by mass of concrete", "too late").given_by(trial.run(study).warnings):
        yield Disagreement("core-basis-in-silence", f"no warning under {heading!r}", other=study)


def _inches(eighths: int) -> str:
    """As in 1-1/2."""
    whole, rest = divmod(eighths, 8)
    return "-".join(str(part) for part in (whole, Fraction(rest, 8)) if part) or "0"


def _rating_files(study: Study) -> list[str]:
    return [key for key in ("rating.vehicle_file", "rating.envelope") if isinstance(get(study, key), File)]


@check(_rating_files, share=0.3)
def loads_headed_otherwise(trial: Trial) -> Iterator[Disagreement]:
    """A table of vehicles or an envelope gives a unit in words, a title or a column."""
    first = parts.without(trial.study, "pushover", "reliability", "maintenance")
    key = _rating_files(first)[0]
    file = get(first, key)
    columns = _columns(file)
    plain = trial.source.choice("column", [name for name in columns if name in LOADS])
    spelling = trial.source.choice("spelling", LOADS[plain])
    written = [(spelling if name == plain else Spelling(name), cells) for name, cells in columns.items()]
    other = changed(first, {key: _table(file.name, written)})
    yield from same(trial, "load-heading", first, other, how=f"with {spelling}")


def _columns(file: File) -> dict[str, tuple[str, ...]]:
    headings, *rows = (line.split(",") for line in file.text.splitlines())
    return dict(zip(headings, zip(*rows, strict=True), strict=True))


def _table(name: str, columns: Sequence[tuple[Spelling, Sequence[float | str]]]) -> File:
    written = []
    for spelling, values in columns:
        cells = [f"{float(value) / spelling.size:.14g}" if value and spelling.size != 1 else value for value in values]
        written.append([spelling.heading, *map(str, cells)])
        if spelling.beside:
            written.append([spelling.beside[0], *[spelling.beside[1]] * len(values)])
    titles = [spelling.title for spelling, _ in columns if spelling.title]
    return File(name, "\n".join([*titles, *map(",".join, zip(*written, strict=True)), ""]))
