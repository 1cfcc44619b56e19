"""A poll for the projector: a question, and the spread of first answers as they come."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType

from lab.course.lessons.exercises.parts import Code
from lab.course.lessons.prose import typeset
from lab.text.spans import Line, Span, fit_with_ellipsis, width_of
from lab.text.wrap import wrap
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.poll import Bar, Poll
from lab.tui.classroom.projected_screen import ProjectedScreen
from lab.tui.classroom.survey import Survey
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import BACK, HELP, KeyHint, priority_bindings
from lab.tui.widgets.lines import indented, printable_line
from lab.tui.widgets.scrolling_text import ScrollingView

MAX_TEXT_WIDTH = 110
MARGIN = 2
_FIGURES_WIDTH = len(" 300  100%")
_MAX_THICKNESS = 4


class PollScreen(ProjectedScreen):
    """Shows one part at a time. `survey` gives the class as it is now."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("r", "reveal"),
        ("n", "change_part(1)"),
        ("N", "change_part(-1)"),
        ("i", "invite"),
        ("pagedown,down", "scroll_text(1)"),
        ("pageup,up", "scroll_text(-1)"),
    )

    def __init__(
        self,
        page: CoursePage,
        survey: Callable[[], Survey],
        invite: Callable[[CoursePage], object] | None,
        index: int = 0,
    ) -> None:
        super().__init__()
        self._scope = page.page.opening_scope()
        self._invite = invite
        self.view = PollView(Poll(page, index, self._scope), survey)

    def heading(self) -> Heading:
        poll = self.view.poll
        count = len(poll.exercise.parts)
        part = [Span(f"part {poll.index + 1} of {count}", "muted")] if count > 1 else []
        return Heading(["Poll", poll.page.label_and_title], part)

    def body(self) -> ComposeResult:
        yield self.view

    def key_hints(self) -> Sequence[KeyHint]:
        poll = self.view.poll
        hints = [KeyHint("r", "hide" if self.view.is_revealed else "reveal", "screen.reveal")]
        if poll.index + 1 < len(poll.exercise.parts):
            hints.append(KeyHint("n", "next part", "screen.change_part(1)"))
        if poll.index:
            hints.append(KeyHint("N", "previous", "screen.change_part(-1)"))
        if self._invite:
            hints.append(KeyHint("i", "invite", "screen.invite"))
        return [*hints, BACK, HELP]

    def action_reveal(self) -> None:
        self.view.is_revealed = not self.view.is_revealed
        self.show_change()

    def action_change_part(self, direction: int) -> None:
        poll = self.view.poll
        if 0 <= poll.index + direction < len(poll.exercise.parts):
            self.view.poll = Poll(poll.page, poll.index + direction, self._scope)
            self.view.is_revealed = False
            self.view.top = 0
            self.show_change()

    def action_invite(self) -> None:
        if self._invite:
            self._invite(self.view.poll.page)
            self.show_change()

    def action_scroll_text(self, direction: int) -> None:
        self.view.action_scroll_by_page(direction)


class PollView(ScrollingView):
    """The question, the count and the bars, which grow as thick as there is room for."""

    def __init__(self, poll: Poll, survey: Callable[[], Survey]) -> None:
        super().__init__()
        self.poll = poll
        self.is_revealed = False
        self._survey = survey

    def draw(self, width: int, height: int) -> list[Line]:
        width = max(width - 2 * MARGIN, 2 * _FIGURES_WIDTH)
        text_width = min(width, MAX_TEXT_WIDTH)
        poll, survey = self.poll, self._survey()
        answers = poll.first_answers(survey.records)
        asked = len(answers.keys() | survey.connected)
        bars = poll.bars(answers.values(), revealed=self.is_revealed, public=True)
        count = f"{len(answers)} of {asked} answered"
        remark = self._remark()
        above = [
            [],
            *typeset(poll.question, text_width, "bold"),
            *(wrap([Span(remark, "muted")], text_width) if remark else []),
            [],
        ]
        below: list[Line] = []
        if self.is_revealed and poll.solution and not isinstance(poll.part, Code):
            below = [[], *typeset(f"**Solution.** {poll.solution}", text_width)]
        if bars:
            above += [[Span(count, "formula bold")], []]
        total = len(answers) if bars else asked
        room = height - len(above) - len(below) - 1
        rows = _bar_rows(bars or [Bar(count, len(answers))], total, width, room)
        return self.visible_part(indented([*above, *rows, *below], MARGIN - 1), height)

    def _remark(self) -> str:
        if isinstance(self.poll.part, Code):
            return "A seat runs no code, so this part is answered at home."
        if self.poll.varies:
            return "This is an example: your screen has numbers of your own."
        return ""


def _bar_rows(bars: list[Bar], total: int, width: int, room: int) -> list[Line]:
    """The roomiest layout that fits: each label above its bar, or else beside it."""
    labels = [wrap(_label(bar), width, hanging=3) for bar in bars]
    rows_each = (room + 1 - sum(map(len, labels))) // len(bars)
    length = width - _FIGURES_WIDTH
    rows: list[Line] = []
    if rows_each < 1:
        label_width = min(max(width_of(_label(bar)) for bar in bars) + 2, 2 * width // 3)
        for bar in bars:
            text = "".join(span.text for span in _label(bar))
            cell = fit_with_ellipsis(Span(text, _label(bar)[0].style), label_width - 1)
            rows.append([*cell, Span(" "), *bar.spans(total, length - label_width)])
        return rows
    has_gaps = rows_each > 1
    thickness = min(rows_each - has_gaps, _MAX_THICKNESS)
    for bar, label in zip(bars, labels, strict=True):
        filled, empty, figures = bar.spans(total, length)
        if rows and has_gaps:
            rows.append([])
        rows += label
        for row in range(thickness):
            rows.append([filled, empty, figures] if row == thickness // 2 else [filled, empty])
    return rows


def _label(bar: Bar) -> Line:
    if bar.is_right:
        return printable_line([Span(f"✓ {bar.label}", "good bold reverse")])
    return printable_line([Span(bar.label, "bold")])
