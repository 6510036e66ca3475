"""A structure written in many ways gives one answer from `model_time_history`: that of a plain loop."""

import multiprocessing
import os
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from verification.draws.shaking import ground_motion
from verification.families.own_model import structure
from verification.frame import Disagreement, Excuse, Source, Trial, check, compare, public
from verification.references.own_model import Script, Structure, Writing, plain_loop

MAY_BE_REFUSED = ("leftover", "chain", "tied-deck")
JUMPS = Excuse("stiffness jumps within a time step", "too low or too high")


@check(families=["own_model"])
def own_model_by_a_plain_loop(trial: Trial) -> Iterator[Disagreement]:
    source = trial.source
    drawn = structure(source)
    step, values = ground_motion(source, duration=5)
    motion = (step, np.append(values, np.zeros(75)))
    yield from _one_answer(trial, drawn, writings(source), motion)
    stiffness = drawn.bearing_stiffness * source.log_uniform("slider", 200, 3000)
    sliding = replace(drawn, bearing_stiffness=stiffness, slip=drawn.slip / 3, slider=True)
    yield from _one_answer(trial, sliding, {"slider-on-link": Writing(rigid_link=True)}, motion)
    yield from _one_answer(trial, sliding, {"slider-in-short-steps": Writing(rigid_link=True)}, motion, step / 16)


def writings(source: Source) -> dict[str, Writing]:
    """Each idiom alone, so that a disagreement names it, and then several at once."""
    units = source.choice("units", ["N-mm", "kip-in", "kip-ft", "MN-m", "kN-cm"])
    numbering = source.integer("numbering", 1, 999)
    bearing = source.choice("bearing", ["zeroLength", "twoNodeLink", "Truss"])
    return {
        "plain": Writing(),
        "units": Writing(units=units),
        "units-of-weight": Writing(units=source.choice("weights", ["tonf-m", "kgf-cm"])),
        "3d": Writing(space=3, numbering=numbering),
        "fine-mesh": Writing(parts=source.integer("fine mesh", 101, 125)),
        "other-modes-first": Writing(
            parts=source.integer("fine mesh", 101, 125), hangers=source.integer("hangers", 14, 30)
        ),
        "penalty": Writing(rigid_link=True, handler="Penalty"),
        "lagrange": Writing(rigid_link=True, handler="Lagrange"),
        "scripts-handler": Writing(chain=2, numbering=numbering, handler="Penalty", gravity="applied"),
        "chain": Writing(chain=source.integer("chain", 2, 3), numbering=numbering),
        "tied-deck": Writing(tied_deck=True),
        "unflagged-bearing": Writing(bearing=bearing, flags_damping=False),
        "staged-gravity": Writing(gravity="staged"),
        "leftover": Writing(leftover=True),
        "combined": Writing(
            units=units,
            space=source.choice("space", [2, 3]),
            numbering=numbering,
            parts=source.integer("mesh", 2, 6),
            rigid_link=source.chance("rigid link"),
            bearing=source.choice("other bearing", ["zeroLength", "twoNodeLink", "Truss"]),
            flags_damping=False,
            gravity=source.choice("gravity", ["unapplied", "applied", "staged"]),
            handler=source.choice("handler", [None, "Transformation", "Auto", "Lagrange"]),
        ),
    }


def _one_answer(
    trial: Trial, drawn: Structure, ways: dict[str, Writing], motion: tuple, time_step: float | None = None
) -> Iterator[Disagreement]:
    """A slider sticks within a step. By default it may lie from the loop's answer to that in shorter steps."""
    public("rcdeg.engines.opensees.load_opensees")()  # Once, before the forks.
    loops = [_apart(_plain, drawn, motion, cuts) for cuts in ([16] if time_step else [1, 8] if drawn.slider else [1])]
    rough = JUMPS if drawn.slider and not time_step else None
    for name, writing in ways.items():
        changes = {key: value for key, value in asdict(writing).items() if value != getattr(Writing, key)}
        try:
            found, said = _apart(_peaks, drawn, writing, motion, time_step)
        except BrokenProcessPool:
            yield Disagreement(f"own-{name}-exits", f"the process exits with {changes}")
            continue
        trial.warnings += said
        if isinstance(found, str):
            if name not in MAY_BE_REFUSED:
                yield Disagreement(f"own-{name}-no-answer", f"with {changes}: {found}")
            continue
        peaks = {response: [loop[response] for loop in loops] for response in found}
        expected = {response: np.clip(found[response], min(each), max(each)) for response, each in peaks.items()}
        if (opening := found.pop("opening")) > 0.02 * expected["column"]:
            yield Disagreement(f"own-{name}-opens", f"with {changes} the rigid arm gives by {opening:.3g} m")
        worst = max(found, key=lambda response: abs(found[response] / expected[response] - 1))
        what = f"with {changes} the peak of {worst}"
        excuse = rough if abs(found[worst] / expected[worst] - 1) < 0.07 else None
        yield from compare(f"own-{name}", what, found[worst], expected[worst], rel=0.02, high=excuse, low=excuse)


def _apart(function: Any, *arguments: Any) -> Any:
    """Call in a process of its own and in silence, since OpenSees may end the process, and writes what it likes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork"), _silence) as pool:
        return pool.submit(function, *arguments).result()


def _silence() -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)


def _plain(drawn: Structure, motion: tuple, cuts: int) -> dict[str, float]:
    return plain_loop(public("rcdeg.engines.opensees.load_opensees")(), drawn, *motion, cuts)


def _peaks(
    drawn: Structure, writing: Writing, motion: tuple, time_step: float | None
) -> tuple[dict[str, float] | str, list[str]]:
    """The peak of each response, or what rcdeg said in place of an answer; and its warnings."""
    record = public("rcdeg.motions.Record")("made up", *motion)
    shake = public("rcdeg.engines.opensees.model_time_history")
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            history = shake(lambda: replace(described(drawn, writing), time_step=time_step), record)
    except (public("rcdeg.InputError"), public("rcdeg.AnalysisError")) as error:
        return str(error).splitlines()[-1], []
    if history.response.status == "not_converged":
        return "not converged", []
    return dict(zip(history.paths, history.response.peak_drifts, strict=True)), [str(each.message) for each in caught]


def described(drawn: Structure, writing: Writing) -> Any:
    """Build the structure, and describe it to rcdeg. A handler goes in `solver` unless the script has set it."""
    script = Script(public("rcdeg.engines.opensees.load_opensees")(), drawn, writing)
    component = public("rcdeg.engines.opensees.Component")
    solver = None
    if writing.handler and writing.gravity == "unapplied":
        solver = script.set_solver
    return public("rcdeg.engines.opensees.Model")(
        components={name: component(read, {"SC": 50.0}) for name, read in script.responses().items()},
        units=writing.units,
        damping=drawn.damping,
        solver=solver,
    )
