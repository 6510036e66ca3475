"""The tables of a whole bridge."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from rcdeg.errors import InputError
from rcdeg.study.schema.base import Value, key, quantity
from rcdeg.study.schema.conditions import CARBONATION_ACTS, CHLORIDE_ACTS, When, given
from rcdeg.study.schema.corrosion import Corrosion
from rcdeg.study.schema.durability import Carbonation, Chloride
from rcdeg.study.schema.jacket import Jacket
from rcdeg.study.schema.member import Column, Damped
from rcdeg.study.schema.section import Section

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study


class BridgePier(Column):
    """One pier of a bridge. A table given here [inherits](#inheritance) what it leaves out from the study's."""

    axial_load: Value = quantity(
        "kN", "Compression at the top; the weight of half of each span if left out.", None, gt=0, plausible=(1, 1e6)
    )
    exposed: bool = key("False keeps this pier free of corrosion.", True)
    section: Section | None = key("Its own section.", None)
    chloride: Chloride | None = key("Its own chloride exposure.", None, only=CHLORIDE_ACTS)
    carbonation: Carbonation | None = key("Its own carbonation.", None, only=CARBONATION_ACTS)
    corrosion: Corrosion | None = key(
        "Its own corrosion rate and effects.", None, only=When("if the pier is exposed", lambda pier, _: pier.exposed)
    )
    jacket: Jacket | None = key("Its own jacket.", None)


class Bridge(Damped):
    """A continuous elastic deck pinned to its piers and shaken transversely."""

    spans: Value = quantity(
        "mm", "From one abutment to the other.", gt=0, plausible=(2e3, 5e5), many=True, usual=(6000, 5e5)
    )
    deck_weight: Value = quantity("kN/m", "Seismic weight of the deck.", gt=0, plausible=(5, 5000), usual=(30, 1500))
    deck_stiffness: Value = quantity(
        "kN*m^2",
        "EI of the deck for bending in plan, which `[ida]` needs.",
        None,
        gt=0,
        usual=(1e6, 1e12),
        only=given("ida"),
    )
    abutments: Literal["pinned", "fixed", "free"] = key(
        "`pinned` holds the deck's ends transversely, `fixed` also against rotation in plan, `free` not at all.",
        "pinned",
        only=given("ida"),
    )
    deck_mass: Literal["distributed", "lumped"] = key(
        "Whether the deck's mass lies along its spans, or at its supports, which underestimates the piers' drift.",
        "distributed",
        only=given("ida"),
    )
    piers: tuple[BridgePier, ...] = key("In order from the first abutment.", min_length=1)

    @model_validator(mode="after")
    def _spans(self) -> Self:
        if len(self.spans) != len(self.piers) + 1:
            raise InputError(f"{len(self.piers)} piers need {len(self.piers) + 1} spans, not {len(self.spans)}")
        return self

    def check_with(self, study: "Study") -> None:
        if study.ida is not None and self.deck_stiffness is None:
            raise InputError("bridge.deck_stiffness is missing, and [ida] needs it. Give the deck's EI in plan")
