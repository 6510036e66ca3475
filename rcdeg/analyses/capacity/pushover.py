"""Pushover of the mean-valued beam, pier or piers at each age: curves, capacity and a check of shear."""

import math
from dataclasses import dataclass

import numpy as np

from rcdeg.analyses.account import Counts
from rcdeg.analyses.capacity.along import Along, shear_along
from rcdeg.analyses.capacity.piers import PierLimits
from rcdeg.analyses.capacity.shear import critical_shear
from rcdeg.analyses.capacity.tasks import Pushed, cycle, push, restored
from rcdeg.analyses.context import Run
from rcdeg.checks import Array
from rcdeg.engines.opensees import CyclicPushover, Pushover
from rcdeg.engines.opensees.beam_failure import in_shear
from rcdeg.errors import InputError, caution
from rcdeg.execution import Failed
from rcdeg.files import read_table
from rcdeg.structure import Beam, Pier
from rcdeg.structure.beams.weaknesses import Shear
from rcdeg.structure.members.bridge import parts_of
from rcdeg.study.members import intact_member
from rcdeg.study.schema import pushover as schema
from rcdeg.study.schema.root import Study

MAX_HISTORY = 200_000
DIRECTIONS = {"weaker": None, "bottom": 1, "top": -1}


@dataclass(frozen=True, eq=False)
class Capacity:
    """A member's curve, its section's curve and analytical moment (kN·m), and its shear (kN) at the least margin."""

    curve: Pushover
    section: Pushover
    analytical: float
    shear_capacity: float
    shear_demand: float
    limits: PierLimits | None = None
    along: Along | None = None
    yield_in_bending: float = math.nan
    """A beam's moment at first yield, even if it fails in shear sooner and its curve's yield point is moved there."""

    @property
    def moment(self) -> float:
        """The peak moment; NaN if the pushover did not get there. Of several spans, the least sagging capacity."""
        if self.along:
            return self.along.least("sagging")
        return math.nan if self.curve.status == "not_converged" else self.curve.peak.moment


@dataclass(frozen=True, eq=False)
class Case:
    """One beam or pier at one age. `pier` counts a bridge's piers from 1. What a failed worker lost is None."""

    age: float
    pier: int | None
    member: Beam | Pier
    capacity: Capacity | None
    loops: CyclicPushover | None

    @property
    def name(self) -> str:
        return f"pier {self.pier}" if self.pier else f"the {type(self.member).__name__.lower()}"


@dataclass(frozen=True, eq=False)
class Pushovers:
    """The cases run through the piers, then the ages."""

    cases: list[Case]
    cyclic: bool

    @property
    def moments(self) -> Array:
        """A beam's peak moment, as one row over the ages."""
        return np.array([[case.capacity.moment if case.capacity else math.nan for case in self.cases]])


def applies(study: Study) -> bool:
    asked = any(table is not None for table in (study.pushover, study.ida, study.maintenance))
    return asked and (study.bridge is not None or (study.section is not None and bool(study.beam or study.pier)))


def options(study: Study) -> schema.Pushover:
    """The `[pushover]` table, or its defaults where another table implies it."""
    return study.pushover or schema.Pushover()


def check(run: Run, history: tuple[float, ...]) -> Counts:
    parts = parts_of(intact_member(run.mean))
    count = len(parts) * len(run.study.ages)
    for part in parts:
        if isinstance(part, Pier) and len({bar.y > 0 for bar in part.section.bars}) == 1:
            caution(
                "All the bars of a pier lie on one side of its section, so it has almost no strength the other way. "
                'Give each group its face, or layout = "ring".'
            )
        if history and isinstance(part, Pier) and max(map(abs, history)) > part.height / 4:
            raise InputError(
                f"pushover: the cyclic history reaches {max(map(abs, history)):g} mm, over a quarter of the pier's "
                "height. Check its unit"
            )
    return {"pushovers": count, "cyclic pushovers": count if history else 0}


def read_history(run: Run) -> tuple[float, ...]:
    """The displacements of the cyclic pushover, if the study asks for one."""
    table = options(run.study)
    history = table.cyclic
    if table.cyclic_file is not None:
        try:
            rows = read_table(run.path(table.cyclic_file), ["displacement_mm"], units={"displacement_mm": "mm"})
            history = rows.numbers("displacement_mm")
        except InputError as error:
            raise InputError(f"pushover.cyclic_file: {error}") from None
    if len(history) > MAX_HISTORY:
        raise InputError(f"pushover: the cyclic history is over {MAX_HISTORY:,} points. Keep only its reversals")
    if (len(history) or table.cyclic_file is not None) and not np.any(history):
        raise InputError("pushover: the cyclic history never leaves zero. Give the top's displacements in mm")
    return tuple(map(float, history))


def analyse(run: Run, history: tuple[float, ...]) -> Pushovers:
    parts = [
        (age, number if run.study.bridge else None, part)
        for age, member in zip(run.study.ages, run.members_by_age(), strict=True)
        for number, part in enumerate(parts_of(member), 1)
    ]
    direction = DIRECTIONS[options(run.study).direction]
    pushed = run.map(push, [(part, direction) for *_, part in parts], "pushovers")
    loops: list[CyclicPushover | None] = [None] * len(parts)
    if history:
        cycled = run.map(cycle, [(part, history) for *_, part in parts if isinstance(part, Pier)], "cyclic pushovers")
        loops = [None if isinstance(one, Failed) else CyclicPushover(**restored(one)) for one in cycled]
    cases = [
        Case(age, pier, part, None if isinstance(result, Failed) else _capacity(run, part, result), loop)
        for (age, pier, part), result, loop in zip(parts, pushed, loops, strict=True)
    ]
    return Pushovers(cases, bool(history))


def _capacity(run: Run, member: Beam | Pier, result: Pushed) -> Capacity:
    curve = Pushover(**restored(result["member"]))
    section = Pushover(**restored(result["section"]))
    if isinstance(member, Pier):
        limits = PierLimits.restored(result["limits"])
        return Capacity(curve, section, result["analytical"], *critical_shear(member, curve, limits), limits)
    along = Along.restored(result["along"])
    shear = shear_along(member, along.load, along.support_moments)
    sheared = in_shear(curve, member, Shear(*shear))
    first_yield = curve.first_yield.moment
    return Capacity(sheared, section, result["analytical"], *shear, along=along, yield_in_bending=first_yield)
