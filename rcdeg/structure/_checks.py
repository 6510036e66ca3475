"""Argument checks shared by the frozen values. OpenSees can end the interpreter on a bad number, so none gets in."""

import math

from rcdeg.errors import InputError


def require_positive(owner: str, **values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"{owner} {name} is {value:g}; give a finite number above zero")


def require_non_negative(owner: str, **values: float) -> None:
    for name, value in values.items():
        if not 0 <= value < math.inf:
            raise InputError(f"{owner} {name} is {value:g}; give a finite number, zero or more")


def require_choice(owner: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{owner} is {value!r}; choose one of {', '.join(choices)}")
