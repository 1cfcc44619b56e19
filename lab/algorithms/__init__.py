"""The methods, and the one loop that runs them: `run(method, problem)` gives a `Run`.

Nearly every method is a rule for the step γ and the momentum m in

    x ← x − γg + m(x − x_prev)

Here g is the gradient, e = x − x* the error, and _prev marks the step before.
μ and L are the least and the greatest curvature, and κ = L/μ. Guarantees hold in exact arithmetic,
for the default options.
"""

from typing import TYPE_CHECKING

from lab.lazy import lazy_exports

if TYPE_CHECKING:
    from lab.algorithms.descent import GradientDescent, Schedule
    from lab.algorithms.friction import AGDr, HBr
    from lab.algorithms.krylov import ConjugateGradient, Minres, QMinimization
    from lab.algorithms.loop import run
    from lab.algorithms.method import Cost, Method, Move, Stall, State
    from lab.algorithms.momentum import Chebyshev, HeavyBall, Nesterov
    from lab.algorithms.optimised import OptimisedGradient, TripleMomentum
    from lab.algorithms.plane_search import PlaneSearch
    from lab.algorithms.polyak import AdaptiveHeavyBall, Polyak
    from lab.algorithms.polynomial import Polynomial
    from lab.algorithms.result import Run, Status
    from lab.algorithms.schedules import BarzilaiBorwein, Cosine, CyclicHeavyBall, Silver
    from lab.algorithms.scipy_adapter import scipy_method
    from lab.algorithms.scipy_solvers import ScipyCG, ScipyLBFGS
    from lab.algorithms.step_form import StepForm
    from lab.algorithms.training.adam import Adam, AdamW
    from lab.algorithms.training.rmsprop import RMSprop
    from lab.algorithms.training.sgd import SGD
    from lab.algorithms.young import Young
else:  # A type checker that saw __getattr__ would accept any misspelt name.
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "SGD",
    "AGDr",
    "Adam",
    "AdamW",
    "AdaptiveHeavyBall",
    "BarzilaiBorwein",
    "Chebyshev",
    "ConjugateGradient",
    "Cosine",
    "Cost",
    "CyclicHeavyBall",
    "GradientDescent",
    "HBr",
    "HeavyBall",
    "Method",
    "Minres",
    "Move",
    "Nesterov",
    "OptimisedGradient",
    "PlaneSearch",
    "Polyak",
    "Polynomial",
    "QMinimization",
    "RMSprop",
    "Run",
    "Schedule",
    "ScipyCG",
    "ScipyLBFGS",
    "Silver",
    "Stall",
    "State",
    "Status",
    "StepForm",
    "TripleMomentum",
    "Young",
    "run",
    "scipy_method",
]
