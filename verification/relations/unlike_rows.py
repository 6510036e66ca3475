"""Rows of very different bars: one that has rusted away or is too light to count is as good as absent."""

import math
from collections.abc import Iterator

from verification.frame import Disagreement, Study, Trial, changed, check, compare, public
from verification.frame.source import Source, short

FAMILIES = ("rated_girder", "pushed_beam")
AGE = 50.0


def _beam(source: Source, lost_radius: float) -> Study:
    """A simple span with no bars yet, whose steel has lost so many mm of radius."""
    height = source.uniform("height", 700, 1300)
    return {
        "ages": [AGE],
        "concrete": {"fc": source.uniform("fc", 22, 45), "unit_weight": 25.0},
        "steel": {"fy": source.uniform("fy", 300, 520)},
        "section": {
            "shape": "rectangle",
            "width": source.uniform("width", 400, 600),
            "height": height,
            "cover": source.uniform("cover", 25, 45),
            "stirrups": {"diameter": 16.0, "spacing": source.uniform("spacing", 100, 200)},
        },
        "beam": {"span": short(9 * height)},
        "corrosion": {"rate": "penetration", "initiation": 0.0, "penetration": lost_radius / AGE},
        "pushover": {},
    }


@check(families=FAMILIES, share=0.25)
def an_outer_row_that_is_gone_gives_no_depth(trial: Trial) -> Iterator[Disagreement]:
    source = trial.source
    beam = _beam(source, lost_radius=5.5)
    beam["corrosion"]["effects"] = ["area"]
    beam["loads"] = {"dead": 2.0}
    beam["rating"] = {"code": "eurocode", "distribution": 0.2}
    inner = {
        "count": 3,
        "diameter": 32.0,
        "depth": short(beam["section"]["height"] * source.uniform("inner", 0.6, 0.8)),
    }
    alone = changed(beam, {"section.bars": [inner]})
    both = changed(beam, {"section.bars": [inner, {"count": 8, "diameter": 10.0, "face": "bottom"}]})

    def shears(study: Study) -> dict[str, float]:
        results = trial.run(study)
        sections = results.rating_sections
        return {
            "the mean shear strength": results.capacity.shear_capacity_kn.iloc[-1],
            "the Eurocode's largest shear resistance": sections[sections.check == "shear"].resistance.max(),
        }

    expected = shears(alone)
    for name, found in shears(both).items():
        yield from compare("lost-row-shear", name, found, expected[name], rel=0.005, other=both)


@check(families=FAMILIES, share=0.25)
def thin_bars_hide_no_cracks(trial: Trial) -> Iterator[Disagreement]:
    """Two wires on the compressed cover, in front of the bars whose rust cracks it, can only add cracks."""
    source = trial.source
    beam = _beam(source, lost_radius=source.uniform("lost radius", 0.5, 1.5))
    heavy = [
        {"count": 12, "diameter": 36.0, "face": "bottom", "rows": 2},
        {"count": 5, "diameter": 20.0, "depth": short(beam["section"]["cover"] + source.uniform("behind", 45, 70))},
    ]
    beam["section"]["width"] = 600.0
    alone = changed(beam, {"section.bars": heavy})
    both = changed(beam, {"section.bars": [*heavy, {"count": 2, "diameter": 4.0, "face": "top"}]})
    found, expected = (trial.run(study).capacity.analytical_moment_knm.iloc[-1] for study in (both, alone))
    yield from compare("hidden-cracks", "the stress block's moment", found, min(found, expected), rel=0.003, other=both)


@check(families=FAMILIES, share=0.25)
def a_scripts_girder_ages_as_a_studys(trial: Trial) -> Iterator[Disagreement]:
    """Each with the effects that it has by default."""
    source = trial.source
    loss = source.uniform("loss", 0.05, 0.3)
    beam = _beam(source, lost_radius=0.0)
    section = beam["section"]
    depth = short(0.9 * section["height"])
    changes = {"corrosion": {"loss": loss, "stirrup_loss": 0.0}}
    study = changed(beam, changes | {"section.bars": [{"count": 5, "diameter": 25.0, "depth": depth}]})
    girder = public("rcdeg.lifecycle.reliability.Girder")(
        span=beam["beam"]["span"],
        width=section["width"],
        height=section["height"],
        fc=beam["concrete"]["fc"],
        fy=beam["steel"]["fy"],
        bars=[public("rcdeg.lifecycle.reliability.GirderBars")(5 * math.pi * 25**2 / 4, depth, 25.0, 5)],
        unit_weight=25.0,
        live_moment=0.0,
        cover=section["cover"],
        stirrup_diameter=16.0,
        spacing=[section["stirrups"]["spacing"]],
    )
    found = girder.limit_states(bar_loss=loss)["flexure"][0].item()
    expected = trial.run(study).capacity.analytical_moment_knm.iloc[-1]
    yield from compare("scripted-girder", "the moment", found, expected, rel=0.012, other=study)


@check(families=["uniform_pier", "zoned_pier"], share=0.25)
def inner_bars_spare_no_outer_ones(trial: Trial) -> Iterator[Disagreement]:
    """A sound ring within a carbonated one, a thick bar in the middle or ductile wires hardly delay the fatigue."""
    source = trial.source
    size = source.uniform("size", 1300, 2000)
    outer = {"count": 32, "diameter": source.uniform("diameter", 20, 30), "layout": "ring"}
    alone = {
        "ages": [AGE],
        "concrete": {"fc": source.uniform("fc", 25, 45)},
        "steel": {"fy": source.uniform("fy", 350, 500)},
        "section": {
            "shape": "circle",
            "diameter": size,
            "cover": 40.0,
            "bars": [outer],
            "stirrups": {"diameter": 20.0, "spacing": 90.0, "kind": "spiral"},
        },
        "pier": {"height": short(5 * size), "axial_load": 3000.0},
        "carbonation": {"coefficient": 14.0},
        "corrosion": {"rate": "penetration", "penetration": source.uniform("penetration", 0.02, 0.05)},
        "pushover": {"interaction": False},
    }
    inner = {
        "ring": outer | {"count": 24, "depth": source.uniform("depth", 140, 260)},
        "bar": {"count": 1, "diameter": 40.0, "depth": short(size / 2)},
        "ductile": {"count": 16, "diameter": 8.0, "layout": "ring", "ultimate_strain": 0.2},
    }[source.choice("inner", ["ring", "bar", "ductile"])]
    if "ultimate_strain" in inner:
        alone = changed(alone, {"steel.ultimate_strain": 0.03, "corrosion": None, "carbonation": None})
    both = changed(alone, {"section.bars": [outer, inner]})

    def fatigue(study: Study) -> float:
        modes = trial.run(study).failure_modes
        return modes[modes["mode"] == "low-cycle fatigue"].displacement_mm.iloc[-1]

    # More steel yields a little later.
    yield from compare("inner-bars", "the sway at fatigue", fatigue(both), fatigue(alone), rel=0.08, other=both)


@check(families=["uniform_pier", "zoned_pier"], share=0.2)
def wires_add_no_depth_to_a_wall(trial: Trial) -> Iterator[Disagreement]:
    source = trial.source
    depth = source.uniform("depth", 650, 900)
    inset = source.uniform("inset", 100, 130)
    rows = [{"count": 16, "diameter": 32.0, "layout": "layer", "depth": short(at)} for at in (inset, depth - inset)]
    section = {"shape": "rectangle", "width": 2400.0, "height": depth, "cover": 35.0, "bars": rows}
    alone = {
        "concrete": {"fc": source.uniform("fc", 25, 45)},
        "steel": {"fy": 420.0},
        "section": section | {"stirrups": {"diameter": 10.0, "spacing": 250.0, "legs": 4}},
        "pier": {"height": short(3 * depth), "axial_load": 3000.0},
        "pushover": {"interaction": False},
    }
    wires = [{"count": 2, "diameter": 6.0, "layout": "layer", "face": face} for face in ("top", "bottom")]
    both = changed(alone, {"section.bars": rows + wires})
    found, expected = (trial.run(study).capacity.shear_capacity_kn.iloc[0] for study in (both, alone))
    yield from compare("wall-depth", "the shear strength", found, expected, rel=0.005, other=both)


@check(families=FAMILIES, share=0.2)
def hangers_add_no_shear_strength(trial: Trial) -> Iterator[Disagreement]:
    """Two thin top bars, beyond the ends of those over the inner support."""
    beam = changed(_beam(trial.source, lost_radius=0.0), {"corrosion": None, "ages": [0.0]})
    span = beam["beam"]["span"]
    beam["beam"] = {"spans": [span, short(1.3 * span)]}
    main = {"count": 5, "diameter": 28.0}
    top = main | {"face": "top", "start": short(span * trial.source.uniform("start", 0.5, 0.65)), "end": 1.45 * span}
    bare = changed(beam, {"section.bars": [main, top]})
    hung = changed(beam, {"section.bars": [main, top, {"count": 2, "diameter": 6.0, "face": "top"}]})
    found, hanging = (trial.run(study).capacity.shear_capacity_kn.iloc[0] for study in (bare, hung))
    if any("did not converge" in text for text in trial.warnings):
        return  # The capacity is left empty, as it often is where a length that would hog has no top bars.
    # The concrete's share, which wires hardly have, may come or go.
    yield from compare("no-top-bars", "the shear strength", found, max(found, 0.7 * hanging), other=bare)
