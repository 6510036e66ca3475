"""Observations as readings that the study's samples can be compared with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.special import ndtr

from rcdeg import durability
from rcdeg.analyses.context import Run
from rcdeg.analyses.durability.cracking import cover_cracking
from rcdeg.checks import Array
from rcdeg.durability.cores import Core, read_cores
from rcdeg.errors import InputError, caution
from rcdeg.lifecycle.ageing.exposure import ExposedPlaces, expose
from rcdeg.lifecycle.ageing.losses import mean_over_bars
from rcdeg.lifecycle.ageing.places import column
from rcdeg.study import chloride_unit
from rcdeg.study.exposure import bars_in_zone, chloride_source, exposure_of
from rcdeg.study.layout import bar_layout
from rcdeg.study.members import part_studies
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.observations import DEPTH_KINDS, Observation
from rcdeg.study.schema.root import Drawn
from rcdeg.study.zones import zones_of

_CORE_SCATTER = 0.1
_LOSS_SCATTER = 0.02
_DEPTH_ERROR = 2.0  # mm
#: The table that each kind of observation is compared with, beside `[section]`.
_TABLES = {
    "chloride": "chloride",
    "cover": "section",
    "carbonation": "carbonation",
    "steel_loss": "corrosion",
    "cracking": "corrosion",
}


@dataclass(frozen=True, eq=False)
class _Inspected:
    """The `study` of one zone of one pier, and what all the observations there share."""

    study: Drawn

    @cached_property
    def bars(self) -> ExposedPlaces:
        return expose(exposure_of(self.study), bar_layout(self.study))

    @cached_property
    def cracking_age(self) -> Array:
        cracking = cover_cracking(self.study, self.bars)
        return np.min(cracking.steel.initiation + cracking.wait, axis=1, keepdims=True)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Readings with independent normal errors or, where `sd` is None, one finding of yes (1) or no (0)."""

    label: str
    kind: str
    age: float
    pier: int
    model: Callable[[_Inspected], Array]
    observed: Array
    sd: float | None = None
    depths: Array | None = None
    mistake: float = 0.0
    zone: int = -1

    def places(self) -> list["Evidence"]:
        """A core is of one place, and each cover or carbonation depth of its own. The other kinds are of the member."""
        if self.kind in DEPTH_KINDS:
            return [replace(self, observed=np.array([reading])) for reading in self.observed]
        return [self] if self.kind == "chloride" else []

    def reading(self, signal: Array) -> Array:
        """What an inspection would read, from one of `signals`."""
        return signal if self.sd else (signal <= self.age).astype(float)

    def log_likelihood(self, predicted: Array) -> Array:
        if self.sd is not None:
            return -0.5 * np.sum(((predicted - self.observed) / self.sd) ** 2, axis=1)
        with np.errstate(divide="ignore"):
            return np.log(np.where(predicted[:, 0] == self.observed[0], 1 - self.mistake, self.mistake))

    def surprise(self, predicted: Array) -> Array:
        """For each reading, the probability that these samples give one at least as far out, on either side."""
        if self.sd is None:
            return np.mean(predicted == self.observed, axis=0)
        below = ndtr((self.observed - predicted) / self.sd).mean(axis=0)
        return 2 * np.minimum(below, 1 - below)

    def chance_of_as_bad(self, predicted: Array) -> float:
        """The probability that these samples give readings that are, on average, as bad for the member or worse."""
        if self.sd is None:
            return float(np.mean(predicted >= self.observed))
        worse = (predicted - self.observed).mean(axis=1) * (-1 if self.kind == "cover" else 1)
        return float(ndtr(worse * np.sqrt(len(self.observed)) / self.sd).mean())


def signals(evidence: Sequence[Evidence], study: Drawn, n: int) -> list[Array]:
    """For each piece, what the model gives (n, readings) for a study of `n` samples; for a finding, its event's age."""
    parts = part_studies(study)
    places = {(each.pier, each.zone) for each in evidence}
    inspected = {(pier, zone): _Inspected(zones_of(parts[pier])[zone].study) for pier, zone in places}
    return [np.broadcast_to(each.model(inspected[each.pier, each.zone]), (n, len(each.observed))) for each in evidence]


def _profile(age: float, depths: Array, at: _Inspected) -> Array:
    return chloride_source(needed(at.study.chloride, "chloride")).content(durability.Points(depths), age)


def _depth(kind: str, age: float, at: _Inspected) -> Array:
    if kind == "cover":
        return column(needed(at.study.section, "section").cover)
    return durability.carbonation_depth(column(needed(at.study.carbonation, "carbonation").coefficient), age)


def _steel_loss(age: float, bar: int | None, present: np.ndarray, at: _Inspected) -> Array:
    """Of one `bar`, or of those `present` in the zone on which a measured loss would fall."""
    loss = at.bars.average_loss([age])
    if bar is not None:
        return loss[:, :, bar - 1]
    layout = at.bars.layout
    measured = exposure_of(at.study).reaches(layout, measured=True) & present
    # Where the bars of the exposed faces have stopped, the loss was found on deeper ones.
    counted = np.where(measured.any(axis=-1, keepdims=True), measured, at.bars.reached & present)
    if not counted.any():
        raise InputError("observations: a steel loss was found where no bar can corrode. Check its zone and the faces")
    return mean_over_bars(loss, replace(layout, area=layout.area * counted))


def _cracking_age(at: _Inspected) -> Array:
    return at.cracking_age


def _cores(run: Run, name: str, seen: Observation) -> list[Core]:
    if seen.file is None:
        return [Core(name, seen.age, np.array(seen.depths), np.array(seen.chloride))]
    cores = [core for core in read_cores(run.path(seen.file)) if seen.core in (None, core.name)]
    if not cores:
        raise InputError(f"{name}.core: {seen.file} has no core {seen.core!r}. Check its spelling")
    return cores


def _unit_read(seen: Observation, core: Core) -> str:
    return chloride_unit.heading_unit(core.unit, seen.file) if seen.file else ""


def _unit(run: Run) -> str:
    """The study's unit of chloride or, if it names none, the one that its files agree on."""
    observations = enumerate(run.study.observations)
    files = [
        _unit_read(seen, core)
        for index, seen in observations
        if seen.of_cores
        for core in _cores(run, f"observations.{index}", seen)
    ]
    return run.study.chloride_unit or chloride_unit.unit_of_readings(files)


def _readings(name: str, seen: Observation, core: Core, unit: str) -> tuple[Array, float]:
    """A core's readings and their scatter, in the study's `unit`."""
    if seen.sd_unit and not unit:
        raise InputError(f"{name}.sd: {chloride_unit.SD_WITHOUT_UNIT}")
    read = _unit_read(seen, core)
    try:
        readings = core.chloride * chloride_unit.factor(read, unit)
        sd = _CORE_SCATTER * readings.max()
        if seen.sd is not None:
            sd = seen.sd * chloride_unit.factor(seen.sd_unit or read, unit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not sd:
        raise InputError(f"{name}: every reading is zero, so its scatter is unknown. Give sd")
    return readings, sd


def gather(run: Run) -> list[Evidence]:
    """The study's observations, with their files read."""
    evidence: list[Evidence] = []
    unit = _unit(run)
    for index, seen in enumerate(run.study.observations):
        if seen.of_load:
            continue
        name = f"observations.{index}"
        pier = (seen.pier or 1) - 1
        member = part_studies(run.mean)[pier]
        zones = zones_of(member)
        first = len(evidence)
        numbers = [zone.number for zone in zones]
        ambiguous = len(zones) > 1 and seen.kind != "cover"
        if seen.zone not in numbers and (seen.zone is not None or ambiguous):
            count = len(set(numbers) - {None})
            remedy = f"Give the zone that was inspected, from 0 to {count - 1}" if count else "Remove it"
            raise InputError(f"{name}.zone does not name one of the member's {count} corrosion zones. {remedy}")
        if seen.zone is None and None not in numbers and seen.kind != "cover":
            caution(
                f"{name} names no zone, and is taken as of the only one that corrodes. If it was made elsewhere, that "
                "zone's loss comes out too low. Give zone = 0, or remove it."
            )
        zone = -1 if seen.zone is None else seen.zone
        part = zones[zone].study
        table = _TABLES[seen.kind]
        if getattr(part, table) is None or part.section is None:
            raise InputError(f"{name}: a {seen.kind} observation needs [section] and [{table}] for its member")
        if seen.kind == "chloride":
            for core in _cores(run, name, seen):
                readings, sd = _readings(name, seen, core, unit)
                chloride_unit.warn_of_basis(core.unit, name, needed(part.chloride, "chloride").critical, unit)
                model = partial(_profile, core.age, core.depths)
                evidence.append(Evidence(core.name, seen.kind, core.age, pier, model, readings, sd, core.depths))
        elif seen.kind in DEPTH_KINDS:
            for age, depths in run.depths_read(seen).items():
                model = partial(_depth, seen.kind, age)
                evidence.append(Evidence(name, seen.kind, age, pier, model, depths, seen.sd or _DEPTH_ERROR))
        elif seen.kind == "steel_loss":
            if (seen.bar or 0) > (count := bar_layout(part).y.shape[1]):
                raise InputError(f"{name}.bar: the section has {count} bars. Give a number from 1 to {count}")
            model = partial(_steel_loss, seen.age, seen.bar, bars_in_zone(member, zone))
            sd = seen.sd or _LOSS_SCATTER
            evidence.append(Evidence(name, seen.kind, seen.age, pier, model, np.array([seen.loss]), sd))
        else:
            found = np.array([seen.cracked], float)
            evidence.append(Evidence(name, seen.kind, seen.age, pier, _cracking_age, found, mistake=seen.mistake))
        evidence[first:] = [replace(each, zone=zone) for each in evidence[first:]]
        if run.study.today is not None and (latest := max(each.age for each in evidence)) > run.study.today:
            raise InputError(f"{name} was made at {latest:g} years, after today, {run.study.today:g}. Check both")
    return evidence
