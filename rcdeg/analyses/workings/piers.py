"""The worked check of the limit that governs a pier's displacement, on the cantilever of its failing section."""

import math
from dataclasses import replace

from rcdeg.analyses.workings.fibres import add_curvature
from rcdeg.analyses.workings.resistances import add_stirrups
from rcdeg.phrases import say
from rcdeg.results.workings import Working, constant
from rcdeg.structure import Pier
from rcdeg.structure.members.stretches import SAME_PLACE
from rcdeg.structure.piers import failure_modes as modes
from rcdeg.structure.piers import shear
from rcdeg.structure.piers.bending import CRUSHING, FRACTURE
from rcdeg.structure.piers.capacity import DisplacementCapacity
from rcdeg.structure.piers.demand import shear_demand
from rcdeg.structure.piers.failure_modes import FITTED
from rcdeg.structure.piers.hinge import bar_penetration, cantilever, uniform_column
from rcdeg.structure.piers.limits import (
    BUCKLING,
    FATIGUE,
    FLEXURE_SHEAR,
    SHEAR,
    SPLICE,
    first_to_give_out,
    section_limits,
    splice_limit,
)
from rcdeg.structure.piers.outermost import outer_bars, outer_diameter, outer_ultimate_strain
from rcdeg.structure.piers.stick import has_strength, stick
from rcdeg.structure.sections.fibres import DEFAULT_STRIPS

_PAULAY = "Paulay and Priestley (1992)"
_SEZEN = "Sezen and Moehle (2004)"


def of_pier(pier: Pier, capacity: DisplacementCapacity, name: str, age: float) -> Working:
    mode = min(capacity.limits, key=capacity.limits.__getitem__)
    title = "Ultimate displacement of {name} at {age:g|years}, by {mode} "
    title += "{level:.2f|m} above the base" if capacity.level else "at the base"
    work = Working("pier", say(title, name=name, age=age, mode=mode, level=capacity.level / 1000))
    work.note("The values are those of one column of the mean-valued pier, with no safety factor.")
    if mode != capacity.governed_by:
        work.note(f"This limit is the least, though the failure would more likely be seen as {capacity.governed_by}.")
    column = _failing_column(pier, capacity.level, mode)
    work.add("L", column.height, "mm", "shear span: from the hinge to the point of no moment")
    if mode == BUCKLING:
        _add_buckling(work, column)
    elif mode == FATIGUE:
        _add_fatigue(work, column)
    elif mode in (SHEAR, FLEXURE_SHEAR):
        _add_shear(work, column)
    elif mode == SPLICE and pier.splice_length:
        _add_splice(work, column, pier.splice_length)
    elif mode in (CRUSHING, FRACTURE):
        _add_fibre_limit(work, column)
    work.add("Δ_1", capacity.ultimate, "mm", f"sway of the whole pier at {mode}, from its statics along the height")
    if "Δ_s" in work:
        own = next(line.value for line in work.lines if line.symbol == "Δ_s")
        assert isinstance(own, float)
        meaning = (
            "pier over cantilever: 1, or 2 with both ends fixed, but for springs, zones, a bent or a capacity factor"
        )
        work.add("k", capacity.ultimate / own if own else math.nan, "", meaning, "{Δ_1} / {Δ_s}")
    symbols = ["{Δ_1}"]
    for other, sway in capacity.limits.items():
        if other != mode and sway <= pier.height:
            symbols.append(f"{{Δ_{len(symbols) + 1}}}")
            work.add(symbols[-1][1:-1], sway, "mm", f"the same at {other}")
    least = f"min({'; '.join(symbols)})" if symbols[1:] else symbols[0]
    work.add(
        "Δ_u", capacity.ultimate, "mm", "ultimate displacement: a cyclic test has lost a fifth of its moment", least
    )
    return work


def _failing_column(pier: Pier, level: float, mode: str) -> Pier:
    """The cantilever of the section at the `level` that fails first by the `mode`, at its age or as built."""
    turned = stick(replace(pier, hinge="fibre")).pier
    near = [each.section for each in turned.along if each.start - SAME_PLACE <= level <= each.end + SAME_PLACE]
    columns = [uniform_column(turned, section, turned.shear_span) for section in (*near, *map(modes.as_built, near))]

    def capacity(column: Pier) -> float:
        if mode in (SHEAR, FLEXURE_SHEAR):
            return shear.shear_strength(column.section, column.height, 1000 * column.axial_load)
        limits = section_limits(column, DEFAULT_STRIPS)
        if mode == SPLICE and pier.splice_length:
            return splice_limit(limits, column.section, pier.splice_length)
        return limits.by_mode.get(mode, math.inf)

    return min((column for column in columns if has_strength(column, DEFAULT_STRIPS)), key=capacity)


def _add_section(work: Working, column: Pier) -> None:
    section = column.section
    work.add("D", section.shape.height, "mm", "depth of the section")
    work.add("A_g", section.shape.area, "mm²", "its gross area")
    work.add("f_c", section.concrete.fc, "MPa", "strength of the concrete")
    work.add("P", column.axial_load, "kN", "axial load")


def _add_hinge(work: Working, column: Pier) -> None:
    section = column.section
    length = cantilever(column, DEFAULT_STRIPS).hinge_length
    if column.hinge_length:
        work.add("L_p", length, "mm", "length of the plastic hinge, as given")
        return
    work.add("f_y", section.steel.fy, "MPa", "yield stress as built")
    work.add("d_b", outer_diameter(section), "mm", "diameter of the largest outer bar")
    work.add("L_sp", bar_penetration(section), "mm", "strain penetration", "0.022 × ({f_y} / {1|MPa}) × {d_b}", _PAULAY)
    work.add("L_p", length, "mm", "length of the plastic hinge", "max(0.08 × {L}; {L_sp}) + {L_sp}", _PAULAY)


def _add_fibre_limit(work: Working, column: Pier) -> None:
    sound = cantilever(replace(column, section=modes.as_built(column.section)), DEFAULT_STRIPS)
    curve, stiffer = first_to_give_out(cantilever(column, DEFAULT_STRIPS), sound, DEFAULT_STRIPS)
    sways = stiffer.sways(curve)
    last = int(sways.argmax())
    _add_hinge(work, column)
    add_curvature(work, curve, column.axial_load)
    formula = "{φ_u} × {L_p} × {L} + max({M_u}; 0) / ({L} × {k_e})"
    if curve.curvature[last] < curve.curvature[-1]:
        meaning = "curvature at which the pier has swayed the farthest, since its shaft then springs back"
        work.add("φ_m", curve.curvature[last], "1/mm", meaning)
        work.add("M_m", max(curve.moment[last], 0.0) / 1e6, "kN·m", "moment at that curvature")
        formula = "{φ_m} × {L_p} × {L} + {M_m} / ({L} × {k_e})"
    work.add(
        "k_e",
        stiffer.shaft_stiffness / 1e3,
        "kN/mm",
        "lateral stiffness of the shaft, at least as built",
    )
    work.add("Δ_s", sways[-1], "mm", "limit of the cantilever", formula)


def _add_fatigue(work: Working, column: Pier) -> None:
    section = column.section
    limits = section_limits(column, DEFAULT_STRIPS)
    _add_hinge(work, column)
    strain = outer_ultimate_strain(section)
    curvature = modes.fatigue_curvature(section)
    work.add("ε_su", strain, "", "ultimate strain left in the outer bars")
    work.add("h_s", strain / curvature if curvature else section.shape.height, "mm", "distance between the outer bars")
    meaning = f"plastic curvature that breaks them in {modes.FATIGUE_CYCLES} cycles"
    work.add("φ_f", curvature, "1/mm", meaning, "{ε_su} / {h_s}", "Mander, Panthaki and Kasalanati (1994)")
    work.add("Δ_e", limits.elastic, "mm", "yield displacement as built, times the share of the strength that is left")
    formula = "{Δ_e} + {φ_f} × {L_p} × {L}"
    length = cantilever(column, DEFAULT_STRIPS).hinge_length
    if (share := modes.fatigue_in_jacket(section, bar_penetration(section), length)) < 1:
        work.add("j", share, "", "share of the amplitude that is left where a steel jacket gathers the rotation")
        formula += " × {j}"
    work.add("Δ_s", limits.by_mode.get(FATIGUE, math.nan), "mm", "limit of the cantilever", formula)


def _add_buckling(work: Working, column: Pier) -> None:
    section = column.section
    built = modes.as_built(section)
    load = 1000 * column.axial_load
    limits = section_limits(column, DEFAULT_STRIPS)
    _add_section(work, column)
    work.add("ν", load / (section.shape.area * section.concrete.fc), "", "axial load ratio", "{P} / ({A_g} × {f_c})")
    work.add("k_d", modes.detailing_factor(built), "", "factor for plain bars and open hooks", "", "EN 1998-3, A.3.2.2")
    berry = "(1 − min({ν}; 0.5)) × (1 + min({L} / {D}; 10) / 10) / " + constant(modes.ONSET)
    if section.shape.is_round:
        meaning = "150 × volumetric ratio of the hoops as built × their yield stress / fc × bar diameter / D"
        work.add("c", modes.hoop_confinement(built), "", meaning)
        drift = "0.0325 × (1 + {c}) × " + berry
        if section.concrete.fc > modes.NORMAL_STRENGTH:
            drift += " × 0.62^(({f_c} − " + constant(modes.NORMAL_STRENGTH, "MPa") + ") / {100|MPa})"
        source = "Berry and Eberhard (2005)"
    else:
        work.add(
            "ρ_sh", modes.tie_ratio(built), "", "area of the ties as built, over the web's width and their spacing"
        )
        drift = constant(FITTED.rectangular) + " × 0.14 × 1.4 × 0.19^{ν} × (0.02 + 40 × min({ρ_sh}; 0.02))^0.54"
        drift += " × 0.62^({f_c} / {100|MPa})"
        source = "Haselton and others (2008), fitted to tests"
        if not modes.holding_share(built):
            drift = f"min({drift}; 0.0325 × {berry})"
    sound = modes.buckling_drift(built, column.height, load)
    work.add("δ_0", sound, "", "drift at bar buckling, as built", drift + " × {k_d}", source)
    work.add("a_s", outer_bars(section, "area"), "", "share of their area left in the outer bars")
    work.add("R", modes.restraint(section) / 1e3, "kN/mm", "restraint of the bars by ties, cover and any jacket")
    work.add("R_0", modes.restraint(built) / 1e3, "kN/mm", "the same as built")
    left = "{a_s} × √({R} / {R_0})" if modes.restraint(built) else "{a_s}"
    work.add("k_c", modes.corroded_buckling(section, built), "", "share of the drift that corrosion leaves", left)
    work.add("Δ_min", limits.brittle, "mm", "what the most brittle columns reach: 1 % drift, or first yield")
    formula = "max({k_c} × {δ_0} × {L}; min({Δ_min}; {δ_0} × {L}))"
    work.add("Δ_s", limits.buckling, "mm", "limit of the cantilever", formula)


def _add_splice(work: Working, column: Pier, length: float) -> None:
    section = column.section
    limits = section_limits(column, DEFAULT_STRIPS)
    work.add("l_o", length, "mm", "length of the lap")
    share = modes.splice_share(section, length)
    meaning = "length that this lap, with the bond that is left, needs to keep the whole plastic rotation"
    work.add("l_ou", length / share if share else math.inf, "mm", meaning, "", "EN 1998-3, A.3.2.2")
    work.add("s", share, "", "share of that length", "{l_o} / {l_ou}" if share else "")
    work.add("Δ_f", min(limits.buckling, limits.least), "mm", "limit in bending, with no lap")
    work.add("Δ_min", limits.brittle, "mm", "what the most brittle columns reach: 1 % drift, or first yield")
    formula = "min({Δ_min}; {Δ_f}) + {s} × max({Δ_f} − {Δ_min}; 0)"
    work.add("Δ_s", splice_limit(limits, section, length), "mm", "limit of the cantilever", formula)


def _add_shear(work: Working, column: Pier) -> None:
    section = column.section
    span = column.height
    load = 1000 * column.axial_load
    concrete, ties = shear.hinge_shear_strength(section, span, load)
    strength = shear.shear_strength(section, span, load)
    demand = shear_demand(column, replace(column, section=modes.as_built(section)), DEFAULT_STRIPS, load)
    _add_section(work, column)
    work.add("d", shear.shear_depth(section), "mm", "effective depth")
    work.add("b_w", section.shape.web_width, "mm", "width of the web")
    work.add("A_e", shear.sound_shear_area(section), "mm²", "0.8 of the web's area, less for cracked cover")
    cracking = "{0.5|√MPa} × √({f_c})"
    formula = cracking + " / min(max({L} / {d}; 1.5); 4) × √(1 + {P} / (" + cracking + " × {A_g})) × {A_e}"
    work.add("V_c", concrete / 1e3, "kN", "the concrete's share of the shear strength", formula, _SEZEN)
    add_stirrups(work, section)
    transverse = "{q} × {d}"
    if section.jacket:
        work.add("V_j", shear.in_jacket(section) / 1e3, "kN", "what the jacket carries")
        transverse += " + {V_j}"
    formula = f"min({transverse}; " + "{0.66|√MPa} × √({f_c}) × {b_w} × {d})"
    work.add("V_s", ties / 1e3, "kN", "the transverse steel's share", formula, _SEZEN)
    formula = constant(shear.SHEAR_BIAS) + " × ({V_c} + {V_s})"
    if section.shape.is_round:
        other = shear.kowalsky_priestley(section, span, load) / 1e3
        work.add("V_KP", other, "kN", "strength by a second model", "", "Kowalsky and Priestley (2000)")
        formula = "max({V_c} + {V_s}; ({V_c} + {V_s} + {V_KP}) / 2)"
    work.add("V_n", strength / 1e3, "kN", "mean shear strength before yield", "" if section.jacket else formula)
    work.add("V_p", demand / 1e3, "kN", "shear at the strength in bending, as built")
    is_round = section.shape.is_round
    drift = modes.shear_drift(concrete, ties, demand, span / section.shape.height, is_round)
    bare = FITTED.round_drift if is_round else FITTED.flat_drift
    formula = f"max(({constant(bare)} + {constant(FITTED.tie_drift)}" + " × {V_s} / {V_p}) × √(min({L} / {D}; 4) / 2); "
    formula += (
        f"{constant(modes.LEAST_DRIFT)}) × max({constant(FITTED.shear_onset)}" + " × ({V_c} + {V_s}) / {V_p}; 1)^6"
    )
    work.add("δ_s", drift, "", "drift at shear failure", formula, "fitted to column tests")
    detailing = modes.detailing_factor(section)
    yielding = section_limits(column, DEFAULT_STRIPS).built_yield
    work.add("k_d", detailing, "", "factor for plain bars and open hooks", "", "EN 1998-3, A.3.2.2")
    work.add("Δ_y", yielding, "mm", "first yield, as built")
    sway = modes.shear_sway(detailing * drift, span, yielding, strength / demand)
    work.add("Δ_s", sway, "mm", "limit of the cantilever", "max({k_d} × {δ_s} × {L}; {Δ_y} × min({V_n} / {V_p}; 1))")
