"""Seismic risk over a service life: discounted loss, the probability of each state, and the benefit of a repair."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.errors import InputError
from rcdeg.seismic.risk import Estimate, Risk, loss_steps

_STEPS = 1000


@dataclass(frozen=True, eq=False)
class Intervention:
    """What a repair does to a member.

    It takes the fraction `restores` off the member's age (1 is as new). For the next `lasts` years, which may be
    infinite, the member ages at `pace` times its former rate, and after that as it did the first time.

    `changed` is the life of a member that the repair has altered, such as one with a jacket. For a change that new rust
    undoes, such as new cover, give the `steel_loss` at each of its ages: it then counts only for the share of the loss
    that came before the repair.
    """

    restores: float = 0.0
    lasts: float = 0.0
    pace: float = 0.0
    changed: "Lifetime | None" = None
    steel_loss: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if not (0 <= self.restores <= 1 and self.lasts >= 0 and 0 <= self.pace <= 1):
            raise InputError("A repair needs `restores` and `pace` from 0 to 1, and must last for 0 years or more.")

    def apparent_age(self, repair_age: float, times: NDArray) -> NDArray[np.float64]:
        """The age that the repaired member has the steel of, at each of `times`."""
        held = np.minimum(times - repair_age, self.lasts)
        return (1 - self.restores) * repair_age + self.pace * held + (times - repair_age - held)

    def changed_share(self, apparent: NDArray) -> NDArray[np.float64]:
        """How much `changed` counts at each apparent age. The first is that just after the repair."""
        if self.changed is None or self.steel_loss is None:
            return np.full(len(apparent), float(self.changed is not None))
        loss = np.interp(apparent, self.changed.ages, self.steel_loss)
        return np.divide(loss[0], loss, out=np.ones(len(loss)), where=loss > loss[0])


@dataclass(frozen=True, eq=False)
class Lifetime:
    """One `Risk` for each of `ages` (years). The life runs from `today`, by default the first age, which is the date of
    all present values.

    Annual rates are straight between the ages and level after the last. Earthquakes arrive as a Poisson process, and
    their damage is repaired to the state just before. A member that fails with no shaking is counted only once.
    """

    ages: Sequence[float]
    risks: Sequence[Risk]
    today: float | None = None

    def __post_init__(self) -> None:
        if len(self.ages) == 0 or len(self.ages) != len(self.risks) or not np.all(np.diff(self.ages) > 0):
            raise InputError("Give rising ages, and one risk for each.")
        if self.start < self.ages[0]:
            raise InputError(f"Today is at {self.start:g} years, before the first age. Give the risk at that age too.")

    @property
    def start(self) -> float:
        """The age at which the life starts."""
        return self.ages[0] if self.today is None else self.today

    def probability(self, until: float) -> Estimate:
        """The probability of reaching each state at least once between the start and the age `until`."""
        times = self._times(self.start, until)
        shaking, at_zero = self._rates()
        fallen = _weighted(self._shares(times[-1:])[0], at_zero)
        expected = _weighted(self._weights(times, self._shares(times), 0.0)[0], shaking)
        return self._estimate(fallen - (1 - fallen) * np.expm1(-expected), largest=1.0)

    def discounted_loss(
        self, until: float, discount_rate: float, damage_ratios: ArrayLike, replacement_cost: float = 1.0
    ) -> Estimate:
        """The present value of the expected losses up to the age `until`, discounted by (1 + rate)^-t."""
        weights = self.age_weights(until, discount_rate)
        rebuilt = loss_steps(damage_ratios, replacement_cost, self.risks[0].above.size).sum()
        largest = rebuilt * (max(risk.ceiling for risk in self.risks) * weights[0].sum() + 1)
        return self._estimate(self._loss(weights[None], damage_ratios, replacement_cost)[:, 0], largest)

    def avoided_loss(
        self,
        repair_ages: ArrayLike,
        until: float,
        discount_rate: float,
        damage_ratios: ArrayLike,
        replacement_cost: float = 1.0,
        *,
        restores: float = 1.0,
        stops_for: float = 0.0,
    ) -> Estimate:
        """The present value of the loss that one repair avoids, for each of `repair_ages`.

        The repair takes the fraction `restores` off the member's age (1 is as new), then holds that state for
        `stops_for` years, which may be infinite. After that the member ages as it did the first time.
        """
        repair = Intervention(restores, stops_for)
        return self.avoided_by(repair, repair_ages, until, discount_rate, damage_ratios, replacement_cost)

    def avoided_by(
        self,
        repair: Intervention,
        repair_ages: ArrayLike,
        until: float,
        discount_rate: float,
        damage_ratios: ArrayLike,
        replacement_cost: float = 1.0,
    ) -> Estimate:
        """`avoided_loss` for any kind of repair."""
        weights = []
        for age in np.atleast_1d(np.asarray(repair_ages, dtype=float)):
            times = self._times_after(repair, age, until)
            apparent = repair.apparent_age(age, times)
            # A member that stood until its repair cannot fall before it is that old again.
            spared = -np.array([self._shares(apparent, repair), self._shares(np.maximum(apparent, age), repair)])
            spared[:, :, : len(self.ages)] += self._shares(times)
            weights.append(self._weights(times, spared[0], discount_rate, spared[1]))
        return self._estimate(self._loss(np.array(weights), damage_ratios, replacement_cost, repair), signed=True)

    def frequency(self, age: float) -> Estimate:
        """The annual frequency of each state at `age`."""
        return self.frequency_after(Intervention(), age, age)

    def frequency_after(self, repair: Intervention, repair_age: float, age: float) -> Estimate:
        """The annual frequency of each state at `age`, for a member that was repaired at `repair_age`."""
        shares = self._shares(repair.apparent_age(repair_age, self._times_after(repair, repair_age, age)), repair)
        rows = np.array([risk.frequency.rows for risk in self._risks(repair)])
        return self._estimate(_weighted(shares[-1], rows))

    def _times_after(self, repair: Intervention, age: float, until: float) -> NDArray[np.float64]:
        if not self.start <= age <= until:
            raise InputError(f"A repair needs an age within the life, from {self.start:g} to {until:g} years.")
        if (1 - repair.restores) * age < (repair.changed or self).ages[0] - 1e-9:
            raise InputError("A repair that restores the member needs its risk when new. Start the ages at 0.")
        return self._times(age, until)

    def age_weights(self, until: float, discount_rate: float) -> NDArray[np.float64]:
        """What each age counts for in a present value: a row for annual rates, and one for failure with no shaking."""
        times = self._times(self.start, until)
        shares = self._shares(times)
        weights = self._weights(times, shares, discount_rate)
        weights[1] += shares[0]
        return weights

    def _times(self, start: float, until: float) -> NDArray[np.float64]:
        if not start <= until < np.inf:
            raise InputError(f"The life ends at {until:g} years, before its start at {start:g}. Give a later age.")
        return np.linspace(start, until, _STEPS + 1)

    def _risks(self, repair: Intervention | None) -> list[Risk]:
        """The member's own risks, then those of the member as `repair` changes it."""
        return [*self.risks, *(repair.changed.risks if repair and repair.changed else ())]

    def _shares(self, apparent: NDArray, repair: Intervention | None = None) -> NDArray[np.float64]:
        """The share of each of `_risks` (columns) in the linear interpolation at each apparent age (rows)."""
        own = np.column_stack([np.interp(apparent, self.ages, unit) for unit in np.eye(len(self.ages))])
        if repair is None or repair.changed is None:
            return own
        share = repair.changed_share(apparent)[:, None]
        return np.hstack([(1 - share) * own, share * repair.changed._shares(apparent)])

    def _weights(
        self, times: NDArray, shares: NDArray, discount_rate: float, falling: NDArray | None = None
    ) -> NDArray[np.float64]:
        """The rows of `age_weights` over `times`. Failure with no shaking may have shares of its own."""
        if not 0 <= discount_rate < 1:
            raise InputError(f"The discount rate is {discount_rate:g}. Give a fraction a year, such as 0.02.")
        discount = (1 + discount_rate) ** (self.start - (times[:-1] + times[1:]) / 2)
        rises = np.diff(shares if falling is None else falling, axis=0)
        return np.array([discount * np.diff(times) @ (shares[:-1] + shares[1:]) / 2, discount @ rises])

    def _rates(self, repair: Intervention | None = None) -> tuple[NDArray, NDArray]:
        """Frequencies from shaking alone and probabilities with no shaking, by age, replicate and state."""
        risks = self._risks(repair)
        at_zero = np.array([risk.at_zero.rows for risk in risks])
        shaking = np.array([risk.frequency.rows - risk.ceiling * risk.at_zero.rows for risk in risks])
        return np.maximum(shaking, 0), at_zero

    def _loss(
        self, weights: NDArray, damage_ratios: ArrayLike, replacement_cost: float, repair: Intervention | None = None
    ) -> NDArray[np.float64]:
        rates = np.array(self._rates(repair))
        losses = rates @ loss_steps(damage_ratios, replacement_cost, rates.shape[-1])
        return _weighted(weights.reshape(len(weights), -1), losses.reshape(-1, losses.shape[-1])).T

    def _estimate(self, rows: NDArray, largest: float = np.inf, signed: bool = False) -> Estimate:
        roughest = min((risk.frequency for risk in self.risks), key=lambda frequency: frequency.clusters)
        return roughest.derived(rows, largest, signed)


def _weighted(weights: NDArray, values: NDArray) -> NDArray[np.float64]:
    """The weighted sum over the first axis of `values`. One that is not known spoils only the sums that it is in."""
    unknown = np.tensordot(weights != 0, np.isnan(values), 1)
    return np.where(unknown, np.nan, np.tensordot(weights, np.nan_to_num(values), 1))
