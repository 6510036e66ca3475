"""When a key has an effect. A key names its condition with `only=`, and a study that gives it in vain is warned."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rcdeg.durability.domain import named_faces

if TYPE_CHECKING:
    from rcdeg.study.schema.durability import Chloride
    from rcdeg.study.schema.root import Study


@dataclass(frozen=True)
class When:
    """`words` complete "it is used only ...". `holds` gets the key's own table, and the study."""

    words: str
    holds: Callable[[Any, "Study"], object]


def given(name: str) -> When:
    """The study has a table."""
    return When(f"with [{name}]", lambda _, study: getattr(study, name))


def chosen(name: str, *choices: str) -> When:
    """Another key of the same table has one of these values."""
    quoted = " or ".join(f'"{choice}"' for choice in choices)
    return When(f"with {name} = {quoted}", lambda table, _: getattr(table, name) in choices)


def effect(*names: str) -> When:
    """Some `[corrosion]` table has one of these effects."""
    quoted = " or ".join(f'"{name}"' for name in names)
    return When(
        f"when corrosion.effects has {quoted}",
        lambda _, study: any(
            set(names) & set(table.effects)
            for each in holders(study)
            if each.corrosion
            for table in (each.corrosion, *each.corrosion.zones)
        ),
    )


def in_a_beam(condition: When) -> When:
    """The `condition` holds, and the study is of no pier or bridge."""
    return When(
        f"in a beam, {condition.words}",
        lambda table, study: not (study.pier or study.bridge) and condition.holds(table, study),
    )


def holders(study: "Study") -> list[Any]:
    """The study and the piers of its bridge, each of which may have its own section and exposure."""
    return [study, *(study.bridge.piers if study.bridge else ())]


def _cracks_by_rust(_: object, study: "Study") -> bool:
    cracks = study.service_life or any(seen.kind == "cracking" for seen in study.observations)
    return bool(cracks) and getattr(study.service_life, "cracking", None) != "alonso"


def _has_legs(stirrups: object, study: "Study") -> bool:
    sections = [each.section for each in holders(study) if each.section and each.section.stirrups is stirrups]
    return all(not section.is_round for section in sections)


def _mean(value: Any) -> float:
    return float(value if isinstance(value, float) else value.mean)


def _starts_corrosion(holder: Any, study: "Study") -> bool:
    """Whether an exposure sets the age at which the loss starts."""
    corrosion = holder.corrosion or study.corrosion
    if not getattr(holder, "exposed", True):
        return False
    if corrosion is None or corrosion.zones or (study.bridge is not None and holder is study):
        return True
    if corrosion.initiation is not None:
        return False
    if not corrosion.measured or corrosion.ages is None:
        return not corrosion.measured
    return (corrosion.loss is None or _mean(corrosion.loss[0]) > 0) and corrosion.ages[0] > 0


def _chloride_acts(holder: Any, study: "Study") -> bool:
    corrosion = holder.corrosion or study.corrosion
    picks_bars = corrosion and corrosion.measured and not corrosion.faces and "all" not in holder.chloride.faces
    sets_rate = picks_bars or (corrosion and (corrosion.rate == "concentration" or corrosion.law))
    return bool(_starts_corrosion(holder, study) or sets_rate or any(s.kind == "chloride" for s in study.observations))


def acting_exposures(study: "Study") -> dict[str, tuple[str, ...]]:
    """The faces of each exposure that bears on the loss of steel, in a beam, a lone pier or one zone of either."""
    found: dict[str, tuple[str, ...]] = {}
    if study.chloride and _chloride_acts(study, study):
        found["chloride"] = study.chloride.faces
    if study.carbonation and _starts_corrosion(study, study):
        found["carbonation"] = study.carbonation.faces
    return found


def ingress_dimensions(chloride: "Chloride", study: "Study") -> int:
    """Whether chloride ingress is solved in one dimension or two. Only the section and its faces decide."""
    faces = set(named_faces(chloride.faces))
    corners = bool(faces & {"top", "bottom"} and faces & {"left", "right"}) or "inside" in faces
    curved = study.section is not None and study.section.is_round
    return chloride.dimensions or (2 if corners or curved else 1)


def _in_2d(chloride: "Chloride", study: "Study") -> bool:
    designed = chloride.dimensions is None and study.design is not None and study.design.section is not None
    return designed or ingress_dimensions(chloride, study) == 2


IN_2D = When("in 2D ingress, with chloride.dimensions = 2", _in_2d)
LIU_WEYERS = When('for cover cracking, with [service_life] and cracking = "liu-weyers"', _cracks_by_rust)
HAS_LEGS = When("in a rectangle, tee, box or polygon; a spiral or a round hoop has no legs to count", _has_legs)
_TO_START = "to start the corrosion of an exposed member, and here corrosion.initiation or a measured loss does that"
CARBONATION_ACTS = When(_TO_START, _starts_corrosion)
CHLORIDE_ACTS = When(_TO_START, _chloride_acts)
HAS_STIRRUPS = When(
    "with section.stirrups", lambda _, study: any(each.section and each.section.stirrups for each in holders(study))
)
