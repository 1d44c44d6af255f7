#!/usr/bin/env python3
"""Plants weaknesses in the driver's profile, and counts the runs that it takes to find each one:
by `fourway search`, and by seeds at random. Each is tried ten times.

    tools/planted.py [FIRST_SEED]
"""

import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

FOURWAY = Path(__file__).resolve().parent.parent / "build" / "fourway"
TRIES = 10
# A search goes on where it stopped, so it is asked for so many more runs at a time.
STEP_RUNS = 20
# A try that has found nothing by then counts as this many.
MOST_RUNS = 1000

WEAKNESSES = {
    "hazards/hard_braking": "spacing.headway_s=0 spacing.queue_gap_m=1.5 speed.under_limit_mps=-2",
    "hazards/driveway": "speed.under_limit_mps=-3.2",
    "hazards/running_a_stop": "speed.under_limit_mps=-4",
    "hazards/reversing_out": "speed.under_limit_mps=-4.5",
}


def fourway(command: str, scenario: str, seed: int, *more: str) -> str:
    settings = [f"--set=driver.{setting}" for setting in WEAKNESSES[scenario].split()]
    words = [str(FOURWAY), command, scenario, f"--seed={seed}", *settings, *more]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    return done.stdout


def runs_by_search(scenario: str, seed: int) -> int:
    with tempfile.TemporaryDirectory() as out:
        for runs in range(STEP_RUNS, MOST_RUNS + 1, STEP_RUNS):
            fourway("search", scenario, seed, f"--runs={runs}", "--jobs=1", f"--out={out}")
            if kinds := json.loads(Path(out, "summary.json").read_text())["kinds"]:
                return int(kinds[0]["first_run"])
    return MOST_RUNS


def fails(scenario: str, seed: int) -> bool:
    report = json.loads(fourway("run", scenario, seed, "--report=-"))
    return bool(report.get("preventable")) or report["outcome"] == "stuck"


def runs_at_random(scenario: str, first_seed: int, pool: ThreadPoolExecutor) -> Iterator[int]:
    """Each try begins at the seed after the last one's failure."""
    runs = 0
    for start in itertools.count(first_seed, STEP_RUNS):
        for has_failed in pool.map(partial(fails, scenario), range(start, start + STEP_RUNS)):
            runs += 1
            if has_failed or runs == MOST_RUNS:
                yield runs
                runs = 0


def main() -> None:
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for scenario, weakness in WEAKNESSES.items():
            searched = list(
                pool.map(partial(runs_by_search, scenario), range(first, first + TRIES))
            )
            drawn = list(itertools.islice(runs_at_random(scenario, first, pool), TRIES))
            print(f"{scenario}, with {weakness}")
            for name, counts in (("search", searched), ("random", drawn)):
                print(
                    f"  {name}: median {statistics.median(counts):g} of {sorted(counts)}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
