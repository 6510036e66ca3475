"""The worked check of the reliability index: the weakest limit state's design point, and the system's margin."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.special import ndtr

from rcdeg.analyses.context import Run
from rcdeg.analyses.reliability.along import load_values
from rcdeg.analyses.reliability.indices import Indices
from rcdeg.analyses.reliability.model import Model
from rcdeg.analyses.workings.limit_state import of_limit_state
from rcdeg.lifecycle.reliability.problem import SYSTEM
from rcdeg.lifecycle.reliability.target import target_beta
from rcdeg.phrases import say
from rcdeg.probability import Distribution, FormResult, Gumbel, Lognormal, Normal
from rcdeg.results.workings import Working, constant
from rcdeg.study import inputs
from rcdeg.study.names import input_name, limit_state_name

#: Variables with under this share of the index's square are lumped together.
_MINOR = 0.01
#: Past this score, a probability is too near to 1 for a calculator.
_LARGEST_SCORE = 5.5
#: Other units, such as that of a chloride content, are left out of a ratio in which they cancel.
_UNITS = ("mm", "mm²", "MPa", "kN", "kN·m", "kN/m", "kN/m³", "years", "mm/year", "mm²/year")


def of_reliability(run: Run, found: Indices) -> Iterator[Working]:
    age = run.study.now
    model = found.fit.model if found.fit else Model(run)
    now = {name: each[found.life.ages.index(age)] for name, each in found.life.results.items()}
    system = now.pop(SYSTEM)
    if np.isnan([each.beta for each in (system, *now.values())]).any():
        return
    name = min(now, key=lambda name: (now[name].status == "no_failures", now[name].beta))
    title = "Reliability index at {age:g|years}, where {name} is the weakest limit state"
    work = Working("reliability", say(title, age=age, name=limit_state_name(name)))
    means = {key: each.mean for key, each in model.variables.items()}
    _add_sides(work, model, means, age, name, "m", "at mean values")
    design_point: Mapping[str, float] = {}
    point = found.first_order.results[name][found.first_order.ages.index(age)]
    if isinstance(point, FormResult) and point.design_point and point.beta:
        design_point = point.design_point
        _add_design_point(work, run, model, point)
        _add_sides(work, model, point.design_point, age, name, "d", "at the design point, where the two are equal")
    if now[name].method != "form" and "β_F" in work:
        work.note("The results below are by simulation, so they differ from the first-order index.")
    meaning = f"probability of failure in this limit state, by {now[name].method.replace('_', ' ')}"
    if now[name].method == "form" and "β_F" in work:
        work.add("P_1", now[name].pf, "", "probability of failure in this limit state", "Φ(−{β_F})")
    else:
        work.add("P_1", now[name].pf, "", meaning.replace("form", "FORM").replace("monte carlo", "Monte Carlo"))
    work.add("P_f", system.pf, "", "that in any limit state: the series system")
    if system.status != "ok":
        work.note("No sample failed, or all did, so the probability and the index are only bounds.")
    if 1e-300 < system.pf < 0.99:
        work.add("β", system.beta, "", "reliability index", "−Φ⁻¹({P_f})", "EN 1990, Eq. C.1")
    else:
        work.add("β", system.beta, "", "reliability index")
    target = float(target_beta(model.table.target, age))
    work.add("β_T", target, "", "its target at this age")
    if system.status == "ok" and system.beta_low is not None:
        work.add("β_low", system.beta_low, "", "lower end of the simulation's 95 % interval")
        work.add("Δβ", system.beta_low - target, "", "margin; adequate from 0", "{β_low} − {β_T}")
    else:
        work.add("Δβ", system.beta - target, "", "margin; adequate from 0", "{β} − {β_T}")
    yield work
    if name in model.live_loads:
        yield of_limit_state(model, design_point or means, age, name, bool(design_point))


def _add_sides(
    work: Working, model: Model, x: Mapping[str, float], age: float, name: str, tag: str, where: str
) -> None:
    """The resistance and the load effect of one of the girder's limit states. A user's own has no known unit."""
    if name not in model.live_loads:
        return
    values = {key: np.array([value]) for key, value in x.items()}
    ages = np.array([age])
    unit = "kN" if name.startswith("shear") else "kN·m"
    if not model.along:
        resistance, demand = model.states(values, ages)[name]
        work.add(f"R_{tag}", resistance, unit, f"resistance {where}")
        work.add(f"E_{tag}", demand, unit, "load effect, likewise")
        return
    # Several sections may govern in turn, so the two sides are given in terms of the live load.
    what = "live-load effect"
    if model.live_loads[name].key == "loads.live_ratio":
        what = "multiple of the nominal live load"
        unit = ""
    work.add(f"R_{tag}", model.bearable(values, ages)[name], unit, f"{what} that the weakest section bears {where}")
    work.add(f"E_{tag}", load_values(model.at(values), model.live_loads)[name], unit, "that which acts, likewise")


def _add_design_point(work: Working, run: Run, model: Model, point: FormResult) -> None:
    """Each variable's standard normal score. Correlated scores do not add as squares, so then only the index stands."""
    meaning = "first-order index: the distance of the design point from the origin"
    if not np.allclose(model.correlation, np.eye(len(model.variables))):
        work.add("β_F", point.beta, "", meaning, "", "Hasofer and Lind (1974)")
        return
    units = inputs.units(run.study)
    major = sorted(
        (key for key, share in point.importance.items() if share >= _MINOR), key=lambda key: point.alpha[key]
    )
    squares = []
    for number, key in enumerate(major, 1):
        unit = units.get(key) or units.get(key.rpartition(".")[0], "")
        unit = unit if unit in _UNITS else ""
        variable = model.variables[key]
        value = point.design_point[key]
        work.add(f"x_{number}", value, unit, f"{input_name(key)} at the design point")
        formula, how = _score(variable, f"{{x_{number}}}", value, unit)
        work.add(f"u_{number}", variable.to_normal(value), "", f"its standard normal score, {how}", formula)
        squares.append(f"{{u_{number}}}²")
    minor = [model.variables[key].to_normal(x) for key, x in point.design_point.items() if key not in major]
    if minor:
        work.add("u_r", np.linalg.norm(minor), "", "root of the squared scores of the other variables")
        squares.append("{u_r}²")
    sign = "−" if point.beta < 0 else ""
    work.add("β_F", point.beta, "", meaning, f"{sign}√({' + '.join(squares)})", "Hasofer and Lind (1974)")


def _score(variable: Distribution, symbol: str, value: float, unit: str) -> tuple[str, str]:
    """The formula of a score, and what its constants are."""
    if type(variable) is Normal:
        formula = f"({symbol} − {constant(variable.mean, unit)}) / {constant(variable.sd, unit)}"
        return formula, "from its mean and standard deviation"
    if type(variable) is Lognormal:
        formula = f"ln({symbol} / {constant(np.exp(variable.log_mean), unit)}) / {constant(variable.log_sd)}"
        return formula, "from its median and the standard deviation of its logarithm"
    score = float(variable.to_normal(value))
    if type(variable) is Gumbel and abs(score) < _LARGEST_SCORE:
        reduced = f"({symbol} − {constant(variable.mode, unit)}) / {constant(variable.scale, unit)}"
        return f"Φ⁻¹(exp(−exp(−{reduced})))", "from the mode and scale of its Gumbel distribution"
    if score > 0:
        return f"−Φ⁻¹({constant(ndtr(-score))})", "from the probability of a larger value"
    return f"Φ⁻¹({constant(ndtr(score))})", "from the probability of a smaller value"
