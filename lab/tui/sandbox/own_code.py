"""The user's Python files in the sandbox: choosing them, and agreeing to run them."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from lab.errors import LabError
from lab.experiment.experiment import Experiment
from lab.experiment.own_code import is_code_file
from lab.experiment.sandbox import editing
from lab.learner_code.own_files import OwnFiles
from lab.tui.policy import Policy
from lab.tui.sandbox.protocol import Sandbox
from lab.tui.screens.dialogs import Choice

PICK_A_FILE = Choice("pick a .py file", "Your own method(problem). It runs again when you save.")
TYPE_A_PATH = Choice("type a .py path")


def check_code_is_allowed(policy: Policy, setup: Experiment) -> None:
    """Refuse a set-up that names code, unless this is the learner's own machine."""
    if setup.code_files and not policy.own_machine:
        raise LabError("code runs only on your own machine, never in a workshop")


def apply_and_run_code(sandbox: Sandbox, setup: Experiment) -> None:
    """Put a set-up on screen whose Python files, if it has any, the learner has asked to run."""
    check_code_is_allowed(sandbox.lab.policy, setup)
    if setup.code_files:
        own_code = sandbox.setup.own_code or OwnFiles()
        own_code.allow(setup.code_files)
        setup = replace(setup, own_code=own_code)
    sandbox.apply(setup)


def apply_after_asking(sandbox: Sandbox, setup: Experiment) -> None:
    """Put a saved set-up on screen. If it names Python files, first ask whether to run them."""
    check_code_is_allowed(sandbox.lab.policy, setup)
    if not setup.code_files:
        sandbox.apply(setup)
        return
    paths = ", ".join(os.path.abspath(os.path.expanduser(path)) for path in setup.code_files)
    choices = [Choice("Do not open it"), Choice("Run the code", f"with your rights: {paths}")]

    def on_choice(index: int) -> None:
        if index:
            apply_and_run_code(sandbox, setup)

    sandbox.choose("This set-up runs Python code", choices, on_choice, filters=False)


def ways_to_a_method(sandbox: Sandbox, index: int) -> dict[Choice, Callable[[], object]]:
    """The menu's entries that put a file's method at `index`. A seat has none."""
    if not sandbox.lab.policy.own_machine:
        return {}

    def use(path: str) -> None:
        if not is_code_file(path):
            raise LabError("a method's file must end in .py")
        if not os.path.isfile(os.path.expanduser(path)):
            raise LabError(f"there is no file {path!r}")
        apply_and_run_code(sandbox, editing.with_file_method(sandbox.setup, index, path))

    def use_picked(path: Path) -> None:
        use(os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path))

    return {
        PICK_A_FILE: lambda: sandbox.pick_file(use_picked),
        TYPE_A_PATH: lambda: sandbox.ask("The method's file", lambda text: use(text.strip())),
    }
