"""A follower's lesson screen, which is set as the lecturer's stands."""

from contextlib import suppress

from lab.charts.panel import read_chart
from lab.course.invitation import Picture
from lab.course.lessons.exercises.parts import WAIT_FOR_DERIVATION, WAIT_FOR_STEPS, Tune
from lab.course.lessons.lesson import Lesson
from lab.course.progress.events import Place
from lab.errors import LabError
from lab.experiment.knobs import Settings
from lab.tui.app_protocols import AppForLearnerScreens
from lab.tui.lesson.screen import LessonScreen
from lab.tui.lesson.tour import Tour

MAX_CHARTS = 12


class FollowerScreen(LessonScreen):
    """Takes from a picture only what the learner could have set by keys.

    So whatever their exercise holds back stays held back, and what the page does not offer is
    left out.
    """

    def __init__(self, lab: AppForLearnerScreens, lesson: Lesson, index: int) -> None:
        super().__init__(lab, lesson, index, Tour(wanted=False))
        self._picture: Picture | None = None
        self._lecturers_knobs: tuple[Place, Settings] | None = None

    def show_picture(self, index: int, picture: Picture) -> None:
        """Turn to the page at `index`, and keep it as in the picture until `let_go`."""
        if index != self.open_page.index:
            self.action_open_page(index)
        self.player.pause()
        self._picture = picture
        self._set_knobs(picture)
        self._lecturers_knobs = self._knobs
        self._set_derivation(picture)
        self.charts.zoomed = picture.is_zoomed
        self.set_class(picture.is_zoomed, "zoomed")
        self.show_change()

    def let_go(self) -> None:
        """Leave the page to the learner, as it stands. Their own time on it begins now."""
        if self._picture and self.lab.progress.open_page == self.session.place:
            self.lab.progress.visit(self.session.place)
        self._picture = None

    def action_answer(self) -> None:
        """Ask once before the lecturer's knobs are judged, since a miss costs the first try."""
        exercise = self.session.exercise
        if exercise and isinstance(exercise.part, Tune) and self._knobs == self._lecturers_knobs:
            self._lecturers_knobs = None
            self.leave_derivation()
            self.ask_for_knobs(
                exercise, "These are the lecturer's knobs. Set your own, and then press a again."
            )
        else:
            super().action_answer()

    def update_controller(self) -> None:
        """Also set what has to wait for the run, since a run that ends moves the step."""
        super().update_controller()
        picture, controller = self._picture, self.controller
        if not (picture and controller.scene):
            return
        self._set_charts(picture)
        is_offered = picture.front_run in controller.pickable_keys
        controller.pick(picture.front_run if is_offered else None)
        if controller.busy:
            super().update_controller()
        if picture.step is not None and WAIT_FOR_STEPS not in self.session.waiting:
            controller.go_to(picture.step)

    @property
    def _knobs(self) -> tuple[Place, Settings]:
        return self.session.place, dict(self.controller.settings)

    def _set_knobs(self, picture: Picture) -> None:
        knobs = self.controller.experiment.knobs
        for knob in knobs:
            if knob.name in picture.settings and knob.name not in self.session.waiting:
                with suppress(LabError):
                    self.controller.set_knob(knob, knob.checked(picture.settings[knob.name]))
        if 0 <= picture.selected_knob < len(knobs):
            self.controller.selected = picture.selected_knob

    def _set_derivation(self, picture: Picture) -> None:
        session = self.session
        if not session.page.derivation or WAIT_FOR_DERIVATION in session.waiting:
            return
        before = (session.lines_shown, self.is_deriving)
        session.show_lines(picture.lines_shown)
        self.is_deriving = picture.is_deriving and not session.derivation_is_inline
        if (session.lines_shown, self.is_deriving) != before:
            self.text_in_sight.follow("formula")

    def _set_charts(self, picture: Picture) -> None:
        controller = self.controller
        charts = list(dict.fromkeys(filter(self._may_show, picture.charts[:MAX_CHARTS])))
        for spec in reversed(charts):
            controller.show_chart_first(spec)
        controller.charts = charts or controller.charts

    def _may_show(self, spec: str) -> bool:
        page, scene = self.session.page, self.controller.scene
        moves = [line.move for line in page.derivation.lines[: self.session.lines_shown]]
        if spec in (*self.controller.charts, *page.experiment.charts):
            return True
        if any(move and move.chart == spec for move in moves):
            return True
        if self.session.hides_experiment or not scene:
            return False
        try:
            read_chart(spec, scene.outcome)
        except LabError:
            return False
        return True
