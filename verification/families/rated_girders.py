"""Girders and slab strips under a load rating."""

from itertools import pairwise

import numpy as np

from verification.draws import beams, girders
from verification.frame import File, Source, Study, family, has_key
from verification.frame.source import short
from verification.references import load_effects, trucks

SHAPES = ["tee", "box", "rectangle", "tee", "polygon", "rectangle"]


@family(weight=4.5, variants=1)
def rated_girder(source: Source) -> Study:
    span_count = source.choice("spans", [1, 2, 1, 2, 1, 3])
    study = beams.beam(source, SHAPES, span_count, source.uniform("age", 35, 90))
    return _rated(source, study, source.choice("code", ["aashto", "eurocode"]), span_count)


@family(weight=1, variants=1)
def rated_slab(source: Source) -> Study:
    """A strip with no stirrups, and little steel."""
    span_count = source.choice("spans", [1, 1, 2])
    study = beams.beam(source, ["slab"], span_count, source.uniform("age", 35, 90))
    _thin_the_steel(source, study)
    return _rated(source, study, source.choice("code", ["aashto"] * 5 + ["eurocode"]), span_count)


@family(weight=1, variants=0)
def rated_box(source: Source) -> Study:
    """A heavily reinforced box whose compressed flange has cracked over its bars."""
    study = beams.beam(source, ["box"], 1, source.uniform("age", 35, 90))
    diameter = source.uniform("diameter", 30, 40)
    count = int(source.uniform("filling", 0.34, 0.43) * study["section"]["width"] / diameter)
    study["section"]["bars"] = [
        {"count": 2 * count, "diameter": diameter, "face": "bottom", "rows": 2},
        {"count": count, "diameter": source.uniform("top diameter", 14, 26), "face": "top"},
    ]
    study = _rated(source, study, source.choice("code", ["aashto", "eurocode"]), 1)
    last = study["ages"][-1]
    study["corrosion"] = {"rate": "measured", "ages": [0.0, last], "loss": [0.0, source.uniform("loss", 0.1, 0.25)]}
    study["corrosion"]["stirrup_loss"] = [0.0, source.uniform("stirrup loss", 0.1, 0.4)]
    study["rating"].pop("end_anchorage", None)
    return study


def _rated(source: Source, study: Study, code: str, span_count: int) -> Study:
    strength = girders.rough_moment(study)
    if span_count > 1:
        strength = 1.2 * min(strength, girders.rough_moment(study, "top"))
    if source.chance("bars stop", 0.45):
        beams.stop_bars(source, study)
    study["corrosion"] = beams.corrosion(source, study, source.chance("zoned", 0.55))
    span = max(study["beam"].get("spans") or [study["beam"]["span"]]) / 1000
    permanent = 8 * strength / span**2
    study["loads"] = {"dead": short(permanent * source.uniform("dead", 0.01, 0.08))}
    if source.chance("surfaced", 0.7):
        study["loads"]["wearing_surface"] = short(permanent * source.uniform("wearing surface", 0.01, 0.05))
    study["rating"] = {"code": code} | _vehicle(source, code) | _factors(source, code, study)
    lanes = strength * source.uniform("live", 0.2, 0.4) / (100 * span + 1.5 * span**2)
    study["rating"]["distribution"] = short(max(lanes, 0.02))
    if source.chance("own shear distribution"):
        study["rating"]["shear_distribution"] = short(max(lanes * source.uniform("shear lanes", 0.9, 1.5), 0.02))
    if has_key("rating.envelope") and source.chance("envelope", 0.17):
        _give_an_envelope(source, study)
    elif has_key("rating.vehicles") and source.chance("further vehicles", 0.5):
        study["rating"] |= _further_vehicles(source, code)
    return study


def _give_an_envelope(source: Source, study: Study) -> None:
    """In place of the vehicle, a table of its effects at a few points of each span."""
    supports = np.cumsum([0, *(study["beam"].get("spans") or [study["beam"]["span"]])])
    points = source.integer("points a span", 7, 15)
    x = np.concatenate([np.linspace(start, end, points) for start, end in pairwise(supports)])
    within = np.concatenate([np.linspace(start + 0.01, end - 0.01, points) for start, end in pairwise(supports)])
    effects = load_effects.under_rating(study, within)
    moments = [effects.live_moment[1] / 1e6, -effects.live_moment[-1] / 1e6]
    shears = [effects.live_shear[1] / 1e3, -effects.live_shear[-1] / 1e3]
    rows = [",".join(f"{value:.2f}" for value in row) for row in zip(x, *moments, *shears, strict=True)]
    heading = "position_mm,sagging_knm,hogging_knm,positive_shear_kn,negative_shear_kn"
    vehicle = ("vehicle", "axle", "spacings", "lane", "impact", "distribution", "shear_distribution")
    study["rating"] = {key: value for key, value in study["rating"].items() if not key.startswith(vehicle)}
    study["rating"]["envelope"] = File("envelope.csv", "\n".join([heading, *rows, ""]))


def _further_vehicles(source: Source, code: str) -> Study:
    source = source.part("further")
    names = source.shuffled("names", [*trucks.LEGAL, "Lane-type", "HL-93", "LM1", "LM2"])[:3]
    if source.chance("all legal loads", 0.17):
        names = ["legal"]
    table: Study = {"vehicles": names}
    if code == "aashto":
        if source.chance("counted") and set(names) - {"HL-93", "LM1", "LM2"}:
            table["adtt"] = source.uniform("adtt", 300, 6000)
        if source.chance("own operating factor", 0.4):
            table["operating_factor"] = source.uniform("operating factor", 1.15, 1.35)
        if {"legal", "EV2", "EV3"} & set(names) and source.chance("own emergency factor", 0.7):
            table["emergency_factor"] = source.uniform("emergency factor", 1.1, 1.3)
    if source.chance("crane", 0.4):
        first = f"Crane,{source.uniform('front axle', 60, 130)},,{source.choice('lane', ['', 4.3])},"
        lines = [
            "vehicle,axle_kn,spacing_mm,lane_load_kn_per_m,live_factor",
            first + source.choice("factor", ["", "1.22"]),
        ]
        for index in range(source.integer("axles", 1, 5)):
            lines.append(
                f"Crane,{source.uniform(f'axle {index}', 90, 130)},{source.uniform(f'gap {index}', 1400, 3300)},,"
            )
        table["vehicle_file"] = File("vehicles.csv", "\n".join([*lines, ""]))
    return table


def _thin_the_steel(source: Source, study: Study) -> None:
    """Old slabs have little more than the minimum reinforcement, and short spans."""
    section = study["section"]
    area = section["width"] * section["height"] * source.uniform("steel ratio", 0.0016, 0.003)
    for layer in section["bars"]:
        layer["diameter"] = short((area / layer["count"] / 0.785) ** 0.5)
    for key, value in study["beam"].items():
        study["beam"][key] = [short(0.75 * span) for span in value] if key == "spans" else short(0.75 * value)


def _vehicle(source: Source, code: str) -> Study:
    source = source.part("vehicle")
    kind = source.choice("kind", ["the code's", "own", "the code's", "HL-93", "LM1", "own"])
    table: Study = {}
    if kind == "own":
        count = source.integer("axles", 2, 7)
        table["axles"] = [source.uniform(f"axle {index}", 45, 160) for index in range(count)]
        table["spacings"] = [source.log_uniform(f"spacing {index}", 1100, 6500) for index in range(count - 1)]
        if source.chance("lane load"):
            table["lane_load"] = source.uniform("lane", 3, 14)
    elif kind != "the code's":
        table["vehicle"] = kind
    if kind == "LM1" or (kind, code) == ("the code's", "eurocode"):
        if source.chance("national factors"):
            table["axle_factor"] = source.uniform("axle factor", 0.7, 1.1)
            table["lane_factor"] = source.uniform("lane factor", 0.6, 1.35)
    elif source.chance("own impact", 0.4):
        table["impact"] = source.uniform("impact", 0.08, 0.4)
    return table


def _factors(source: Source, code: str, study: Study) -> Study:
    """Each factor by itself, by chance."""
    ranges = {
        "dead_factor": (1.1, 1.4),
        "live_factor": (1.25, 1.8),
        "dead_relief_factor": (0.8, 1),
        "fc": (0.75 * study["concrete"]["fc"], study["concrete"]["fc"]),
        "fy": (0.82 * study["steel"]["fy"], study["steel"]["fy"]),
    }
    if "wearing_surface" in study["loads"]:
        ranges |= {"wearing_factor": (1.2, 1.55), "wearing_relief_factor": (0.6, 1)}
    if code == "aashto":
        ranges |= {"phi_flexure": (0.85, 0.95), "phi_compression": (0.68, 0.8), "phi_shear": (0.8, 0.92)}
        ranges |= {"aggregate": (10, 32)}
    else:
        ranges |= {"gamma_c": (1.25, 1.6), "gamma_s": (1.05, 1.2), "alpha_cc": (0.8, 1), "cot_theta": (1.3, 2.5)}
    if has_key("rating.end_anchorage"):
        ranges["end_anchorage"] = (150, 700)
    source = source.part("factors")
    table: Study = {
        key: source.uniform(key, *ends) for key, ends in ranges.items() if source.chance(f"own {key}", 0.25)
    }
    if has_key("rating.end_hooks") and source.chance("hooks given", 0.3):
        table["end_hooks"] = source.chance("hooks")
    if code == "aashto":
        table["condition_factor"] = source.uniform("condition", 0.85, 1)
        if source.chance("system", 0.65):
            table["condition_factor"] = source.uniform("fair condition", 0.96, 1)
            table["system_factor"] = source.uniform("system factor", 0.85, 0.92)
    return table
