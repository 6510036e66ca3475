"""A pier: its sections, supports and loads. Lengths in mm, forces in kN, masses in tonnes."""

from dataclasses import dataclass
from typing import Literal

from rcdeg.checks import require_choice, require_kind, require_non_negative, require_positive
from rcdeg.errors import InputError
from rcdeg.files.units import G
from rcdeg.structure.members.stretches import Stretch, along, settle
from rcdeg.structure.sections.section import Section

#: Standard gravity, mm/s².
GRAVITY = 1000 * G

DampingModel = Literal["stiffness", "mass"]
#: What a pier's fibres do not model by themselves. "axial" is the loss of the axial load after a shear failure.
FAILURE_MODES = ("buckling", "fatigue", "shear", "axial", "splice")


def check_damping(owner: str, damping: float, model: str) -> None:
    if not 0 <= damping < 1:
        raise InputError(f"{owner} damping is {damping:g}; give a fraction of critical, such as 0.05")
    require_choice(f"{owner} damping_model", model, ("stiffness", "mass"))


@dataclass(frozen=True)
class Pier:
    """A cantilever with `axial_load` and `mass` at its top. Without `mass`, the axial load is the seismic weight.

    `damping` is the share of critical in free vibration below yield. The "stiffness" model puts it in the elastic
    shaft, so it fades when the hinge yields; the "mass" model is a constant dashpot at the top.
    `hinge_length` left out is Paulay and Priestley's. `splice_length` is that of a lap of all the bars at the base.
    `failure_modes` picks from `FAILURE_MODES`, and `capacity_factor` multiplies the displacement at which each fails.

    `section` holds wherever `stretches` give no other. A "fixed" `top` does not rotate. Several `columns` make a bent,
    and share the axial load, the mass and the springs. Those are the footing's, in kN·m a radian and kN/m, and that of
    the bearings under the mass, in kN/m; one left out is rigid. A "pinned" `base` takes no moment, and needs a fixed
    top. With `column_spacing`, between centres, overturning changes the axial loads in a bent's displacement capacity.
    `mass_above_columns` runs from their tops to the centre of the mass, and adds to that; left out, it is taken as 0.
    """

    section: Section
    height: float
    axial_load: float = 0.0
    mass: float | None = None
    damping: float = 0.05
    damping_model: DampingModel = "stiffness"
    hinge: Literal["fibre", "takeda"] = "fibre"
    hinge_length: float | None = None
    failure_modes: tuple[str, ...] = FAILURE_MODES
    splice_length: float | None = None
    capacity_factor: float = 1.0
    stretches: tuple[Stretch, ...] = ()
    top: Literal["free", "fixed"] = "free"
    columns: int = 1
    footing_rotational_stiffness: float | None = None
    footing_lateral_stiffness: float | None = None
    bearing_stiffness: float | None = None
    base: Literal["fixed", "pinned"] = "fixed"
    column_spacing: float | None = None
    mass_above_columns: float | None = None

    def __post_init__(self) -> None:
        require_kind("section", self.section, Section, remedy="give a shape its bars with `reinforce`")
        modes = (self.failure_modes,) if isinstance(self.failure_modes, str) else tuple(self.failure_modes)
        object.__setattr__(self, "failure_modes", modes)
        for mode in modes:
            require_choice("pier failure mode", mode, FAILURE_MODES)
        require_positive("pier", height=self.height, mass=self.mass, hinge_length=self.hinge_length)
        require_positive("pier", splice_length=self.splice_length, capacity_factor=self.capacity_factor)
        require_non_negative("pier", axial_load=self.axial_load)
        require_positive("pier", columns=self.columns, **self.springs)
        require_choice("pier top", self.top, ("free", "fixed"))
        if self.columns % 1:
            raise InputError(f"pier columns is {self.columns:g}; give a whole number")
        self._check_supports()
        section, stretches = settle("pier", self.section, self.stretches, self.height)
        object.__setattr__(self, "section", section)
        object.__setattr__(self, "stretches", stretches)
        require_choice("pier hinge", self.hinge, ("fibre", "takeda"))
        check_damping("pier", self.damping, self.damping_model)
        if self.height < self.section.shape.height / 2:
            raise InputError(f"pier height {self.height:g} mm is under half its section's depth; check its unit")
        if self.hinge_length is not None and self.hinge_length > self.height:
            raise InputError(f"pier hinge_length {self.hinge_length:g} mm is over its height; shorten it")
        if self.splice_length is not None:
            diameter = max(bar.diameter for bar in self.section.bars)
            if not 5 * diameter <= self.splice_length <= self.height:
                raise InputError(
                    f"pier splice_length {self.splice_length:g} mm is not between 5 bar diameters and the height; "
                    "give the length of the lap in mm"
                )

    def _check_supports(self) -> None:
        require_choice("pier base", self.base, ("fixed", "pinned"))
        require_positive("pier", column_spacing=self.column_spacing)
        if self.base == "pinned":
            if self.top == "free":
                raise InputError('a pier with a pinned base and a free top falls over; set top to "fixed"')
            if self.footing_rotational_stiffness is not None:
                raise InputError("a pinned base does not turn its footing; remove footing_rotational_stiffness")
            if self.splice_length is not None:
                raise InputError("a pinned base puts no moment on a lap there; remove splice_length")
        if self.column_spacing is None:
            if self.mass_above_columns is not None:
                raise InputError(
                    "pier mass_above_columns acts only on the overturning of a bent; give column_spacing, "
                    "or remove it and measure a cantilever's height to its mass"
                )
            return
        require_non_negative("pier", mass_above_columns=self.mass_above_columns or 0.0)
        if self.columns == 1 or self.top == "free":
            raise InputError('pier column_spacing is for a bent; give two or more columns and top = "fixed"')
        if self.column_spacing <= self.section.shape.height:
            raise InputError(
                f"pier column_spacing {self.column_spacing:g} mm is within the depth of a column; "
                "give the distance between their centres in mm"
            )

    @property
    def along(self) -> tuple[Stretch, ...]:
        """The whole height from the base, a stretch for each section."""
        return along(self.section, self.stretches, self.height)

    @property
    def springs(self) -> dict[str, float]:
        """The stiffness of each spring that the pier has, by its name."""
        names = ("footing_rotational_stiffness", "footing_lateral_stiffness", "bearing_stiffness")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    @property
    def is_cantilever(self) -> bool:
        """Whether it is one uniform column with a free top and rigid supports."""
        return not (self.stretches or self.springs) and self.top == "free" and self.columns == 1

    @property
    def column_load(self) -> float:
        """The axial load of one column, kN."""
        return self.axial_load / self.columns

    @property
    def shear_span(self) -> float:
        """From an end that takes a moment to where a uniform column on a rigid footing has none."""
        if self.top == "fixed" and self.base == "fixed":
            return self.height / 2
        return self.height

    @property
    def seismic_mass(self) -> float:
        """The seismic mass, tonnes."""
        return self.mass or 1000 * self.axial_load / GRAVITY
