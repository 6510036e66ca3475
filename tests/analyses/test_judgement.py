"""The judgement, from small tables written by hand."""

import json
import math

import pandas as pd
import pytest

import rcdeg
from rcdeg.analyses.judgement.overall import judge, judgement_of
from rcdeg.results.judgement import Judgement
from rcdeg.results.store import Results
from rcdeg.structure.materials.degradation import EFFECTS

AGES = [0.0, 30.0, 60.0]
NAN = math.nan
MODES = ("buckling", "fatigue", "shear", "axial")


def results(tables, today=30.0, inputs=None, **summary):
    given = {
        "ages": AGES,
        "corrosion": {"rate": "current"},
        **({} if today is None else {"today": today}),
        **(inputs or {}),
    }
    return Results(tables, {"inputs": given, "versions": {"rcdeg": "0.2.0"}, **summary})


def rated(sagging, shear=(3, 3, 3), crossing=NAN, legal=None, code="aashto", factor=1.75, **more):
    checks = {"sagging": sagging} | ({"shear": shear} if shear else {})
    rating = pd.DataFrame(
        {"age_years": age, "check": name, "rating_factor": factor, "utilisation": 1 / factor, "position_mm": 4000.0}
        for name, factors in checks.items()
        for age, factor in zip(AGES, factors, strict=True)
    )
    tables = {"rating": rating, "rating_curve": rating, "rating_life": pd.DataFrame({"age_years": [crossing]})}
    if legal:
        tables["rating_vehicles"] = rating.head(3).assign(vehicle="SU7", level="legal", rating_factor=legal)
        tables["rating_posting"] = pd.DataFrame({"age_years": [NAN]})
    return results(tables, rating={"code": code, "live_load": "HL-93", "factors": {"live_factor": factor}}, **more)


def reliable(betas, half_width=NAN, status="ok", inputs=None, given=("target",), **method):
    rows = pd.DataFrame(
        {"age_years": age, "limit_state": name, "beta": beta, "target_beta": 3.5, "status": status}
        | {"beta_low": beta - half_width, "beta_high": beta + half_width, "pf_high": half_width}
        for age, beta in zip(AGES, betas, strict=True)
        for name in ("flexure", "shear_1", "system")
    )
    return results(
        {"reliability": rows}, inputs=inputs, reliability={"target": 3.5, **method}, study={"reliability": given}
    )


def shaken(sites, spread=1.5, status="fitted", unfinished=0, between=None, modes=MODES, factor=1.0, **ida):
    risk = pd.DataFrame(
        {"site": site, "age_years": age, "limit_state": "SC", "annual_frequency": frequency, "extension_share": 0.0}
        | {"low": frequency / spread, "high": frequency * spread}
        for site, frequencies in sites.items()
        for age, frequency in zip(AGES, frequencies, strict=True)
    )
    fragility = pd.DataFrame({"age_years": AGES, "limit_state": "SC", "status": status, "governed_by": "shear"})
    fragility = fragility.assign(curves=40, not_converged=unfinished, failed=0)
    summed = {"summed_over_ages": [45.0], "summed_frequencies": [[between]]} if between else {}
    pier = {"failure_modes": modes, "capacity_factor": factor}
    inputs = {"ida": ida if "artificial" in ida else {"records": [], **ida}, "pier": pier}
    tables = {"risk": risk, "fragility": fragility}
    return results(tables, inputs=inputs, risk={"sites": dict.fromkeys(sites, summed)})


LOW = {"A": (1e-5, 2e-5, 3e-5)}
HELD = {"rate": "measured", "loss": [0.05]}
LEVEL = {"rate": "measured", "ages": [20, 30], "loss": [0.05, 0.05]}
BARS_LEVEL = LEVEL | {"stirrup_loss": [0.1, 0.12]}
NEARLY_LEVEL = LEVEL | {"loss": [0.05, 0.0501]}
SLOWING = LEVEL | {"loss": [0.05, 0.06]}
AREA_ALONE = {"beam": {}, "corrosion": {"rate": "current", "effects": ["area"]}}
NO_BOND = {"beam": {}, "corrosion": {"rate": "current", "laws": {"bond_decay": 0.0}}}
BEYOND = {"bars": [0, 0.01, 0.1], "stirrups": [0, 0, 0]}
BUILT = {"today": None, "inputs": {"built": 1980}, "execution": {"date": "2030-01-01"}}
UNMET = {"worse_than_the_model": [{"kind": "steel_loss", "age_years": 30.0}]}
LIGHT = {"concrete": {"unit_weight": 17.0}}
LATER = {"corrosion": {"rate": "measured", "ages": [70], "loss": [0.4]}}
UNSAMPLED = shaken(LOW)
UNSAMPLED.summary["random_loss"] = True
MILD = shaken(LOW)
MILD.summary["inputs"]["corrosion"]["laws"] = {"yield_slope": 0.0}
LIGHTER = shaken(LOW)
LIGHTER.summary["inputs"]["pier"] |= {"mass": 200.0, "axial_load": 4000.0}
SPARED = shaken(LOW)
SPARED.summary["spared_at_ages"] = [60.0]
LONG_GAP = shaken(LOW)
LONG_GAP.summary["long_gap_at_ages"] = [60.0]
CASES = {
    "a long gap at the last age": (LONG_GAP, "adequate", 30, "holding a long bare length"),
    "a zone that is spared at the last age": (SPARED, "adequate", 30, "spares the worst length"),
    "random corrosion at its means": (UNSAMPLED, "undetermined", None, "without their scatter"),
    "almost no model error": (shaken(LOW, model_uncertainty=0.01), "undetermined", None, "the model's error"),
    "laws that switch an effect off": (MILD, "undetermined", None, "far milder"),
    "a mass under the load's": (LIGHTER, "adequate", 60, "seismic mass weighs less"),
    "a loss measured past the last age": (rated((2, 2, 2), today=None, inputs=LATER), "undetermined", None, "at 70"),
    "lightweight concrete": (rated((2, 2, 2), inputs=LIGHT), "undetermined", None, "as for normal-weight concrete"),
    "a loss beyond the model": (rated((2, 2, 2), updating=UNMET), "undetermined", None, "steel loss found at 30 years"),
    "a capacity above the model's": (shaken(LOW, factor=1.1), "undetermined", None, "greater than the model's"),
    "a capacity below the model's": (shaken(LOW, factor=0.8), "adequate", 60, "No later age was analysed"),
    "passes to the end": (rated((2, 2, 2)), "adequate", 60, "No later age was analysed"),
    "crosses between ages": (rated((2, 1.2, 0.9), crossing=50.5), "adequate", 50, "At 51 years it does not meet"),
    "a crossing rounded up to a whole year": (rated((2, 1.2, 0.9), crossing=50.0), "adequate", 49, "49 years"),
    "crosses just after today": (rated((2, 1.001, 0.5), crossing=30.1), "adequate", 30, "not shown to be so at any"),
    "just fails today": (rated((2, 0.9996, 0.9)), "not_adequate", None, "Not adequate today"),
    "by the Eurocode": (rated((2, 0.99, 0.9), code="eurocode"), "not_adequate", None, "the rating under"),
    "shear fails first": (rated((2, 2, 2), (2, 1.1, 0.8), 40.3), "adequate", 40, "At 41 years"),
    "shear is not rated": (rated((2, 2, 2), None), "undetermined", None, "no live-load shear"),
    "legal loads fail": (rated((2, 2, 2), legal=(2, 0.9, 0.8)), "not_adequate", None, "does meet the inventory"),
    "only legal loads pass": (rated((1, 0.9, 0.8), legal=(2, 2, 2)), "not_adequate", None, "does meet the rating for"),
    "today is the last age": (rated((2, 2, 2), today=60.0), "adequate", 60, "not shown to be so at any later age"),
    "a crossing rounded past the next age": (rated((2, 1.2, 0.999), crossing=60.05), "adequate", 59, "59 years"),
    "a loss that is held": (rated((2, 2, 2), inputs={"corrosion": HELD}), "adequate", 30, "no further corrosion"),
    "one that ends level": (rated((2, 2, 2), inputs={"corrosion": LEVEL}), "adequate", 30, "end level"),
    "bars alone that end level": (rated((2, 2, 2), inputs={"corrosion": BARS_LEVEL}), "adequate", 30, "end level"),
    "one that nearly does": (rated((2, 2, 2), inputs={"corrosion": NEARLY_LEVEL}), "adequate", 30, "or nearly so"),
    "one that only slows": (rated((2, 2, 2), inputs={"corrosion": SLOWING}), "adequate", 60, "Adequate"),
    "a beam that loses area alone": (rated((2, 2, 2), inputs=AREA_ALONE), "adequate", 60, "yield stress and the bond"),
    "a beam that keeps its bond": (rated((2, 2, 2), inputs=NO_BOND), "adequate", 60, "does to the bond, so"),
    "a crossing of the mean beam alone": (
        rated((2, 1.5, 0.9), crossing=50.5, loss_beyond_means=BEYOND),
        "adequate",
        30,
        "add ages to follow it further",
    ),
    "samples that corrode more": (rated((2, 1.1, 1.1), loss_beyond_means=BEYOND), "adequate", 30, "on average"),
    "within an ample margin": (rated((2, 2, 2), loss_beyond_means=BEYOND), "adequate", 60, "Adequate"),
    "older than it is adequate": (rated((2, 2, 0.5), **BUILT), "undetermined", None, "about 50 years old"),
    "inspected later than it is adequate": (
        rated((2, 2, 0.5), today=None, inputs={"observations": [{"kind": "cover"}, {"age": 45.0}]}),
        "undetermined",
        None,
        "it was inspected at 45 years, and it is adequate only until the age of 30 years",
    ),
    "inspected while it is adequate": (
        rated((2, 2, 0.5), today=None, inputs={"observations": [{"age": 30.0}]}),
        "adequate",
        30,
        "as built",
    ),
    "an eased load factor": (rated((2, 2, 2), factor=1.4), "adequate", 60, "by the rating under HL-93 with eased"),
    "the operating level": (rated((2, 2, 2), factor=1.35), "adequate", 60, "by the operating rating under HL-93."),
    "no loss of area": (rated((2, 2, 2), inputs={"corrosion": {"effects": ["bond"]}}), "undetermined", None, "area"),
    "a fixed live load": (
        reliable((5, 5, 5), inputs={"loads": {"live_moment": 800.0}}),
        "undetermined",
        None,
        "scatter",
    ),
    # 2.33e-4 in 75 years is 3.1e-6 in one, an index of 4.52.
    "the default target in one year": (
        reliable((5, 4.4, 4), given=(), reference_period_years=1),
        "undetermined",
        None,
        "4.5",
    ),
    "an index that meets it even so": (
        reliable((5, 4.6, 4), given=(), reference_period_years=1),
        "adequate",
        30,
        "default",
    ),
    "faces that miss each other": (rated((2, 2, 2), idle_faces=True), "undetermined", None, "faces that are exposed"),
    "no today": (rated((2, 0.9, 0.8), today=None), "adequate", 0, "does not give the member's age today"),
    "index above": (reliable((4, 3.8, 3.2)), "adequate", 30, "At 60 years it does not meet"),
    "index recovers": (reliable((4, 3.4, 3.6)), "not_adequate", None, "target reliability"),
    "its interval spans the target": (reliable((4, 3.55, 3), 0.1), "undetermined", None, "interval"),
    "it does so later": (reliable((4, 3.9, 3.55), 0.1), "adequate", 30, "After 30 years the target reliability is in"),
    "a bound above the target": (reliable((4, 4, 4), status="no_failures"), "adequate", 60, "Adequate"),
    "a bound below it": (reliable((3, 3, 3), status="no_failures"), "undetermined", None, "lower bound"),
    "not converged": (reliable((4, NAN, 4), status="not_converged"), "undetermined", None, "did not converge"),
    "an overrating method": (reliable((4, 3.7, 3.6), too_high_by=0.3), "undetermined", None, "Simulation"),
    "a low frequency": (shaken(LOW), "adequate", 60, "Only collapse in an earthquake"),
    "artificial records": (shaken(LOW, artificial={}), "undetermined", None, "several times too low"),
    "an exact model": (shaken(LOW, model_uncertainty=0), "undetermined", None, "leaves out the model's error"),
    "a better model": (shaken(LOW, model_uncertainty=0.3), "adequate", 60, "less than in the column tests"),
    "they fail even so": (shaken({"A": (1e-3,) * 3}, artificial={}), "not_adequate", None, "Not adequate"),
    "shear switched off": (shaken(LOW, modes=MODES[:2]), "undetermined", None, "switched off"),
    "warnings": (rated((2, 2, 2), warnings=["a", "b"]), "adequate", 60, "HL-93, subject to 2 warnings."),
    "a stricter owner": (shaken(LOW, tolerable_frequency=1e-5), "not_adequate", None, "at A"),
    "a wide interval": (shaken(LOW, 20), "undetermined", None, "reaches above"),
    "a wide interval above": (shaken({"A": (3e-4,) * 3}, 2), "undetermined", None, "best estimate exceeds"),
    "no interval": (shaken(LOW, NAN), "undetermined", None, "no scatter"),
    "no scatter": (shaken(LOW, status="no_scatter"), "undetermined", None, "no scatter"),
    "never collapsed": (shaken(LOW, status="lower_bound"), "undetermined", None, "only a bound"),
    "always collapsed": (shaken(LOW, status="upper_bound"), "undetermined", None, "only a lower bound"),
    "not fitted": (shaken({"A": (NAN,) * 3}, status="not_fitted"), "undetermined", None, "No fragility"),
    "many unfinished": (shaken(LOW, unfinished=3), "undetermined", None, "3 of 40"),
    "one unfinished": (shaken(LOW, unfinished=1), "adequate", 60, "1 of 40"),
    "a peak between the ages": (shaken(LOW, between=3e-4), "adequate", 30, "no longer within"),
    "the second site fails": (shaken(LOW | {"B": (1e-3,) * 3}), "not_adequate", None, "does meet the tolerable"),
    "no criterion": (results({}, inputs={"beam": {}}), "no_criterion", None, "asks for neither"),
}


@pytest.mark.parametrize(("given", "outcome", "until", "words"), CASES.values(), ids=CASES)
def test_the_judgement(given, outcome, until, words):
    found = judge(given)
    assert (found.outcome, found.until_years) == (outcome, until)
    assert words in " ".join(map(str, (found.statement, *found.remarks)))
    assert str(found.statement).startswith("Adequate") == (outcome == "adequate")
    stored = json.loads(json.dumps(found.stored(), allow_nan=False))
    assert str(Judgement.restored(stored)) == str(found)


@pytest.mark.parametrize(("measured", "outcome"), [(0.11, "adequate"), (0.3, "undetermined")])
def test_a_measured_loss_of_capacity_must_agree_with_the_model(measured, outcome):
    given = rated((2, 2, 2), inputs={"maintenance": {"measured": {"age": 30, "loss": measured}}})
    given.tables["capacity"] = pd.DataFrame({"age_years": AGES, "fe_moment_knm": [100.0, 90.0, 80.0]})
    assert judge(given).outcome == outcome


@pytest.mark.parametrize(("left_out", "outcome"), [("bond", "adequate"), ("ductility", "undetermined")])
def test_a_pier_must_suffer_the_effects_that_cost_it_displacement(left_out, outcome):
    given = shaken(LOW)
    given.summary["inputs"]["corrosion"]["effects"] = [each for each in EFFECTS if each != left_out]
    assert judge(given).outcome == outcome


def test_a_member_that_does_not_corrode_has_no_forecast():
    given = rated((2, 2, 2))
    del given.summary["inputs"]["corrosion"]
    assert judge(given).until_years == 30
    given.summary["inputs"]["chloride"] = {"faces": ["all"]}
    assert judge(given).outcome == "undetermined"


def test_a_beam_that_fails_in_shear_first_is_said_to():
    capacity = pd.DataFrame({"age_years": AGES, "shear_capacity_kn": [300, 250, 150], "shear_demand_kn": 200})
    remarks = judge(results({"capacity": capacity}, inputs={"beam": {}})).remarks
    assert str(remarks[-1]).startswith("At 60 years and at mean strengths, the beam fails in shear")


def test_a_failing_value_never_prints_as_the_limit():
    (criterion,) = judge(rated((2, 0.9996, 0.9))).criteria
    assert str(criterion.result) == "0.9996"
    assert str(criterion.governs) == "at 30 years, sagging, 4.0 m from the left end"


def test_a_folder_of_an_earlier_release_is_never_adequate():
    assert "rcdeg 0.2.0" in str(judgement_of(rated((2, 2, 2))).remarks[0])
    assert judgement_of(rated((2, 2, 2))).outcome == "undetermined"
    assert judgement_of(rated((0.9, 0.8, 0.7))).outcome == "not_adequate"


@pytest.mark.slow
def test_reliability_is_governed_where_the_design_point_corrodes():
    """At the means midspan is the weakest, but a zone near the quarter point may lose most of its steel."""
    zone = {"start": 2000, "end": 3000, "rate": "penetration", "initiation": 0}
    zone["penetration"] = {"dist": "lognormal", "mean": 0.02, "cov": 1.0}
    study = {
        "today": 30,
        "concrete": {"fc": 30, "unit_weight": 25},
        "steel": {"fy": {"dist": "lognormal", "mean": 480, "cov": 0.05}},
        "section": {
            "shape": "rectangle",
            "width": 400,
            "height": 900,
            "cover": 35,
            "bars": {"count": 5, "diameter": 28},
        },
        "beam": {"span": 10000},
        "loads": {"dead": 15, "live_moment": {"dist": "normal", "mean": 300, "cov": 0.1}},
        "corrosion": {"zones": [zone]},
        "reliability": {"thickness_losses": [0, 2]},
    }
    (position,) = rcdeg.run(study, workers=1).summary["reliability"]["weakest_positions_mm"]["flexure"]
    assert 2000 <= position <= 3000


def test_a_ratings_shear_does_not_stand_in_for_that_of_the_reliability():
    given = reliable((4, 4, 4))
    table = given["reliability"]
    given.tables["reliability"] = table[~table["limit_state"].str.startswith("shear")]
    rating = rated((2, 2, 2))
    given.tables.update(rating.tables)
    given.summary["rating"] = rating.summary["rating"]
    assert judge(given).outcome == "undetermined"


def test_a_legal_load_with_an_eased_factor_is_named():
    given = rated((2, 2, 2), legal=(1.1, 1.1, 1.1))
    given.tables["rating_vehicles"] = given["rating_vehicles"].assign(vehicle="EV3", live_factor=1.0)
    found = judge(given)
    assert "legal loads with eased factors" in str(found.statement)
    assert "EV3 1 (for 1.3)" in " ".join(map(str, found.remarks))


@pytest.mark.parametrize(("installed", "outcome"), [("0.2.0", "adequate"), ("0.2.1", None), ("0.10.0", None)])
def test_a_stored_judgement_holds_only_until_the_next_release(installed, outcome, monkeypatch):
    monkeypatch.setattr("rcdeg.results.releases.version_of", lambda _: installed)
    folder = rated((2, 2, 2))
    folder.summary["judgement"] = judge(folder).stored()
    assert judgement_of(folder).outcome == (outcome or "undetermined")
