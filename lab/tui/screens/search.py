"""The search behind `/`: a field, and under it the hits for what is typed so far."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType

from lab.course.lessons.exercises.parts import WAIT_FOR_DERIVATION
from lab.course.page_session import CLOSED_NOTES_TITLE, PageSession
from lab.course.progress.learner_progress import Progress
from lab.course.search import CourseSearch, Hit, Query, Section, SectionKind
from lab.course.timetable import Timetable
from lab.text.spans import Line, Span, align_left_and_right, printable, width_of
from lab.tui.screens.base import LabScreen
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import BACK, KeyHint, priority_bindings
from lab.tui.widgets.menu import Menu
from lab.tui.widgets.note import Note
from lab.tui.widgets.prompt import OrderedInput
from lab.tui.widgets.queued_keys import wait_for_queued_keys

MAX_HITS = 40
MAX_TYPED = 200
MAX_WIDTH = 120
HITS_A_PAGE = 8
WORDS_BEFORE_MATCH = 4
INVITATION = (
    "Type to search the pages, notes, derivations, questions and the glossary."
    " A Greek letter is found by its name, such as mu."
)
NOTES_ARE_A_HINT = "Opening this counts as a hint: its page has a line for you to supply."
NOTHING_FOUND = "Nothing has all of these words."
DERIVATION_WAITS = "The derivation opens once you answer the page's question."
_OF_THE_NOTES = (SectionKind.NOTES, SectionKind.RESULT)
_NEVER_WAIT = (SectionKind.LESSON, SectionKind.GLOSSARY, SectionKind.TEXT)


class SearchScreen(LabScreen):
    """The search of the course.

    It opens on `text`, which typing replaces. `on_choice` gets what was typed, and the hit.
    """

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("up", "move(-1)"),
        ("down", "move(1)"),
        ("pageup", f"move(-{HITS_A_PAGE})"),
        ("pagedown", f"move({HITS_A_PAGE})"),
        ("enter", "open"),
    )

    def __init__(
        self,
        search: CourseSearch,
        progress: Progress,
        timetable: Timetable,
        text: str,
        on_choice: Callable[[str, Hit], object],
    ) -> None:
        super().__init__()
        self._search = search
        self._progress = progress
        self._timetable = timetable
        self._report_choice = on_choice
        self._searched_text = ""
        self._hits: list[Hit] = []
        self._field = OrderedInput(text, compact=True, max_length=MAX_TYPED, select_on_focus=False)
        self._field.cursor_blink = False  # An idle lab should use no processor.
        self._advice = Note(INVITATION, "muted")
        self._menu = Menu(self._menu_items, self._choose)
        self._menu.can_focus = False  # Or after a click, letters would be hotkeys again.

    def heading(self) -> Heading:
        count = len(self._hits)
        status = f"the best {MAX_HITS} of {count}" if count > MAX_HITS else f"{count} found"
        return Heading(["Search"], [Span(status, "muted")] if self._searched_text else [])

    def body(self) -> ComposeResult:
        yield from (self._field, self._advice, self._menu)

    def key_hints(self) -> Sequence[KeyHint]:
        return [KeyHint("↑↓", "choose"), KeyHint("enter", "open", "screen.open"), BACK]

    def redraw(self) -> None:
        self._update_hits()
        super().redraw()

    def on_mount(self) -> None:
        self.set_focus(self._field)
        self._field.select_all()

    def on_input_changed(self) -> None:
        self.request_redraw()

    async def action_move(self, count: int) -> None:
        await wait_for_queued_keys(self._field)
        self._update_hits()
        if self._hits:
            self._menu.action_move(count)

    async def action_open(self) -> None:
        await wait_for_queued_keys(self._field)
        self._update_hits()
        self._menu.action_choose()

    def _choose(self, index: int) -> None:
        if self.is_active:
            self.action_back()
            self._report_choice(self._searched_text, self._hits[index])

    def _update_hits(self) -> None:
        text = self._field.value.strip()
        if text == self._searched_text:
            return
        self._searched_text = text
        self._hits = [hit for hit in self._search.find(text) if not self._waits(hit.section)]
        self._menu.index = 0
        if self._hits:
            self._advice.set_text("")
        else:
            self._advice.set_text(NOTHING_FOUND if text else INVITATION)

    def _menu_items(self, width: int) -> list[list[Line]]:
        return [self._hit_lines(hit, min(width, MAX_WIDTH)) for hit in self._hits[:MAX_HITS]]

    def _hit_lines(self, hit: Hit, width: int) -> list[Line]:
        """The hit's title and place, and under them a snippet, unless that could tell an answer."""
        section, title = hit.section, _title(hit.section)
        session = self._session_at(section) if section.kind in _OF_THE_NOTES else None
        if session and session.why_notes_are_closed:
            title, snippet = CLOSED_NOTES_TITLE, [Span(session.why_notes_are_closed, "muted")]
        elif session and session.notes_are_a_hint:
            snippet = [Span(NOTES_ARE_A_HINT, "muted")]
        elif section.kind == SectionKind.DERIVATION and self._derivation_waits(section):
            snippet = [Span(DERIVATION_WAITS, "muted")]
        else:
            snippet = _snippet(section.paragraphs[hit.paragraph_index], hit.query, width - 2)
        heading = _highlighted(title.split(), hit.query, "text")
        place = [Span(f"  {printable(_place(section))}", "muted")]
        return [align_left_and_right(heading, place, width), [Span("  "), *snippet]]

    def _waits(self, section: Section) -> bool:
        """Whether a section could give away an exercise whose solution waits for a deadline."""
        lesson = section.lesson
        if (
            not lesson
            or section.kind in _NEVER_WAIT
            or not self._timetable.solutions_come(lesson.name)
        ):
            return False
        return bool(self._session_at(section).why_notes_wait)

    def _derivation_waits(self, section: Section) -> bool:
        return WAIT_FOR_DERIVATION in self._session_at(section).waiting

    def _session_at(self, section: Section) -> PageSession:
        assert section.lesson
        page = section.lesson.pages[section.page_index]
        return PageSession(section.lesson, page, self._progress, timetable=self._timetable)


def _title(section: Section) -> str:
    if section.heading or not section.lesson:
        return section.heading
    return section.lesson.pages[section.page_index].title


def _place(section: Section) -> str:
    kind = section.kind.value
    if not section.lesson or section.kind == SectionKind.LESSON:
        return kind
    if section.kind == SectionKind.GLOSSARY:
        return f"{section.lesson.name}, {kind}"
    page = f"{section.lesson.name}, page {section.page_index + 1}"
    return page if section.kind == SectionKind.TEXT else f"{page}, {kind}"


def _snippet(paragraph: str, query: Query, width: int) -> Line:
    """As many words as fit. They start shortly before the best match, if the rest does not fit."""
    words = paragraph.split()
    line = _highlighted(words, query, "muted")
    ellipsis = Span("… ", "muted")
    room = width - 2 * width_of([ellipsis])
    widths = [width_of([span]) for span in line]
    start = max(query.best_of(words) - WORDS_BEFORE_MATCH, 0)
    while start and sum(widths[start - 1 :]) <= room:
        start -= 1
    end = min(start + 1, len(line))
    while end < len(line) and sum(widths[start : end + 1]) <= room:
        end += 1
    before = [ellipsis] if start else []
    after = [ellipsis] if end < len(line) else []
    return [*before, *line[start:end], *after]


def _highlighted(words: Sequence[str], query: Query, style: str) -> Line:
    """A span for each word, in which those that match stand out."""
    return [
        Span(f"{printable(word)} ", "accent bold" if query.score(word) else style) for word in words
    ]
