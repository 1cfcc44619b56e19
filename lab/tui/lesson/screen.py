"""A lesson, a page at a time, and a review of pages from several."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import BindingType

from lab.course.lessons.discovery import lesson_named
from lab.course.lessons.exercises.parts import WAIT_FOR_DERIVATION
from lab.course.lessons.lesson import Lesson, Page
from lab.course.page_session import WAIT_NOTICE, PageSession
from lab.course.search import Hit, SectionKind
from lab.course.setups import setup_of
from lab.errors import LabError
from lab.text.spans import Span
from lab.tui.app_protocols import AppForLearnerScreens
from lab.tui.lesson.exercise_screen import ExerciseScreen
from lab.tui.lesson.key_hints import page_key_hints
from lab.tui.lesson.open_page import OpenPage
from lab.tui.lesson.tour import Tour
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import KeyHint, priority_bindings


class LessonScreen(ExerciseScreen):
    """One screen serves a whole lesson. Turning the page replaces `open_page`, and no widget."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("n", "change_page(1)"),
        ("N", "change_page(-1)"),
        ("r", "reset"),
        ("s", "sandbox"),
        ("slash", "search"),
    )

    def __init__(self, lab: AppForLearnerScreens, lesson: Lesson, index: int, tour: Tour) -> None:
        self.lab = lab
        self.lesson = lesson
        self._tour = tour
        super().__init__(self.visit_page(index))

    def heading(self) -> Heading:
        titles = [self.lesson.title, self.open_page.page.title]
        return Heading(titles, self.open_page.position_line())

    def key_hints(self) -> Sequence[KeyHint]:
        return page_key_hints(self)

    def guidance(self) -> str:
        return "" if self.focused or self.is_deriving else self._tour.text

    def visit_page(self, index: int, afresh: bool = False) -> OpenPage:
        """Make a page's state, as it was left unless `afresh`, and record the visit."""
        lab = self.lab
        session = self.session_at(self.lesson.pages[index], afresh=afresh)
        page = OpenPage(session, lab.progress, lab.policy.limits)
        if not afresh and session.place in lab.page_memories:
            page.recall(lab.page_memories[session.place])
        lab.progress.visit(session.place)
        return page

    def remember_page(self) -> None:
        """Keep the open page's knobs and derivation for the next visit, unless it is edited."""
        if self._is_page_edited():
            self.lab.page_memories.pop(self.session.place, None)
        else:
            self.lab.page_memories[self.session.place] = self.open_page.memory()

    def take_up_edit_of_page(self) -> None:
        """Show the open page anew if the lecturer has edited it, unless the learner is typing."""
        if self._is_page_edited() and not self.prompt.display:
            self.action_open_page(self.open_page.index)
            self.show_notice("The lecturer has just edited this page.")

    def on_screen_suspend(self) -> None:
        self.remember_page()

    def on_screen_resume(self) -> None:
        back_from_sandbox = self.is_active and self.lab.progress.open_page is None
        if back_from_sandbox and not self.open_page.is_review:
            self.lab.progress.visit(self.session.place)

    def action_open_page(self, index: int, afresh: bool = False) -> None:
        self.remember_page()
        self.show_page(self.visit_page(self._take_up_edits(index), afresh))

    def action_change_page(self, direction: int) -> None:
        """Open the next page or the one before. Going on from the last finishes the lesson."""
        lesson, page_id = self._latest_lesson, self.open_page.page.id
        if page_id in lesson.page_ids:
            index = lesson.page_ids.index(page_id) + direction
        else:  # The lecturer has removed it, so the next page has taken its place.
            index = min(self.open_page.index + min(direction, 0), len(lesson.pages))
        if index == len(lesson.pages):
            self.lab.finish_lesson(lesson)
        elif index >= 0:
            self.lesson = lesson
            self.action_open_page(index)

    async def action_search(self) -> None:
        await self.lab.open_search()

    def show_hit(self, hit: Hit) -> None:
        """Bring the part of the open page that a search has found into sight."""
        match hit.section.kind:
            case SectionKind.NOTES | SectionKind.RESULT:
                self.open_notes(hit)
            case SectionKind.DERIVATION if WAIT_FOR_DERIVATION in self.session.waiting:
                self.show_notice(WAIT_NOTICE)
            case SectionKind.DERIVATION:
                self.session.show_lines(hit.paragraph_index + 1)
                self.show_derivation()
            case SectionKind.EXERCISE:
                if self.session.derivation_is_inline:
                    self.session.show_all_lines()
                self.show_passage("question")

    def action_reset(self) -> None:
        self.action_open_page(self.open_page.index, afresh=True)

    def action_sandbox(self) -> None:
        """Open the page's experiment, as it stands, in the sandbox."""
        try:
            if self.session.hides_experiment:
                raise LabError(WAIT_NOTICE)
            outcome = self.finished_display().scene.outcome
            setup = setup_of(self.controller.shown_experiment, outcome, from_page=True)
        except LabError as error:
            self.show_notice(str(error))
        else:
            self.lab.open_sandbox(setup, self.controller.compared_step)

    def session_at(self, page: Page, *, review: int = 0, afresh: bool = False) -> PageSession:
        progress, timetable = self.lab.progress, self.lab.policy.timetable
        return PageSession(
            self.lesson, page, progress, review=review, afresh=afresh, timetable=timetable
        )

    @property
    def _latest_lesson(self) -> Lesson:
        """In a workshop the lecturer may have edited the lesson since the page was opened."""
        return lesson_named(self.lab.course, self.lesson.name) or self.lesson

    def _is_page_edited(self) -> bool:
        shown = self.open_page.lesson
        latest = lesson_named(self.lab.course, shown.name) or shown
        source = self.open_page.page.source.rstrip()
        return latest is not shown and all(page.source.rstrip() != source for page in latest.pages)

    def _take_up_edits(self, index: int) -> int:
        """Change to the latest lesson, and return where the page at `index` stands in that."""
        page_id = self.lesson.page_ids[index]
        self.lesson = self._latest_lesson
        page_ids = self.lesson.page_ids
        return page_ids.index(page_id) if page_id in page_ids else min(index, len(page_ids) - 1)


class ReviewScreen(LessonScreen):
    """The pages whose exercises were missed or looked up, each with new numbers."""

    def __init__(self, lab: AppForLearnerScreens, pages: Sequence[tuple[Lesson, int]]) -> None:
        self._pages = pages
        self._position = 0
        super().__init__(lab, *pages[0], Tour(wanted=False))

    def heading(self) -> Heading:
        place = Span(f"review {self._position + 1} of {len(self._pages)}", "muted")
        return Heading(["Review", self.lesson.title, self.open_page.page.title], [place])

    def visit_page(self, index: int, afresh: bool = False) -> OpenPage:
        progress, page = self.lab.progress, self.lesson.pages[index]
        review = progress.exercises[self.lesson.name, page.id].next_review
        session = self.session_at(page, review=review)
        session.show_all_lines()
        return OpenPage(session, progress, self.lab.policy.limits)

    def remember_page(self) -> None:
        """Keep nothing: a review starts from the page's own settings."""

    def on_mount(self) -> None:
        self.show_passage("question")

    def action_change_page(self, direction: int) -> None:
        position = self._position + direction
        if position == len(self._pages):
            self.app.pop_screen()
        elif position >= 0:
            self._position = position
            self.lesson, index = self._pages[position]
            self.action_open_page(index)
            self.show_passage("question")
