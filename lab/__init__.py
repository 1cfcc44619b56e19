"""Momentum Lab: why momentum methods work.

    lab.problems      what is minimised: made-up problems, your own matrix, file or function
    lab.algorithms    the methods, and `run`, which applies one to a problem
    lab.theory        what can be said without running: rates, bounds and stability
    lab.plot          draws runs on matplotlib's axes
    lab.cli           `main`, the commands of `python -m lab`

Each is imported when it is first used. What they list in `__all__` keeps working in later
versions. Bad input raises `lab.LabError`.

Example:
    >>> import lab
    >>> problem = lab.problems.geometric(d=25, mu=1, L=100)
    >>> run = lab.algorithms.run(lab.algorithms.Chebyshev(), problem, steps=27)
    >>> print(run.distance[-1] <= lab.theory.chebyshev_bound(100, 27) < 0.01)
    True
"""

from typing import TYPE_CHECKING

from lab.errors import LabError
from lab.html_views import HTML_VIEWS as _HTML_VIEWS
from lab.lazy import lazy_exports
from lab.old_names import register_old_modules
from lab.version import __version__ as __version__

__all__ = ["LabError", "plot"]


def _run_as_html(run: "algorithms.Run") -> str:
    from lab.notebook.run_view import run_as_html

    return run_as_html(run)


_HTML_VIEWS["run"] = _run_as_html
register_old_modules()

if TYPE_CHECKING:
    from lab import algorithms as algorithms
    from lab import cli as cli
    from lab import problems as problems
    from lab import theory as theory
    from lab.notebook.plotting import plot
else:  # A type checker that saw __getattr__ would accept any misspelt name.
    __getattr__, __dir__ = lazy_exports(__name__)
