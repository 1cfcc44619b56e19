"""A page's notes, and a lesson's results, across the whole screen."""

from collections.abc import Callable, Iterable
from typing import ClassVar

from textual.binding import BindingType

from lab.course.lessons.lesson import Lesson, Page
from lab.course.lessons.notes import NoteSection
from lab.course.lessons.prose import fill, has_live_values, typeset
from lab.course.page_session import CLOSED_NOTES_TITLE, PageSession
from lab.course.search import Hit
from lab.expressions.evaluate import Scope
from lab.text.spans import Line, Span, plain_text, printable
from lab.text.wrap import wrap
from lab.tui.screens.dialogs import TextScreen
from lab.tui.widgets.bindings import priority_bindings

MAX_WIDTH = 100  # Longer lines are hard to read.
MAX_ROWS_ABOVE_MATCH = 12
COUNTED_AS_A_HINT = "This page has a line for you to supply, so its notes are counted as a hint."
NOT_LISTED_YET = "Listed once you supply that page's line. Until then its notes count as a hint."
_STATUS_STYLES = {"proved": "good", "quoted": "formula", "observed": "muted", "algorithm": "accent"}


class NotesScreen(TextScreen):
    """A page's notes.

    It opens at the top, or at a search's `hit`. The key that opened it closes it too.
    """

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("m", "back"))

    def __init__(
        self, page: Page, get_scope: Callable[[], Scope], hit: Hit | None, *, is_a_hint: bool
    ) -> None:
        super().__init__(f"Notes: {page.title}", self._text)
        self._notes = page.notes
        self._get_scope = get_scope
        self._hit_to_show = hit
        self._is_a_hint = is_a_hint

    def guidance(self) -> str:
        return COUNTED_AS_A_HINT if self._is_a_hint else ""

    def _text(self, width: int) -> list[Line]:
        width = min(width, MAX_WIDTH)
        if self._hit_to_show:  # Its row is known only now, with the width.
            self.text.top = self._row_above(self._hit_to_show, width)
            self._hit_to_show = None
        return [[], *notes_lines(self._notes, self._get_scope(), width)]

    def _row_above(self, hit: Hit, width: int) -> int:
        """The row before the hit's section, or one near the match if that is far down in it."""
        index = hit.section.note_index
        section = notes_lines([self._notes[index]], self._get_scope(), width)
        start = len(notes_lines(self._notes[: index + 1], self._get_scope(), width)) - len(section)
        match = hit.query.best_of([plain_text([line]) for line in section])
        return start + max(match - MAX_ROWS_ABOVE_MATCH, 0)


class ResultsScreen(TextScreen):
    """A lesson's algorithm, and the statement of each result with the page that has its proof."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("l", "back"))

    def __init__(self, lesson: Lesson, session_at: Callable[[Page], PageSession]) -> None:
        super().__init__(f"Results: {lesson.title}", self._text)
        marked = [
            (number, _listed(note, session_at(page)))
            for number, page in enumerate(lesson.pages, 1)
            for note in page.notes
            if note.status
        ]
        self._marked = sorted(marked, key=lambda entry: entry[1].status != "algorithm")

    def _text(self, width: int) -> list[Line]:
        width, lines = min(width, MAX_WIDTH), []
        for number, note in self._marked:
            heading = [*_heading(note), Span(f"  page {number}", "muted")]
            lines += [[], *wrap(heading, width), *typeset(note.text, width)]
        return lines


def notes_lines(notes: Iterable[NoteSection], scope: Scope, width: int) -> list[Line]:
    """Notes as wrapped lines, with each result's mark beside its title."""
    lines: list[Line] = []
    for note in notes:
        if lines:
            lines.append([])
        if note.title:
            lines += wrap(_heading(note), width)
        lines += typeset(fill(note.text, scope, strict=False), width)
    return lines


def _heading(note: NoteSection) -> Line:
    title = Span(printable(note.title), "accent bold")
    if not note.status:
        return [title]
    return [title, Span(f"  [{printable(note.label)}]", _STATUS_STYLES[note.status])]


def _listed(note: NoteSection, session: PageSession) -> NoteSection:
    """A result cut to its statement, or to less where that could give its page's exercise away."""
    if reason := session.why_notes_are_closed:
        return note._replace(title=CLOSED_NOTES_TITLE, text=reason)
    if session.notes_are_a_hint:
        return note._replace(text=NOT_LISTED_YET)
    return note._replace(text=_opening_text(note.statement, session.page))


def _opening_text(text: str, page: Page) -> str:
    """Text with the values that its page opens with. Most has none, and needs no run."""
    return fill(text, page.opening_scope() if has_live_values(text) else {}, strict=False)
