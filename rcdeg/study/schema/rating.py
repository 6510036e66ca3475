"""The `[rating]` table."""

from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from rcdeg.errors import InputError, caution
from rcdeg.structure.beams.resistances import Aashto, Eurocode
from rcdeg.structure.beams.traffic import IMPACT
from rcdeg.structure.beams.vehicles import EMERGENCY_VEHICLES, LEGAL_TRUCKS
from rcdeg.structure.codes.aashto_mbe_2018 import GAMMA_OPERATING
from rcdeg.study.schema.base import Table, Value, key, quantity

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study

CODES: dict[str, type[Aashto | Eurocode]] = {"aashto": Aashto, "eurocode": Eurocode}
DESIGN_LOADS = ("HL-93", "LM1", "LM2")
LANE_TYPE = "Lane-type"
VehicleName = Literal[
    "HL-93", "LM1", "LM2", "legal", "Type 3", "Type 3S2", "Type 3-3", "Lane-type",
    "SU4", "SU5", "SU6", "SU7", "NRL", "EV2", "EV3",
]  # fmt: skip
Source = Literal["HL-93", "LM1", "axles", "effects", "envelope"]
_AASHTO_KEYS = ("adtt", "operating_factor", "emergency_factor")
_OF_SOME_LOADS = (
    "impact",
    "axle_factor",
    "lane_factor",
    "distribution",
    "shear_distribution",
    "adtt",
    "emergency_factor",
)
_NAMES = {"axles": "your own vehicle", "effects": "the given effects", "envelope": "the given envelope"}


_ON_A_LOAD = "It multiplies a load: one below 1 makes the rating unsafe."
_ON_A_RESISTANCE = "It multiplies the resistance: one above 1 raises the rating."
#: The range that the codes give a factor, and what to say of one outside it.
_USUAL_FACTORS: dict[str, tuple[tuple[float, float] | None, str]] = {
    "dead_factor": ((1, 2), _ON_A_LOAD),
    "wearing_factor": ((1, 2), _ON_A_LOAD),
    "live_factor": ((1, 2.5), f"{_ON_A_LOAD} The girder's share of a lane is rating.distribution."),
    "dead_relief_factor": ((0.5, 1.05), "It multiplies a load that relieves: one above 1 makes the rating unsafe."),
    "wearing_relief_factor": ((0.5, 1.05), "It multiplies a load that relieves: one above 1 makes the rating unsafe."),
    "condition_factor": ((0.7, 1.05), _ON_A_RESISTANCE),
    "system_factor": ((0.7, 1.2), _ON_A_RESISTANCE),
}


def _factor(
    name: str, description: str, plausible: tuple[float, float], unit: str = "", le: float | None = None
) -> Value:
    """A key whose default is that of each code that has it."""
    defaults = {title: getattr(code, name) for title, code in CODES.items() if hasattr(code, name)}
    if len(defaults) == 1:
        ((title, value),) = defaults.items()
        text = f"For `{title}`: {description}; {value:g} if left out."
    else:
        values = " and ".join(f"{value:g} for `{title}`" for title, value in defaults.items())
        text = f"{description}; if left out, {values}."
    usual, hint = _USUAL_FACTORS.get(name, (None, ""))
    return quantity(unit, text, None, ge=0, le=le, plausible=plausible, random=False, usual=usual, hint=hint)


class Rating(Table):
    """A beam's load rating at each age, with fixed values and partial factors. Permanent loads come from `[loads]`."""

    code: Literal["aashto", "eurocode"] = key("AASHTO's LRFR with the LRFD resistances, or EN 1990 with EN 1992-1-1.")
    vehicle: Literal["HL-93", "LM1"] | None = key(
        "The live load of `rating.csv`. Left out, it is your own `axles` or `envelope`, or else `loads.live_moment` "
        "and its kin, or else the code's own.",
        None,
    )
    vehicles: tuple[VehicleName, ...] = key(
        'Further loads for `rating_vehicles.csv`; "legal" is all of the legal loads.', ()
    )
    vehicle_file: str | None = key(
        "A table of your own vehicles for `rating_vehicles.csv`, with a row for each axle.", None
    )
    envelope: str | None = key(
        "A table of the live-load effects along the beam from your own analysis, with impact and distribution.", None
    )
    axles: Value = quantity(
        "kN", "Your own vehicle's axle loads.", (), gt=0, plausible=(5, 2000), random=False, many=True, usual=(15, 600)
    )
    spacings: Value = quantity(
        "mm",
        "Between each two of those axles.",
        (),
        gt=0,
        plausible=(300, 100_000),
        random=False,
        many=True,
        usual=(700, 100_000),
    )
    lane_load: Value = quantity(
        "kN/m",
        "A uniform load that goes with your own axles, or alone.",
        None,
        gt=0,
        plausible=(0.1, 500),
        random=False,
        usual=(2, 200),
    )
    impact: Value = quantity(
        "",
        "Dynamic allowance on the axles; 0.33 if left out. LM1 and LM2 include their own.",
        None,
        ge=0,
        le=1,
        random=False,
        usual=(0, 0.7),
    )
    axle_factor: Value = quantity(
        "", "For `LM1` and `LM2`: the national αQ1; 1 if left out.", None, gt=0, plausible=(0.1, 2), random=False
    )
    lane_factor: Value = quantity(
        "", "For `LM1`: the national αq1; 1 if left out.", None, gt=0, plausible=(0.1, 2), random=False
    )
    distribution: Value = quantity(
        "",
        "The number of lanes of the vehicle that this beam carries, with multiple presence; 1 if left out.",
        None,
        gt=0,
        plausible=(0.01, 10),
        random=False,
        usual=(0.08, 4),
    )
    shear_distribution: Value = quantity(
        "",
        "The same in shear; `distribution` if left out.",
        None,
        gt=0,
        plausible=(0.01, 10),
        random=False,
        usual=(0.08, 4),
    )
    fc: Value = quantity(
        "MPa",
        "Specified or characteristic strength. Left out, `concrete.fc`, or the 5 % fractile of its distribution.",
        None,
        gt=0,
        plausible=(5, 200),
        random=False,
        usual=(10, 150),
    )
    fy: Value = quantity(
        "MPa", "The same for `steel.fy`.", None, gt=0, plausible=(100, 2000), random=False, usual=(180, 2000)
    )
    end_anchorage: Value = quantity(
        "mm",
        "How far the bars run on past the end supports. Left out, just far enough to be anchored as built.",
        None,
        ge=0,
        plausible=(0, 10_000),
        random=False,
        usual=(50, 3000),
    )
    end_hooks: bool | None = key(
        "Whether the bars end in hooks at the end supports. Left out, they do unless `end_anchorage` is given.", None
    )
    dead_factor: Value = _factor("dead_factor", "On the own weight and `loads.dead`", (0.5, 3))
    wearing_factor: Value = _factor("wearing_factor", "On `loads.wearing_surface`", (0.5, 3))
    live_factor: Value = _factor("live_factor", "On the live load (AASHTO's operating level is 1.35)", (0.5, 3))
    operating_factor: Value = quantity(
        "",
        f"For `aashto`: on a design load at the operating level; {GAMMA_OPERATING:g} if left out.",
        None,
        gt=0,
        plausible=(0.5, 3),
        random=False,
        usual=(1, 2),
    )
    adtt: Value = quantity(
        "",
        "For `aashto`: trucks a day in one direction. The factor on legal loads rises from 1.30 at 1,000 to 1.45 at "
        "5,000, and is 1.45 if this is left out.",
        None,
        ge=0,
        plausible=(0, 100_000),
        random=False,
    )
    emergency_factor: Value = quantity(
        "",
        "For `aashto`: on EV2 and EV3; that of the legal loads if left out.",
        None,
        gt=0,
        plausible=(0.5, 3),
        random=False,
        usual=(1, 2),
    )
    dead_relief_factor: Value = _factor("dead_relief_factor", "`dead_factor` where that load relieves", (0, 2))
    wearing_relief_factor: Value = _factor("wearing_relief_factor", "`wearing_factor` where it relieves", (0, 2))
    phi_flexure: Value = _factor("phi_flexure", "φ of a tension-controlled section", (0.3, 1), le=1)
    phi_compression: Value = _factor("phi_compression", "φ of a compression-controlled section", (0.3, 1), le=1)
    phi_shear: Value = _factor("phi_shear", "φ in shear", (0.3, 1), le=1)
    condition_factor: Value = _factor(
        "condition_factor", "φc, 0.95 for a fair member and 0.85 for a poor one", (0.3, 1.1)
    )
    system_factor: Value = _factor("system_factor", "φs in bending, for a lack of redundancy", (0.3, 1.3))
    aggregate: Value = _factor("aggregate", "the largest aggregate, for the size effect in shear", (0, 80), "mm")
    gamma_c: Value = _factor("gamma_c", "γc of concrete", (1, 3))
    gamma_s: Value = _factor("gamma_s", "γs of steel", (1, 3))
    alpha_cc: Value = _factor("alpha_cc", "αcc, for long-term effects on concrete", (0.5, 1), le=1)
    cot_theta: Value = _factor("cot_theta", "the largest cot θ of the struts", (1, 2.5), le=2.5)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        own = {field.name for field in fields(CODES[self.code])}
        for title, code in CODES.items():
            if foreign := self.given(*(field.name for field in fields(code) if field.name not in own)):
                raise InputError(f'{foreign[0]} is a factor of code = "{title}". Remove it, or change the code')
        if self.vehicle and self.own_vehicle:
            raise InputError("vehicle and your own axles or lane_load both give the live load. Remove one")
        if self.envelope and (self.vehicle or self.own_vehicle):
            raise InputError("envelope and a vehicle both give the live load. Remove one, or list it in vehicles")
        if self.code != "aashto" and (foreign := self.given(*_AASHTO_KEYS)):
            raise InputError(f'{foreign[0]} is a key of code = "aashto". Remove it, or change the code')
        if len(self.spacings) != max(len(self.axles) - 1, 0):
            raise InputError(
                f"{len(self.axles)} axles and {len(self.spacings)} spacings. Give one spacing between each two axles"
            )
        # Filled in, so that `rcdeg check` and the report's inputs show every factor.
        defaults = asdict(CODES[self.code]()) | ({"impact": IMPACT} if self.axles or self.vehicle == "HL-93" else {})
        for name, value in defaults.items():
            if getattr(self, name) is None:
                object.__setattr__(self, name, value)
        return self

    @property
    def own_vehicle(self) -> bool:
        return bool(self.axles or self.lane_load)

    def given(self, *names: str) -> list[str]:
        """Those of the keys that have a value."""
        return [name for name in names if getattr(self, name) is not None]

    @property
    def legal_loads(self) -> list[str]:
        """The legal trucks in `vehicles`, with all of them for "legal"."""
        named = [each for name in self.vehicles for each in (LEGAL_TRUCKS if name == "legal" else [name])]
        return [name for name in dict.fromkeys(named) if name not in DESIGN_LOADS]

    def live_load(self, study: "Study") -> Source:
        """Where the live load of `rating.csv` comes from."""
        if self.vehicle or self.own_vehicle:
            return self.vehicle or "axles"
        if self.envelope:
            return "envelope"
        if study.loads and study.loads.live_moment is not None:
            return "effects"
        return "HL-93" if self.code == "aashto" else "LM1"

    def keys_in_use(self, study: "Study") -> list[str]:
        """Of the keys that only some loads take, those that this rating's do."""
        loads = {self.live_load(study), *self.vehicles}
        trucks = bool(self.legal_loads or self.vehicle_file)
        moving = trucks or not loads <= {"effects", "envelope"}
        used = {
            "impact": trucks or "HL-93" in loads or bool(self.axles),
            "axle_factor": bool(loads & {"LM1", "LM2"}),
            "lane_factor": "LM1" in loads,
            "distribution": moving,
            "shear_distribution": moving,
            "adtt": trucks or bool(self.own_vehicle and self.vehicles),
            "emergency_factor": any(name in EMERGENCY_VEHICLES for name in self.legal_loads),
        }
        return [name for name, is_used in used.items() if is_used]

    def check_with(self, study: "Study") -> None:
        if not (study.beam and study.section and study.concrete and study.steel):
            raise InputError("rating: there is no beam to rate. Add [beam], [section], [concrete] and [steel]")
        if study.section.is_round:
            raise InputError(
                f"section.shape: [rating] has no code formulas for a {study.section.shape}. "
                "Use rectangle, tee, box or polygon"
            )
        used = self.keys_in_use(study)
        if unused := self.given(*(name for name in _OF_SOME_LOADS if name not in used)):
            loads = dict.fromkeys((self.live_load(study), *self.vehicles))
            names = " or ".join(_NAMES.get(load, load) for load in loads)
            raise InputError(f"rating.{unused[0]} does not apply to {names}. Remove it")
        if "distribution" in used and self.distribution is None:
            caution(
                "rating.distribution is not given, so the beam carries one whole lane. The rating is too low for one "
                "of several girders or a slab strip, and too high for a beam that carries more lanes."
            )
