"""The `[maintenance]` table."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from rcdeg.errors import InputError
from rcdeg.study.schema.base import Table, Value, key, quantity

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study


class MeasuredLoss(Table):
    """The loss of capacity found at an inspection: in bending, or in shear if that governs."""

    age: Value = quantity("year", "Age at the inspection.", ge=0, le=1000, random=False)
    loss: Value = quantity(
        "", "Share of the intact capacity that was lost by then.", ge=0, le=1, random=False, usual=(0, 0.7)
    )
    sd: Value = quantity("", "Standard deviation of the measurement's error.", 0.0, ge=0, le=1, random=False)


class Maintenance(Table):
    """When to repair a beam whose loss of capacity, in bending or shear, is random. Implies `[pushover]`."""

    limits: Value = quantity(
        "", "Shares of the capacity whose loss calls for a corrective repair.", gt=0, lt=1, random=False, many=True
    )
    moment: Literal["peak", "yield"] = key("The moment of the pushover that is the capacity.", "peak")
    process: Literal["paths", "gamma"] | None = key(
        "`paths`: histories drawn from the study's distributions, each keeping its own rate. `gamma`: Aslani and "
        "Dehestani's process. Left out, `gamma` if `gamma_rate` is given, and otherwise `paths`.",
        None,
    )
    gamma_rate: Value = quantity(
        "",
        "Rate of the gamma process: the variance of the loss is its mean over this. If left out, the scatter "
        "comes from sampled beams, which needs `[sampling]`.",
        None,
        gt=0,
        random=False,
        usual=(15, 1e6),
        hint="It is for losses as fractions: multiply a rate that was fitted to losses in per cent by 100.",
    )
    preventive_cost: Value = quantity("", "Cost of a planned repair, in any currency.", 0.1, gt=0, random=False)
    corrective_cost: Value = quantity("", "Cost of a repair after the limit is passed.", 1.0, gt=0, random=False)
    discount_rate: Value = quantity("", "Discount rate a year.", 0.05, ge=0.001, le=0.5, random=False, usual=(0, 0.15))
    inspection_cost: Value = quantity(
        "",
        "Cost of one inspection. If given, inspection with repair at a threshold is optimised too.",
        None,
        ge=0,
        random=False,
    )
    horizon: Value = quantity(
        "year", "The longest interval that is tried.", 100.0, gt=0, le=1000, random=False, usual=(0, 1000)
    )
    step: Value = quantity("year", "Intervals are multiples of this.", 1.0, ge=0.05, random=False)
    cost_ratios: Value = quantity(
        "",
        "Ratios of preventive to corrective cost for the sensitivity table.",
        (0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6),
        gt=0,
        random=False,
        many=True,
    )
    measured: MeasuredLoss | None = key("A measured loss, from which the remaining life is found.", None)

    @property
    def by_paths(self) -> bool:
        return self.gamma_rate is None and self.process != "gamma"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        from rcdeg.lifecycle.maintenance.renewal import time_grid

        time_grid(self.horizon, self.step)
        if self.process == "paths" and self.gamma_rate is not None:
            raise InputError('gamma_rate has no effect with process = "paths". Remove one of the two')
        if len(set(self.limits)) < len(self.limits):
            raise InputError("limits has the same value twice. Give each once")
        if len({"preventive_cost", "corrective_cost"} & self.model_fields_set) == 1:
            raise InputError("give both preventive_cost and corrective_cost, in one currency, or neither")
        return self

    def check_with(self, study: "Study") -> None:
        if study.beam is None:
            raise InputError("maintenance: the repair plan is for a beam. Add [beam], or use [repair] for a pier")
        if study.beam.spans and self.moment != "peak":
            raise InputError("maintenance.moment: a continuous beam's plan follows its collapse load. Remove the key")
        if 0 not in study.ages or len(study.ages) < 2:
            raise InputError("ages: [maintenance] follows the loss of capacity from new. Give 0 and some later ages")
        if self.gamma_rate is None and not (study.sampling and study.sampling.samples >= 3 and study.variables()):
            raise InputError(
                "maintenance.gamma_rate is missing. Give it (`rcdeg fit gamma` finds it from inspections), or have it "
                "estimated: add [sampling] with at least 3 samples, and distributions for the corrosion inputs"
            )
