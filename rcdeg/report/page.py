"""report.html: one page that needs no other file and no network."""

import base64
import math
import re
import warnings
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from rcdeg.errors import RcdegWarning
from rcdeg.report.figures import figures_of, save_figure
from rcdeg.study import inputs
from rcdeg.study.results import PRIOR, Results

_LARGEST_SVG = 400_000
_ROWS_SHOWN = 60
_UNITS = {
    "years": "years",
    "mm": "mm",
    "mm2": "mm²",
    "kn": "kN",
    "knm": "kN·m",
    "mpa": "MPa",
    "g": "g",
    "s": "s",
    "per_m": "1/m",
    "per_mm": "1/mm",
    "mg_per_mm": "mg/mm",
    "mm2_per_year": "mm²/year",
}
_UNIT_IN_NAME = re.compile(rf"(.+?)_({'|'.join(sorted(_UNITS, key=len, reverse=True))})(?:_(low|high|mean|sd|p\d+))?")


def write_report(results: Results, folder: Path) -> Path:
    """Write report.html and figures/ in `folder`."""
    figures, faults = _figures(results, folder / "figures")
    summary = results.summary
    groups: dict[str, list[tuple[str, str, str]]] = {}
    for row in inputs.rows(summary["inputs"], summary["units"]):
        if row[0] != "title":
            groups.setdefault(row[0].partition(".")[0] if "." in row[0] else "", []).append(row)
    template = resources.files("rcdeg.report").joinpath("page.html.jinja").read_text("utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    page = environment.from_string(template).render(
        results=results,
        summary=summary,
        prior=results.prior,
        faults=faults,
        figures=figures,
        tables=[_table(name, table) for name, table in results.tables.items() if not name.endswith(PRIOR)],
        inputs=groups,
    )
    path = folder / "report.html"
    path.write_bytes(page.encode(errors="backslashreplace"))
    return path


def _figures(results: Results, folder: Path) -> tuple[list[dict[str, Any]], list[str]]:
    """The figures as the page embeds them, and a sentence for each that could not be drawn."""
    folder.mkdir(exist_ok=True)
    drawn, faults = [], []
    for figure in figures_of(results):
        try:
            compared = save_figure(figure, results, folder)
        except OSError:
            raise
        except Exception as error:  # a fault in one figure must not cost a long run its tables
            faults.append(f"The figure {figure.name!r} could not be drawn ({type(error).__name__}: {error}).")
            warnings.warn(faults[-1], RcdegWarning, stacklevel=3)
            continue
        kind, image = "svg+xml", (folder / f"{figure.name}.svg").read_bytes()
        if len(image) > _LARGEST_SVG:
            kind, image = "png", (folder / f"{figure.name}.png").read_bytes()
        source = f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
        drawn.append({"figure": figure, "source": source, "wide": compared or figure.size[0] > 8})
    return drawn, faults


def _table(name: str, table: pd.DataFrame) -> dict[str, Any]:
    """A table for reading. A long one is only named."""
    shown = table if len(table) <= _ROWS_SHOWN else table.iloc[:0]
    return {
        "name": name,
        "length": len(table),
        "headings": [_heading(str(column)) for column in table.columns],
        "numeric": [pd.api.types.is_numeric_dtype(column) for _, column in table.items()],
        "rows": [[_cell(value) for value in row] for row in shown.itertuples(index=False)],
    }


def _heading(column: str) -> str:
    if match := _UNIT_IN_NAME.fullmatch(column):
        return f"{match[1]} {match[3] or ''}".strip().replace("_", " ") + f" ({_UNITS[match[2]]})"
    return column.replace("_", " ")


def _cell(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 0 < abs(value) < 1e-3:
        return f"{value:.2e}"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e13 else f"{value:.4g}"
