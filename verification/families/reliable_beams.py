"""Beams under a reliability analysis, loaded so that crude sampling can find their index."""

from verification.draws import beams, girders
from verification.draws.materials import scattered
from verification.frame import Source, Study, family, has_key, means
from verification.frame.source import short
from verification.references import reliability

METHODS = ["form", "importance_sampling", "monte_carlo", "form", "subset_simulation", "lognormal"]


@family(weight=2, variants=0)
def reliable_beam(source: Source) -> Study:
    """Every method, under given effects or a vehicle."""
    span_count = source.choice("spans", [1, 1, 1, 2])
    study = _beam(source, span_count)
    study["reliability"]["method"] = source.choice("method", METHODS)
    if study["reliability"]["method"] == "monte_carlo":
        study["reliability"]["samples"] = 30_000
    loads = study["loads"]
    kind = source.choice("live load", ["moments", "shear", "vehicle", "shear"])
    if kind == "vehicle":
        span = max(study["beam"].get("spans") or [study["beam"]["span"]]) / 1000
        lanes = max(loads.pop("live_moment")["mean"] / (110 * span + 1.5 * span**2), 0.011)
        loads.pop("live_hogging", None)
        study["rating"] = {"code": source.choice("code", ["aashto", "eurocode"]), "distribution": short(lanes)}
        loads["live_ratio"] = {"dist": "gumbel", "mean": source.uniform("live ratio", 0.9, 1.1), "cov": 0.18}
        study["corrosion"]["effects"] = ["area", "yield", "cover"]
    if kind == "shear" and span_count == 1:
        _add_shear(source, study)
    return study


@family(weight=1, variants=0)
def reloaded_beam(source: Source) -> Study:
    """Live loads that are drawn anew in each period."""
    study = _beam(source, source.choice("spans", [1] * 5 + [2]))
    study["loads"]["live_period"] = source.choice("period", [1, 2, 5])
    for key in {"live_moment", "live_hogging"} & set(study["loads"]):
        study["loads"][key]["mean"] = short(0.9 * study["loads"][key]["mean"])
    study["reliability"]["method"] = source.choice("method", ["form", "importance_sampling"])
    return study


@family(weight=1.5, variants=0)
def tested_beam(source: Source) -> Study:
    """A simple span with a corroded length, which has carried a proof load or has survived."""
    study = _beam(source, 1)
    span = study["beam"]["span"]
    age = study["ages"][-1]
    kind = source.choice("kind", ["proof load", "proof load by a zone", "survived", "proof load by a zone"])
    finding: Study = {"kind": "survived", "age": round(age * source.uniform("survived to", 0.4, 0.8))}
    if kind != "survived":
        moment = short(study["loads"]["live_moment"]["mean"] * source.uniform("proof load", 1.15, 1.45))
        finding = {"kind": "proof_load", "age": age, "moment": moment}
        finding |= _placing(source, span)
    else:
        study["loads"]["live_period"] = 1
    if kind == "proof load by a zone":
        start = source.uniform("zone", 0.14, 0.24)
        loss = {"dist": "beta", "mean": source.uniform("zone's loss", 0.25, 0.36), "sd": 0.12, "min": 0, "max": 1}
        zone = {"start": short(start * span), "end": short((start + 0.07) * span), "loss": loss, "stirrup_loss": 0.0}
        study["corrosion"] = {"effects": ["area"], "zones": [zone]}
    study["observations"] = [finding]
    return study


def _placing(source: Source, span: float) -> Study:
    """How a proof load stood or moved."""
    how = source.choice("placing", ["not said", "parked", "not said", "tandem", "driven"])
    if how == "not said" or not has_key("observations.position"):
        return {}
    if how == "driven":
        return {"moving": True}
    places = [short(span * source.uniform("position", 0.3, 0.7))]
    if how == "tandem":
        return {"position": places, "axle_spacing": source.uniform("axle spacing", 1100, 1900)}
    return {"position": [short(span * source.uniform("first position", 0.2, 0.3)), *places]}


def _beam(source: Source, span_count: int) -> Study:
    age = 10.0 * source.integer("decades", 2, 5)
    study = beams.beam(source, ["rectangle", "tee", "box", "polygon"], span_count, age)
    study["steel"].pop("fu", None)
    study["concrete"] = {key: study["concrete"][key] for key in ("fc", "unit_weight")}
    if isinstance(study["section"]["stirrups"]["spacing"], list):
        study["section"]["stirrups"]["spacing"] = study["section"]["stirrups"]["spacing"][0]
    span = max(study["beam"].get("spans") or [study["beam"]["span"]]) / 1000
    dead = short(8 * girders.rough_moment(study) / span**2 * source.uniform("dead", 0.03, 0.1))
    study["loads"] = {"dead": {"dist": "normal", "mean": dead, "cov": 0.1}}
    study["concrete"]["fc"] = scattered(source, "fc", study["concrete"]["fc"], source.uniform("fc cov", 0.1, 0.18))
    study["steel"]["fy"] = scattered(source, "fy", study["steel"]["fy"], source.uniform("fy cov", 0.05, 0.1))
    rate = source.uniform("loss of radius", 0.3, 1) / age
    study["corrosion"] = {
        "rate": "penetration",
        "initiation": scattered(source, "initiation", source.uniform("initiation", 6, 24), 0.4),
        "penetration": scattered(source, "penetration", short(rate), source.uniform("rate cov", 0.2, 0.5)),
    }
    study["reliability"] = {"thickness_losses": [0.0, source.uniform("thickness", 1, 4)]}
    for key, name in [("live_moment", "flexure"), ("live_hogging", "hogging")][:span_count]:
        study["loads"][key] = _live_load(source, study, name)
    if source.chance("model factor", 0.3):
        bias = source.uniform("bias", 0.97, 1.08)
        study["reliability"]["flexure_factor"] = {"dist": "lognormal", "mean": bias, "cov": 0.07}
    if source.chance("own target", 0.4):
        study["reliability"]["target"] = source.uniform("target", 2, 3.3)
    return study


def _add_shear(source: Source, study: Study) -> None:
    study["loads"]["live_shear"] = [0.0, 0.0]
    study["loads"]["live_shear"] = [_live_load(source, study, name) for name in ("shear_1", "shear_2")]
    if source.chance("shear factor"):
        study["reliability"]["shear_factor"] = {"dist": "lognormal", "mean": 1.05, "cov": 0.12}


def _live_load(source: Source, study: Study, name: str) -> Study:
    """A load of a little over half of what the mean beam bears at the last age."""
    bearable = reliability.Beams(means(study), 1, 0).bearable(name, study["ages"][-1])[0]
    mean = max(short(bearable * source.uniform(f"{name} load", 0.5, 0.66)), 10.0)
    return {"dist": source.choice("live dist", ["gumbel", "lognormal", "normal"]), "mean": mean, "cov": 0.2}
