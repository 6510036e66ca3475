"""What a table may say of its shaking that is not applied to the numbers: a factor, or another damping."""

import re

from rcdeg.errors import caution
from rcdeg.files.headings import name_key, split_heading
from rcdeg.files.statements import Statements

_FACTOR = re.compile(r"(.*(factor|multiplier|amplification|scale|scaling)s?|(gm|record)?sf)\d*")
_FACTOR_FIRST = re.compile(r"(?i)(sf|scale|scaling)(?![a-z])")
_PERCENT = r"(\d+(?:\.\d+)?) ?%"
_DAMPING = re.compile(rf"(?i){_PERCENT}[ -]*(?:of critical )?damp|(?:damping(?: ratio)?|[ξζ])[ :=,(]*{_PERCENT}")


def heads_factors(heading: str) -> bool:
    """As ``Site factor``, ``Scale`` and ``SF_MCE`` do. ``Scaled PGA`` holds the product."""
    return bool(_FACTOR.fullmatch(name_key(split_heading(heading)[0])) or _FACTOR_FIRST.match(heading))


def warn_of_factors(said: Statements) -> None:
    """For a table of shaking, whose numbers are taken as they stand."""
    for heading in filter(heads_factors, said.headings):
        caution(
            f"{said.source}: the column {heading!r} is not applied. If the accelerations do not include it, "
            "a factor above 1 leaves the shaking too weak. Multiply them by it, and delete the column."
        )


def warn_of_damping(said: Statements) -> None:
    """For spectral accelerations, which are all taken to be for 5 % of critical damping."""
    stated = {float(first or second) for first, second in _DAMPING.findall("\n".join([said.title, *said.headings]))}
    if stated and 5 not in stated:
        caution(
            f"{said.source}: its spectral accelerations are for {min(stated):g} % damping, and are taken as for "
            f"5 %, so the shaking is too {'strong' if min(stated) < 5 else 'weak'}. Give those for 5 %."
        )
