"""Judging a learner's code: run it in a child process, and compare it with the lab's method."""

import re
import threading

from lab.learner_code.comparison import check_end_is_reached, first_miss
from lab.learner_code.confinement import CodeLimits
from lab.learner_code.disguise import description
from lab.learner_code.miss import Miss, miss_of
from lab.learner_code.process import CodeProcess, CodeRun, scratch_process
from lab.learner_code.reference import Reference, distances, reference_for
from lab.learner_code.task import CodeTask
from lab.learner_code.verdict import CodeVerdict, Curves, Fault

# What a terminal would act on. Unlike `printable`, this keeps tabs and adds no question marks.
_CONTROL_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_MAX_QUOTED_LENGTH = 200


def judge_code(
    task: CodeTask,
    source: str,
    filename: str = "your code",
    *,
    limits: CodeLimits | None = None,
    cancel: threading.Event | None = None,
) -> CodeVerdict:
    """Run `source` on the task's problems in turn, up to the first on which it misses.

    Args:
        task: What the code should do.
        source: Python that defines the generator `method(problem)`.
        filename: What messages call the code.
        limits: On its time, memory and output.
        cancel: Another thread may set this to end the run.

    Raises:
        LabError: If the task is at fault, or no process can be started. Never for the code.
        Cancelled: If `cancel` was set.
    """
    return judge_with_miss(task, source, filename, limits=limits, cancel=cancel)[0]


def judge_with_miss(
    task: CodeTask,
    source: str,
    filename: str = "your code",
    *,
    limits: CodeLimits | None = None,
    cancel: threading.Event | None = None,
) -> tuple[CodeVerdict, Miss | None]:
    """`judge_code`, and how the code missed. That is None if it is right, or does not load."""
    task.validate()
    references = [reference_for(task.method, problem, task.steps) for problem in task.problems]
    for reference in references:
        check_end_is_reached(task, reference)
    with scratch_process(limits or CodeLimits(), cancel or threading.Event()) as process:
        fault, curves, miss = process.load(source, filename), None, None
        if not fault:
            fault, curves, miss = _run_problems(task, references, process)
    output = _CONTROL_CODE.sub("", process.output)
    if not fault:
        return CodeVerdict(True, _success_message(task), None, output, curves), None
    message = _CONTROL_CODE.sub("", _miss_message(fault, source, filename))
    return CodeVerdict(False, message, fault.line, output, curves), miss


def _run_problems(
    task: CodeTask, references: list[Reference], process: CodeProcess
) -> tuple[Fault | None, Curves | None, Miss | None]:
    first_curves = None
    for number, (text, reference) in enumerate(zip(task.problems, references, strict=True), 1):
        run = process.run(reference.problem, task.steps, task.withheld)
        curves = _curves(reference, run, f"problem {number}")
        if fault := first_miss(task, reference, run):
            message = f"On problem {number} ({description(text)}), {fault.message}"
            return fault._replace(message=message), curves, miss_of(task, number, reference, run)
        first_curves = first_curves or curves
    return None, first_curves, None


def _curves(reference: Reference, run: CodeRun, problem: str) -> Curves | None:
    if not run.iterates:
        return None
    lab = distances(reference.problem, reference.iterates[: reference.steps_taken + 1])
    learner = distances(reference.problem, reference.points_of(run.iterates))
    return Curves(problem, tuple(lab.tolist()), tuple(learner.tolist()))


def _success_message(task: CodeTask) -> str:
    count = len(task.problems)
    where = description(task.problems[0]) if count == 1 else f"each of the {count} problems"
    if task.compare == "last-step":
        return f"On {where}, your code ends where the lab's method does."
    ending = ", and stops near x*" if task.must_stop else ""
    return f"On {where}, your code takes the same steps as the lab's method{ending}."


def _miss_message(fault: Fault, source: str, filename: str) -> str:
    """The fault as a sentence, and under it the line that it points at."""
    sentence = fault.message
    if not sentence.startswith(("method ", "exit(", "input(")):  # Code keeps its case.
        sentence = sentence[:1].upper() + sentence[1:]
    if not sentence.endswith((".", "?", ":")):
        sentence += "."
    lines = re.split(r"\r\n|\r|\n", source)
    if not fault.line or not 1 <= fault.line <= len(lines):
        return sentence
    quoted = lines[fault.line - 1].strip()[:_MAX_QUOTED_LENGTH]
    return f"{sentence}\nLine {fault.line} of {filename}: {quoted}"
