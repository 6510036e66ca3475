"""One beam gives one answer: in every analysis, drawn as a polygon, and from a script."""

import importlib
from collections.abc import Iterator

import numpy as np

from verification.draws.girders import height_of
from verification.frame import Disagreement, Study, Trial, changed, check, compare, get, has_key, public
from verification.references import fibres

COLUMNS = {
    "capacity": ("analytical_moment_knm", "fe_moment_knm"),
    "rating": ("utilisation",),
    "reliability": ("beta",),
}


def _presets_fixed(study: Study) -> Study:
    """fib's presets are distributions, which a reliability would count beside the load. Numbers take their place."""
    chloride = study.get("chloride", {})
    if chloride.get("model") != "fib":
        return {}
    fixed = {"chloride.ageing": chloride.get("ageing", 0.45)}
    if chloride.get("exposure") == "splash":
        fixed["chloride.convection"] = chloride.get("convection", 8.9)
    return fixed


@check(families=["exposed_section"])
def every_analysis_sees_the_same_steel(trial: Trial) -> Iterator[Disagreement]:
    """Capacity, rating and reliability each give the fibres' moment for the losses of `corrosion_bars`."""
    study = trial.study
    fy = trial.source.uniform("fy", 300, 520)
    fc = study["concrete"]["fc"]
    span = 12 * height_of(study["section"])
    changes: Study = {"steel": {"fy": fy}, "beam": {"span": span}, "pushover": {}, "ages": study["ages"][-1:]}
    changes["corrosion.effects"] = ["area", "yield"]
    layered = study["section"]["bars"][0].get("layout") != "ring"
    # With a drawn pitting factor, reliability has more random inputs than the load.
    known_pits = not study["corrosion"].get("pitting") or "pitting_factor" in study["corrosion"]
    if layered:
        changes |= {"concrete.unit_weight": 24, "rating": {"code": "eurocode"}}
        changes["loads"] = {"live_moment": {"dist": "normal", "mean": 400, "sd": 400}}
    if layered and known_pits:
        changes["reliability"] = {"correct": False, "thickness_losses": [0]}
    other = changed(study, changes | _presets_fixed(study))
    results = trial.run(other)

    grid = fibres.Grid.of(study["section"])
    bars = []
    for row in results["corrosion_bars"].itertuples():
        left = 1 - row.least_section_loss
        force = min(left, (1 - row.steel_loss) * (1 - row.steel_loss / 2))
        bars.append(fibres.Bars(row.y_mm, left * np.pi * row.diameter_mm**2 / 4, fy * force / max(left, 1e-9)))
    section = fibres.Section(grid, fc, bars, {1: 1.0, -1: 1.0})
    found = {"capacity": (results["capacity"]["analytical_moment_knm"].iloc[0], fibres.eurocode_block(fc), 1.0)}
    if "rating" in changes:
        sections = results["rating_sections"]
        middle = sections.loc[(sections["position_mm"] - span / 2).abs().idxmin()]
        found["rating"] = (middle["resistance"], fibres.eurocode_block(fc, 0.85 / 1.5), 1.15)
    if "reliability" in changes:
        weight = 24 * grid.polygon.area * span**2 / 8e12
        found["reliability"] = (
            weight + 400 + 400 * results["reliability"]["beta"].iloc[0],
            fibres.eurocode_block(fc),
            1.0,
        )
    intact = sum(np.pi * results["corrosion_bars"]["diameter_mm"] ** 2 / 4) * fy * grid.height / 1e6
    for name, (moment, block, gamma_s) in found.items():
        expected = float(fibres.ultimate(section, block, 1, gamma_s).moment) / 1e6
        what = f"the moment behind the {name}"
        yield from compare(f"steel-of-{name}", what, moment, expected, rel=0.012, absolute=0.002 * intact, other=other)


@check(
    lambda study: study["section"]["shape"] == "tee" and has_key("section.shape", "polygon"),
    families=["pushed_beam", "rated_girder", "reliable_beam"],
)
def tee_as_a_polygon(trial: Trial) -> Iterator[Disagreement]:
    tee = trial.study["section"]
    web = tee["width"] / 2
    flange = tee["flange_width"] / 2
    under = tee["height"] - tee["flange_thickness"]
    right = [[web, 0.0], [web, under], [flange, under], [flange, tee["height"]]]
    changes: Study = dict.fromkeys(f"section.{key}" for key in ("width", "height", "flange_width", "flange_thickness"))
    changes |= {"section.shape": "polygon", "section.points": right + [[-z, y] for z, y in reversed(right)]}
    other = changed(trial.study, changes)
    drawn = trial.run(other)
    for name, columns in COLUMNS.items():
        for column in columns if name in trial.results.tables else ():
            for found, expected in zip(drawn[name][column], trial.results[name][column], strict=True):
                slack = 0.06 * (column == "beta")
                what = f"the polygon's {column}"
                yield from compare("tee-as-polygon", what, found, expected, rel=0.02, absolute=slack, other=other)


def _can_be_scripted(study: Study) -> bool:
    section = study["section"]
    plain = all(set(layer) <= {"count", "diameter", "face", "rows"} for layer in section["bars"])
    spacings = isinstance(get(section, "stirrups.spacing"), list)
    return section["shape"] != "polygon" and plain and not spacings and "zones" not in study["corrosion"]


@check(_can_be_scripted, families=["pushed_beam"])
def script_gives_the_study_s_beam(trial: Trial) -> Iterator[Disagreement]:
    """The beam built and aged by the public functions, with the losses that the study reports."""
    structure = importlib.import_module("rcdeg.structure")
    study = trial.study
    table = study["section"]
    sizes = [table[key] for key in ("width", "height", "flange_width", "flange_thickness", "wall") if key in table]
    steel = {key: value for key, value in study["steel"].items() if key != "fu_ratio"}
    steel.setdefault("fu", steel["fy"] * study["steel"].get("fu_ratio", 1.25))
    section = structure.reinforce(
        getattr(structure, table["shape"].title())(*sizes),
        structure.Concrete(**study["concrete"]),
        structure.Steel(**steel),
        table["cover"],
        [structure.Layer(**layer) for layer in table["bars"]],
        structure.Stirrups(**table["stirrups"]) if "stirrups" in table else None,
    )
    if "spans" in study["beam"]:
        beam = structure.continuous_beam(section, spans=study["beam"]["spans"])
    else:
        beam = structure.Beam(section, **study["beam"])
    bars = trial.results["corrosion_bars"]
    aged = structure.corrode_member(
        beam,
        bar_loss=bars[bars["age_years"] == study["ages"][-1]]["steel_loss"].to_numpy(),
        stirrup_loss=trial.results["corrosion"]["stirrup_loss_mean"].iloc[-1],
        effects=study["corrosion"].get("effects", structure.EFFECTS),
        laws=structure.DegradationLaws(**study["corrosion"].get("laws", {})),
    )
    row = trial.results["capacity"].iloc[-1]
    found = structure.moment_capacity(aged.section)
    yield from compare("scripted-beam", "the script's moment", found, row["analytical_moment_knm"], rel=1e-4)
    if "span" in study["beam"]:
        found = public("rcdeg.engines.opensees.pushover")(aged).peak.moment
        yield from compare("scripted-beam", "the script's pushover", found, row["fe_moment_knm"], rel=1e-3)


@check(lambda study: len(study["beam"].get("spans", ())) > 1, families=["pushed_beam"], share=0.5)
def a_short_span_lends_no_arch_action(trial: Trial) -> Iterator[Disagreement]:
    """With like bars top and bottom and one spacing of the stirrups, every section has the same strength in shear."""
    bars = [{"count": 3, "diameter": 25.0, "face": face} for face in ("bottom", "top")]
    span = trial.study["beam"]["spans"][0]
    changes = {"section.bars": bars, "corrosion": None, "section.stirrups": {"diameter": 10.0, "spacing": 250.0}}
    equal = changed(trial.study, changes | {"beam": {"spans": [span, span]}, "ages": [0.0]})
    uneven = changed(equal, {"beam.spans": [span, span, span * trial.source.uniform("short", 0.25, 0.5)]})
    found, most = (trial.run(study).capacity.shear_capacity_kn.iloc[0] for study in (uneven, equal))
    yield from compare("short-span-shear", "the shear strength", found, min(found, most), rel=0.001, other=uneven)
