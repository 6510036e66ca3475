"""A beam's probability of failure by crude Monte Carlo (docs/theory/reliability.md).

Each sampled beam gives the live load that it can bear. The chance of a larger one comes from that load's own
distribution, which needs far fewer samples than counting failures does.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from verification.references import beams, fibres, load_effects, sampling, traffic

Table = Mapping[str, Any]


@dataclass(frozen=True)
class Estimate:
    beta: float
    error: float  # one standard error


class Beams:
    """Samples of a study's beam. Live effects are in kN·m and kN or, under a vehicle, multiples of its own."""

    def __init__(self, study: Table, count: int, seed: int) -> None:
        self.study = study
        self.count = count
        self.sample = sampling.sampled(study, count, seed)
        self.grid = fibres.Grid.of(study["section"])
        lengths = beams.lengths(self.sample, self.grid, 0)
        x = load_effects.sections(study, lengths, 0, each_span=60)
        loads = self.sample["loads"]
        self.dead = loads.get("dead", 0) + loads.get("wearing_surface", 0) + beams.own_weight(self.sample, self.grid)
        self.loads = {"flexure": study["loads"].get("live_moment"), "hogging": study["loads"].get("live_hogging")}
        for zone, shear in enumerate(study["loads"].get("live_shear", [])):
            self.loads[f"shear_{zone + 1}"] = shear
        if "rating" in study:
            self.effects = load_effects.under_vehicles(study, x, load_effects.vehicles(study["rating"]))
            self.loads = dict.fromkeys(["flexure", "hogging"][: len(beams.spans(study))], study["loads"]["live_ratio"])
        else:
            self.effects = _unit_effects(study, x)
        self.loads = {name: load for name, load in self.loads.items() if load is not None}

    def bearable(self, name: str, age: float, shape: np.ndarray | None = None) -> np.ndarray:
        """The least, over the sections, of the live load that each beam can bear. `shape` replaces its envelope."""
        x = self.effects.x
        sign = -1 if name == "hogging" else 1
        unit = sign * self.effects.unit_moment
        live = self.effects.live_moment[sign] if shape is None else shape
        if name.startswith("shear"):
            zones = beams.shear_zone(self.study, len(self.study["loads"]["live_shear"]), x)
            unit = np.abs(self.effects.unit_shear)
            live = 1e3 * (zones + 1 == int(name.partition("_")[2]))
        least = np.full(self.count, np.inf)
        for length in beams.lengths(self.sample, self.grid, age):
            here = (x > length.start) & (x <= length.end) & (live > 0)
            if here.any():
                resistance = self._shear(length) if name.startswith("shear") else self._moment(length, sign)
                spare = np.reshape(resistance, (-1, 1)) - np.reshape(self.dead, (-1, 1)) * unit[here]
                least = np.minimum(least, (spare / live[here]).min(axis=1))
        return least

    def survival(self, name: str, bearable: np.ndarray) -> np.ndarray:
        """The chance that one live load is borne."""
        return sampling.distribution(self.loads[name]).cdf(bearable)

    def _moment(self, length: beams.Length, sign: int) -> Any:
        block = fibres.whitney_block(length.section.fc)
        if self.study.get("rating", {}).get("code") == "eurocode":
            block = fibres.eurocode_block(length.section.fc)
        moment = fibres.ultimate(length.section, block, sign).moment
        return moment * self.sample["reliability"].get("flexure_factor", 1)

    def _shear(self, length: beams.Length) -> Any:
        """AASHTO (1992), as Frangopol, Lin and Estes (1997) give it, on a simple span."""
        depths = []
        for section in (length.as_built, length.section):
            areas = [(bars.area + 1e-9, section.depth_of(bars, 1)) for bars in section.stretched(1)]
            depths.append(sum(area * level for area, level in areas) / sum(area for area, _ in areas))
        depth = np.minimum(*depths)
        fc = length.section.fc
        per_root = 0.166 * self.grid.web * depth
        stirrups = length.stirrup_area * length.stirrup_fy * depth / length.spacing
        shear = per_root * np.sqrt(fc) + np.minimum(stirrups, 4 * per_root * np.sqrt(np.mean(fc)))
        return shear * self.sample["reliability"].get("shear_factor", 1)


def _unit_effects(study: Table, x: np.ndarray) -> load_effects.Effects:
    """Peaks of 1. Sagging falls away as under a lane load with one axle of half a span's lane load."""
    effects = load_effects.under_given_peaks(study, x, 1, 1, [1])
    lines = traffic.influence_lines(beams.supports(study), x)
    sagging = traffic.largest(lines.moment, lines.step, [traffic.Vehicle([max(beams.spans(study)) / 2], [], lane=1)])
    return replace(effects, live_moment={1: 1e6 * sagging / sagging.max(), -1: effects.live_moment[-1]})


def estimate(failure: np.ndarray, weights: np.ndarray) -> Estimate:
    """The index from each beam's chance of failure and its likelihood."""
    probability = np.average(failure, weights=weights)
    error = np.sqrt(np.sum((weights * (failure - probability)) ** 2)) / weights.sum()
    beta = stats.norm.isf(np.clip(probability, 1e-15, 1 - 1e-15))
    return Estimate(float(beta), float(error / stats.norm.pdf(beta)))
