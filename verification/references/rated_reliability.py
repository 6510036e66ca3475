"""The multiple of a rating's live load that a beam bears with no partial factors (docs/theory/reliability.md)."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from verification.references import beams, codes, fibres, ratings
from verification.references.load_effects import Effects

Table = Mapping[str, Any]


def in_shear(sample: Table, effects: Effects, age: float) -> dict[str, np.ndarray]:
    """For each zone of the stirrups, the least over all its sections. Sampled inputs are columns."""
    code = codes.unfactored(sample["rating"])
    grid = fibres.Grid.of(sample["section"])
    lengths = beams.lengths(sample, grid, age)
    inwards = ratings.moved_inwards(sample, lengths, effects.x)
    zones = np.size(sample["section"].get("stirrups", {}).get("spacing"))
    factor = sample["reliability"].get("shear_factor", 1)

    def utilisation(loaded: ratings.Loaded, webs: Mapping[int, codes.Web], multiple: Any) -> np.ndarray:
        return loaded.shear_utilisation(webs, multiple) / factor

    least: dict[str, np.ndarray] = {}
    for length, places in ratings.runs(sample, lengths, effects.x):
        loaded = ratings.Loaded(sample, code, grid, effects.at(inwards[places]))
        webs = {sign: ratings.web_of(code, length, length.section, sign) for sign in ratings.signs(sample)}
        name = f"shear_{beams.shear_zone(sample, zones, effects.x[places[0]]) + 1}"
        least[name] = np.minimum(least.get(name, np.inf), ratings.borne(partial(utilisation, loaded, webs)))
    return least


def in_bending(study: Table, effects: Effects, age: float, bond: bool = False) -> dict[str, float]:
    """Of a beam with no scatter. The tension from shear counts, minimum steel does not, and anchorage with `bond`."""
    lengths = beams.lengths(study, fibres.Grid.of(study["section"]), age)
    girder = ratings.Girder(study, codes.unfactored(study["rating"]), lengths, effects, bond)
    least = {}
    for name, sign in zip(("flexure", "hogging"), ratings.signs(study), strict=False):
        least[name] = min(way.rating_factor for way in girder.bending(sign) if way.cause != "minimum-steel")
    return least
