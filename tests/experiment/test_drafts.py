"""A draft is the beginning of the result, and taking one leaves the result as it was."""

import numpy as np
import pytest

from lab import algorithms, problems
from lab.algorithms.drafts import RUN_DRAFT
from lab.charts.chart import FRAMES_DRAFT
from lab.charts.drawing.plot import NOT_YET, Curve, Dots, Heat
from lab.charts.kinds import tuning_map
from lab.charts.panel import Panel
from lab.charts.scene import Scene
from lab.course.lessons.prose import fill, unmarked
from lab.experiment.cache import leaving_caches_alone
from lab.experiment.experiment import OUTCOME_DRAFT, Experiment, numbered
from lab.experiment.problem_source import ProblemSource
from lab.experiment.watching import watched_by


@pytest.mark.parametrize(
    ("method", "dimension", "options"),
    [
        (algorithms.HeavyBall(), 20, {"noise": 0.01}),
        (algorithms.Chebyshev(), 5, {"precision": 30}),
        (algorithms.ConjugateGradient(), 1500, {}),  # Its record is filled in at the end.
    ],
)
def test_a_runs_draft_is_its_beginning(method, dimension, options):
    problem, drafts = problems.diagonal(np.geomspace(1, 900, dimension)), []
    alone = algorithms.run(method, problem, 12, **options)
    watched = algorithms.run(
        method, problem, 12, callback=lambda now: drafts.append(RUN_DRAFT.take()), **options
    )
    assert [draft.steps for draft in drafts] == list(range(1, 13))
    assert drafts[4].distance.tolist() == alone.distance[:6].tolist()
    for name in ("distance", "gap", "loss", "gradient_norm", "gradients", "x"):
        assert getattr(watched, name).tolist() == getattr(alone, name).tolist()
    assert RUN_DRAFT.take() is None


def experiment(eigenvalues, *methods, steps):
    return Experiment(ProblemSource(eigenvalues=eigenvalues), numbered(methods), str(steps))


def test_an_outcomes_draft_has_every_run_and_none_of_their_values():
    three, drafts = experiment("1,9", "gradient-descent", "heavy-ball", "nesterov", steps=10), []
    with leaving_caches_alone():
        three.run(watch=lambda share_done: drafts.append(OUTCOME_DRAFT.take()))
    draft = drafts[13]
    assert [each.run.steps for each in draft.labelled_runs] == [10, 4, 1]
    assert draft.unfinished == {"run2", "run3"}
    text = "{{ kappa }} {{ run2.distance[T] }} {{ 1 / run1.worst(2) }}"
    assert unmarked(fill(text, draft.scope(3))) == "9 … …"


def draft_and_whole(spec, outcome):
    """A chart's plots from half way through its work, and from the end."""
    drafts = []

    def watch(share_done):
        if not drafts and (share_done or 0) >= 0.5:
            drafts.append(FRAMES_DRAFT.take())

    with watched_by(watch):
        whole = Panel(spec, Scene(outcome))
    return drafts[0](outcome.last), whole.frames(outcome.last)


@pytest.mark.parametrize(
    ("spec", "kind"), [("sweep:over=momentum,points=8", Curve), ("worst-cases:steps=4", Dots)]
)
def test_a_slow_curve_comes_point_by_point(spec, kind):
    outcome = experiment("1,6.13", "heavy-ball", "gradient-descent", steps=9).run()
    plots = draft_and_whole(f"{spec},of=run1", outcome)
    part, whole = (
        next(it.y for it in plot.layers if isinstance(it, kind) and it.name) for plot in plots
    )
    known = ~np.isnan(part)
    assert 0 < known.sum() < len(part)
    assert part[known].tolist() == whole[known].tolist()
    assert not any(word in str(plots[0].legend) for word in ("best", "cannot run", "none"))


@pytest.mark.parametrize("spec", ["sweep:over=step,momentum,points=4", "tuning-map:right=0.1"])
def test_a_map_is_blank_where_it_has_not_been_worked_out(spec, monkeypatch):
    monkeypatch.setattr(tuning_map, "COLUMNS", 2)
    plots = draft_and_whole(spec, experiment("1,6.17", "heavy-ball", steps=9).run())
    places = (np.arange(12) + 0.5) / 12
    part, whole = (
        next(it for it in plot.layers if isinstance(it, Heat)).bands(
            plot.x.at(places), plot.y.at(places)
        )
        for plot in plots
    )
    assert 0.3 < (part == NOT_YET).mean() < 0.7
    assert NOT_YET not in whole
    assert not any(getattr(it, "name", "") in ("best", "cannot run") for it in plots[0].layers)
