"""The static analyses that workers run. Each takes frozen values and returns plain data."""

from dataclasses import asdict
from typing import Any

from rcdeg.engines.opensees import cyclic_pushover, moment_curvature, pushover
from rcdeg.engines.opensees.pier_statics import weaker_direction
from rcdeg.structure import Beam, Pier, moment_capacity

#: A simply supported beam's strength does not depend on its elements, so a capacity alone needs only one.
_ELEMENTS_FOR_STRENGTH = 1


def push(task: tuple[Beam | Pier, int | None]) -> dict[str, Any]:
    """A member's pushover, and its section's moment-curvature curve and analytical capacity, in one direction."""
    member, direction = task
    load = member.axial_load if isinstance(member, Pier) else 0.0
    direction = direction or (weaker_direction(member) if isinstance(member, Pier) else 1)
    return {
        "member": asdict(pushover(member, direction)),
        "section": asdict(moment_curvature(member.section, load, direction)),
        "analytical": moment_capacity(member.section, load, direction=direction),
    }


def cycle(task: tuple[Pier, tuple[float, ...]]) -> dict[str, Any]:
    """A pier's loops under a displacement history, and the work done on it."""
    loops = cyclic_pushover(*task)
    return asdict(loops) | {"energy": loops.energy}


def beam_strength(beam: Beam) -> tuple[float | None, float, str]:
    """The peak moment of a beam's pushover (none if that did not converge), its analytical capacity, and the status."""
    curve = pushover(beam, elements=_ELEMENTS_FOR_STRENGTH)
    return None if curve.status == "not_converged" else curve.peak.moment, moment_capacity(beam.section), curve.status
