"""Seismic risk over a service life: discounted loss, the chance of each state, and what a repair is worth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg.errors import InputError
from rcdeg.seismic.risk import Estimate, Risk, loss_steps

_STEPS = 1000


@dataclass(frozen=True, eq=False)
class Lifetime:
    """One `Risk` for each of `ages` (years). The life runs from the first age, the date of all present values.

    Annual rates are straight between the ages and level after the last. Earthquakes arrive as a Poisson process, and
    their damage is repaired to the state just before. A member that fails with no shaking is counted only once.
    """

    ages: Sequence[float]
    risks: Sequence[Risk]

    def __post_init__(self) -> None:
        if len(self.ages) == 0 or len(self.ages) != len(self.risks) or not np.all(np.diff(self.ages) > 0):
            raise InputError("Give rising ages, and one risk for each.")

    def probability(self, until: float) -> Estimate:
        """The probability of reaching each state at least once between the first age and the age `until`."""
        times = self._times(self.ages[0], until)
        shaking, at_zero = self._rates()
        fallen = np.einsum("a,abs->bs", self._shares(times[-1:])[0], at_zero)
        expected = np.einsum("a,abs->bs", self._weights(times, times, 0.0)[0], shaking)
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
        repairs = np.atleast_1d(np.asarray(repair_ages, dtype=float))
        if not (0 <= restores <= 1 and stops_for >= 0 and np.all((repairs >= self.ages[0]) & (repairs <= until))):
            raise InputError(
                "A repair needs an age within the life, `restores` from 0 to 1 and `stops_for` of 0 or more."
            )
        if restores > 0 and self.ages[0] > 0:
            raise InputError("A repair that restores the member needs its risk when new. Start the ages at 0.")
        weights = []
        for age in repairs:
            times = self._times(age, until)
            repaired = (1 - restores) * age + np.maximum(times - age - stops_for, 0)
            shaking = self._weights(times, repaired, discount_rate)[0]
            # A member that stood until its repair cannot fall before it is that old again.
            falling = self._weights(times, np.maximum(repaired, age), discount_rate)[1]
            weights.append(self._weights(times, times, discount_rate) - [shaking, falling])
        return self._estimate(self._loss(np.array(weights), damage_ratios, replacement_cost), signed=True)

    def age_weights(self, until: float, discount_rate: float) -> NDArray[np.float64]:
        """What each age counts for in a present value: a row for annual rates, and one for failure with no shaking."""
        times = self._times(self.ages[0], until)
        weights = self._weights(times, times, discount_rate)
        weights[1, 0] += 1
        return weights

    def _times(self, start: float, until: float) -> NDArray[np.float64]:
        if not start <= until < np.inf:
            raise InputError(f"The life ends at {until:g} years, before its start at {start:g}. Give a later age.")
        return np.linspace(start, until, _STEPS + 1)

    def _shares(self, apparent: NDArray) -> NDArray[np.float64]:
        """The share of each analysed age (columns) in the linear interpolation at each apparent age (rows)."""
        return np.column_stack([np.interp(apparent, self.ages, unit) for unit in np.eye(len(self.ages))])

    def _weights(self, times: NDArray, apparent: NDArray, discount_rate: float) -> NDArray[np.float64]:
        if not 0 <= discount_rate < 1:
            raise InputError(f"The discount rate is {discount_rate:g}. Give a fraction a year, such as 0.02.")
        shares = self._shares(apparent)
        discount = (1 + discount_rate) ** (self.ages[0] - (times[:-1] + times[1:]) / 2)
        return np.array(
            [discount * np.diff(times) @ (shares[:-1] + shares[1:]) / 2, discount @ np.diff(shares, axis=0)]
        )

    def _rates(self) -> tuple[NDArray, NDArray]:
        """Frequencies from shaking alone and probabilities with no shaking, by age, replicate and state."""
        at_zero = np.array([risk.at_zero.rows for risk in self.risks])
        shaking = np.array([risk.frequency.rows - risk.ceiling * risk.at_zero.rows for risk in self.risks])
        return np.maximum(shaking, 0), at_zero

    def _loss(self, weights: NDArray, damage_ratios: ArrayLike, replacement_cost: float) -> NDArray[np.float64]:
        rates = np.array(self._rates())
        return np.einsum("nka,kab->bn", weights, rates @ loss_steps(damage_ratios, replacement_cost, rates.shape[-1]))

    def _estimate(self, rows: NDArray, largest: float = np.inf, signed: bool = False) -> Estimate:
        return Estimate.from_rows(rows, min(risk.frequency.clusters for risk in self.risks), largest, signed)
