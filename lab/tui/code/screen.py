"""A code exercise: the task, an editor on the learner's file, and the verdict with its chart."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Container, Vertical
from textual.message import Message

from lab.course.code_exercise import CodeExercise
from lab.errors import LabError
from lab.learner_code.verdict import CodeVerdict
from lab.text.spans import Line, Span
from lab.text.wrap import wrap
from lab.tui.app_protocols import AppForLearnerScreens
from lab.tui.code.editor import CodeEditor
from lab.tui.code.take_home_screen import TakeHomeScreen
from lab.tui.code.text import chart_lines, short_path, task_lines, verdict_lines
from lab.tui.code.views import CurvesView, Excerpt, FileBar
from lab.tui.screens.base import LabScreen
from lab.tui.screens.dialogs import TextScreen
from lab.tui.widgets.bars import MIN_COLUMNS, MIN_ROWS, Heading
from lab.tui.widgets.bindings import KeyHint, priority_bindings
from lab.tui.widgets.queued_keys import wait_for_queued_keys

WATCH_SECONDS = 0.2
WIDE_COLUMNS = 120
FULL_CHART_ROWS = 15


def code_screen_for(lab: AppForLearnerScreens, exercise: CodeExercise) -> LabScreen:
    """The editor on the learner's own machine, and in a seat the task to take home."""
    return CodeScreen(lab, exercise) if lab.policy.own_machine else TakeHomeScreen(exercise)


@dataclass
class Judged(Message):
    """From the worker: the verdict on `source`, or why there is none."""

    cancel: threading.Event
    source: str
    result: CodeVerdict | LabError


class CodeScreen(LabScreen):
    """The editor of a code exercise.

    Every edit is saved at once. Ctrl+S judges the code, and so does a save from outside.
    """

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("ctrl+s,f2", "judge"),
        ("ctrl+o,f4", "show_all"),
    )

    def __init__(self, lab: AppForLearnerScreens, exercise: CodeExercise) -> None:
        assert lab.policy.own_machine
        super().__init__()
        self.lab, self.exercise = lab, exercise
        self.draft = lab.code_drafts.open(exercise.path, f"{exercise.part.task.starter.strip()}\n")
        self.verdict: CodeVerdict | None = None
        self._cancel: threading.Event | None = None
        """Set it to end the judging that is under way. None while there is none."""
        self._guidance_shown = ""
        self.editor = CodeEditor(self.draft.text)
        self._task_text = Excerpt(partial(task_lines, exercise), "task")
        self._verdict_text = Excerpt(self._verdict_lines, "verdict")
        self._chart = CurvesView()
        self.focused = self.editor

    @property
    def is_judging(self) -> bool:
        return self._cancel is not None

    def heading(self) -> Heading:
        status = [Span("✓ solved", "good")] if self._is_shown_solved else []
        return Heading([self.exercise.lesson.title, "Your code"], status)

    def body(self) -> ComposeResult:
        with Container(id="code"):
            yield self._task_text
            yield Vertical(FileBar(self.draft.path, self.editor), self.editor, id="file")
            yield Container(self._verdict_text, self._chart, id="result")

    def key_hints(self) -> Sequence[KeyHint]:
        return [
            KeyHint("ctrl+s", "save and judge", "screen.judge"),
            KeyHint("ctrl+o", "read all", "screen.show_all"),
            KeyHint("ctrl+z", "undo", "focused.undo", drop_rank=1),
            KeyHint("esc", "cancel" if self.is_judging else "back to the page", "screen.back"),
        ]

    def guidance(self) -> str:
        if self.draft.failure:
            return (
                f"Cannot save your code: {self.draft.failure}. The lab keeps trying, "
                "and prints the code if you quit before it succeeds."
            )
        return self.draft.remark

    def on_mount(self) -> None:
        # It has had the keys from the start, but shows its cursor only once it is told so.
        self.editor.post_message(events.Focus())
        self.editor.move_cursor(self.editor.document.end)
        self.set_interval(WATCH_SECONDS, self._watch_file)

    def on_unmount(self) -> None:
        self._stop_judging()
        self.draft.edit(self.editor.text)

    def on_text_area_changed(self) -> None:
        self.draft.edit(self.editor.text)
        self.show_change()

    def on_text_area_selection_changed(self) -> None:
        self.request_redraw()

    def redraw(self) -> None:
        is_held_back = self.exercise.session.place in self.lab.progress.being_saved
        self._chart.curves = self.verdict.curves if self.verdict and not is_held_back else None
        self._guidance_shown = self.guidance()
        self._share_out_room()
        super().redraw()

    async def action_back(self) -> None:  # type: ignore[override]
        await self._take_typing()
        if self.is_judging:
            self._stop_judging()
            self.show_notice("Cancelled. That counts as no attempt.")
        else:
            super().action_back()

    async def action_judge(self) -> None:
        await self._take_typing()
        self._start_judging()

    async def action_show_all(self) -> None:
        await self._take_typing()
        self.app.push_screen(TextScreen("The task and the verdict", self._everything))

    def on_judged(self, judged: Judged) -> None:
        if judged.cancel is not self._cancel:
            return
        self._cancel = None
        if isinstance(judged.result, LabError):
            self.show_notice(f"Cannot judge your code: {judged.result}")
            return
        self.verdict = judged.result
        self.exercise.record(judged.source, self.verdict)
        if self.verdict.line and judged.source == self.editor.text:
            self.editor.go_to_line(self.verdict.line)
        self.show_change()

    @property
    def _is_shown_solved(self) -> bool:
        session = self.exercise.session
        return session.is_solved and session.place not in self.lab.progress.being_saved

    def _share_out_room(self) -> None:
        """Put the editor beside the texts and the chart, or on a narrow screen between them."""
        columns, rows = self.app.size
        is_wide, has_result = columns >= WIDE_COLUMNS, self.is_judging or self.verdict is not None
        self.set_class(is_wide, "wide")
        self.set_class(bool(self.verdict and self.verdict.curves), "charted")
        if has_result:
            self._task_text.most_rows = rows // 4 if is_wide else rows // 8
        else:
            self._task_text.most_rows = rows - 4 if is_wide else rows // 3
        self._verdict_text.most_rows = rows // 3
        # Under the cover of a small window, q quits as the cover says.
        self.editor.read_only = columns < MIN_COLUMNS or rows < MIN_ROWS

    async def _take_typing(self) -> None:
        await wait_for_queued_keys(self.editor)
        self.draft.edit(self.editor.text)

    def _watch_file(self) -> None:
        self.draft.edit(self.editor.text)
        if self.draft.take_outside_save():
            self.editor.replace_all(self.draft.text)
            self._start_judging()
        elif self.guidance() != self._guidance_shown:
            self.request_redraw()
        self.draft.retry()

    def _start_judging(self) -> None:
        self._stop_judging()
        self._cancel = threading.Event()
        self.run_worker(partial(self._judge, self.draft.text, self._cancel), thread=True)
        self.show_change()

    def _stop_judging(self) -> None:
        if self._cancel:
            self._cancel.set()
            self._cancel = None

    def _judge(self, source: str, cancel: threading.Event) -> None:
        """Judge `source`, on the worker's thread."""
        from lab.learner_code.process import Cancelled

        try:
            result: CodeVerdict | LabError = self.exercise.judge(source, cancel=cancel)
        except Cancelled:
            return
        except LabError as error:
            result = error
        self.post_message(Judged(cancel, source, result))

    def _verdict_lines(self, width: int) -> list[Line]:
        if self.is_judging:
            return [[Span("Running your code...", "accent")]]
        if not self.verdict:
            return []
        if self.exercise.session.place in self.lab.progress.being_saved:
            return [[Span("Saving your answer...", "muted")]]
        return verdict_lines(self.exercise, self.verdict, width)

    def _everything(self, width: int) -> list[Line]:
        """The task, the chart and the verdict, with nothing cut short."""
        lines = task_lines(self.exercise, width)
        where = f"Saving {short_path(self.draft.path)} in your own editor also judges it."
        lines += [[], *wrap([Span(where, "muted")], width)]
        if curves := self._chart.curves:
            lines += [[], *chart_lines(curves, width, FULL_CHART_ROWS)]
        if verdict := self._verdict_lines(width):
            lines += [[], *verdict]
        return lines
