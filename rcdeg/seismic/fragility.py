"""Lognormal fragility curves: fits to capacities or to stripes, their intervals, and the empirical curve."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.special import chdtri, ndtr, ndtri, stdtrit

from rcdeg.errors import InputError
from rcdeg.seismic.ida import SETTLED, IdaCurve
from rcdeg.seismic.likelihood import FIT_STATUSES, maximise
from rcdeg.seismic.limit_states import LIMIT_STATES

CONFIDENCE = 0.95
REPLICATES = 1000
_CHUNK = 100
_FEWEST_FOR_BETA = 4


@dataclass(frozen=True, eq=False)
class Fragility:
    """P(state reached | intensity) = p0 + (1 - p0) Phi(ln(intensity / median) / beta), with p0 = `zero_probability`.

    `status` says what the data could give:

    - "fitted": the maximum-likelihood curve.
    - "no_scatter": one capacity explains all the data, so `beta` is 0.
    - "lower_bound", "upper_bound": the state was never, or always, reached; `median` is that bound and `beta` is 0.
    - "collapsed_at_zero": every curve starts in the state; `median` is 0.
    - "not_fitted": nothing converged, or the data do not rise with intensity; `median` and `beta` are NaN.

    `replicates` has a row (median, beta, p0, index in `FIT_STATUSES`) for each resampling of the data, and
    `clusters` is the smaller of the numbers of samples and records that were resampled.
    """

    median: float
    beta: float
    zero_probability: float = 0.0
    status: str = "fitted"
    replicates: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 4)), repr=False)
    clusters: int = field(default=0, repr=False)

    def __post_init__(self) -> None:
        valid = 0 <= self.median < np.inf and 0 <= self.beta < np.inf and 0 <= self.zero_probability <= 1
        if not valid and self.status != "not_fitted":
            raise InputError(f"{self} needs a median and a beta of zero or more, and a probability from 0 to 1.")

    def probability(self, intensity: ArrayLike) -> NDArray[np.float64]:
        """The probability of reaching the state at `intensity` (g)."""
        return exceedance(np.asarray(intensity, dtype=float), self.median, self.beta, self.zero_probability)

    def interval(self, parameter: Literal["median", "beta"]) -> tuple[float, float]:
        """The 95 % interval. NaN where the fit was not resampled (no `rng`, or a single curve) or has no scatter.

        That of beta also needs four records or samples, since resampling fewer often leaves no scatter at all.
        """
        if parameter == "beta":
            return self._beta_interval()
        if parameter != "median":
            raise InputError(f'parameter is {parameter!r}. Choose "median" or "beta".')
        if self.status == "lower_bound":
            return self.median, np.inf
        if self.status == "upper_bound":
            return 0.0, self.median
        values, status = self.replicates[:, 0], self.replicates[:, 3]
        values = np.where(status == FIT_STATUSES.index("lower_bound"), np.inf, values)
        values = np.where(status == FIT_STATUSES.index("upper_bound"), 0.0, values)
        low, high = resampled_interval(self.median, values, self.clusters if self.status == "fitted" else 0)
        return float(low), float(high)

    def _beta_interval(self) -> tuple[float, float]:
        """Chi-square, for as many independent curves as would fix the median equally well.

        It is widened to the resamplings' upper percentile and its mirror image in logs, for data that are not
        lognormal. Their lower percentile is of no use: it comes from drawing the same few records again and again.
        """
        usable = np.isin(self.replicates[:, 3], [FIT_STATUSES.index(name) for name in ("fitted", "no_scatter")])
        if self.status != "fitted" or self.clusters < _FEWEST_FOR_BETA or not usable.any():
            return np.nan, np.nan
        medians, betas = self.replicates[usable, :2].T
        tail = (1 - CONFIDENCE) / 2
        count = max(self.beta**2 / max(np.var(np.log(medians)), 1e-12), 2)
        low, high = self.beta * np.sqrt(count / chdtri(count - 1, [tail, 1 - tail]))
        top = max(np.quantile(betas, 1 - tail), self.beta)
        return float(min(low, self.beta**2 / top)), float(max(high, top))


def exceedance(intensity: NDArray, median: ArrayLike, beta: ArrayLike, zero: ArrayLike) -> NDArray[np.float64]:
    """The lognormal fragility with a mass at zero. Arguments broadcast, and a `beta` of 0 gives a step."""
    z = (np.log(np.maximum(intensity, 1e-300)) - np.log(np.maximum(median, 1e-300)) + 1e-13) / np.maximum(beta, 1e-15)
    return np.asarray(zero) + (1 - np.asarray(zero)) * ndtr(z)


def resampled_interval(
    value: ArrayLike, replicates: NDArray, clusters: int, signed: bool = False
) -> NDArray[np.float64]:
    """The ends of the 95 % interval, symmetric about `value` in logs, or in the values themselves if `signed`.

    Plain percentiles of the replicates are too narrow with few records, above all on the unsafe side. So the half-width
    is the distance to the farther one, times sqrt(n / (n - 1)) and Student's t over the normal's, with n = `clusters`.
    Replicates that could not be fitted are left out. Where they do not vary there is no interval, and the ends are NaN.
    """
    usable = replicates[~np.isnan(replicates).all(axis=tuple(range(1, replicates.ndim)))]
    if len(usable) == 0 or clusters < 2:
        return np.full((2, *replicates.shape[1:]), np.nan)
    tail, centre = (1 - CONFIDENCE) / 2, np.asarray(value)
    widening = np.sqrt(clusters / (clusters - 1)) * stdtrit(clusters - 1, tail) / ndtri(tail)
    ends = np.nanquantile(np.where(np.isnan(centre), 0, usable), [tail, 1 - tail], axis=0, method="nearest")
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        sides = np.abs(ends - centre if signed else np.log(ends / centre))
        half = widening * np.maximum(sides, np.where(np.isfinite(sides), sides, 0).max(axis=0))
        half[0] *= -1
        interval = centre + half if signed else centre * np.exp(half)
    return np.where(np.isclose(ends[0], ends[1], rtol=1e-9, atol=0), np.nan, interval)


def fit_fragility(
    intensities: ArrayLike,
    censored: ArrayLike | None = None,
    *,
    upper: ArrayLike | None = None,
    samples: ArrayLike | None = None,
    records: ArrayLike | None = None,
    rng: np.random.Generator | None = None,
) -> Fragility:
    """Fit the `intensities` (g) at which IDA curves first reach a state, by maximum likelihood.

    A `censored` curve had not reached the state at its intensity; `upper` may give an intensity at which it had.
    An uncensored intensity of 0 goes into the probability mass at zero.

    With `rng` the fit is repeated on resampled data for its intervals. `samples` and `records` label each curve, and
    are resampled independently, so that curves that share one stay together. Fits of the same curves from generators
    in the same state share their resamplings, as `seismic_risk` needs. Two samples say almost nothing of their
    scatter, so under three records or more they are held fixed, as one sample is.
    """
    lower = np.asarray(intensities, dtype=float)
    open_ended = np.zeros(lower.shape, bool) if censored is None else np.asarray(censored, dtype=bool)
    top = np.full(lower.shape, np.inf) if upper is None else np.asarray(upper, dtype=float)
    if lower.ndim != 1 or lower.size == 0 or open_ended.shape != lower.shape or top.shape != lower.shape:
        raise InputError("Give one or more intensities, with `censored` and `upper` of the same length.")
    if not np.all(np.isfinite(lower) & (lower >= 0)) or not np.all(top[open_ended] > lower[open_ended]):
        raise InputError("Intensities must be finite and not negative, and `upper` must lie above them.")
    return _fit(lower, np.where(open_ended, top, lower), samples, records, rng, standing=None)


def fit_curves(curves: Sequence[IdaCurve], state: str, rng: np.random.Generator | None = None) -> Fragility:
    """`fit_fragility` for one state of one member's `hunt_and_fill` curves, each under a record of its own."""
    if state not in LIMIT_STATES:
        raise InputError(f"state is {state!r}. Choose from {', '.join(LIMIT_STATES)}.")
    crossings = [curve.crossings[state] for curve in curves]
    intensities, upper = [crossing.intensity for crossing in crossings], [crossing.upper for crossing in crossings]
    return fit_fragility(intensities, [crossing.status not in SETTLED for crossing in crossings], upper=upper, rng=rng)


def fit_stripes(
    intensities: ArrayLike,
    reached: ArrayLike,
    *,
    samples: ArrayLike | None = None,
    records: ArrayLike | None = None,
    rng: np.random.Generator | None = None,
    at_zero: ArrayLike | None = None,
) -> Fragility:
    """Fit a multiple-stripe analysis by its binomial likelihood: one intensity (g) and one outcome an analysis.

    An outcome is true, false, or NaN for an analysis that did not converge, which then carries no information.
    `at_zero` marks the analyses of members that cannot stand. The other arguments are those of `fit_fragility`.
    """
    level, hit = np.asarray(intensities, dtype=float), np.asarray(reached, dtype=float)
    standing = np.ones(level.shape, bool) if at_zero is None else ~np.asarray(at_zero, dtype=bool)
    if level.ndim != 1 or level.size == 0 or hit.shape != level.shape or standing.shape != level.shape:
        raise InputError("Give one or more intensities, each with its outcome.")
    if not np.all(np.isfinite(level) & (level > 0) & ((hit == 0) | (hit == 1) | np.isnan(hit))):
        raise InputError("Stripes need intensities above zero, and an outcome, not a count, for each analysis.")
    return _fit(np.where(hit == 0, level, 0.0), np.where(hit == 1, level, np.inf), samples, records, rng, standing)


def empirical_fragility(intensities: ArrayLike, censored: ArrayLike | None = None) -> tuple[NDArray, NDArray]:
    """The Kaplan-Meier curve: each intensity at which a curve reaches the state, and the probability from there on."""
    values = np.asarray(intensities, dtype=float)
    seen = np.ones(values.shape, bool) if censored is None else ~np.asarray(censored, dtype=bool)
    levels, events = np.unique(values[seen], return_counts=True)
    informative = np.sort(values[seen | (values > 0)])
    at_risk = informative.size - np.searchsorted(informative, levels)
    return levels, 1 - np.cumprod(1 - events / at_risk)


def _fit(
    lower: NDArray,
    upper: NDArray,
    samples: ArrayLike | None,
    records: ArrayLike | None,
    rng: np.random.Generator | None,
    standing: NDArray | None,
) -> Fragility:
    """Reduce bounds on each capacity to sums that a resampling only has to reweight, and fit those."""
    zero = upper == 0 if standing is None else ~standing
    exact = (lower == upper) & ~zero
    bounded = ~exact & ~zero & ((lower > 0) | np.isfinite(upper))
    logs = np.log(lower[exact])
    centre = float(logs.mean()) if logs.size else 0.0
    pairs, group = np.unique(lower[bounded] + _imaginary(upper[bounded]), return_inverse=True)
    with np.errstate(divide="ignore"):
        bounds = np.log([pairs.real, pairs.imag]) - centre

    # Columns: mass at zero, then the count, sum and sum of squares of exact logs, then that of each pair of bounds.
    index = np.arange(lower.size)
    rows = np.concatenate([index[zero], *[index[exact]] * 3, index[bounded]])
    columns = np.concatenate([np.zeros(zero.sum(), int), np.repeat([1, 2, 3], logs.size), 4 + group])
    values = np.concatenate([np.ones(zero.sum() + logs.size), logs - centre, (logs - centre) ** 2, np.ones(group.size)])
    width = 4 + pairs.size
    sums = np.bincount(columns, values, width)[None]

    clusters = 0
    if rng is not None:
        sample = _codes(index if samples is None and records is None else samples, lower.size, "samples")
        record = _codes(records, lower.size, "records")
        if sample.max() == 1 and record.max() > 1:
            sample = np.zeros_like(sample)
        counts = int(sample.max()) + 1, int(record.max()) + 1
        clusters = min((count for count in counts if count > 1), default=0)
        if clusters:
            table = sparse.csr_array(
                (values, (record[rows] * width + columns, sample[rows])), shape=(counts[1] * width, counts[0])
            )
            sums = np.vstack([sums, *(_resampled(table, counts, rng) for _ in range(REPLICATES // _CHUNK))])

    fits = maximise(sums, bounds)
    fits[:, 0] *= np.exp(centre)
    median, beta, mass, status = fits[0].tolist()
    return Fragility(median, beta, mass, FIT_STATUSES[int(status)], fits[1:], clusters)


def _imaginary(values: NDArray) -> NDArray:
    """`1j * values` without the NaN that infinity would give. Complex numbers sort as pairs, and quickly."""
    result = np.zeros(values.shape, complex)
    result.imag = values
    return result


def _codes(labels: ArrayLike | None, size: int, name: str) -> NDArray[np.intp]:
    if labels is None:
        return np.zeros(size, np.intp)
    if np.shape(labels) != (size,):
        raise InputError(f"`{name}` has the shape {np.shape(labels)}. Give one label for each of the {size} values.")
    return np.unique(np.asarray(labels), return_inverse=True)[1]


def _resampled(table: sparse.csr_array, counts: tuple[int, int], rng: np.random.Generator) -> NDArray:
    """Sums under the two-way bootstrap: a curve's weight is how often its sample is drawn times its record."""
    by_sample, by_record = (
        np.bincount((rng.integers(n, size=(n, _CHUNK)) * _CHUNK + np.arange(_CHUNK)).ravel(), minlength=n * _CHUNK)
        .reshape(n, _CHUNK)
        .astype(float)
        for n in counts
    )
    return np.einsum("rfb,rb->bf", (table @ by_sample).reshape(counts[1], -1, _CHUNK), by_record)
