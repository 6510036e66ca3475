"""The table of what an inspection found."""

from collections.abc import Callable, Mapping
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Literal, Self

from pydantic import PrivateAttr, model_validator

from rcdeg.errors import InputError
from rcdeg.files import conversion
from rcdeg.study.schema.base import CHLORIDE, Table, Value, integer, key, mean_of, quantity
from rcdeg.study.schema.cover import off_the_cover
from rcdeg.study.schema.durability import ServiceLife, keys_of

if TYPE_CHECKING:
    from rcdeg.study.schema.root import Study

#: The kinds of observation that are one depth for each place.
DEPTH_KINDS = ("cover", "carbonation")
_KIND_KEYS = {
    "chloride": ("depths", "chloride", "file", "core"),
    "cover": ("depths", "file"),
    "carbonation": ("depths", "file"),
    "steel_loss": ("loss", "bar"),
    "cracking": ("cracked",),
    "proof_load": ("moment", "hogging", "shear", "ratio", "position", "axle_spacing", "moving"),
}


def _proved(unit: str, description: str) -> Value:
    return quantity(unit, f"For `proof_load`: {description}.", None, gt=0, random=False)


class Observation(Table):
    """What an inspection found. The study's distributions are updated on all observations together."""

    kind: Literal["chloride", "steel_loss", "cracking", "survived", "proof_load", "cover", "carbonation"] = key(
        "A core's profile, a steel loss, a look for cracks, cover-meter readings or depths of carbonation. For a "
        "beam's `[reliability]` alone: that it has survived in service, or carried a proof load."
    )
    age: Value = quantity(
        "years",
        "Age at the inspection; a `file` may give its own. For `survived`, `today` if left out. A `cover` needs none.",
        None,
        gt=0,
        random=False,
    )
    depths: Value = quantity(
        "mm",
        "For `chloride`: depth of each reading. For `cover` and `carbonation`: the readings, one for each place.",
        None,
        ge=0,
        random=False,
        many=True,
    )
    chloride: Value = quantity(CHLORIDE, "For `chloride`: the readings.", None, ge=0, random=False, many=True)
    file: str | None = key(
        "In place of the readings: a table as for `rcdeg fit chloride`, or with a column `cover` or `carbonation`.",
        None,
    )
    core: str | None = key("The core to take from `file`; left out, all of them.", None)
    loss: Value = quantity(
        "", "For `steel_loss`: the average loss of area.", None, ge=0, le=1, random=False, usual=(0, 0.7)
    )
    bar: int | None = integer("The bar measured, numbered as in corrosion_bars.csv; left out, all bars.", None, ge=1)
    cracked: bool | None = key("For `cracking`: whether rust had cracked the cover over any bar.", None)
    sd: Value = quantity(
        "",
        "Standard deviation of a reading about the model, in the readings' unit or with its own. Left out, a tenth of "
        "a core's highest reading, 2 mm for a cover or a carbonation depth, or 0.02 for a steel loss.",
        None,
        gt=0,
        random=False,
    )
    mistake: Value = quantity(
        "", "For `cracking`: probability that the finding is wrong.", 0.0, ge=0, lt=0.5, random=False
    )
    moment: Value = _proved("kN*m", "the largest sagging moment from the test load, wherever it stood")
    hogging: Value = _proved("kN*m", "the largest hogging moment, over the supports of the spans that it stood in")
    shear: Value = quantity(
        "kN", "For `proof_load`: the shear in each zone, from the support inwards.", None, gt=0, random=False, many=True
    )
    ratio: Value = _proved("", "in place of those, its effects as a multiple of the rating's unfactored live load")
    position: Value = quantity(
        "mm",
        "For `proof_load`: each place at which the load stood, from the left end. Left out, it stood in every span, "
        "where the live load's moment is largest.",
        None,
        gt=0,
        plausible=(100, 2e6),
        random=False,
        many=True,
    )
    axle_spacing: Value = quantity(
        "mm",
        "For `proof_load`: the load stood on two equal axles this far apart. Left out, on one.",
        None,
        gt=0,
        plausible=(100, 100_000),
        random=False,
    )
    moving: bool | None = key(
        "For `proof_load`: true if it was driven along the whole beam, so that its effects fall away from their peaks "
        "as the live load's do.",
        None,
    )
    pier: int | None = integer("In a bridge, the pier inspected, from 1.", None, ge=1)
    zone: int | None = integer(
        "The one of `corrosion.zones` inspected, from 0. Left out, the rest of the member, or else its only zone.",
        None,
    )

    _sd_unit: str = PrivateAttr("")

    @model_validator(mode="wrap")
    @classmethod
    def _sd_with_a_unit(cls, given: object, validate: Callable[[object], Self]) -> Self:
        """That of a depth is a length. Beside a file of cores, the readings' unit is not known until it is read."""
        if not (isinstance(given, Mapping) and isinstance(given.get("sd"), str)):
            return validate(given)
        if str(given.get("kind")).strip().lower() in DEPTH_KINDS:
            return validate({**given, "sd": conversion.convert(*conversion.split(given["sd"]), "mm")})
        if "file" not in given:
            return validate(given)
        number, unit = conversion.split(given["sd"])
        seen = validate({**given, "sd": number})
        seen._sd_unit = unit
        return seen

    @property
    def sd_unit(self) -> str:
        """The unit of `sd` beside a `file`; "" for that of the file's readings."""
        return self._sd_unit

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        choice = f'kind = "{self.kind}"'
        foreign = tuple(
            name for names in _KIND_KEYS.values() for name in names if name not in _KIND_KEYS.get(self.kind, ())
        )
        keys_of(self, choice, (), (*foreign, "sd" if self.kind == "cracking" else "mistake"))
        if self.of_load:
            keys_of(self, choice, ("age",) if self.kind == "proof_load" else (), ("sd", "zone"))
            effects = bool(self.moment or self.hogging or self.shear)
            if self.kind == "proof_load" and effects == bool(self.ratio):
                raise InputError("a proof load needs either its moment, hogging or shear, or else its ratio")
            if (self.moving or self.ratio) and (self.position or self.axle_spacing):
                raise InputError("a moving load, or one given by its ratio, has no position or axle_spacing. Remove it")
            if self.ratio and self.moving is False:
                raise InputError("a ratio is of a load that moved. Give a parked load by its moment, hogging or shear")
            if self.axle_spacing and not self.moment:
                raise InputError("axle_spacing shapes the proof load's moment. Give moment, or remove it")
        elif self.kind in DEPTH_KINDS and self.file is not None:
            keys_of(self, "a file", (), ("depths",))
        elif self.kind in DEPTH_KINDS:
            keys_of(self, f"{choice} with no file", ("depths",) if self.kind == "cover" else ("age", "depths"), ())
        elif self.kind != "chloride":
            keys_of(self, choice, ("age", _KIND_KEYS[self.kind][0]), ())
        elif self.file is not None:
            keys_of(self, "a file", (), ("age", "depths", "chloride"))
        else:
            keys_of(self, f"{choice} with no file", ("age", "depths", "chloride"), ("core",))
            if len(self.depths) != len(self.chloride):
                raise InputError(f"{len(self.chloride)} readings for {len(self.depths)} depths. Give one for each")
        return self

    @property
    def of_cores(self) -> bool:
        """Whether it names a file of chloride profiles."""
        return self.kind == "chloride" and self.file is not None

    @property
    def of_load(self) -> bool:
        """Whether it tells of a load that was carried, and not of the corrosion."""
        return self.kind in ("survived", "proof_load")

    def _check_place(self, name: str, spans: list[float]) -> None:
        edges = [0.0, *accumulate(spans)]
        half = (self.axle_spacing or 0.0) / 2
        for position in self.position or [(start + end) / 2 for start, end in pairwise(edges)]:
            if not any(start < position - half and position + half < end for start, end in pairwise(edges)):
                raise InputError(
                    f"{name}: the load at {position:g} mm does not stand inside a span. Check position and axle_spacing"
                )

    def _check_load(self, study: "Study") -> None:
        name = f'observations: kind = "{self.kind}"'
        if not (study.reliability and study.loads and study.beam):
            raise InputError(f"{name} updates a beam's reliability. Add [reliability] with its loads, or remove it")
        if self.ratio and study.loads.live_moment is not None:
            raise InputError(f"{name}: ratio is a multiple of the rating's vehicle. Give moment, hogging or shear")
        self._check_place(name, [mean_of(span) for span in study.beam.spans or (study.beam.span,)])
        if self.age is None:
            if not study.today:
                raise InputError(f"{name} needs an age. Give it, or give the study's today")
            object.__setattr__(self, "age", study.today)
        if study.today is not None and self.age > study.today:
            raise InputError(f"{name} is at {self.age:g} years, after today. Give an age that has passed")

    def check_with(self, study: "Study") -> None:
        if self.of_load:
            self._check_load(study)
        piers = study.bridge.piers if study.bridge else ()
        if (self.pier is None) == bool(piers) or (self.pier or 0) > len(piers):
            remedy = f"Give its pier, from 1 to {len(piers)}" if piers else "Remove its pier: this is no bridge"
            raise InputError(f"observations: the {self.kind} observation does not fit the member. {remedy}")
        section = piers[self.pier - 1].own_or("section", study.section) if self.pier else study.section
        if self.kind == "cover" and section and (fixed := off_the_cover(section)):
            raise InputError(
                f"observations: a cover survey cannot move section.bars.{fixed[0]}, which has a depth, so their "
                "corrosion would not follow it. Give those bars a face in place of the depth"
            )
        if self.kind == "cracking":
            (study.service_life or ServiceLife()).check_concrete(study, "a cracking observation")
