"""A simple or continuous beam, in zones, with several of its analyses at once."""

from verification.draws import corrosion, materials, sections
from verification.draws.materials import scattered
from verification.families.mixed import exposure, traffic
from verification.frame import Source, Study, family, has_key
from verification.frame.source import short

FACES = (["all"], ["bottom"], ["bottom", "sides"], ["bottom", "left"])


@family(weight=3, variants=3)
def mixed_beam(source: Source) -> Study:
    study = _loaded_beam(source, source.chance("continuous", 0.35), source.chance("zoned", 0.6))
    if source.chance("rated"):
        study["rating"] = traffic.rating(source, _spans(study), _live_moment(source, study))
    else:
        _add_reliability(source, study)
    if source.chance("pushover", 0.3):
        study["pushover"] = {}
    _vary_bars(source, study)
    return study


@family(weight=0.5, variants=1)
def mixed_reliability(source: Source) -> Study:
    """The slow kinds of reliability: by pushovers, under a rating's vehicle, and after a proof load."""
    kind = source.choice("kind", ["by pushovers", "rated", "tested"])
    study = _loaded_beam(source, continuous=kind == "tested", zoned=False)
    live = _live_moment(source, study)
    if kind == "rated":
        study["rating"] = traffic.rating(source, _spans(study), live)
    _add_reliability(source, study)
    if kind == "by pushovers":
        study["reliability"] |= {"capacity": "fe", "pushovers": 30}
    if kind == "rated":
        _add_proof_load(source, study, {"ratio": source.uniform("proof ratio", 1.3, 1.8)})
    if kind == "tested":
        shear = 4000 * live / max(_spans(study))
        study["loads"]["live_shear"] = [{"dist": "gumbel", "mean": short(shear), "cov": 0.2}]
        effects = {"moment": short(1.6 * live), "hogging": short(1.3 * live), "shear": [short(1.6 * shear)]}
        _add_proof_load(source, study, effects)
    return study


@family(weight=1, variants=1)
def mixed_maintenance(source: Source) -> Study:
    study = exposure.with_scatter(source, _beam(source, False, ("penetration", "current")))
    study["sampling"] = {"samples": source.integer("samples", 4, 6), "seed": source.integer("seed", 0, 99)}
    study["maintenance"] = {"limits": [source.uniform("limit", 0.1, 0.25)]}
    if source.chance("fewer pushovers", 0.25):
        study["sampling"]["samples"] += 20
        study["pushover"] = {"samples": 5}
    return study


def _beam(source: Source, continuous: bool, rates: tuple[str, ...]) -> Study:
    ages = corrosion.ages(source)
    section = sections.beam_section(source, top_bars=continuous)
    span = short(section["height"] * source.uniform("slenderness", 9, 15))
    beam: Study = {"span": span}
    if continuous:
        beam = {"spans": [span, short(span * source.uniform("second span", 0.65, 1.2))]}
    return {
        "ages": ages,
        "concrete": materials.concrete(source),
        "steel": materials.steel(source),
        "section": section,
        "beam": beam,
        **exposure.attack(source, ages[-1], FACES, rates),
    }


def _loaded_beam(source: Source, continuous: bool, zoned: bool) -> Study:
    study = _beam(source, continuous, corrosion.RATES)
    spans = _spans(study)
    if zoned:
        study["corrosion"]["zones"] = corrosion.zones(source, sum(spans), study["ages"][-1], faces=FACES)
    dead_moment = source.uniform("dead", 0.12, 0.22) * _rough_moment(study)
    study["loads"] = {"dead": short(8e6 * dead_moment / max(spans) ** 2)}
    study["concrete"]["unit_weight"] = source.uniform("unit weight", 23, 25)
    return study


def _spans(study: Study) -> list[float]:
    return study["beam"].get("spans") or [study["beam"]["span"]]


def _live_moment(source: Source, study: Study) -> float:
    return _rough_moment(study) * source.uniform("live", 0.18, 0.3)


def _rough_moment(study: Study) -> float:
    """The weaker layer's moment, kN·m, by which the loads are sized."""
    layers = study["section"]["bars"]
    if "span" in study["beam"]:
        layers = layers[:1]
    area = min(0.785 * layer["count"] * layer["diameter"] ** 2 for layer in layers)
    return area * study["steel"]["fy"] * 0.8 * study["section"]["height"] / 1e6


def _vary_bars(source: Source, study: Study) -> None:
    """Give the last layer by its area, or in a grade of its own."""
    layer = study["section"]["bars"][-1]
    if source.chance("by area", 0.25):
        layer["area"] = short(0.7854 * layer["count"] * layer.pop("diameter") ** 2)
    if has_key("section.bars.fu") and len(study["section"]["bars"]) > 1 and source.chance("own grade", 0.4):
        layer["fy"] = source.uniform("layer's fy", 280, 520)
        layer["fu"] = short(layer["fy"] * source.uniform("layer's ratio", 1.15, 1.5))
        layer["ultimate_strain"] = source.uniform("layer's strain", 0.06, 0.14)


def _add_reliability(source: Source, study: Study) -> None:
    live = _live_moment(source, study)
    study["reliability"] = {"thickness_losses": [source.uniform("thickness loss", 1, 4)]}
    if source.chance("model uncertainty", 0.25):
        study["reliability"]["model_uncertainty"] = True
    if source.chance("uncorrected", 0.25):
        study["reliability"]["correct"] = False
    study["concrete"]["fc"] = scattered(source, "fc", study["concrete"]["fc"], 0.13)
    if "fu" not in study["steel"]:
        study["steel"]["fy"] = scattered(source, "fy", study["steel"]["fy"], 0.07)
    loads = study["loads"]
    loads["dead"] = {"dist": "normal", "mean": loads["dead"], "cov": 0.1}
    if "rating" in study:
        loads["live_ratio"] = {"dist": "gumbel", "mean": source.uniform("live ratio", 0.9, 1.3), "cov": 0.17}
        return
    loads["live_moment"] = {"dist": "gumbel", "mean": short(live), "cov": 0.2}
    if "spans" in study["beam"]:
        loads["live_hogging"] = {"dist": "gumbel", "mean": short(0.8 * live), "cov": 0.2}


def _add_proof_load(source: Source, study: Study, effects: Study) -> None:
    age = short(study["ages"][-1] * source.uniform("tested at", 0.2, 0.6))
    test = {"kind": "proof_load", "age": age, **effects}
    if has_key("observations.moving") and source.chance("driven across"):
        test["moving"] = True
    elif has_key("observations.position") and "ratio" not in effects:
        test["position"] = [short(_spans(study)[0] * source.uniform("parked at", 0.35, 0.55))]
        test["axle_spacing"] = source.uniform("axle spacing", 1100, 1800)
    study["observations"] = [test]
    study["reliability"]["samples"] = 2000
