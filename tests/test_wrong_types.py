"""The wrong kind of argument gets a LabError that says what to write."""

import inspect
import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pytest

from lab import LabError, algorithms, problems, theory
from lab.algorithms import HeavyBall, Move, run

PROBLEM = problems.worst_case(4, mu=0.1)
SOUND_VALUES = {
    **{"eigenvalues": [1, 2], "f": np.sum, "gradient": np.ones_like, "start": [1.0, 2.0]},
    **{"method": HeavyBall(), "problem": PROBLEM, "run": run(HeavyBall(), PROBLEM, 3)},
    **{"name": "polyak", "measure": "gap", "steps": 3, "t": 3, "kappa": 100, "epsilon": 1e-3},
    **{"a": 0.5, "momentum": 0.5, "step": 0.1, "mu": 1, "L": 4, "radius": 0.5},
    "case": theory.worst_case(HeavyBall(), 1, 4, 2),
}
ODD_VALUES = ["1", None, 3, 1j, [1, 2], [[1], [1, 2]], {}, object()]
RECORDS_AND_FILES = {"Fitted", "Problem", "Quadratic", "Method", "Move", "Run", "Stall", "State"}
RECORDS_AND_FILES |= {"load", "from_matrix", "Flow", "Hessian", "Reading", "Status", "StepForm"}
RECORDS_AND_FILES |= {"Preconditioned", "WorstCase", "Proof", "LyapunovFunction", "Cycle"}
CALLABLES = [
    getattr(module, name)
    for module in (problems, algorithms, theory)
    for name in module.__all__
    if name not in RECORDS_AND_FILES
]


@pytest.mark.parametrize("function", CALLABLES, ids=lambda function: function.__name__)
def test_an_odd_argument_works_or_is_refused(function):
    parameters = inspect.signature(function).parameters
    required = [name for name, it in parameters.items() if it.default is it.empty]
    sound = {name: SOUND_VALUES[name] for name in required if name != "parameters"}
    if function is algorithms.Schedule:
        sound = {"steps": (0.1,)}
    if function is theory.find_cycle:
        sound["L"] = 25  # At 4 there is none.
    assert function(**sound) is not None
    for name in parameters:
        for value in ODD_VALUES:
            with suppress(LabError):
                made = function(**sound | {name: value})
                if isinstance(made, algorithms.Method):
                    run(made, PROBLEM, 2)


@dataclass(frozen=True)
class Returning(algorithms.Method):
    answer: object

    def move(self, now):
        return self.answer


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: run("heavy-ball", PROBLEM), "write run(algorithms.HeavyBall(), problem)"),
        (lambda: run(HeavyBall, PROBLEM), "as in run(HeavyBall(), problem)"),
        (lambda: run(PROBLEM, HeavyBall()), "write run(method, problem)"),
        (lambda: run(HeavyBall(), problems.geometric), "problems.geometric() with its brackets"),
        (lambda: problems.geometric(mu="1"), "mu must be a number, not '1'; leave out the quotes"),
        (lambda: run(Returning(Move(np.ones(4))), PROBLEM), "gradient=steps * now.gradient"),
        (lambda: run(Returning(0.1), PROBLEM), "must return a Move"),
        (lambda: run(Returning(Move(1, 0, np.ones(3))), PROBLEM), "a flat array of 4 numbers"),
    ],
)
def test_the_refusal_says_what_to_write(call, advice):
    with pytest.raises(LabError) as refusal:
        call()
    assert advice in str(refusal.value)


def test_a_move_may_hold_a_list_or_an_array_of_one_number():
    done = run(Returning(Move(np.array([0.5]), gradient=[2, 4, 6, 8])), PROBLEM, 1)
    assert (done.x.tolist(), done.step.tolist()) == ([-1, -2, -3, -4], [0.5])


def test_no_seed_draws_one_and_tells_which():
    drawn = problems.regression(5, 3, seed=None)
    seed = int(re.search(r"seed=(\d+)", drawn.notes[0])[1])
    assert np.array_equal(drawn.solution, problems.regression(5, 3, seed=seed).solution)
    assert not np.array_equal(drawn.solution, problems.regression(5, 3, seed=None).solution)

    young = algorithms.Young(order="random", seed=None)
    again = algorithms.Young(order="random", seed=int(young.seed))
    assert np.array_equal(run(young, PROBLEM, 20).step, run(again, PROBLEM, 20).step)
    assert young != algorithms.Young(order="random", seed=None)


def test_a_matrix_needs_no_name():
    assert problems.from_matrix([[1.0]], name=None).name == "matrix"


def test_no_roots_are_sought_of_a_very_long_polynomial(monkeypatch):
    monkeypatch.delattr(np, "roots")
    assert len(algorithms.QMinimization((1,) * 3000).q) == 3000
    # Repeating three coefficients multiplies their quadratic by 1 + λ³ + λ⁶ + …, which is positive.
    assert len(algorithms.QMinimization((1, -1, 1) * 1000).q) == 3000
    for with_roots in [(1, -5, 6), (6, -5, 1)]:  # At 1/2 and 1/3, and at 2 and 3.
        with pytest.raises(LabError, match="positive for all"):
            algorithms.QMinimization(with_roots * 1000)
