"""Every line of a worked check follows from the lines before it, and its result is that of the tables."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from verification.frame import Disagreement, Trial, check, compare, has_key
from verification.references.by_hand import follows, size_of, worked_out

if TYPE_CHECKING:
    from rcdeg import Results

#: Half a unit in the fifth figure, which is what the page prints.
ROUNDING = 5e-5
#: A sum over a few wide bands, against the analysis's own.
COARSE_SUM = 0.05
#: A vehicle placed on exact influence lines, against the analysis's interpolation between its steps and places.
BETWEEN_STEPS = 0.005
#: How far a design point may lie off its limit state, and a section's forces off balance, as a share of either side.
ON_THE_SURFACE = 0.01
_FIELD = re.compile(r"(Σ)?\{([^{}|]+)(?:\|([^{}]*))?\}")


def _amount(value: float, unit: str) -> str:
    text = f"{abs(value)!r}\xa0{unit}" if unit else repr(abs(value))
    return f"(−{text})" if value < 0 else f"({text})"


def _numbers(formula: str, lines: dict[str, dict], row: int) -> str:
    def term(found: re.Match[str]) -> str:
        summed, name, unit = found.groups()
        if unit is not None:
            return _amount(float(name), unit)
        value = lines[name]["value"]
        unit = lines[name].get("unit", "")
        if summed:
            return "(" + " + ".join(_amount(each, unit) for each in value) + ")"
        return _amount(value[row] if isinstance(value, list) else value, unit)

    return _FIELD.sub(term, formula)


def results_of_the_tables(results: "Results", key: str) -> dict[str, float]:
    """By symbol, what the tables give for the worked check `key`."""
    inputs = results.summary["inputs"]
    now = inputs.get("today", inputs["ages"][0])
    shown = inputs.get("today", inputs["ages"][-1])
    if key.startswith(("rating", "legal_rating")):
        table = results.rating_vehicles.query("level == 'legal'") if key.startswith("legal") else results.rating
        rows = table[(table.age_years == now) & ((table.check == "shear") == key.endswith("shear"))]
        if results.summary["rating"]["code"] == "aashto":
            return {"RF": rows.rating_factor.min()}
        return {} if key.startswith("legal") else {"U": rows.utilisation.max()}
    if key == "reliability":
        row = results.reliability[results.reliability.age_years == now].query("limit_state == 'system'").iloc[0]
        return {"β": row.beta, "β_T": row.target_beta, "P_f": row.pf}
    if key == "collapse":
        return {"λ": results.risk[results.risk.age_years == now].query("limit_state == 'SC'").annual_frequency.max()}
    if key == "loss":
        risk = results.risk[results.risk.age_years == now].query("limit_state == 'SC'")
        site = risk.site[risk.annual_frequency.idxmax()]
        return {"EAL": results.loss[(results.loss.age_years == now) & (results.loss.site == site)].iloc[0, 2]}
    if key == "capacity_mechanism":
        row = results.capacity[results.capacity.age_years == shown].iloc[0]
        return {"w_p": row.plastic_load_kn_per_m, "w": row.collapse_load_kn_per_m}
    if key.startswith("capacity"):
        column = "analytical_hogging_moment_knm" if key.endswith("hogging") else "analytical_moment_knm"
        return {"M_R": results.capacity[results.capacity.age_years == shown][column].item()}
    if key == "pier":
        return {"Δ_u": results.failure_modes[results.failure_modes.age_years == shown].displacement_mm.min()}
    return {}


def _in_equilibrium(lines: dict[str, dict]) -> Iterator[Disagreement]:
    """The compression of a pier's fibres carries its load and their tension."""
    compression = sum(force for force in lines["F"]["value"] if force > 0)
    carried = lines["P"]["value"] + compression - lines["N"]["value"]
    yield from compare("working-pier-balance", "compression", compression, carried, rel=ON_THE_SURFACE)


@check(lambda study: has_key("ida.tolerable_frequency"))
def the_worked_checks_add_up(trial: Trial) -> Iterator[Disagreement]:
    results = trial.results
    on_the_surface = False
    for work in results.summary["workings"]:
        key = work["key"]
        lines = {line["symbol"]: line for line in work["lines"]}
        for symbol, line in lines.items():
            values = line["value"] if isinstance(line["value"], list) else [line["value"]]
            for row, value in enumerate(values if "formula" in line else ()):
                numbers = _numbers(line["formula"], lines, row)
                size = size_of(line.get("unit", ""))
                if not follows(numbers, value * size, ROUNDING):
                    detail = f"{symbol} is {value:.6g}, but {numbers} gives {worked_out(numbers) / size:.6g}"
                    yield Disagreement(f"working-{key}-does-not-follow", detail)
        for symbol, expected in results_of_the_tables(results, key).items():
            if abs(expected) < float("inf"):
                found = lines.get(symbol, {}).get("value", float("nan"))
                yield from compare(f"working-{key}", symbol, found, expected, rel=1e-6)
        if "C" in lines and "T" in lines:
            yield from compare(f"working-{key}-balance", "C", lines["C"]["value"], lines["T"]["value"], rel=1e-4)
        for hand in lines.keys() & {"M_hand", "V_hand"}:
            found = lines[hand[0] + "_1"]["value"]
            yield from compare(f"working-{key}-vehicle", hand, lines[hand]["value"], found, rel=BETWEEN_STEPS)
        if key == "pier" and "N" in lines:
            yield from _in_equilibrium(lines)
        if key == "reliability":
            sides = [lines[symbol]["value"] for symbol in ("R_d", "E_d") if symbol in lines]
            on_the_surface = len(sides) == 2 and abs(sides[0] - sides[1]) < 1e-3 * sides[1]
        if key == "reliability_section" and on_the_surface and "U" in lines:
            yield from compare("working-design-point", "U", lines["U"]["value"], 1.0, rel=ON_THE_SURFACE)
        if "λ_hand" in lines:
            yield from compare("working-bands", "λ", lines["λ_hand"]["value"], lines["λ"]["value"], rel=COARSE_SUM)
