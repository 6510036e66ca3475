"""The building blocks of a study file's tables.

A table is a class, and each of its keys is made by `quantity`, `integer` or `key`::

    class Stirrups(Table):
        '''Transverse steel.'''

        kind: Literal["hoop", "spiral"] = key("Closed hoops or a spiral.", "hoop")
        legs: int = integer("Legs that cross a shear crack.", 2, ge=1, le=20)
        spacing: Value = quantity("mm", "Centre to centre.", gt=0, plausible=(10, 2000), many="optional")
        fy: Value = quantity("MPa", "Yield stress; that of the bars if left out.", None, gt=0)

What is possible but probably not meant earns a warning, from `rcdeg.study.mistakes`: give a number its `usual` range,
and a key that does not always have an effect its condition, as `only`.

Rules between the keys of one table go in a pydantic `model_validator(mode="after")` that raises `InputError`. Rules
that need other tables go in `check_with`.
"""

import operator
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias, TypeVar, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from rcdeg.errors import InputError
from rcdeg.probability import Distribution
from rcdeg.study.schema.conditions import When
from rcdeg.study.schema.quantities import CHLORIDE, Quantity

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study

__all__ = ["CHLORIDE", "Table", "Value", "integer", "key", "mean_of", "needed", "quantity"]

T = TypeVar("T")

Value: TypeAlias = Any
"""A float in bare units or a Distribution; after `Table.at`, a float or an array; a tuple of these for a list."""


def key(description: str, default: object = ..., *, only: When | None = None, **constraints: Any) -> Any:
    """A text, choice, switch or sub-table; required unless it has a default. Annotate a list as `tuple[X, ...]`."""
    return Field(default, description=description, json_schema_extra=_extra(only=only), **constraints)


def integer(
    description: str, default: object = ..., *, ge: int = 0, le: int | None = None, only: When | None = None
) -> Any:
    """A whole number, such as a count."""
    return Field(default, description=description, ge=ge, le=le, json_schema_extra=_extra(only=only))


def quantity(
    unit: str,
    description: str,
    default: object = ...,
    *,
    gt: float | None = None,
    ge: float | None = None,
    lt: float | None = None,
    le: float | None = None,
    plausible: tuple[float, float] | None = None,
    random: bool = True,
    many: bool | Literal["optional", "pairs"] = False,
    usual: tuple[float, float] | None = None,
    hint: str = "",
    only: When | None = None,
) -> Any:
    """A physical number, held in `unit` ("" for a ratio, `CHLORIDE` for a chloride content).

    `gt`, `ge`, `lt` and `le` are the physical range, which binds every sample. `plausible` catches wrong units and
    binds only the number as written, or a distribution's mean. `random=False` refuses a distribution. `many=True`
    always gives a tuple, from a list or from one value; `many="optional"` keeps one value as one value, and
    `many="pairs"` takes a list of points.

    A bare number other than 0 outside `usual` earns a warning, with the neighbouring unit that would bring it inside,
    or else with `hint`. `only` is the condition under which the key has an effect.
    """
    limits = Quantity(unit, gt, ge, lt, le, plausible, random, many, usual, hint)
    extra = _extra(quantity=limits, only=only)
    return Field(default, description=description, json_schema_extra=extra, validate_default=True)


def _extra(**declared: object) -> Any:
    return declared


def condition_of(field: FieldInfo) -> When | None:
    """When a key has an effect, if not always."""
    extra: Any = field.json_schema_extra
    return extra.get("only") if extra else None


def quantity_of(field: FieldInfo) -> Quantity | None:
    """The unit and limits of a key, if it is a physical number."""
    extra: Any = field.json_schema_extra
    return extra.get("quantity") if extra else None


def needed(table: T | None, name: str) -> T:
    """A table that the work in hand cannot do without."""
    if table is None:
        raise InputError(f"the member needs a [{name}] table; add one")
    return table


def mean_of(value: Value) -> float:
    """The value itself or, of a distribution, the mean: for rules between keys."""
    return float(value.mean) if isinstance(value, Distribution) else value


class Table(BaseModel):
    """A table of a study file: frozen, and refusing keys that it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def check_with(self, study: "Study") -> None:
        """Raise `InputError`, naming the keys, if this table does not fit the rest of the study."""

    def own_or(self, name: str, outer: T) -> T:
        """This table's key `name` if it is given, even as none; otherwise the `outer` value, which it inherits."""
        own = getattr(self, name)
        return own if own is not None or name in self.model_fields_set else outer

    def at(self, values: Mapping[str, object] | None = None) -> Self:
        """A copy with each distribution replaced by the float or array under its dotted key, or else by its mean."""
        return _replaced(self, "", values or {})

    def walk(self, prefix: str = "") -> Iterator[tuple[str, Value, FieldInfo]]:
        """The dotted key, value and definition of everything inside: sub-tables, lists and their items too."""
        for name, field in type(self).model_fields.items():
            yield from _walk(prefix + (field.alias or name), getattr(self, name), field)

    @field_validator("*", mode="before")
    @classmethod
    def _read(cls, given: object, info: ValidationInfo) -> object:
        field = cls.model_fields[str(info.field_name)]
        if given is None and field.default is None:
            return None
        if limits := quantity_of(field):
            if isinstance(given, tuple) and not given and field.default == ():
                return given
            return limits.read(given)
        kinds = [kind for kind in get_args(field.annotation) if kind is not type(None)]
        kind = kinds[0] if type(None) in get_args(field.annotation) and len(kinds) == 1 else field.annotation
        if isinstance(given, bool) and kind in (int, float):
            raise InputError(f"expected a number, not {str(given).lower()}")
        if get_origin(kind) in (tuple, list):
            items = given if isinstance(given, list | tuple | np.ndarray) else [given]
            return [_choice(item, get_args(kind)[0]) for item in items]
        return _choice(given, kind)


def _choice(given: object, kind: object) -> object:
    """A choice in the schema's own letter case. Anything else as it is."""
    if get_origin(kind) is not Literal or not isinstance(given, str):
        return given
    return {str(choice).lower(): choice for choice in get_args(kind)}.get(given.strip().lower(), given)


def _walk(name: str, value: object, field: FieldInfo) -> Iterator[tuple[str, Value, FieldInfo]]:
    yield name, value, field
    if isinstance(value, Table):
        yield from value.walk(name + ".")
    elif isinstance(value, tuple | list):
        for index, item in enumerate(value):
            yield from _walk(f"{name}.{index}", item, field)


_PLAIN = frozenset({float, int, str, bool, type(None), np.ndarray})
_SEQUENCES = (tuple, list)


def _replaced(value: Value, name: str, values: Mapping[str, object]) -> Value:
    """`value` itself where it holds no distribution, so that a copy costs little."""
    kind = type(value)
    if issubclass(kind, _SEQUENCES):
        items = [x if type(x) in _PLAIN else _replaced(x, f"{name}{i}.", values) for i, x in enumerate(value)]
        return value if all(map(operator.is_, items, value)) else kind(items)
    # Both classes are abstract, which makes `isinstance` several times slower than this.
    if Distribution in kind.__mro__:
        return values[name[:-1]] if name[:-1] in values else float(value.mean)
    if Table not in kind.__mro__:
        return value
    changes = {}
    for field, old in value.__dict__.items():
        if type(old) not in _PLAIN and (new := _replaced(old, f"{name}{field}.", values)) is not old:
            changes[field] = new
    return value.model_copy(update=changes) if changes else value
