"""Pictures of f over a plane, from few of its values. How few follows from the problem's size."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from lab.errors import LabError
from lab.problems import Problem, Quadratic
from lab.problems.base import Vector

Surface = Callable[[Vector, Vector], Vector]

# Nodes along a side of the grid on which f is evaluated.
MOST_NODES = 21
FEWEST_NODES = 9
QUADRATIC_NODES = 4  # A cubic spline through four values of a quadratic is that quadratic.
# Work is counted in entries of a matrix that multiplies a vector.
WORK_PER_PICTURE = 1_000_000_000
WORK_PER_ROW_OR_COORDINATE = 10
OVERFLOW = 1e300


def nodes_for(problem: Problem) -> int:
    """How many nodes a side a picture of f can afford. Raises LabError if that is too few."""
    if isinstance(problem, Quadratic):
        return QUADRATIC_NODES
    affordable = math.isqrt(WORK_PER_PICTURE // work_per_value(problem))
    if affordable < FEWEST_NODES:
        raise LabError("f is too costly to draw; choose a smaller problem")
    return min(affordable, MOST_NODES)


def interpolated(function: Surface, nodes: int) -> Surface:
    """A smooth function on any even grid, from a spline through `nodes` × `nodes` of its values."""
    from scipy.interpolate import RectBivariateSpline

    unit = np.linspace(0, 1, nodes)

    @lru_cache(maxsize=2)
    def spline_over(left: float, right: float, bottom: float, top: float) -> RectBivariateSpline:
        grid = np.meshgrid(np.linspace(left, right, nodes), np.linspace(bottom, top, nodes))
        values = function(*grid)
        finite = np.abs(values) < OVERFLOW
        capped = np.where(finite, values, values[finite].max(initial=0))
        return RectBivariateSpline(unit, unit, capped)

    def on_grid(x: Vector, y: Vector) -> Vector:
        spline = spline_over(x[0], x[-1], y[0], y[-1])
        return np.asarray(spline(np.linspace(0, 1, len(y)), np.linspace(0, 1, len(x))))

    return on_grid


def value_or_nan(problem: Problem, *coordinates: float) -> float:
    """f at a point, or NaN where a user's own f refuses the point as outside its domain."""
    try:
        return problem.value(np.array(coordinates))
    except LabError:
        return math.nan


def work_per_value(problem: Problem) -> int:
    """What one value of f costs. A sparse matrix counts only the entries that it stores."""
    from lab.problems.classification import Logistic
    from lab.problems.smooth import LogSumExp

    match problem:
        case Logistic(features=matrix) | LogSumExp(slopes=matrix):
            rows_and_columns = sum(matrix.shape)
            return int(matrix.size + WORK_PER_ROW_OR_COORDINATE * rows_and_columns)
        case _:
            return WORK_PER_ROW_OR_COORDINATE * problem.dimension
