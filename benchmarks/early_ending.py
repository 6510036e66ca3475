"""What the compiled engine's two short cuts change: ending a run early, and single precision in the fibres.

python benchmarks/early_ending.py [--records PATH] [--members N]

Random piers and bridges are shaken at the intensities that the search asks for, which crowd round each limit state.
"""

import argparse
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from rcdeg.engines import shaking
from rcdeg.engines.compiled.outlook import outlook
from rcdeg.engines.compiled.packed import PackedFrame
from rcdeg.motions import p695_records, read_records
from rcdeg.seismic import drift_limits, hunt_and_fill
from rcdeg.seismic.curves import Criteria
from rcdeg.structure import (
    Bridge,
    Circle,
    Concrete,
    Pier,
    Rectangle,
    Ring,
    Steel,
    Stirrups,
    corrode_member,
    idealise,
    reinforce,
)
from rcdeg.structure.members.bridge import parts_of


def random_member(rng):
    """Squat to slender, lightly to heavily loaded, sound to rusted through, and undamped to well damped."""
    depth, fc = rng.uniform(800, 2500), rng.uniform(25, 50)
    shape = Circle(depth) if rng.random() < 0.6 else Rectangle(rng.uniform(0.6, 1.4) * depth, depth)
    count = 4 * int(rng.integers(5, 12))
    bars = Ring(count, min(float(np.sqrt(rng.uniform(0.006, 0.025) * shape.area / count / 0.785)), 45))
    section = reinforce(shape, Concrete(fc), Steel(450), 45, bars, Stirrups(14, rng.uniform(70, 350)))
    load = rng.uniform(0.02, 0.3) * shape.area * fc / 1000
    pier = Pier(section, depth * rng.uniform(2, 9), load, damping=rng.choice([0, 0.02, 0.05]))
    if rng.random() < 0.25:
        pier = replace(pier, failure_modes=())
    loss = rng.choice([0, 0.3, 0.8]) * rng.uniform(0.3, 1, count)
    pier = corrode_member(pier, loss * (section.bar_values("y") > 0 if rng.random() < 0.3 else 1), loss.mean())
    if rng.random() < 0.8:
        return pier
    piers = [replace(pier, height=pier.height * rng.uniform(0.7, 1.4)) for _ in range(3)]
    return Bridge(piers, (40_000,) * 4, 10 ** rng.uniform(8, 9.5), load / 50, rng.choice(["pinned", "free"]))


def compare(frame, record, tally, errors):
    """Trace one curve on whole runs in single precision, and repeat each run in the other two ways."""
    dt, ground = shaking.ground_motion(frame, record)
    samples, sways = outlook(frame, record)
    single, double = PackedFrame(frame, dt), PackedFrame(frame, dt, np.float64)

    def run(model, spell, scale):
        ending, steps, outcome = model.run((ground, spell, sways), scale, 0.1, np.empty(0))
        return shaking.response(frame, ending, *outcome), steps

    def shake(scale):
        (whole, steps), (exact, _) = run(single, 0, scale), run(double, 0, scale)
        early, fewer = run(single, samples * round(record.dt / dt), scale)
        tally.update(runs=1, steps=steps, fewer=fewer, changed=early != whole, status=whole.status != exact.status)
        tally.update(failed=whole.status == "not_converged")
        if whole.status == exact.status == "ok":
            errors.append(abs(whole.peak_drift / exact.peak_drift - 1))
        return whole

    hunt_and_fill(shake, record.pga, Criteria.of([drift_limits(pier) for pier in parts_of(frame.member)]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=Path, help="a folder of records, in place of both sets of FEMA P695")
    parser.add_argument("--members", type=int, default=200, help="each takes four records at random")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    if options.records:
        records = read_records(options.records)
    else:
        records = [*p695_records("far-field"), *p695_records("near-field")]
    rng, tally, errors = np.random.default_rng(options.seed), Counter(), []
    for _ in range(options.members):
        frame = idealise(random_member(rng))
        for index in rng.choice(len(records), 4) if frame.stands else ():
            compare(frame, records[index], tally, errors)
    print(f"{tally['runs']:,} runs, {tally['failed']} not converged")
    print(
        f"Ending early leaves {tally['fewer'] / tally['steps']:.0%} of the steps; {tally['changed']} responses change"
    )
    print(f"Single precision against double: {tally['status']} runs differ in status")
    print(
        f"  peak drifts differ by {np.median(errors):.0e} (median); {np.mean(np.less(errors, 1e-3)):.2%} within 0.1 %"
    )


if __name__ == "__main__":
    main()
