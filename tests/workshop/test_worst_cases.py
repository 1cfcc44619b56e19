"""A seat can solve for a worst case, within its limits."""

import subprocess
import sys

from workshop.rig import PATIENCE, ROOT

SOLVE_IN_A_FORK = """
import os, signal
from lab.charts.panel import Panel
from lab.charts.scene import Scene
from lab.experiment.experiment import Experiment, numbered
from lab.experiment.problem_source import ProblemSource
from lab.workshop.seats import seat_course, seat_process

def panel(method, steps):
    experiment = Experiment(ProblemSource(eigenvalues="0,1"), numbered([method]))
    outcome = experiment.run(limits=seat_course.EXPERIMENT_LIMITS)
    return Panel(f"worst-function:measure=gap,steps={steps}", Scene(outcome))

assert panel("ogm", 20).frames  # Large enough for the solver to want threads.
if os.fork() == 0:
    signal.alarm(25)
    seat_process._limit_resources()
    print(panel("gradient-descent", 20).frames(20).legend)
    print(panel("gradient-descent", 21).refusal, flush=True)
    os._exit(0)
os.wait()
"""


def test_a_forked_seat_solves_after_its_parent_has():
    command = [sys.executable, "-c", SOLVE_IN_A_FORK]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=PATIENCE)
    assert f"{1 / 82:.3g}" in result.stdout, result.stderr
    assert "limit on worst case steps here is 20" in result.stdout
