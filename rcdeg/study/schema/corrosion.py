"""The tables of steel loss: its model, and the zones where it differs."""

import itertools
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import ValidatorFunctionWrapHandler, field_serializer, field_validator, model_validator

from rcdeg.durability.domain import named_faces
from rcdeg.errors import InputError, caution
from rcdeg.structure.materials.bar_laws import PUBLISHED
from rcdeg.structure.materials.degradation import DEFAULT_LAWS, EFFECTS, DegradationLaws
from rcdeg.structure.members.stretches import SAME_PLACE
from rcdeg.study.schema.base import Table, Value, key, mean_of, quantity
from rcdeg.study.schema.conditions import HAS_STIRRUPS, When, effect, in_a_beam
from rcdeg.study.schema.durability import Carbonation, Chloride, Face, keys_of
from rcdeg.study.schema.extent import Extent

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study

Effect = Literal["area", "yield", "ductility", "cover", "confinement", "bond"]
LawName = Literal[*PUBLISHED]  # type: ignore[valid-type]
_BAR_LAWS = ("yield_stress", "ultimate_strain", "stirrup_yield_stress", "stirrup_ultimate_strain")


def _constant(name: str, description: str, only: When | None = None) -> Any:
    return quantity("", description, getattr(DEFAULT_LAWS, name), ge=0, random=False, only=only)


class Laws(Table):
    """The constants of the models that turn steel loss into weaker materials."""

    yield_slope: Value = _constant("yield_slope", "Fall of fy / fy0 for each unit of loss.", effect("yield"))
    ductility_factor: Value = _constant(
        "ductility_factor", "Factor of the power law of ultimate strain.", effect("ductility")
    )
    ductility_exponent: Value = _constant(
        "ductility_exponent", "Exponent of the power law of ultimate strain.", effect("ductility")
    )
    cover_softening: Value = _constant(
        "cover_softening", "Coefficient of the cracked cover's loss of strength.", effect("cover")
    )
    rust_expansion: Value = _constant(
        "rust_expansion", "Volume of rust over that of the steel consumed, from 1 to 7.", effect("cover")
    )
    bond_decay: Value = _constant(
        "bond_decay", "Rate at which bond strength decays with loss.", in_a_beam(effect("bond"))
    )
    anchored_share: Value = _constant(
        "anchored_share",
        "Share of a bar's force that its anchorage holds unbonded, at most 1.",
        in_a_beam(effect("bond")),
    )
    yield_stress: LawName | None = key(
        "A published law in place of `yield_slope`; from Python, also a function of the loss.",
        None,
        only=effect("yield"),
    )
    ultimate_strain: LawName | None = key(
        "The same in place of the power law of ultimate strain.", None, only=effect("ductility")
    )
    stirrup_yield_stress: LawName | None = key("For the stirrups; left out, the bars' law.", None, only=effect("yield"))
    stirrup_ultimate_strain: LawName | None = key(
        "For the stirrups; left out, the bars' law.", None, only=effect("ductility")
    )

    @field_validator(*_BAR_LAWS, mode="wrap")
    @classmethod
    def _name_or_function(cls, given: object, as_name: ValidatorFunctionWrapHandler) -> object:
        return given if callable(given) else as_name(given)

    @field_serializer(*_BAR_LAWS)
    def _law_name(self, law: object) -> object:
        return getattr(law, "__name__", type(law).__name__) if callable(law) else law

    @model_validator(mode="after")
    def _replaced_constants(self) -> Self:
        replaced = {"yield_slope": self.yield_stress}
        replaced |= dict.fromkeys(("ductility_factor", "ductility_exponent"), self.ultimate_strain)
        for name, law in replaced.items():
            if law is not None and getattr(self, name) != getattr(DEFAULT_LAWS, name):
                raise InputError(f"{name} is a constant of the model that another law here replaces; remove one")
        return self

    def constants(self) -> DegradationLaws:
        return DegradationLaws(**dict(self))


RATE_KEYS = {
    "concentration": ("coefficient",),
    "penetration": ("penetration",),
    "current": ("current", "water_cement", "decay"),
    "measured": ("ages", "loss", "stirrup_loss", "remaining_diameter", "stirrup_remaining_diameter"),
}
_MEASURES = (("loss", "remaining_diameter"), ("stirrup_loss", "stirrup_remaining_diameter"))


class _Agents(NamedTuple):
    chloride: Chloride | None = None
    carbonation: Carbonation | None = None


def _agents(holder: Table, outer: _Agents | None = None) -> _Agents:
    """The exposure of a study, or of a pier or a zone within an `outer` one."""
    return _Agents(*(holder.own_or(name, getattr(outer, name, None)) for name in _Agents._fields))


class CorrosionKeys(Table):
    """The keys that `[corrosion]` shares with its zones."""

    rate: Literal["concentration", "penetration", "current", "measured"] | None = key(
        "The model of steel loss. A `loss` or a `remaining_diameter` implies `measured`.", None
    )
    faces: tuple[Face, ...] | None = key(
        "Only the steel on these faces corrodes. Left out, all of it may; a measured loss then falls on the faces of "
        "[chloride] and [carbonation].",
        None,
        min_length=1,
    )
    initiation: Value = quantity(
        "years", "Age at which bars and stirrups start; it overrides [chloride] and [carbonation].", None, ge=0
    )
    coefficient: Value = quantity(
        "1/year",
        "For `concentration`: the share of area lost a year for each unit of chloride. Where the contents name a unit, "
        "that is for each % or each kg/m³.",
        None,
        ge=0,
        usual=(0, 0.2),
    )
    penetration: Value = quantity(
        "mm/year", "For `penetration`: loss of radius.", None, ge=0, plausible=(0, 5), usual=(0.0005, 0.6)
    )
    current: Value = quantity(
        "uA/cm^2", "For `current`: its density.", None, ge=0, plausible=(0, 1e4), usual=(0.05, 50)
    )
    water_cement: Value = quantity(
        "",
        "For `current`, in its place: gives Vu and Stewart's current from the cover.",
        None,
        gt=0,
        lt=1,
        usual=(0.25, 0.8),
    )
    decay: bool = key("For `current`: multiply it by 0.85 t^-0.29, with t the years since initiation.", False)
    ages: Value = quantity(
        "years",
        "For `measured`: rising ages. Left out, one loss holds at every age.",
        None,
        ge=0,
        random=False,
        many=True,
    )
    loss: Value = quantity(
        "",
        "For `measured`: the exposed bars' loss of mass, or of average area, at each age.",
        None,
        usual=(0, 0.9),
        ge=0,
        le=1,
        many=True,
    )
    remaining_diameter: Value = quantity(
        "mm",
        "For `measured`, in place of `loss`: the exposed bars' diameter at each age.",
        None,
        ge=0,
        many=True,
        usual=(4, 60),
    )
    stirrup_loss: Value = quantity(
        "",
        "For `measured`: the stirrups' loss at each age. Left out, they lose the same depth of steel as the bars.",
        None,
        ge=0,
        le=1,
        many=True,
        only=HAS_STIRRUPS,
    )
    stirrup_remaining_diameter: Value = quantity(
        "mm",
        "For `measured`, in place of `stirrup_loss`: the stirrups' diameter at each age.",
        None,
        ge=0,
        many=True,
        usual=(1.5, 32),
    )
    pitting: bool = key("Take each bar's area at its deepest pit.", False)
    pitting_factor: Value = quantity(
        "",
        "Pit depth over average penetration; left out, a Gumbel draw for each bar.",
        None,
        ge=1,
        le=100,
        usual=(1, 15),
    )
    pit_length: Value = quantity(
        "mm", "Length of bar whose deepest pit is drawn; 100 if left out.", None, gt=0, plausible=(10, 1e5)
    )
    effects: tuple[Effect, ...] = key("What corrosion changes in the member.", EFFECTS)
    laws: Laws | None = key("Other constants for the degradation models.", None)
    law: Callable[..., Any] | None = key("From Python only: your own `law(steel, age)`, which replaces `rate`.", None)

    @field_serializer("law")
    def _law_name(self, law: object) -> str | None:
        return None if law is None else self.law_name

    @property
    def law_name(self) -> str:
        return getattr(self.law, "__name__", type(self.law).__name__)

    @property
    def measured(self) -> bool:
        return self.law is None and self.rate == "measured"

    @property
    def has_law(self) -> bool:
        return self.law is not None or self.rate is not None

    @property
    def stirrups_measured(self) -> bool:
        return self.stirrup_loss is not None or self.stirrup_remaining_diameter is not None

    def degradation_laws(self) -> DegradationLaws:
        return self.laws.constants() if self.laws else DEFAULT_LAWS

    @model_validator(mode="before")
    @classmethod
    def _implied_rate(cls, given: object) -> object:
        if isinstance(given, Mapping) and "law" not in given and any(name in given for name in _MEASURES[0]):
            return {"rate": "measured"} | dict(given)
        return given

    def _may_lack_law(self) -> bool:
        return True

    @model_validator(mode="after")
    def _fits_rate(self) -> Self:
        self.degradation_laws()
        if not self.pitting:
            keys_of(self, "pitting = false", (), ("pitting_factor", "pit_length"))
        elif self.pitting_factor is not None:
            keys_of(self, "a given pitting_factor", (), ("pit_length",))
        if self.law is not None:
            return self
        if self.rate is None:
            if self._may_lack_law() and not any(getattr(self, name) for name in itertools.chain(*RATE_KEYS.values())):
                return self
            raise InputError(f"rate is missing. Choose from: {', '.join(RATE_KEYS)}")
        foreign = tuple(name for rate, names in RATE_KEYS.items() if rate != self.rate for name in names)
        needed = {"current": (), "measured": ()}.get(self.rate, RATE_KEYS[self.rate])
        keys_of(self, f'rate = "{self.rate}"', needed, foreign)
        if self.rate == "current" and (self.current is None) == (self.water_cement is None):
            raise InputError('rate = "current" needs either current or water_cement')
        if self.rate == "measured":
            self._check_table()
        return self

    def _check_table(self) -> None:
        if (self.loss is None) == (self.remaining_diameter is None):
            raise InputError('rate = "measured" needs loss or remaining_diameter. Give one of them')
        if self.stirrup_loss is not None and self.stirrup_remaining_diameter is not None:
            raise InputError("give stirrup_loss or stirrup_remaining_diameter, not both")
        if self.ages is None:
            keys_of(self, "one loss for every age", (), ("initiation",))
        elif self.ages[-1] == 0 or np.any(np.diff(self.ages) <= 0):
            raise InputError("ages must rise, and end after age 0. Sort them and remove repeats")
        elif self.initiation is not None and ((self.loss and mean_of(self.loss[0]) == 0) or self.ages[0] == 0):
            caution("corrosion.initiation is not used: the measured table itself says when the loss starts.")
        for name in itertools.chain(*_MEASURES):
            if (given := getattr(self, name)) is None:
                continue
            if self.ages is None and len(given) > 1:
                raise InputError(f"{name} has {len(given)} values, and so needs ages. Add them")
            if self.ages is not None and len(given) != len(self.ages):
                raise InputError(f"{name} has {len(given)} values for {len(self.ages)} ages. Give one for each")
            steps = np.diff([mean_of(each) for each in given])
            if name.endswith("loss") and np.any(steps < 0):
                raise InputError(f"{name} falls with age. Give the total loss so far at each age")
            if name.endswith("diameter") and np.any(steps > 0):
                raise InputError(f"{name} grows with age. Give the diameter that is left at each age")

    def check_start(self, name: str, sources: list[_Agents]) -> None:
        """Refuse or warn of a model that lacks what starts it, under each of `sources` of exposure."""
        if self.rate == "concentration" and self.law is None and not all(each.chloride for each in sources):
            raise InputError(f'{name}.rate = "concentration" needs a [chloride] table. Add one, or change the rate')
        if (
            self.initiation is None
            and not self.measured
            and not all(each.chloride or each.carbonation for each in sources)
        ):
            caution(
                f"Corrosion is taken to start at age 0: no {name}.initiation, [chloride] or [carbonation] is given."
            )


class Zone(CorrosionKeys, Extent):
    """A length of the member that corrodes in its own way, on some or all of its faces.

    It takes every key of `[corrosion]`, and [inherits](#inheritance) those that it leaves out. Zones may share a length
    only on different faces.
    """

    chloride: Chloride | None = key("The keys of its chloride exposure that differ from the member's.", None)
    carbonation: Carbonation | None = key("The keys of its carbonation that differ from the member's.", None)


class Corrosion(CorrosionKeys):
    """How fast the steel is lost once it has started to corrode, and what the loss affects."""

    zones: tuple[Zone, ...] = key(
        "Where the member corrodes differently. Outside them the `rate` holds; with none, the member is sound there.",
        (),
    )

    def _may_lack_law(self) -> bool:
        return bool(self.zones)

    @model_validator(mode="after")
    def _zones_apart(self) -> Self:
        for number, zone in enumerate(self.zones):
            if not (zone.has_law or self.has_law):
                raise InputError(f"zones.{number} has no rate or loss, and nor has [corrosion]. Give it one")
        if self.initiation is not None and not self.has_law:
            raise InputError("initiation has no effect with no rate beside it. Move it into the zones")
        for (first, one), (second, other) in itertools.combinations(enumerate(self.zones), 2):
            start = max(one.extent[0], other.extent[0])
            end = min(one.extent[1], other.extent[1])
            faces = (set(named_faces(each.faces or self.faces or ("all", "inside"))) for each in (one, other))
            if end > start + SAME_PLACE and set.intersection(*faces):
                raise InputError(
                    f"zones.{first} and zones.{second} overlap on the same face from {start:g} mm. End one where the "
                    "other starts, or give them different faces"
                )
        return self

    def check_with(self, study: "Study") -> None:
        piers = study.bridge.piers if study.bridge else ()
        users = [pier for pier in piers if pier.exposed and pier.own_or("corrosion", study.corrosion) is self]
        sources = [_agents(pier, _agents(study)) for pier in users] if piers else [_agents(study)]
        if self.has_law:
            self.check_start("corrosion", sources)
        if self.zones and study.design:
            raise InputError("corrosion.zones: [design] sizes one section, and takes no zones. Remove them")
        for number, zone in enumerate(self.zones):
            name = f"corrosion.zones.{number}"
            if users or not piers:  # otherwise every pier has a copy of its own, or is sound
                zone.check_within(name, [pier.height for pier in users] if piers else study.lengths)
            zone.check_start(name, [_agents(zone, outer) for outer in sources])
        constant = any(each.measured and each.ages is None for each in (self, *self.zones))
        if constant and study.today is not None and study.ages[-1] > study.today:
            caution(
                "A measured loss with no ages holds at every age, so later results leave out further corrosion and "
                "are on the unsafe side. Give the age of the measurement in ages, and initiation."
            )
