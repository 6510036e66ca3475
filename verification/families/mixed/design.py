"""The least-cost design of a T-girder, or of a rectangular section."""

from verification.frame import Source, Study, family
from verification.frame.source import short


@family(weight=1, variants=2)
def mixed_design(source: Source) -> Study:
    study: Study = {
        "concrete": {"fc": {"dist": "lognormal", "mean": source.uniform("fc", 27, 42), "cov": 0.14}},
        "steel": {"fy": {"dist": "lognormal", "mean": source.uniform("fy", 400, 540), "cov": 0.08}},
    }
    if source.chance("girder"):
        study["concrete"]["unit_weight"] = source.uniform("unit weight", 23, 25)
        return study | _girder(source)
    return study | _section(source)


def _girder(source: Source) -> Study:
    span = source.uniform("span", 11_000, 19_000)
    shear = source.uniform("live shear", 150, 260)
    girder: Study = {
        "life": [source.uniform("life", 35, 70)],
        "bar_diameter": source.uniform("bar diameter", 28, 36),
        "steel_offset": source.uniform("steel offset", 140, 190),
        "cover": source.uniform("cover", 45, 75),
        "cost_ratio": source.uniform("cost ratio", 30, 80),
        "concrete_cost": source.uniform("concrete cost", 120, 260),
        "bars_must_fit": source.chance("bars must fit", 0.7),
    }
    if source.chance("lifetime cost", 0.2):
        girder["failure_cost"] = [source.log_uniform("failure cost", 3e5, 3e6)]
    else:
        girder["target"] = [source.uniform("target", 2.8, 4)]
    if source.chance("bounded"):
        girder["bounds"] = {
            "steel_area": [2000.0, 30_000.0],
            "flange_width": [source.uniform("least flange", 900, 1500), 2600.0],
            "flange_thickness": [source.uniform("least slab", 150, 200), 350.0],
            "web_width": [source.uniform("least web", 300, 400), 900.0],
            "web_height": [500.0, source.uniform("deepest web", 1300, 1900)],
            "stirrup_diameter": [source.uniform("least stirrup", 9, 12), 20.0],
            "spacing": [90.0, source.uniform("widest spacing", 350, 550)],
        }
    if source.chance("rounded", 0.4):
        step = source.choice("step", [10.0, 25.0])
        girder["rounding"] = {"bar_sizes": [28.0, 32.0, 36.0], "stirrup_sizes": [10.0, 12.0, 16.0], "step": step}
    return {
        "beam": {"span": span},
        "loads": {
            "dead": {"dist": "normal", "mean": source.uniform("dead", 9, 18), "cov": 0.15},
            "live_moment": {"dist": "normal", "mean": short(0.22 * shear * span / 1000), "cov": 0.22},
            "live_shear": [{"dist": "normal", "mean": short(shear * share), "cov": 0.22} for share in (1, 0.65)],
        },
        "corrosion": {
            "rate": "penetration",
            "initiation": source.uniform("initiation", 3, 20),
            "penetration": source.uniform("penetration", 0.015, 0.045),
            "effects": ["area"],
        },
        "design": {"girder": girder},
    }


def _section(source: Source) -> Study:
    depth = 20 * source.integer("least depth", 26, 32)
    section = {
        "width": source.uniform("width", 380, 480),
        "depth": [depth, depth + 60],
        "inset": [50, 70],
        "step": 20,
        "diameters": [16, 20, 25, 28],
        "rows": [{"count": source.integer("bars", 4, 6), "corners": source.chance("corners")}, {"count": 3}],
        "row_spacing": source.uniform("row spacing", 52, 70),
        "gap": source.uniform("gap", 20, 30),
        "cost_ratios": [source.uniform("cost ratio", 25, 90)],
        "target": source.uniform("target", 2.8, 3.8),
        "life": source.uniform("life", 35, 60),
    }
    kind = source.choice("live load", ["lognormal", "gumbel", "normal"])
    return {
        "loads": {"live_moment": {"dist": kind, "mean": source.uniform("moment", 200, 310), "cov": 0.15}},
        "chloride": {
            "diffusion": source.uniform("diffusion", 60, 200),
            "surface": source.uniform("surface", 1.5, 3),
            "critical": source.uniform("critical", 0.3, 0.6),
            "cell": source.uniform("cell", 7, 8.3),
        },
        "corrosion": {
            "rate": "concentration",
            "coefficient": source.uniform("coefficient", 0.002, 0.005),
            "effects": ["area"],
        },
        "design": {"section": section},
    }
