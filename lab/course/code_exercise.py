"""A code exercise as the screen and the command `code` both present and record it."""

import threading
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

from lab.course.commands import is_built_in, lesson_command
from lab.course.exercise_session import ExerciseSession, Passage
from lab.course.lessons.exercises.parts import Code, Verdict
from lab.course.lessons.lesson import Lesson, Page
from lab.course.lessons.prose import fill, typeset
from lab.course.progress.database import home
from lab.expressions.evaluate import Scope
from lab.learner_code.offered_problem import FUNCTION_NAMES, OPTIONAL_NAMES
from lab.learner_code.task import CodeTask
from lab.learner_code.verdict import CodeVerdict
from lab.text.spans import Line, plain_text

COMMENT_WIDTH = 78


def pages_with_code(lesson: Lesson) -> dict[int, Page]:
    """The pages that have a code exercise, by their number from 1."""
    numbered = enumerate(lesson.pages, 1)
    return {number: page for number, page in numbered if page.exercise and page.exercise.code_part}


def ground_rules(task: CodeTask) -> str:
    """What a task's code is given and has to do, as prose."""
    names = [name for name in ("start", *OPTIONAL_NAMES) if name not in task.withheld]
    offered = ", ".join(f"`{name}(x)`" if name in FUNCTION_NAMES else f"`{name}`" for name in names)
    ending = ", and return once near enough to x*" if task.must_stop else f" for {task.steps} steps"
    return f"Yield x₁, x₂, …{ending}. `problem` offers {offered}."


@dataclass(frozen=True)
class CodeExercise:
    """The code part of a learner's exercise. `page_scope` has the values for its text."""

    lesson: Lesson
    session: ExerciseSession
    page_scope: Scope

    @property
    def part(self) -> Code:
        assert self.session.exercise.code_part
        return self.session.exercise.code_part

    @property
    def path(self) -> Path:
        """The file that the lab's editor works on. A review has its own, to start afresh in."""
        stem = "-".join(quote(name, safe="") for name in self.session.place)
        review = f"-review-{self.session.review}" if self.session.review else ""
        return home() / "code" / f"{stem}{review}.py"

    @property
    def command(self) -> str:
        """The command that prints the starter, and that judges a file named after it."""
        numbers = {page.id: number for number, page in pages_with_code(self.lesson).items()}
        page_number = numbers[self.session.place[1]] if len(numbers) > 1 else None
        return lesson_command("code", self.lesson, page_number)

    @property
    def ground_rules(self) -> str:
        """What the code is given and has to do, as prose."""
        return ground_rules(self.part.task)

    def filled(self, prose: str) -> str:
        """Some of the exercise's prose, with its live values put in."""
        return fill(prose, self.session.scope(self.page_scope), strict=False)

    def opened_help(self) -> list[Passage]:
        """The hints that the learner has opened on the page, or the solution once that is due."""
        opened: list[Passage] = []
        for passage in self.session.passages():
            if passage.role == "question":  # Whatever came before belongs to an earlier part.
                opened.clear()
            elif passage.role in ("hint", "solution", "code"):
                opened.append(passage)
        return opened

    def starter_with_task(self) -> str:
        """The starter under comments that state the task, to be worked on away from the lab."""
        prose = f"{self.lesson.title}\n\n{self.part.question}\n\n{self.ground_rules}"
        task = plain_text(typeset(self.filled(prose), COMMENT_WIDTH))
        lines = [*task.splitlines(), "", f"To judge it: {self.command} FILE"]
        comments = "\n".join(f"# {line}".rstrip() for line in lines)
        return f"{comments}\n\n{self.part.task.starter.strip()}\n"

    def judge(
        self, source: str, filename: str = "your code", cancel: threading.Event | None = None
    ) -> CodeVerdict:
        """The verdict on a learner's code, with the `why` of a mistake that misses as it does.

        This waits for child processes, so it is neither for the event loop nor for a seat.
        """
        from lab.learner_code.foreseen import programs_that_miss_alike
        from lab.learner_code.judge import judge_with_miss

        verdict, miss = judge_with_miss(self.part.task, source, filename, cancel=cancel)
        # Another lesson's programs are a stranger's Python.
        if not miss or not is_built_in(self.lesson):
            return verdict
        whys = dict(self.part.mistakes)
        alike = programs_that_miss_alike(self.part.task, miss, list(whys), cancel)
        # Where two mistakes look the same, either reason might be the wrong one.
        return replace(verdict, why=whys[alike[0]]) if len(alike) == 1 else verdict

    def why_lines(self, verdict: CodeVerdict, width: int) -> list[Line]:
        """What the lesson says of a miss that it foresaw."""
        return (
            typeset(f"**Likely cause.** {self.filled(verdict.why)}", width) if verdict.why else []
        )

    def record(self, source: str, verdict: CodeVerdict) -> None:
        """Put a verdict into the learner's progress, with the code as their answer."""
        index = len(self.session.exercise.parts) - 1
        self.session.record_answer(index, source, Verdict(verdict.correct))
