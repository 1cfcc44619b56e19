"""The keys for a page's exercise: answering it, and asking for help."""

from contextlib import suppress
from functools import partial
from typing import ClassVar

from textual import events
from textual.binding import BindingType

from lab.course.exercise_session import ExerciseSession
from lab.course.lessons.exercises.parts import Code, SupplyLine, Tune
from lab.errors import LabError
from lab.experiment.spec import format_value
from lab.tui.app_protocols import AppForLearnerScreens
from lab.tui.lesson import stray_typing
from lab.tui.lesson.answer_input import AnswerInput
from lab.tui.lesson.open_page import OpenPage
from lab.tui.lesson.reading_screen import ReadingScreen
from lab.tui.screens.dialogs import TextScreen
from lab.tui.widgets.bindings import priority_bindings


class ExerciseScreen(ReadingScreen):
    """A page whose exercise can be answered, a part at a time."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("a", "answer"), ("h", "hint"))

    lab: AppForLearnerScreens

    def __init__(self, open_page: OpenPage) -> None:
        super().__init__(open_page)
        self.answer_input = AnswerInput(self.prompt, self._judge)
        self._typing_guard = stray_typing.StrayTypingGuard()
        self._code_is_open = False

    async def take_input(self, event: events.Event) -> bool:
        if self._typing_guard.holds_back(event):
            self.show_notice(stray_typing.NOTICE)
            return True
        return await super().take_input(event)

    def chosen_letter(self) -> str:
        return self.answer_input.letter

    def show_page(self, open_page: OpenPage) -> None:
        self.answer_input.close()
        self._typing_guard.stop()
        super().show_page(open_page)

    def on_screen_resume(self) -> None:
        if self._code_is_open and self.is_active and self.session.exercise:
            self._code_is_open = False
            self.open_page.release()
            self.show_passage("right" if self.session.exercise.is_solved else "question")

    def on_input_changed(self) -> None:
        if self.answer_input.is_choosing:
            self.request_redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        picks_choice = action == "select" and self.answer_input.is_choosing
        return picks_choice or super().check_action(action, parameters)

    def action_select(self, offset: int) -> None:
        if self.answer_input.is_choosing:
            self.answer_input.move_pick(offset)
        else:
            super().action_select(offset)

    def action_type_value(self, index: int | None = None) -> None:
        self.answer_input.close()  # A click on a knob takes the prompt over.
        super().action_type_value(index)

    def action_pick_choice(self, letter: str) -> None:
        """A click marks a choice, and a second click on it submits it."""
        if letter == self.answer_input.letter:
            self._judge(letter)
        else:
            self.action_answer()
            self.answer_input.pick(letter)

    def action_hint(self) -> None:
        if not (exercise := self._turn_to_open_part()):
            return
        is_graded = exercise.part is not None and exercise.part.is_graded
        if (
            is_graded
            and exercise.solutions_come
            and not (exercise.has_more_help or exercise.shows_solution)
        ):
            self.show_passage("hint")
            self.show_notice(f"No more hints. The solution comes {exercise.solutions_come}.")
            return
        if not exercise.has_more_help and not isinstance(exercise.part, Code):
            self.show_passage("solution" if exercise.shows_solution else "question")
            lack = "There is no more help" if is_graded else "A prediction needs no hint"
            self.show_notice(f"{lack}. Press a to answer.")
            return
        exercise.show_more_help()
        self.open_page.release()
        self.show_passage("solution" if exercise.shows_solution else "hint")
        if exercise.shows_solution and isinstance(exercise.part, Code):
            self._show_program(exercise.part.answer)

    def action_answer(self) -> None:
        """Ask for the open part's answer. Knobs that are set for it are judged at once."""
        exercise = self.session.exercise
        if exercise and exercise.is_solved and exercise.exercise.code_part:
            self._open_code(exercise)  # Solved code is still the learner's to read and improve.
            return
        if not (exercise := self._turn_to_open_part()):
            return
        self.show_passage("question")
        match exercise.part:
            case Tune() if not self.open_page.knobs_are_an_answer(exercise.index):
                self.ask_for_knobs(exercise, "Set the knobs, and then press a again.")
            case Tune():
                settings = self.controller.settings.items()
                self._judge(", ".join(f"{name}={format_value(value)}" for name, value in settings))
            case Code():
                self._open_code(exercise)
            case _:
                self.answer_input.ask(exercise)

    def ask_for_knobs(self, exercise: ExerciseSession, notice: str) -> None:
        """Show a question about the knobs, which the next `a` will judge as they stand."""
        self.open_page.seen_parts.add(exercise.index)
        self.open_page.unchosen_settings = None
        self.show_passage("question")
        self.show_notice(notice)

    def _show_program(self, source: str) -> None:
        """Show a solution's code across the screen, since the page's column is too narrow."""
        from lab.tui.code.text import verbatim

        self.player.pause()
        self.app.push_screen(TextScreen("The solution", partial(verbatim, source.strip())))

    def _open_code(self, exercise: ExerciseSession) -> None:
        from lab.course.code_exercise import CodeExercise
        from lab.tui.code.screen import code_screen_for  # Textual's editor is slow to load.

        with suppress(LabError):  # The task can be done without the page's live values.
            self.finished_display()
        self.player.pause()
        self._code_is_open = True
        code = CodeExercise(self.open_page.lesson, exercise, self.open_page.scope)
        self.app.push_screen(code_screen_for(self.lab, code))

    def _turn_to_open_part(self) -> ExerciseSession | None:
        """Bring up the view in which the open part stands, or say why there is none."""
        session, exercise = self.session, self.session.exercise
        if not exercise:
            self.show_notice("This page has no exercise.")
            return None
        if exercise.is_solved:
            self.show_notice("You have solved this. Press r to try it afresh, or n to go on.")
            return None
        part = exercise.part
        if isinstance(part, SupplyLine):
            self.is_deriving = True
            session.show_lines(part.line_index + 1)
        elif session.derivation_is_inline:
            session.show_all_lines()
        else:
            self.leave_derivation()
        return exercise

    def _judge(self, answer: str) -> None:
        """Judge and record an answer. After a wrong one the prompt stays open."""
        exercise = self.session.exercise
        assert exercise
        part, was_typed = exercise.part, self.prompt.display
        assert part
        try:
            self.finished_display()
            exercise.answer(answer, self.open_page.scope)
        except LabError as error:
            if self.is_typing and not self.answer_input.letter:
                self.request_redraw()
                raise  # The prompt shows it, and stays open.
            self.show_notice(f"Cannot check this: {error}")
            return
        self.open_page.release()
        if exercise.part is not part:
            self.answer_input.close()
            self.open_page.unchosen_settings = self.open_page.chart_mover.learners_settings
            if was_typed:
                self._typing_guard.start(exercise.part)
            self.show_passage("right" if part.is_graded else "predicted")
            return
        if was_typed:
            self.answer_input.ask(exercise, answer)
        self.show_passage("wrong")
