"""What an engineer checks first in a member, at mean values and with no solver."""

from rcdeg.analyses.capacity.along import first_to_fail
from rcdeg.analyses.capacity.piers import governing_level
from rcdeg.analyses.context import Run
from rcdeg.structure import Beam, Bridge, Pier, Section, idealise
from rcdeg.structure.members.beam import bonded_length
from rcdeg.structure.members.bridge import parts_of
from rcdeg.structure.piers.capacity import checks_along, displacement_capacity
from rcdeg.study.members import Member, intact_member

Rows = list[tuple[str, str]]


def first_checks(run: Run) -> Rows:
    """Names and values: ratios as built, then the period and the way to fail, today or first and at the last age."""
    study = run.mean
    if not (study.bridge or (study.section and study.concrete and study.steel and (study.beam or study.pier))):
        return []
    built = intact_member(study)
    rows = Rows()
    by_age = dict(zip(study.ages, run.members_by_age(), strict=True))
    aged = {f"at {age:g} years": by_age[age] for age in (study.now, study.ages[-1])}
    for index, part in enumerate(parts_of(built)):
        own = _ratios(part)
        own += [(f"Expected failure {when}", _failure(parts_of(member)[index])) for when, member in aged.items()]
        rows += [(f"Pier {index + 1}: {name.lower()}" if study.bridge else name, value) for name, value in own]
    return rows + [(f"Period {when}", period) for when, member in aged.items() if (period := _period(member))]


def _ratios(part: Beam | Pier) -> Rows:
    section = part.section
    shape = part.section.shape
    shares = sorted({f"{100 * piece.section.steel_area / shape.area:.2f}" for piece in part.along}, key=float)
    rows = [("Longitudinal steel ratio", " to ".join(dict.fromkeys((shares[0], shares[-1]))) + " % of the gross area")]
    rows.append(("Transverse steel ratio", _transverse(section)))
    if isinstance(part, Beam):
        return [*rows, ("Shear span ratio", f"{bonded_length(part) / shape.height:.2f} (M / V h)")]
    rows.append(("Axial load ratio", f"{1000 * part.column_load / (shape.area * section.concrete.fc):.3f} (P / Ag fc)"))
    return [*rows, ("Shear span ratio", f"{part.shear_span / shape.height:.2f} (M / V h)")]


def _transverse(section: Section) -> str:
    ties = section.stirrups
    shape = section.shape
    if ties is None:
        return "no stirrups"
    spacing = f"spaced at {ties.spacing / min(bar.diameter for bar in section.bars):.1f} bar diameters"
    if shape.is_round:
        core = shape.height - 2 * section.core_inset
        return f"{400 * ties.leg_area / (core * ties.spacing):.2f} % of the core's volume, {spacing}"
    return f"{100 * ties.legs * ties.leg_area / (shape.web_width * ties.spacing):.2f} % (Av / bw s), {spacing}"


def _failure(part: Beam | Pier) -> str:
    if isinstance(part, Beam):
        return first_to_fail(part)
    capacity = displacement_capacity(part)
    if not capacity.ultimate:
        return "it cannot carry its weight"
    level = governing_level(capacity, lambda: checks_along(part))
    place = f", {level / 1000:g} m above the base" if level else ""
    return f"{capacity.governed_by}{place}, at {100 * capacity.ultimate / part.height:.1f} % drift"


def _period(member: Member) -> str:
    if (isinstance(member, Bridge) and member.deck_stiffness) or (isinstance(member, Pier) and member.seismic_mass):
        return f"{idealise(member).period:.2f} s, at the secant stiffness to first yield"
    return ""
