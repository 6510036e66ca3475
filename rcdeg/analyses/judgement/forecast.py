"""Where the study's own inputs or results show that the corrosion behind a criterion is too little."""

import bisect
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from rcdeg.phrases import age_label
from rcdeg.results.store import Results, Summary
from rcdeg.structure.materials.degradation import DEFAULT_LAWS

#: The age after which a doubt holds that bears on every age.
ALWAYS = -1.0
#: A measured loss of capacity may exceed the model's by this much.
_AGREES = 0.02
#: A resistance loses up to this multiple of the steel's loss, since the yield stress falls too.
_SENSITIVITY = 1.5
_ON_A_PIER = frozenset({"yield", "ductility", "cover", "confinement"})
#: Whether more (1) or less (-1) of a constant is milder.
_MILDER = {"yield_slope": -1, "ductility_factor": 1, "ductility_exponent": 1, "cover_softening": -1, "bond_decay": -1}
_PIER_CONSTANTS = _MILDER.keys() - {"bond_decay"}
#: By effect: its constant, and what it acts on.
_ON_A_BEAM = {"yield": ("yield_slope", "the yield stress"), "bond": ("bond_decay", "the bond")}
#: A loss that grows as the root of time ends at half its mean rate. This is half of that.
_NEARLY_LEVEL = 0.25
_LOSSES = ("loss", "remaining_diameter", "stirrup_loss", "stirrup_remaining_diameter")


class Doubt(NamedTuple):
    """No criterion is shown to be met `after` this age, for a `reason`."""

    after: float
    reason: str


def doubts(results: Results, now: float) -> Iterator[Doubt]:
    inputs = results.summary["inputs"]
    tables = list(corrosion_tables(inputs))
    ages_by_itself = "limit_states" in inputs.get("reliability", {}) or "model" in inputs.get("ida", {})
    if not tables and not ages_by_itself:
        yield Doubt(now, "the member is taken as free of corrosion, so nothing was forecast")
    for holder in (inputs, *inputs.get("bridge", {}).get("piers", ())):
        yield from _idle_exposure(holder, holder.get("corrosion", inputs.get("corrosion")))
    if results.summary.get("idle_faces"):
        yield Doubt(0.0, "the faces that are exposed are not those whose bars may corrode")
    if results.summary.get("sheltered_face"):
        yield Doubt(0.0, "a zone's own exposure leaves out a face that corrodes elsewhere")
    if results.summary.get("carbonation_with_no_rate"):
        yield Doubt(0.0, "bars that carbonation has reached lose steel only with the chloride at them")
    if any("area" not in table.get("effects", ["area"]) for table in tables):
        yield Doubt(ALWAYS, "the loss of steel area is left out of the effects of corrosion")
    if "risk" in results and any(not _ON_A_PIER.issubset(table.get("effects", _ON_A_PIER)) for table in tables):
        yield Doubt(0.0, "effects of corrosion that cost a pier much of its displacement capacity are left out")
    if "risk" in results and any(_much_milder(table.get("laws", {}), _PIER_CONSTANTS) for table in tables):
        yield Doubt(0.0, "the constants of degradation are far milder than those that were tested")
    for table in tables:
        if table.get("rate") != "measured" or "law" in table:
            continue
        if "ages" not in table:
            yield Doubt(now, "a measured loss is held as it is, so no further corrosion was forecast")
        elif any(_ends_level(table, name) for name in _LOSSES if name in table):
            reason = "measured losses end level or nearly so, and little or no further loss was forecast"
            yield Doubt(max(now, table["ages"][-1]), reason)
    yield from _measured_capacity(results)
    for found in results.summary.get("updating", {}).get("worse_than_the_model", ()):
        what = f"the {found['kind'].replace('_', ' ')} found at {age_label(found['age_years'])}"
        yield Doubt(ALWAYS, f"{what} is worse than these results allow for")


def _ends_level(table: Summary, name: str) -> bool:
    """Whether the last rate of a series, which the forecast continues, is far under its mean rate."""
    ages = table["ages"]
    values = table[name]
    if len(values) < 2:
        return False
    if not all(isinstance(each, int | float) for each in values):
        return bool(values[-1] == values[-2])
    first_age = ages[0]
    first = values[0]
    start = table.get("initiation", 0.0)
    if name.endswith("loss") and isinstance(start, int | float) and start < first_age:
        first_age = start
        first = 0.0
    last_rate = abs(values[-1] - values[-2]) / (ages[-1] - ages[-2])
    return bool(last_rate <= _NEARLY_LEVEL * abs(values[-1] - first) / (ages[-1] - first_age))


def _much_milder(laws: Summary, names: Collection[str]) -> bool:
    """Whether one of these constants is over a factor of two on the mild side of its default."""
    ratios = {name: laws.get(name, usual) / usual for name, usual in vars(DEFAULT_LAWS).items() if name in names}
    return any(ratio > 2 if _MILDER[name] > 0 else ratio < 0.5 for name, ratio in ratios.items())


def eased_on_a_beam(results: Results) -> Iterator[str]:
    """A remark on what would lower a beam's strength, and is left out. The codes ask only for the loss of area."""
    inputs = results.summary["inputs"]
    if "beam" not in inputs:
        return
    eased: list[str] = []
    for table in corrosion_tables(inputs):
        for effect, (constant, words) in _ON_A_BEAM.items():
            if effect not in table.get("effects", [effect]) or _much_milder(table.get("laws", {}), [constant]):
                eased.append(words)
    if eased:
        what = " and ".join(dict.fromkeys(eased))
        yield f"The study leaves out most or all of what corrosion does to {what}, so the strength may be too high."


def corrosion_tables(inputs: Summary) -> Iterator[Summary]:
    """Those of the member, of its piers and of their zones."""
    for holder in (inputs, *inputs.get("bridge", {}).get("piers", ())):
        if "corrosion" in holder:
            yield holder["corrosion"]
            yield from holder["corrosion"].get("zones", ())


def _idle_exposure(holder: Summary, corrosion: Summary | None) -> Iterator[Doubt]:
    """Of an exposure that has no rate of loss."""
    if corrosion is None and holder.get("exposed", True) and holder.keys() & {"chloride", "carbonation"}:
        yield Doubt(0.0, "the member is exposed, but the study gives no rate at which its steel is lost")


def _measured_capacity(results: Results) -> Iterator[Doubt]:
    measured = results.summary["inputs"].get("maintenance", {}).get("measured")
    if not measured or "capacity" not in results:
        return
    capacity = results["capacity"].dropna(subset="fe_moment_knm")
    moments = capacity["fe_moment_knm"].to_numpy()
    modelled = 0.0
    if moments.size and moments[0]:
        modelled = 1 - float(np.interp(measured["age"], capacity["age_years"], moments)) / moments[0]
    if measured["loss"] > modelled + _AGREES:
        reason = (
            f"an inspection found {100 * measured['loss']:.0f} % of the capacity lost, and these results rest on a "
            f"loss of only {100 * modelled:.0f} %"
        )
        yield Doubt(ALWAYS, reason)


def unrated_loss(results: Results, age: float, check: str) -> float:
    """The most that a resistance would fall if the rating took the samples' mean loss, not that at the mean inputs.

    It is known at the study's ages, so an age between them takes the larger of its two neighbours.
    """
    beyond = results.summary.get("loss_beyond_means")
    if not beyond:
        return 0.0
    ages = results.summary["inputs"]["ages"]
    first = max(bisect.bisect_right(ages, age) - 1, 0)
    near = slice(first, bisect.bisect_left(ages, age) + 1)
    kinds = ("bars", "stirrups") if check == "shear" else ("bars",)
    return _SENSITIVITY * max(0.0, *(loss for kind in kinds for loss in beyond[kind][near]))
