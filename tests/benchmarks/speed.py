"""Measures the lab beside its baselines, on Linux: python tests/benchmarks/speed.py [GROUP …]"""

import argparse
import os
import sys
import tempfile
from functools import partial
from pathlib import Path


def main():
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    sys.path += map(str, Path(__file__).resolve().parents[1:3])
    import estimation
    import numerics
    import screens

    groups = [screens.keys, screens.start, screens.holding]
    groups += [numerics.figure, numerics.conjugate_gradient, numerics.scaling, numerics.million]
    groups += [estimation.worst_cases]
    named = {group.__name__: group for group in groups}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(named))
    parser.add_argument("--every", type=int, default=1, metavar="N", help="keys on one page in N")
    options = parser.parse_args()
    named["keys"] = partial(screens.keys, options.every)
    if set(options.groups) - set(named):
        return f"the groups are {', '.join(named)}"
    print(f"{'':56}{'lab':>10}{'baseline':>10}{'ratio':>8}  at most")
    missed = 0
    with tempfile.TemporaryDirectory() as home:
        os.environ["LAB_HOME"] = home
        for name in options.groups or named:
            for what, ours, plain, most in named[name]():
                over = most is not None and bool(ours > most * plain)
                verdict = f"  {most or '':<5}" + "  MISSED" * over
                print(f"{what:56}{ours:10.3g}{plain:10.3g}{ours / plain:8.2f}{verdict}", flush=True)
                missed += over
    return min(missed, 1)


if __name__ == "__main__":
    sys.exit(main())
