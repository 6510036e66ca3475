"""Cloud analysis with collapses, after Jalayer and others (2017), with a probit in place of their logistic regression.

    P(state | x) = Pc(x) + (1 - Pc(x)) Phi((a + b ln x) / sigma)

Pc is the probability of collapse, and the line is that of ln(demand / capacity) over the analyses that stood.
Where the demand follows no such line, as behind a gap, the curve is fitted to which analyses reached the state.
The tests check this against pyFragility; it was not checked against the paper.
"""

import copy
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.special import chdtri, log_ndtr, ndtr, xlogy

from rcdeg.errors import InputError
from rcdeg.seismic.fragility import Fragility, exceedance, fit_stripes
from rcdeg.seismic.likelihood import FIT_STATUSES, LARGEST_BETA
from rcdeg.seismic.resampling import resampled_sums

Array = NDArray[np.float64]

FEWEST_STANDING = 4
#: What happens under fewer records than this may be their own doing.
FEWEST_RECORDS = 3
_FITTED, _NO_SCATTER, _LOWER, _UPPER, _ZERO, _NOT_FITTED = range(len(FIT_STATUSES))
_SEARCHED = np.log([1e-6, 1e6])
#: A demand below this share of its limit is none at all, and has no logarithm to speak of.
_IDLE = 1e-6
#: The outcomes contradict the line if they reject it at this level, and put the median off by more than this factor.
_REJECTION = 0.001
_OFF = 1.25
#: A bound on the median holds with this chance of error, for records of about the usual dispersion.
_BOUND_CHANCE = 0.05
_USUAL_BETA = 0.5


@dataclass(frozen=True, eq=False)
class CloudFit:
    """ln(demand / capacity) = `intercept` + `slope` ln(intensity in g), with the scatter `sigma`; and `collapse`.

    `fragility` is the lognormal curve with the same median as `probability`, and the same width between the 16 and 84 %
    points. The line is NaN where fewer than four analyses stood, or their intensities do not vary. It is NaN too where
    the cloud is `counted`: the line would not do, and `fragility` is fitted to which analyses reached the state.
    """

    intercept: float
    slope: float
    sigma: float
    collapse: Fragility
    fragility: Fragility
    counted: bool = False

    def probability(self, intensity: ArrayLike) -> Array:
        """The probability of reaching the state, by collapse or otherwise, at `intensity` (g)."""
        level = np.asarray(intensity, dtype=float)
        if self.fragility is self.collapse or self.counted:
            return self.fragility.probability(level)
        fallen = self.collapse.probability(0.0 if self.collapse.status == "lower_bound" else level)
        with np.errstate(divide="ignore"):
            return fallen + (1 - fallen) * ndtr((self.intercept + self.slope * np.log(level)) / max(self.sigma, 1e-15))


def fit_cloud(
    intensities: ArrayLike,
    ratios: ArrayLike | None,
    collapsed: ArrayLike | None = None,
    *,
    samples: ArrayLike | None = None,
    records: ArrayLike | None = None,
    rng: np.random.Generator | None = None,
    at_zero: ArrayLike | None = None,
    extrapolate: bool = True,
) -> CloudFit:
    """Fit one state by maximum likelihood, from each analysis's intensity (g) and its demand over the state's limit.

    The ratio of an analysis that `collapsed` is not used. A NaN in `ratios` leaves an analysis out of the line, and one
    in `collapsed` (it did not converge) leaves it out altogether. With no `ratios`, the state is collapse alone. Unless
    the line may `extrapolate`, both its median and the limit must lie within the cloud, or the outcomes are counted
    instead. If they put the median well above the cloud, it is only a lower bound. The cloud ends at its `reach`. The
    other arguments are those of `fit_stripes`.
    """
    level = np.asarray(intensities, dtype=float)
    fell = np.zeros(level.shape) if collapsed is None else np.asarray(collapsed, dtype=float)
    # A copy of the generator draws the same resamplings for both parts.
    collapse = fit_stripes(level, fell, samples=samples, records=records, rng=copy.deepcopy(rng), at_zero=at_zero)
    labels = np.arange(level.size) if records is None else np.asarray(records)
    collapse = _supported(collapse, level[fell == 0], labels[fell == 0])
    if ratios is None:
        return CloudFit(np.nan, np.nan, np.nan, collapse, collapse)
    ratio = np.asarray(ratios, dtype=float)
    if ratio.shape != level.shape:
        raise InputError("Give one ratio of demand to capacity for each intensity.")
    stood = (fell == 0) & ~np.isnan(ratio)
    if not np.all((ratio[stood] > 0) & np.isfinite(ratio[stood])):
        raise InputError("The ratio of demand to capacity must be above zero for an analysis that did not collapse.")
    x = np.log(level)
    y = np.log(np.where(stood, ratio, 1))
    terms = stood[:, None] * np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    spare = copy.deepcopy(rng)
    sums, clusters = resampled_sums(sparse.coo_array(terms), samples, records, rng)
    lines = _lines(sums)
    first = (collapse.median, collapse.beta, collapse.zero_probability, FIT_STATUSES.index(collapse.status))
    fits = _either(lines, np.vstack([first, collapse.replicates]))
    median, beta, mass, status = fits[0].tolist()
    intercept, slope, sigma = lines[0].tolist()
    fragility = Fragility(median, beta, mass, FIT_STATUSES[int(status)], fits[1:], clusters)
    fit = CloudFit(intercept, slope, sigma, collapse, fragility)
    reached = np.where(stood, ratio >= 1, np.where(fell == 1, 1.0, np.nan))
    standing = ~np.isnan(reached) if at_zero is None else ~np.isnan(reached) & ~np.asarray(at_zero, dtype=bool)
    idle = np.any(ratio[stood] < _IDLE)
    one_sided = np.unique(reached[standing]).size == 1
    top = reach(level, labels)
    beyond = not extrapolate and (one_sided or median > top or 0 < median < level.min())
    if idle or beyond or _contradicted(fit, level[standing], reached[standing], labels[standing]):
        if not extrapolate:
            reached = _only_as_a_bound(level, reached, at_zero, top)
        counted = fit_stripes(level, reached, samples=samples, records=records, rng=spare, at_zero=at_zero)
        counted = _supported(counted, level[reached == 0], labels[reached == 0])
        return CloudFit(np.nan, np.nan, np.nan, collapse, counted, counted=True)
    return fit


def reach(level: Array, records: np.ndarray) -> float:
    """The highest intensity at which three records were run, or half of them if that is fewer."""
    strongest = np.sort(_strongest(level, records))
    return float(strongest[-min(FEWEST_RECORDS, (strongest.size + 1) // 2)])


def _strongest(level: Array, records: np.ndarray) -> Array:
    return np.array([level[records == record].max() for record in np.unique(records)])


def _supported(fit: Fragility, level: Array, records: np.ndarray) -> Fragility:
    """A lower bound, cut to the median under which the runs that fell short would all do so only once in twenty.

    The strongest of them is one record, and bounds no median by itself. Each record counts with its strongest run.
    """
    if fit.status != "lower_bound" or not level.size:
        return fit
    strongest = np.log(_strongest(level, records))

    def surprise(log_median: float) -> float:
        return float(log_ndtr((log_median - strongest) / _USUAL_BETA).sum() - np.log(_BOUND_CHANCE))

    if surprise(np.log(fit.median)) <= 0:
        return fit
    median = float(np.exp(scipy.optimize.brentq(surprise, strongest.min() - 3 * _USUAL_BETA, np.log(fit.median))))
    replicates = fit.replicates.copy()
    replicates[:, 0] = np.minimum(replicates[:, 0], median)
    return replace(fit, median=median, replicates=replicates)


def _only_as_a_bound(level: Array, reached: Array, at_zero: ArrayLike | None, top: float) -> Array:
    """If so few analyses `reached` the state that its median lies well above `top`, only those below the first."""
    fit = fit_stripes(level, reached, at_zero=at_zero)
    if fit.status not in ("fitted", "no_scatter") or fit.median <= _OFF * top:
        return reached
    shaken = np.ones(level.shape, bool) if at_zero is None else ~np.asarray(at_zero, dtype=bool)
    first = level[shaken & (reached == 1)].min()
    return np.where(shaken & (level >= first), np.nan, reached)


def _contradicted(fit: CloudFit, level: Array, reached: Array, records: np.ndarray) -> bool:
    """Whether a likelihood-ratio test on the outcomes rejects the fit. The samples under one motion count as one."""
    if fit.fragility.status not in ("fitted", "no_scatter") or not level.size:
        return False
    counted = fit_stripes(level, reached)
    if counted.status == "not_fitted":
        return False
    ratio = fit.fragility.median / counted.median
    too_high = ratio > _OFF and counted.status != "lower_bound"
    too_low = ratio < 1 / _OFF and counted.status != "upper_bound"
    if not too_high and not too_low:
        return False
    motions = np.column_stack([level, np.unique(records, return_inverse=True)[1]])
    _, motion, repeats = np.unique(motions, axis=0, return_inverse=True, return_counts=True)

    def log_likelihood(probability: Array) -> float:
        chance = np.clip(probability, 1e-6, 1 - 1e-6)
        return float(np.sum((xlogy(reached, chance) + xlogy(1 - reached, 1 - chance)) / repeats[motion.ravel()]))

    # Any status but "fitted" says that one threshold explains every outcome.
    best = log_likelihood(counted.probability(level) if counted.status == "fitted" else reached)
    return bool(2 * (best - log_likelihood(fit.probability(level))) > chdtri(2, _REJECTION))


def _lines(sums: Array) -> Array:
    """The intercept, slope and scatter for each row of sums."""
    x, y, xx, xy, yy = sums[:, 1:].T / np.maximum(sums[:, 0], 1)
    spread = np.where((sums[:, 0] >= FEWEST_STANDING) & (xx - x * x > 1e-10), xx - x * x, np.nan)
    slope = (xy - x * y) / spread
    return np.column_stack([y - slope * x, slope, np.sqrt(np.maximum(yy - y * y - slope**2 * spread, 0))])


def _either(lines: Array, collapse: Array) -> Array:
    """Rows of median, beta, mass at zero and status, for reaching the limit or collapsing."""
    intercept, slope, sigma = lines.T
    rising = slope > np.maximum(sigma / LARGEST_BETA, 0.01)
    slope = np.where(rising, slope, np.nan)
    median = np.exp(np.clip(-intercept / slope, *_SEARCHED))
    beta = sigma / slope
    seen = collapse[:, 3] != _LOWER
    shares = ndtr(np.array([-1.0, 0.0, 1.0]))[:, None]
    low, high = (np.full((3, len(lines)), end) for end in _SEARCHED)
    for _ in range(40):
        middle = (low + high) / 2
        fallen = np.where(seen, exceedance(np.exp(middle), collapse[:, 0], collapse[:, 1], 0), 0)
        over = fallen + (1 - fallen) * exceedance(np.exp(middle), median, beta, 0) >= shares
        low = np.where(over, low, middle)
        high = np.where(over, middle, high)
    width = (high[2] - high[0]) / 2
    fits = np.column_stack([np.exp(high[1]), width, collapse[:, 2], np.full(len(lines), _FITTED)])
    fits[width < 1e-6, 1::2] = 0, _NO_SCATTER
    fits[~rising | (collapse[:, 3] == _NOT_FITTED)] = np.nan, np.nan, 0, _NOT_FITTED
    fits[:, 2] = collapse[:, 2]
    all_fell = np.isin(collapse[:, 3], [_UPPER, _ZERO])
    fits[all_fell] = collapse[all_fell]
    return fits
