"""What the updating says, and when to doubt it."""

import numpy as np
from scipy.special import chdtrc

from rcdeg.analyses.account import Account
from rcdeg.analyses.durability.statistics import percentiles
from rcdeg.analyses.durability.updating import tables
from rcdeg.analyses.durability.updating.evidence import Evidence
from rcdeg.analyses.durability.updating.posterior import Posterior, share_corroding
from rcdeg.checks import Array
from rcdeg.errors import caution
from rcdeg.phrases import listed, say
from rcdeg.study import inputs
from rcdeg.study.members import part_studies
from rcdeg.study.names import input_name

_SMALL_SAMPLE = 200
_SURPRISING = 0.01
#: Places that differ by more than this many of the prior's standard deviations are held closer together than they are.
_WIDEST_SCATTER = 1.3


def of_updating(found: Posterior) -> Account:
    account = Account("updating", tables.of_updating(found))
    effective = found.effective_size
    unmet = _unmet(found)
    account.summary["updating"] = {
        "effective_samples": effective,
        "particles": len(next(iter(found.pool.values()))),
        "worse_than_the_model": [{"kind": each.kind, "age_years": each.age} for each in unmet],
    }
    most = max(
        account.tables["updating"].itertuples(),
        key=lambda row: np.hypot(row.posterior_mean - row.prior_mean, row.posterior_sd - row.prior_sd) / row.prior_sd,
    )
    unit = inputs.units(found.run.study).get(most.variable, "").replace("as given", "")
    text = (
        "The observations change the {name} most. Its mean goes from {row.prior_mean:.3g|~UNIT} to "
        "{row.posterior_mean:.3g|UNIT}, and its standard deviation from {row.prior_sd:.2g|~UNIT} to "
        "{row.posterior_sd:.2g|UNIT}."
    )
    account.headline(say(text.replace("UNIT", unit), name=input_name(most.variable), row=most))
    if effective < _SMALL_SAMPLE:
        text = f"The update rests on an effective sample of only {effective:.0f}, so its results are rough. "
        caution(text + "Widen the distributions, or allow for error in the data.")
    _say_share_corroding(account, found)
    _warn_of_places(found)
    _warn_of_other_piers(found)
    _warn_of_surprises(found, unmet)
    return account


def _say_share_corroding(account: Account, found: Posterior) -> None:
    study = found.run.study
    age = found.run.earliest_action
    parts = part_studies(study)
    if not (found.surveys and age and any(part.chloride or part.carbonation or part.corrosion for part in parts)):
        return
    share = share_corroding(found, age)
    account.summary["corroding"] = {"share": share, "age_years": age}
    text = (
        "The readings differ from place to place, so the forecast is for a place on the member. "
        "At {age:g|years}, corrosion has started in {share:.0%} of such places."
    )
    account.headline(say(text, age=age, share=share))


def _warn_of_places(found: Posterior) -> None:
    surveyed = {survey.kind for survey in found.surveys}
    for each in found.evidence:
        if each.places() and each.kind not in surveyed:
            caution(
                f"The {each.kind} was read at one place only, and the forecast is for that place. It is too sure for "
                "the member, where corrosion may start sooner. Add readings from other places."
            )
    for survey in found.surveys:
        for name, scatter in zip(survey.joint.names, survey.population.scatter.mean(axis=0), strict=True):
            if scatter > _WIDEST_SCATTER:
                caution(
                    f"The {survey.kind} readings differ more than the distribution of {name} allows, so the forecast "
                    "is too sure, and too late for the worst places. Widen that distribution."
                )


def _warn_of_other_piers(found: Posterior) -> None:
    bridge = found.run.study.bridge
    shared = [name for name in found.pool if not name.startswith("bridge.piers.")]
    if bridge and shared and sum(pier.exposed for pier in bridge.piers) > 1:
        caution(
            f"The observations update {listed(shared)} for every pier that inherits it, as if all were alike. A pier "
            "that is worse than those inspected then loses too little. Give each pier a distribution of its own."
        )


def _unmet(found: Posterior) -> list[Evidence]:
    """The findings that are worse than the model can give, even updated. A crack is so once taken for a mistake."""
    least = _SURPRISING / len(found.evidence)
    pairs = zip(found.evidence, found.after, strict=True)
    return [each for each, predicted in pairs if each.chance_of_as_bad(predicted) < (least if each.sd else 0.5)]


def _warn_of_surprises(found: Posterior, unmet: list[Evidence]) -> None:
    """Of data that the prior, or even the updated model, can hardly give."""
    evidence = found.evidence
    for each, prior, posterior in zip(evidence, found.before, found.after, strict=True):
        chance = each.surprise(prior)
        name = f"The {each.kind} observation at {each.age:g} years ({each.label})"
        if chance.min() < _SURPRISING / len(chance):
            text = f"{name} contradicts the prior, which gives such a result a probability under {_SURPRISING:.0%}. "
            caution(text + "Check its unit, or widen the distributions.")
        if each in unmet:
            text = f"{name} is worse than the model gives even after updating, so the results are unsafe. "
            caution(text + "Widen the distributions until they can give it.")
        elif each.sd and _chance_of_misfit(found, each, posterior) < _SURPRISING / len(evidence):
            text = f"{name} is far outside its error even after updating, so the result is overconfident. "
            caution(text + "Raise sd, or change the model.")
        elif each.kind == "steel_loss" and each.observed.mean() > percentiles(posterior.mean(axis=1))[2]:
            text = (
                "{name} found {found:.1f|%} lost, and the results rest on only {updated:.1f|%}, since the reading's "
                "error is weighed against the prior. If the reading is right, they are unsafe. Lower its sd, widen "
                'the distributions, or use corrosion.rate = "measured".'
            )
            caution(say(text, name=name, found=each.observed.mean(), updated=posterior.mean()))


def _chance_of_misfit(found: Posterior, each: Evidence, predicted: Array) -> float:
    """That errors alone put readings as far from the updated model. A survey's places have their own values."""
    for survey in found.surveys:
        if each in survey.misfits:
            places = each.places()
            return len(places) * float(chdtrc(len(places[0].observed), survey.misfits[each]))
    return float(chdtrc(len(each.observed), -2 * each.log_likelihood(predicted)).mean())
