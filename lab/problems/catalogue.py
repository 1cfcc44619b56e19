"""The problems that `--problem` and lesson files can name."""

from collections.abc import Callable

from lab.lazy import Catalogue
from lab.problems.base import Problem

PROBLEMS: Catalogue[Callable[..., Problem]] = Catalogue(
    "lab.problems",
    {
        "geometric": "spectra:geometric",
        "uniform": "spectra:uniform",
        "clustered": "spectra:clustered",
        "two-interval": "spectra:two_interval",
        "poisson": "models:poisson",
        "worst-case": "models:worst_case",
        "regression": "models:regression",
        "badly-scaled": "models:badly_scaled",
        "tilted": "models:tilted",
        "logistic": "classification:logistic",
        "log-sum-exp": "smooth:log_sum_exp",
        "rosenbrock": "smooth:rosenbrock",
        "cycling": "smooth:cycling",
        "creased": "smooth:creased",
        "himmelblau": "surfaces:himmelblau",
        "saddle": "surfaces:saddle",
        "beale": "surfaces:beale",
        "rastrigin": "surfaces:rastrigin",
    },
)
