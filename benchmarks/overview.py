"""Draws the README's picture from a finished run of models/pier-life-cycle.toml.

python benchmarks/overview.py DIR
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import rcdeg
from rcdeg.report.plots.ida import plot_fragility
from rcdeg.report.plots.risk import plot_loss

if __name__ == "__main__":
    results = rcdeg.load(sys.argv[1])
    figure = Figure(figsize=(9.5, 3.7), layout="constrained")
    left, right = figure.subplots(1, 2)
    plot_fragility(results, left)
    plot_loss(results, right)
    figure.savefig(Path(__file__).parents[1] / "docs/figures/overview.png", dpi=100, metadata={"Software": None})
