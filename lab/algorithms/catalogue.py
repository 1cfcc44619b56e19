"""The registry of methods. Specs, listings, the closing page and the shared tests all read it."""

from lab.algorithms.method import Method
from lab.errors import check_choice
from lab.lazy import Catalogue

METHODS: Catalogue[type[Method]] = Catalogue(
    "lab.algorithms",
    {
        "gradient-descent": "descent:GradientDescent",
        "schedule": "descent:Schedule",
        "heavy-ball": "momentum:HeavyBall",
        "nesterov": "momentum:Nesterov",
        "chebyshev": "momentum:Chebyshev",
        "young": "young:Young",
        "polyak": "polyak:Polyak",
        "adaptive-heavy-ball": "polyak:AdaptiveHeavyBall",
        "q-minimization": "krylov:QMinimization",
        "conjugate-gradient": "krylov:ConjugateGradient",
        "minres": "krylov:Minres",
        "hbr": "friction:HBr",
        "agdr": "friction:AGDr",
        "ogm": "optimised:OptimisedGradient",
        "triple-momentum": "optimised:TripleMomentum",
        "plane-search": "plane_search:PlaneSearch",
        "barzilai-borwein": "schedules:BarzilaiBorwein",
        "silver": "schedules:Silver",
        "cyclic-heavy-ball": "schedules:CyclicHeavyBall",
        "cosine": "schedules:Cosine",
        "sgd": "training.sgd:SGD",
        "adam": "training.adam:Adam",
        "adamw": "training.adam:AdamW",
        "rmsprop": "training.rmsprop:RMSprop",
        "scipy-cg": "scipy_solvers:ScipyCG",
        "scipy-lbfgs": "scipy_solvers:ScipyLBFGS",
        "formula": "formula_method:Formula",
    },
)


def method_class(name: str) -> type[Method]:
    """The class that a name stands for."""
    check_choice("method", name, METHODS)
    return METHODS[name]
