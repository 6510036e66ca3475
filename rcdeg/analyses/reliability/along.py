"""A study's girder as limit states along its length: over several spans, in zones, or with its rating's loads."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from rcdeg.checks import Array
from rcdeg.lifecycle.rating.effects import Effects, load_effects
from rcdeg.lifecycle.rating.factors import Permanent
from rcdeg.lifecycle.rating.live_loads import GivenEffects, GivenEnvelope, Traffic
from rcdeg.lifecycle.reliability import Girder
from rcdeg.lifecycle.reliability.along import GirderStates, Scale
from rcdeg.lifecycle.reliability.girder import States, in_zone, sections_under
from rcdeg.lifecycle.reliability.loads import line_load
from rcdeg.lifecycle.reliability.places import Place, Sections
from rcdeg.lifecycle.reliability.proof import ParkedLoad
from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.beams.resistances import Aashto1992, Code
from rcdeg.structure.members.beam import Beam, bonded_length
from rcdeg.structure.sections.ageing import Attack
from rcdeg.structure.sections.code_section import CodeSection
from rcdeg.study.members import intact_member, stirrup_spacings
from rcdeg.study.rating import Finder, code_of, given_effects, live_load
from rcdeg.study.schema.base import Value, needed
from rcdeg.study.schema.root import Drawn, Fixed
from rcdeg.study.segments import Makeup, segments

#: The attacks on a length of some makeup, given the girder that has only its bars.
Attacking = Callable[[Girder, Makeup], list[Attack]]


class LiveLoad(NamedTuple):
    """The input under `key` that loads a limit state.

    One unit of it lowers the margin by `slope`, and has the largest effect `peak` in the girder (kN·m or kN).
    """

    key: str
    slope: float = 1.0
    peak: float = 1.0


def given_loads(study: Fixed) -> dict[str, LiveLoad]:
    """By limit state, the live-load effect that `[loads]` gives."""
    loads = needed(study.loads, "loads")
    keys = {"flexure": "live_moment"} | ({} if loads.live_hogging is None else {"hogging": "live_hogging"})
    keys |= {f"shear_{zone + 1}": f"live_shear.{zone}" for zone in range(len(loads.live_shear))}
    return {name: LiveLoad(f"loads.{key}") for name, key in keys.items()}


def load_values(study: Drawn, loads: Mapping[str, LiveLoad]) -> dict[str, Value]:
    """By limit state, the value of its live load's input."""
    values = {key: value for key, value, _ in needed(study.loads, "loads").walk("loads.")}
    return {name: values[load.key] for name, load in loads.items()}


class Site(NamedTuple):
    """The sections of one `makeup` in sagging (`sign` 1) or hogging (-1). One of them is at `position`, mm."""

    makeup: Makeup
    sign: int
    position: float

    @property
    def state(self) -> str:
        return "flexure" if self.sign > 0 else "hogging"


class Along(NamedTuple):
    """A `place` on a girder with these `statics`, whose effects are those of this `live` load."""

    place: Place[Makeup]
    statics: Statics
    live: Traffic | GivenEffects | GivenEnvelope


class Weakest(NamedTuple):
    """The `section` that governs a limit state of the `girder` at one point, with the stirrups of a `zone`.

    `scale` multiplies the `code`'s resistance. `live` is the live load's effect or, where the girder is checked `along`
    its length, the multiple of its effects.
    """

    code: Code
    girder: Girder
    section: CodeSection
    zone: int
    scale: float
    live: float
    along: Along | None = None


class AlongModel:
    """The limit states of the `mean` study's girder. `girder` makes that of a study of numbers or of arrays."""

    def __init__(self, mean: Fixed, girder: Callable[[Drawn], Girder], find: Finder) -> None:
        beam = intact_member(mean)
        assert isinstance(beam, Beam)
        self.girder = girder
        self.bonded = bonded_length(beam)
        self._mean = mean
        self._spans = beam.spans
        self._code: Code = code_of(mean).unfactored() if mean.rating else Aashto1992(girder(mean).fc)
        self._segments = segments(mean)
        self._built = self._sections(mean, lambda girder, makeup: [])
        given = needed(mean.loads, "loads").live_moment is not None
        self._live = given_effects(mean) if given else live_load(mean, find)
        self.limits = self._states_under(self._effects())
        loads = given_loads(mean) if given else dict.fromkeys(self.limits.places, LiveLoad("loads.live_ratio"))
        #: By limit state, the value of its load's input that gives the effects of `limits`.
        self.nominal = load_values(mean, loads) if given else dict.fromkeys(loads, 1.0)
        self.loads = {
            name: LiveLoad(loads[name].key, self.limits.reference[name].live / value, self.limits.peaks[name] / value)
            for name, value in self.nominal.items()
        }

    def _effects(self, places: tuple[float, ...] = ()) -> tuple[Effects, Effects]:
        # The formulas of 1992 take the shear at the support itself.
        depth = 0.0
        if self._mean.rating:
            sections = (self._built(segment.makeup, 0) for segment in self._segments)
            signs = (1, -1) if len(self._spans) > 1 else (1,)
            depth = min(float(np.min(section.bent(sign).tension.built_depth)) for section in sections for sign in signs)
        cuts = tuple(segment.start for segment in self._segments[1:])
        zones = max(len(stirrup_spacings(self._mean)), 1)
        return load_effects(self._spans, cuts, depth, self._live, zones, typical=True, places=places)

    def _states_under(self, effects: tuple[Effects, Effects]) -> GirderStates[Makeup]:
        kinds = [segment.makeup for segment in self._segments]
        return GirderStates(self._code, effects, kinds, self._built, self._permanent(self._mean))

    @property
    def sites(self) -> list[Site]:
        """Each kind of section that a limit state in bending reads."""
        found: dict[tuple[Makeup, int], Site] = {}
        for place in (place for places in self.limits.places.values() for place in places if place.bends):
            middle = self._segments[place.effects.at.piece.item()].middle
            found.setdefault((place.kind, place.sign), Site(place.kind, place.sign, middle))
        return list(found.values())

    def peak_positions(self) -> tuple[float, ...]:
        """In each span, where the live load's sagging moment is largest."""
        bending = self._effects()[0]
        sagging = [np.where(bending.at.span == span, bending.live.sagging, -1.0) for span in range(len(self._spans))]
        return tuple(float(bending.at.x[each.round(6).argmax()]) for each in sagging)

    def parked(self, load: ParkedLoad) -> GirderStates[Makeup]:
        """The limit states of the sections that a test `load` reached, with that for their live load."""
        axles = tuple(float(x) for position in load.positions for x in load.axles(position))
        return self._states_under(load.effects(Statics(self._spans), *self._effects(axles)))

    def states(self, study: Drawn, attacks: Attacking, scale: Scale[Makeup]) -> States:
        """After the `attacks` on each length."""
        live = {name: value / self.nominal[name] for name, value in load_values(study, self.loads).items()}
        return self.limits.limit_states(self._sections(study, attacks), self._permanent(study), scale, live)

    def weakest_positions(self, study: Drawn, attacks: Attacking, name: str) -> Array:
        """Of a limit state, the position of the section that bears the least live load after the `attacks`, mm."""
        sections = self._sections(study, attacks)
        loads = self._permanent(study)
        places = [place.located(self._code, sections, loads) for place in self.limits.places[name]]
        factors = [place.sides(self._code, sections, loads).factor for place in places]
        both = np.array(np.broadcast_arrays(*factors, *(place.effects.at.x for place in places)))
        weakest = both[: len(places)].argmin(axis=0)
        return np.take_along_axis(both[len(places) :], weakest[None], axis=0)[0]

    def weakest(self, study: Drawn, attacks: Attacking, scale: Scale[Makeup], name: str) -> Weakest:
        """Of the limit state `name`, in a study that holds one point."""
        sections = self._sections(study, attacks)
        loads = self._permanent(study)
        place = min(
            (each.located(self._code, sections, loads, scale(each)) for each in self.limits.places[name]),
            key=lambda each: each.sides(self._code, sections, loads, scale(each)).factor.item(),
        )
        zone = place.effects.at.zone.item()
        return Weakest(
            code=self._code,
            girder=self.girder(study),
            section=sections(place.kind, zone),
            zone=zone,
            scale=np.asarray(scale(place)).item(),
            live=np.asarray(load_values(study, self.loads)[name] / self.nominal[name]).item(),
            along=Along(place, Statics(self._spans), self._live),
        )

    def carries(self, test: GirderStates[Makeup], study: Drawn, attacks: Attacking, scale: Scale[Makeup]) -> np.ndarray:
        """Whether the girder carries the load of `parked`."""
        multiples = test.bearable(self._sections(study, attacks), self._permanent(study), scale)
        return reduce(np.logical_and, (multiple > 1 for multiple in multiples.values()))

    def moment(self, study: Drawn, attacks: Attacking, site: Site) -> Array:
        """The code's moment resistance at a site, kN·m."""
        return self._code.moment(self._sections(study, attacks)(site.makeup, 0).bent(site.sign))

    def _sections(self, study: Drawn, attacks: Attacking) -> Sections[Makeup]:
        whole = self.girder(study)
        firsts = np.cumsum([0, *(layer.count for layer in whole.bars[:-1])]).tolist()
        bonded = whole.shear_span if whole.shear_span is not None else self.bonded

        by_spacing: dict[Makeup, list[CodeSection]] = {}

        def section(makeup: Makeup, zone: int) -> CodeSection:
            if makeup not in by_spacing:
                bars = [layer for layer, first in zip(whole.bars, firsts, strict=True) if makeup.present[first]]
                girder = replace(whole, bars=bars, shear_span=bonded)
                by_spacing[makeup] = sections_under(girder, attacks(girder, makeup))
            return in_zone(by_spacing[makeup], zone)

        return section

    def _permanent(self, study: Drawn) -> Permanent:
        girder = self.girder(study)
        return Permanent(line_load(girder.dead, girder.unit_weight, girder.gross_area()))
