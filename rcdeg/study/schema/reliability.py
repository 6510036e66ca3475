"""The `[loads]` and `[reliability]` tables."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import field_serializer, field_validator, model_validator

from rcdeg.errors import InputError
from rcdeg.probability import Distribution
from rcdeg.study.schema.base import Table, Value, integer, key, mean_of, needed, quantity
from rcdeg.study.schema.conditions import When, chosen

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study

_SHORT_NAMES = {"mc": "monte_carlo", "importance": "importance_sampling", "subset": "subset_simulation"}
_TAKEN = re.compile(r"flexure|shear_\d+|system|steel_loss|stirrup_loss")
MAX_PERIODS = 300


class Loads(Table):
    """The loads on a beam. Its own weight is added from `concrete.unit_weight`."""

    dead: Value = quantity(
        "kN/m", "Uniform permanent load, without the beam's own weight.", 0.0, plausible=(0, 5000), usual=(0, 1000)
    )
    wearing_surface: Value = quantity(
        "kN/m",
        "A further uniform permanent load, with its own factor in a rating.",
        0.0,
        plausible=(0, 5000),
        usual=(0, 200),
    )
    live_moment: Value = quantity(
        "kN*m",
        "Largest live-load sagging moment, with impact. Not needed where `[rating]` has a vehicle.",
        None,
        plausible=(0, 1e6),
    )
    live_hogging: Value = quantity(
        "kN*m", "Size of the largest live-load hogging moment in a continuous beam.", None, gt=0, plausible=(0, 1e6)
    )
    live_shear: Value = quantity(
        "kN",
        "Largest live-load shear in each equal zone of the half span, from the support inwards. "
        "Without it, shear is not checked.",
        (),
        plausible=(0, 1e5),
        many=True,
    )
    live_ratio: Value = quantity(
        "",
        "For `[reliability]` under the rating's vehicle: the largest live-load effect over the nominal one. Give a "
        "distribution.",
        1.0,
        gt=0,
        plausible=(0.05, 10),
        only=When(
            "by [reliability], where loads.live_moment is not given",
            lambda loads, study: study.reliability and loads.live_moment is None,
        ),
    )
    live_period: Value = quantity(
        "year",
        "The live loads are the largest in this period, and are drawn anew for each period. "
        "If left out, they are the largest in the whole life. The reliability index and its target are for this "
        "period, or for a year if it is shorter.",
        None,
        gt=0,
        random=False,
    )

    @property
    def reference_period(self) -> float | None:
        """The years that a reliability index is for: `live_period`, and at least one. None for the whole life."""
        return None if self.live_period is None else max(float(self.live_period), 1.0)

    def check_with(self, study: "Study") -> None:
        continuous = bool(study.beam and study.beam.spans)
        if self.live_moment is None:
            if self.live_shear or self.live_hogging is not None or (study.reliability and not study.rating):
                raise InputError(
                    "loads.live_moment is missing. Add it, or leave the live load to a vehicle in [rating]"
                )
            return
        if continuous and self.live_hogging is None:
            raise InputError("loads.live_hogging is missing: a continuous beam needs it beside live_moment. Add it")
        if self.live_hogging is not None and not continuous:
            raise InputError("loads.live_hogging: a simple span has no hogging. Remove it, or give beam.spans")
        stirrups = study.section.stirrups if study.section else None
        spacings = len(stirrups.spacing) if stirrups and isinstance(stirrups.spacing, tuple) else 1
        if (study.rating or study.reliability) and self.live_shear and spacings not in (1, len(self.live_shear)):
            raise InputError(
                f"loads.live_shear has {len(self.live_shear)} values but section.stirrups.spacing has {spacings}. "
                "Give one shear for each zone"
            )


class OwnVariable(Table):
    """An input that only your own model, or your own limit states, read."""

    name: str = key("The name by which a limit state finds it.", min_length=1)
    value: Value = quantity("", "A number or a distribution, in any unit.")


class Reliability(Table):
    """A beam's reliability in sagging, hogging and shear at each age, and as a series system. Needs `[loads]`."""

    method: Literal["form", "monte_carlo", "importance_sampling", "subset_simulation", "lognormal"] = key(
        'How the probability is found. "lognormal" is Pakiding\'s safety factor.', "form"
    )
    correct: bool = key(
        "Where FORM's beta is over 0.05 too high or wrongly meets the target, report a simulation. If false, warn.",
        True,
        only=chosen("method", "form"),
    )
    capacity: Literal["analytical", "fe"] = key(
        'The moment resistance: the code formula, or a fit to pushovers of sampled beams ("fe").', "analytical"
    )
    samples: int | None = integer(
        "Samples of a simulation. By default 1,000,000 for Monte Carlo, 20,000 for importance sampling and the "
        "lognormal method, and 10,000 at each level of subset simulation. After observations, "
        "8,000 for each limit state at up to five ages, and at most 200,000.",
        None,
        ge=100,
        le=10**10,
        only=When("by a simulation, not by FORM", lambda table, study: table.method != "form" or study.observations),
    )
    target: Any = key(
        "Target reliability index: one number, or `[age, beta]` points joined by straight lines. "
        "The age at which each limit state falls below it is reported.",
        3.5,
    )
    pushovers: int = integer(
        'Number of sampled beams behind `capacity = "fe"`.', 80, ge=30, le=5000, only=chosen("capacity", "fe")
    )
    model_uncertainty: bool = key(
        "Multiply the resistances by the ratio of tested to predicted strength measured on corroded beams.", False
    )
    flexure_factor: Value = quantity("", "Your own factor on the moment resistance.", 1.0, gt=0, plausible=(0.1, 5))
    shear_factor: Value = quantity(
        "",
        "Your own factor on the shear resistances.",
        1.0,
        gt=0,
        plausible=(0.1, 5),
        only=When(
            "with loads.live_shear, or under the rating's live load",
            lambda _, study: study.loads and (study.loads.live_shear or study.loads.live_moment is None),
        ),
    )
    thickness_losses: Value = quantity(
        "mm",
        "Losses of bar diameter at which residual capacity and beta are tabulated. By default, 20 steps to half "
        "the largest bar.",
        (),
        ge=0,
        random=False,
        many=True,
    )
    variables: tuple[OwnVariable, ...] = key(
        "Further inputs for your own limit states.",
        (),
        only=When("by your own limit states", lambda table, _: table.limit_states),
    )
    limit_states: Any = key("From Python only: your own limit states, as `{name: function(x, age)}`.", None)

    @field_validator("method", mode="before")
    @classmethod
    def _spelling(cls, given: object) -> object:
        if not isinstance(given, str):
            return given
        name = re.sub(r"[- ]", "_", given.lower())
        return _SHORT_NAMES.get(name, name)

    @field_validator("target")
    @classmethod
    def _target_points(cls, given: Value) -> object:
        from rcdeg.lifecycle.reliability.target import target_points

        points = target_points(given)
        return tuple(map(tuple, points.tolist())) if isinstance(given, list | tuple) else float(given)

    @field_validator("limit_states")
    @classmethod
    def _functions(cls, given: object) -> object:
        if given is None:
            return None
        if not isinstance(given, Mapping) or not all(isinstance(k, str) and callable(f) for k, f in given.items()):
            raise InputError("give {name: function} from Python, as in rcdeg.run(study, limit_states={...})")
        return dict(given)

    @field_serializer("limit_states")
    def _function_names(self, given: Any) -> dict[str, str] | None:
        return given and {name: getattr(f, "__name__", type(f).__name__) for name, f in given.items()}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [variable.name for variable in self.variables]
        for name in [*names, *(self.limit_states or ())]:
            if _TAKEN.fullmatch(name) or names.count(name) > 1:
                raise InputError(f"the name {name!r} is taken. Choose another")
        if self.model_uncertainty and (mean_of(self.flexure_factor) != 1 or mean_of(self.shear_factor) != 1):
            raise InputError("model_uncertainty and your own factors would count the same error twice. Keep one")
        if self.method in ("subset_simulation", "lognormal") and (self.samples or 0) > 2_000_000:
            raise InputError(f"{self.method} holds its samples in memory. Give at most 2,000,000 samples")
        return self

    def check_with(self, study: "Study") -> None:
        if study.section is None and study.design is not None:
            raise InputError("reliability: there is no [section] to assess. Remove [reliability], or add one")
        if study.loads is None and self.limit_states:
            if self.capacity == "fe" or self.model_uncertainty:
                raise InputError("reliability: capacity and model_uncertainty are for a beam with [loads]. Add them")
        else:
            _check_girder(study)
        if not study.variables() and not self.model_uncertainty:
            raise InputError(
                "reliability: nothing is random, so there is no probability to find. Give the strengths and loads "
                'as distributions, such as fy = { dist = "lognormal", mean = 500, cov = 0.06 }'
            )


def _changes_along(study: "Study") -> bool:
    stopped = study.section and any(bars.start or bars.end for bars in study.section.bars)
    return bool(stopped or (study.beam and study.beam.spans) or (study.corrosion and study.corrosion.zones))


def checked_along(study: "Study") -> bool:
    """Whether a beam's limit states come from the sections along it, as those of a rating do."""
    placed = any(seen.position or seen.axle_spacing for seen in study.observations)
    return bool(study.rating) or _changes_along(study) or placed


def _check_along(study: "Study") -> None:
    beam = needed(study.beam, "beam")
    table = needed(study.reliability, "reliability")
    if isinstance(beam.span, Distribution):
        raise InputError("beam.span: the load effects along the beam need one span. Give a number")
    loads = needed(study.loads, "loads")
    if any(mean_of(load) == 0 for load in (loads.live_moment, *loads.live_shear) if load is not None):
        raise InputError(
            "loads.live_moment, live_shear: [reliability] along the beam measures each section by the live load that "
            "it can bear, so none may be 0. Give a small value"
        )
    if beam.spans and "hogging" in (table.limit_states or ()):
        raise InputError("reliability.limit_states: the name 'hogging' is taken in a continuous beam. Choose another")


def _check_girder(study: "Study") -> None:
    if study.beam is None or study.section is None:
        raise InputError("reliability: flexure and shear are checked for a beam. Add [section] and [beam]")
    if study.loads is None:
        raise InputError("reliability: there are no loads to resist. Add [loads] with at least live_moment")
    if study.section.is_round:
        raise InputError(
            f"section.shape: [reliability] has no code formulas for a {study.section.shape}. "
            "Use rectangle, tee, box or polygon"
        )
    loads = study.loads
    if checked_along(study):
        _check_along(study)
    if loads.reference_period is None:
        return
    given = [load for load in (loads.live_moment, loads.live_hogging, *loads.live_shear) if load is not None]
    if not all(isinstance(load, Distribution) for load in given or [loads.live_ratio]):
        raise InputError("loads.live_period: a load that is drawn anew must vary. Give each live load a distribution")
    if max(study.ages) > MAX_PERIODS * loads.reference_period:
        raise InputError(f"loads.live_period: the life holds over {MAX_PERIODS} periods. Give loads for a longer one")
