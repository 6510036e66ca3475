"""The assumptions and limits that bear on a study. docs/assumptions.md lists all of them, in more detail."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from rcdeg.report.subject import spans_of
from rcdeg.results.releases import is_outdated
from rcdeg.results.store import Results
from rcdeg.study.inputs import leaves


class Facts:
    """What a study was given and what it produced, for the conditions of an assumption."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self._given = {
            ".".join(part for part in key.split(".") if not part.isdecimal()): value
            for key, value in leaves(results.summary["inputs"])
        }

    def value(self, key: str) -> object:
        """An input by its dotted key, without the numbers of list items."""
        return self._given.get(key)

    def given(self, *keys: str) -> bool:
        """Whether any of these tables or keys is in the study, at any depth."""
        return any(f".{key}." in f".{name}." for key in keys for name in self._given)

    def has(self, *tables: str) -> bool:
        """Whether any of these result tables was made."""
        return any(name in self.results for name in tables)

    @property
    def piers(self) -> bool:
        return self.given("pier.height", "bridge") and self.has("capacity", "fragility")

    @property
    def failure_modes(self) -> bool:
        """Whether the piers can fail in other ways than their fibres do."""
        return self.piers and bool(self.value("pier.failure_modes") or self.value("bridge.failure_modes"))

    @property
    def beam(self) -> bool:
        return self.given("beam") and self.has("capacity")

    @property
    def assessed_beam(self) -> bool:
        """Whether any analysis checks the strength of a beam."""
        return self.given("beam") and self.has("capacity", "rating", "reliability")

    @property
    def own_model(self) -> bool:
        return self.given("ida.model")

    @property
    def measured(self) -> bool:
        """Whether a steel loss is given, and not forecast."""
        return self.given("corrosion.loss", "zones.loss", "remaining_diameter")

    @property
    def first_release(self) -> bool:
        """Whether 0.1.0 made the results: its models differ."""
        return "findings" not in self.results.summary


@dataclass(frozen=True)
class Assumption:
    """One assumption, with the direction of its error where that is known."""

    subject: str
    when: Callable[[Facts], bool]
    text: str


ASSUMPTIONS = (
    Assumption(
        "Scope",
        lambda f: True,
        "The results follow from the inputs, and are no more accurate than those. They are best estimates "
        "with no safety factors, unless a section says otherwise. Prestress is not modelled.",
    ),
    Assumption(
        "Scope",
        lambda f: f.first_release,
        "These results were computed by rcdeg 0.1.0. Its piers could not fail by shear, bar buckling or fatigue, which "
        "overstates their capacity. Run the study again before you rely on it.",
    ),
    Assumption(
        "Scope",
        lambda f: not f.first_release and is_outdated(f.results),
        "These results were computed by an earlier release of rcdeg, some of whose results have since been corrected. "
        "Run the study again before you rely on it.",
    ),
    Assumption(
        "Scope",
        lambda f: f.given("sampling") and not f.given("sampling.correlation") and len(f.results.summary["means"]) > 1,
        "The uncertain inputs are independent of each other.",
    ),
    Assumption(
        "Scope",
        lambda f: bool(f.results.summary["means"]) and not f.given("sampling") and f.has("corrosion", "capacity"),
        "Steel loss and capacity are computed at the mean of each uncertain input, so they show no scatter.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.given("chloride", "carbonation"),
        "The concrete is uniform and uncracked for ingress. Cracks, joints and leaks let corrosion start sooner.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.given("corrosion"),
        "Corrosion does not speed up once the cover cracks or spalls, so late losses may be understated.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.given("corrosion") and not f.given("zones"),
        "Corrosion is the same along the whole member.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.given("zones"),
        "Corrosion is even within a zone, and a zone does not grow.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.given("corrosion") and not f.value("corrosion.pitting") and not f.value("corrosion.zones.pitting"),
        "Steel loss is an average along the bar. No single pit is modelled, so a deep local one would be worse.",
    ),
    Assumption(
        "Corrosion",
        lambda f: bool(f.value("corrosion.pitting") or f.value("corrosion.zones.pitting")),
        "Every bar's deepest pit lies in the critical section, and pits are independent from bar to bar.",
    ),
    Assumption(
        "Corrosion",
        lambda f: (
            f.given("corrosion")
            and f.given("stirrups")
            and f.measured
            and not f.given("stirrup_loss", "stirrup_remaining_diameter")
        ),
        "The stirrups were not measured, and lose the same depth of steel as the bars. They lie nearer to the "
        "surface, and often lose more.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.has("service_life") and f.given("stirrups"),
        "Initiation and cracking are those of the longitudinal bars. The stirrups start sooner, and cracks over them "
        "are not counted.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.given("zones") and not f.value("corrosion.rate") and not f.given("bridge"),
        "Outside its zones the member is sound at every age.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.given("chloride", "carbonation") and not f.given("observations"),
        "The forecast is not calibrated to an inspection of this structure.",
    ),
    Assumption(
        "Corrosion",
        lambda f: f.given("observations"),
        "The places that were inspected, and the errors of the readings, are independent.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.assessed_beam,
        "The bars are taken to have no lap splices. A corroded lap is not modelled and can fail first, so the results "
        "are unsafe for a beam that has one where it is highly stressed. The supports are rigid, and torsion, fatigue "
        "and the deck slab are not checked.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.assessed_beam and f.given("corrosion"),
        "Cracked cover is weaker, but stays in place.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.assessed_beam and f.has("capacity", "reliability"),
        "Outside a load rating, the bars are taken as anchored at every age, beyond the supports and where they stop.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.assessed_beam and len(spans_of(f.results.summary["inputs"]["beam"])) == 1,
        "The beam is a simple span, so only sagging is checked.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.beam,
        "Plane sections stay plane. The concrete is of normal weight, and takes no tension at failure. The fibre model "
        "fails in bending only; shear is checked beside it. The bars do not buckle, and the beam's own weight is "
        "not deducted from its capacity.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.piers,
        "A pier bends in one plane under a constant axial load, and yields in plastic hinges. Its foundation and "
        "bearings do not fail.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.piers and not f.own_model,
        "All of a pier's mass is at its top, and its own weight counts only if it is in the axial load.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.piers and f.value("pier.columns") not in (None, 1),
        "The columns of the bent are alike and corrode alike. Overturning changes their axial loads in the "
        "displacement capacity alone, and only with a column spacing.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.given("footing_rotational_stiffness", "footing_lateral_stiffness", "bearing_stiffness"),
        "The footing and the bearings are elastic springs: they do not slide, lift or yield.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.failure_modes,
        "Bar buckling, low-cycle fatigue, shear and lap splices are empirical limits on the displacement.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.piers and not f.failure_modes and not f.first_release,
        "Bar buckling, low-cycle fatigue, shear and lap splices are switched off. They often govern in tests, so the "
        "displacement capacity may be too high.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.failure_modes and f.value("steel.surface") != "plain" and f.value("section.stirrups.hook") != 90,
        "The bars are ribbed and the hoops are anchored in the core, which is unsafe for many piers built before the "
        "1970s.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.piers and not f.given("splice_length"),
        "The bars have no lap splice at the base. Many piers from before the 1970s do, and then fail sooner.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.given("jacket"),
        "A jacket carries hoop tension only, does not age, and is not checked against column tests. The footing is "
        "taken to resist the jacketed pier.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.piers and f.given("bridge") and not f.own_model,
        "The bridge is shaken transversely, with all supports moving together. Its deck is elastic and pinned to "
        "the piers, and its abutments do not yield or fail. Shaking along the bridge is not analysed.",
    ),
    Assumption(
        "Capacity",
        lambda f: f.has("capacity_regions"),
        "The collapse load is uniform on all spans; traffic on some spans only can be worse. A hinge is one section "
        "depth long. Once one has broken over a support, the spans carry on alone on their bottom bars.",
    ),
    Assumption(
        "Load rating",
        lambda f: f.has("rating"),
        "The rating is for strength, by elastic analysis with no redistribution, and includes the code's partial "
        "factors. It does not check service or fatigue limit states, or bearings. Bars at the end supports are taken "
        "as hooked and anchored as built, unless the inputs say otherwise. The corrosion is at its mean, and the "
        "beam's share of the traffic is an input.",
    ),
    Assumption(
        "Reliability",
        lambda f: f.has("reliability") and f.given("loads") and not f.has("rating"),
        "The resistances are those of AASHTO (1992), with no partial factors. Its shear formula has no size effect, "
        "and the concrete's share does not fall with corrosion.",
    ),
    Assumption(
        "Reliability",
        lambda f: f.has("reliability") and f.given("loads"),
        "One yield stress holds for every bar, and apart from pits no strength varies along the beam.",
    ),
    Assumption(
        "Reliability",
        lambda f: f.has("reliability") and f.given("limit_states"),
        "Some limit states are the user's own, which this report neither describes nor has tested.",
    ),
    Assumption(
        "Reliability",
        lambda f: f.has("reliability") and f.value("reliability.method") == "form",
        "The first-order method counts only the nearest design point of each limit state, and is checked by "
        "simulation.",
    ),
    Assumption(
        "Reliability",
        lambda f: f.has("reliability") and f.value("reliability.method") == "subset_simulation",
        "Subset simulation can miss a narrow failure mode.",
    ),
    Assumption(
        "Reliability",
        lambda f: f.has("reliability", "design") and not f.value("reliability.model_uncertainty"),
        "The resistance formulas are taken as exact, apart from any factors in the inputs. Their scatter against "
        "tests would change the reliability index.",
    ),
    Assumption(
        "Reliability",
        lambda f: f.has("reliability") and f.given("loads") and not f.given("loads.live_period"),
        "The live load is the largest of the whole life, so each index covers the life and not one year.",
    ),
    Assumption(
        "Maintenance",
        lambda f: f.has("maintenance"),
        "The plan covers bending and, in a beam with stirrups, shear. A repair makes the beam new, inspections are "
        "exact, and costs are known and discounted over an unbounded life.",
    ),
    Assumption(
        "Design",
        lambda f: f.has("design"),
        "The design counts a uniform loss of steel area only. It does not check deflection, cracking, fatigue, "
        "anchorage or lateral stability, and its cost is an index and not a bill of quantities.",
    ),
    Assumption(
        "Earthquakes",
        lambda f: f.own_model,
        "The seismic results come from a custom model, which this report neither describes nor has tested; the "
        "assumptions on capacity apply to the single pier. The model fails only where its components reach their "
        "limits, and all its supports move together.",
    ),
    Assumption(
        "Earthquakes",
        lambda f: f.has("fragility"),
        "Records are scaled in amplitude only, and one set serves all intensities. There is no vertical motion. "
        "Fragility is lognormal.",
    ),
    Assumption(
        "Earthquakes",
        lambda f: f.has("fragility") and not f.own_model,
        "Shaking is in one horizontal direction. Unseating of the deck and failure of the ground are not counted as "
        "collapse.",
    ),
    Assumption(
        "Earthquakes",
        lambda f: (
            f.has("ida_fractiles") and not f.first_release and f.given("ida.max_runs") and not f.value("ida.fill_all")
        ),
        "The number of time histories for each curve is limited, so the search can miss an early failure. With a "
        "few dozen curves or fewer, an annual frequency can then be a tenth too low or more.",
    ),
    Assumption(
        "Earthquakes",
        lambda f: f.has("fragility") and (f.given("ida.artificial") or not f.given("ida.records")),
        "Artificial records scatter less than real earthquakes, which understates the dispersion and the risk.",
    ),
    Assumption(
        "Earthquakes",
        lambda f: f.has("fragility") and f.value("ida.limits") == "undamaged" and f.given("corrosion"),
        "The drift limits are those of the uncorroded member at every age, which understates the damage of a "
        "corroded one.",
    ),
    Assumption(
        "Earthquakes",
        lambda f: f.has("fragility") and f.value("ida.model_uncertainty") == 0,
        "The model's displacement capacity is taken as exact, which understates the dispersion and the risk.",
    ),
    Assumption(
        "Earthquakes",
        lambda f: f.has("cloud"),
        "In the cloud, drift is one power of the intensity with one dispersion, from weak shaking up to collapse.",
    ),
    Assumption(
        "Risk",
        lambda f: f.has("risk") and not f.given("hazard.site_factor"),
        "The hazard curve is taken to be that at the ground's surface. If it is for rock and the site is not, the risk "
        "is understated.",
    ),
    Assumption(
        "Risk",
        lambda f: f.has("risk"),
        "Earthquakes arrive at random. Their damage is repaired at once, and does not speed up corrosion. The hazard "
        "curve is extrapolated outside its points. "
        "The intervals cover the choice of records and samples, and not the error of the hazard curve.",
    ),
    Assumption("Risk", lambda f: f.has("loss"), "Casualties are not counted in the loss."),
    Assumption(
        "Risk",
        lambda f: f.has("repair"),
        "The benefit of a repair is the seismic loss that it avoids. Its benefit to durability and to everyday safety "
        "is not counted. It acts in every zone and on every pier at once.",
    ),
)


def assumptions(studies: Sequence[Facts]) -> Iterator[tuple[str, list[str]]]:
    """Each subject, with the assumptions that bear on any of the studies."""
    held = [each for each in ASSUMPTIONS if any(map(each.when, studies))]
    for subject in dict.fromkeys(each.subject for each in held):
        yield subject, [each.text for each in held if each.subject == subject]
