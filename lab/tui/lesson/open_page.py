"""The page that is open: all the state that turning the page replaces."""

from lab.course.page_session import PageMemory, PageSession
from lab.course.progress.learner_progress import Progress
from lab.experiment.knobs import Settings
from lab.experiment.limits import Limits
from lab.expressions.evaluate import Scope
from lab.text.spans import Line, Span, printable
from lab.tui.experiment.controller import ExperimentController
from lab.tui.lesson.chart_mover import ChartMover
from lab.tui.widgets.progress_marks import lesson_marks, page_mark


class OpenPage:
    """A page's session together with its experiment, and what either does to the other."""

    def __init__(self, session: PageSession, progress: Progress, limits: Limits) -> None:
        self.session = session
        self.lesson = session.lesson
        self.page = session.page
        self.index = self.lesson.page_ids.index(self.page.id)
        self.controller = ExperimentController(self.page.experiment, limits, session.hidden_runs)
        self.seen_parts: set[int | None] = set()
        """The indices of the parts whose question has been on the screen."""
        self.unchosen_settings: Settings | None = self.page.experiment.defaults
        """The knobs as the open part found them, until the learner is asked to set them."""
        self.chart_mover = ChartMover(self.controller)
        self.controller.set_waiting(session.waiting)
        # From format 2 on, a page may ask the learner to derive those very formulas.
        self.controller.shows_rules = self.lesson.version == 1
        self.controller.readout_columns = self.page.readout
        self.controller.warm_up = session.warm_up
        self._progress = progress

    @property
    def scope(self) -> Scope:
        """The values that the page's text may name, at the step on screen."""
        return self.controller.scope

    @property
    def is_review(self) -> bool:
        """Whether the page is open for its exercise alone."""
        return bool(self.session.exercise and self.session.exercise.review)

    def memory(self) -> PageMemory:
        """What the next visit should find as it is now."""
        return PageMemory(self.chart_mover.learners_settings, self.session.lines_shown)

    def recall(self, memory: PageMemory) -> None:
        """Put the knobs and the derivation back as they were left, where they do not wait."""
        self.session.show_lines(memory.lines_shown)
        self.controller.set_knobs(memory.settings)

    def knobs_are_an_answer(self, part_index: int | None) -> bool:
        """Whether the learner has seen a part's question, and has had their turn at the knobs."""
        return part_index in self.seen_parts and self.controller.settings != self.unchosen_settings

    def release(self) -> None:
        """Uncover the runs and free the knobs that no open part holds back any more."""
        self.controller.set_hidden(self.session.hidden_runs)
        self.controller.set_waiting(self.session.waiting)

    def position_line(self) -> Line:
        """The page's number, and a dot for each page, which a click opens."""
        line = [Span(f"page {self.index + 1} of {len(self.lesson.pages)}  ", "muted")]
        for index, mark in enumerate(lesson_marks(self.lesson, self._progress)):
            line.append(Span(mark.text, self._link_style(index, mark.style)))
        return line

    def outline(self) -> list[Line]:
        """The titles of the lesson's pages, which a click opens."""
        lines = [[Span("In this lesson", "muted")]]
        for index, page in enumerate(self.lesson.entries):
            title = Span(f" {printable(page.title)}", self._link_style(index, "muted"))
            lines.append([page_mark(self.lesson, page, self._progress), title])
        return lines

    def _link_style(self, index: int, usual_colour: str) -> str:
        colour = "accent" if index == self.index else usual_colour
        return f"{colour} @screen.open_page({index})"
