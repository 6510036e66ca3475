"""The static analyses that workers run. Each takes frozen values and returns plain data."""

import math
from dataclasses import asdict, replace
from typing import Any, NotRequired, TypedDict

import numpy as np

from rcdeg.analyses.capacity.along import analyse_along, fibre_moment, shear_limit
from rcdeg.analyses.capacity.piers import pier_limits
from rcdeg.engines.opensees import CyclicPushover, Point, Pushover, cyclic_pushover, moment_curvature, pushover
from rcdeg.engines.opensees.pier_statics import critical_hinge, pushed_direction
from rcdeg.structure import Beam, Pier, moment_capacity
from rcdeg.structure.piers.backbone import sliding_flexibility, without_sliding
from rcdeg.structure.piers.stick import stick

Stored = dict[str, Any]
"""An engine's result as JSON holds it."""


class Pushed(TypedDict):
    member: Stored
    section: Stored
    analytical: float
    along: NotRequired[Stored]
    limits: NotRequired[Stored]


def _stored(result: Pushover | CyclicPushover) -> Stored:
    """No table of a study holds the strains, so they are left behind."""
    return asdict(replace(result, states=None))


def restored(stored: Stored) -> Stored:
    """The fields of a `Pushover` or a `CyclicPushover`, with their arrays and points made again."""
    return {
        name: Point(**value) if isinstance(value, dict) else np.array(value) if isinstance(value, list) else value
        for name, value in stored.items()
    }


def push(task: tuple[Beam | Pier, int | None]) -> Pushed:
    """A member's pushover, and the moment-curvature and analytical capacity of its critical section."""
    member, direction = task
    if isinstance(member, Beam):
        collapse, along, section = analyse_along(member)
        return {
            "member": _stored(collapse.curve),
            "section": _stored(moment_curvature(section)),
            "analytical": along.least("sagging", "analytical"),
            "along": asdict(along),
        }
    direction = pushed_direction(member, direction)
    model = stick(member)
    site = model.hinges[critical_hinge(model, direction)].site
    section = site.model.pier.section
    limits = pier_limits(member)
    if sliding_flexibility(member):
        limits = replace(limits, rigid_moment=pushover(without_sliding(member), direction).peak.moment)
    return {
        "member": _stored(pushover(member, direction)),
        "section": _stored(moment_curvature(section, member.column_load, site.sense * direction)),
        "analytical": moment_capacity(section, member.column_load, direction=site.sense * direction),
        "limits": asdict(limits),
    }


def cycle(task: tuple[Pier, tuple[float, ...]]) -> Stored:
    """A pier's loops under a displacement history."""
    return _stored(cyclic_pushover(*task))


def sampled_beam(beam: Beam) -> tuple[float | None, float, str, float | None, float, float, float]:
    """A beam's moments in sagging, and then its hogging capacity, collapse load and `shear_limit`.

    The first four are its peak moment, analytical capacity, status and moment at first yield. A moment that the
    pushover did not reach is None.
    """
    collapse, along, _ = analyse_along(beam)
    curve = collapse.curve
    peak = first_yield = None
    if curve.status != "not_converged":
        peak = along.least("sagging")
        first_yield = curve.first_yield.moment
    analytical = along.least("sagging", "analytical")
    return peak, analytical, curve.status, first_yield, along.least("hogging"), along.load, shear_limit(beam, along)


def beam_strength(beam: Beam) -> tuple[float | None, float, str]:
    """The first three of `sampled_beam`."""
    return sampled_beam(beam)[:3]


def section_strength(task: tuple[Beam, int]) -> float | None:
    """`fibre_moment` of a simple span in one direction, or None if that did not converge."""
    moment = fibre_moment(*task)
    return None if math.isnan(moment) else moment
