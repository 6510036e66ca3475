"""A pier as an inspection finds it, in bare numbers, so that the references of piers can read it."""

from collections.abc import Sequence

from verification.draws import materials, sections
from verification.frame import Source, Study, has_key
from verification.frame.source import short

SHAPES = ("circle", "rectangle", "circle", "octagon", "circle", "box")
FACES = (["front"], ["back"], ["left"], ["front", "back"])


def column(source: Source, shapes: Sequence[str] = SHAPES, slenderness: tuple[float, float] = (2.6, 8)) -> Study:
    """A sound, uniform cantilever."""
    section = sections.pier_section(source, shapes)
    section["stirrups"]["spacing"] = source.log_uniform("tie spacing", 55, 320)
    study = {"concrete": materials.concrete(source), "steel": materials.steel(source), "section": section}
    study["pier"] = {
        "height": short(depth(section) * source.uniform("slenderness", *slenderness)),
        "axial_load": short(squash_load(study) * source.log_uniform("load ratio", 0.035, 0.27)),
    }
    return study


def squash_load(study: Study) -> float:
    """The concrete's strength times the gross area, kN."""
    return study["concrete"]["fc"] * sections.gross_area(study["section"]) / 1000


def depth(section: Study) -> float:
    return section.get("diameter") or section["height"]


def losses(source: Source) -> Study:
    """A measured loss. The ties are nearer the face and thinner, so they lose the most."""
    bars = source.log_uniform("bar loss", 0.015, 0.4)
    table: Study = {"loss": bars, "stirrup_loss": source.uniform("tie loss", max(bars, 0.2), 0.97)}
    if source.chance("some faces", 0.3):
        table["faces"] = source.choice("faces", FACES)
    return table


def zone(source: Source, study: Study) -> Study:
    """A corroded length that starts at the base, in the hinge or above it."""
    source = source.part("zone")
    size = depth(study["section"])
    start = 0.0
    if source.chance("above the base", 0.83):
        start = short(size * source.uniform("start", 0.15, 1.3))
    end = min(start + size * source.uniform("length", 0.5, 2), study["pier"]["height"])
    return {"start": start, "end": short(end), **losses(source)}


def jacket(source: Source, study: Study, partial: float = 0.67) -> Study:
    """A shell or a wrap, which stops short of the top with the probability `partial`."""
    source = source.part("jacket")
    table: Study = {"kind": source.choice("kind", ["frp", "steel"])}
    if table["kind"] == "steel":
        table["thickness"] = source.uniform("shell", 5, 16)
        table["fy"] = source.uniform("fy", 235, 360)
        if source.chance("own gap", 0.3):
            table["gap"] = source.uniform("gap", 25, 75)
    else:
        table["thickness"] = source.uniform("plies", 1, 6)
        if source.chance("own fibre", 0.3):
            table["modulus"] = source.uniform("modulus", 70_000, 260_000)
            table["ultimate_strain"] = source.uniform("ultimate strain", 0.011, 0.022)
    if study["section"]["shape"] == "rectangle":
        table["corner_radius"] = source.uniform("corner radius", 20, 60)
    if source.chance("partial", partial):
        table["end"] = short(depth(study["section"]) * source.uniform("end", 0.4, 1.6))
    return table


def details(source: Source, study: Study) -> None:
    """Give the pier, by chance, the details of an old one and the options of its model."""
    pier = study["pier"]
    section = study["section"]
    if source.chance("plain bars", 0.15):
        study["steel"]["surface"] = "plain"
    if section["stirrups"].get("kind") != "spiral" and source.chance("open hooks", 0.15):
        section["stirrups"]["hook"] = 90
    if source.chance("lapped", 0.17):
        pier["splice_length"] = short(section["bars"][0]["diameter"] * source.uniform("lap", 15, 45))
    if source.chance("own mass", 0.3):
        pier["mass"] = short(pier["axial_load"] / 9.81 * source.uniform("mass", 0.8, 1.5))
    if source.chance("some modes", 0.17):
        pier["failure_modes"] = source.choice("modes", [[], ["shear", "axial"], ["buckling", "splice"]])
    capacity_factor(source, pier)


def capacity_factor(source: Source, pier: Study) -> None:
    """Give the pier, by chance, a capacity other than the model's."""
    if has_key("pier.capacity_factor") and source.chance("own capacity", 0.15):
        pier["capacity_factor"] = source.uniform("factor on the capacity", 0.5, 1.2)


def springs(source: Source, study: Study) -> None:
    """Give the pier, by chance, a footing and bearings from far softer than its columns to far stiffer."""
    pier = study["pier"]
    section = study["section"]
    bending = 0.3 * 28_000 * sections.gross_area(section) * depth(section) ** 2 / 14 * pier.get("columns", 1)
    sideways = 3 * bending / pier["height"] ** 3
    if source.chance("turning footing", 0.5):
        least = 0.05 if pier.get("top") == "fixed" else 3
        ratio = source.log_uniform("rotational stiffness", least, 60)
        pier["footing_rotational_stiffness"] = short(ratio * bending / pier["height"] / 1e6)
    if source.chance("sliding footing", 0.3):
        pier["footing_lateral_stiffness"] = short(sideways * source.log_uniform("lateral stiffness", 3, 50))
    if source.chance("bearings", 0.4):
        pier["bearing_stiffness"] = short(sideways * source.log_uniform("bearing stiffness", 0.05, 3))


def supports(source: Source, study: Study) -> None:
    """Make the pier, by chance, a bent, with a fixed top, a pinned base or springs."""
    pier = study["pier"]
    if source.chance("fixed top", 0.67):
        pier["top"] = "fixed"
        pier["height"] = short(1.4 * pier["height"])
    if source.chance("bent", 0.34):
        pier["columns"] = source.integer("columns", 2, 4)
        pier["axial_load"] = short(pier["columns"] * pier["axial_load"])
        if has_key("pier.column_spacing") and "top" in pier:
            pier["column_spacing"] = short(depth(study["section"]) * source.uniform("column spacing", 3.5, 7))
            if has_key("pier.mass_above_columns") and source.chance("mass above the columns", 0.6):
                pier["mass_above_columns"] = short(depth(study["section"]) * source.uniform("mass above", 0.5, 2))
    springs(source, study)
    capacity_factor(source, pier)
    if has_key("pier.base", "pinned") and pier.get("top") == "fixed" and source.chance("pinned base", 0.25):
        pier["base"] = "pinned"
        pier.pop("footing_rotational_stiffness", None)
