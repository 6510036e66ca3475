"""The loss of every bar by age, for all samples at once, and the member that those losses leave."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rcdeg import durability
from rcdeg.checks import Array
from rcdeg.lifecycle.ageing.exposure import ExposedPlaces, Exposure, Pitting, expose
from rcdeg.lifecycle.ageing.places import Layout, bar_places, column, stirrup_places
from rcdeg.structure import EFFECTS, DegradationLaws, Section, corrode_member
from rcdeg.structure.materials.degradation import DEFAULT_LAWS
from rcdeg.structure.members.ageing import Member

Rows = NDArray[np.intp] | slice
#: The fields of `SteelLosses` that hold a loss for each sample and age.
BY_AGE = ("bars", "stirrups", "average", "stirrups_average")


@dataclass(frozen=True, eq=False)
class SteelLosses:
    """Losses of area as fractions: (samples, ages, bars) for bars, (samples, ages) for the stirrups' worst place.

    `bars` and `stirrups` are at the least section; `average` and `stirrups_average` are losses of mass, and differ only
    with `pitting`. `initiation` is (samples, bars) and `stirrups_initiation` (samples,), in years; infinite for never.
    For a member with `zones`, each of those has its own losses, and the rest holds each bar's worst among them.
    """

    bars: Array
    stirrups: Array
    initiation: Array
    average: Array
    stirrups_average: Array
    stirrups_initiation: Array
    pitting: bool = False
    zones: tuple["SteelLosses", ...] = ()

    def of_bars(self, sample: int, present: np.ndarray, corroding: np.ndarray | bool = True) -> "SteelLosses":
        """One sample's losses of the bars that are `present`, with none in those that are not `corroding`."""
        one = slice(sample, sample + 1)
        return SteelLosses(
            self.bars[one][..., present] * corroding,
            self.stirrups[one],
            self.initiation[one][..., present],
            self.average[one][..., present] * corroding,
            self.stirrups_average[one],
            self.stirrups_initiation[one],
            self.pitting,
        )

    def same_as(self, other: "SteelLosses", sample: int) -> bool:
        """Whether one sample loses just as much here as in `other`, at every age, bar and zone."""
        if self.pitting != other.pitting or len(self.zones) != len(other.zones):
            return False
        alike = all(np.array_equal(getattr(self, name)[sample], getattr(other, name)[sample]) for name in BY_AGE)
        return alike and all(own.same_as(zone, sample) for own, zone in zip(self.zones, other.zones, strict=True))

    def applied_to(
        self, member: Member, effects: Collection[str] = EFFECTS, laws: DegradationLaws = DEFAULT_LAWS, sample: int = 0
    ) -> list[Member]:
        """An intact beam or pier at each age, with the losses of one sample."""
        return [
            corrode_member(
                member,
                self.average[sample, age],
                self.stirrups_average[sample, age],
                effects,
                pit_loss=self.bars[sample, age] if self.pitting else None,
                stirrup_pit_loss=self.stirrups[sample, age] if self.pitting else None,
                laws=laws,
            )
            for age in range(self.bars.shape[1])
        ]


@dataclass(frozen=True, eq=False)
class ExposedSection:
    """The bars and stirrups under an exposure: the part of the work that is the same at every age, and the slow one."""

    exposure: Exposure
    bars: ExposedPlaces
    stirrups: ExposedPlaces | None

    @classmethod
    def of(cls, exposure: Exposure, bars: Layout, stirrups: Layout | None) -> Self:
        """With the ingress solved."""
        return cls(exposure, expose(exposure, bars), expose(exposure, stirrups, "stirrups") if stirrups else None)

    def losses(
        self,
        ages: ArrayLike,
        n: int = 1,
        rng: np.random.Generator | None = None,
        pit_scores: Array | None = None,
        rows: Rows = slice(None),
    ) -> SteelLosses:
        """The losses of `n` samples. `ages` is one list for all, or (n, ages).

        Each bar's pit is drawn with `rng`, or given by standard normal `pit_scores` (n, bars + 1), the last being the
        stirrups'. With neither, every pit has the mean factor. Samples that differ only in their pits may share
        one of the exposure and of `ages`: `rows` then gives it for each.
        """
        bars = self.bars
        pitting = self.exposure.pitting
        average = bars.average_loss(ages)
        stirrups, stirrups_start = (_of_rows(each, rows) for each in self._stirrups(ages, average))
        least = average = _of_rows(average, rows)
        stirrups_least = stirrups
        if pitting:
            if pit_scores is None and rng is not None:
                pit_scores = rng.standard_normal((n, len(bars.index) + 1))
            of_bars, of_stirrups = (None, None) if pit_scores is None else np.hsplit(pit_scores, [len(bars.index)])
            least = _at_pit(pitting, average, bars.layout.diameter, of_bars, rows)
            if self.stirrups:
                stirrups_least = _at_pit(pitting, stirrups, self.stirrups.layout.diameter[:, :1], of_stirrups, rows)

        def full(values: Array) -> Array:
            return np.broadcast_to(values, (n, *values.shape[1:]))

        return SteelLosses(
            full(least),
            full(stirrups_least[..., 0]),
            full(_of_rows(bars.each(bars.steel.initiation), rows)),
            full(average),
            full(stirrups[..., 0]),
            full(stirrups_start),
            pitting is not None,
        )

    def _stirrups(self, ages: ArrayLike, bar_loss: Array) -> tuple[Array, Array]:
        """Average loss (samples or 1, ages, 1) and initiation (samples or 1,) at the stirrups' worst place."""
        bars = self.bars
        stirrups = self.stirrups
        if stirrups is None:
            return np.zeros((1, bar_loss.shape[1], 1)), np.full(1, np.inf)
        if isinstance(bars.law, durability.MeasuredLoss) and self.exposure.stirrup_law is None:
            attack = durability.penetration_depth(bar_loss, bars.layout.diameter[:, None]).max(axis=-1, keepdims=True)
            loss = durability.uniform_loss(attack, stirrups.layout.diameter[:, None, :1])
        else:
            loss = stirrups.average_loss(ages).max(axis=-1, keepdims=True)
        return loss, stirrups.steel.initiation.min(axis=-1)


class ZonedSection:
    """The same steel under the exposure of each of a member's `zones`, which have `reached` (zones, bars) some bars."""

    def __init__(self, zones: Sequence[ExposedSection], reached: NDArray[np.bool_]) -> None:
        self.zones = tuple(zones)
        self.reached = reached

    def losses(
        self,
        ages: ArrayLike,
        n: int = 1,
        rng: np.random.Generator | None = None,
        pit_scores: Array | None = None,
        rows: Rows = slice(None),
    ) -> SteelLosses:
        """As `ExposedSection.losses`: each bar's worst, and the losses of every zone."""
        zones = tuple(zone.losses(ages, n, rng, pit_scores, rows) for zone in self.zones)

        def worst(name: str, pick: np.ufunc, unreached: float) -> Array:
            of_stirrups = name.startswith("stirrups")
            flags = [bars.any() if of_stirrups else bars for bars in self.reached]
            values = [np.where(flag, getattr(zone, name), unreached) for zone, flag in zip(zones, flags, strict=True)]
            return reduce(pick, values)

        return SteelLosses(
            bars=worst("bars", np.maximum, 0.0),
            stirrups=worst("stirrups", np.maximum, 0.0),
            initiation=worst("initiation", np.minimum, np.inf),
            average=worst("average", np.maximum, 0.0),
            stirrups_average=worst("stirrups_average", np.maximum, 0.0),
            stirrups_initiation=worst("stirrups_initiation", np.minimum, np.inf),
            pitting=any(zone.pitting for zone in zones),
            zones=zones,
        )


def _of_rows(values: Array, rows: Rows) -> Array:
    return values if len(values) == 1 else values[rows]


def _at_pit(pitting: Pitting, loss: Array, sizes: Array, scores: Array | None, rows: Rows) -> Array:
    sizes = _of_rows(sizes, rows)
    if pitting.factor is not None:
        factor = _of_rows(column(pitting.factor), rows)
    else:
        factor = durability.pitting_factor(sizes, _of_rows(column(pitting.length), rows), scores)
    return durability.least_section_loss(loss, sizes[:, None], factor[:, None])


def mean_over_bars(loss: Array, layout: Layout) -> Array:
    """The loss of the whole longitudinal steel, (samples, ages), from that of each bar."""
    return (loss * layout.area[:, None]).sum(axis=-1) / layout.area.sum(axis=-1)[:, None]


def steel_losses(
    section: Section, exposure: Exposure, ages: ArrayLike, samples: int = 1, rng: np.random.Generator | None = None
) -> SteelLosses:
    """The loss of each of `section.bars`, and of the stirrups, at `ages` in years.

    The exposure's numbers may be columns of so many `samples`. `rng` draws each bar's pit; without it, every pit has
    the mean factor.
    """
    given = section.stirrups
    stirrups = stirrup_places(section.shape, section.cover, given.diameter) if given else None
    return ExposedSection.of(exposure, bar_places(section), stirrups).losses(ages, samples, rng)


def aged_members(
    member: Member,
    exposure: Exposure,
    ages: ArrayLike,
    effects: Collection[str] = EFFECTS,
    laws: DegradationLaws = DEFAULT_LAWS,
) -> list[Member]:
    """An intact beam or pier at each of `ages` in years, under an exposure of plain numbers."""
    by_section = {
        section: steel_losses(section, exposure, ages).applied_to(
            replace(member, section=section, stretches=()), effects, laws
        )
        for section in dict.fromkeys((member.section, *(piece.section for piece in member.stretches)))
    }
    return [
        replace(
            member,
            section=whole.section,
            stretches=tuple(
                replace(piece, section=by_section[piece.section][age].section) for piece in member.stretches
            ),
        )
        for age, whole in enumerate(by_section[member.section])
    ]
