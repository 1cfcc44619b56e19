"""What can be said without running: worst cases, rates, stability and differential equations.

`worst_case`, `lyapunov_function`, `find_cycle` and what they return are about all smooth convex
functions, `flow_of` about any function, and the rest about quadratics.

e = x − x* is the error, μ and L are the least and the
greatest eigenvalue λ, κ = L/μ and ρ = (√κ − 1)/(√κ + 1). A method takes the step γ with the
momentum m. The functions of those are for the heavy ball, or with `looks_ahead=True` for
Nesterov's method, which takes the gradient at x + m(x − x_prev).
"""

from typing import TYPE_CHECKING

from lab.lazy import lazy_exports

if TYPE_CHECKING:
    from lab.theory.complexity import guaranteed_steps, guaranteed_tuning, needed_steps
    from lab.theory.estimation.certificate import LyapunovFunction, lyapunov_function
    from lab.theory.estimation.cycles import Cycle, find_cycle
    from lab.theory.estimation.proof import Proof, worst_case_proof
    from lab.theory.estimation.simplest import simplest_worst_function
    from lab.theory.estimation.worst_case import WorstCase, worst_case
    from lab.theory.fixed_step import (
        asymptotic_rate,
        critical_momentum,
        eigenvector_condition,
        iteration_eigenvalues,
        iteration_matrix,
        regime,
        schur_bound,
        spectral_radius,
        stability_limit,
    )
    from lab.theory.flow import Flow, flow_of
    from lab.theory.lower_bounds import lower_bound
    from lab.theory.rates import chebyshev_bound, gradient_descent_bound, heavy_ball_bound
else:  # A type checker that saw __getattr__ would accept any misspelt name.
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Cycle",
    "Flow",
    "LyapunovFunction",
    "Proof",
    "WorstCase",
    "asymptotic_rate",
    "chebyshev_bound",
    "critical_momentum",
    "eigenvector_condition",
    "find_cycle",
    "flow_of",
    "gradient_descent_bound",
    "guaranteed_steps",
    "guaranteed_tuning",
    "heavy_ball_bound",
    "iteration_eigenvalues",
    "iteration_matrix",
    "lower_bound",
    "lyapunov_function",
    "needed_steps",
    "regime",
    "schur_bound",
    "simplest_worst_function",
    "spectral_radius",
    "stability_limit",
    "worst_case",
    "worst_case_proof",
]
