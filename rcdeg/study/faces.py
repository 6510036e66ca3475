"""The faces on which a study's corrosion acts, by their single names."""

from rcdeg.durability.domain import named_faces
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.root import Study
from rcdeg.study.zones import zones_of


def exposed_faces(study: Study) -> dict[str, set[str]]:
    """Those of its chloride and of its carbonation, where it has them."""
    agents = {"chloride": study.chloride, "carbonation": study.carbonation}
    return {name: set(named_faces(agent.faces)) for name, agent in agents.items() if agent}


def follows_exposure(study: Study) -> bool:
    """Whether an exposure would decide where steel is lost. A rate with an `initiation` acts on every bar alike."""
    table = needed(study.corrosion, "corrosion")
    return table.measured or table.initiation is None


def attacked_faces(study: Study) -> set[str]:
    """Those that `[corrosion]` names, or else those of an exposure that decides its loss, or else all."""
    table = needed(study.corrosion, "corrosion")
    exposed = exposed_faces(study)
    if exposed and follows_exposure(study) and not table.faces:
        return {face for faces in exposed.values() for face in faces}
    return set(named_faces(table.faces or "all"))


def sheltered_faces(member: Study, number: int) -> set[str]:
    """Those that corrode on the `member`, and that its zone of this `number` leaves out of an exposure of its own.

    A zone that names its `faces` leaves out none, or means to.
    """
    table = needed(member.corrosion, "corrosion")
    zone = table.zones[number]
    if zone.faces or not (zone.chloride or zone.carbonation) or not table.has_law:
        return set()
    outside = exposed_faces(member)
    inside = exposed_faces(zones_of(member)[number].study)
    attacked = attacked_faces(member)
    if outside and follows_exposure(member):
        attacked &= set().union(*outside.values())
    dropped = {face for name in outside.keys() & inside.keys() for face in outside[name] - inside[name]}
    return (attacked & dropped) | attacked.difference(*inside.values())
