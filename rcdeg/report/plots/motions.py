"""Figures of ground-motion records. They are drawn from records, not from a study's results."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from rcdeg.motions import Record, response_spectrum
from rcdeg.report.style import COLOURS, axis, text


def plot_records(records: Sequence[Record], ax: Axes | None = None) -> Axes:
    """Ground acceleration against time."""
    ax = axis(ax, "Time (s)", "Ground acceleration (g)")
    _lines(ax, records, [(record.times, record.acceleration) for record in records], 0.6)
    ax.set_xlim(0, max(record.duration for record in records))
    return ax


def plot_spectra(records: Sequence[Record], ax: Axes | None = None, damping: float = 0.05) -> Axes:
    """The records' response spectra to 4 s and, for more than a few records, their mean."""
    ax = axis(ax, "Period (s)", f"Pseudo-acceleration, {100 * damping:g} % damping (g)")
    periods = np.append(0, np.geomspace(0.02, 4, 120))
    spectra = [response_spectrum(record, periods, damping) for record in records]
    _lines(ax, records, [(periods, spectrum) for spectrum in spectra], 1.2)
    if len(records) > len(COLOURS):
        ax.plot(periods, np.mean(spectra, axis=0), color=COLOURS[0], linewidth=2, label="Mean")
    ax.legend(fontsize="small", loc="upper right")
    ax.set(xlim=(0, periods[-1]), ylim=(0, None))
    return ax


def _lines(ax: Axes, records: Sequence[Record], curves: Sequence[tuple[ArrayLike, ArrayLike]], width: float) -> None:
    """A colour for each record while the colours last; beyond that, all are grey."""
    for number, (record, curve) in enumerate(zip(records, curves, strict=True)):
        if len(records) <= len(COLOURS):
            ax.plot(*curve, linewidth=width, color=COLOURS[number], label=text(record.name))
        else:
            ax.plot(*curve, linewidth=0.5, color="0.65", label=None if number else f"{len(records)} records")
