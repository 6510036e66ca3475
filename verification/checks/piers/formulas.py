"""A pier's lap, the shear of its wrap, and its capacity by two codes, against the published formulas."""

import math
from collections.abc import Iterator

from verification.checks.piers import scripted
from verification.checks.piers.whole_height import ductile
from verification.draws import piers
from verification.frame import Disagreement, Trial, changed, check, compare, public
from verification.frame.source import short
from verification.references.piers import formulas, shear
from verification.references.piers.bending import bend
from verification.references.piers.described import lengths


@check(families=["uniform_pier", "zoned_pier"])
def lap_by_model_code(trial: Trial) -> Iterator[Disagreement]:
    """A short lap of bars that stand close together, or far apart."""
    source = trial.source
    section = trial.study["section"]
    diameter = section["bars"][0]["diameter"]
    perimeter = 4 * (piers.depth(section) + section.get("width", 0)) / 2 - 8 * section["cover"]
    if "diameter" in section:
        perimeter = math.pi * (section["diameter"] - 2 * section["cover"])
    count = 4 * round(perimeter / diameter / source.uniform("pitch", 2.6, 4.2) / 4)
    changes = {
        "corrosion": None,
        "steel.surface": None,
        "section.bars": [{"count": count, "diameter": diameter}],
        "section.stirrups.spacing": source.uniform("tie spacing", 200, 330),
        "pier.failure_modes": ["splice"],
        "pier.capacity_factor": None,
        "pier.splice_length": short(diameter * source.uniform("lap", 9, 18)),
    }
    study = changed(trial.study, changes)
    column = lengths(study)[0].column
    load = 1e3 * study["pier"]["axial_load"]
    stresses = [formulas.lap_stress(column, changes["pier.splice_length"], ties) for ties in (False, True)]
    least, most = (formulas.lapped_moment(column, load, stress) / 1e6 for stress in stresses)
    found = scripted.pushover(study).peak.moment
    expected = min(max(found, least), most)
    yield from compare("lap-moment", "the peak moment", found, expected, rel=0.05, other=study)


@check(families=["jacketed_pier"])
def wrap_keeps_the_codes_cap(trial: Trial) -> Iterator[Disagreement]:
    """Once the struts would crush, more plies add no shear strength."""
    study = changed(trial.study, {"corrosion": None, "pier.failure_modes": None})
    cap = shear.most_from_reinforcement(lengths(study)[0].column)
    enough = cap / (0.95 * 2 * 230_000 * 0.004 * 0.8 * piers.depth(study["section"]) * math.pi / 4)
    plies = short(enough * trial.source.uniform("plies", 1.1, 1.6))
    thin, thick = (changed(study, {"jacket": {"kind": "frp", "thickness": times * plies}}) for times in (1, 2))
    found, expected = (scripted.capacity(each).shear_strength for each in (thick, thin))
    yield from compare("wrap-shear", "the shear strength with twice the plies", found, expected, rel=0.03, other=thick)
    bare = scripted.capacity(changed(study, {"jacket": None})).shear_strength
    if expected > bare + 1.15 * cap / 1e3:
        detail = f"the wrap adds {expected - bare:.0f} kN, and ties and wrap may carry {cap / 1e3:.0f} together"
        yield Disagreement("wrap-shear-high", detail, other=thin)


@check(lambda study: study["section"]["shape"] != "box", families=["uniform_pier", "zoned_pier"])
def caltrans_by_its_criteria(trial: Trial) -> Iterator[Disagreement]:
    """Bars of No. 10 or less, and of No. 11 or more, in a solid pier so well tied that their strain sets the limit."""
    study = changed(ductile(trial), {"pier.hinge_length": None, "steel.ultimate_strain": None})
    group = study["section"]["bars"][0]
    area = group["count"] * group["diameter"] ** 2
    for size, least, most, strain in (("small", 22, 32, 0.12), ("large", 36, 50, 0.09)):
        diameter = trial.source.uniform(size, least, most)
        bars = [{"count": 4 * min(max(round(area / diameter**2 / 4), 3), 12), "diameter": diameter}]
        sized = changed(study, {"section.bars": bars, "steel.ultimate_strain": strain})
        pier = sized["pier"]
        expected = formulas.caltrans_displacement(lengths(sized)[0].column, 1e3 * pier["axial_load"], pier["height"])
        found = public("rcdeg.structure.caltrans_displacement")(scripted.scripted_pier(sized))
        yield from compare(f"caltrans-{size}-bars", "Caltrans' capacity", found, expected, rel=0.06, other=sized)


@check(families=["uniform_pier", "zoned_pier"])
def eurocode_by_its_formula(trial: Trial) -> Iterator[Disagreement]:
    """The code does not say where the web begins, so the bars beside the top row may count either way."""
    study = piers.column(trial.source, ["rectangle"])
    pier = study["pier"]
    described = (lengths(study)[0].column, 1e3 * pier["axial_load"], pier["height"])
    least, most = (formulas.eurocode_displacement(*described, within) for within in (0, 0.15))
    found = public("rcdeg.structure.eurocode_displacement")(scripted.scripted_pier(study))
    yield from compare(
        "eurocode-sway", "Eurocode 8's capacity", found, min(max(found, least), most), rel=0.03, other=study
    )


@check(families=["own_model"])
def interaction_by_fibres(trial: Trial) -> Iterator[Disagreement]:
    column = lengths(trial.study)[0].column
    for row in trial.results.interaction.query("status == 'ok'").itertuples():
        expected = bend(column, 1e3 * row.axial_load_kn).moment.max() / 1e6
        what = f"the moment under {row.axial_load_kn:.0f} kN"
        yield from compare("interaction-moment", what, row.fe_moment_knm, expected, rel=0.03)
