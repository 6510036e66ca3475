"""What a table of cases costs beyond its analyses: `python -m benchmarks.inventory OUT [--piers N] [--workers N]`.

The default is 200 piers at three ages under the 44 far-field records of FEMA P695, with a budget and the report. The
cost is the processor time of the whole command and its workers. The analyses alone are the same pushovers and IDA
curves in a plain loop, with no checks, workers, checkpoints, fits, tables or report. The table has 20 designs, each at
heights 1 mm apart so that no analysis is shared, and the loop runs one pier of each. A machine's speed drifts by a
tenth or more within minutes, so the loop's piers are spread over the time that the command runs. With `--repeated` the
table has five designs over and over, so most analyses come from checkpoints: that measures the main process alone.
"""

import argparse
import contextlib
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict, is_dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from rcdeg.analyses import runner
from rcdeg.analyses.reuse import reusing
from rcdeg.execution import Executor
from rcdeg.study.cases import read_cases

DESIGNS, REPEATED = 20, 5
STUDY = """
title = "An inventory of piers"
ages = [0, 40, 80]
concrete.fc = 30
steel.fy = 450
pier = { height = 9000, axial_load = 5000 }
corrosion = { rate = "measured", initiation = 15, ages = [40], loss = [0.1] }
ida = { engine = "compiled", audit = 0, records = ["p695:far-field"] }
hazard = [{ return_periods = [30, 101, 475, 2475], levels = [0.0609, 0.1187, 0.2487, 0.4846] }]
loss.replacement_cost = 1.5e6
repair = { cost = 8000, restores = 1, stops = true }

[section]
shape = "circle"
diameter = 1600
cover = 40
bars = { count = 28, diameter = 30 }
stirrups = { kind = "spiral", diameter = 14, spacing = 120 }
"""


def inventory(piers, count):
    rng = np.random.default_rng(1)
    designs = pd.DataFrame(
        {
            "pier.height": rng.integers(60, 160, count) * 100,
            "pier.axial_load": rng.integers(30, 70, count) * 100,
            "section.diameter": rng.choice([1400, 1600, 1800, 2000], count),
            "corrosion.loss": rng.uniform(0.01, 0.12, count).round(3),
            "repair.cost": rng.integers(2, 12, count) * 1000,
        }
    )
    table = designs.iloc[np.arange(piers) % count].reset_index(drop=True)
    table["pier.height"] += table.index // count * (count == DESIGNS)
    return table


class PlainLoop(Executor):
    """Calls each analysis in this process, and adds up the processor time inside those calls."""

    spent = 0.0

    def map(self, function, tasks, label):
        return [self.clocked(function, task) for task in tasks]

    def map_cases(self, function, tasks, cases, label, chosen=None):
        chosen = chosen or [range(len(cases))] * len(tasks)
        return [self.clocked(function, task, [cases[i] for i in row]) for task, row in zip(tasks, chosen, strict=True)]

    def clocked(self, function, *arguments):
        start = time.thread_time()
        result = function(*arguments)
        self.spent += time.thread_time() - start
        return json.loads(json.dumps(result, default=lambda x: asdict(x) if is_dataclass(x) else x.tolist()))


def side_by_side(study, table, rest, command):
    """Processor seconds a pier in the loop, once all is imported and compiled, and what `command()` gives meanwhile.

    After each pier the loop waits for `rest` times as long as the pier took.
    """
    cases = read_cases(table)
    with PlainLoop() as loop, reusing({}), ThreadPoolExecutor(1) as thread:
        runner.execute(runner.plan(study, {"ages": [0, 1]}), loop)
        loop.spent, running = 0.0, thread.submit(command)
        for case in cases:
            before = loop.spent
            runner.execute(runner.plan(study, case.changes), loop)
            wait([running], rest * (loop.spent - before))
    return loop.spent / len(cases), running.result()


def whole_command(*arguments):
    """Processor seconds of the command with its workers, and of it alone; wall seconds; their largest memory, GB."""
    start, before, own, peak = time.perf_counter(), os.times(), 0.0, 0
    process = psutil.Popen([sys.executable, "-m", "rcdeg", *map(str, arguments)], stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
            own = sum(process.cpu_times()[:2])
        time.sleep(0.25)
    if process.returncode:
        raise SystemExit(f"failed: rcdeg {' '.join(map(str, arguments))}")
    return sum(os.times()[2:4]) - sum(before[2:4]), own, time.perf_counter() - start, peak / 1e9


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="a new folder")
    parser.add_argument("--piers", type=int, default=200)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeated", action="store_true")
    options = parser.parse_args()
    count = REPEATED if options.repeated else DESIGNS
    options.out.mkdir(parents=True)
    study, cases, table = options.out / "piers.toml", options.out / "piers.csv", inventory(options.piers, count)
    study.write_text(STUDY)
    table.to_csv(cases, index=False)

    flags = ["--budget", 1000 * options.piers, "--workers", options.workers, "--out", options.out / "results"]
    rest = 0 if options.repeated else options.piers / count / options.workers
    command = partial(whole_command, "run", study, "--cases", cases, *flags)
    each, (total, own, wall, memory) = side_by_side(study, table.head(count), rest, command)
    alone = options.piers * each
    summary = json.loads((options.out / "results" / "summary.json").read_text())
    busy = sum(tally["seconds"] for tally in summary["execution"]["analyses"].values())
    print(f"\n{len(summary['cases'])} piers: {summary['analysis_counts']}")
    print(f"Processor time: {total:.0f} s, of which {own:.0f} s in the main process; analyses alone {alone:.0f} s")
    print(f"The main process adds {own / alone:.0%} to the analyses")
    if not options.repeated:
        print(f"Ratio: {total / alone:.2f} (target: at most 1.2)")
    print(f"Wall time: {wall:.0f} s, with the workers busy for {busy / options.workers / wall:.0%} of it")
    print(f"Memory: {memory:.2f} GB (target: under 2)")


if __name__ == "__main__":
    main()
