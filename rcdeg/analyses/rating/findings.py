"""What the rating says, and every factor that it rests on."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rcdeg.analyses.account import Account
from rcdeg.analyses.capacity import pushover
from rcdeg.analyses.capacity.along import warn_of_top_steel
from rcdeg.analyses.context import Run
from rcdeg.analyses.rating import tables
from rcdeg.analyses.rating.by_age import Life, Posting, Ratings
from rcdeg.errors import caution
from rcdeg.lifecycle.rating import Check
from rcdeg.lifecycle.rating.posting import LoadRating
from rcdeg.phrases import Phrase, beside_limit, joined, listed, say
from rcdeg.structure import Beam
from rcdeg.structure.beams.anchorage import Anchorages, embedded
from rcdeg.structure.beams.resistances import Eurocode, hook_share, shear_depth
from rcdeg.structure.codes import aashto_lrfd_2017 as lrfd
from rcdeg.structure.codes.aashto_mbe_2018 import LEAST_POSTED
from rcdeg.structure.sections.code_section import code_section
from rcdeg.structure.sections.section import Bar, Section
from rcdeg.study.names import key_name
from rcdeg.study.rating import bar_ends, code_of
from rcdeg.study.scatter import has_random_loss
from rcdeg.study.schema.base import needed

LOAD_NAMES = {
    "LM1": "Load Model 1",
    "LM2": "Load Model 2",
    "axles": "the given vehicle",
    "effects": "the given load effects",
    "envelope": "the given envelope",
}
_MEASURES = {"aashto": ("rating factor", "below", "falls"), "eurocode": ("utilisation", "above", "rises")}
_SOURCES = {
    "aashto": "AASHTO Manual for Bridge Evaluation (LRFR), with the LRFD resistances",
    "eurocode": "EN 1990 and EN 1992-1-1 (2004)",
}
#: A member that has lost this share of the steel of a bar is no longer in good condition.
_GOOD_UP_TO = 0.02
#: Bond is said to be corroded once less than this share of it is left.
_SOUND_BOND = 0.9
#: The force of corroded stirrups is not known more closely than this factor.
_JUST_OVER = 1.05


def of_ratings(run: Run, found: Ratings) -> Account:
    study = run.study
    table = needed(study.rating, "rating")
    account = Account("rating", tables.of_ratings(found, study.ages, table.code))
    source = table.live_load(study)
    account.summary["rating"] = {"code": table.code, "live_load": source, "factors": found.factors}
    account.summary["supports_mm"] = [0.0, *found.beams[0].supports, found.beams[0].span]
    if found.posting:
        account.decision(_posting_words(found.posting, table.code, study.ages[-1], study.built))
        if table.code == "aashto":
            _tell_posted_loads(found.vehicles, study.now, account)
    measure = "AASHTO's rating factor" if table.code == "aashto" else "the Eurocode utilisation"
    ages = dict.fromkeys((study.now, study.ages[-1]))
    values = [_at(age, found.checks[age], table.code, age == study.today) for age in ages]
    account.answer(f"Under {LOAD_NAMES.get(source, source)}, {measure} is " + joined("; and ", values) + ".")
    account.decision(_life_words(found.life, table.code, study.ages[-1]))
    factors = (
        key_name(f"rating.{name}") + say(f" {{{name}:.4g|{tables.FACTOR_UNITS.get(name, '')}}}", **{name: value})
        for name, value in found.factors.items()
    )
    account.answer("The rating uses: " + joined("; ", factors) + ".")
    account.cite("Load rating", _SOURCES[table.code])
    _warn(run, found)
    return account


def _posting_words(posting: Posting, code: str, last: float, built: int | None) -> Phrase:
    rating = posting.rating
    event = "Posting" if code == "aashto" else "A weight restriction"
    named = {"name": rating.load.name, "check": rating.check, "factor": rating.rating_factor}
    if posting.life.status == "not_reached":
        within = say(" within {last:g|years}", last=last) if last else ""
        lowest = say(": the lowest rating factor of a legal load is {factor:.2f}, for {name} in {check}.", **named)
        return f"{event} is not needed" + within + lowest
    if posting.life.age is None:
        start = say(event + " is needed from the start, when {name} has a rating factor of ", **named)
        return start + beside_limit(rating.rating_factor, 1.0) + f" in {rating.check}."
    when = say("at {age:.1f|years}", age=posting.life.age)
    if built is not None:
        when = f"in {math.floor(built + posting.life.age)}, " + when
    return f"{event} starts " + when + say(", when the rating factor of {name} falls below 1 in {check}.", **named)


def _tell_posted_loads(vehicles: dict[float, list[LoadRating]], now: float, account: Account) -> None:
    """At the first of the study's ages from now on that needs any, and at the first that bars a vehicle."""
    told = False
    for age, ratings in vehicles.items():
        posted = [each for each in ratings if each.posting_tons is not None]
        if age < now or not posted:
            continue
        allowed = [
            say("{each.posting_tons:.1f} for {each.load.name}", each=each) for each in posted if each.posting_tons
        ]
        barred = [each.load.name for each in posted if not each.posting_tons]
        if told and not barred:
            continue
        parts = ["the safe posting loads in US tons are " + listed(allowed)] if allowed else []
        if barred:
            parts.append(listed(barred) + f" may not cross, with a rating factor under {LEAST_POSTED:g}")
        account.headline(say("At {age:g|years} ", age=age) + joined("; ", parts) + ".")
        if barred:
            return
        told = True


def _at(age: float, checks: dict[str, Check], code: str, today: bool) -> Phrase:
    """The governing value at an age with its section, and those of the other checks."""
    places = {name: tables.governing(check, code) for name, check in checks.items()}
    measure = "rating_factor" if code == "aashto" else "utilisation"
    values = {name: float(getattr(check, measure)[places[name]]) for name, check in checks.items()}
    name, *others = sorted(values, key=values.__getitem__, reverse=code != "aashto")
    text = _value(values[name]) + (" today, " if today else " ") + say("at {age:g|years}", age=age)
    position = checks[name].position[places[name]] / 1000
    text += say(", in {name} {position:.1f|m} from the left end", name=name, position=position)
    if (cause := str(checks[name].cause[places[name]])) not in ("moment", "shear"):
        text += f", by {cause}"
    if not others:
        return text
    return text + " (" + joined(", ", (f"{other} " + _value(values[other]) for other in others)) + ")"


def _value(value: float) -> Phrase:
    """A utilisation with no resistance has no bound, and nor has a rating factor with no live load."""
    if math.isfinite(value):
        return beside_limit(value, 1.0)
    return say("without bound" if value > 0 else "negative")


def _life_words(life: dict[str, Life], code: str, last: float) -> Phrase:
    measure, side, moves = _MEASURES[code]
    at_start = [name for name, found in life.items() if found.status == "below_at_start"]
    crossed = sorted((found.age, name) for name, found in life.items() if found.age is not None)
    parts = [say(f"is {side} 1 from the start in {' and '.join(at_start)}")] if at_start else []
    if crossed:
        ages = joined(" and ", (say("at {age:.1f|years} in {name}", age=age, name=name) for age, name in crossed))
        parts.append(f"{moves} {side} 1 " + ages)
    if not parts:
        parts.append(say(f"is not {side} 1" + (" within {last:g|years}" if last else ""), last=last))
    return f"The {measure} " + joined(", and ", parts) + "."


def _warn(run: Run, found: Ratings) -> None:
    study = run.study
    table = needed(study.rating, "rating")
    for age in study.ages:
        if names := [name for name, check in found.checks[age].items() if check.rating_factor.min() < 0]:
            caution(
                f"From {age:g} years the factored permanent load alone is more than the resistance in "
                f"{' and '.join(names)}, so the rating factor is negative."
            )
            break
    bars = [bar for stretch in found.beams[-1].along for bar in stretch.section.bars]
    corroded = any(bar.area < (1 - _GOOD_UP_TO) * bar.initial_area for bar in bars)
    if corroded and table.code == "aashto" and "condition_factor" not in table.model_fields_set:
        caution(
            "rating.condition_factor is not given, so the corroded beam is rated as in good condition. AASHTO takes "
            "0.95 for fair and 0.85 for poor, on top of the loss of steel; without it the rating factor is too high."
        )
    if study.corrosion and has_random_loss(study):
        caution(
            "The rating takes the corrosion at its mean inputs, so about half of such beams rate lower. "
            "[reliability] counts that scatter."
        )
    if not table.given("end_anchorage", "end_hooks") and _bond_corroded_at_an_end(found.beams[-1]):
        caution(
            "The bottom bars corrode at an end support, where they are taken as hooked and as anchored when built. "
            "The rating is too high if they are straight or short. Give rating.end_anchorage and end_hooks."
        )
    if table.code == "eurocode" and table.given("end_hooks") and not _hooks_count(found.beams[0]):
        caution(
            "rating.end_hooks has no effect on the bottom bars. In the Eurocode a hook counts for nothing under a "
            "cover of one diameter or less, or within two diameters of the next bar."
        )
    elif table.given("end_hooks") and all(_anchored_if_straight(run, beam) for beam in found.beams):
        text = "rating.end_hooks has no effect on the bottom bars, which are fully anchored with hooks or without."
        if not table.given("end_anchorage"):
            text += " They are taken to run on as far as that needs. If they are shorter, give rating.end_anchorage."
        caution(text)
    if table.code == "aashto" and "shear" in found.life:
        _warn_of_minimum_stirrups(found, study.ages)
    if table.live_load(study) == "effects" and _governs_off_the_peak(found):
        caution(
            "Only the peaks of the live-load moments are given, and a section away from them governs. It takes the "
            "most that any traffic could give there, so the rating may be far too low. Give rating.vehicle, or the "
            "effects along the beam as rating.envelope."
        )
    if not pushover.applies(study):  # which has warned of it already
        warn_of_top_steel(found.beams, study.ages)


def _warn_of_minimum_stirrups(found: Ratings, ages: Sequence[float]) -> None:
    """AASHTO's size effect sets in all at once, so a rating just above the minimum rests on the last of the steel."""
    for age, beam in zip(ages, found.beams, strict=True):
        for section in (code_section(stretch.section) for stretch in beam.along):
            least = lrfd.Av_fy_min(section.fc, section.width)
            sxe = lrfd.sxe(shear_depth(section), found.factors["aggregate"])
            drop = float(1 - lrfd.beta(0.0, sxe, False) / lrfd.beta(0.0, sxe, True))
            if drop > 0 and least <= section.stirrup_force < _JUST_OVER * least:
                text = (
                    "At {age:g|years} the stirrups only just meet AASHTO's minimum. Under it, the concrete's share of "
                    "the shear falls at once by {drop:.0f|%}, so the shear rating is too high if they are slightly "
                    "weaker than given. Check their size, spacing and loss."
                )
                caution(say(text, age=age, drop=drop))
                return


def _bottom_bars_at_the_ends(beam: Beam) -> list[tuple[Section, Bar]]:
    pieces = beam.along
    sections = pieces[0].section, pieces[-1].section
    return [(section, bar) for section in sections for bar in section.bars if bar.y < section.shape.middle]


def _bond_corroded_at_an_end(beam: Beam) -> bool:
    return any(bar.bond < _SOUND_BOND for _, bar in _bottom_bars_at_the_ends(beam))


def _hooks_count(beam: Beam) -> bool:
    return any(hook_share(Eurocode(), embedded(section, bar)) for section, bar in _bottom_bars_at_the_ends(beam))


def _anchored_if_straight(run: Run, beam: Beam) -> bool:
    """Whether the bottom bars have all their force at both end supports, even with no hooks."""
    pieces = beam.along
    straight = Anchorages(pieces, code_of(run.mean), replace(bar_ends(run.mean), hooks=False))
    for piece, x in ((0, 0.0), (len(pieces) - 1, beam.span)):
        held = straight.developed(piece, np.array([x])).tension.area
        if np.any(held < (1 - 1e-9) * straight.whole(piece).tension.area):
            return False
    return True


def _governs_off_the_peak(found: Ratings) -> bool:
    bending = [check for checks in found.checks.values() for name, check in checks.items() if name != "shear"]
    return any(check.dead_effect[check.governing] < 0.95 * check.dead_effect.max() for check in bending)
