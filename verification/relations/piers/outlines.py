"""A rectangular pier drawn by its corners is the same pier. An octagon is not: the named one has a round cage."""

from collections.abc import Iterator

from verification.families.piers import PUSHED
from verification.frame import Disagreement, Study, Trial, changed, check, compare, has_key

COLUMNS = ("fe_moment_knm", "peak_force_kn", "ultimate_displacement_mm", "shear_capacity_kn")


def _can_be_drawn(study: Study) -> bool:
    return study["section"]["shape"] == "rectangle" and "jacket" not in study and has_key("section.shape", "polygon")


@check(_can_be_drawn, families=PUSHED, share=0.5)
def pier_as_a_polygon(trial: Trial) -> Iterator[Disagreement]:
    width = trial.study["section"]["width"]
    height = trial.study["section"]["height"]
    corners = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]
    changes = {"section.shape": "polygon", "section.points": corners, "section.width": None, "section.height": None}
    other = changed(trial.study, changes)
    drawn = trial.run(other).capacity
    for column in COLUMNS:
        for found, expected in zip(drawn[column], trial.results.capacity[column], strict=True):
            yield from compare("pier-as-polygon", f"the polygon's {column}", found, expected, rel=0.02, other=other)
