"""Tables and figures of the validation page."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))


def cov(ratio: ArrayLike) -> float:
    """Coefficient of variation of a sample."""
    return float(np.std(ratio, ddof=1) / np.mean(ratio))


def mean_and_cov(ratio: ArrayLike) -> str:
    """A cell such as "1.05 (0.212)"."""
    return f"{np.mean(ratio):.2f} ({cov(ratio):.3f})"


def verdict(met: bool) -> str:
    return "met" if met else "**not met**"


def canvas() -> Figure:
    return Figure(figsize=(9, 3.6), layout="constrained")


def picture(figure: Figure, folder: Path, name: str, description: str) -> str:
    """Save a figure, and return the Markdown that shows it."""
    figure.savefig(folder / f"{name}.png", dpi=90, metadata={"Software": None})
    return f"![{description}]({folder.name}/{name}.png)"
