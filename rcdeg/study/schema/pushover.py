"""The `[pushover]` table."""

from typing import TYPE_CHECKING, Literal

from rcdeg.errors import InputError
from rcdeg.study.schema.base import Table, Value, integer, key, quantity
from rcdeg.study.schema.conditions import given

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study


class Pushover(Table):
    """Loads the mean-valued beam, pier or piers to failure at each age. An empty table is enough."""

    direction: Literal["weaker", "bottom", "top"] = key(
        "The face of a pier's section that is stretched. `weaker` is the one that gives less strength at that age.",
        "weaker",
    )
    samples: int | None = integer(
        "How many of a beam's samples get a pushover of their own; all of them if left out.",
        None,
        ge=0,
        only=given("sampling"),
    )
    cyclic: Value = quantity(
        "mm", "A pier's top is also driven through these displacements in turn.", (), random=False, many=True
    )
    cyclic_file: str | None = key("As `cyclic`, from the column `displacement_mm` of a CSV or xlsx file.", None)
    interaction: bool | None = key(
        "Whether to draw up the axial force and moment diagram. If left out, for piers but not for a beam.", None
    )
    axial_loads: Value = quantity(
        "kN", "The diagram's loads, positive in compression. If left out, its whole range.", (), random=False, many=True
    )

    def check_with(self, study: "Study") -> None:
        if not (study.beam or study.pier or study.bridge) or (study.section is None and study.bridge is None):
            raise InputError("pushover: there is no member to push. Add [section] with [beam], [pier] or [bridge]")
        if self.axial_loads and not (study.beam is None if self.interaction is None else self.interaction):
            raise InputError("pushover: axial_loads are those of the interaction diagram. Set interaction = true")
        if self.cyclic and self.cyclic_file is not None:
            raise InputError("pushover: cyclic and cyclic_file both give a history. Remove one")
        if study.beam is not None and (self.cyclic or self.cyclic_file is not None or self.direction == "top"):
            raise InputError("pushover: a beam is loaded once, downwards. Remove cyclic, cyclic_file and direction")
        if study.beam is None and self.samples is not None:
            raise InputError("pushover.samples: only a beam's samples get a pushover here. Remove the key")
