"""What keeps a member from being judged adequate is not lifted by a change that is beside the point."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from verification.draws import girders
from verification.frame import Disagreement, Study, Trial, changed, check, get, has_key, means
from verification.frame.source import short

if TYPE_CHECKING:
    from rcdeg import Results

RATED = ["rated_girder", "rated_slab"]
LIGHTEST = 0.02


def _is_judged(_: Study) -> bool:
    return has_key("ida.tolerable_frequency")


def _is_adequate(results: "Results") -> bool:
    return results.summary["judgement"]["outcome"] == "adequate"


def _warns(results: "Results", *words: str) -> bool:
    return any(all(word in text for word in words) for text in results.summary["warnings"])


def _has_top_bars(study: Study) -> bool:
    return any(bars.get("face") == "top" for bars in study["section"]["bars"])


def _lightly_loaded(study: Study, corrosion: Study) -> Study:
    """A rated girder today, with this corrosion in place of its own."""
    rating = {"code": get(study, "rating.code"), "distribution": LIGHTEST}
    return changed(study, {"today": max(study["ages"]), "rating": rating, "corrosion": corrosion})


@check(_is_judged, families=RATED, share=0.2)
def a_mild_zone_hides_no_scatter(trial: Trial) -> Iterator[Disagreement]:
    """One zone is sound at its mean inputs, and corrodes in most samples. Another has lost next to nothing."""
    source = trial.source
    age = max(trial.study["ages"])
    span = get(trial.study, "beam.span") or get(trial.study, "beam.spans.0")
    start = {"dist": "lognormal", "mean": short(age * source.uniform("start", 1.02, 1.3)), "cov": 1.0}
    scattered = {"start": short(0.3 * span), "end": short(0.7 * span), "rate": "penetration", "initiation": start}
    scattered["penetration"] = short(source.uniform("loss of radius", 3, 6) / age)
    mild = {"start": short(0.1 * span), "end": short(0.12 * span), "loss": 0.001}
    if _has_top_bars(trial.study) and source.chance("on the top", 0.3):
        mild["faces"] = ["top"]
    study = _lightly_loaded(trial.study, {"zones": [scattered]})
    if source.chance("sampled"):
        study["sampling"] = {"samples": source.choice("samples", [5, 300])}
    rated = trial.run(study).rating.rating_factor.min()
    if rated > 1.03:
        study["rating"]["distribution"] = short(LIGHTEST * rated / 1.03)
    other = changed(study, {"corrosion.zones": source.shuffled("order", [scattered, mild])})
    alone = trial.run(study)
    beside = trial.run(other)
    if _is_adequate(beside) and not _is_adequate(alone):
        yield Disagreement("judgement-lifted-by-a-zone", "one more corroded zone makes it adequate", other=other)


@check(lambda study: _is_judged(study) and "sampling" not in study, families=["shaken_pier"], share=0.3)
def a_random_size_that_sets_the_loss_needs_sampling(trial: Trial) -> Iterator[Disagreement]:
    source = trial.source
    key = source.choice("size", ["section.cover", "section.bars.0.diameter", "section.stirrups.diameter"])
    changes = {key: {"dist": "lognormal", "mean": get(trial.study, key), "cov": source.uniform("cov", 0.02, 0.1)}}
    if key == "section.cover":
        front = get(trial.study, key) / get(trial.study, "corrosion.initiation") ** 0.5
        changes |= {"corrosion.initiation": None, "carbonation": {"coefficient": short(front)}}
    study = changed(trial.study, changes | {"today": max(trial.study["ages"]), "loss.service_life": None})
    results = trial.run(study)
    if _is_adequate(results) or not _warns(results, "[sampling]", "too low"):
        yield Disagreement("scatter-of-a-size-passed-over", f"{key} is random, and is taken at its mean", other=study)


@check(_is_judged, families=RATED, share=0.2)
def an_exposed_face_that_may_not_corrode_is_doubted(trial: Trial) -> Iterator[Disagreement]:
    """Whatever else is exposed, and in a zone too."""
    source = trial.source
    if not _has_top_bars(trial.study):
        return
    salt = {"diffusion": source.uniform("diffusion", 30, 90), "surface": 3, "critical": 0.6, "faces": ["bottom"]}
    law = {"rate": "penetration", "penetration": 0.005}
    way = source.choice("way", ["carbonation on the top", "chloride on both", "a zone's own chloride"])
    study = _lightly_loaded(trial.study, law | {"faces": ["top"]})
    study["chloride"] = salt
    if way == "carbonation on the top":
        study["carbonation"] = {"coefficient": 1, "faces": ["top"]}
    elif way == "chloride on both":
        study["chloride"] = salt | {"faces": ["bottom", "top"]}
    else:
        study["chloride"] = salt | {"faces": ["top"]}
        study["corrosion"]["zones"] = [{"end": 1500, "chloride": salt}]
    results = trial.run(study)
    if _is_adequate(results) or not _warns(results, "corrosion.faces", "too high"):
        yield Disagreement("exposed-face-passed-over", f"the bottom is kept sound, with {way}", other=study)


@check(
    lambda study: _is_judged(study) and get(study, "section.stirrups"),
    families=["rated_girder", "reliable_beam", "pushed_beam", "gamma_repairs"],
    share=0.15,
)
def stirrups_that_a_crack_may_miss_are_warned_of(trial: Trial) -> Iterator[Disagreement]:
    """They are over 0.75 of the whole height apart, and so of the effective depth."""
    spacing = girders.height_of(means(trial.study["section"])) * trial.source.uniform("spacing", 0.76, 1.1)
    study = changed(trial.study, {"section.stirrups.spacing": short(min(spacing, 2000))})
    results = trial.run(study)
    in_reliability = "reliability" in results and results.reliability.limit_state.str.startswith("shear").any()
    if spacing > 2000 or not (in_reliability or "rating" in results or "capacity" in results):
        return
    if _is_adequate(results) or not _warns(results, "a crack may pass", "too high"):
        yield Disagreement("wide-stirrups-passed-over", f"they are counted at {spacing:.0f} mm", other=study)
