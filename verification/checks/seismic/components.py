"""A study of the user's own model: its system against its components, and its cloud against its IDA."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from verification.draws import shaking
from verification.families.own_model import structure
from verification.frame import Disagreement, Excuse, Study, Trial, changed, check, public
from verification.frame.source import short
from verification.references.own_model import Script, Structure, Writing


def bridge(drawn: Structure, sample: Any) -> Any:
    """The structure with three components. The abutment is pushed only once the deck has closed its gap."""
    script = Script(public("rcdeg.engines.opensees.load_opensees")(), drawn, Writing())
    read = script.responses()
    gap = sample.variables["gap"]
    seat = sample.variables["seat"]
    component = public("rcdeg.engines.opensees.Component")
    column = public("rcdeg.seismic.drift_limits")(sample.member, ultimate_as_collapse=True)
    components = {
        "column": component(lambda: read["column"]() / drawn.height, column),
        "bearing": component(lambda: read["deck"]() - read["column"](), {"SD": seat / 8, "MD": seat / 3, "SC": seat}),
        "abutment": component(lambda: max(abs(read["deck"]()) - gap, 0.0), {"SD": gap / 4, "MD": gap}),
    }
    return public("rcdeg.engines.opensees.Model")(components=components, units="kN-m", damping=drawn.damping)


def shaken(trial: Trial, options: Study) -> tuple[Study, Any]:
    source = replace(trial.source, prefix="")
    variables = [
        {"name": "gap", "value": source.uniform("gap", 0.06, 0.16)},
        {"name": "seat", "value": source.uniform("seat", 0.25, 0.6)},
    ]
    ida = {"records": shaking.records(source, 5), "variables": variables, "max_runs": 16, **options}
    study = changed(trial.study, {"ida": ida, "pushover": {"interaction": False}})
    return study, trial.run(study, model=partial(bridge, structure(source)))


@check(families=["own_model"])
def system_and_its_components(trial: Trial) -> Iterator[Disagreement]:
    study, results = shaken(trial, {})
    yield from _system_is_the_most_fragile(study, results)
    yield from _cloud_is_near_the_ida(trial, results)


def _system_is_the_most_fragile(study: Study, results: Any) -> Iterator[Disagreement]:
    """Wherever a component has between a tenth and nine tenths of reaching a state."""
    system = results.fragility.set_index("limit_state")
    shares = np.linspace(0.1, 0.9, 9)
    for part in results.component_fragility.query("status == 'fitted'").itertuples():
        levels = part.median_g * np.exp(part.beta * stats.norm.ppf(shares))
        worse = system.loc[part.limit_state :]
        reached = stats.norm.cdf(np.log(levels / np.c_[worse.median_g]) / np.c_[worse.beta]).max(axis=0)
        worst = (shares - reached).argmax()
        if reached[worst] < shares[worst] - 0.03:
            detail = (
                f"at {levels[worst]:.3g} g the {part.component} reaches {part.limit_state} with a probability of "
                f"{shares[worst]:.2f}, and the system with {reached[worst]:.2f}"
            )
            yield Disagreement("system-less-fragile", detail, other=study)


def _cloud_is_near_the_ida(trial: Trial, ida: Any) -> Iterator[Disagreement]:
    """A cloud from well below the closing of the gap to past it. It may decline to fit, but not fit something else.

    Twenty analyses give a rough fit. That passes only with a warning, and if its interval holds the IDA's median.
    """
    medians = ida.component_fragility.query("status == 'fitted'").set_index(["component", "limit_state"]).median_g
    highest = medians.get(("abutment", "SD"), medians.median()) / 0.3 * trial.source.uniform("reach", 0.7, 1.5)
    scales = [short(max(highest * share, 0.05)) for share in (0.25, 0.4, 0.65, 1)]
    study, cloud = shaken(trial, {"method": "cloud", "scales": scales})
    for part in cloud.component_fragility.query("status == 'fitted'").itertuples():
        expected = medians.get((part.component, part.limit_state), part.median_g)
        if not expected / 1.5 < part.median_g < 1.5 * expected:
            detail = (
                f"the cloud's median of {part.limit_state} of the {part.component} is {part.median_g:.3g} g and "
                f"`fitted`; the IDA's is {expected:.3g} g"
            )
            cause = f"in the component {part.component}(, as behind a gap| grows only as| rests on the collapses)"
            rough = Excuse(cause, "median can be far out|far too high or too low")
            covered = part.median_low_g <= expected <= part.median_high_g
            yield Disagreement("cloud-median-unsupported", detail, rough if covered else None, other=study)
    for part in cloud.component_fragility.query("status == 'lower_bound'").itertuples():
        expected = medians.get((part.component, part.limit_state), part.median_g)
        if part.median_g > 1.5 * expected:
            detail = (
                f"the cloud puts {part.limit_state} of the {part.component} above {part.median_g:.3g} g; the IDA's "
                f"median is {expected:.3g} g"
            )
            yield Disagreement("cloud-bound-above-the-ida", detail, other=study)
