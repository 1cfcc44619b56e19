"""What the sandbox's dialogs need of its screen, which imports them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol

from textual.app import App

from lab.experiment.experiment import Experiment
from lab.tui.app_protocols import AppForLearnerScreens
from lab.tui.experiment.controller import ExperimentController
from lab.tui.experiment.job import Display
from lab.tui.screens.dialogs import Choice
from lab.tui.widgets.bars import Footer


class Sandbox(Protocol):
    """`SandboxScreen` provides it, and documents each member."""

    lab: AppForLearnerScreens
    controller: ExperimentController
    footer: Footer

    @property
    def app(self) -> App[Any]: ...
    @property
    def setup(self) -> Experiment: ...

    def apply(self, setup: Experiment) -> None: ...
    def finished_display(self) -> Display: ...
    def run_worker(self, work: Callable[[], None], *, group: str, thread: bool) -> object: ...
    def show_notice(self, text: str) -> None: ...
    def ask(self, label: str, accept: Callable[[str], object], text: str = "") -> None: ...
    def choose(
        self,
        title: str,
        choices: Sequence[Choice],
        on_choice: Callable[[int], object],
        *,
        filters: bool = True,
    ) -> None: ...
    def pick_file(self, on_pick: Callable[[Path], object]) -> None: ...
    def confirm_overwrite(self, name: str, write: Callable[[], object]) -> None: ...
