"""The study keys that no family draws, each with the reason. Every other key of the manual must be drawn."""

from verification.frame.judge import schedule
from verification.frame.registry import FAMILIES, discover
from verification.frame.release import keys, listed_name
from verification.frame.study import leaves

FUNCTION = "It holds a Python function, which no study file can."
OWN_MODEL = "Only a model of the user's own reads it, and a drawn study must run by itself."

UNDRAWN = {
    "corrosion.law": FUNCTION,
    "ida.model": FUNCTION,
    "reliability.limit_states": FUNCTION,
    "ida.variables.name": OWN_MODEL,
    "ida.variables.value": OWN_MODEL,
}

# Tables whose keys are those of another table, and mean the same there. A key may be drawn in either.
TWINS = {"corrosion.zones.": "corrosion.", "repair.options.": "repair.", "bridge.piers.": "pier.", "bridge.": "pier."}


def drawn_keys(most_studies: int = 2000) -> set[str]:
    """The keys that occur in the random studies. The drawing ends once all have been seen that should be."""
    discover(["families"])
    wanted = listed_keys() - UNDRAWN.keys()
    found: set[str] = set()
    for draw in schedule(1, most_studies, sorted(FAMILIES)):
        found |= {_twin(listed_name(key)) for key, _ in leaves(draw.study())}
        if wanted <= found:
            break
    return found


def listed_keys() -> set[str]:
    """The keys of the manual that hold values."""
    return {_twin(name) for name, key in keys().items() if not key.is_table}


def _twin(name: str) -> str:
    for table, other in TWINS.items():
        twin = other + name.removeprefix(table)
        if name.startswith(table) and twin in keys():
            return twin
    return name
