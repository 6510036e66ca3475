"""From a study file and `--set` overrides to a validated `Study`, or to a message that names the key."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path, PurePath
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from rcdeg.errors import InputError
from rcdeg.files import read_text
from rcdeg.study import chloride_unit, inheritance, toml_slips
from rcdeg.study.schema import unknown
from rcdeg.study.schema.quantities import suggestion
from rcdeg.study.schema.root import Study

Overrides = Mapping[str, object] | Iterable[str | tuple[str, object]]
Document = dict[str, Any]
"""A study file as TOML gives it."""
Source = str | PathLike[str] | Mapping[str, Any]
"""A study file, or its keys as nested dicts."""

_ERRORS_SHOWN = 40
_DEEPEST = 32
_PLAIN_WORDS = {
    "missing": "this key is required. Add it",
    "model_type": "expected a table of keys, not {given}",
    "int_parsing": "expected a whole number, not {given}",
    "int_type": "expected a whole number, not {given}",
    "int_from_float": "expected a whole number, not {given}",
    "string_type": "expected text in quotes, not {given}",
    "tuple_type": "expected a list in square brackets, not {given}",
    "bool_parsing": "expected true or false, not {given}",
    "bool_type": "expected true or false, not {given}",
    "greater_than_equal": "{given} is too small: the least is {ge:,}",
    "less_than_equal": "{given} is too large: the limit is {le:,}",
}


def read_study(path: str | Path, overrides: Overrides = ()) -> Study:
    """The validated study of a file."""
    return parse_study(overridden(read_document(path), overrides), str(path))


def open_study(source: Source) -> tuple[Path, Document]:
    """The path that names a study in messages and that its own paths start beside, and its keys.

    A mapping is called "study", and lies in the working folder.
    """
    if isinstance(source, Mapping):
        return Path("study"), overridden(source, ())
    if not isinstance(source, str | PathLike):
        raise InputError(f"the study is a {type(source).__name__}. Give a study file's path, or its keys as a dict")
    path = Path(source).expanduser()
    return path, read_document(path)


def read_document(path: str | Path) -> Document:
    """A study file's TOML, as nested dicts."""
    text = read_text(path).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if re.search(rf"(?m)^[ \t\[]*(?:[\w\"' -]++\.){{{_DEEPEST}}}", text):  # tomllib is slow on these
        raise InputError(f"{path}: a key is nested too deeply for a study file. Check its dots")
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: brackets are nested too deeply for a study file") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        remedy = toml_slips.remedy(line, str(error))
        raise InputError(f"{path}: not valid TOML: {error}\n    {line.strip()[:200]}\n{remedy}") from None
    toml_slips.warn_of_decimal_commas(text, Path(path).name)
    return document


def overridden(document: Mapping[str, object], overrides: Overrides) -> Document:
    """A copy with values set by dotted key, from a mapping or from "KEY=VALUE" texts. None removes a key."""
    try:
        result = _copied(document)
    except RecursionError:
        raise InputError("a key is nested too deeply for a study file. Check its dots and brackets") from None
    for name, value in assignments(overrides):
        _set(result, name, _copied(value))
    return result


def with_case(document: Document, changes: Mapping[str, object]) -> Document:
    """A copy with a case's values by dotted key, and without the keys that those displace."""
    return overridden(document, inheritance.for_case(document, changes))


def assignments(overrides: Overrides) -> list[tuple[str, object]]:
    """Overrides as pairs of dotted key and value."""
    if isinstance(overrides, Mapping):
        return list(overrides.items())
    items = [overrides] if isinstance(overrides, str) else overrides or ()
    return [_assignment(item) if isinstance(item, str) else item for item in items]


def _copied(value: object) -> Any:
    """Tables and lists copied, with paths and NumPy's values as TOML would give them."""
    if isinstance(value, Mapping):
        return {name: _copied(item) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_copied(item) for item in value]
    if isinstance(value, PurePath):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _assignment(text: str) -> tuple[str, object]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set {text}: write KEY=VALUE, as in --set sampling.samples=100")
    try:
        parsed = tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return name, value.strip()
    toml_slips.warn_of_decimal_commas(value, text.strip())
    return name, parsed


def _set(document: Document, name: str, value: object) -> None:
    parts = [part.strip() for part in name.replace("[", ".").replace("]", "").split(".")]
    if len(parts) > _DEEPEST:
        raise InputError(f"cannot set {name[:40]}...: the key is nested too deeply. Check its dots")
    if not all(parts):
        raise InputError(f"cannot set {name!r}: write a dotted key, such as sampling.samples or hazard.0.name")
    holder: Any = document
    for depth, part in enumerate(parts):
        above = ".".join(parts[:depth])
        place: Any = part
        if isinstance(holder, list):
            if not part.isdecimal() and len(holder) == 1 and isinstance(holder[0], dict):
                holder = holder[0]
            elif not part.isdecimal() or int(part) > len(holder):
                raise InputError(
                    f"cannot set {name}: {above} is a list of {len(holder)}. Give a position from 0, as in {above}.0"
                )
            else:
                place = int(part)
                holder.extend([{}] * (place == len(holder)))
        elif not isinstance(holder, dict):
            raise InputError(f"cannot set {name}: {above} is one value, not a table. Set {above} as a whole")
        if depth == len(parts) - 1:
            holder[place] = value
            if value is None:
                del holder[place]
            return
        indexed = parts[depth + 1].isdecimal()
        if isinstance(holder, dict) and place not in holder:
            if value is None:
                return
            holder[place] = [] if indexed else {}
        if indexed and not isinstance(holder[place], list):  # one item stands for a list of one
            holder[place] = [holder[place]]
        holder = holder[place]


def parse_study(document: Mapping[str, object], source: str = "study") -> Study:
    """The validated study of nested dicts. `source` starts each message."""
    written = overridden(document, ())
    try:
        unit = chloride_unit.resolve(written)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    whole = inheritance.resolved(written)
    try:
        study = Study.model_validate(whole)
    except ValidationError as error:
        # A list whose only item is refused is also reported as empty, which it is not.
        real = [problem for problem in error.errors() if problem["type"] != "too_short" or not problem["input"]]
        real = _not_inherited(real or error.errors(), written)
        texts = [_describe(problem) for problem in real]
        # A misspelt key is not also reported as missing.
        meant = {
            (*problem["loc"][:-1], near[1])
            for problem, text in zip(real, texts, strict=True)
            if problem["type"] == "extra_forbidden" and (near := re.search(r"Did you mean '(\w+)'", text))
        }
        kept = [text for p, text in zip(real, texts, strict=True) if p["type"] != "missing" or p["loc"] not in meant]
        problems = list(dict.fromkeys(f"{source}: {text}" for text in kept))
        if len(problems) > _ERRORS_SHOWN:
            problems[_ERRORS_SHOWN:] = [f"and {len(problems) - _ERRORS_SHOWN} more"]
        raise InputError("\n".join(problems)) from None
    study.settle(unit, inheritance.shared(study.variables(), written, whole))
    try:
        study.check_tables()
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return study


def _not_inherited(problems: list[ErrorDetails], written: Document) -> list[ErrorDetails]:
    """A faulty key is named where it is written, and not again in each pier or zone that inherits it."""

    def is_written(problem: ErrorDetails) -> bool:
        return inheritance.written_at(written, ".".join(map(str, problem["loc"]))) is not None

    named = {(each["loc"][-1:], each["msg"]) for each in problems if is_written(each)}
    return [each for each in problems if is_written(each) or (each["loc"][-1:], each["msg"]) not in named]


def _describe(problem: ErrorDetails) -> str:
    kind = problem["type"]
    details = problem.get("ctx", {})
    given = problem["input"]
    # Pydantic also lists the branch of a union among the keys.
    parts = [str(part) for part in problem["loc"] if re.fullmatch(r"[a-z0-9_]+", str(part))]
    shown = repr(given) if len(repr(given)) < 60 else repr(given)[:57] + "..."
    if kind in ("extra_forbidden", "invalid_key"):
        *above, name = map(str, problem["loc"])
        above = [part for part in above if part in parts]
        return f"{'.'.join([*above, name])}: unknown key. {unknown.remedy(Study, above, name)}"
    if kind == "value_error":
        text = str(details["error"])
    elif kind == "literal_error":
        choices = re.findall(r"'([^']*)'", details["expected"]) or [details["expected"]]
        text = f"{shown} is not one of the choices. {suggestion(str(given), choices, spelling_only=True)}"
    elif kind == "too_short" and not given:
        text = "the list is empty. Give at least one item"
    elif kind in _PLAIN_WORDS:
        text = _PLAIN_WORDS[kind].format(given=shown, **details)
    else:
        text = f"{problem['msg'][0].lower()}{problem['msg'][1:]}; got {shown}"
    if isinstance(given, str) and re.fullmatch(r"\[.*\]|\{.*\}", given):
        text = (
            f"{shown} was read as text, because it is in quotes or is not valid TOML. On a command line, put the "
            "setting in single quotes and each word in double ones, as in --set 'corrosion.effects=[\"area\"]'. "
            "Write 0.5, not .5"
        )
    name = ".".join(parts)
    return f"{name}: {text}" if name and not text.startswith((f"{name}.", f"{name}:")) else text
