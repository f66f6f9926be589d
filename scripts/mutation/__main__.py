"""Change each number and comparison of the model in turn, and run `verify` on a warm cache.

A change that survives is run on a far larger sweep. The exit status is 1 if it moves a result by
more than verify's tolerance, or if survivors.toml gives no reason for it.

faults.py has more changes: to code that could excuse itself, to the functions and commands that
users call, and to the files of the table. Each must fail a check both with gfortran and without it.
"""

import argparse
import os
import random
import sys
import tempfile
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from coale_trussell.harness.checks.expected_schedules import RATE_PRECISION

from .changes import Change, all_changes, bolder
from .faults import all_faults
from .trial import SURVIVED, Copy, Outcome

REASONS = tomllib.loads(Path(__file__).with_name("survivors.toml").read_text())
FAULTS = all_faults()


def reason_for(change: Change) -> str | None:
    reasons = REASONS.get(Path(change.file).name, {})
    return next(
        (why for why, statements in reasons.items() if change.statement in statements), None
    )


def is_fault(outcome: Outcome) -> bool:
    explained = outcome.moved <= RATE_PRECISION and reason_for(outcome.change)
    return outcome.verdict == SURVIVED and not explained


def report(outcome: Outcome) -> None:
    line = f"{outcome.change}: {outcome.verdict}"
    if outcome.verdict == SURVIVED:
        reason = reason_for(outcome.change) or f"no reason is given for {outcome.change.statement}"
        line += f", moving results by {outcome.moved:.1g}: {reason}"
    print("FAULT " * is_fault(outcome) + line + "\n", end="", flush=True)


def try_all(changes: list[Change]) -> list[Outcome]:
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        copy = Copy(Path(folder), with_probe=any(change not in FAULTS for change in changes))
        for change in changes:
            found = [(copy.tried_every_way if change in FAULTS else copy.tried)(change)]
            if found[0].verdict == SURVIVED and change not in FAULTS:
                found += map(copy.tried, bolder(change))
            for outcome in found:
                report(outcome)
            outcomes += found
    return outcomes


def main() -> bool:
    parser = argparse.ArgumentParser(prog="scripts/mutate", description=__doc__)
    parser.add_argument("--sample", type=int, metavar="N", help="try only N changes")
    parser.add_argument("--seed", type=int, default=0, help="of the sample")
    parser.add_argument("--only", default="", metavar="PLACE", help="such as kernel.py:28:")
    parser.add_argument(
        "--faults", "--self-excusing", action="store_true", help="try only the faults of faults.py"
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="default: one a core")
    args = parser.parse_args()
    changes = FAULTS if args.faults else all_changes() + FAULTS
    changes = [change for change in changes if str(change).startswith(args.only)]
    if not changes:
        parser.error(f"there is nothing to change at {args.only}")
    if args.sample:
        changes = random.Random(args.seed).sample(changes, min(args.sample, len(changes)))
    jobs = min(args.jobs, len(changes))
    with ThreadPoolExecutor(jobs) as pool:
        shares = pool.map(try_all, [changes[job::jobs] for job in range(jobs)])
        outcomes = [outcome for share in shares for outcome in share]
    counts = Counter((Path(x.change.file).name, x.verdict) for x in outcomes)
    for (file, verdict), count in sorted(counts.items()):
        print(f"{file:<24}{verdict:<16}{count:>4}")
    faults = sum(map(is_fault, outcomes))
    print(f"{len(outcomes)} changes at {len(changes)} places; {faults} faults")
    return faults > 0


sys.exit(main())
