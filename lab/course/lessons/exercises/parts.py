"""The kinds of part that an exercise is made of, and how each judges an answer."""

import itertools
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from lab.algorithms.method import rho
from lab.course.lessons.exercises.formula_miss import VECTOR_ADVICE, first_difference, reply_to_miss
from lab.course.lessons.variables import Values, Variables, with_numbers
from lab.errors import LabError, unknown
from lab.experiment.knobs import Knob, Setting, Settings
from lab.expressions.evaluate import Scope, Value, evaluate, holds, number, typed_number
from lab.expressions.functions import ARITHMETIC
from lab.expressions.notation import canonical_name, without_left_side
from lab.expressions.tree import ExpressionError, UnknownNameError
from lab.learner_code.task import CodeTask
from lab.suggestions import suggestion

EXACT = 1e-10
"""The relative tolerance of an answer that has to be exact."""
NARROW = 0.01
"""Up to this tolerance, a near miss is likely to come from rounding."""
FORMULA_DRAWS = 12
_NUMBER_WITH_EXPONENT = re.compile(r"(?<![\w.])([0-9]+\.?[0-9]*|\.[0-9]+)([eE][0-9]+)")

WAIT_FOR_STEPS, WAIT_FOR_DERIVATION = "steps", "derivation"


class Verdict(NamedTuple):
    """`reply` is prose, and may hold live values."""

    correct: bool
    reply: str = ""


class Mistake(NamedTuple):
    """A wrong answer that was foreseen, and what it has to teach."""

    answer: str
    reply: str


class Choice(NamedTuple):
    """One of the answers on offer, with the verdict on it."""

    text: str
    verdict: Verdict


@dataclass(frozen=True, kw_only=True)
class Part(ABC):
    """One question of an exercise."""

    kind: ClassVar[str]

    question: str
    hints: tuple[str, ...]
    solution: str
    hide: tuple[str, ...] = ()
    """Runs that would give the answer away, kept off the screen until it is due."""
    wait: tuple[str, ...] = ()
    """Likewise knobs that do not turn until then, and "steps" and "derivation"."""

    @property
    def is_graded(self) -> bool:
        """Whether only a right answer completes it."""
        return True

    @abstractmethod
    def judge(self, answer: str, scope: Scope) -> Verdict:
        """The verdict on an answer, where `scope` has the page's values and the learner's numbers.

        Raises LabError for what is not an answer at all, which counts as no attempt.
        """

    def texts(self) -> Iterator[str]:
        """All the prose that it can show."""
        yield from (self.question, *self.hints, self.solution)


@dataclass(frozen=True, kw_only=True)
class Choose(Part):
    """Pick the right statement. The answer is a choice's place in the file, from 1."""

    kind = "choose"

    choices: tuple[Choice, ...]
    shuffle: bool = False

    def judge(self, answer: str, scope: Scope) -> Verdict:
        return self.choices[int(answer) - 1].verdict

    def texts(self) -> Iterator[str]:
        yield from super().texts()
        for text, verdict in self.choices:
            yield from (text, verdict.reply)


@dataclass(frozen=True, kw_only=True)
class Predict(Choose):
    """Choose before the chart shows it. Any choice uncovers what waited for it."""

    kind = "predict"

    must_be_right: bool = False
    """As in a lesson of format 1, where no other part follows to ask why."""

    @property
    def is_graded(self) -> bool:
        return self.must_be_right


@dataclass(frozen=True, kw_only=True)
class Typed(Part):
    """A part whose answer is typed. `answer` is a right one, as an expression."""

    answer: str
    mistakes: tuple[Mistake, ...] = ()

    def texts(self) -> Iterator[str]:
        yield from super().texts()
        yield from (mistake.reply for mistake in self.mistakes)


@dataclass(frozen=True, kw_only=True)
class Compute(Typed):
    """Work out a number. It may be typed as arithmetic, in no names but `names`."""

    kind = "compute"

    tolerance: float = 0.01
    condition: str = ""
    """If there is one, any number passes that meets it under the name `answer`."""
    miss: str = ""
    names: tuple[str, ...] = ()

    def judge(self, answer: str, scope: Scope) -> Verdict:
        given = self.value_of(answer, scope)
        wanted = number(self.answer, scope)
        if self.condition:
            correct = holds(self.condition, with_numbers(scope, {"answer": given}))
        else:
            correct = _close(given, wanted, self.tolerance)
        if correct:
            return Verdict(True)
        for mistake in self.mistakes:
            if _close(
                given, number(mistake.answer, scope), 1e-3 if self.is_exact else self.tolerance
            ):
                return _miss(mistake.reply, answer, self.names)
        return _miss(self._reply_to_miss(given, wanted), answer, self.names)

    def value_of(self, answer: str, scope: Scope) -> float:
        """The number that a learner means."""
        known = {name: number(name, scope) for name in self.names}
        try:
            return typed_number(answer, _with_kappa_and_rho(known, answer))
        except UnknownNameError as error:
            raise _offering_only(self.names, error) from None

    def texts(self) -> Iterator[str]:
        yield from super().texts()
        yield self.miss

    @property
    def is_exact(self) -> bool:
        """Whether a rounded answer fails."""
        return self.tolerance == EXACT

    def _reply_to_miss(self, given: float, wanted: float) -> str:
        if self.is_exact and _close(given, wanted, 1e-3):
            return "Close, but this one must be exact. Type the arithmetic itself, such as 1/3."
        needs_digits = not self.condition and self.tolerance <= NARROW
        if needs_digits and _close(given, wanted, 5 * self.tolerance):
            return "Close. Keep one more digit, or type the arithmetic itself."
        return self.miss or f"That is too {'large' if given > wanted else 'small'}."


@dataclass(frozen=True, kw_only=True)
class Write(Typed):
    """Type a formula in `names`. Any that has the same values as `answer` is right.

    The values tried are every combination of `inputs`, or else draws of the page's `symbols`.
    """

    kind = "write"

    names: tuple[str, ...]
    inputs: Mapping[str, tuple[float, ...]]
    symbols: Variables

    def judge(self, answer: str, scope: Scope) -> Verdict:
        if not answer.strip():
            raise LabError(f"type a formula in {', '.join(self.names)}")
        wanted = self._authors_values(self.answer, scope)
        given = self._best_reading(answer, wanted)
        if first_difference(given, wanted) is None:
            return Verdict(True)
        for mistake in self.mistakes:
            if first_difference(given, self._authors_values(mistake.answer, scope)) is None:
                return _miss(mistake.reply, answer, self.names)
        listed = list(zip(self.names, self._keys, strict=True))
        trials = [{name: case[key] for name, key in listed} for case in self._cases]
        return _miss(reply_to_miss(trials, given, wanted), answer, self.names)

    def values_of(self, answer: str, *, bars_are_norms: bool = False) -> list[Value]:
        """A learner's formula at each of the values tried."""
        formula = without_left_side(answer)
        identity = {"I": 1.0} if "H" in self._keys else {}  # A matrix is its diagonal.
        offered = [identity | {key: case[key] for key in self._keys} for case in self._cases]
        try:
            scopes = [_with_kappa_and_rho(known, formula) for known in offered]
            return [_numbers(formula, scope, bars_are_norms=bars_are_norms) for scope in scopes]
        except UnknownNameError as error:
            raise _offering_only(self.names, error) from None

    def _best_reading(self, answer: str, wanted: list[Value]) -> list[Value]:
        """The formula's values. |v| is taken entry by entry, unless a length was clearly meant."""
        given = self.values_of(answer)
        if "|" not in answer or first_difference(given, wanted) is None:
            return given
        as_norms = self.values_of(answer, bars_are_norms=True)
        has_wrong_shape = np.shape(given[0]) != np.shape(wanted[0])
        return as_norms if has_wrong_shape or first_difference(as_norms, wanted) is None else given

    @cached_property
    def _keys(self) -> list[str]:
        return list(self.inputs) or [canonical_name(name) for name in self.names]

    @cached_property
    def _cases(self) -> list[Values]:
        if self.inputs:
            combinations = itertools.product(*self.inputs.values())
            return [dict(zip(self.inputs, values, strict=True)) for values in combinations]
        return [self.symbols.draw(f"formula {i}") for i in range(FORMULA_DRAWS)]

    def _authors_values(self, formula: str, scope: Scope) -> list[Value]:
        return [_numbers(formula, with_numbers(scope, case)) for case in self._cases]


@dataclass(frozen=True, kw_only=True)
class SupplyLine(Write):
    """Type the right side of a line that the page's derivation leaves out."""

    kind = "line"

    line_index: int
    left_side: str


@dataclass(frozen=True, kw_only=True)
class Tune(Part):
    """Meet a goal with the knobs. It is judged on the live run, so there is nothing to type."""

    kind = "tune"

    goal: str
    answer: Settings
    """For a knob that holds a number, a text is an expression in the learner's numbers."""
    miss: str

    def judge(self, answer: str, scope: Scope) -> Verdict:
        return Verdict(True) if holds(self.goal, scope) else Verdict(False, self.miss)

    def texts(self) -> Iterator[str]:
        yield from super().texts()
        yield self.miss

    def solving_settings(self, knobs: tuple[Knob, ...], scope: Scope) -> dict[str, Setting]:
        """Settings that meet the goal."""
        settings = {}
        for knob in knobs:
            if (value := self.answer.get(knob.name)) is not None:
                is_expression = isinstance(value, str) and not isinstance(knob.value, str)
                settings[knob.name] = knob.checked(
                    number(str(value), scope) if is_expression else value
                )
        return settings


@dataclass(frozen=True, kw_only=True)
class Code(Typed):
    """Write the method in NumPy. `answer`, and that of each mistake, is a Python program."""

    kind = "code"

    task: CodeTask

    def judge(self, answer: str, scope: Scope) -> Verdict:
        """This runs the program in a child process. Only the learner's own wish may lead here."""
        from lab.learner_code.judge import judge_code

        verdict = judge_code(self.task, answer)
        return Verdict(verdict.correct, verdict.message)


def _miss(reply: str, answer: str, names: tuple[str, ...]) -> Verdict:
    """The verdict on a wrong answer. It says if a name, as in 2e0, was read as an exponent."""
    offered = {canonical_name(name) for name in names}
    for factor, name in _NUMBER_WITH_EXPONENT.findall(answer):
        if canonical_name(name) in offered:
            reading = f"`{factor}{name}` was read as the number {float(factor + name):g}"
            return Verdict(False, f"{reading}; for a product, type `{factor}*{name}`. {reply}")
    return Verdict(False, reply)


def _with_kappa_and_rho(known: Mapping[str, Value], answer: str) -> dict[str, Value]:
    """`known`, with κ and ρ if it has μ and L. On its own, either would be no answer."""
    mu, L = known.get("mu"), known.get("L")
    if not (isinstance(mu, float) and isinstance(L, float) and mu > 0 and L > 0):
        return dict(known)
    extended = {"kappa": L / mu, "rho": rho(mu, L), **known}
    formula = without_left_side(answer).strip(" ()")
    if formula in ("kappa", "κ", "rho", "ρ") and canonical_name(formula) not in known:
        raise LabError(f"{formula} only names it; write it out")
    return extended


def _offering_only(names: tuple[str, ...], error: UnknownNameError) -> ExpressionError:
    """The error for an unknown name, with no offer of one that the question does not list."""
    functions = [name for name, value in ARITHMETIC.items() if callable(value)]
    if error.is_called and suggestion(error.name, functions):
        reason = str(unknown("function", error.name, functions))
    elif not names:
        reason = "type a number or arithmetic, such as 0.02 or 1/50"
    elif error.name in ("norm", "dot"):
        reason = f"type {VECTOR_ADVICE}"
    else:
        reason = str(unknown("name", error.name, names))
    return ExpressionError(reason, error.position)


def _numbers(formula: str, scope: Scope, *, bars_are_norms: bool = False) -> Value:
    """The value of a formula that has to give a finite number or vector."""
    value = evaluate(formula, scope, bars_are_norms=bars_are_norms)
    if isinstance(value, str) or not np.isfinite(value).all():
        raise LabError(f"{formula.strip()!r} is not a finite number")
    return value


def _close(given: float, wanted: float, tolerance: float) -> bool:
    """Whether two numbers agree to a relative tolerance; beside zero, to a millionth of it."""
    return abs(given - wanted) <= (tolerance + 1e-12) * (abs(wanted) or 1e-6)
