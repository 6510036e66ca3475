"""What each release left behind. Nothing in its folder is ever edited or made again.

| in `0.1.0/` and `0.2.0/` | holds |
| --- | --- |
| `names.json`, `commands.json`, `keys.json` | its interfaces, as `surface.py` describes them |
| `models/`, `examples/` | its ready studies and examples |
| `overrides.json` | what makes each ready study small, and lets them write every table between them |
| `results/` | the folder that it wrote for each of these, without the report; `corrosion-only` has no hidden part |
| `plots.json` | of 0.1.0: the plots that its report drew from each folder |
"""

import csv
import json
from pathlib import Path

import pytest

import rcdeg

RELEASE = Path(__file__).with_name("0.1.0")
RELEASES = [RELEASE, RELEASE.with_name("0.2.0")]
FOLDERS = [
    (release, path.name.removesuffix(".tar.xz")) for release in RELEASES for path in sorted(release.glob("results/*"))
]
each_folder = pytest.mark.parametrize(("release", "name"), FOLDERS, ids=lambda each: Path(each).name)


def snapshot(name, release=RELEASE):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def cells(folder):
    """The rows of each table, header first, read without rcdeg."""
    return {path.stem: list(csv.reader(path.read_text("utf-8").splitlines())) for path in folder.glob("*.csv")}


def columns(folder):
    return {f"{name}.{column}" for name, rows in cells(folder).items() for column in rows[0]}


def lost_by_running_again(name, folder):
    """Run a released study into its released folder. Gives the columns that went, as "table.column"."""
    before = columns(folder)
    (folder / "notes.txt").write_text("mine")
    overrides = snapshot("overrides")[name] | {"title": "Run again"}
    results = rcdeg.run(RELEASE / "models" / f"{name}.toml", folder, overrides=overrides, workers=1, report=False)
    assert rcdeg.load(folder).title == "Run again" and results.headlines
    assert not [text for text in results.warnings if "checkpoints.sqlite" in text]
    assert (folder / "notes.txt").read_text() == "mine"
    return before - {f"{name}.{column}" for name in results if len(results[name]) for column in results[name]}
