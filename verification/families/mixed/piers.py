"""A pier or a bridge as found: in zones, on springs, in a jacket, and now and then shaken."""

from verification.draws import corrosion, materials, piers, sections, shaking
from verification.families.mixed import exposure, seismic
from verification.frame import File, Source, Study, family
from verification.frame.source import short

FACES = (["all"], ["left"], ["front"], ["back", "right"])


@family(weight=3, variants=3)
def mixed_pier(source: Source) -> Study:
    study = _pier(source, ("circle", "rectangle", "octagon", "circle", "box", "circle"))
    pier = study["pier"]
    if source.chance("zoned", 0.6):
        study["corrosion"]["zones"] = corrosion.zones(source, pier["height"], study["ages"][-1], 1, FACES)
    if source.chance("fixed top", 0.25):
        pier["top"] = "fixed"
    if source.chance("bearing", 0.2):
        pier["bearing_stiffness"] = source.log_uniform("bearing stiffness", 5e3, 1e5)
    if source.chance("footing", 0.2):
        pier["footing_rotational_stiffness"] = source.log_uniform("rotational stiffness", 3e6, 5e7)
        pier["footing_lateral_stiffness"] = source.log_uniform("lateral stiffness", 1e5, 3e6)
    if study["section"]["shape"] != "box" and source.chance("jacket", 0.35):
        study["jacket"] = jacket(source)
        study["jacket"]["end"] = short(pier["height"] * source.uniform("jacket's end", 0.15, 0.6))
        if source.chance("jacket starts higher", 0.2):
            study["jacket"]["start"] = short(study["jacket"]["end"] * source.uniform("jacket's start", 0.25, 0.5))
    study["pushover"] = {"interaction": False}
    if source.chance("cycled", 0.17):
        pier["hinge"] = source.choice("hinge", ["fibre", "takeda"])
        sway = pier["height"] * source.uniform("cyclic drift", 0.01, 0.025)
        study["pushover"]["cyclic_file"] = File("cycle.csv", f"displacement_mm\n{sway:.4g}\n{-sway:.4g}\n")
    return study


@family(weight=1, variants=1)
def mixed_risk(source: Source) -> Study:
    study = _pier(source, ("circle", "rectangle"))
    return study | seismic.analyses(source)


@family(weight=1, variants=4)
def mixed_bridge(source: Source) -> Study:
    study = _bridge(source)
    analysis = source.choice("analysis", ["none", "pushover", "inspection"])
    if analysis == "pushover":
        study["pushover"] = {"interaction": False}
    if analysis == "inspection":
        age = short(0.7 * study["ages"][-1])
        loss = source.uniform("loss found", 0.02, 0.08)
        study["observations"] = [{"kind": "steel_loss", "age": age, "loss": loss, "pier": 2}]
        study = exposure.with_scatter(source, study)
    return study


@family(weight=0.4, variants=1)
def mixed_shaken_bridge(source: Source) -> Study:
    study = _bridge(source)
    study["bridge"]["abutments"] = source.choice("abutments", ["pinned", "free", "fixed"])
    study["bridge"]["deck_mass"] = source.choice("deck mass", ["distributed", "lumped"])
    study["ida"] = {"engine": "compiled", "audit": 0, "records": shaking.records(source, 2)}
    return study


def _bridge(source: Source) -> Study:
    ages = corrosion.ages(source)
    section = sections.pier_section(source, ("circle", "rectangle"))
    depth = section.get("diameter") or section["height"]
    concrete = materials.concrete(source)
    spans = [source.uniform(f"span {index}", 22_000, 38_000) for index in range(3)]
    weight = source.uniform("load ratio", 0.05, 0.14) * concrete["fc"] * sections.gross_area(section) / spans[1]
    study = {
        "ages": ages,
        "concrete": concrete,
        "steel": materials.steel(source),
        "section": section,
        "bridge": {
            "spans": spans,
            "deck_weight": short(weight),
            "deck_stiffness": source.log_uniform("deck stiffness", 2e8, 3e9),
            "piers": [{"height": short(depth * source.uniform(f"pier {index}", 3.5, 7))} for index in range(2)],
        },
        "chloride": corrosion.chloride(source, FACES),
        "corrosion": corrosion.rate(source, ages[-1], ("penetration", "current", "concentration")),
    }
    if source.chance("sheltered pier", 0.25):
        study["bridge"]["piers"][0]["exposed"] = False
    return study


def jacket(source: Source) -> Study:
    source = source.part("jacket")
    if source.chance("frp"):
        return {"kind": "frp", "thickness": source.uniform("plies", 1, 4.5)}
    return {"kind": "steel", "thickness": source.uniform("shell", 6, 14), "fy": source.uniform("fy", 240, 360)}


def _pier(source: Source, shapes: tuple[str, ...]) -> Study:
    ages = corrosion.ages(source)
    section = sections.pier_section(source, shapes)
    concrete = materials.concrete(source)
    depth = section.get("diameter") or section["height"]
    load = source.uniform("load ratio", 0.04, 0.18) * concrete["fc"] * sections.gross_area(section) / 1000
    pier = {"height": short(depth * source.uniform("slenderness", 3, 7.5)), "axial_load": short(load)}
    piers.capacity_factor(source, pier)
    return {
        "ages": ages,
        "concrete": concrete,
        "steel": materials.steel(source),
        "section": section,
        "pier": pier,
        **exposure.attack(source, ages[-1], FACES),
    }
