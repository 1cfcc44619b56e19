"""The greatest curvature along a run, and the most that its steps could bear.

Cohen, Kaur, Li, Kolter and Talwalkar, Gradient descent on neural networks typically occurs at the
edge of stability (2021).
"""

import numpy as np

from lab import algorithms
from lab.algorithms.result import Run
from lab.algorithms.training.optimiser import MAX_NOTED, Optimiser, coupled_decay
from lab.errors import LabError
from lab.problems.base import Problem, Vector
from lab.problems.linalg.lanczos import greatest_eigenvalue
from lab.problems.quadratic import Quadratic
from lab.problems.surfaces import Landscape
from lab.theory.fixed_step import stability_limit
from lab.theory.measures import check_coefficients, iterates

MAX_PRODUCTS = 30  # Up to this dimension the whole Hessian is formed; beyond, Lanczos estimates.
DIFFERENCE = 1e-6  # As a share of ‖x‖, or of 1 if that is more.


def is_rescaled(run: Run) -> bool:
    """Whether its method divides each entry of the gradient by a number of its own."""
    return isinstance(run.method, algorithms.Adam | algorithms.AdamW | algorithms.RMSprop)


def sharpness(run: Run, t: int) -> float:
    """The greatest eigenvalue of the Hessian H at xₜ, as the step from t meets it.

    Weight decay that joins the gradient is added to H. For a method that divides the gradient by a
    diagonal D, it is the eigenvalue of D⁻¹H. NaN where that overflows.
    """
    problem, ridge = run.problem, coupled_decay(run.method)
    if isinstance(problem, Quadratic) and not is_rescaled(run):
        return problem.L + ridge
    x, d = iterates(run)[t], problem.dimension
    root = np.sqrt(_divisor(run, t))

    def product(v: Vector) -> Vector:
        result = (_hessian_times(problem, x, v / root) + ridge * v / root) / root
        if not np.abs(result).max() < 1e150:
            raise OverflowError
        return result

    try:
        with np.errstate(all="ignore"):
            if d > MAX_PRODUCTS:
                return greatest_eigenvalue(product, d, MAX_PRODUCTS).value
            matrix = np.array([product(unit) for unit in np.eye(d)])
    except OverflowError:
        return np.nan
    return float(np.linalg.eigvalsh((matrix + matrix.T) / 2)[-1])


def sharpness_limits(run: Run) -> Vector:
    """For each step, the sharpness beyond which repeating that step would diverge on a quadratic.

    It is infinite for a step of 0.
    """
    method, step = run.method, run.step
    if isinstance(method, Optimiser) and method.maximize:
        raise LabError("a run that goes uphill has no limit on its sharpness")
    # An optimiser's own momentum counts: with lr held fixed, that is its m.
    if isinstance(method, algorithms.SGD):
        products = stability_limit(method.momentum, looks_ahead=method.nesterov)
    elif isinstance(method, algorithms.RMSprop):
        products = stability_limit(method.momentum)
    elif isinstance(method, algorithms.Adam | algorithms.AdamW):
        shrinkage = step * (method.weight_decay - coupled_decay(method))
        products = (2 - shrinkage) * (1 + method.beta1) / (1 - method.beta1)
    else:
        check_coefficients(run)
        products = stability_limit(run.momentum, looks_ahead=run.form.looks_ahead)
    with np.errstate(all="ignore"):
        return np.asarray(products / step)


def _divisor(run: Run, t: int) -> Vector | float:
    if not is_rescaled(run):
        return 1.0
    if not run.notes:
        raise LabError(
            f"this needs each step's divisors, which a run keeps while d × steps ≤ {MAX_NOTED:,}"
        )
    return np.asarray(run.notes[t])


def _hessian_times(problem: Problem, x: Vector, v: Vector) -> Vector:
    """Hv at x: exactly where the problem has it, or else by a central difference of gradients."""
    if isinstance(problem, Quadratic):
        return problem.hessian @ v
    if isinstance(problem, Landscape):
        return problem.hessian_times(x, v)
    h = DIFFERENCE * max(float(np.linalg.norm(x)), 1.0) / np.linalg.norm(v)
    return np.asarray((problem.gradient(x + h * v) - problem.gradient(x - h * v)) / (2 * h))
