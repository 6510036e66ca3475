"""The main results of a run as named numbers, and their comparison between two runs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from verification.frame import Disagreement, Excuse, Refused, Study, Trial

if TYPE_CHECKING:
    from rcdeg import Results

#: Two simulated results may differ by so many times the sum of their noises.
WIDTHS = 1.5
ROUNDING = 1e-3


@dataclass(frozen=True)
class Quantity:
    """How closely two runs of one structure give a result.

    Attributes:
        floor: A difference that never counts, in the result's unit.
        grain: The share by which a search in steps may differ.
        scale: The size of which a tolerance is a share, for a result that passes through zero.
    """

    floor: float = 0.0
    grain: float = 0.0
    scale: float = 0.0


SHARE = Quantity(floor=2e-4)
CHANCE = Quantity(floor=0.011)
YEARS = Quantity(floor=0.1)
SIZE = Quantity(floor=0.5)
DISPLACEMENT = Quantity(floor=0.5, grain=0.01)
SHAKEN = Quantity(grain=0.04)
FREQUENCY = Quantity(grain=0.08)

# By topic, in the order of the chain: table, then column.
TOPICS: dict[str, dict[str, dict[str, Quantity]]] = {
    "corrosion": {
        "corrosion": {
            "steel_loss_mean": SHARE,
            "least_section_loss_mean": SHARE,
            "stirrup_loss_mean": SHARE,
            "initiation_probability": CHANCE,
        },
    },
    "service-life": {
        "service_life": {"median": YEARS},
        "service_life_by_age": {"crack_width_mm_p50": Quantity(floor=0.06)},  # A crack opens at once to 0.05 mm.
    },
    "capacity": {
        "capacity": {
            "fe_moment_knm": SIZE,
            "analytical_moment_knm": SIZE,
            "hogging_moment_knm": SIZE,
            "collapse_load_kn_per_m": Quantity(floor=0.01, grain=0.01),
            "largest_force_kn": SIZE,
            "shear_capacity_kn": SIZE,
            "ultimate_displacement_mm": DISPLACEMENT,
        },
    },
    "rating": {
        "rating": {"rating_factor": Quantity(scale=1)},
        "rating_vehicles": {"rating_factor": Quantity(scale=1)},
        "rating_life": {"age_years": Quantity(floor=0.5)},
    },
    "reliability": {
        "reliability": {"beta": Quantity(floor=0.02, scale=3)},
        "reliability_target": {"age_years": Quantity(floor=1, grain=0.02)},
    },
    "maintenance": {
        "maintenance": {
            "life_p05_years": Quantity(floor=0.5),
            "life_median_years": Quantity(floor=0.5),
            "expected_cost": Quantity(floor=1e-4, grain=0.03),
        },
    },
    "design": {"design": {"cost": Quantity(grain=0.01), "cost_mm2": Quantity()}},
    "fragility": {"fragility": {"median_g": SHAKEN}},
    "risk": {"risk": {"annual_frequency": FREQUENCY}, "loss": {"expected_annual_loss": FREQUENCY}},
    "life-risk": {"life_risk": {"probability": FREQUENCY}, "summary": {"discounted_loss": FREQUENCY}},
}
BOUNDS = {"no_failures": 1, "all_failed": -1}
LABELS = ("pier", "site", "age_years", "quantity", "check", "limit_state", "limit", "design", "vehicle", "level")


@dataclass(frozen=True)
class Place:
    """Where a number stands: its table and column, and the labels of its row."""

    topic: str
    table: str
    column: str
    row: tuple[tuple[str, object], ...]

    def label(self, name: str) -> object:
        return dict(self.row).get(name)

    def __str__(self) -> str:
        labels = ", ".join(f"{name} {value}" for name, value in self.row)
        return f"{self.table}.{self.column} ({labels})"


@dataclass(frozen=True)
class Number:
    """A result, with half the width of its interval if it comes from a simulation.

    Where its table marks it as a bound, the truth lies `beyond` it: above (1) or below (-1).
    """

    value: float
    noise: float = 0.0
    beyond: int = 0


Numbers = dict[Place, Number]


def numbers(results: "Results") -> Numbers:
    found: Numbers = {}
    for topic, tables in TOPICS.items():
        for table, columns in tables.items():
            for row in _rows(results, table):
                names = [name for name in LABELS if name in row and name not in columns]
                if table == "rating_vehicles":
                    names.remove("check")  # There it is a result: the check that governs.
                labels = tuple((name, _label(row[name])) for name in names)
                for column in columns:
                    if row.get(column) is not None:
                        found.setdefault(Place(topic, table, column, labels), _number(row, column))
    return found


def allowance(place: Place, first: Number, second: Number, rel: float) -> float:
    """By how much two runs may differ in this result."""
    quantity = TOPICS[place.topic][place.table][place.column]
    sizes = [abs(number.value) for number in (first, second) if math.isfinite(number.value)]
    size = max(quantity.scale, *sizes, 0.0)
    return quantity.floor + max(rel, quantity.grain) * size + WIDTHS * (first.noise + second.noise)


def change(place: Place, first: Number, second: Number, rel: float) -> float:
    """The rise from the first to the second, in allowances. A number that only one run has is infinitely far."""
    if first.value == second.value or (math.isnan(first.value) and math.isnan(second.value)):
        return 0.0
    if place.column == "beta" and min(first.value, second.value) > 7:
        return 0.0
    if math.isnan(first.value) or math.isnan(second.value):
        return math.inf
    rise = second.value - first.value
    if first.beyond * rise > 0 or second.beyond * rise < 0:
        return 0.0
    return rise / max(allowance(place, first, second, rel), 1e-300)


def worst_by_topic(first: Numbers, second: Numbers, badness: Callable[[Place], float]) -> list[Place]:
    """The worst place over 1 in each topic. A fault of the corrosion explains all the rest, and stands alone."""
    worst = []
    for topic in TOPICS:
        places = [place for place in first if place in second and place.topic == topic and badness(place) > 1]
        if places:
            worst.append(max(places, key=badness))
        if places and topic == "corrosion":
            break
    return worst


def same(
    trial: Trial,
    kind: str,
    first: Study,
    other: Study,
    *,
    how: str,
    rel: float = ROUNDING,
    only: Callable[[Place], bool] = bool,
    read: Callable[[Study], Numbers] | None = None,
    asks: str | None = None,
) -> Iterator[Disagreement]:
    """Yield `<kind>-<topic>` where two descriptions of one structure differ, or `<kind>-refused`.

    Args:
        how: What was done to make the other study, in a few words.
        rel: The tolerance, as a share of each result.
        only: The results to compare.
        read: Gives the other study's numbers, if they need more than a run.
        asks: For a description that can be read two ways: a pattern by which a refusal or a warning may say so.
    """
    expected = numbers(trial.run(first))
    try:
        found = read(other) if read else numbers(trial.run(other))
    except Refused as refusal:
        if not (asks and Excuse(asks, asks).given_by([str(refusal)])):
            yield Disagreement(f"{kind}-refused", f"{how}, it is refused: {refusal}", other=other, first=first)
        return
    expected = {place: number for place, number in expected.items() if only(place)}
    if expected and not expected.keys() & found.keys():
        yield Disagreement(f"{kind}-missing", f"{how}, it gives none of the same results", other=other, first=first)
    for place in worst_by_topic(expected, found, lambda place: abs(change(place, expected[place], found[place], rel))):
        detail = f"{place} is {expected[place].value:.5g}; {how}, {found[place].value:.5g}"
        yield Disagreement(f"{kind}-{place.topic}", detail, other=other, first=first)


def _rows(results: "Results", table: str) -> list[dict]:
    if table == "summary":
        sites = results.summary.get("risk", {}).get("sites", {})
        losses = {name: site.get("discounted_loss") for name, site in sites.items()}
        return [{"site": name, "discounted_loss": loss["value"]} for name, loss in losses.items() if loss]
    if table not in results.tables:
        return []
    rows = results.tables[table].to_dict("records")
    if table == "reliability_target":
        return [row | {"noise": _noise_of_crossing(results, row)} for row in rows]
    return rows


def _noise_of_crossing(results: "Results", row: dict) -> float:
    """Half the years between the crossings of the two ends of a simulated curve's interval.

    On a curve that is flat at the target, the age can lie at the late end. It is then as unsure as the run says.
    """
    curve = results.tables["reliability_curve"]
    curve = curve[(curve["limit_state"] == row["limit_state"]) & (curve["status"] == "ok")]
    if row["status"] != "crossed" or curve.empty:
        return 0.0
    ages = curve["age_years"].to_numpy()
    crossings = []
    for end in ("beta_low", "beta_high"):
        spare = (curve[end].fillna(curve["beta"]) - curve["target_beta"]).to_numpy()
        crossings.append(np.interp(0.0, np.minimum.accumulate(spare)[::-1], ages[::-1]))
    half = float(crossings[1] - crossings[0]) / 2
    if any("the age given for that may be too late" in text for text in results.warnings):
        return max(half, (row["age_years"] - float(crossings[0])) / WIDTHS)
    return half


def _label(value: object) -> object:
    if isinstance(value, float):
        return round(value, 4)
    return value


def _number(row: dict, column: str) -> Number:
    if row.get("status") == "not_reached" and "earliest_years" in row:
        return Number(row["earliest_years"], beyond=1)
    beyond = BOUNDS.get(row.get("status"), 0) if column == "beta" else 0
    return Number(row[column], _noise(row, column), beyond)


def _noise(row: dict, column: str) -> float:
    if column != "beta":
        return row.get("noise", 0.0)
    half_width = (row.get("beta_high", math.nan) - row.get("beta_low", math.nan)) / 2
    return 0.0 if math.isnan(half_width) else half_width
