"""The `[design]` tables."""

from typing import TYPE_CHECKING, Any, Self

from pydantic import field_validator, model_validator

from rcdeg.errors import InputError, caution
from rcdeg.probability import Distribution
from rcdeg.study.schema.base import Table, Value, integer, key, needed, quantity

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study

_NEEDED = ("concrete", "steel", "loads")


def _lengths(description: str, default: object = ..., plausible: tuple[float, float] = (20, 30_000)) -> Any:
    return quantity("mm", description, default, gt=0, plausible=plausible, random=False, many=True)


def _length(
    description: str,
    default: object = ...,
    plausible: tuple[float, float] = (1, 1000),
    usual: tuple[float, float] | None = None,
) -> Any:
    return quantity("mm", description, default, gt=0, plausible=plausible, random=False, usual=usual)


def _check_range(name: str, ends: tuple[float, ...] | None) -> None:
    if ends is not None and (len(ends) > 2 or ends[0] > ends[-1]):
        raise InputError(f"{name} must be [least, greatest], or one value to fix it")


class GirderBounds(Table):
    """`[least, greatest]` of each size of the girder, or one value to fix it."""

    steel_area: Value = quantity("mm^2", "100 to 100,000 if left out.", None, gt=0, random=False, many=True)
    flange_width: Value = _lengths("100 to 5000 if left out.", None)
    flange_thickness: Value = _lengths("100 to 1000 if left out.", None)
    web_width: Value = _lengths("100 to 2000 if left out.", None)
    web_height: Value = _lengths("Below the flange; 200 to 5000 if left out.", None)
    stirrup_diameter: Value = _lengths("8 to 25 if left out.", None, (2, 50))
    spacing: Value = _lengths("Of the stirrups; 75 to 609.6 if left out.", None)

    @model_validator(mode="after")
    def _ranges(self) -> Self:
        for name, ends in self:
            _check_range(name, ends)
        return self


class GirderRounding(Table):
    """Round each design to whole bars of real sizes, and check it again."""

    bar_sizes: Value = _lengths("Diameters of main bar on offer.", plausible=(5, 100))
    stirrup_sizes: Value = _lengths("Diameters of stirrup on offer.", plausible=(2, 50))
    step: Value = _length("Every length is a multiple of this.", 10.0)


class GirderDesign(Table):
    """Frangopol's T-girder of least cost. Needs `[beam]`, and `[loads]` with `live_shear`."""

    target: Value = quantity(
        "",
        "Reliability index of every limit state at the end of the life; a design for each.",
        (),
        ge=0.5,
        le=6,
        random=False,
        many=True,
    )
    failure_cost: Value = quantity(
        "", "Cost of a failure; for each, the design of least lifetime cost.", (), gt=0, random=False, many=True
    )
    life: Value = quantity(
        "year",
        "Years of exposure; a design for each. The last of `ages` if left out.",
        None,
        ge=0,
        le=1000,
        random=False,
        many=True,
    )
    bar_diameter: Value = _length("Of the main bars, which sets how fast their area is lost.", plausible=(5, 100))
    steel_offset: Value = _length(
        "From the soffit to the centroid of the main bars.", plausible=(15, 1000), usual=(25, 1000)
    )
    cover: Value = _length("Clear cover to the stirrups.", plausible=(5, 300), usual=(10, 200))
    cost_ratio: Value = quantity("", "Cost of steel over that of concrete, by volume.", 50.0, gt=0, random=False)
    concrete_cost: Value = quantity("", "Cost of 1 m³ of concrete, in any currency.", 1.0, gt=0, random=False)
    bars_must_fit: bool = key("The web must hold the bars one diameter apart. The paper has no such rule.", True)
    bounds: GirderBounds | None = key("Limits on the sizes.", None)
    rounding: GirderRounding | None = key("Real bar sizes.", None)

    def check_with(self, study: "Study") -> None:
        if not self.target and not self.failure_cost:
            raise InputError("design.girder has no aim. Give target, failure_cost or both")
        if study.beam is None or study.loads is None or not study.loads.live_shear:
            raise InputError("design.girder needs beam.span, and loads.live_shear with a value for each zone. Add them")
        if study.concrete is not None and study.concrete.unit_weight is None:
            raise InputError("design.girder needs concrete.unit_weight, since the girder carries itself. Add it")
        if isinstance(study.beam.span, Distribution):
            raise InputError("beam.span: a design needs one span. Give a number")
        corrosion = study.corrosion
        if corrosion is None:
            return
        if corrosion.rate != "penetration" or corrosion.law or corrosion.pitting:
            raise InputError('corrosion: design.girder takes a uniform loss. Set rate = "penetration", with no pitting')
        if corrosion.initiation is None and (study.chloride or study.carbonation):
            raise InputError("corrosion.initiation: design.girder needs it. A [service_life] study finds it")
        if self.life is None and max(study.ages) == 0:
            raise InputError("design.girder.life is missing, so nothing would corrode. Give the years of exposure")


class BarRow(Table):
    """A row of bars that share a diameter."""

    count: int = integer("Number of bars.", ge=1, le=50)
    corners: bool = key("The two outer bars have a diameter of their own.", False)


class SectionDesign(Table):
    """Pakiding's rectangular section of least cost. The whole moment on it is `loads.live_moment`."""

    width: Value = _length("Of the section.", plausible=(50, 30_000))
    depth: Value = _lengths("`[least, greatest]` from the top face to the centres of the bottom bars.")
    inset: Value = _lengths(
        "`[least, greatest]` from the soffit and the sides to the bar centres.", plausible=(10, 500)
    )
    step: Value = _length("Depth and inset are tried in steps of this.", 5.0)
    diameters: Value = _lengths("Bar diameters on offer.", plausible=(4, 100))
    rows: tuple[BarRow, ...] = key("From the bottom up. All but the first may be left empty.", min_length=1)
    row_spacing: Value = _length("Between the centres of the rows.", 50.0, (10, 1000))
    gap: Value = quantity("mm", "Least clear distance between bars.", 20.0, ge=0, random=False)
    cost_ratios: Value = quantity(
        "", "Cost of steel over that of concrete, by volume; a design for each.", gt=0, random=False, many=True
    )
    target: Any = key("Target reliability index: one number, or `[age, beta]` points joined by straight lines.")
    life: Value = quantity("year", "Years for which the target must hold.", gt=0, le=300, random=False)

    @field_validator("target")
    @classmethod
    def _points(cls, given: object) -> object:
        from rcdeg.lifecycle.reliability.target import target_points

        return tuple(map(tuple, target_points(given).tolist()))

    def check_with(self, study: "Study") -> None:
        for name in ("depth", "inset"):
            _check_range(f"design.section.{name}", getattr(self, name))
        if study.loads is not None and (study.loads.dead != 0 or study.loads.live_shear):
            raise InputError(
                "loads: design.section checks one bending moment. Put all of it in live_moment, and remove dead and "
                "live_shear"
            )
        if study.beam or (study.concrete and study.concrete.unit_weight):
            caution(
                "design.section takes nothing from [beam] or concrete.unit_weight. The section is too weak unless "
                "loads.live_moment holds the moment of its own weight too."
            )
        if study.corrosion is not None and study.corrosion.pitting:
            raise InputError("corrosion.pitting: design.section takes a uniform loss. Remove it")
        if study.sampling is not None and study.sampling.correlation:
            raise InputError("sampling.correlation: design.section takes independent strengths and load. Remove it")
        for name in study.variables():
            if name.startswith(("chloride.", "carbonation.", "corrosion.")):
                raise InputError(f"{name}: design.section takes the exposure as known. Give one cautious number")


class Design(Table):
    """Find the cheapest member that stays reliable as it corrodes. Give `girder` or `section`."""

    girder: GirderDesign | None = key("A T-girder in flexure and shear, with continuous sizes.", None)
    section: SectionDesign | None = key("A rectangular section in flexure, with bars of listed sizes.", None)

    def check_with(self, study: "Study") -> None:
        if (self.girder is None) == (self.section is None):
            raise InputError("design: give either [design.girder] or [design.section]")
        for name in _NEEDED:
            if getattr(study, name) is None:
                raise InputError(f"design: [{name}] is missing. Add it")
        loads = needed(study.loads, "loads")
        if not isinstance(loads.live_moment, Distribution):
            raise InputError("loads.live_moment: a design for reliability needs its scatter. Give a distribution")
        if loads.wearing_surface != 0:
            raise InputError("loads.wearing_surface: a design has one permanent load. Add it to loads.dead")
        if study.beam and study.beam.spans:
            raise InputError("beam.spans: a design is for a simple span. Give beam.span, or remove [design]")
        if loads.live_period is not None:
            raise InputError("loads.live_period: a design takes the largest loads of the whole life. Remove it")
        if study.corrosion is None and (study.chloride or study.carbonation):
            raise InputError("design: the exposure has no effect without a model of steel loss. Add [corrosion]")
        if study.corrosion is not None and tuple(study.corrosion.effects) != ("area",):
            raise InputError('corrosion.effects: a design counts only the loss of area. Set effects = ["area"]')
