"""The plotext adapter. If it lets bad numbers through, the whole test process aborts."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lab.charts.drawing.axis import Axis, on_rows
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Curve, Dots, Marks, Plot, Revealed, Rule
from lab.charts.drawing.raster import rasterise
from lab.charts.drawing.render import render
from lab.text.ascii import ascii_only
from lab.text.spans import format_number, plain_text, width_of

NASTY = [np.nan, np.inf, -np.inf, 1e300, -1e300, 1e-300, 5e-324, 0.0, 1.0, 1.7e308]
numbers = st.one_of(st.sampled_from(NASTY), st.floats(-3, 3), st.floats())
points = st.lists(st.tuples(numbers, numbers), max_size=12).map(lambda p: np.reshape(p, (-1, 2)).T)
axes = st.builds(Axis, numbers, numbers, st.just("x"), st.booleans(), st.booleans())
BITS = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]]


def pixels(x, y, width=10, height=5):
    """The lit dots as (x, y), with y up."""
    cells = rasterise(np.array(x, float), np.array(y, float), width, height)
    return {
        (2 * column + across, 4 * (height - row) - 1 - down)
        for (row, column), dots in np.ndenumerate(cells)
        for down in range(4)
        for across in range(2)
        if dots & BITS[down][across]
    }


@given(points, st.integers(0, 30), st.integers(0, 8))
@settings(max_examples=400)
def test_no_line_crashes_the_adapter(xy, width, height):
    assert rasterise(*xy, width, height).shape == (height, width)


@given(points, axes, axes, st.integers(0, 60), st.integers(0, 30), st.booleans(), st.booleans())
@settings(max_examples=500)
def test_any_plot_fills_its_box_exactly(xy, x, y, width, height, in_ascii, same_scale):
    pen, first = Pen("sky", "●"), xy[0][0] if xy.size else 0.0
    layers = [
        Rule(x=first, label="μ"),
        Rule(y=first, label="2/L"),
        Curve(*xy, pen, dashed=True),
        Revealed(Curve(*xy, pen), first),
        Dots(*xy, pen, pinned=True),
        Marks(xy[0], "sky"),
    ]
    same_scale &= not (x.log or y.log)
    with ascii_only(in_ascii):
        lines = render(Plot("‖e‖ of λ", x, y, layers, [], same_scale), width, height)
    assert [width_of(line) for line in lines] == [width] * height
    assert plain_text(lines).isascii() or not in_ascii


def test_a_diagonal_lights_exactly_the_diagonal():
    assert pixels([0, 1], [0, 1]) == {(i, i) for i in range(20)}


def test_a_line_from_far_outside_keeps_its_slope():
    assert pixels([-1e5, 1e5], [-1e5, 1e5]) == {(i, i) for i in range(20)}


def test_a_line_that_passes_by_draws_nothing():
    assert pixels([-1, 2], [1.5, 1.5]) == pixels([-1, 0.2], [0.5, 3]) == set()


def test_nan_breaks_a_line_and_a_lone_point_is_a_dot():
    lit = pixels([0, 5 / 19, np.nan, 1], [0, 0, 0, 1])
    assert lit == {(i, 0) for i in range(6)} | {(19, 19)}


def test_plotext_is_spared_listing_the_colour_of_each_point(monkeypatch):
    """If it is not, it has renamed a private method, and a line takes twice as long."""
    import plotext

    monkeypatch.delattr(type(plotext.figure.signal([0], [0])), "__iter__")
    assert pixels([0, 1], [0, 1], width=14, height=7) == {(i, i) for i in range(28)}


def test_thinning_keeps_a_spike_of_one_sample():
    y = np.zeros(200_001)
    y[60_000] = 1
    lit = pixels(np.linspace(0, 1, len(y)), y)
    assert lit == {(i, 0) for i in range(20)} | {(6, j) for j in range(20)}


def test_a_scribble_of_a_million_points_is_drawn():
    x, y = np.random.default_rng(0).random((2, 1_000_000))
    assert len(pixels(x, y)) > 380


@pytest.mark.parametrize("rows", [5, 8, 11, 14, 30])
@pytest.mark.parametrize("axis", [Axis(-1.1, 1.1), Axis(0, 53), Axis(1e-16, 3, log=True)])
def test_y_ticks_are_evenly_spaced_and_nothing_is_cut_off(axis, rows):
    widened, ticks = on_rows(axis, rows)
    assert widened.low <= axis.low < axis.high <= widened.high
    at = np.rint(widened.place([value for value, _ in ticks]) * (4 * rows - 1)) // 4
    assert len(set(np.diff(at))) == 1
    assert [float(label) for _, label in ticks] == pytest.approx([value for value, _ in ticks])


@given(st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300))
def test_a_short_number_is_right_to_three_digits(value):
    assert float(format_number(value)) == pytest.approx(value, rel=5.1e-3, abs=1e-320)
    assert len(format_number(value)) <= 10
