"""The numerical rows, each beside its baseline."""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from lab import algorithms, problems
from lab.course.figures import find_figure
from lab.experiment import cache


def best(*jobs, rounds=5):
    """Each job's least time. They take turns, so that a busy moment falls on all."""
    times = np.empty((rounds, len(jobs)))
    for round_, index in np.ndindex(times.shape):
        began = time.perf_counter()
        jobs[index]()
        times[round_, index] = time.perf_counter() - began
    return times.min(axis=0)


def peak(job):
    tracemalloc.start()
    job()
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size


def figure():
    experiment = find_figure("adaptive-2").page.experiment
    matrix, x = np.random.default_rng(0).random((1000, 1000)), np.ones(1000)

    def ours():
        cache._runs.clear()
        assert sum(track.run.steps for track in experiment.run().labelled_runs) == 12_000

    def dense():
        for _ in range(12_000):
            matrix @ x

    yield "adaptive-2 against 12,000 dense products", *best(ours, dense, rounds=3), 0.15


def conjugate_gradient(steps=200):
    for side, limit in ((100, 1.6), (316, 1.3)):
        chain = sparse.diags_array([-1.0, 2.0, -1.0], offsets=(-1, 0, 1), shape=(side, side))
        matrix = sparse.csr_array(sparse.kronsum(chain, chain))
        problem = problems.from_matrix(matrix)
        ours = partial(algorithms.run, algorithms.ConjugateGradient(), problem, steps, 0)
        theirs = partial(cg, matrix, matrix @ np.ones(side**2), rtol=0, maxiter=steps)
        assert ours().steps == theirs()[1] == steps
        times = best(ours, theirs, rounds=15) / steps
        yield f"a CG step, d = {side**2:,}, against SciPy's", *times, limit


def _solve(d, steps):
    algorithms.run(algorithms.HeavyBall(), problems.geometric(d, L=1e8), steps)


def _fit(path):
    algorithms.run(algorithms.ConjugateGradient(), problems.load(path, target="y"))


def scaling():
    with tempfile.TemporaryDirectory() as folder:
        tables = [Path(folder, f"{rows}.csv") for rows in (20_000, 200_000)]
        for path in tables:
            numbers = np.random.default_rng(0).random((int(path.stem), 6))
            np.savetxt(path, numbers, "%.6f", ",", header="a,b,c,d,e,y", comments="")
        pairs = {
            "the dimension (1,000)": [partial(_solve, d, 2000) for d in (10_000, 1000)],
            "the steps (2,000)": [partial(_solve, 1000, steps) for steps in (20_000, 2000)],
            "a file's rows (20,000)": [partial(_fit, path) for path in tables[::-1]],
        }
        for name, jobs in pairs.items():
            yield f"ten times {name}, time", *best(*jobs, rounds=3), 12
            yield f"ten times {name}, bytes", *map(peak, jobs), 12


def million():
    import resource

    line = "run --problem geometric:d=1e6,L=1e8 --method adaptive-heavy-ball --steps 1000"
    subprocess.run([sys.executable, "-m", "lab", *line.split()], check=True, capture_output=True)
    size = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024
    yield "d = 1e6 for 1000 steps against 500 MB, bytes", size, 500e6, 1
