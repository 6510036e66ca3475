"""What a study must know of the user's model before it shakes it: its components, limits, directions and period."""

import uuid
from dataclasses import dataclass
from itertools import chain

from rcdeg.analyses.account import Row
from rcdeg.analyses.context import Run
from rcdeg.analyses.seismic.ida.tasks import Method
from rcdeg.analyses.seismic.own.tasks import OwnTask, restored, survey
from rcdeg.engines.opensees import Sample
from rcdeg.engines.opensees.own_checks import announce
from rcdeg.engines.opensees.own_facts import ModelFacts
from rcdeg.errors import AnalysisError, caution
from rcdeg.execution import Executor, Failed
from rcdeg.execution.keys import value_key
from rcdeg.execution.own_code import OwnFunction, own_function
from rcdeg.structure import Bridge, Pier
from rcdeg.study.members import Member, intact_member
from rcdeg.study.schema.base import needed
from rcdeg.study.schema.root import Fixed

#: Keys of `[ida]` that only rcdeg's own pier and bridge read.
_NOT_READ = ("audit", "limits", "drifts", "collapse", "collapse_drift", "strips")
_SAMPLES_TRIED = 2


@dataclass(frozen=True)
class OwnModel:
    """The user's function, and the facts of the model that it builds of the intact mean-valued member."""

    function: OwnFunction
    facts: ModelFacts

    @property
    def in_pairs(self) -> bool:
        return len(self.facts.directions) == 2

    def method(self) -> Row:
        """The entries of the analysis's method that the user's model sets."""
        facts = self.facts
        ends = [name for name, states in zip(facts.names, facts.states, strict=True) if "SC" in states]
        causes = [f"the component “{name}” reaches its limit of collapse" for name in ends]
        causes += ["your function says so"] * facts.watched
        damping = "that of your model"
        if facts.damping is not None:
            damping = (
                f"{facts.damping:.3g} of critical in the main mode, proportional to the committed tangent stiffness"
            )
        shaking = "one horizontal component"
        if len(facts.directions) == 2:
            shaking = "pairs of horizontal components, whose intensity is the geometric mean of the two"
        return {
            "engine": "opensees",
            "response": facts.names[0],
            "shaking": shaking,
            "drift_limits": "those of each component of your model",
            "damping": damping,
            "collapse": "; or ".join(causes),
        }


def read_model(run: Run) -> OwnModel | None:
    """Try the study's function, if any, in a worker. If it fails for the intact member, try the first samples.

    What an engineer checks of the model is printed.
    """
    ida = needed(run.study.ida, "ida")
    if ida.model is None:
        return None
    idle = [f"ida.{name}" for name in _NOT_READ if name in ida.model_fields_set]
    if idle := idle + ['ida.engine = "compiled"'] * (ida.engine == "compiled"):
        caution(f"Your own model runs in OpenSees with its own limits, so these have no effect: {', '.join(idle)}.")
    member = run.study.pier or run.study.bridge
    if member and member.model_fields_set & {"damping", "damping_model"}:
        caution(
            "Your own model has the damping of its Model. The study's has no effect unless your function reads it "
            "from sample.member."
        )
    function = own_function(ida.model, "model")
    ages = run.study.ages
    others = (
        _sample(run.sample(index), run.members_by_age(index)[place], ages[place], index)
        for index in range(min(run.n, _SAMPLES_TRIED))
        for place in dict.fromkeys((0, len(ages) - 1))
    )
    faults = []
    with Executor(workers=1, timeout=run.timeout) as executor:
        for sample in chain([_sample(run.mean, intact_member(run.mean), ages[0], 0)], others):
            (found,) = executor.map(survey, [(function, sample, b"")], "model")
            if not isinstance(found, Failed):
                facts = restored(found["facts"])
                announce(facts, repeat_warnings=True)
                return OwnModel(function, facts)
            if found.hung:
                raise AnalysisError(
                    f"your model's function gave {found.reason} when it was first called. Look for a loop that does "
                    "not end, or raise `timeout`"
                )
            faults.append(found.reason)
    raise AnalysisError(f"your model could not be built for any sample that was tried: {faults[0]}")


def own_tasks(run: Run, own: OwnModel, method: Method) -> list[OwnTask]:
    """A task for each sample and age, the ages of one sample together. Each model is built once to survey it."""
    ages = run.study.ages
    nonce = uuid.uuid4().bytes
    samples = [
        _sample(run.sample(index), member, age, index)
        for index in range(run.n)
        for age, member in zip(ages, run.members_by_age(index), strict=True)
    ]
    found = run.map(survey, [(own.function, sample, nonce) for sample in samples], "builds of your model")
    read = {pair for one in found if not isinstance(one, Failed) for pair in one["files"].items()}
    files = value_key(sorted(read))
    made = []
    for sample, one in zip(samples, found, strict=True):
        facts = None if isinstance(one, Failed) else restored(one["facts"])
        if facts and (facts.names, facts.directions) != (own.facts.names, own.facts.directions):
            raise AnalysisError(
                f"your model of sample {sample.index} at {sample.age:g} years has the components "
                f"{', '.join(facts.names)} and the directions {facts.directions}, unlike the first one built. Give "
                "every model the same, in the same order"
            )
        made.append(OwnTask(own.function, sample, facts, files, method))
    return made


def _sample(study: Fixed, member: Member, age: float, index: int) -> Sample:
    assert isinstance(member, Pier | Bridge)
    return Sample(member, float(age), index, {own.name: own.value for own in needed(study.ida, "ida").variables})
