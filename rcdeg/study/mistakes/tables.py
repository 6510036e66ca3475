"""The tables of one kind, wherever they lie in a study."""

from collections.abc import Iterator
from typing import TypeVar

from rcdeg.study.schema.root import Study

T = TypeVar("T")


def tables_of(study: Study, kind: type[T]) -> Iterator[tuple[str, T]]:
    """Each with its dotted key."""
    return ((name, table) for name, table, _ in study.walk() if isinstance(table, kind))
