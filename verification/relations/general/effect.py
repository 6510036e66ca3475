"""Every key that a study gives has an effect: change it and some result moves, or the run rightly calls it unused."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from verification.frame import Disagreement, Refused, Study, Trial, as_list, changed, check, get, means
from verification.frame.release import keys, listed_name
from verification.frame.study import is_numeric, leaves
from verification.relations.general import parts

if TYPE_CHECKING:
    from rcdeg import Results

KEYS_A_STUDY = 2
FACTORS = (0.83, 1.3)
#: A cap, a constraint or the later of two causes acts only where it is reached. So each also gets a value at which it
#: must be, beside any other keys of its table that this needs.
TIGHTENED: dict[str, Study] = {
    "carbonation.coefficient": {"coefficient": 45.0},
    "carbonation.faces": {"faces": ["all"], "coefficient": 45.0},
    "design.section.gap": {"gap": 150.0},
    "corrosion.laws.bond_decay": {"bond_decay": 20.0, "anchored_share": 0.3},
    "corrosion.laws.anchored_share": {"anchored_share": 0.3, "bond_decay": 20.0},
    "corrosion.laws.ductility_factor": {"ductility_factor": 0.02},
    "corrosion.laws.ductility_exponent": {"ductility_exponent": 0.05},
}
PROVED = ("moment", "hogging", "shear", "ratio")
HEAVIER = (1.5, 2.2, 3.3, 5.0, 7.5)
ECHOES = ("rating_factors",)
#: Keys that act only in some studies, each with a value other than its default.
CONDITIONAL = {
    "steel.surface": "plain",
    "concrete.unit_weight": 23.3,
    "concrete.tensile_strength": 2.7,
    "concrete.effective_modulus": 9100.0,
    "concrete.poisson": 0.23,
    "beam.anchorage": 410.0,
    "pier.damping": 0.037,
    "pier.damping_model": "mass",
    "bridge.damping": 0.037,
    "bridge.deck_mass": "lumped",
    "reliability.shear_factor": 0.83,
    "loads.live_ratio": 1.17,
}
OPPOSITE = {"bottom": "top", "top": "bottom"}


@dataclass(frozen=True)
class Idle:
    """Keys that may rightly change nothing, and when."""

    pattern: str
    when: Callable[[Study, "Results"], object]
    reason: str


def _always(study: Study, results: "Results") -> bool:
    return True


def _lacks(*tables: str) -> Callable[[Study, "Results"], bool]:
    return lambda study, results: not any(table in results.tables for table in tables)


def _some_steel_is_idle(study: Study, results: "Results") -> bool:
    """Whether the member, or one of its zones, has lost none of its steel or all of it."""
    table = results.tables.get("corrosion_zones", results.tables.get("corrosion_bars"))
    if table is None:
        return True
    last = table[table.age_years == table.age_years.max()]
    groups = [name for name in ("pier", "zone") if name in last]
    losses = last.groupby(groups).steel_loss.max() if groups else [last.steel_loss.max()]
    return any(not 0 < loss < 1 for loss in losses)


def _upper_rows_are_empty(study: Study, results: "Results") -> bool:
    return not results.design.filter(regex=r"^row_(?!1_)").to_numpy().any()


def _at_the_first_step(study: Study, results: "Results") -> bool:
    ranges = study["design"]["section"]
    return all((results.design[f"{size}_mm"] == as_list(ranges[size])[0]).all() for size in ("depth", "inset"))


def _samples_are_said_to_be_alike(study: Study, results: "Results") -> bool:
    return any("all the samples are alike" in str(text) for text in results.warnings)


def _loss_is_said_to_be_unknown(study: Study, results: "Results") -> bool:
    warned = any("no fragility could be fitted" in str(text) for text in results.warnings)
    return warned and "loss" in results.tables and results["loss"].expected_annual_loss.isna().all()


IDLE = [
    Idle(r"loss\..*", _loss_is_said_to_be_unknown, "the run says that it can give no loss"),
    Idle(r"sampling\..*", _samples_are_said_to_be_alike, "the run says that there is nothing to sample"),
    Idle(r"title|report\..*|.*\.name", _always, "a label"),
    Idle(r"design\.girder\.bounds\..*", _always, "a bound acts only on a design that lies on it"),
    Idle(r"design\.section\.(row_spacing|rows\.[1-9]\..*)", _upper_rows_are_empty, "the cheapest has one row"),
    Idle(r"design\.section\.step", _at_the_first_step, "the cheapest has the least depth and inset"),
    Idle(r"(chloride|carbonation|corrosion|service_life)\..*", _some_steel_is_idle, "corrosion has not begun"),
    Idle(
        r"(concrete|steel|beam|pier|bridge|jacket|section\.stirrups)\..*|corrosion\.(effects|laws\..*)",
        _lacks("capacity"),
        "it describes the member, and only a pushover reads all of that",
    ),
    Idle(r"section\.bars\.(fu|ultimate_strain)", _lacks("capacity"), "as the same keys of [steel]"),
]


@check(general=True, share=2)
def every_key_has_an_effect(trial: Trial) -> Iterator[Disagreement]:
    """A few keys of each study are changed in turn: a number both ways, a choice to its default, a flag over."""
    results = trial.results
    candidates = [key for key, value in leaves(trial.study) if _changes(key, value) and not _is_idle(key, trial)]
    # One key of each table in turn, so that a table of many keys does not crowd out the rest.
    by_table = {key.rpartition(".")[0]: key for key in trial.source.shuffled("keys", candidates)}
    for key in trial.source.shuffled("tables", sorted(by_table.values()))[:KEYS_A_STUDY]:
        name = key.split(".")[-1]
        if any(re.search(rf"\b{name}\b.*\b(no effect|not used|unused|ignored)", text) for text in results.warnings):
            continue
        others = [changed(trial.study, {key: value}) for value in _changes(key, get(trial.study, key))]
        if not any(_moves(trial, trial.study, other) for other in others) and not _moves_if_tight(trial, key):
            detail = f"{key} changes no table, and no warning says so"
            yield Disagreement(f"no-effect-{listed_name(key)}", detail, other=others[0])


@check(general=True)
def a_key_called_unused_is_so(trial: Trial) -> Iterator[Disagreement]:
    """A user who is told that a key has no effect removes it."""
    study = trial.study
    added = {key: value for key, value in CONDITIONAL.items() if key.split(".")[0] in study and get(study, key) is None}
    if get(study, "reliability.model_uncertainty"):
        added.pop("reliability.shear_factor", None)  # The two together are refused.
    given = changed(study, added)
    first = trial.run(given)
    named = (re.match(r"([\w.]+) has no effect: it is used only", str(text)) for text in first.warnings)
    idle = [found[1] for found in named if found and isinstance(get(given, found[1]), str | float | int)]
    other = changed(given, dict.fromkeys(idle))
    tables = trial.run(other).tables
    if moved := [name for name, table in first.tables.items() if not table.equals(tables.get(name))]:
        detail = f"{', '.join(idle)} are said to have no effect, but without them {moved[0]} changes"
        yield Disagreement("false-no-effect", detail, other=other, first=given)


def _name(key: str) -> str:
    return listed_name(key).replace("corrosion.zones.", "corrosion.")


def _moves_if_heavier(trial: Trial, key: str) -> bool:
    """A proof load that every beam carries proves nothing. So the key is tried under heavier ones."""
    table, _, name = key.rpartition(".")
    seen = get(trial.study, table)
    raised = [name] if name in PROVED else [each for each in ("moment", "ratio") if each in seen]
    for factor in HEAVIER:
        heavy = changed(trial.study, {f"{table}.{each}": parts.scaled(seen[each], factor) for each in raised})
        try:
            trial.run(heavy)
        except Refused:  # No beam carries it, which shows only that the load itself is read.
            return name in PROVED
        if any(_moves(trial, heavy, changed(heavy, {key: value})) for value in _changes(key, get(heavy, key))):
            return True
    return False


def _moves_if_tight(trial: Trial, key: str) -> bool:
    if key.startswith("observations.") and get(trial.study, key.rpartition(".")[0] + ".kind") == "proof_load":
        return _moves_if_heavier(trial, key)
    if _name(key) not in TIGHTENED:
        return False
    table = key.rpartition(".")[0]
    tight = changed(trial.study, {f"{table}.{name}": value for name, value in TIGHTENED[_name(key)].items()})
    return _moves(trial, changed(tight, {key: get(trial.study, key)}), tight)


def _is_idle(key: str, trial: Trial) -> bool:
    name = _name(key)
    named = (idle for idle in IDLE if re.fullmatch(idle.pattern, name) or re.fullmatch(idle.pattern, key))
    return any(idle.when(trial.study, trial.results) for idle in named)


def _changes(key: str, value: Any) -> list[Any]:
    row = keys().get(listed_name(key))
    if row is None:
        return []
    if isinstance(value, bool):
        return [not value]
    if key == "pushover.direction" and value in OPPOSITE:
        return [OPPOSITE[value]]  # The default is whichever of the two is the weaker, and that may be this one.
    if row.unit == "choice":
        is_default = any(str(first) in re.findall(r"[\w-]+", row.default) for first in as_list(value)[:1])
        return [None] if row.default and not is_default else []
    if not is_numeric(value) or not any(as_list(means(value))):
        return []
    if row.unit == "whole number":
        return [value + 2, value - 1]
    return [parts.scaled(value, factor) for factor in FACTORS] if row.unit != "list" else []


def _moves(trial: Trial, study: Study, other: Study) -> bool:
    """Whether a table or a warning changes. A refusal also shows that the key is read."""
    try:
        moved = trial.run(other)
    except Refused:
        return True
    first = trial.run(study)
    if moved.tables.keys() != first.tables.keys() or moved.headlines != first.headlines:
        return True
    return any(not table.equals(moved.tables[name]) for name, table in first.tables.items() if name not in ECHOES)
