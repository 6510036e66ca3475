"""The worked check of a beam's capacity: the stress block, beside the fibre model."""

from collections.abc import Iterator

import numpy as np

from rcdeg.analyses.capacity.along import Along
from rcdeg.analyses.capacity.pushover import Capacity, Pushovers
from rcdeg.analyses.context import Run
from rcdeg.analyses.workings.block import BarRows, add_bars, add_block
from rcdeg.analyses.workings.piers import of_pier
from rcdeg.phrases import say
from rcdeg.results.workings import Working
from rcdeg.structure import Beam, Pier
from rcdeg.structure.beams.bending import SIGNS
from rcdeg.structure.beams.continuous import Region, regions
from rcdeg.structure.beams.influence import Statics
from rcdeg.structure.sections.flexure import ultimate_balance

_EC2 = "EN 1992-1-1"
_BAZANT = "Bažant and Kim (1984)"


def of_pushovers(run: Run, result: Pushovers) -> Iterator[Working]:
    """Today, or else at the last age. Of a bridge, the pier that can sway the least."""
    age = run.study.ages[-1] if run.study.today is None else run.study.today
    found = [(case, case.capacity) for case in result.cases if case.age == age and case.capacity]
    swaying = [(case, at.limits.capacity) for case, at in found if at.limits and at.limits.capacity.limits]
    if swaying:
        case, limits = min(swaying, key=lambda pair: pair[1].ultimate)
        assert isinstance(case.member, Pier)
        yield of_pier(case.member, limits, case.name, age)
    for case, capacity in found:
        if isinstance(case.member, Beam):
            yield from _of_beam(case.member, capacity, age)
            if capacity.along and capacity.along.plastic_hinges and case.member.shear_span is None:
                yield _of_mechanism(case.member, capacity.along, age)


def _of_beam(beam: Beam, capacity: Capacity, age: float) -> Iterator[Working]:
    assert capacity.along
    pairs = list(zip(regions(beam), capacity.along.regions, strict=True))
    for bending in dict.fromkeys(region.bending for region, _ in pairs):
        own = (pair for pair in pairs if pair[0].bending == bending)
        region, found = min(own, key=lambda pair: pair[1].analytical)
        title = "Moment capacity in {bending} at {age:g|years}, {position:.2f|m} from the left end"
        work = Working(f"capacity_{bending}", say(title, bending=bending, age=age, position=region.position / 1000))
        work.note("The strengths are mean values after corrosion, with no safety factor.")
        _add_block(work, region, found.analytical)
        work.add("M_fe", found.moment, "kN·m", "capacity by the fibre model, which also has hardening and confinement")
        if found.analytical:
            work.add("r", found.moment / found.analytical, "", "fibre model over stress block", "{M_fe} / {M_R}")
        if not beam.supports and beam.shear_span is None and capacity.curve.status == "ok":
            _add_collapse_load(work, beam, capacity)
        if bending == "sagging":
            _add_shear(work, capacity)
        yield work


def _of_mechanism(beam: Beam, along: Along, age: float) -> Working:
    """A continuous beam's collapse load, by virtual work."""
    work = Working("capacity_mechanism", say("Collapse load at {age:g|years}, by its plastic mechanism", age=age))
    work.note(
        "The load is uniform on all spans, and includes the own weight. Of all mechanisms this one needs the least. "
        "Each hinge has the mean capacity of its own section, by the stress block."
    )
    hinges = along.plastic_hinges
    spans = [hinge.span for hinge in hinges]
    position = np.array([hinge.position for hinge in hinges]) / 1000
    length = np.array(beam.spans)[spans] / 1000
    offset = (position - Statics(beam.spans).edges[spans] / 1000).round(9)
    sign = np.array([hinge.sign for hinge in hinges])
    moment = np.array([hinge.moment for hinge in hinges])
    rotation = np.array([hinge.rotation for hinge in hinges])
    of_load = (sign * rotation * offset * (length - offset) / 2).round(9)
    work.column("X", position, "m", "from the left end", rows=["Sagging" if each > 0 else "Hogging" for each in sign])
    work.column("L", length, "m", "span")
    work.column("x", offset, "m", "from its left support")
    work.column("M_p", moment, "kN·m", "capacity")
    work.column("θ", sign * rotation, "", "rotation")
    work.column("W_h", moment * rotation, "kN·m", "work of the hinge", "{M_p} × max({θ}; −{θ})")
    work.column("a", of_load, "m²", "area that it deflects", "{θ} × {x} × ({L} − {x}) / 2")
    work.add("W", moment @ rotation, "kN·m", "work of all the hinges", "Σ{W_h}")
    work.add("A", of_load.sum(), "m²", "area under the deflected beam", "Σ{a}")
    work.add("w_p", along.plastic_load, "kN/m", "load that does as much work", "{W} / {A}")
    meaning = "collapse load of the pushover, whose hinges harden and can run out of rotation"
    work.add("w", along.load, "kN/m", meaning)
    if along.plastic_load:
        work.add("r", along.load / along.plastic_load, "", "pushover over mechanism", "{w} / {w_p}")
    return work


def _add_block(work: Working, region: Region, analytical: float) -> None:
    section = region.section
    found = ultimate_balance(section, direction=SIGNS[region.bending])
    if not analytical:
        work.add("M_R", 0.0, "kN·m", "capacity by the stress block: no steel is left deep enough to take tension")
        return
    block = found.block
    add_bars(work, section, SIGNS[region.bending])
    work.add("f_c", section.concrete.fc, "MPa", "mean strength of the concrete")
    work.add("η", block.stress / section.concrete.fc, "", "factor on the block's stress", "", f"{_EC2}, 3.1.7")
    work.add("σ_c", block.stress, "MPa", "stress in the block", "{η} × {f_c}")
    work.add("λ", block.depth, "", "depth of the block over that of the neutral axis")
    work.add("ε_cu", block.strain, "", "strain at which the concrete crushes")
    bars = BarRows(found.bars.area, found.bars.depth, found.bars.fy, section.steel.modulus)
    if len(bars.area) < sum(bar.present for bar in section.bars):
        work.note("Bars that break early are left out, since the rest then resist more than all did together.")
    at_peak = np.isclose(region.share, 1.0, rtol=1e-5)
    add_block(work, "M_R" if at_peak else "M_s", block, bars, found.state, f"{_EC2}, 6.1")
    if not at_peak:
        work.add("s", region.share, "", "this section's share of the largest elastic moment in its span or support")
        work.add("M_R", analytical, "kN·m", "that largest moment, when this section fails", "{M_s} / {s}")


def _add_collapse_load(work: Working, beam: Beam, capacity: Capacity) -> None:
    work.add("L", beam.span / 1000, "m", "span")
    load = 1000 * capacity.curve.peak.force / beam.span
    work.add("w", load, "kN/m", "collapse load in bending, own weight included", "8 × {M_fe} / {L}²")


def _add_shear(work: Working, capacity: Capacity) -> None:
    work.add("V_R", capacity.shear_capacity, "kN", "mean shear strength, where it is most used", "", _BAZANT)
    work.add("V_E", capacity.shear_demand, "kN", "shear there under the load that fails the beam in bending")
    if capacity.shear_demand:
        meaning = "share of that load at which shear fails; under 1, shear comes first"
        work.add("s_V", capacity.shear_capacity / capacity.shear_demand, "", meaning, "{V_R} / {V_E}")
