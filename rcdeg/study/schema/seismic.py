"""The `[ida]`, `[[hazard]]`, `[loss]` and `[repair]` tables."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, Self

from pydantic import field_validator, model_validator

from rcdeg.errors import InputError
from rcdeg.seismic.hazard import parse_intensity
from rcdeg.seismic.search import FEWEST_RUNS
from rcdeg.structure.sections.fibres import CRUSHING_STRIPS, DEFAULT_STRIPS
from rcdeg.study.schema.base import Table, Value, integer, key, mean_of, quantity
from rcdeg.study.schema.conditions import When, chosen
from rcdeg.study.schema.reliability import OwnVariable
from rcdeg.study.schema.selection import Selection

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study

_HUNTING = When(
    "by hunt and fill, which stripes or a cloud replace", lambda ida, _: not ida.stripes and ida.method != "cloud"
)
_SEARCHING = When(
    "by hunt and fill without fill_all", lambda ida, study: _HUNTING.holds(ida, study) and not ida.fill_all
)
#: Years over which the risk of a member that does not corrode is summed.
INTACT_LIFE = 50.0
#: Collapses a year: a probability of 1 % in 50 years.
TOLERABLE_FREQUENCY = 2e-4
TOLERABLE_SOURCE = "1 % in 50 years, the target of ASCE 7-22, 21.2.1, for new buildings of ordinary importance"


class RecordSource(Table):
    """Recorded motions whose files do not say everything. A plain path stands for a table with only `file`."""

    file: str = key("A file, a glob, a folder or a zip, relative to the study file.", min_length=1)
    dt: Value = quantity("s", "Time step, for a file that gives none.", None, gt=0, le=1, random=False)
    units: str | None = key('Unit of acceleration, such as "g" or "m/s^2", for a file that gives none.', None)
    channel: int | None = integer("The channel or column to take, counted from 1.", None, ge=1)


class Artificial(Table):
    """Artificial records matched to the elastic spectrum of Eurocode 8."""

    count: int = integer("Number of records.", 10, ge=1, le=1000)
    soil: Literal["A", "B", "C", "D", "E"] = key("Ground type.", "B")
    spectrum_type: Literal[1, 2] = key("Type 1 for large earthquakes, type 2 for small ones.", 1)
    duration: Value = quantity("s", "Length of each record.", 20.0, ge=10, le=200, random=False)


class Ida(Table):
    """Incremental dynamic analysis of a pier or a bridge, and its fragility by age. Implies `[pushover]`."""

    method: Literal["hunt_and_fill", "stripes", "cloud"] | None = key(
        "How the fragility is found. If left out, by `stripes` if they are given, or else by hunt and fill.", None
    )
    intensity: str = key('Intensity measure: "PGA", "SA" or "AvgSA", or with its period as in "SA(1.5)".', "PGA")
    period: Value = quantity(
        "s",
        "Period of SA or AvgSA, for all ages and samples. If left out, that of the intact mean-valued member.",
        None,
        gt=0,
        le=20,
        random=False,
    )
    periods: Value = quantity(
        "s",
        "Periods that AvgSA averages over. If left out, ten from 0.2 to 3 times `period`.",
        (),
        gt=0,
        le=60,
        random=False,
        many=True,
    )
    records: tuple[RecordSource, ...] = key(
        'Recorded motions: paths, globs, folders, zips, tables as below, or a set of FEMA P695: "p695:far-field", '
        '"p695:near-field", "p695:near-field-pulse" or "p695:near-field-no-pulse".',
        (),
    )
    selection: Selection | None = key("Use only those of the `records` that best match a target spectrum.", None)
    artificial: Artificial | None = key("Artificial records. With no `records` either, ten are made for soil B.", None)
    pairing: Literal["all", "one"] = key("Run each sample against all the records, or against one in turn.", "all")
    engine: Literal["opensees", "compiled"] = key("The solver of the time histories.", "opensees")
    audit: int = integer(
        "Curves of a compiled study that are repeated in OpenSees; 0 for none.", 8, only=chosen("engine", "compiled")
    )
    limits: Literal["undamaged", "corroded"] = key(
        "Take the drift limits from each sample's displacement capacity at its age, or keep those it had when new.",
        "corroded",
    )
    drifts: Value = quantity(
        "", "Your own drifts at slight, moderate and extensive damage.", (), gt=0, lt=0.5, many=True, usual=(0, 0.15)
    )
    collapse: Literal["simulated", "ultimate"] = key(
        "Collapse is where the pier falls in the time history, or already its ultimate point, as in codes.", "simulated"
    )
    model_uncertainty: Value = quantity(
        "",
        "Dispersion of the ultimate displacement about the model's; 0 for none. If left out, that of the column tests.",
        None,
        ge=0,
        le=1.5,
        random=False,
    )
    tolerable_frequency: Value = quantity(
        "1/year",
        "The annual frequency of collapse up to which the member is judged adequate. The default is "
        f"{TOLERABLE_SOURCE}. The owner of a bridge may set another.",
        TOLERABLE_FREQUENCY,
        gt=0,
        plausible=(1e-9, 0.1),
        random=False,
        usual=(1e-6, 2.5e-3),
        hint="It is a frequency a year, so 1 % in 50 years is 0.0002. One that is too large passes an unsafe member.",
        only=When("with [[hazard]]", lambda _, study: study.hazard),
    )
    collapse_drift: Value = quantity(
        "",
        "A drift that counts as collapse even if the pier still resists.",
        0.10,
        gt=0,
        le=0.5,
        random=False,
        usual=(0.005, 0.25),
    )
    max_intensity: Value = quantity(
        "g",
        "A curve that has not reached a state by this intensity is censored.",
        10.0,
        ge=0.01,
        le=100,
        random=False,
        usual=(0, 100),
        only=_HUNTING,
    )
    max_runs: int | None = integer(
        "Most time histories for one curve. More miss fewer first crossings. Left out, as many as keep the annual "
        "frequencies within 2 % of those with `fill_all`.",
        None,
        ge=FEWEST_RUNS,
        le=200,
        only=_SEARCHING,
    )
    fill_all: bool = key(
        "Try every 3 % step below each crossing, so that no earlier one is missed. Slower.", False, only=_HUNTING
    )
    refine: bool = key(
        "Sum the risk over the life on ages of its own, up to 17, which takes further curves. If false, the risk is "
        "taken as straight between `ages`, and with few of them the sums can be a third too high.",
        True,
        only=When("with [[hazard]]", lambda _, study: study.hazard),
    )
    strips: int | None = integer(
        f"Concrete strips across the hinge's section; an even number. If left out, {DEFAULT_STRIPS}, or "
        f"{CRUSHING_STRIPS} with `failure_modes = []`.",
        None,
        ge=8,
        le=1000,
    )
    stripes: Value = quantity(
        "g",
        "Intensities of a multiple-stripe analysis, which then replaces hunt and fill.",
        (),
        ge=0.002,
        le=100,
        random=False,
        many=True,
        usual=(0, 20),
    )
    scales: Value = quantity(
        "",
        "A cloud runs each record times each of these. If left out, 1; or 0.5, 1, 2 and 4 for records that are all "
        "artificial or selected for one spectrum.",
        (),
        ge=0.05,
        le=50,
        random=False,
        many=True,
        only=chosen("method", "cloud"),
    )
    model: Callable[..., object] | None = key(
        "From Python only: your own `model(sample)`, which is shaken in place of the pier or bridge.", None
    )
    variables: tuple[OwnVariable, ...] = key(
        "Further inputs for your own model.", (), only=When("with your own model", lambda ida, _: ida.model)
    )

    @field_validator("records", mode="before")
    @classmethod
    def _paths(cls, given: object) -> object:
        items = given if isinstance(given, list | tuple) else [given]
        return [item if isinstance(item, Mapping | RecordSource) else {"file": _path(item)} for item in items]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        kind, named = parse_intensity(self.intensity)
        if named is not None and self.period not in (None, named):
            raise InputError(f"intensity {self.intensity} disagrees with period {self.period:g} s. Give one period")
        if (kind == "PGA" and self.period is not None) or (kind != "AvgSA" and self.periods):
            raise InputError(f'{kind} does not use the periods given. "SA" takes period, and "AvgSA" period or periods')
        if "records" in self.model_fields_set and not self.records and self.artificial is None:
            raise InputError("records is empty. List the files, or leave the key out for artificial records")
        drifts = [mean_of(drift) for drift in self.drifts]
        if drifts and (len(drifts) != 3 or not _rising(drifts)):
            raise InputError(
                "drifts needs three rising values, for slight to extensive damage. Collapse has collapse_drift"
            )
        if drifts and drifts[-1] > self.collapse_drift:
            raise InputError(f"drifts go past collapse_drift, {self.collapse_drift:g}. Raise that, or lower them")
        if drifts and self.limits == "corroded" and "limits" in self.model_fields_set:
            raise InputError('drifts replaces the member\'s own limits. Leave out either it or limits = "corroded"')
        if self.strips is not None and self.strips % 2:
            raise InputError(f"strips is {self.strips}. Give an even number")
        if len(self.stripes) == 1 or not _rising(self.stripes):
            raise InputError("stripes needs two or more rising intensities")
        if self.method is not None and (self.method == "stripes") != bool(self.stripes):
            raise InputError('stripes and method = "stripes" go together. Give the intensities, or leave both out')
        if len({own.name for own in self.variables}) < len(self.variables):
            raise InputError("two variables have one name. Give each its own")
        if not _rising(self.scales):
            raise InputError("scales needs rising factors, each once")
        if self.selection is not None and not self.records:
            raise InputError("selection has nothing to choose from. Name the files, a folder or a set in records")
        return self

    def check_with(self, study: "Study") -> None:
        if study.pier is None and study.bridge is None:
            cause = "your model is built from the study's piers" if self.model else "there is nothing to shake"
            raise InputError(f"ida: {cause}. Add [pier] or [bridge]")


class Hazard(Table):
    """A site's hazard curve: `levels` with `return_periods` or `rates`, or a `file`. Needs `[ida]`."""

    name: str | None = key("The site's name in the results. If left out, that in the file, or a number.", None)
    intensity: str | None = key(
        'The measure of the levels, such as "SA(1.0)". If left out, that in the file, or else PGA.', None
    )
    levels: Value = quantity(
        "g", "Intensities.", (), gt=0, plausible=(1e-6, 30), random=False, many=True, usual=(0, 20)
    )
    return_periods: Value = quantity(
        "year", "Return period of each level.", (), gt=0, random=False, many=True, usual=(0, math.inf)
    )
    rates: Value = quantity("1/year", "Annual rate of exceeding each level.", (), ge=0, random=False, many=True)
    file: str | None = key("An OpenQuake or USGS file, or a table of two columns, relative to the study file.", None)
    site: int | None = integer("The site of the file to take, counted from 1. If left out, all of them.", None, ge=1)
    site_factor: Value = quantity(
        "",
        "The soil's amplification, by which the levels are multiplied: one factor, or one for each level, and for a "
        "file from its lowest level up. If left out, the curve is taken to be that at the ground's surface.",
        None,
        gt=0,
        le=5,
        random=False,
        many="optional",
        usual=(0.7, 4),
        hint="It multiplies the levels, so 20 % more shaking is 1.2. One that is too small makes the risk too low.",
    )
    extension: Literal["power", "quadratic"] = key(
        "How the curve goes on past its ends in log-log: straight, or along a fitted parabola.", "power"
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.intensity is not None:
            parse_intensity(self.intensity)
        if self.file is not None:
            if self.levels or self.rates or self.return_periods:
                raise InputError("give either file, or levels with their rates or return periods, but not both")
        elif not self.levels or bool(self.rates) == bool(self.return_periods):
            raise InputError("give levels with either return_periods or rates, or give a file")
        elif self.site is not None:
            raise InputError("site picks a site of a file. Give file, or leave site out")
        return self

    def check_with(self, study: "Study") -> None:
        if study.ida is None:
            raise InputError("hazard: a hazard curve needs the fragility from [ida]. Add that table")


class Loss(Table):
    """The cost of earthquake damage. Needs `[[hazard]]`."""

    replacement_cost: Value = quantity("", "Cost of rebuilding, in any currency.", 1.0, gt=0)
    damage_ratios: Value = quantity(
        "",
        "Cost of slight, moderate and extensive damage and of collapse, as shares of it.",
        (0.03, 0.25, 0.75, 1.0),
        ge=0,
        plausible=(0, 10),
        many=True,
        usual=(0, 2),
    )
    discount_rate: Value = quantity("", "Discount rate a year.", 0.02, ge=0, le=0.5, random=False, usual=(0, 0.15))
    service_life: Value = quantity(
        "year",
        "The age at which sums and probabilities over the life end. If left out, the last age, or 50 years more for a "
        "member that does not corrode and has one age.",
        None,
        gt=0,
        le=1000,
        random=False,
    )
    downtime: Value = quantity("day", "Closure after each of the four damage states.", None, ge=0, le=10_000, many=True)
    downtime_cost: Value = quantity("", "Cost of a day's closure, after an earthquake or for a repair.", None, ge=0)

    @property
    def ratios(self) -> tuple[Value, ...]:
        """What each damage state costs with its downtime, as a share of the replacement cost."""
        if self.downtime is None:
            return tuple(self.damage_ratios)
        daily = self.downtime_cost / self.replacement_cost
        return tuple(ratio + days * daily for ratio, days in zip(self.damage_ratios, self.downtime, strict=True))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.downtime is not None:
            days = [mean_of(each) for each in self.downtime]
            if len(days) != 4 or days != sorted(days):
                raise InputError("downtime needs four values, for the four damage states, that do not fall")
            if self.downtime_cost is None:
                raise InputError("downtime needs the cost of a day's closure. Add downtime_cost")
        ratios = [mean_of(ratio) for ratio in self.damage_ratios]
        if len(ratios) != 4 or ratios != sorted(ratios) or ratios[-1] == 0:
            raise InputError(
                "damage_ratios needs four values, for the four damage states, that do not fall or all equal 0"
            )
        return self

    def check_with(self, study: "Study") -> None:
        if not study.hazard:
            raise InputError("loss: the annual loss needs a hazard curve. Add [[hazard]]")
        if self.service_life is not None and self.service_life <= study.now:
            start = "the first age" if study.today is None else "today"
            raise InputError(f"loss.service_life must be later than {start}, {study.now:g} years")
        closed = [self.downtime, *(option.downtime for option in (study.repair.choices if study.repair else ()))]
        if self.downtime_cost is not None and all(days is None for days in closed):
            raise InputError("loss.downtime_cost has no effect without loss.downtime or repair.downtime. Add one")
        if self.service_life is not None and self.service_life > max(study.ages) and corrodes(study):
            raise InputError(
                f"loss.service_life is past the last age, {max(study.ages):g} years, and the member goes on corroding. "
                f"Add {self.service_life:g} to ages"
            )


def end_of_life(study: "Study") -> float:
    """The age at which the life ends. A corroding member's risk is not carried past its last age."""
    if study.loss is not None and study.loss.service_life is not None:
        return float(study.loss.service_life)
    last = float(study.ages[-1])
    return last + (INTACT_LIFE if last == study.now and not corrodes(study) else 0.0)


def corrodes(study: "Study") -> bool:
    """Whether the study's pier, or any pier of its bridge, loses steel. A bridge's piers may have their own tables."""
    if study.bridge is None:
        return study.corrosion is not None
    return any(pier.exposed and (pier.corrosion or study.corrosion) is not None for pier in study.bridge.piers)


def _rising(values: Value) -> bool:
    return all(first < second for first, second in pairwise(values))


def _path(given: object) -> object:
    return str(given) if hasattr(given, "__fspath__") else given
