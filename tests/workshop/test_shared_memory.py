"""The fork server holds all that a seat would otherwise load for itself."""

import json
import os
import subprocess
import sys

from workshop.rig import ROOT

# After the fork server's preparation, it runs what needs each kind of late import.
PREPARED_PROCESS = """
import json, sys, threading
from lab.course.lessons.discovery import load_course
from lab.tui.classroom.rehearsal import rehearse
from lab.workshop.seats import shared_memory

shared_memory.import_all_that_a_seat_may()
rehearse(load_course())
shared = set(sys.modules)

from lab import algorithms, problems, theory
from lab.algorithms.catalogue import METHODS
from lab.charts.catalogue import CHARTS
from lab.problems.catalogue import PROBLEMS
import lab.tui.code.screen, lab.tui.sandbox.screen, lab.tui.terminal.driver

for catalogue in (METHODS, CHARTS, PROBLEMS):
    list(catalogue.values())
algorithms.run(algorithms.ScipyLBFGS(), problems.poisson(), steps=2)
algorithms.run(algorithms.HeavyBall(), problems.geometric(), steps=2, precision=30)
theory.worst_case(algorithms.HeavyBall(), 1, 10, 2)
print(json.dumps([sorted(shared), sorted(set(sys.modules) - shared), threading.active_count()]))
"""


def test_a_seat_finds_all_imported_and_inherits_no_thread(tmp_path):
    home = tmp_path / "untouched"
    command, environment = [sys.executable, "-c", PREPARED_PROCESS], {"LAB_HOME": str(home)}
    output = subprocess.check_output(command, cwd=ROOT, env=os.environ | environment)
    shared, imported_later, thread_count = json.loads(output)
    assert imported_later == []
    assert {"plotext", "textual.scrollbar"} <= set(shared)  # Only a drawn screen imports the last.
    assert not {"matplotlib", "asyncssh", "jinja2", "lab.learner_code.loader"} & set(shared)
    assert thread_count == 1
    assert not home.exists()
