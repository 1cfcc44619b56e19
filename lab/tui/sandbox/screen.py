"""The sandbox: any problem, any methods, any charts. This is its layout and its keys."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, ClassVar, get_origin

from textual.app import ComposeResult
from textual.binding import BindingType

from lab.algorithms.catalogue import METHODS
from lab.algorithms.formula_method import check_formula
from lab.charts.remarks import problem_facts
from lab.course.setups import command_line
from lab.errors import LabError
from lab.experiment.experiment import Experiment
from lab.experiment.outcome import Outcome
from lab.experiment.parameters import with_value
from lab.experiment.sandbox import editing
from lab.experiment.sandbox.fields import SandboxField
from lab.experiment.spec import format_value, summary
from lab.text.spans import Span
from lab.tui.app_protocols import AppForLearnerScreens
from lab.tui.experiment.controller import ExperimentController
from lab.tui.experiment.formula_screen import FormulaScreen
from lab.tui.sandbox.command_line import CommandLine
from lab.tui.sandbox.controls import Controls, FieldRow, TitleRow, control_rows
from lab.tui.sandbox.details import details_screen
from lab.tui.sandbox.export import export_results
from lab.tui.sandbox.mouse_screen import MouseScreen
from lab.tui.sandbox.own_code import check_code_is_allowed, ways_to_a_method
from lab.tui.sandbox.problem_chooser import choose_problem
from lab.tui.sandbox.save_watcher import SaveWatcher
from lab.tui.sandbox.saved_setups import open_setup, save_setup
from lab.tui.screens.dialogs import Choice, ChoiceScreen, confirmation
from lab.tui.screens.file_picker import pick_file
from lab.tui.screens.filtered_choices import FilteredChoiceScreen
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import BACK, HELP, QUIT, WHILE_TYPING, KeyHint, priority_bindings
from lab.tui.widgets.layout import Column, Row


class SandboxScreen(MouseScreen):
    """Opens on `setup`, at step `t` or at its last."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("m", "add_method"),
        ("x", "remove_method"),
        ("o", "tune_method"),
        ("r", "reset"),
        ("y", "copy_command"),
        ("e", "export"),
        ("w", "save_setup"),
        ("l", "open_setup"),
        ("i", "show_details"),
    )

    def __init__(self, lab: AppForLearnerScreens, setup: Experiment, t: int | None = None) -> None:
        super().__init__(ExperimentController(setup, lab.policy.limits))
        self.lab = lab
        self._opening_setup = setup
        self._opening_t = t
        self._save_watcher = SaveWatcher(self.set_interval, self._reload)

    @property
    def selected_row(self) -> TitleRow | FieldRow:
        rows = control_rows(self.controller)
        return rows[min(self.controller.selected, len(rows) - 1)]

    def on_mount(self) -> None:
        self._save_watcher.watch(self.setup.code_files)

    def _reload(self, path: str) -> None:
        self.controller.invalidate()
        self.show_notice(f"Reloaded {path}")

    def body(self) -> ComposeResult:
        with Row(id="body"):
            yield Column(Controls(lambda: self.controller), self.prompt, id="side")
            yield Column(self.charts, self.timeline, id="experiment")
        yield CommandLine(lambda: self.controller)

    def heading(self) -> Heading:
        status = []
        if scene := self.controller.scene:
            if not self.controller.error:
                status.append(Span(problem_facts(scene.problem), "muted"))
            if count := len(scene.problem.notes):
                noun = "note" if count == 1 else "notes"
                status.append(Span(f"  {count} {noun}: i", "accent"))
        return Heading(["Sandbox"], status)

    def key_hints(self) -> Sequence[KeyHint]:
        if self.is_typing:
            return WHILE_TYPING
        hints = [
            KeyHint("space", "step", "screen.step(1)", drop_rank=1),
            KeyHint("p", "pause" if self.player.is_playing else "play", "screen.play", drop_rank=5),
            KeyHint("enter", "change", "screen.type_value"),
            KeyHint("m", "add", "screen.add_method"),
        ]
        if self.selected_row.method is not None:
            hints.append(KeyHint("x", "remove", "screen.remove_method", drop_rank=1))
            hints.append(KeyHint("o", "optimal", "screen.tune_method", drop_rank=1))
        return [
            *hints,
            *self.undo_hints(),
            *self.pick_hints(),
            KeyHint("c", "charts", "screen.choose_chart", drop_rank=2),
            KeyHint("e", "export", "screen.export", drop_rank=3),
            KeyHint("w", "save", "screen.save_setup", drop_rank=4),
            KeyHint("l", "open", "screen.open_setup", drop_rank=6),
            KeyHint("i", "details", "screen.show_details", drop_rank=7),
            BACK._replace(drop_rank=8),
            HELP,
            QUIT,
        ]

    def opening_step(self, outcome: Outcome) -> int:
        return outcome.last if self._opening_t is None else self._opening_t

    def selectable_count(self) -> int:
        return len(control_rows(self.controller))

    def show_setup(self, setup: Experiment) -> None:
        """Put a set-up on screen. Raises LabError if it names a file that the policy forbids."""
        check_code_is_allowed(self.lab.policy, setup)
        allowed = self.lab.policy.only_files
        if allowed is not None and not setup.source.paths <= set(map(str, allowed)):
            raise LabError("that file is not on offer in this workshop")
        self.controller.set_experiment(setup)
        self.lab.last_setup = setup
        self._save_watcher.watch(setup.code_files)
        self.show_change()

    def choose(
        self,
        title: str,
        choices: Sequence[Choice],
        on_choice: Callable[[int], object],
        *,
        filters: bool = True,
    ) -> None:
        """Open a list to choose from. A LabError from `on_choice` becomes a notice."""
        kind = FilteredChoiceScreen if filters else ChoiceScreen
        self.app.push_screen(kind(title, choices, self._errors_as_notices()(on_choice)))

    def pick_file(self, on_pick: Callable[[Path], object]) -> None:
        """Open the working folder to pick from. A LabError from `on_pick` becomes a notice."""
        pick_file(self.app, Path.cwd(), self._errors_as_notices()(on_pick))

    def confirm_overwrite(self, name: str, write: Callable[[], object]) -> None:
        """Say that `name` exists, and call `write` only if the learner agrees."""
        dialog = confirmation(
            f"{name} exists",
            no=Choice("Keep it", "and save nothing"),
            yes=Choice("Overwrite it"),
            on_yes=self._errors_as_notices()(write),
        )
        self.app.push_screen(dialog)

    def edit_selected(self) -> None:
        row = self.selected_row
        if isinstance(row, FieldRow):
            self._edit_field(row.field)
        elif row.kind == "problem":
            choose_problem(self)
        elif row.method is None:
            self.action_add_method()
        else:
            self._choose_method(row.method)

    def action_turn(self, direction: int) -> None:
        row = self.selected_row
        with self._errors_as_notices():
            if not isinstance(row, FieldRow):
                raise LabError("Press Enter to choose.")
            self._apply_keeping_charts(row.field.turned(direction), self.arrow_gesture(direction))

    def action_add_method(self) -> None:
        self._choose_method(len(self.controller.experiment.methods))

    def action_remove_method(self) -> None:
        self._change_selected_method(editing.without_method)

    def action_tune_method(self) -> None:
        self._change_selected_method(editing.optimally_tuned)

    def action_set_options(self, key: str, taken: list[tuple[str, str, float]]) -> None:
        setup = self.setup
        for owner, name, value in taken:
            setup = with_value(setup, key, owner, name, format_value(value))
        self.apply(setup)

    def action_move_run(self, key: str, step: float, momentum: float) -> None:
        with self._errors_as_notices():
            self.apply(editing.with_coefficients(self.setup, key, step, momentum))

    def action_reset(self) -> None:
        self.apply(self._opening_setup)

    def action_copy_command(self) -> None:
        self.app.copy_to_clipboard(command_line(self.setup))
        self.show_notice("The command was sent to your terminal's clipboard.")

    def action_export(self) -> None:
        with self._errors_as_notices():
            export_results(self)

    def action_save_setup(self) -> None:
        save_setup(self)

    def action_open_setup(self) -> None:
        with self._errors_as_notices():
            open_setup(self)

    def action_show_details(self) -> None:
        with self._errors_as_notices():
            self.app.push_screen(details_screen(self))

    def _edit_field(self, field: SandboxField) -> None:
        """Ask for a field's value: in the editor if it is a formula, and else at the prompt."""
        is_formula = get_origin(field.option.type) is Annotated

        def accept(text: str) -> None:
            if is_formula:
                check_formula(field.label, text)
            self._apply_keeping_charts(field.typed(text, self.controller.constants))

        if is_formula:
            self.app.push_screen(FormulaScreen(field.label, field.shown, accept))
        elif field.option.words:
            self.ask(f"{field.label}: {', '.join(field.option.words)}, or a number", accept)
        elif field.stops:
            self.ask(f"{field.label}: {', '.join(field.stops)}", accept)
        else:
            # A number is typed anew, and a list is edited.
            text = "" if field.option.type in (int, float) else field.text
            self.ask(f"{field.label}, or nothing for the default", accept, text or "")

    def _apply_keeping_charts(self, experiment: Experiment, gesture: object = None) -> None:
        """Apply what a field returns, which does not know the charts' order on screen."""
        self.apply(replace(experiment, charts=self.setup.charts), gesture)

    def _choose_method(self, index: int) -> None:
        """List the methods, and put the one chosen at `index`, which may be one past the last."""
        choices = [Choice(name, summary(method)) for name, method in METHODS.items()]

        own_ways = ways_to_a_method(self, index)
        choices += own_ways

        def on_choice(chosen: int) -> None:
            self.lab.policy.limits.check("methods", index + 1)
            if choices[chosen] in own_ways:
                own_ways[choices[chosen]]()
                return
            self.apply(editing.with_new_method(self.setup, index, choices[chosen].name))
            method_of_each_row = [row.method for row in control_rows(self.controller)]
            self.controller.selected = method_of_each_row.index(index)

        self.choose("Choose a method", choices, on_choice)

    def _change_selected_method(self, change: Callable[[Experiment, int], Experiment]) -> None:
        index = self.selected_row.method
        with self._errors_as_notices():
            if index is None:
                raise LabError("First choose a method with ↑ ↓.")
            self.apply(change(self.setup, index))
