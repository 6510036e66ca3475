"""The short cuts of a beam's reliability, against the same samples with each of them switched off."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from verification.draws.materials import scattered
from verification.frame import Disagreement, Source, Study, Trial, changed, check, compare

if TYPE_CHECKING:
    from rcdeg import Results

SAMPLES = 6000
FACES = [["bottom", "sides"], ["bottom"], ["all"], ["top", "bottom"], ["sides"]]


def _salted(source: Source, study: Study) -> Study:
    """By Monte Carlo, with chloride to start the corrosion, a random cover, and loads under which many samples fail."""
    age = study["ages"][-1]
    cover = study["section"]["cover"]
    changes: Study = {
        "ages": [0.0, round(age * source.uniform("middle age", 0.3, 0.7), 1), age - 4, age],
        "section.cover": scattered(source, "cover", cover, source.uniform("cover cov", 0.05, 0.12)),
        "corrosion.initiation": None,
        "corrosion.penetration": scattered(source, "penetration", source.uniform("attack", 2, 4) / age, 0.4),
        "chloride": {
            "faces": source.choice("faces", FACES),
            "diffusion": scattered(source, "diffusion", round(cover**2 / source.uniform("slowness", 15, 50)), 0.4),
            "surface": {"dist": "lognormal", "mean": source.uniform("surface", 1.2, 4), "cov": 0.35},
            "critical": source.uniform("critical", 0.4, 0.9),
        },
        "reliability.method": "monte_carlo",
        "reliability.samples": SAMPLES,
    }
    return changed(study, changes)


def _same_failures(
    kind: str, quick: "Results", plain: "Results", samples: float, other: Study
) -> Iterator[Disagreement]:
    """Each probability differs by at most so many `samples`."""
    for name in ("reliability", "reliability_cumulative"):
        expected = plain[name].set_index(["limit_state", "age_years"])["pf"]
        for row in quick[name].itertuples():
            what = f"{row.limit_state}'s pf in {name} at {row.age_years} years"
            pf = expected[row.limit_state, row.age_years]
            yield from compare(kind, what, row.pf, pf, absolute=samples / SAMPLES, other=other)


@check(families=["reliable_beam", "reloaded_beam"], share=0.5)
def few_ages_as_every_age(trial: Trial) -> Iterator[Disagreement]:
    """A limit state of one's own might rise with age, so with one every sample is tried at every age and period."""
    other = _salted(trial.source, trial.study)
    if trial.source.chance("no table of initiation"):
        other = changed(other, {"carbonation": {"coefficient": trial.source.uniform("carbonation", 3, 8)}})
    plain = trial.run(other, limit_states={"sound": lambda x, age: x["concrete.fc"] + 1000})
    yield from _same_failures("few-ages", trial.run(other), plain, 0.5, other)


@check(families=["reliable_beam", "reloaded_beam"], share=0.5)
def tabulated_initiation_as_solved(trial: Trial) -> Iterator[Disagreement]:
    """A carbonation front that never arrives leaves no table, so the ingress of every sample is solved."""
    other = _salted(trial.source, trial.study)
    plain = trial.run(changed(other, {"carbonation": {"coefficient": 0.01, "faces": other["chloride"]["faces"]}}))
    yield from _same_failures("tabulated-initiation", trial.run(other), plain, 2.5, other)
