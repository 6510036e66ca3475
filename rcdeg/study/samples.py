"""The samples of a study's distributions."""

from collections.abc import Callable, Mapping

import numpy as np

from rcdeg.errors import InputError
from rcdeg.probability import latin_hypercube
from rcdeg.study.schema.base import quantity_of
from rcdeg.study.schema.root import Study

# These are sampled apart, so that making a cost uncertain leaves the members, and their checkpoints, as they were.
_CONSEQUENCES = ("hazard.", "loss.", "repair.", "maintenance.", "design.")


def draw_samples(
    study: Study, correlation: np.ndarray | None, rng: Callable[[str], np.random.Generator]
) -> dict[str, np.ndarray]:
    """A Latin hypercube by dotted key, or one sample of means without `[sampling]`. `rng` gives named streams."""
    variables = study.variables()
    if study.sampling is None:
        return {name: np.array([float(variable.mean)]) for name, variable in variables.items()}
    names = np.array(list(variables))
    target = np.eye(len(names)) if correlation is None else correlation
    apart = np.array([name.startswith(_CONSEQUENCES) for name in names], dtype=bool)
    if target[np.ix_(apart, ~apart)].any():
        apart[:] = False
    samples: dict[str, np.ndarray] = {}
    for stream, group in (("samples", ~apart), ("consequences", apart)):
        if group.any():
            some = {name: variables[name] for name in names[group].tolist()}
            values = latin_hypercube(some, study.sampling.samples, rng(stream), target[np.ix_(group, group)])
            samples.update(zip(some, np.ascontiguousarray(values.T), strict=True))
    _refuse_impossible(study, samples)
    return {name: samples[name] for name in variables}


def _refuse_impossible(study: Study, samples: Mapping[str, np.ndarray]) -> None:
    """Raise `InputError` if a sample lies outside its key's physical range."""
    for name, _, field in study.walk():
        limits = quantity_of(field)
        if name in samples and limits and (outside := limits.outside(samples[name])).any():
            ends = {
                "min": limits.gt if limits.ge is None else limits.ge,
                "max": limits.lt if limits.le is None else limits.le,
            }
            bounds = ", ".join(f"{end} = {bound:g}" for end, bound in ends.items() if bound is not None)
            raise InputError(
                f"{name}: {outside.sum():,} of {len(outside):,} samples are impossible, such as "
                f"{samples[name][outside][0]:.4g}: it must be {limits.range}. Use a distribution that stays in range, "
                f'such as dist = "truncated_normal" with {bounds}'
            )
