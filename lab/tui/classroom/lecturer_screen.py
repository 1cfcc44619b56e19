"""The lecturer's screen: the room by learner or by page, and what can be done about it."""

import time
from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType

from lab.course.invitation import Invitation
from lab.course.progress.learner_record import LearnerRecord
from lab.errors import LabError
from lab.text.spans import Line, Span
from lab.tui.classroom.announcer import Announcer
from lab.tui.classroom.reports import Reports
from lab.tui.classroom.survey import CoursePage, Survey
from lab.tui.classroom.workshop_protocol import Workshop
from lab.tui.screens.base import LabScreen
from lab.tui.screens.dialogs import Choice, ChoiceScreen, TextScreen, confirmation
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import HELP, QUIT, WHILE_TYPING, KeyHint, priority_bindings
from lab.tui.widgets.lines import pointer, printable_line
from lab.tui.widgets.menu import MENU_MARGINS, Menu
from lab.tui.widgets.prompt import Prompt
from lab.tui.widgets.view import View

MAX_MESSAGE_LENGTH = 200


class Summary(View):
    """The lines above the table."""

    fits_content = True

    def __init__(self, text: Callable[[int], list[Line]]) -> None:
        super().__init__()
        self._text_for_width = text

    def draw(self, width: int, height: int) -> list[Line]:
        return self._text_for_width(width)


class LecturerScreen(LabScreen):
    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("tab", "switch_table"), ("m", "message"), ("i", "invite"), ("r", "reset_code")
    )

    def __init__(self, workshop: Workshop, announcer: Announcer, survey: Survey) -> None:
        super().__init__()
        self.workshop = workshop
        self.announcer = announcer
        self.survey = survey
        self.by_page = False
        """Whether the table has a row for each page, or for each learner."""
        self.menu = Menu(self._table_rows, self._open_report)
        self.prompt = Prompt()
        self.focused = self.menu

    @property
    def selected_record(self) -> LearnerRecord | None:
        records = self.survey.records
        return None if self.by_page or not records else records[self.menu.index]

    @property
    def selected_page(self) -> CoursePage | None:
        """The page pointed at, or that of the learner pointed at."""
        if self.by_page:
            return list(self.survey.pages.values())[self.menu.index]
        return self.survey.page_of(self.selected_record) if self.selected_record else None

    def set_survey(self, survey: Survey) -> None:
        """Take a newer survey, and keep the pointer on the same learner.

        A newcomer must not move it to someone else just as `r` is pressed.
        """
        selected = self.selected_record
        self.survey = survey
        if selected:
            learners = [record.learner for record in survey.records]
            is_listed = selected.learner in learners
            self.menu.index = learners.index(selected.learner) if is_listed else 0

    def heading(self) -> Heading:
        survey = self.survey
        if not survey.is_live:
            return Heading(["Class"], [Span("the server is not running", "bad")])
        count = f"{len(survey.present)} of {len(survey.records)} connected"
        return Heading(["Class"], [Span(count, "muted")])

    def body(self) -> ComposeResult:
        yield from (Summary(self._summary_lines), self.menu, self.prompt)

    def key_hints(self) -> Sequence[KeyHint]:
        if self.is_typing:
            return WHILE_TYPING
        hints = [
            KeyHint("tab", "learners" if self.by_page else "pages", "screen.switch_table"),
            KeyHint("enter", "answers", "focused.choose"),
            KeyHint("m", "message", "screen.message"),
            KeyHint("i", "invite", "screen.invite"),
        ]
        if not self.by_page:
            hints.append(KeyHint("r", "reset code", "screen.reset_code"))
        return [*hints, HELP, QUIT]

    def redraw(self) -> None:
        """Redraw, and give the focus back to the table if the prompt has closed."""
        if not self.prompt.display:
            self.set_focus(self.menu, scroll_visible=False)
        super().redraw()

    def action_back(self) -> None:
        self.prompt.close()

    def action_switch_table(self) -> None:
        self.menu.index = 0 if self.by_page else self._selected_page_index()
        self.by_page = not self.by_page
        self.show_change()

    def action_message(self) -> None:
        self.prompt.ask("A line for everyone", self._send_message)

    def action_invite(self) -> None:
        pages = list(self.survey.pages.values())

        def invite(index: int) -> None:
            page = pages[index]
            self.announcer.announce(Invitation(time.monotonic_ns(), page.place))

        choices = [Choice(page.label_and_title) for page in pages]
        index = self._selected_page_index()
        self.app.push_screen(ChoiceScreen("Invite everyone to", choices, invite, index))

    def action_reset_code(self) -> None:
        record = self.selected_record
        if not record:
            self.show_notice("Choose a learner first.")
            return

        def reset() -> str:
            return f"{record.name} has the seat code {self.workshop.reset(record.learner)}"

        consequence = "Ends their connection and shows you a new code. Their answers stay."
        dialog = confirmation(
            f"The seat code of {record.name}",
            no=Choice("Keep it"),
            yes=Choice("Reset it", consequence),
            on_yes=lambda: self._ask_server(reset),
        )
        self.app.push_screen(dialog)

    def _ask_server(self, request: Callable[[], str]) -> None:
        """Make a request and show its notice: on a thread, since the server first has to save."""

        def work() -> None:
            try:
                notice = request()
            except LabError as error:
                notice = f"Not done: {error}."
            self.call_later(self.show_notice, notice)

        self.run_worker(work, thread=True)

    def _send_message(self, text: str) -> None:
        text = text.strip()
        if not 0 < len(text) <= MAX_MESSAGE_LENGTH:
            raise LabError(f"a message has 1 to {MAX_MESSAGE_LENGTH} characters")
        self.show_notice(f"Sent to {self.workshop.say(text)}.")

    def _selected_page_index(self) -> int:
        page = self.selected_page
        return list(self.survey.pages).index(page.place) if page else 0

    def _summary_lines(self, width: int) -> list[Line]:
        """How to log in, who is stuck, and the table's column titles."""
        lines = []
        if self.survey.is_live:
            facts = self.workshop.facts
            login = f" {facts['Hand out']}   class code {facts['Class code']}" if facts else ""
            lines.append([Span(login, "muted")])
        reports = Reports(self.survey, width - MENU_MARGINS)
        lines += [reports.stuck_summary(), []]
        titles = reports.page_titles() if self.by_page else reports.learner_titles()
        return [*map(printable_line, lines), [pointer(is_selected=False), *titles]]

    def _table_rows(self, width: int) -> list[list[Line]]:
        reports = Reports(self.survey, width)
        if self.by_page:
            rows = [reports.page_row(page) for page in self.survey.pages.values()]
        else:
            rows = [reports.learner_row(record) for record in self.survey.records]
        return [[row] for row in rows or [[]]]  # A menu needs an item to point at.

    def _open_report(self, index: int) -> None:
        """Open the selected row's report, which follows each newer survey."""
        if record := self.selected_record:

            def learner_report(width: int) -> list[Line]:
                newer = (other for other in self.survey.records if other.learner == record.learner)
                return Reports(self.survey, width).learner_report(next(newer, record))

            self.app.push_screen(TextScreen(record.name, learner_report))
        elif page := self.selected_page:
            scope = page.page.opening_scope()

            def page_report(width: int) -> list[Line]:
                return Reports(self.survey, width).page_report(page, scope)

            self.app.push_screen(TextScreen(page.label_and_title, page_report))
