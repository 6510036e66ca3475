"""A pier's displacement capacity by Eurocode 8-3 and by Caltrans, to set beside `displacement_capacity`. Units: mm.

Both were written for sound members and assume that shear does not govern. On a corroded pier they take the materials
as they are, so they can rise with steel loss.
"""

from functools import partial

from rcdeg.checks import require_kind
from rcdeg.structure.codes import caltrans_sdc_2013 as caltrans
from rcdeg.structure.codes import eurocode_8_3_2005 as eurocode
from rcdeg.structure.members.pier import Pier
from rcdeg.structure.piers import failure_modes as modes
from rcdeg.structure.piers.bending import CRUSHING, FRACTURE, symmetric, to_failure
from rcdeg.structure.piers.capacity import least_sway
from rcdeg.structure.piers.hinge import cantilever
from rcdeg.structure.sections.confinement import effective_pressure, gaps_a_side
from rcdeg.structure.sections.section import Section, hoop_force


def eurocode_displacement(pier: Pier, gamma: float = eurocode.GAMMA_EL) -> float:
    """Near collapse, by EN 1998-3 (2005), Eq. A.1, in the weaker direction, mm. A round section is treated alike.

    It has the code's factors for plain bars, for ties that can open, and on the plastic part for a lap splice.

    Args:
        pier: The pier at one age.
        gamma: The code's gamma_el: 1.5 for a primary member, and 1 for the mean of tests.
    """
    require_kind("pier", pier, Pier)
    return least_sway(pier, partial(_by_eurocode, gamma=gamma))


def _by_eurocode(column: Pier, gamma: float) -> float:
    model = cantilever(column)
    section = column.section
    shape = section.shape
    fc = section.concrete.fc
    y = section.bar_values("y")
    omega = section.bar_values("area") * section.bar_values("fy") / (shape.area * fc)
    compressed = min(omega[y > y.max() - shape.height / 10].sum(), omega[y < y.min() + shape.height / 10].sum())
    rotation = eurocode.theta_um(
        nu=model.axial_load / (shape.area * fc),
        omega_compressed=compressed,
        omega=omega.sum() - compressed,
        fc=fc,
        aspect=column.height / shape.height,
        pressure=_tie_pressure(section),
    )
    ultimate = rotation * modes.detailing_factor(section) * column.height
    if column.splice_length is not None:
        plastic = max(ultimate - model.yield_displacement, 0.0)
        ultimate -= plastic * max(1 - modes.splice_share(section, column.splice_length), 0.0)
    return ultimate / gamma


def _tie_pressure(section: Section) -> float:
    """The code's alpha rho_sx fyw, MPa: of the legs that run along the shear, over the width of the section."""
    ties = section.stirrups
    if ties is None or ties.hook == 90:
        return 0.0
    core = section.shape.inset(section.core_inset)
    if core.is_round:
        # The code has no alpha for round hoops, so Mander's stands for it.
        return effective_pressure(section, ties) * core.width / section.shape.width
    hoop = core.hoop
    gaps = gaps_a_side(core, ties)
    between_corners = [side - ties.diameter - modes.bar_diameter(section) for side in (hoop.width, hoop.height)]
    b_i = [length / gaps for length in between_corners] * 2 * gaps
    return eurocode.alpha(ties.spacing, hoop.width, hoop.height, b_i) * hoop_force(section) / section.shape.width


def caltrans_displacement(pier: Pier) -> float:
    """By the Caltrans Seismic Design Criteria (version 1.7), 3.1.3, mm.

    phi_u is where the core crushes or a bar reaches its reduced ultimate strain. phi_Y is on the line through first
    yield, at the peak moment.
    """
    require_kind("pier", pier, Pier)
    return least_sway(pier, _by_caltrans)


def _by_caltrans(column: Pier) -> float:
    model = cantilever(column)
    share = caltrans.reduced_strain_share(modes.bar_diameter(column.section))
    displacements = []
    for direction in (1,) if symmetric(column.section) else (1, -1):
        curve = to_failure(model.bending, direction, (FRACTURE, CRUSHING), share)
        phi_u = float(curve.curvature[-1])
        phi_Y = min(model.yield_curvature * float(curve.moment.max()) / model.yield_moment, phi_u)
        displacements.append(caltrans.Delta_c(column.height, model.hinge_length, phi_Y, phi_u))
    return min(displacements)
