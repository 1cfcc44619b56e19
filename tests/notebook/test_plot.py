"""`lab.plot` gives axes that a user can go on with, and a run shows itself in Jupyter."""

import base64
import io
import re
import sys
from dataclasses import dataclass, replace

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import lab
from lab import LabError, algorithms, problems
from lab.charts.catalogue import CHARTS

LINE = problems.diagonal([1])


def descent(step, problem=LINE, steps=10):
    return algorithms.run(algorithms.GradientDescent(step), problem, steps)


def plot(*arguments, **options):
    return lab.plot(*arguments, **{"ax": Figure().subplots(), **options})


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def curves(axes):
    solid = [line for line in axes.lines if line.get_linestyle() == "-" and len(line.get_xdata())]
    return [line.get_xydata()[np.isfinite(line.get_xdata())] for line in solid]


def test_the_axes_hold_the_runs_own_numbers_up_to_step_t():
    axes = plot({"slow": descent(0.1), "fast": descent(0.5)}, t=4)
    t = np.arange(5)
    assert curves(axes)[0] == pytest.approx(np.column_stack([t, 0.9**t]))
    assert curves(axes)[1] == pytest.approx(np.column_stack([t, 0.5**t]))
    assert (axes.get_yscale(), axes.get_xlim(), legend(axes)) == ("log", (0, 10), ["slow", "fast"])


def test_a_heat_map_lies_in_the_charts_own_coordinates():
    axes = plot(descent(0.1), "rate-map")
    diverging = axes.patches[-1].get_path()  # Where a > 2(1 + m).
    assert diverging.contains_points([(3.1, 0.5), (2.9, 0.5)]).tolist() == [True, False]
    assert {"≤ .2", "diverges", "limit"} <= set(legend(axes))


def test_runs_in_a_list_are_told_apart():
    runs = [descent(0.1), descent(1 / 3), descent(1 / 3), algorithms.run(algorithms.HBr(), LINE)]
    assert legend(plot(runs))[:3] == [
        "gradient descent step=0.1",
        "gradient descent step=0.333333 (run2)",
        "gradient descent step=0.333333 (run3)",
    ]


def test_a_second_call_keeps_the_first_in_view_and_in_the_legend():
    axes = plot({"long": descent(0.5, steps=30)})
    plot({"short": descent(0.1)}, ax=axes)
    axes.legend()
    assert axes.get_xlim() == (0, 30)
    assert axes.get_ylim()[0] <= 0.5**30
    assert legend(axes) == ["long", "bound", "short"]


def test_without_axes_it_opens_one_figure_and_changes_no_setting():
    pyplot.close(pyplot.figure())  # The first figure settles which backend there is.
    before = dict(matplotlib.rcParams)
    axes = lab.plot(descent(0.1))
    assert "<img" in descent(0.1)._repr_html_()
    assert pyplot.get_fignums() == [axes.figure.number]
    pyplot.close(axes.figure)
    assert dict(matplotlib.rcParams) == before


def test_every_chart_is_drawn_or_refused_beside_a_run_that_overflows():
    problem = problems.diagonal([1, 7, 30])
    methods = [algorithms.HBr(), algorithms.HeavyBall(), algorithms.HeavyBall(step=1e60)]
    runs = [algorithms.run(method, problem, 8) for method in methods]
    drawn = []
    for name in CHARTS:
        try:
            axes = plot(runs, name)
        except LabError:
            continue
        assert all(not np.isinf(line.get_xydata()).any() for line in axes.lines), name
        drawn.append(name)
    assert len(drawn) > 12


def test_a_chart_without_roots_takes_no_room_from_its_neighbour():
    right = plot(descent(0.1), "polynomial", t=0, ax=Figure((10, 4)).subplots(1, 2)[1])
    assert right.get_tightbbox().x0 > 0.4 * right.figure.bbox.width


def test_runs_may_differ_in_their_start_and_only_some_charts_take_several_problems():
    bowl = problems.diagonal([1, 3])
    same_bowl = problems.diagonal([1, 3]).starting_at([2, -1])
    assert plot([descent(0.1, bowl), descent(0.1, same_bowl)], "path").get_aspect() == 1
    apart = [descent(0.1, bowl), descent(0.1, problems.diagonal([1, 4]))]
    assert len(curves(plot(apart))) == 2
    with pytest.raises(LabError, match="these runs are on several"):
        plot(apart, "path")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"runs": []}, "no run to plot"),
        ({"runs": LINE}, "each run must be a Run"),
        ({"runs": {"a": [1, 2]}}, "each run must be a Run"),
        ({"chart": "pth"}, "did you mean 'path'"),
        ({"chart": Figure().subplots()}, "chart must be a str"),
        ({"chart": "sweep"}, "makes runs of its own"),
        ({"t": 11}, "t must be from 0 to 10"),
        ({"ax": Figure()}, "not this Figure"),
    ],
)
def test_a_mistake_gets_its_cause(arguments, cause):
    with pytest.raises(LabError, match=cause):
        plot(**{"runs": descent(0.1), **arguments})


def test_a_run_shows_its_ending_and_a_picture():
    html = descent(0.5, steps=3)._repr_html_()
    assert "max-steps after 3 steps: distance 0.125" in html
    (png,) = re.findall(r'src="data:image/png;base64,([^"]+)"', html)
    assert pyplot.imread(io.BytesIO(base64.b64decode(png))).std() > 0


def test_a_users_names_stay_text():
    @dataclass(frozen=True)
    class Odd(algorithms.Method):
        title = r"<i>$\nonsense$"

        def move(self, now):
            raise algorithms.Stall("<u>")

    html = algorithms.run(Odd(), replace(LINE, name="<script>"))._repr_html_()
    assert set(re.findall(r"<(\w+)", html)) == {"div", "p", "strong", "span", "br", "img"}
    assert "&lt;script&gt;" in html


def test_without_matplotlib_a_run_is_text_and_plot_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    html = descent(0.5)._repr_html_()
    assert ("after 10 steps" in html, "<img" in html) == (True, False)
    with pytest.raises(LabError, match=r"pip install .*'matplotlib>="):
        lab.plot(descent(0.5))
