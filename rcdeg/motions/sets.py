"""Gives each record of a set its time step from the side files."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from rcdeg.errors import InputError
from rcdeg.files import limits
from rcdeg.files.folders import File
from rcdeg.files.headings import name_key
from rcdeg.files.names import folded
from rcdeg.motions.side_files import LARGEST_LIST, STEP_WORD, SideFile

_ROLE_WORD = re.compile(r"acc\w*?(?=\d|\b|_)|dts?|times?|(?<![a-z])t(?![a-z])", re.IGNORECASE)


@dataclass
class Steps:
    """Each record's step with the file that gives it, and the lists of steps that fit no record."""

    found: dict[str, tuple[float, str]] = field(default_factory=dict)
    unpaired: list[SideFile] = field(default_factory=list)
    lists: list[SideFile] = field(default_factory=list)
    """Those that say that they list the steps of a set, whether they could be used or not."""
    used: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)


def neighbours(folder: Path, *, always: bool = False) -> list[File]:
    """The files of a folder that records were picked from, if one of them is named like a list of steps."""
    try:
        with os.scandir(folder) as entries:
            names = sorted(entry.name for entry in entries if entry.is_file() and not entry.name.startswith("."))
        if len(names) > limits.MAX_FILES or not (always or any(map(STEP_WORD.search, names))):
            return []
        paths = [folder / name for name in names]
        return [File(str(path), path.read_bytes(), False) for path in paths if path.stat().st_size <= LARGEST_LIST]
    except OSError:
        return []


def pair_steps(sides: list[SideFile], points: Mapping[str, int]) -> Steps:
    """Match lists to the records that state no step. `points` has each such record's file and number of points."""
    result = Steps(lists=[side for side in sides if side.fault or (side.labelled and len(side.steps) > 1)])
    for side in sides:
        if not side.steps or not (side.labelled or side.times_of or _stands_alone(side, sides, points)):
            continue
        pairs = _own_record(side, points) or _by_name(side, sides, points, result.used)
        if not pairs and side.fault:
            continue
        if not pairs and len(side.steps) > 1:
            pairs = _by_order(side, sides, points, result.notes)
        if not pairs and len(set(side.steps)) == 1 and not side.times_of and STEP_WORD.search(_path(side.source).name):
            alone = sum(bool(other.steps) and _folder(other.source) == _folder(side.source) for other in sides) == 1
            pairs = dict.fromkeys(_below(side, points), side.steps[0]) if alone else {}
        if not pairs and not side.times_of:
            result.unpaired.append(side)
        for source, step in pairs.items():
            result.used.add(side.source)
            earlier, other = result.found.setdefault(source, (step, side.source))
            if abs(step / earlier - 1) > 1e-3:
                raise InputError(
                    f"{source}: {other} gives it a time step of {earlier:g} s, and {side.source} {step:g} s. "
                    "Correct one, or move it out of the folder."
                )
    result.notes += [_of_factors(side) for side in sides if side.factors and side.source in result.used]
    return result


def _of_factors(side: SideFile) -> str:
    return (
        f"{side.source}: {side.factors} is not applied. If it holds scale factors that the records do not include, one "
        "above 1 leaves its record too weak, and one below 1 too strong. That changes a time history or a cloud, but "
        "not an IDA, which scales each record itself. Multiply the records by it, or delete the column."
    )


def _stands_alone(side: SideFile, sides: list[SideFile], points: Mapping[str, int]) -> bool:
    """Whether numbers with no label can be the steps: one for each record or name, and no labelled list beside them."""
    beside = [other for other in sides if _folder(other.source) == _folder(side.source)]
    lengths = {len(_below(side, points)), *(len(names) for other in beside for names in other.names)}
    return len(side.steps) in lengths and not any(other.labelled and other.steps for other in beside)


def _path(source: str) -> PurePosixPath:
    return PurePosixPath(source.replace("\\", "/"))


def _folder(source: str) -> PurePosixPath:
    return _path(source).parent


def applies_to(side: SideFile, source: str) -> bool:
    """Whether a record lies in a list's folder, or below it."""
    return _folder(side.source) in _path(source).parents


def _below(side: SideFile, points: Mapping[str, int]) -> list[str]:
    """The records in a list's own folder or, with none there, in the folders below."""
    beside = [source for source in points if _folder(source) == _folder(side.source)]
    return beside or [source for source in points if applies_to(side, source)]


def _numbers(source: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", _path(source).stem)))


def _own_record(side: SideFile, points: Mapping[str, int]) -> dict[str, float]:
    """A file with one record's step or times, such as ``DtFile_(12).txt`` beside ``EQFile_(12).txt``."""
    if len(side.steps) != 1 or side.fault:
        return {}

    def rest(source: str) -> str:
        return name_key(_ROLE_WORD.sub("", _path(source).stem))

    near = _below(side, points) or [s for s in points if _folder(s).parent == _folder(side.source).parent]
    near = [source for source in near if side.times_of in (0, points[source])]
    matches = [source for source in near if rest(source) == rest(side.source)]
    matches = matches or [source for source in near if _numbers(source) == _numbers(side.source) != ()]
    return dict.fromkeys(matches, side.steps[0])


def _by_name(side: SideFile, sides: list[SideFile], points: Mapping[str, int], used: set[str]) -> dict[str, float]:
    """By the names in the list itself, or else in each list of as many names beside it."""
    records: dict[str, list[str]] = {}
    for source in _below(side, points):
        for key in {folded(_path(source).name), folded(_path(source).stem)}:
            records.setdefault(key, []).append(source)
    lists = [
        (other, matches)
        for other in sides
        if other is side or (not other.steps and _folder(other.source) == _folder(side.source))
        for names in other.names
        if any(matches := [_named(name, records) for name in names])
    ]
    # Of several sets in one folder, the names are in the lists whose file names start most like this one's.
    shared = [len(os.path.commonprefix([side.source, other.source])) for other, _ in lists]
    pairs: dict[str, float] = {}
    for other, matches in (entry for entry, length in zip(lists, shared, strict=True) if length == max(shared)):
        if len(matches) == len(side.steps) + 1 and not matches[0]:
            matches = matches[1:]  # a heading
        if len(matches) != len(side.steps) > 1:
            raise InputError(
                f"{side.source} lists {len(side.steps)} time steps, but {other.source} lists {len(matches)} records. "
                "Give one step for each name."
            )
        for match, step in zip(matches, side.steps, strict=True) if len(matches) == len(side.steps) else ():
            used.add(other.source)
            if clash := [source for source in match if pairs.setdefault(source, step) != step]:
                raise InputError(f"{side.source}: the lists of names give {clash[0]} two time steps. Keep one list.")
    return pairs


def _named(name: str, records: Mapping[str, list[str]]) -> list[str]:
    file = _path(folded(name.strip("'\"")))
    return records.get(file.name) or records.get(file.stem, [])


def _by_order(side: SideFile, sides: list[SideFile], points: Mapping[str, int], notes: list[str]) -> dict[str, float]:
    """With no names: by a list of the numbers of points, or else by the numbers in the records' names."""
    records = _below(side, points)
    if len(records) != len(side.steps):
        return {}
    beside = [other for other in sides if _folder(other.source) == _folder(side.source)]
    for counts in (other.counts for other in beside if sorted(other.counts) == sorted(points[s] for s in records)):
        steps = dict(zip(counts, side.steps, strict=True))
        if len(steps) == len(set(zip(counts, side.steps, strict=True))):
            return {source: steps[points[source]] for source in records}
    numbers = sorted(_numbers(source) for source in records)
    alike = len({re.sub(r"\d+", "", source) for source in records}) == 1
    varying = [column for column in zip(*numbers, strict=False) if len(set(column)) > 1]
    if not alike or len(varying) != 1 or varying[0] not in (tuple(range(i, i + len(records))) for i in (0, 1)):
        return {}
    records.sort(key=_numbers)
    if len(set(side.steps)) > 1:
        notes.append(
            f"{side.source} names no records, so its steps were taken in the order of their numbers, from "
            f"{_path(records[0]).name} to {_path(records[-1]).name}. A list of names beside it would settle this."
        )
    return dict(zip(records, side.steps, strict=True))
