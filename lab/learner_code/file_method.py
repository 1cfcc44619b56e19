"""The method in a user's Python file, as one that the lab's loop can run."""

from collections.abc import Callable
from dataclasses import dataclass, field

from lab.algorithms.method import Move, Opaque, Stall, State
from lab.algorithms.stepping.moves import Jump
from lab.errors import LabError
from lab.learner_code.offered_problem import MAX_DIMENSION
from lab.learner_code.process import CodeProcess, ProblemFunctions
from lab.learner_code.program import Program
from lab.problems import Quadratic
from lab.problems.base import Vector
from lab.problems.surfaces import Landscape


@dataclass(frozen=True)
class FileMethod(Opaque):
    """Each move lets the file's generator run to its next yield.

    Attributes:
        program: The file.
        start_process: Gives the child for a run. It is part of the method's identity, so that
            no run is reused by whoever has not been allowed to make it.
    """

    rule = "your code"
    float64_only = True

    program: Program
    start_process: Callable[[Program], CodeProcess] = field(repr=False)

    @property
    def name(self) -> str:  # type: ignore[override]  # Other methods have one name to a class.
        return self.program.path.name

    title = name

    def move(self, now: State) -> Move:
        functions = _counted_functions(now)
        process: CodeProcess | None = now.memory
        if process is None:
            if now.problem.dimension > MAX_DIMENSION:
                raise LabError(f"your code may have at most {MAX_DIMENSION:,} variables")
            process = self.start_process(self.program)
            self.program.load(process, "method")
            process.begin_stepwise(now.problem, now.steps, functions)
        step = process.next_step(functions, now.problem.dimension)
        if step.fault:
            raise self.program.error(step.fault, f"at step {now.t + 1}")
        if step.returned:
            raise Stall("the code returned")
        (point,) = step.iterates
        return Jump(0.0, velocity=point - now.x, memory=process, point=point)


def _counted_functions(now: State) -> ProblemFunctions:
    """What the code may call. Going through the state counts each call, and adds any noise."""
    problem = now.problem
    functions: ProblemFunctions = {"value": now.value_at, "gradient": now.gradient_at}
    if isinstance(problem, Quadratic):
        functions["hessian_times"] = now.hessian_times
    elif isinstance(problem, Landscape):

        def hessian_times(v: Vector) -> Vector:
            now.cost.gradients += 1
            return problem.hessian_times(now.x, v)

        functions["hessian_times"] = hessian_times
    return functions
