"""The faces on which a study's corrosion acts, by their single names."""

from rcdeg.durability.domain import named_faces
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.root import Study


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
