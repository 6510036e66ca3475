"""The user's own tables for a rating: live-load effects along the beam, and vehicles."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from rcdeg.checks import Array
from rcdeg.errors import InputError, caution
from rcdeg.files import Table, read_table
from rcdeg.lifecycle.rating import GivenEnvelope, Vehicle

_ENVELOPE_UNITS = {
    "position_mm": "mm",
    "sagging_knm": "kN*m",
    "hogging_knm": "kN*m",
    "shear_kn": "kN",
    "positive_shear_kn": "kN",
    "negative_shear_kn": "kN",
}
_VEHICLE_UNITS = {"axle_kn": "kN", "spacing_mm": "mm", "lane_load_kn_per_m": "kN/m"}
#: Outside these ranges a number is taken for a mistake of units.
_PLAUSIBLE = {"axle_kn": (5, 2000), "spacing_mm": (300, 100_000), "lane_load_kn_per_m": (0, 500), "live_factor": (1, 3)}


def read_envelope(path: str | Path) -> GivenEnvelope:
    """A row for each position. Hogging and negative shear may be given as sizes or with their sign."""
    required = ["position_mm", "sagging_knm"]
    table = read_table(
        path, required, [name for name in _ENVELOPE_UNITS if name not in required], units=_ENVELOPE_UNITS
    )
    pair = [name for name in ("positive_shear_kn", "negative_shear_kn") if name in table.columns]
    if len(pair) == 1 or (pair and "shear_kn" in table.columns):
        raise InputError(f"{table.source}: give either shear_kn, or both positive_shear_kn and negative_shear_kn")
    position = table.numbers("position_mm")
    if (falls := np.flatnonzero(np.diff(position) < 0)).size:
        where = table.where(int(falls[0]) + 1, "position_mm")
        raise InputError(f"{where}: the position falls. Measure each from the left end of the whole beam, in order")
    shear = np.abs(table.numbers("shear_kn")) if "shear_kn" in table.columns else _sizes(table, "positive_shear_kn", 1)
    sagging = _sizes(table, "sagging_knm", 1)
    hogging = _sizes(table, "hogging_knm", -1)
    negative_shear = _sizes(table, "negative_shear_kn", -1)
    _warn_of_unread(table, list(_ENVELOPE_UNITS))
    try:
        return GivenEnvelope(tuple(position), tuple(sagging), tuple(hogging), tuple(shear), tuple(negative_shear))
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None


def _warn_of_unread(table: Table, known: list[str]) -> None:
    if others := [repr(name) for name in table.columns if name and name not in known]:
        caution(
            f"{table.source}: these columns are not read: {', '.join(others)}. If one holds a load or a factor, the "
            f"rating is too high. Those that are read are {', '.join(known)}."
        )


def _sizes(table: Table, column: str, sign: int) -> Array:
    """The sizes in a column whose effect has this `sign`. One of the other sign is no such effect."""
    if column not in table.columns:
        return np.empty(0)
    values = table.numbers(column)
    if len(values) and values.min() < 0:
        peak = values[np.abs(values).argmax()]
        if sign * peak < 0:
            raise InputError(
                f"{table.source}: the largest value of {column} is {peak:g}. Sagging, and the shear just right of a "
                "support, are positive here. Give the sizes, or change the signs"
            )
        return np.maximum(sign * values, 0.0)
    return values


class OwnVehicle(NamedTuple):
    """A vehicle without its impact, and any factor of its own."""

    vehicle: Vehicle
    live_factor: float | None = None


def read_vehicles(path: str | Path) -> dict[str, OwnVehicle]:
    """By name, from a row for each axle. A row with no name belongs to the vehicle above it."""
    required = ["vehicle", "axle_kn", "spacing_mm"]
    optional = ["lane_load_kn_per_m", "live_factor"]
    table = read_table(path, required, optional, units=_VEHICLE_UNITS)
    _warn_of_unread(table, required + optional)
    rows: dict[str, list[int]] = {}
    name = ""
    for row, written in enumerate(table.text("vehicle")):
        if written and written != name and written in rows:
            raise InputError(f"{table.where(row, 'vehicle')}: {written!r} came earlier. Keep its axles together")
        name = written or name
        if not name:
            raise InputError(f"{table.where(row, 'vehicle')}: the cell is empty. Name the vehicle")
        rows.setdefault(name, []).append(row)
    if not rows:
        raise InputError(f"{table.source} has no rows. Give one for each axle")
    return {name: _vehicle(table, own) for name, own in rows.items()}


def _vehicle(table: Table, rows: list[int]) -> OwnVehicle:
    """Each spacing runs to the axle before, or each to the one after, so the first or the last is empty or 0."""
    spaced = [row for row in rows if table.number(row, "spacing_mm")]
    if spaced not in (rows[1:], rows[:-1]):
        raise InputError(
            f"{table.where(rows[0], 'spacing_mm')}: {len(rows)} axles and {len(spaced)} spacings. Give each axle its "
            "distance from the one before, and leave the first empty"
        )
    axles = tuple(_plausible(table, row, "axle_kn") for row in rows)
    spacings = tuple(_plausible(table, row, "spacing_mm") for row in spaced)
    lane_load = _one_value(table, rows, "lane_load_kn_per_m")
    return OwnVehicle(Vehicle(axles, spacings, lane_load or 0.0), _one_value(table, rows, "live_factor"))


def _one_value(table: Table, rows: list[int], column: str) -> float | None:
    values = {_plausible(table, row, column) for row in rows if table.number(row, column) is not None}
    if len(values) > 1:
        raise InputError(f"{table.where(rows[0], column)}: this vehicle has several values. Give it one")
    return values.pop() if values else None


def _plausible(table: Table, row: int, column: str) -> float:
    value = table.number(row, column)
    low, high = _PLAUSIBLE[column]
    if value is None:
        raise InputError(f"{table.where(row, column)}: the cell is empty. Give a number")
    if not low <= value <= high:
        raise InputError(f"{table.where(row, column)}: {value:g} is not from {low:g} to {high:g}. Check its unit")
    return value
