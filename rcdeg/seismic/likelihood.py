"""Maximum likelihood for a lognormal capacity that is known exactly or only between bounds.

Hunt-and-fill capacities, censored curves and stripes are all such data. A thousand resamplings are solved together,
which is why this is Newton's method on arrays and not a call to `scipy.optimize`.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

FIT_STATUSES = ("fitted", "no_scatter", "lower_bound", "upper_bound", "collapsed_at_zero", "not_fitted")
_FITTED, _NO_SCATTER, _LOWER, _UPPER, _ZERO, _NOT_FITTED = range(6)
LARGEST_BETA = 10.0


def maximise(sums: NDArray, bounds: NDArray) -> NDArray[np.float64]:
    """Fit each row of `sums`, giving rows of median, beta, mass at zero and the index of the status.

    A row holds the weight at zero; the weight, sum and sum of squares of the exact log capacities; and the weight of
    each column of `bounds`, whose two rows are lower and upper log capacities and may be infinite.
    """
    zero, count, first, second = sums[:, :4].T
    weights = sums[:, 4:]
    total = count + weights.sum(axis=1)
    mean = first / np.maximum(count, 1)
    spread = np.sqrt(np.maximum(second / np.maximum(count, 1) - mean**2, 0))
    spread[spread < 1e-6] = 0  # rounding, for equal values

    present = weights > 0
    floor = np.where(present, bounds[0], -np.inf).max(axis=1, initial=-np.inf)
    roof = np.where(present, bounds[1], np.inf).min(axis=1, initial=np.inf)
    floor = np.where(count > 0, np.maximum(floor, mean), floor)
    roof = np.where(count > 0, np.minimum(roof, mean), roof)

    # Where one value satisfies every observation the likelihood has no interior maximum.
    status = np.select(
        [
            (total == 0) & (zero > 0),
            total == 0,
            np.isinf(roof),
            np.isinf(floor),
            (spread == 0) & (floor <= roof + 1e-9),
        ],
        [_ZERO, _NOT_FITTED, _LOWER, _UPPER, _NO_SCATTER],
        _FITTED,
    )
    middle = (np.where(np.isinf(floor), 0, floor) + np.where(np.isinf(roof), 0, roof)) / 2
    mixed = (status == _NO_SCATTER) & (count == 0) & (roof - floor < 1e-9)
    middle[mixed], status[mixed] = _half_way(weights[mixed], bounds, middle[mixed])
    mu = np.select(
        [status == _ZERO, status == _LOWER, status == _UPPER, status == _NO_SCATTER],
        [-np.inf, floor, roof, middle],
        mean,
    )
    beta = np.where(status == _FITTED, spread, 0.0)

    iterate = (status == _FITTED) & present.any(axis=1)
    if iterate.any():
        start = np.where(count > 0, mean, middle)[iterate]
        mu[iterate], beta[iterate] = _newton(sums[iterate], bounds, start, np.maximum(spread[iterate], 0.5))
    status[np.isnan(beta)] = _NOT_FITTED
    fits = np.column_stack([np.exp(mu), beta, zero / np.maximum(zero + total, 1), status])
    fits[status == _NOT_FITTED, :2] = np.nan
    return fits


def _half_way(weights: NDArray, bounds: NDArray, stripe: NDArray) -> tuple[NDArray[np.float64], NDArray]:
    """Where the share reached passes a half, straight between stripes, when only `stripe` has mixed outcomes.

    The likelihood would put the step on that stripe, even if one analysis in a hundred reached the state there.
    With it comes the status: past the last stripe or before the first, that stripe is only a bound.
    """
    lower, upper = (np.where(weights > 0, end - stripe[:, None], np.nan) for end in bounds)
    short, reached = ((weights * (np.abs(end) < 1e-9)).sum(axis=1) for end in (lower, upper))
    share = reached / (reached + short)
    down = np.where(lower < -1e-9, -lower, np.inf).min(axis=1, initial=np.inf)
    up = np.where(upper > 1e-9, upper, np.inf).min(axis=1, initial=np.inf)
    gap = np.where(share < 0.5, up, down)
    beyond = np.isinf(gap)
    status = np.select([beyond & (share < 0.5), beyond & (share > 0.5)], [_LOWER, _UPPER], _NO_SCATTER)
    return stripe + np.where(beyond, 0, gap) * (0.5 - share) / np.maximum(share, 1 - share), status


def _newton(sums: NDArray, bounds: NDArray, mu: NDArray, beta: NDArray) -> tuple[NDArray, NDArray]:
    """Damped Newton steps in a = mu / beta and b = 1 / beta, in which the log-likelihood is concave."""
    point = np.column_stack([mu / beta, 1 / beta])
    converged = np.zeros(len(point), bool)
    active = np.arange(len(point))
    for _ in range(100):
        value, (ga, gb), (haa, hab, hbb) = _log_likelihood(point[active], sums[active], bounds)
        determinant = np.maximum(haa * hbb - hab**2, 1e-300)
        step = np.column_stack([hab * gb - hbb * ga, hab * ga - haa * gb]) / determinant[:, None]
        converged[active] = ga * step[:, 0] + gb * step[:, 1] < 1e-9
        step /= np.maximum(1, -2 * step[:, 1] / point[active, 1])[:, None]  # keep b positive
        for _ in range(30):
            worse = ~(_log_likelihood(point[active] + step, sums[active], bounds)[0] >= value - 1e-9)
            if not worse.any():
                break
            step[worse] /= 2
        point[active] += step
        active = active[~converged[active] & (point[active, 1] > 0.01 / LARGEST_BETA)]
        if active.size == 0:
            break
    b = np.where(converged & (point[:, 1] > 1 / LARGEST_BETA), point[:, 1], np.nan)
    return point[:, 0] / b, 1 / b


def _log_likelihood(point: NDArray, sums: NDArray, bounds: NDArray) -> tuple[NDArray, tuple, tuple]:
    """The log-likelihood in (a, b), its gradient and its Hessian. The standardised log capacity is b x - a."""
    a, b = point.T
    count, first, second = sums[:, 1:4].T
    weights = sums[:, 4:]
    low = b[:, None] * bounds[0] - a[:, None]
    high = b[:, None] * bounds[1] - a[:, None]

    flip = low > 0  # take the difference of the two smaller tails
    near = log_ndtr(np.where(flip, -low, high))
    far = log_ndtr(np.where(flip, -high, low))
    log_p = near + np.log1p(-np.exp(far - near))
    density_low, density_high = (np.exp(-(z**2) / 2 - log_p) / np.sqrt(2 * np.pi) for z in (low, high))
    x_low, x_high = np.where(np.isinf(bounds), 0.0, bounds)
    bend_low = np.where(np.isinf(low), 0, low) * density_low
    bend_high = np.where(np.isinf(high), 0, high) * density_high
    da = density_low - density_high
    db = x_high * density_high - x_low * density_low

    def weighted(terms: NDArray) -> NDArray:
        return (weights * terms).sum(axis=1)

    value = count * np.log(b) - (b**2 * second - 2 * a * b * first + a**2 * count) / 2 + weighted(log_p)
    gradient = (b * first - a * count + weighted(da), count / b - b * second + a * first + weighted(db))
    hessian = (
        -count + weighted(bend_low - bend_high - da**2),
        first + weighted(x_high * bend_high - x_low * bend_low - da * db),
        -count / b**2 - second + weighted(x_low**2 * bend_low - x_high**2 * bend_high - db**2),
    )
    return value, gradient, hessian
