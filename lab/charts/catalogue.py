"""The charts that `--chart` and lesson files can name."""

from lab.charts.chart import Chart
from lab.lazy import Catalogue

CHARTS: Catalogue[type[Chart]] = Catalogue(
    "lab.charts.kinds",
    {
        "convergence": "convergence:Convergence",
        "polynomial": "polynomial:Polynomial",
        "spectrum": "polynomial:Spectrum",
        "path": "path:Path",
        "steps": "coefficients:Steps",
        "momentum": "coefficients:Momentum",
        "semicircle": "polynomial:Semicircle",
        "growth": "coefficients:Growth",
        "lyapunov": "energy:Lyapunov",
        "energy": "energy:Energy",
        "phase": "energy:Phase",
        "rate-map": "rate_map:RateMap",
        "radius": "fixed_step:Radius",
        "unit-circle": "fixed_step:UnitCircle",
        "coordinates": "coordinates:Coordinates",
        "plane": "plane:PlaneChart",
        "chebyshev": "chebyshev:ChebyshevPolynomial",
        "potential": "energy:Potential",
        "parabolas": "parabolas:Parabolas",
        "sweep": "sweep:Sweep",
        "loss": "training:Loss",
        "sharpness": "training:Sharpness",
        "worst-cases": "worst_cases:WorstCases",
        "worst-function": "worst_function:WorstFunction",
        "multipliers": "worst_cases:Multipliers",
        "certificate": "certificate:Certificate",
        "tuning-map": "tuning_map:TuningMap",
        "cycle": "cycle:CycleChart",
    },
)
