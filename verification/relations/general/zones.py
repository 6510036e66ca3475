"""The same corrosion in other zones."""

from collections.abc import Iterator

from verification.frame import Disagreement, Excuse, Study, Trial, as_list, changed, check, compare, get
from verification.frame.source import short
from verification.references import steel_loss
from verification.relations.general import parts
from verification.relations.general.outcomes import Place, same

HAIR = 1 + 1e-4
MESH = 0.02


def _can_be_zoned(study: Study) -> bool:
    return parts.corrodes(study) and parts.length(study) is not None


@check(_can_be_zoned, general=True, share=2)
def zone_cut_in_two(trial: Trial) -> Iterator[Disagreement]:
    """A zone, or else the whole member, is cut in two. One part is changed by a hair, so that they are not merged."""
    first = parts.settled(parts.unshaken(trial.study))
    zones = parts.zones(first)
    if zones:
        zone = zones[0]
        rest = zones[1:]
    else:
        zone = first["corrosion"]
        rest = []
    start = zone.get("start", 0)
    end = zone.get("end", parts.length(first))
    cut = start + (end - start) * trial.source.uniform("cut", 0.1, 0.9)
    pieces = [parts.faster(zone, HAIR) | {"start": cut}]
    if zones:
        pieces.append(zone | {"end": cut})
    other = changed(first, {"corrosion.zones": pieces + rest})
    yield from same(trial, "zone-cut", first, other, how=f"cut at {cut:.0f} mm", rel=MESH)


@check(lambda study: _can_be_zoned(study) and get(study, "section.shape") in ("rectangle", "tee"), general=True)
def zone_for_each_face(trial: Trial) -> Iterator[Disagreement]:
    """One zone on two faces is written as a zone on each. A corner bar then lies in both, and corrodes once."""
    member = parts.without(parts.settled(parts.unshaken(trial.study)), *parts.EXPOSURE, "service_life")
    last_age = max([*as_list(member.get("ages")), 1])
    loss = trial.source.uniform("loss", 0.08, 0.3)
    zone = {"ages": [0, last_age], "loss": [0, loss], "stirrup_loss": [0, 1.5 * loss]}
    if trial.source.chance("part of the length"):
        zone |= {"start": 0.25 * parts.length(member), "end": 0.6 * parts.length(member)}
    faces = ["bottom", trial.source.choice("second face", ["sides", "left"])]
    first = member | {"corrosion": {"zones": [zone | {"faces": faces}]}}
    other = member | {"corrosion": {"zones": [zone | {"faces": [face]} for face in faces]}}
    yield from same(trial, "zone-by-face", first, other, how="with a zone for each face", rel=0.005)


@check(lambda study: _can_be_zoned(study) and get(study, "section.shape") in ("rectangle", "tee"), general=True)
def own_face_as_a_zone(trial: Trial) -> Iterator[Disagreement]:
    """Beside a mild zone on the sides, the member's own corrosion of its bottom is written as a zone too."""
    member = parts.without(parts.settled(parts.unshaken(trial.study)), *parts.EXPOSURE, "service_life")
    ages = [0, max([*as_list(member.get("ages")), 1])]
    loss = trial.source.uniform("loss", 0.08, 0.3)
    bottom = {"faces": ["bottom"], "ages": ages, "loss": [0, loss], "stirrup_loss": [0, loss]}
    sides = {"faces": ["sides"], "ages": ages, "loss": [0, 0.1 * loss], "stirrup_loss": [0, loss]}
    first = member | {"corrosion": {"zones": [sides, bottom]}}
    other = member | {"corrosion": bottom | {"zones": [sides]}}
    yield from same(trial, "own-face-as-zone", first, other, how="with the bottom as the member's own", rel=0.005)


def _soffit(trial: Trial, agent: str) -> Study:
    """The drawn beam with bars at the top and the bottom, and an `agent` that soon reaches the bottom ones alone."""
    age = max([*trial.study["ages"], 30])
    rate = {"dist": "lognormal", "mean": short(trial.source.uniform("loss of radius", 0.5, 1.5) / age), "cov": 0.2}
    exposures = {"chloride": {"diffusion": 90.0, "surface": 3.0, "critical": 0.5}, "carbonation": {"coefficient": 16.0}}
    bars = [{"count": 3, "diameter": 25.0, "face": face} for face in ("bottom", "top")]
    return {
        "ages": [age],
        "concrete": {"fc": 30.0},
        "steel": {"fy": 420.0},
        "beam": {"span": parts.length(trial.study)},
        "section": {"shape": "rectangle", "width": 400.0, "height": 900.0, "cover": 35.0, "bars": bars},
        agent: exposures[agent] | {"faces": ["bottom"]},
        "corrosion": {"rate": "penetration", "penetration": rate},
    }


@check(families=["rated_girder"], share=0.3)
def zone_that_shelters_a_face_is_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """A zone that adds an exposure of the top takes no loss from the bottom bars, unless the run says so."""
    agent = trial.source.choice("agent", ["chloride", "carbonation"])
    first = _soffit(trial, agent)
    other = changed(first, {"corrosion.zones": [{"start": 0.0, agent: {"faces": ["top"]}}]})
    found, expected = (trial.run(study).corrosion_bars.steel_loss.iloc[0] for study in (other, first))
    warned = Excuse(r"zones\.0 names no faces.*leaves out bottom", "too low")
    if not warned.given_by(trial.warnings):
        yield from compare("sheltered-face", "a bottom bar's loss", found, expected, rel=0.001, other=other)


@check(families=["rated_girder"], share=0.3)
def observed_loss_is_of_the_exposed_bars(trial: Trial) -> Iterator[Disagreement]:
    """As a measured loss is, so it is compared with the same loss if `corrosion.faces` repeats the exposure's."""
    other = _soffit(trial, trial.source.choice("agent", ["chloride", "carbonation"]))
    other["observations"] = [{"kind": "steel_loss", "age": other["ages"][0], "loss": 0.1}]
    first = changed(other, {"corrosion.faces": ["bottom"]})
    found, expected = (trial.run(study).observations.prior_mean.iloc[0] for study in (other, first))
    yield from compare("observed-bars", "observations.prior_mean", found, expected, rel=0.001, other=other)


def _has_idle_end(study: Study) -> bool:
    """Whether the last 3 % of the member bear little moment, and have all its bars and no zone."""
    if not _can_be_zoned(study) or not any(table in study for table in parts.ANALYSES):
        return False
    plain = all("start" not in group and "end" not in group for group in parts.bars(study))
    clear = all(zone.get("end", float("inf")) < 0.96 * parts.length(study) for zone in parts.zones(study))
    return plain and clear and get(study, "pier.top") != "fixed" and get(study, "beam.shear_span") is None


@check(_has_idle_end, general=True)
def zone_that_never_governs(trial: Trial) -> Iterator[Disagreement]:
    """A third of the bars go early, at a simple support or a pier's free top, where the moment is next to nothing."""
    yield from _with_idle_zone(trial, parts.unshaken(trial.study))


@check(lambda study: _has_idle_end(study) and "maintenance" in study, share=0.5)
def zone_that_never_governs_the_life(trial: Trial) -> Iterator[Disagreement]:
    yield from _with_idle_zone(trial, parts.without(trial.study, "reliability", "rating"))


def _with_idle_zone(trial: Trial, first: Study) -> Iterator[Disagreement]:
    first = parts.without(first, "observations")
    if "maintenance" in first:
        # The end is not idle in shear, which a plan follows only where there are stirrups.
        first = changed(first, {"section.stirrups": None})
    last_age = max([*as_list(first.get("ages")), 1])
    loss = trial.source.uniform("loss", 0.25, 0.35)
    zone = {
        "start": 0.97 * parts.length(first),
        "rate": "measured",
        "ages": [0, 0.4 * last_age, last_age],
        "loss": [0, loss, loss],
        "stirrup_loss": [0, 0, 0],
        "pitting": False,
        "faces": ["all"],
    }
    other = changed(first, {"corrosion.zones": [*parts.zones(first), zone]})
    yield from same(trial, "idle-zone", first, other, how="with a zone at the idle end", rel=0.03, only=_is_flexure)


def _is_flexure(place: Place) -> bool:
    if place.topic == "capacity":
        return place.column in ("fe_moment_knm", "analytical_moment_knm", "hogging_moment_knm")
    if place.table == "reliability":
        return place.label("limit_state") in ("flexure", "hogging")
    return place.topic == "maintenance"


@check(families=["rated_girder"], share=0.3)
def bars_elsewhere_are_not_of_a_zone(trial: Trial) -> Iterator[Disagreement]:
    """Thin bars that start beyond a zone change neither its loss, nor what an inspection there is compared with."""
    source = trial.source
    length = parts.length(trial.study)
    age = max(trial.study["ages"])
    rate = {"dist": "lognormal", "mean": short(source.uniform("loss of radius", 0.3, 1) / age), "cov": 0.2}
    zone = {"start": 0.0, "end": short(0.2 * length), "rate": "penetration", "initiation": 0.0, "penetration": rate}
    through = [bars for bars in as_list(trial.study["section"]["bars"]) if not {"start", "end"} & set(bars)]
    changes = {
        "section.bars": through,
        "corrosion": {"zones": [zone]},
        "observations": [{"kind": "steel_loss", "age": age, "loss": source.uniform("found", 0.05, 0.15), "zone": 0}],
    }
    first = changed(trial.study, changes | dict.fromkeys(("rating", "loads", "today", "pushover")))
    thin = {"count": 2, "diameter": 8.0, "face": source.choice("face", ["top", "bottom"]), "start": short(0.3 * length)}
    other = changed(first, {"section.bars": [*through, thin], "beam.anchorage": 0.0})
    for table, column in (("observations", "prior_mean"), ("corrosion_zones", "steel_loss")):
        found, expected = (trial.run(study)[table][column].iloc[-1] for study in (other, first))
        yield from compare("zone-counts-other-bars", f"{table}.{column}", found, expected, rel=0.001, other=other)


@check(families=["rated_girder", "pushed_beam"], share=0.3)
def thin_bars_spare_no_stirrups(trial: Trial) -> Iterator[Disagreement]:
    """Stirrups that were not measured lose the depth of steel that the thickest bars have lost."""
    loss = trial.source.uniform("loss", 0.05, 0.25)
    thick = trial.source.uniform("thick", 25, 36)
    bars = [
        {"count": 3, "diameter": thick, "face": "bottom"},
        {"count": trial.source.integer("thin bars", 2, 4), "diameter": 10.0, "face": "top"},
    ]
    changes = {
        "section.bars": bars,
        "section.stirrups": {"diameter": 12.0, "spacing": 200.0},
        "corrosion": {"loss": loss},
    }
    unused = ("rating", "loads", "pushover", "observations", "chloride", "carbonation")
    study = changed(trial.study, changes | dict.fromkeys(unused))
    found = trial.run(study).corrosion.stirrup_loss_mean.iloc[-1]
    expected = steel_loss.lost_area(steel_loss.lost_radius(loss, thick), 12.0)
    yield from compare("unmeasured-stirrups", "the stirrups' loss", found, float(expected), rel=0.001, other=study)


@check(families=["rated_girder"], share=0.3)
def carbonated_bars_lose_steel_or_are_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """Under a rate that follows the chloride, which comes from the other side."""
    salt = {"diffusion": trial.source.uniform("diffusion", 30, 90), "surface": 3.0, "critical": 0.5, "faces": ["top"]}
    rate = {"rate": "concentration", "coefficient": trial.source.uniform("coefficient", 0.001, 0.005)}
    study = _soffit(trial, "carbonation") | {"chloride": salt, "corrosion": rate}
    loss = trial.run(study).corrosion_bars.steel_loss.iloc[0]
    if loss < 0.001 and not Excuse("Carbonation starts some bars", "too low").given_by(trial.warnings):
        yield Disagreement("carbonated-and-sound", f"a carbonated bar has lost {loss:.2g}", other=study)
