"""Fuzz the lab's parsers. Run from the project's root: python -m tests.fuzzing --help"""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import logging
import math
import sys
from pathlib import Path

from .fuzzer import faults
from .targets import TARGETS


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.fuzzing")
    add = parser.add_argument
    add("targets", nargs="*", metavar="TARGET", help=f"of {', '.join(TARGETS)} (all)")
    add("--cases", type=int, default=200, help="for each target; a slow one gets fewer (200)")
    add("--first", type=int, default=0, help="the first case's number, which is its seed (0)")
    add("--save", type=Path, metavar="FILE", help="write the first case's input there")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"no target {unknown.pop()!r}")
    logging.disable()  # The gateway logs each message that it refuses.
    seen = set()
    for name in options.targets or TARGETS:
        target = TARGETS[name]
        cases = range(options.first, options.first + math.ceil(options.cases * target.share))
        if options.save:
            options.save.write_bytes(target.case(options.first))
        for fault in faults(target, cases):
            if fault.summary not in seen:
                seen.add(fault.summary)
                print(f"\nFAULT in {name}: {fault.summary}\n{fault.details}")
                print(f"Again: {parser.prog} {name} --first {fault.case} --cases 1 --save input")
        print(f"{name}: {len(cases)} cases", flush=True)
    return 1 if seen else 0


sys.exit(main())
