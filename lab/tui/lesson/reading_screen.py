"""The layout of a page, and the keys for its text, its derivation and its notes."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType

from lab.course.lessons.exercises.parts import WAIT_FOR_DERIVATION, WAIT_FOR_STEPS
from lab.course.lessons.lesson import Page
from lab.course.page_session import WAIT_NOTICE, PageSession
from lab.course.search import Hit
from lab.errors import LabError
from lab.experiment.outcome import Outcome
from lab.tui.lesson.derivation_view import DerivationView
from lab.tui.lesson.knob_screen import KnobScreen
from lab.tui.lesson.notes import NotesScreen, ResultsScreen
from lab.tui.lesson.open_page import OpenPage
from lab.tui.lesson.page_text import PageText
from lab.tui.lesson.passages import FollowingView
from lab.tui.widgets.bindings import priority_bindings
from lab.tui.widgets.layout import Column, Row

MIN_WIDTH_BESIDE_CHART = 116  # With less, a derivation stands above the chart, or alone.


class ReadingScreen(KnobScreen):
    """A page to read. Its text and its derivation take turns beside the experiment."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("d", "next_line"),
        ("D", "previous_line"),
        ("m", "notes"),
        ("l", "results"),
        ("pagedown", "scroll_text(1)"),
        ("pageup", "scroll_text(-1)"),
    )

    def __init__(self, open_page: OpenPage) -> None:
        super().__init__(open_page.controller)
        self.open_page = open_page
        self.text = PageText(lambda: self.open_page, self.chosen_letter)
        self.derivation = DerivationView(lambda: self.open_page)
        self.is_deriving = False
        self._derivation_alone: bool | None = None
        """Whether the derivation has the whole screen, once the learner has said so."""
        # Set later, it would have every widget styled twice.
        self.set_class(bool(open_page.page.notes), "with-notes", update=False)

    @property
    def session(self) -> PageSession:
        return self.open_page.session

    @property
    def text_in_sight(self) -> FollowingView:
        return self.derivation if self.is_deriving else self.text

    def chosen_letter(self) -> str:
        """The letter of the choice to mark in the text."""
        raise NotImplementedError

    def session_at(self, page: Page) -> PageSession:
        """The learner's standing at any page of the lesson."""
        raise NotImplementedError

    def body(self) -> ComposeResult:
        with Row(id="body"):
            yield Column(self.text, self.derivation, self.prompt, id="side")
            yield Column(self.charts, self.timeline, self.knobs, id="experiment")

    def opening_step(self, outcome: Outcome) -> int:
        return self.open_page.page.opening_step(outcome)

    def redraw(self) -> None:
        self._arrange()
        super().redraw()

    def show_page(self, open_page: OpenPage) -> None:
        """Put another page in place of this one. The widgets stay."""
        self.player.pause()
        self.controller.invalidate()
        self.open_page, self.controller = open_page, open_page.controller
        self.is_deriving, self._derivation_alone = False, None
        self.text.follow(None)
        self.unzoom()
        self.show_change()

    def show_passage(self, role: str) -> None:
        """Scroll to the newest passage of this role."""
        self.text_in_sight.follow(role)
        self.unzoom()
        self.show_change()

    def show_derivation(self) -> None:
        """Open the derivation at its latest line, with the chart as the lines so far leave it."""
        self.is_deriving = not self.session.derivation_is_inline
        self._move_chart()
        self.show_passage("formula")

    def leave_derivation(self) -> None:
        """Go back to the text, and to the chart that it speaks of."""
        self.is_deriving = False
        self.open_page.chart_mover.put_back()
        self.show_change()

    def action_back(self) -> None:
        if self.is_deriving and not self.prompt.display:
            self.leave_derivation()
        else:
            super().action_back()

    def action_zoom(self, index: int = 0) -> None:
        """Zoom a chart. Beside a derivation, hide the chart or bring it back."""
        if self.is_deriving and not self.charts.zoomed:
            self._derivation_alone = not self.has_class("derivation-alone")
            self.show_change()
        else:
            super().action_zoom(index)

    def action_choose_chart(self) -> None:
        if self.session.hides_experiment:
            self.show_notice(WAIT_NOTICE)
        else:
            super().action_choose_chart()

    def action_scroll_text(self, direction: int) -> None:
        self.text_in_sight.action_scroll_by_page(direction)

    def action_step(self, count: int) -> None:
        """Step the run. In format 1, a step forward also shows the derivation's next line."""
        super().action_step(count)
        session = self.session
        shows_line = session.derivation_is_inline and session.has_more_lines
        if shows_line and count > 0 and not self.charts.zoomed:
            self.action_next_line()

    def action_go_to_end(self) -> None:
        super().action_go_to_end()
        if self.session.derivation_is_inline:
            self.session.show_all_lines()

    def action_next_line(self) -> None:
        """Show the derivation's next line, or first of all its view."""
        try:
            if self.is_deriving or self.session.derivation_is_inline:
                self.session.show_next_line()
                self._follow_latest_line()
            else:
                self.session.check_derivation_is_open()
                self.show_derivation()
        except LabError as error:
            self.show_notice(str(error))

    def action_previous_line(self) -> None:
        """Take the derivation's last line back. From its first, go back to the text."""
        if self.session.lines_shown <= 1:
            self.leave_derivation()
        elif self.is_deriving or self.session.derivation_is_inline:
            self.session.show_lines(self.session.lines_shown - 1)
            self._follow_latest_line()

    def action_notes(self) -> None:
        if self.open_page.page.notes:
            self.open_notes()
        else:
            self.show_notice("This page has no notes.")

    def open_notes(self, hit: Hit | None = None) -> None:
        """Open the notes, at a search's hit if there is one. They hold the derivation in full."""
        if reason := self.session.why_notes_wait:
            self.show_notice(reason)
            return
        if self.must_wait(WAIT_FOR_DERIVATION):
            return
        self.update_controller()
        open_page, page = self.open_page, self.open_page.page
        # After a search the page has only just opened, and its run may be slow.
        opening_scope = page.opening_scope() if hit and not open_page.scope else {}
        self.session.record_reading_notes()
        is_a_hint = self.session.notes_are_a_hint
        self.app.push_screen(
            NotesScreen(page, lambda: opening_scope or open_page.scope, hit, is_a_hint=is_a_hint)
        )

    def action_results(self) -> None:
        lesson = self.open_page.lesson
        if any(note.status for page in lesson.pages for note in page.notes):
            self.app.push_screen(ResultsScreen(lesson, self.session_at))
        else:
            self.show_notice("This lesson lists no results.")

    def _follow_latest_line(self) -> None:
        """Scroll to the latest line. One that has no move leaves the chart to the learner."""
        if self.session.latest_line_moves_chart:
            self._move_chart()
        self.show_passage("formula")

    def _move_chart(self) -> None:
        self.update_controller()
        if move := self.session.chart_move():
            self.player.pause()
            self.open_page.chart_mover.apply(move)
            if move.t is not None and WAIT_FOR_STEPS not in self.session.waiting:
                self.update_controller()
                self.controller.go_to(move.t)

    def _arrange(self) -> None:
        """Set the classes by which `app.tcss` shares the room between text and chart."""
        is_narrow = self.app.size.width < MIN_WIDTH_BESIDE_CHART
        alone = self._derivation_alone
        if alone is None:
            moves_chart = any(line.move for line in self.open_page.page.derivation.lines)
            alone = is_narrow and (not moves_chart or self.session.is_at_supplied_line)
        self.set_class(bool(self.open_page.page.notes), "with-notes")
        self.set_class(self.is_deriving, "deriving")
        self.set_class(self.is_deriving and alone, "derivation-alone")
        self.set_class(self.is_deriving and is_narrow and not alone, "derivation-above")
