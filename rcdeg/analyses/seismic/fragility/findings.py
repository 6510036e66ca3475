"""What the fragility curves say, and when to doubt them."""

import numpy as np
import pandas as pd

from rcdeg.analyses.account import Account
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.fragility import clouds, tables
from rcdeg.analyses.seismic.fragility.fits import Fragilities
from rcdeg.analyses.seismic.ida.curves import Curves
from rcdeg.analyses.seismic.words import states_at_ages, with_interval
from rcdeg.errors import caution
from rcdeg.phrases import Words, joined, say
from rcdeg.seismic import Fragility

_FEW_RECORDS = 7
_CAUTIONS = {
    "no_scatter": "one capacity explains all the curves, so the fragility has no dispersion from the records, and the "
    "risk is too low. Add records or samples, or set stripes closer together",
    "lower_bound": "the state was never reached, or too seldom to fit, so the median given is only a lower bound and "
    "the risk an upper bound. Raise ida.max_intensity, or add higher stripes or, for a cloud, larger factors to "
    "ida.scales",
    "upper_bound": "the state was reached in nearly every analysis, so the median given is only an upper bound and the "
    "risk is understated. Add lower stripes or, for a cloud, smaller factors to ida.scales",
    "not_fitted": "no fragility could be fitted, because too few analyses finished or the outcomes do not rise with "
    "intensity. Its cells, and those of the results that need it, are empty",
}


def of_fragility(run: Run, curves: Curves, fitted: Fragilities) -> Account:
    account = Account("fragility", tables.of_fragility(curves, fitted))
    samples = run.n if run.study.sampling and run.samples else None
    _cautions(account.tables["fragility"], np.unique(curves.record).size, samples)
    ends = sorted({run.study.ages.index(run.study.now), curves.ages.size - 1})
    medians = joined(
        " and ", (_median(fitted.fits[a][-1]) + say(" at {age:g|years}", age=curves.ages[a]) for a in ends)
    )
    key = " (95 % intervals in brackets)" if "(" in str(medians) else ""
    if fitted.cloud and any(_beyond(fitted.fits[a][-1], fitted.cloud) for a in ends):
        key += ", by extrapolation beyond the cloud"
    account.answer(f"The median {curves.motions.measure} at collapse is " + medians + key + ".")
    if not curves.motions.own:
        _tell_modes(account, curves, ends)
    _tell_dispersion(account, fitted, curves.ages[-1])
    if fitted.cloud:
        clouds.cautions(fitted.cloud, account.tables)
        account.cite("Cloud analysis with collapses", "Jalayer and others (2017), with a probit for collapse")
    return account


def _beyond(fit: Fragility, cloud: clouds.Cloud) -> bool:
    return fit.status == "fitted" and not cloud.intensity.min() <= fit.median <= cloud.intensity.max()


def _tell_modes(account: Account, curves: Curves, ages: list[int]) -> None:
    modes = [(curves.ages[age], *tables.commonest_mode(curves, age, -1)) for age in ages]
    text = "{mode} at {age:g|years} ({share:.0f|%} of the collapses)"
    if told := [say(text, mode=mode, age=age, share=share) for age, mode, share in modes if share]:
        account.headline("The governing failure mode is " + joined(" and ", told) + ".")


def _tell_dispersion(account: Account, fitted: Fragilities, age: float) -> None:
    collapse = fitted.fits[-1][-1]
    account.summary["fragility"] = {"ultimate_displacement_dispersion": fitted.scatter}
    if collapse.beta_model and collapse.status == "fitted":
        text = (
            "At {age:g|years} the dispersion of collapse is {fit.beta:.2f}: {fit.beta_fit:.2f} from the records and "
            "the sampled inputs, and {fit.beta_model:.2f} from model uncertainty."
        )
        account.headline(say(text, age=age, fit=collapse))


def _cautions(table: pd.DataFrame, records: int, samples: int | None) -> None:
    texts = [
        f"Fragility of {states_at_ages(table[table['status'] == status])}: {doubt}."
        for status, doubt in _CAUTIONS.items()
        if (table["status"] == status).any()
    ]
    fallen = table[table["zero_probability"] > 0]
    if len(fallen):
        texts.append(
            f"Up to {100 * fallen['zero_probability'].max():.3g} % of the members reach a state under their own weight "
            f"({states_at_ages(fallen)}). The median and dispersion describe only the others. It counts as one "
            "event a year in annual results, and once over the life. See zero_probability in fragility.csv."
        )
    if records == 1:
        texts.append("With one record, the fragility and its intervals leave out the scatter between earthquakes.")
    elif records < _FEW_RECORDS:
        texts.append(f"With only {records} records, the fragility and its intervals are rough. Use ten or more.")
    if samples == 1 or (samples == 2 and records > 2):
        texts.append("With under three samples, the seismic intervals leave out the scatter between members.")
    for text in texts:
        caution(text)


def _median(fit: Fragility) -> Words:
    if fit.status in ("lower_bound", "upper_bound"):
        return ("above " if fit.status == "lower_bound" else "below ") + say("{value:number|g}", value=fit.median)
    low, high = fit.interval("median")
    text = with_interval(fit.median, low, high, "g", [fit.status])
    if 0 < fit.zero_probability < 1:
        return text + say(" for the {standing:.3g|%} that still stand", standing=1 - fit.zero_probability)
    return text
