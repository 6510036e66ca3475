"""An observation that bears on nothing at an age leaves that age's reliability index as it was."""

from collections.abc import Iterator

from verification.frame import Disagreement, Source, Study, Trial, as_list, changed, check, compare
from verification.frame.source import short

# Up to this index there must be an estimate. Beyond it, a true bound will do.
ESTIMATED = 6.5
# Beside four standard errors of each of the two simulations.
SLACK = 0.03


def _lightened(source: Source, study: Study) -> Study:
    """With lighter live loads, for indices of about 3 to 9, by a method that samples about design points."""
    share = source.uniform("share of the live load", 0.35, 0.9)
    other = changed(study, {"reliability.method": "importance_sampling", "reliability.samples": None})
    for key in ("live_moment", "live_hogging", "live_shear", "live_ratio"):
        for load in as_list(other["loads"].get(key)):
            load["mean"] = short(share * load["mean"])
    return other


@check(families=["reliable_beam"], share=0.5)
def later_loss_leaves_the_new_beam(trial: Trial) -> Iterator[Disagreement]:
    """A loss of steel informs only the start and the rate of corrosion, and at age 0 neither has any effect."""
    age = trial.study["ages"][-1]
    light = _lightened(trial.source, trial.study)
    finding = {"kind": "steel_loss", "age": age, "loss": trial.source.uniform("loss", 0.03, 0.15), "sd": 0.04}
    other = changed(light, {"ages": [0.0, age], "observations": [finding]})
    results = trial.run(other)
    before = results.prior["reliability"].query("age_years == 0 and status == 'ok'").set_index("limit_state")
    for row in results["reliability"].query("age_years == 0").itertuples():
        if row.limit_state not in before.index:
            continue
        prior = before.loc[row.limit_state]
        what = f"{row.limit_state}'s beta at age 0, after a loss at {age} years,"
        slack = SLACK + prior["beta_high"] - prior["beta_low"]
        if row.status == "ok":
            slack += (row.beta_high - row.beta_low) / 2  # this interval is twice as wide as its standard error asks
        elif prior["beta"] > ESTIMATED and not row.beta > prior["beta"]:
            continue
        yield from compare("beta-after-a-later-loss", what, row.beta, prior["beta"], absolute=slack, other=other)
