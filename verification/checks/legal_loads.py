"""Each further vehicle's rating, tons and posting load, and the ages at which ratings fall below 1."""

import copy
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from verification.checks.ratings import (
    BENDING,
    FAMILIES,
    SAFE,
    UNSAFE,
    as_rated,
    girder_at,
    rating_agrees,
    vehicle_effects,
)
from verification.frame import Disagreement, Study, Trial, check, compare, public
from verification.references import beams, load_effects, ratings, traffic, trucks


@check(lambda study: {"vehicles", "vehicle_file"} & set(study["rating"]), families=FAMILIES)
def vehicles_by_small_steps(trial: Trial) -> Iterator[Disagreement]:
    study = as_rated(trial.study)
    rating = study["rating"]
    table = trial.results["rating_vehicles"]
    table = table[table["age_years"] == study["ages"][-1]]
    girder = girder_at(study, vehicle_effects(study), study["ages"][-1])
    loads = trucks.listed(rating, beams.spans(study))
    missing = set(loads) - set(table["vehicle"])
    if missing:
        yield Disagreement("vehicle-missing", f"rating_vehicles has no row for {sorted(missing)}")
    for row in table[table["vehicle"].isin(loads)].itertuples():
        load = loads[row.vehicle]
        factor = load.live_factor or trucks.live_factor(rating, row.vehicle, row.level)
        ways = _ways(girder, load.vehicles, factor)
        expected = min(way.rating_factor for way in ways)
        found = float(np.clip(row.rating_factor, 0, 16))
        slack = (UNSAFE if found > expected else SAFE) * max(expected, 1)
        what = f"{row.vehicle} at the {row.level} level"
        yield from compare("vehicle-rating", f"the rating of {what}", found, expected, absolute=slack)
        if rating["code"] == "eurocode":
            yield from rating_agrees("vehicle-utilisation", study, row, ways)
        if load.tons and found > 0:
            yield from compare("tons", f"the tons of {what}", row.rating_tons, row.rating_factor * load.tons, rel=0.002)
        posted = row.level == "legal" and rating["code"] == "aashto" and found < 1
        expected = load.tons * max(found - 0.3, 0) / 0.7 if posted else -1
        found = np.nan_to_num(row.posting_tons, nan=-1)
        yield from compare("posting", f"the posting load of {what} (-1 for none)", found, expected, absolute=0.05)


@check(families=FAMILIES)
def rating_is_1_at_the_end_of_its_life(trial: Trial) -> Iterator[Disagreement]:
    """Just before the age in `rating_life` the beam passes, and just after it the beam fails."""
    study = as_rated(trial.study)
    for row in trial.results["rating_life"].dropna(subset="age_years").head(1).itertuples():
        factors = []
        for age in (max(row.age_years - 0.15, 0), row.age_years + 0.15):
            girder = girder_at(study, vehicle_effects(study), age)
            ways = girder.bending(BENDING[row.check]) if row.check in BENDING else girder.shearing()
            factors.append(1 / max(way.utilisation for way in ways))
        if factors[0] < 1 - UNSAFE or factors[1] > 1 + SAFE:
            detail = f"{row.check} is said to fail at {row.age_years:.1f} years, where it rates {factors[0]:.3f}"
            yield Disagreement("rating-life", detail)


def _ways(girder: ratings.Girder, vehicles: list[traffic.Vehicle], live_factor: float) -> list[ratings.Rating]:
    study: Study = dict(girder.study)
    girder = copy.copy(girder)
    girder.code = replace(girder.code, live_factor=live_factor)
    girder.effects = load_effects.under_vehicles(study, girder.effects.x, vehicles)
    return girder.shearing() + [way for sign in ratings.signs(study) for way in girder.bending(sign)]


@check(families=FAMILIES, share=0.3)
def a_script_has_the_codes_trucks(trial: Trial) -> Iterator[Disagreement]:
    """With impact, as a study has them."""
    name = trial.source.choice("truck", sorted(trucks.LEGAL))
    found = sum(public("rcdeg.lifecycle.rating.LEGAL_TRUCKS")[name].axles)
    expected = sum(trucks.named(name, {}).vehicles[0].axles) / 1000
    yield from compare("scripted-truck", f"the axles of {name}", found, expected, rel=1e-4)
