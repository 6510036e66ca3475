"""A study's pier built and analysed from Python, as a user's script would.

A run of a study starts a worker, which takes far longer than the pier does. So the checks that try many piers come
here, and `script_gives_the_studys_pier` ties the two together.
"""

from dataclasses import replace
from typing import Any

from verification.frame import Study, public
from verification.references.piers.column import Rod
from verification.references.piers.described import Length, covers, lengths, loss_of

DIRECTIONS = {"bottom": 1, "top": -1}


def capacity(study: Study) -> Any:
    return _made("displacement_capacity", scripted_pier(study))


def pushover(study: Study) -> Any:
    direction = DIRECTIONS.get(study["pushover"].get("direction"))
    return public("rcdeg.engines.opensees.pushover")(scripted_pier(study), direction)


def scripted_pier(study: Study) -> Any:
    """The `Pier` of a study whose bars are in rings or in layers at a depth, and whose losses are measured."""
    parts = lengths(study)
    stretches = [_made("Stretch", part.start, part.end, _section(study, part)) for part in parts]
    options = dict(study["pier"])
    if "failure_modes" in options:
        options["failure_modes"] = tuple(options["failure_modes"])
    return replace(_made("Pier", stretches[0].section, **options), stretches=tuple(stretches[1:]))


def _section(study: Study, part: Length) -> Any:
    level = (part.start + part.end) / 2
    column = part.column
    table = study["section"]
    sizes = {key: table[key] for key in ("diameter", "width", "height", "wall") if key in table}
    steel = {key: value for key, value in study["steel"].items() if key != "fu_ratio"}
    groups = [group for group in table["bars"] if covers(group, level)]
    section = _made(
        "reinforce",
        _made(table["shape"].title(), **sizes),
        _made("Concrete", **study["concrete"]),
        _made("Steel", **{**steel, "fu": column.fu}),
        table["cover"],
        [_bars(group) for group in groups],
        _made("Stirrups", **table["stirrups"]),
    )
    if column.shell:
        jacket = {key: value for key, value in study["jacket"].items() if key not in ("start", "end")}
        section = _made("jacketed", section, _made("Jacket", **jacket))
    losses = [loss_of(Rod(bar.y, bar.z, bar.diameter), column.outline, study, level) for bar in section.bars]
    return _made("corrode", section, losses, column.ties.loss, column.effects)


def _bars(group: Study) -> Any:
    return _made(group.get("layout", "ring").title(), group["count"], group["diameter"], depth=group.get("depth"))


def _made(name: str, *arguments: Any, **keys: Any) -> Any:
    return public(f"rcdeg.structure.{name}")(*arguments, **keys)
