"""Beams with a repair plan."""

from verification.draws.materials import scattered
from verification.frame import Source, Study, family
from verification.frame.source import short


@family(weight=1.5, variants=0)
def sampled_repairs(source: Source) -> Study:
    """Each beam keeps its own rate. A zone near a support corrodes faster, and may or may not govern."""
    study = _beam(source)
    diameter = study["section"]["bars"][0]["diameter"]
    years = source.log_uniform("years to the limit", 14, 60)
    rate = study["maintenance"]["limits"][0] * diameter / 4.5 / years
    start = source.log_uniform("initiation", 8, 85)
    study["corrosion"] |= _random_rate(source, start, rate)
    study["sampling"] = {"samples": source.integer("samples", 6, 10), "seed": source.integer("seed", 0, 99)}
    if source.chance("zone", 0.35):
        zone = _random_rate(source.part("zone"), 0.5 * start, rate * source.uniform("zone's pace", 1.3, 2.6))
        zone["end"] = short(study["beam"]["span"] * source.uniform("zone's end", 0.05, 0.25))
        study["corrosion"]["zones"] = [zone]
        study["corrosion"]["effects"] = ["area", "yield"]
        study["steel"]["fu_ratio"] = 1.0
    elif source.chance("measured", 0.4):
        loss = short(study["maintenance"]["limits"][0] * source.uniform("share of the limit", 0.3, 0.7))
        study["maintenance"]["measured"] = {"age": short(start + years / 2), "loss": loss, "sd": short(loss / 4)}
    return study


@family(weight=1.5, variants=1)
def gamma_repairs(source: Source) -> Study:
    """A gamma process about a measured table, and perhaps a measured loss of capacity."""
    study = _beam(source)
    plan = study["maintenance"]
    last = study["ages"][-1]
    limit = plan["limits"][0]
    study["corrosion"] |= {"ages": [0.0, last], "loss": [0.0, short(limit * source.uniform("loss", 1.1, 1.7))]}
    plan["gamma_rate"] = source.log_uniform("gamma rate", 50, 400)
    if source.chance("named process"):
        plan["process"] = "gamma"
    if source.chance("measured"):
        plan["measured"] = {"age": short(last * source.uniform("age", 0.2, 0.4)), "loss": short(0.5 * limit)}
    return study


def _beam(source: Source) -> Study:
    width = source.uniform("width", 280, 450)
    section: Study = {"shape": "rectangle", "width": width, "cover": source.uniform("cover", 25, 45)}
    section["height"] = short(width * source.uniform("slenderness", 1.5, 2.2))
    section["bars"] = [{"count": source.integer("count", 3, 4), "diameter": source.uniform("diameter", 17, 26)}]
    section["stirrups"] = {"diameter": source.uniform("stirrups", 9, 13), "spacing": source.uniform("spacing", 80, 220)}
    if source.chance("weak in shear", 0.35):
        section["bars"] = [{"count": 4, "diameter": source.uniform("heavy bars", 26, 33)}]
        section["stirrups"]["diameter"] = source.uniform("light stirrups", 7, 11)
    last = source.uniform("last age", 70, 110)
    ages = [0.0, last]
    if source.chance("more ages"):
        ages = [0.0, short(last * source.uniform("second age", 0.2, 0.4)), short(0.65 * last), last]
    plan: Study = {"limits": [source.uniform("limit", 0.12, 0.32)]}
    if source.chance("own costs", 0.6):
        plan["corrective_cost"] = source.log_uniform("corrective", 1, 90_000)
        plan["preventive_cost"] = short(plan["corrective_cost"] * source.uniform("preventive", 0.05, 0.35))
        plan["discount_rate"] = source.uniform("discount", 0.015, 0.06)
    if source.chance("inspections", 0.4):
        plan["inspection_cost"] = short(
            plan.get("corrective_cost", 1) * source.log_uniform("inspection", 0.0005, 0.006)
        )
    if source.chance("own steps", 0.3):
        plan["step"] = source.choice("step", [0.5, 2.0])
        plan["horizon"] = 2.0 * source.integer("horizon", 40, 65)
    if source.chance("at yield", 0.2):
        plan["moment"] = "yield"
    if source.chance("own ratios", 0.3):
        plan["cost_ratios"] = [source.uniform("cost ratio", 0.03, 0.4)]
    return {
        "ages": ages,
        "concrete": {"fc": source.uniform("fc", 26, 44)},
        "steel": {"fy": source.uniform("fy", 380, 520), "fu_ratio": source.uniform("hardening", 1.05, 1.55)},
        "section": section,
        "beam": {"span": short(section["height"] * source.uniform("span over height", 7, 13))},
        "corrosion": {},
        "maintenance": plan,
    }


def _random_rate(source: Source, start: float, rate: float) -> Study:
    return {
        "rate": "penetration",
        "initiation": scattered(source, "initiation", short(start), source.uniform("initiation cov", 0.2, 0.6)),
        "penetration": scattered(source, "penetration", short(rate), source.uniform("rate cov", 0.2, 0.5)),
    }
