"""Whole beams whose steel a plain reference can follow: spans, bars that stop, and losses by zone."""

from collections.abc import Sequence

from verification.draws import girders, materials
from verification.frame import Source, Study
from verification.frame.source import short

EFFECTS = (
    ["area"],
    ["area", "yield"],
    ["area", "yield", "cover", "ductility", "confinement"],
    ["area", "bond", "cover"],
)


def beam(source: Source, shapes: Sequence[str], span_count: int, last_age: float) -> Study:
    """An intact beam, with its own weight."""
    section = girders.section(source, shapes, top_bars=span_count > 1, grades=True)
    span = short(girders.height_of(section) * source.uniform("span over height", 9, 16))
    study: Study = {"ages": [0.0, last_age], "concrete": materials.concrete(source), "steel": materials.steel(source)}
    study["concrete"]["unit_weight"] = source.uniform("unit weight", 22.5, 25.5)
    study["section"] = section
    study["beam"] = {"span": span}
    if span_count > 1:
        others = [short(span * source.uniform(f"span {index}", 0.7, 1.25)) for index in range(1, span_count)]
        study["beam"] = {"spans": [span, *others]}
    if "stirrups" in section and source.chance("stirrup zones", 0.3):
        spacing = section["stirrups"]["spacing"]
        wider = [short(spacing * source.uniform(f"spacing {index}", 1.1, 1.7)) for index in (1, 2)]
        section["stirrups"]["spacing"] = [spacing, *sorted(wider)[: source.integer("spacings", 1, 2)]]
    return study


def stop_bars(source: Source, study: Study) -> None:
    """Part of one layer stops: top bars about the first inner support, or else the bottom bars' second half."""
    source = source.part("cut-off")
    spans = study["beam"].get("spans") or [study["beam"]["span"]]
    bars = study["section"]["bars"]
    layer = bars[-1] if len(spans) > 1 else bars[0]
    kept = max(round(layer["count"] * source.uniform("kept", 0.3, 0.6)), 2)
    if "rows" in layer or layer["count"] - kept < 2:
        return
    extra = layer | {"count": layer["count"] - kept}
    layer["count"] = kept
    if len(spans) > 1:
        extra["start"] = short(spans[0] * source.uniform("start", 0.55, 0.72))
        extra["end"] = short(spans[0] + spans[1] * source.uniform("end", 0.3, 0.48))
    else:
        extra["start"] = short(spans[0] * source.uniform("start", 0.04, 0.16))
        extra["end"] = short(spans[0] * source.uniform("end", 0.84, 0.96))
    bars.append(extra)
    if source.chance("own anchorage", 0.4):
        study["beam"]["anchorage"] = source.choice("anchorage", [0.0, source.uniform("length", 500, 1100)])


def loss(source: Source, last_age: float, most: float) -> Study:
    """A measured table or a constant rate, which takes up to `most` of a bar by the last age."""
    share = source.uniform("loss", 0.15, 1) * most
    if source.chance("by rate", 0.3):
        start = source.uniform("initiation", 3, 20)
        return {"rate": "penetration", "initiation": start, "penetration": short(6 * share / (last_age - start))}
    table: Study = {"rate": "measured", "ages": [0.0, last_age], "loss": [0.0, short(share)]}
    if source.chance("stirrups measured", 0.7):
        table["stirrup_loss"] = [0.0, source.uniform("stirrup loss", 0, 0.6)]
    return table


def corrosion(source: Source, study: Study, zoned: bool) -> Study:
    """A loss all along, on some faces, or in one or two zones too."""
    source = source.part("corrosion")
    last_age = study["ages"][-1]
    table = loss(source, last_age, 0.12 if zoned else 0.35)
    if source.chance("some effects", 0.4):
        table["effects"] = source.choice("effects", EFFECTS)
    if source.chance("own laws", 0.25):
        table["laws"] = _laws(source, table.get("effects"))
    if (
        not zoned
        and any(layer["face"] == "top" for layer in study["section"]["bars"])
        and source.chance("one face", 0.4)
    ):
        # The underside of a flange is a bottom face too, and may reach the top bars.
        flanged = study["section"]["shape"] in ("tee", "polygon")
        faces = [layer["face"] for layer in study["section"]["bars"] if layer["face"] == "top" or not flanged]
        table["faces"] = [source.choice("face", faces)]
    if zoned:
        length = sum(study["beam"].get("spans") or [study["beam"]["span"]])
        count = source.integer("zones", 1, 2)
        table["zones"] = []
        for index in range(count):
            part = source.part(f"zone {index}")
            start = part.uniform("start", 0.03, 0.62)
            zone = loss(part, last_age, 0.5)
            zone["start"] = short(length * (index + start) / count)
            zone["end"] = short(length * (index + start + part.uniform("length", 0.07, 0.3)) / count)
            table["zones"].append(zone)
    return table


def _laws(source: Source, effects: list[str] | None) -> Study:
    laws = {
        "yield": {"yield_slope": source.uniform("yield slope", 0.2, 0.9)},
        "cover": {
            "cover_softening": source.uniform("cover softening", 0.05, 0.2),
            "rust_expansion": source.uniform("rust expansion", 1.7, 3),
        },
        "bond": {
            "bond_decay": source.uniform("bond decay", 3, 8),
            "anchored_share": source.uniform("anchored", 0.7, 1),
        },
        "ductility": {
            "ductility_factor": source.uniform("ductility factor", 0.12, 0.2),
            "ductility_exponent": source.uniform("ductility exponent", 0.35, 0.55),
        },
    }
    return {key: value for effect, table in laws.items() if effect in (effects or laws) for key, value in table.items()}
