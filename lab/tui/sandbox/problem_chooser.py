"""Choosing the sandbox's problem: typed eigenvalues, a function, a file, or a built-in one."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from lab.experiment.default_methods import SELF_TUNING_METHOD, USUAL_METHODS, default_methods
from lab.experiment.experiment import numbered
from lab.experiment.own_code import is_code_file
from lab.experiment.problem_source import ProblemSource
from lab.experiment.sandbox import editing
from lab.experiment.spec import summary
from lab.problems import Quadratic
from lab.problems.catalogue import PROBLEMS
from lab.tui.sandbox.own_code import apply_and_run_code
from lab.tui.sandbox.protocol import Sandbox
from lab.tui.screens.dialogs import Choice

MAX_PREFILLED_EIGENVALUES = 40


def choose_problem(sandbox: Sandbox) -> None:
    """List the ways to a problem that the policy allows, and follow the one that is chosen."""
    ways: dict[Choice, Callable[[], object]] = {}
    typed_list = Choice("eigenvalues", "Type a list; H is that diagonal.")
    ways[typed_list] = partial(_ask_for_eigenvalues, sandbox)
    if sandbox.lab.policy.own_machine:
        any_file = Choice("pick a file", "A matrix, eigenvalues, a table or your own .py file.")
        ways[any_file] = lambda: sandbox.pick_file(partial(_use_file, sandbox))
        ways[Choice("type a path")] = partial(_ask_for_path, sandbox)
    typed_function = Choice("function", "Type f in x and y, or in x1, x2, …")
    ways[typed_function] = partial(_ask_for_function, sandbox)
    for path in sandbox.lab.policy.only_files or ():
        ways[Choice(path.name, "From your lecturer.")] = partial(_use_file, sandbox, path)
    for name, build in PROBLEMS.items():
        ways[Choice(name, summary(build))] = partial(_use_source, sandbox, ProblemSource(name))
    choices = list(ways)
    sandbox.choose("Choose a problem", choices, lambda index: ways[choices[index]]())


def _ask_for_eigenvalues(sandbox: Sandbox) -> None:
    sandbox.ask(
        "Eigenvalues, such as 1,4,9",
        lambda text: _use_source(sandbox, ProblemSource(eigenvalues=text)),
        _present_eigenvalues(sandbox),
    )


def _ask_for_function(sandbox: Sandbox) -> None:
    sandbox.ask(
        "A function, such as x^4 - x^2 + y^2",
        lambda text: _use_source(sandbox, ProblemSource(function=text)),
        sandbox.setup.source.function or "",
    )


def _present_eigenvalues(sandbox: Sandbox) -> str:
    """The eigenvalues of the problem on screen, if they are known and few enough to edit."""
    scene = sandbox.controller.scene
    problem = scene.problem if scene else None
    if not isinstance(problem, Quadratic) or problem.dimension > MAX_PREFILLED_EIGENVALUES:
        return ""
    eigenvalues = problem.eigenvalues
    return "" if eigenvalues is None else ",".join(f"{value:.4g}" for value in eigenvalues)


def _ask_for_path(sandbox: Sandbox) -> None:
    sandbox.ask(
        "The file's path", lambda text: _use_file(sandbox, Path(os.path.expanduser(text.strip())))
    )


def _use_file(sandbox: Sandbox, path: Path) -> None:
    _use_source(sandbox, ProblemSource(file=str(path)))


def _use_source(sandbox: Sandbox, source: ProblemSource) -> None:
    """Change the problem. Methods that were never chosen give way to some that can run on it."""
    setup = editing.with_problem(sandbox.setup, source)
    if setup.methods == USUAL_METHODS and source.file is None:
        problem = setup.source.build({}, sandbox.lab.policy.limits)
        setup = editing.with_methods(setup, default_methods(problem))
    elif setup.methods == USUAL_METHODS and is_code_file(source.file):
        setup = editing.with_methods(setup, numbered([SELF_TUNING_METHOD]))
    apply_and_run_code(sandbox, setup)
