"""One part of an exercise as a poll: its question, and how the first answers are spread."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from functools import cache, cached_property
from string import ascii_uppercase
from typing import NamedTuple

from lab.course.exercise_session import ExerciseSession
from lab.course.lessons.exercises.answer_meaning import meaning_of
from lab.course.lessons.exercises.parts import Choose, Code, Compute, SupplyLine, Tune, Write
from lab.course.lessons.prose import fill, unmarked
from lab.course.lessons.variables import with_numbers
from lab.course.progress.learner_progress import Progress
from lab.course.progress.learner_record import FirstAnswer, LearnerRecord
from lab.course.progress.saver import Saver
from lab.expressions.evaluate import Scope
from lab.expressions.notation import without_left_side
from lab.text.ascii import is_ascii_only
from lab.text.spans import Line, Span
from lab.tui.classroom.course_page import CoursePage

LECTURER = "the lecturer"
"""The name from which the numbers on the projector are drawn."""
MAX_BARS = 6
"""Of typed answers. The rarer ones share a further bar."""
MAX_FORMULA_LENGTH = 60
_DRAWS_COMPARED = 12
_PLAIN_FRACTION = re.compile(r"-?[1-9][0-9]{0,3}/[1-9][0-9]{0,3}")


class Bar(NamedTuple):
    """Those who gave one answer first. `is_right` is false for all until that is revealed."""

    label: str
    students: int
    is_right: bool = False

    def spans(self, total: int, length: int) -> Line:
        """The filled part, the empty part and the figures. Any answer fills at least a cell."""
        share = self.students / max(total, 1)
        filled = max(round(length * share), 1) if self.students else 0
        track = " " if is_ascii_only() else "░"  # Any letter or sign would look like a bar.
        return [
            Span("█" * filled, "good" if self.is_right else "accent"),
            Span(track * (length - filled), "faint"),
            Span(f" {self.students:3}  {share:4.0%}", "bold"),
        ]


class Poll:
    """The part at `index` of a page's exercise. `scope` has the page's live values.

    Until the answer is revealed, neither the bars' order nor their grouping depends on it.
    """

    def __init__(self, page: CoursePage, index: int, scope: Scope) -> None:
        assert page.page.exercise
        self.page = page
        self.index = index
        self.exercise = page.page.exercise
        self.part = self.exercise.parts[index]
        self._page_scope = scope
        session = ExerciseSession(self.exercise, page.place, Progress([], Saver(), LECTURER))
        self._scope = session.scope(scope)
        self._meaning_of = cache(lambda answer: meaning_of(answer, self.part, self._scope))

    @property
    def question(self) -> str:
        """Filled prose, with the lecturer's numbers if they vary."""
        line = (
            f"\n\n    {self.part.left_side.strip()} ?" if isinstance(self.part, SupplyLine) else ""
        )
        return self._filled(self.part.question + line)

    @property
    def solution(self) -> str:
        """Filled prose, for the numbers of `question`."""
        return self._filled(self.part.solution)

    @cached_property
    def varies(self) -> bool:
        """Whether the learners' own numbers change this part's question or its answer."""
        part = self.part
        texts = [part.question]
        match part:
            case Choose():
                texts += [choice.text for choice in part.choices]
            case Compute():
                texts.append(f"{{{{ {part.answer} | 10 }}}}")
            case Tune():
                texts += [f"{{{{ {value} | 10 }}}}" for value in part.answer.values()]
        draws = (self.exercise.draw(str(seed)).numbers for seed in range(_DRAWS_COMPARED))
        scopes = (with_numbers(self._page_scope, numbers) for numbers in draws)
        return len({fill("\n".join(texts), scope, strict=False) for scope in scopes}) > 1

    @property
    def compares_values(self) -> bool:
        """Whether two learners' answers can be compared, and not only their verdicts."""
        return isinstance(self.part, Choose) or not (self.varies or isinstance(self.part, Code))

    def first_answers(self, records: Iterable[LearnerRecord]) -> dict[str, FirstAnswer]:
        """By learner, for those who have answered in a seat."""
        key = (self.page.place, self.index)
        return {
            record.learner: record.first_answers[key]
            for record in records
            if key in record.first_answers
        }

    def bars(self, answers: Iterable[FirstAnswer], *, revealed: bool, public: bool) -> list[Bar]:
        """The spread. With `public`, no text is shown that just one student has typed."""
        given = Counter(answers)
        if isinstance(self.part, Choose):
            return self._choice_bars(self.part, given, revealed)
        if self.compares_values:
            return self._typed_bars(given, revealed, public)
        if not revealed:
            return []
        right = sum(count for answer, count in given.items() if answer.is_right)
        return [Bar("right for their numbers", right, True), Bar("wrong", given.total() - right)]

    def _choice_bars(self, part: Choose, given: Counter[FirstAnswer], revealed: bool) -> list[Bar]:
        bars = [
            Bar(
                unmarked(self._filled(text)),
                sum(count for answer, count in given.items() if answer.text == str(number)),
                revealed and verdict.correct,
            )
            for number, (text, verdict) in enumerate(part.choices, 1)
        ]
        # Each learner has other letters, and the file may list the right one first.
        if part.shuffle:
            return sorted(bars, key=lambda bar: bar.label.casefold())
        lettered = zip(ascii_uppercase, bars, strict=False)
        return [bar._replace(label=f"{letter}  {bar.label}") for letter, bar in lettered]

    def _typed_bars(self, given: Counter[FirstAnswer], revealed: bool, public: bool) -> list[Bar]:
        """The commonest answers in the order of their values, and then the others together."""
        groups: defaultdict[tuple[Hashable, bool], Counter[str]] = defaultdict(Counter)
        for (text, is_right), count in given.items():
            groups[self._meaning_of(text), revealed and is_right][text.strip()] += count
        labelled = [
            (meaning, Bar(self._label(meaning, spellings, public), spellings.total(), is_right))
            for (meaning, is_right), spellings in groups.items()
        ]
        labelled.sort(key=lambda entry: (-entry[1].students, entry[1].label))
        shown = [entry for entry in labelled if entry[1].label][:MAX_BARS]
        others: Counter[bool] = Counter()
        for entry in labelled:
            if entry not in shown:
                others[entry[1].is_right] += entry[1].students
        shown.sort(
            key=lambda entry: (entry[0] if isinstance(entry[0], float) else 0, entry[1].label)
        )
        names = {True: "other right answers", False: "other answers"}
        rest = [Bar(name, others[right], right) for right, name in names.items() if others[right]]
        return [*(bar for _, bar in shown), *rest]

    def _label(self, meaning: Hashable, spellings: Counter[str], public: bool) -> str:
        """What to call a group of equal answers. Empty if none of its spellings may be shown."""
        spelling = min(spellings, key=lambda text: (-spellings[text], len(text), text))
        if isinstance(meaning, float):
            return spelling if _PLAIN_FRACTION.fullmatch(spelling) else f"{meaning:z.10g}"
        if not public:
            return spelling
        if isinstance(self.part, Tune):
            is_typed = any(knob.formula for knob in self.page.page.experiment.knobs)
            if not is_typed:
                return spelling
        elif isinstance(self.part, Write) and isinstance(meaning, tuple):
            # It has been worked out, so all of its right side is in the question's own names.
            spelling = without_left_side(spelling).strip()
        else:
            return ""
        is_plain = len(spelling) <= MAX_FORMULA_LENGTH and not re.search("['\"]", spelling)
        return spelling if is_plain and spellings.total() > 1 else ""

    def _filled(self, text: str) -> str:
        return fill(text, self._scope, strict=False)
