"""What is minimised: made-up problems, and your own matrix, file or function.

    geometric, uniform, clustered, two_interval, diagonal    quadratics with a chosen spectrum
    poisson, worst_case, regression, badly_scaled            quadratics from a model
    logistic, log_sum_exp, rosenbrock, cycling, creased      other smooth functions
    himmelblau, saddle, beale, rastrigin                     surfaces that are not convex
    from_matrix, load, from_function                         your own
    jacobi_preconditioned                                    any quadratic, in better units

Each returns a `Problem`. Throughout, x* is a minimiser and f* = f(x*), e = x − x* is the error,
μ and L are the least and the greatest curvature, and κ = L/μ.
"""

from typing import TYPE_CHECKING

from lab.lazy import lazy_exports

if TYPE_CHECKING:
    from lab.problems.arithmetic import Arithmetic
    from lab.problems.base import Problem, Reading
    from lab.problems.classification import logistic
    from lab.problems.files import load
    from lab.problems.fitted import Fitted
    from lab.problems.function import from_function
    from lab.problems.linalg.operators import Hessian
    from lab.problems.matrix import from_matrix
    from lab.problems.models import badly_scaled, poisson, regression, worst_case
    from lab.problems.preconditioning import Preconditioned, jacobi_preconditioned
    from lab.problems.quadratic import Quadratic
    from lab.problems.smooth import creased, cycling, log_sum_exp, rosenbrock
    from lab.problems.spectra import clustered, diagonal, geometric, two_interval, uniform
    from lab.problems.surfaces import beale, himmelblau, rastrigin, saddle
else:  # A type checker that saw __getattr__ would accept any misspelt name.
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Arithmetic",
    "Fitted",
    "Hessian",
    "Preconditioned",
    "Problem",
    "Quadratic",
    "Reading",
    "badly_scaled",
    "beale",
    "clustered",
    "creased",
    "cycling",
    "diagonal",
    "from_function",
    "from_matrix",
    "geometric",
    "himmelblau",
    "jacobi_preconditioned",
    "load",
    "log_sum_exp",
    "logistic",
    "poisson",
    "rastrigin",
    "regression",
    "rosenbrock",
    "saddle",
    "two_interval",
    "uniform",
    "worst_case",
]
