"""Whatever a learner's code does in its child process, a verdict comes back and nothing is left."""

import os
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
from code_samples import (
    ADAPTIVE,
    ADAPTIVE_BALL,
    BALL,
    BALL_IN_PLACE,
    CHEBYSHEV,
    CHEBYSHEV_AS_TAUGHT,
    HEAVY_BALL,
    edited,
)

from lab import LabError
from lab.learner_code import process
from lab.learner_code.confinement import CodeLimits
from lab.learner_code.judge import judge_code
from lab.learner_code.process import Cancelled

SHORT = replace(HEAVY_BALL, problems=("1,4,9",), steps=5, withheld=("f_star",))
# The code moves its own process's clock, so that no test waits or depends on speed.
TIME_RUNS_OUT = "import time; time.monotonic = lambda: 1e18"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX processes")


def doing(statement):
    """The heavy ball, with `statement` as its line 3."""
    return edited(BALL, "    mu, L =", f"    {statement}\n    mu, L =")


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid):
    listing = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return listing.stdout.strip()[:1] in ("", "Z")


def spinning(pid_file):
    return f"import os\nprint(os.getpid(), file=open({str(pid_file)!r}, 'w'))\nwhile True: pass"


def test_right_code_passes_with_both_curves():
    verdict = judge_code(ADAPTIVE, ADAPTIVE_BALL)
    assert (verdict.correct, verdict.line, verdict.output) == (True, None, "")
    assert verdict.curves.problem == "problem 1"
    assert verdict.curves.learner[:10] == pytest.approx(verdict.curves.lab[:10])
    assert verdict.curves.learner[-1] < 1e-7


def test_changing_arrays_printing_and_closing_stdout_do_no_harm():
    meddling = (
        "problem.start[:] = 0; print('γ\\x1b[2J'); import os; os.write(1, b'{}'); os.close(1)"
    )
    source = edited(BALL_IN_PLACE, "    root =", f"    {meddling}\n    root =")
    verdict = judge_code(SHORT, source + "if __name__ == '__main__':\n    exit()")
    assert (verdict.correct, verdict.output) == (True, "γ[2J\n{}")


def test_an_overflow_is_traced_to_its_line_and_its_problem():
    verdict = judge_code(CHEBYSHEV, CHEBYSHEV_AS_TAUGHT, "mine.py")
    assert verdict.message.startswith("On problem 2 (eigenvalues 1, 2, 4), at step ")
    assert "overflowed" in verdict.message
    assert verdict.message.endswith("Line 8 of mine.py: a_next = 2 * z * a - a_before")
    assert verdict.curves.problem == "problem 2"


@pytest.mark.parametrize(
    ("source", "line", "words"),
    [
        (doing("x = = 1"), 3, "SyntaxError"),
        (doing("x = 2 − 1"), 3, "type plain characters"),
        (doing("next(iter([]))"), 3, "StopIteration"),
        ("", None, "no function called method"),
        (edited(BALL, "(problem)", "(problem, x)"), 2, "one argument"),
        (edited(BALL, "yield", "return"), 2, "not with return"),
        (edited(BALL, "yield x", "yield x[:, None]"), 9, "shape (3, 1)"),
        (doing("np.linalg.inv(np.zeros((2, 2)))"), 3, "LinAlgError: Singular matrix"),
        (doing("problem.gradient(1.0)"), 3, "problem.gradient was given a single number"),
        (doing("problem.f_star"), 3, "does not offer problem.f_star"),
        (doing("problem.solution"), 3, "no problem.solution"),
        (doing("input()"), 3, "no keyboard"),
        (doing("exit()"), 3, "use return"),
        (doing("import os; os._exit(0)"), None, "ended Python itself"),
        (doing("import os; os.system('true')"), 3, "may not start other processes"),
        (doing("np.ones(10**12)"), 3, "more memory"),
    ],
)
def test_an_error_points_at_the_learners_line(source, line, words):
    verdict = judge_code(SHORT, source)
    assert (verdict.correct, verdict.line) == (False, line)
    assert words in verdict.message
    assert ".py" not in verdict.message + verdict.output
    if line:
        assert verdict.message.endswith(source.splitlines()[line - 1].strip())


@pytest.mark.parametrize(
    ("source", "line"),
    [
        (f"while True: print('again' * 100); {TIME_RUNS_OUT}", 1),
        (doing(f"while True: problem.gradient(problem.start); {TIME_RUNS_OUT}"), 3),
    ],
)
def test_endless_code_is_stopped(source, line):
    verdict = judge_code(SHORT, source, limits=CodeLimits(seconds=100, output_characters=60))
    assert "still running after 100 seconds" in verdict.message
    assert verdict.line == line
    assert len(verdict.output) < 100


def test_code_that_is_too_stuck_to_stop_itself_is_killed(tmp_path, monkeypatch):
    stuck = tmp_path / "stuck"
    clock = SimpleNamespace(monotonic=lambda: 1e18 if stuck.exists() else 0.0)
    monkeypatch.setattr(process, "time", clock)
    source = doing(f"open({str(stuck)!r}, 'w'); 9**9**9")
    verdict = judge_code(SHORT, source, limits=CodeLimits(seconds=100))
    assert "still running after 100 seconds" in verdict.message
    assert verdict.line is None


@posix_only
def test_memory_that_grows_little_by_little_is_limited():
    source = "kept = []\nwhile True: kept.append(b'x' * 10**5)"
    verdict = judge_code(SHORT, source, limits=CodeLimits(megabytes=20))
    assert ("more memory" in verdict.message, verdict.line) == (True, 2)


@posix_only
def test_cancelling_ends_the_child(tmp_path):
    pid_file, cancel = tmp_path / "pid", threading.Event()

    def cancel_once_running():
        eventually(lambda: pid_file.exists() and pid_file.read_text())
        cancel.set()

    threading.Thread(target=cancel_once_running).start()
    with pytest.raises(Cancelled):
        judge_code(SHORT, spinning(pid_file), limits=CodeLimits(seconds=100), cancel=cancel)
    assert has_ended(int(pid_file.read_text()))


@posix_only
def test_the_child_dies_with_its_parent(tmp_path):
    pid_file = tmp_path / "pid"
    program = (
        "from lab.learner_code.judge import *\n"
        f"judge_code({SHORT!r}, {spinning(pid_file)!r}, limits=CodeLimits(seconds=100))"
    )
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", program], env=environment) as parent:
        eventually(lambda: pid_file.exists() and pid_file.read_text())
        parent.send_signal(signal.SIGKILL)
    eventually(lambda: has_ended(int(pid_file.read_text())))


def test_a_python_that_cannot_start_is_not_the_learners_fault(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    with pytest.raises(LabError, match="cannot start Python"):
        judge_code(SHORT, BALL)
