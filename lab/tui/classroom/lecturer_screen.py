"""The lecturer's screen: the room by learner or by page, and what can be done about it."""

import time
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType

from lab.course.invitation import Invitation
from lab.course.progress.events import Place
from lab.course.progress.learner_record import LearnerRecord
from lab.errors import LabError
from lab.text.spans import Line, Span
from lab.tui.classroom.announcer import Announcer
from lab.tui.classroom.answers_screen import AnswersScreen
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.lectern import Lectern
from lab.tui.classroom.listings import learner_listing, page_listing
from lab.tui.classroom.page_chooser import page_chooser
from lab.tui.classroom.page_report import PageReport
from lab.tui.classroom.poll_screen import PollScreen
from lab.tui.classroom.presenter_screen import PresenterScreen
from lab.tui.classroom.survey import Survey, name_and_login
from lab.tui.classroom.table import Table
from lab.tui.classroom.workshop_protocol import Workshop
from lab.tui.screens.base import LabScreen
from lab.tui.screens.dialogs import Choice, TextScreen, confirmation
from lab.tui.screens.filtered_choices import edited_filter, filter_line
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import HELP, QUIT, SEARCH, WHILE_TYPING, KeyHint, priority_bindings
from lab.tui.widgets.lines import printable_line
from lab.tui.widgets.live_lines import LiveLines
from lab.tui.widgets.prompt import Prompt

MAX_MESSAGE_LENGTH = 200


class LecturerScreen(LabScreen):
    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("tab", "switch_table"),
        ("slash", "search"),
        ("s", "sort"),
        ("S", "reverse"),
        ("p", "present"),
        ("v", "poll"),
        ("i", "invite"),
        ("w", "withdraw"),
        ("m", "message"),
        ("r", "reset_code"),
    )

    def __init__(
        self, workshop: Workshop, announcer: Announcer, lectern: Lectern, survey: Survey
    ) -> None:
        super().__init__()
        self.workshop = workshop
        self.survey = survey
        self.learners = Table(learner_listing(survey), self._open_learner)
        self.pages = Table(page_listing(survey), self._open_page)
        self.pages.display = False
        self.prompt = Prompt()
        self.focused = self.learners
        self._announcer = announcer
        self._lectern = lectern
        self._filter_text = ""
        self._is_typing_filter = False

    @property
    def table(self) -> Table[Any]:
        """The table in sight."""
        return self.pages if self.pages.display else self.learners

    @property
    def selected_record(self) -> LearnerRecord | None:
        return self.learners.selected if self.learners.display else None

    @property
    def selected_place(self) -> Place | None:
        """The page pointed at, or that of the learner pointed at."""
        row = self.table.selected
        return row.place if row else None

    def set_survey(self, survey: Survey) -> None:
        self.survey = survey
        self.learners.show(learner_listing(survey))
        self.pages.show(page_listing(survey))

    def heading(self) -> Heading:
        survey = self.survey
        if not survey.is_live:
            return Heading(["Class"], [Span("the server is not running", "bad")])
        count = f"{len(survey.present)} of {len(survey.records)} connected"
        return Heading(["Class"], [Span(count, "muted")])

    def body(self) -> ComposeResult:
        yield from (LiveLines(self._summary_lines), self.learners, self.pages, self.prompt)

    def key_hints(self) -> Sequence[KeyHint]:
        if self.is_typing:
            return WHILE_TYPING
        clear = KeyHint("esc", "show all", "screen.back")
        if self._is_typing_filter:
            return [KeyHint("↑↓", "move"), KeyHint("enter", "done"), clear]
        other_table = "students" if self.pages.display else "pages"
        hints = [
            KeyHint("tab", other_table, "screen.switch_table"),
            KeyHint("enter", "answers", "focused.choose"),
            clear if self._filter_text else SEARCH,
            KeyHint("s", "sort", "screen.sort", drop_rank=1),
            KeyHint("p", "present", "screen.present"),
            KeyHint("v", "poll", "screen.poll"),
            KeyHint("i", "invite", "screen.invite", drop_rank=2),
            KeyHint("m", "message", "screen.message", drop_rank=3),
        ]
        if self.learners.display:
            hints.append(KeyHint("r", "reset code", "screen.reset_code", drop_rank=4))
        return [*hints, HELP, QUIT]

    def redraw(self) -> None:
        """Redraw, and give the focus back to the table if the prompt has closed."""
        if not self.prompt.display:
            self.set_focus(self.table, scroll_visible=False)
        super().redraw()

    async def take_input(self, event: events.Event) -> bool:
        """After `/`, give every character to the filter, until Enter or a click."""
        if not self._is_typing_filter:
            return False
        is_enter = isinstance(event, events.Key) and event.key == "enter"
        if is_enter or isinstance(event, events.MouseUp):
            self._is_typing_filter = False
            self.show_change()
            return is_enter
        text = edited_filter(self._filter_text, event)
        if text is not None:
            self._filter_by(text)
        return text is not None

    def action_back(self) -> None:
        if self.prompt.display:
            self.prompt.close()
        else:
            self._clear_filter()

    def action_search(self) -> None:
        self.prompt.close()
        self._is_typing_filter = True
        self.show_change()

    def action_sort(self) -> None:
        self.table.sort_by_next_column()

    def action_reverse(self) -> None:
        self.table.reverse()

    def action_switch_table(self) -> None:
        self._clear_filter()
        if self.learners.display and self.selected_place:
            self.pages.point_at(self.selected_place)
        self.learners.display, self.pages.display = self.pages.display, self.learners.display
        self.prompt.close()
        self.set_focus(self.table, scroll_visible=False)

    def action_message(self) -> None:
        self.prompt.ask("A line for everyone", self._send_message)

    def action_invite(self) -> None:
        self._choose_page("Invite everyone to", self._invite)

    def action_withdraw(self) -> None:
        stands = self._announcer.invitation is not None
        self._announcer.announce(None)
        self.show_notice("The invitation is withdrawn." if stands else "There is no invitation.")

    def action_present(self) -> None:
        def present(page: CoursePage) -> None:
            screen = PresenterScreen(self._lectern, page, self._announcer, lambda: self.survey)
            self.app.push_screen(screen)

        self._choose_page("Present", present)

    def action_poll(self) -> None:
        def project(page: CoursePage) -> None:
            self.app.push_screen(PollScreen(page, lambda: self.survey, self._invite))

        self._choose_page("Project the poll of", project, only_exercises=True)

    def action_reset_code(self) -> None:
        record = self.selected_record
        if not record:
            self.show_notice("Choose a student first.")
            return
        name = name_and_login(record)

        def reset() -> str:
            return f"{name} has the seat code {self.workshop.reset(record.learner)}"

        consequence = "Ends their connection and shows you a new code. Their answers stay."
        dialog = confirmation(
            f"The seat code of {name}",
            no=Choice("Keep it"),
            yes=Choice("Reset it", consequence),
            on_yes=lambda: self._ask_server(reset),
        )
        self.app.push_screen(dialog)

    def _choose_page(
        self, title: str, on_choice: Callable[[CoursePage], object], only_exercises: bool = False
    ) -> None:
        survey = self.survey
        pages = list(survey.pages.values())
        if only_exercises:
            pages = [page for page in pages if page.place in survey.exercises]
        self.app.push_screen(page_chooser(title, pages, self.selected_place, on_choice))

    def _invite(self, page: CoursePage) -> None:
        self._announcer.announce(Invitation(time.monotonic_ns(), page.place))
        self.show_change()

    def _filter_by(self, text: str) -> None:
        self._filter_text = text
        self.table.filter_by(text)
        self.show_change()

    def _clear_filter(self) -> None:
        self._is_typing_filter = False
        self._filter_by("")

    def _ask_server(self, request: Callable[[], str]) -> None:
        """Make a request and show its notice: on a thread, since the server may be slow."""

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
        self._ask_server(lambda: f"Sent to {self.workshop.say(text)}.")

    def _summary_lines(self) -> list[Line]:
        """How to log in, who is stuck, and the filter."""
        lines = []
        if self.survey.is_live:
            facts = self.workshop.facts
            login = f" {facts['Hand out']}   class code {facts['Class code']}" if facts else ""
            lines.append([Span(login, "muted")])
            if "Browser" in facts:
                lines.append([Span(f" or in a browser: {facts['Browser']}", "muted")])
        lines.append(self._stuck_line())
        is_filtered = self._is_typing_filter or self._filter_text
        search = filter_line(
            self._filter_text, has_matches=bool(self.table.rows), has_cursor=self._is_typing_filter
        )
        return [*map(printable_line, lines), search if is_filtered else []]

    def _stuck_line(self) -> Line:
        """How many learners are stuck, and where most of them are."""
        survey = self.survey
        if not survey.stuck:
            has_anyone_come = survey.present or any(
                each.has_come or each.last_seen for each in survey.records
            )
            return [
                Span(" Nobody is stuck." if has_anyone_come else " Nobody has come yet.", "muted")
            ]
        place, count = survey.stuck.most_common(1)[0]
        where = survey.pages[place].label
        return [Span(f" {survey.stuck.total()} stuck, {count} of them at {where}.", "bad")]

    def _open_learner(self, record: LearnerRecord) -> None:
        self.app.push_screen(AnswersScreen(record, lambda: self.survey, self.workshop.attempts))

    def _open_page(self, page: CoursePage) -> None:
        report = PageReport(page)
        screen = TextScreen(page.label_and_title, lambda width: report.lines(self.survey, width))
        self.app.push_screen(screen)
