"""From a study's `[rating]` and `[loads]` to the plain values of `rcdeg.lifecycle.rating`."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path

from rcdeg.errors import InputError
from rcdeg.lifecycle.rating import Aashto, Eurocode, GivenEffects, Traffic, Vehicle
from rcdeg.lifecycle.rating.live_loads import LiveLoad
from rcdeg.lifecycle.rating.posting import RatedLoad
from rcdeg.probability import Distribution
from rcdeg.structure.beams import vehicles as standard
from rcdeg.structure.beams.anchorage import BarEnds
from rcdeg.structure.beams.traffic import IMPACT
from rcdeg.structure.codes import aashto_mbe_2018 as mbe
from rcdeg.study.rating_files import OwnVehicle, read_envelope, read_vehicles
from rcdeg.study.schema.base import Value, needed
from rcdeg.study.schema.rating import CODES, DESIGN_LOADS, LANE_TYPE
from rcdeg.study.schema.root import Fixed, Study
from rcdeg.study.schema.section import Bars
from rcdeg.study.zones import bar_extents

DEFAULT_UNIT_WEIGHT = 25.0  # kN/m³
_FRACTILE = -1.6448536269514722  # 5 %, in standard normal space
#: What `rating_vehicles.csv` calls the loads that have no name of their own.
_UNNAMED = {"axles": "own vehicle", "effects": "given effects", "envelope": "given envelope"}

#: Finds a file as the study names it.
Finder = Callable[[str], Path]


def code_of(study: Study) -> Aashto | Eurocode:
    """The rating's code, with the factors that the study gives."""
    table = needed(study.rating, "rating")
    code = CODES[table.code]
    return code(**{field.name: getattr(table, field.name) for field in fields(code)})


def bar_ends(study: Study) -> BarEnds:
    table = needed(study.rating, "rating")
    return BarEnds(
        needed(study.beam, "beam").anchorage, table.end_anchorage, table.end_hooks, tuple(bar_extents(study))
    )


def traffic_factors(study: Study) -> dict[str, float]:
    """By key, the factors that the rating's vehicles take. Given effects have none."""
    table = needed(study.rating, "rating")
    lanes = table.distribution or 1.0
    factors = {
        "impact": IMPACT if table.impact is None else table.impact,
        "axle_factor": table.axle_factor or 1.0,
        "lane_factor": table.lane_factor or 1.0,
        "distribution": lanes,
        "shear_distribution": table.shear_distribution or lanes,
    }
    used = table.keys_in_use(study)
    return {name: value for name, value in factors.items() if name in used}


def given_effects(study: Fixed) -> GivenEffects:
    loads = needed(study.loads, "loads")
    return GivenEffects(loads.live_moment, loads.live_hogging, loads.live_shear)


def live_load(study: Fixed, find: Finder = Path) -> LiveLoad:
    """The live load of `rating.csv`."""
    table = needed(study.rating, "rating")
    source = table.live_load(study)
    if source == "effects":
        return given_effects(study)
    if table.envelope:
        try:
            return read_envelope(find(table.envelope))
        except InputError as error:
            raise InputError(f"rating.envelope: {error}") from None
    return _traffic(study, source)


def _traffic(study: Fixed, name: str, own: Vehicle | None = None) -> Traffic:
    """Of a vehicle by its `name`, or of your `own`."""
    table = needed(study.rating, "rating")
    factors = traffic_factors(study)
    with_impact = 1 + factors.get("impact", 0.0)
    if own is not None:
        cases: tuple[Vehicle, ...] = (own.scaled(with_impact),)
    elif name == "axles":
        cases = (Vehicle(table.axles, table.spacings, table.lane_load or 0.0).scaled(with_impact),)
    elif name == "HL-93":
        cases = standard.hl93(factors["impact"])
    elif name == "LM1":
        cases = standard.load_model_1(factors["axle_factor"], factors["lane_factor"])
    elif name == "LM2":
        cases = standard.load_model_2(factors["axle_factor"])
    elif name == LANE_TYPE:
        cases = tuple(case.scaled(with_impact) for case in standard.LANE_TYPE)
    else:
        cases = (standard.STATIC_TRUCKS[name].scaled(with_impact),)
    return Traffic(cases, factors["distribution"], factors["shear_distribution"])


def rated_loads(study: Fixed, find: Finder = Path) -> list[RatedLoad]:
    """The rows of `rating_vehicles.csv` at one age: the design loads at their levels, and then the legal loads."""
    return [*_design_loads(study, find), *_legal_loads(study, find)]


def _design_loads(study: Fixed, find: Finder) -> list[RatedLoad]:
    table = needed(study.rating, "rating")
    source = table.live_load(study)
    operating = table.operating_factor or mbe.GAMMA_OPERATING
    inventory = table.live_factor
    if table.code == "aashto" and inventory <= mbe.GAMMA_OPERATING:
        # Such a live_factor asks for `rating.csv` at the operating level, and is no inventory factor.
        inventory = mbe.GAMMA_INVENTORY
    weights = {"HL-93": standard.HL93_WEIGHT, "axles": sum(table.axles)}
    loads = []
    for name in dict.fromkeys([source, *(name for name in table.vehicles if name in DESIGN_LOADS)]):
        live = live_load(study, find) if name == source else _traffic(study, name)
        loads.append(RatedLoad(_UNNAMED.get(name, name), "inventory", live, inventory, weights.get(name)))
        if table.code == "aashto":
            loads.append(replace(loads[-1], level="operating", live_factor=operating))
    return loads


def _legal_loads(study: Fixed, find: Finder) -> list[RatedLoad]:
    table = needed(study.rating, "rating")
    beam = needed(study.beam, "beam")
    factor = mbe.gamma_legal(table.adtt) if table.code == "aashto" else table.live_factor
    names = table.legal_loads
    if "legal" in table.vehicles and (beam.spans or beam.length >= standard.LANE_TYPE_SPAN):
        names = list(dict.fromkeys([*names, LANE_TYPE]))
    loads = []
    for name in names:
        weight = standard.LANE_TYPE_WEIGHT if name == LANE_TYPE else sum(standard.STATIC_TRUCKS[name].axles)
        own_factor = table.emergency_factor if name in standard.EMERGENCY_VEHICLES else None
        loads.append(RatedLoad(name, "legal", _traffic(study, name), own_factor or factor, weight))
    if table.own_vehicle and table.vehicles:
        loads.append(RatedLoad(_UNNAMED["axles"], "legal", _traffic(study, "axles"), factor, sum(table.axles)))
    for name, own in _own_vehicles(study, find, [load.name for load in loads]).items():
        traffic = _traffic(study, name, own.vehicle)
        loads.append(RatedLoad(name, "legal", traffic, own.live_factor or factor, sum(own.vehicle.axles)))
    return loads


def _own_vehicles(study: Fixed, find: Finder, taken: list[str]) -> dict[str, OwnVehicle]:
    written = needed(study.rating, "rating").vehicle_file
    if written is None:
        return {}
    try:
        found = read_vehicles(find(written))
    except InputError as error:
        raise InputError(f"rating.vehicle_file: {error}") from None
    if twice := [name for name in found if name in (*taken, *DESIGN_LOADS)]:
        raise InputError(f"rating.vehicle_file: {twice[0]!r} is the name of another load of the rating. Rename it")
    return found


def characteristic(study: Study, mean: Fixed) -> Fixed:
    """The `mean` study with the strengths that a rating takes: those given for it, or else the 5 % fractiles."""
    table = needed(study.rating, "rating")
    concrete, steel, section = (needed(getattr(mean, name), name) for name in ("concrete", "steel", "section"))
    fc = table.fc or _fractile(needed(study.concrete, "concrete").fc)
    fy = table.fy or _fractile(needed(study.steel, "steel").fy)
    fu = None if steel.fu is None else fy * (steel.fu / steel.fy)
    changes = {
        "concrete": concrete.model_copy(update={"fc": fc}),
        "steel": steel.model_copy(update={"fy": fy, "fu": fu}),
    }
    given = needed(study.section, "section")
    own: dict[str, object] = {"bars": tuple(map(_characteristic_bars, given.bars, section.bars))}
    if given.stirrups and given.stirrups.fy is not None:
        own["stirrups"] = section.stirrups.model_copy(update={"fy": _fractile(given.stirrups.fy)})
    changes["section"] = section.model_copy(update=own)
    return mean.model_copy(update=changes)


def _characteristic_bars(given: Bars, mean: Bars) -> Bars:
    """A group of bars with a grade of its own takes the 5 % fractile of that."""
    if given.fy is None:
        return mean
    fy = _fractile(given.fy)
    return mean.model_copy(update={"fy": fy, "fu": mean.fu and fy * (mean.fu / mean.fy)})


def _fractile(value: Value) -> float:
    return float(value.from_normal(_FRACTILE)) if isinstance(value, Distribution) else value
