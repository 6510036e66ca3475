"""Speed of a yearly beta curve against OpenTURNS, and the memory of Monte Carlo.

python -m benchmarks.reliability [--samples 1e8]
"""

import argparse
import contextlib
import itertools
import math
import resource
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np

from rcdeg.durability import uniform_loss
from rcdeg.lifecycle.reliability import Girder, GirderBars, reliability_over_time
from rcdeg.probability import FormOptions, Normal, form_many, monte_carlo

# Girder C of Frangopol, Lin and Estes (1997), corroding at 89 µm a year after three years.
AGES = np.arange(76.0)
SPACINGS = (165.1, 188.0, 193.0)
MOMENTS = {
    "fc": (27.579, 0.15),
    "fy": (413.69, 0.15),
    "weight": (22.74, 0.10),
    "dead": (13.572, 0.20),
    "flexure": (926.16, 0.243),
    "shear_1": (228.51, 0.243),
    "shear_2": (183.39, 0.243),
    "shear_3": (138.31, 0.243),
}
VARIABLES = {name: Normal(mean, mean * cov) for name, (mean, cov) in MOMENTS.items()}
STATES = list(MOMENTS)[4:]


def girder_c(x: Mapping[str, np.ndarray], age: Any) -> dict[str, Any]:
    girder = Girder(
        span=18288.0,
        width=355.1,
        height=1768.1,
        flange_width=778.3,
        flange_thickness=224.3,
        bars=[GirderBars(area=9884.0, depth=1590.3, diameter=35.8)],
        stirrup_diameter=8.7,
        spacing=SPACINGS,
        fc=x["fc"],
        nominal_fc=MOMENTS["fc"][0],
        fy=x["fy"],
        unit_weight=x["weight"],
        dead=x["dead"],
        live_moment=x["flexure"],
        live_shear=[x[name] for name in STATES[1:]],
    )
    penetration = 0.089 * np.maximum(age - 3, 0)
    return girder.limit_states(uniform_loss(penetration, 35.8), uniform_loss(penetration, 8.7), ["area"])


def full_curve(ages: np.ndarray = AGES) -> np.ndarray:
    """What a study does: the general girder, a search for nearer design points, sensitivities and the system."""
    life = reliability_over_time(girder_c, VARIABLES, ages)
    return np.column_stack([life.beta(name) for name in STATES])


# For a like-for-like race both programs get the paper's Eq. 7 to 9 and 31 to 34 as bare formulas in five variables.
# The live load is a multiple of its mean, and `steel` is the area left of the bars or of a stirrup's two legs.
FIVE = {name: VARIABLES[name] for name in ("fc", "fy", "weight", "dead")} | {"live": Normal(1.0, 0.243)}
LOAD = f"(dead + weight * {(778.3 * 224.3 + 355.1 * (1768.1 - 224.3)) / 1e6})"
FLEXURE = f"steel * fy * (1590.3 - steel * fy / (1.7 * fc * 778.3)) / 1e6 - mean * live - {LOAD} * lever"
SHEAR = f"(0.16607 * sqrt(max(fc, 0)) * 355.1 + steel * fy / spacing) * 1.5903 - mean * live - {LOAD} * lever"
PARAMETERS = ("steel", "mean", "lever", "spacing")


def problems(ages: np.ndarray) -> np.ndarray:
    """The `PARAMETERS` of each age and limit state, as rows."""
    diameter, area = np.array([35.8, 8.7, 8.7, 8.7]), np.array([9884.0, *[np.pi / 2 * 8.7**2] * 3])
    steel = area * np.maximum(1 - 2 * 0.089 * np.maximum(ages[:, None] - 3, 0) / diameter, 0) ** 2
    fixed = [MOMENTS[name][0] for name in STATES], [18.288**2 / 8, 9.144, 6.096, 3.048], [1.0, *SPACINGS]
    return np.stack(np.broadcast_arrays(steel, *fixed), axis=-1).reshape(-1, len(PARAMETERS))


def formula(text: str, sqrt: Any, larger: Any) -> Callable[..., Any]:
    return eval(f"lambda {', '.join([*FIVE, *PARAMETERS])}: {text}", {"sqrt": sqrt, "max": larger})


def bare_curve(ages: np.ndarray = AGES) -> np.ndarray:
    """FORM alone, on the bare formulas."""
    given, (flexure, shear) = problems(ages).T, (formula(text, np.sqrt, np.maximum) for text in (FLEXURE, SHEAR))

    def margins(x: Mapping[str, np.ndarray], rows: np.ndarray) -> np.ndarray:
        values = *x.values(), *given.take(rows, axis=1)
        return np.where(rows % 4 == 0, flexure(*values), shear(*values))

    return form_many(margins, FIVE, given.shape[1], options=FormOptions(probe=False)).beta.reshape(-1, 4)


def openturns_curve(ages: np.ndarray = AGES, solver: str = "AbdoRackwitz", compiled: bool = True) -> np.ndarray:
    """The same loop in OpenTURNS, with the formulas compiled by it or as Python functions. NaN is a failure."""
    import openturns as ot

    def function(text: str) -> Any:
        if compiled:
            return ot.SymbolicFunction([*FIVE, *PARAMETERS], [text])
        plain = formula(text, math.sqrt, max)
        return ot.PythonFunction(len(FIVE) + len(PARAMETERS), 1, lambda point: [plain(*point)])

    ot.Log.Show(ot.Log.NONE)
    flexure, shear = function(FLEXURE), function(SHEAR)
    joint = ot.Normal([each.mean for each in FIVE.values()], [each.sd for each in FIVE.values()])
    beta = np.full(4 * len(ages), np.nan)
    for row, parameters in enumerate(problems(ages).tolist()):
        margin = ot.ParametricFunction(shear if row % 4 else flexure, [5, 6, 7, 8], parameters)
        search = getattr(ot, solver)()
        search.setStartingPoint(joint.getMean())
        event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(joint)), ot.Less(), 0.0)
        analysis = ot.FORM(search, event)
        with contextlib.suppress(RuntimeError, TypeError):
            analysis.run()
            beta[row] = analysis.getResult().getGeneralisedReliabilityIndex()
    return beta.reshape(-1, 4)


def best_time(work: Callable[[], np.ndarray]) -> tuple[float, np.ndarray]:
    times = []
    for _ in range(5):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def simulate(samples: int) -> tuple[float, float, float]:
    """Beta of the new girder in flexure, the CPU seconds, and this process's peak memory in MB."""
    start = time.process_time()
    result = monte_carlo(
        lambda x: np.subtract(*girder_c(x, 0.0)["flexure"]), VARIABLES, rng=np.random.default_rng(1), samples=samples
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return result.beta, time.process_time() - start, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=float, default=1e8, help="the larger Monte Carlo run")
    larger = int(parser.parse_args().samples)

    # Before OpenTURNS is loaded, because a child's peak starts from its parent's.
    peaks = []
    for samples in (1_000_000, larger):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            beta, seconds, peak = fresh.submit(simulate, samples).result()
        peaks.append(peak)
        print(f"Monte Carlo, {samples:,} samples: beta {beta:.3f}, {seconds:.1f} s, peak memory {peak:.1f} MB")
    print(f"Memory ratio: {peaks[1] / peaks[0]:.3f}")

    (bare, ours), (full, general) = best_time(bare_curve), best_time(full_curve)
    print(f"rcdeg, {ours.size} FORM analyses: {bare:.3f} s bare, {np.isnan(ours).sum()} not converged")
    print(f"rcdeg, as a study does them: {full:.3f} s, {np.isnan(general).sum()} not converged")
    for compiled, solver in itertools.product((True, False), ("AbdoRackwitz", "Cobyla")):
        seconds, theirs = best_time(partial(openturns_curve, solver=solver, compiled=compiled))
        print(
            f"OpenTURNS, {solver}, {'compiled' if compiled else 'Python'} formulas: {seconds:.3f} s, "
            f"{seconds / bare:.1f} times bare and {seconds / full:.1f} times full; {np.isnan(theirs).sum()} not "
            f"converged; largest difference in beta {np.nanmax(np.abs([ours - theirs, general - theirs])):.4f}"
        )


if __name__ == "__main__":
    main()
