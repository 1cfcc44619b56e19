"""What a sweep varies, what it costs, and what it leaves alone."""

from dataclasses import replace

import numpy as np
import pytest

from lab import algorithms
from lab.charts.drawing.plot import Curve
from lab.charts.panel import Panel
from lab.charts.scene import Scene
from lab.course.setups import setup_of
from lab.experiment.experiment import Experiment, numbered
from lab.experiment.knobs import Knob
from lab.experiment.limits import UNLIMITED, Limits
from lab.experiment.problem_source import ProblemSource
from lab.experiment.watching import watched_by
from lab.tui.experiment.controller import ExperimentController

LINE = ProblemSource(eigenvalues="2")
GAMMA = Knob("gamma", "γ", 0.1, (0.1, 0.2, 0.4, 0.7))


def experiment(method, source=LINE, steps=5, **more):
    return Experiment(source, numbered([method]), str(steps), **more)


def panel(spec, tried, settings=None, limits=UNLIMITED):
    return Panel(spec, Scene(tried.run(settings, limits=limits)))


def curve(shown):
    (found,) = [layer for layer in shown.frames(0).layers if isinstance(layer, Curve)]
    return np.array(found.x), np.array(found.y)


@pytest.fixture
def runs_made(monkeypatch):
    made, run = [], algorithms.run
    monkeypatch.setattr(algorithms, "run", lambda *a, **k: made.append(a) or run(*a, **k))
    return made


def test_a_knob_is_swept_over_its_stops_and_a_click_sets_it():
    shown = panel("sweep", experiment("gradient-descent:step=gamma/2", knobs=(GAMMA,)))
    x, y = curve(shown)
    assert (tuple(x), y) == (GAMMA.stops, pytest.approx((1 - x) ** 5))
    assert shown.frames(0).click(0.33, 1) == "@screen.set_knobs('gamma',0.4,'gamma',0.4)"


def test_a_method_follows_the_problems_option():
    source = ProblemSource("uniform:d=2,mu=1,L=7", start="ones")
    tried = experiment("gradient-descent:step=2/(mu+L)", source)
    x, y = curve(panel("sweep:over=problem.L,left=0.5,right=8,points=5,measure=distance", tried))
    start = tried.run().labelled_runs[0].run.distance[0]
    assert np.isnan(y[0])  # L below μ is refused.
    assert (x[2:].tolist(), y[2:]) == (
        [2, 4, 8],
        pytest.approx(start * ((x - 1) / (x + 1))[2:] ** 5),
    )


@pytest.mark.parametrize(
    ("spec", "before", "after"),
    [
        ("sweep:points=3", ("heavy-ball", 9), ("heavy-ball:step=0.03", 9)),
        ("sweep:over=problem.L,points=3", ("chebyshev", 9), ("chebyshev", 11)),
    ],
)
def test_moving_the_swept_value_costs_one_run(runs_made, spec, before, after):
    for method, L in (before, after):
        runs_made.clear()
        assert panel(spec, experiment(method, ProblemSource(f"uniform:d=3,L={L}"))).frames
    assert len(runs_made) == 1


def test_a_sweep_leaves_the_cached_problem_and_run_in_place():
    tried = experiment("chebyshev", ProblemSource("uniform:d=3,L=13"), steps=1)
    before = tried.run().labelled_runs[0].run
    assert panel("sweep:over=problem.L,points=80", tried).frames
    assert tried.run().labelled_runs[0].run is before


def test_progress_rises_and_an_abandoned_sweep_stops(runs_made):
    scene, shares = Scene(experiment("heavy-ball", steps=7).run()), []

    def watch(share):
        shares.append(share)
        if share >= 0.5:
            raise InterruptedError

    runs_made.clear()
    with watched_by(watch), pytest.raises(InterruptedError):
        Panel("sweep:points=10", scene)
    assert (shares == sorted(shares), len(runs_made)) == (True, 5)


def test_a_seat_limits_the_work_and_each_run():
    limits = Limits(dimension=5, steps=10, methods=3)
    tried = experiment("gradient-descent", ProblemSource("uniform:d=3"))
    assert (
        "here is 30 steps, and this asks for 35"
        in panel("sweep:points=7", tried, None, limits).refusal
    )
    x, y = curve(panel("sweep:over=d,left=4,right=7,x=linear,points=4", tried, None, limits))
    assert x[np.isfinite(y)].tolist() == [4, 5]


def test_a_pages_sweep_carries_over_to_the_sandbox():
    page = experiment("heavy-ball:step=gamma", knobs=(GAMMA,), charts=("sweep:over=gamma",))
    assert setup_of(page, page.run(), from_page=True).charts == ("sweep:over=step",)
    page = replace(page, methods=numbered(["heavy-ball:step=gamma/L"]))
    assert setup_of(page, page.run(), from_page=True).charts == ("sweep",)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("over=stp", "did you mean 'step'"),
        ("over=step,step", "two different ones"),
        ("over=step,momentum,mu", "one option or two"),
        ("points=202", "from 2 to 201"),
        ("left=2,right=1", "must rise"),
        ("left=0,x=log", "needs step above 0"),
        ("left=-2,right=-1", "no value in this range can be run"),
        ("over=step,momentum,points=201", "1,000,000 steps"),
    ],
)
def test_a_mistake_gets_its_cause(lab, options, cause):
    status, _, err = lab("run", "--method", "heavy-ball", "--chart", f"sweep:{options}")
    assert (status, cause in err) == (2, True), err


def test_a_sweep_waits_for_the_answer_and_runs_nothing_meanwhile(runs_made):
    tried = experiment("gradient-descent:step=gamma/3", knobs=(GAMMA,), charts=("sweep",))
    controller = ExperimentController(tried, UNLIMITED)

    def settled():
        while controller.busy:
            controller.update()
        return controller.panels[0]

    controller.set_waiting({"gamma"})
    assert "waits for your answer" in settled().refusal
    assert len(runs_made) <= 1
    controller.set_waiting(set())
    assert tuple(curve(settled())[0]) == GAMMA.stops


@pytest.mark.parametrize(
    ("problem", "batch", "counted"),
    [
        ("logistic:n=1000,d=2", None, 35),
        ("logistic:n=4000,d=2", None, 140),
        ("logistic:n=4000,d=2", "2000", 210),  # The record reads every row too.
        ("regression:n=4000,d=2", None, 35),  # It is read from its Hessian.
        ("regression:n=4000,d=2", "2000", 70),
        ("log-sum-exp:n=4000,d=2", None, 140),
    ],
)
def test_a_step_counts_once_for_each_thousand_rows_that_it_reads(problem, batch, counted):
    tried = experiment("sgd:lr=0.01", ProblemSource(problem), batch=batch)
    refusal = panel("sweep:points=7", tried, None, Limits(steps=10, methods=3)).refusal
    assert f"this asks for {counted};" in refusal
