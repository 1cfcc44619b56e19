"""The proof of a worst case, from as few inequalities as will do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

from lab.errors import LabError, check_callback, check_type
from lab.theory.estimation.inequalities import MINIMISER, Pair
from lab.theory.estimation.program import Bound, Program
from lab.theory.estimation.solver import Callback
from lab.theory.estimation.worst_case import MAX_PROOF_ERROR, WorstCase

_SAME_BOUND = 1e-5
_THINNING_ROUNDS = 3
_NEGLIGIBLE = 1e-6  # As a share of the largest multiplier.


@dataclass(frozen=True, eq=False)
class Proof:
    """A numerical proof of a worst case, in units in which L = 1.

    Any two points i and j of a function of the class satisfy, with d = xᵢ − xⱼ and q = μ/L,

        Qᵢⱼ = fᵢ − fⱼ − ⟨gⱼ, d⟩ − q‖d‖²/2 − ‖gᵢ − gⱼ − qd‖²/(2(1 − q)) ≥ 0

    The proof is the identity τ‖e₀‖² − measure = ΣλᵢⱼQᵢⱼ + a sum of squares, in which a distance or
    a gradient's norm is squared. The points are x*, called "*", and those whose gradient the method
    uses, called "0", "1", …. For the gap and the gradient, the last iterate is the last of them.

    Attributes:
        tau: τ.
        multipliers: λᵢⱼ for each pair (i, j) that the proof uses.
        points: The names of all the points, "*" first.
        error: By how much the identity misses, as a share of τ. It is below 1e-5.

    Example:
        >>> from lab import algorithms, theory
        >>> case = theory.worst_case(algorithms.GradientDescent(), 0, 1, steps=1, measure="gap")
        >>> proof = theory.worst_case_proof(case)
        >>> print(f"{proof.tau:.4f}", proof.points)
        0.1667 ('*', '0', '1')
    """

    tau: float
    multipliers: Mapping[tuple[str, str], float]
    points: tuple[str, ...]
    error: float

    def __repr__(self) -> str:
        return f"<Proof: tau={self.tau:.4g}, from {len(self.multipliers)} inequalities>"


def worst_case_proof(case: WorstCase, *, callback: Callback | None = None) -> Proof:
    """The proof of a confirmed worst case, with few multipliers.

    Multipliers are not unique. This tries the inequalities between neighbours first, and thins out
    what it finds. The result is short, but need not be the shortest.

    Args:
        case: From `worst_case`.
        callback: Called without arguments while the solver works. It may raise, to abandon it.

    Returns:
        A `Proof`.

    Raises:
        LabError: If the worst case is not confirmed, or μ = L.

    Example:
        >>> from lab import algorithms, theory
        >>> case = theory.worst_case(algorithms.GradientDescent(), 0, 1, steps=1, measure="gap")
        >>> for pair, multiplier in theory.worst_case_proof(case).multipliers.items():
        ...     print(pair, f"{multiplier:.3f}")
        ('*', '0') 0.500
        ('*', '1') 0.500
        ('0', '1') 0.500
    """
    check_type("case", case, WorstCase, "theory.worst_case(method, mu, L, steps)")
    check_callback(callback)
    if case._question.mu == case._question.L:
        raise LabError("with μ = L there is only one function, so its run is the whole proof")
    if case._solved is None:
        raise LabError("this worst case could not be confirmed, so there is no proof of it")
    program, bound = case._solved
    count = len(program.trace.points)
    forward = [(MINIMISER, i) for i in range(count)] + [(i, i + 1) for i in range(count - 1)]
    for pairs in (forward, forward + [(j, i) for i, j in forward]):
        if shorter := _same_bound_from(program, bound, pairs, callback):
            bound = shorter
            break
    bound = _thinned(program, bound, callback)
    names = {MINIMISER: "*", **{index: str(index) for index in range(count)}}
    weights = sorted(zip(bound.pairs, program.unscaled_multipliers(bound), strict=True))
    multipliers = {(names[i], names[j]): float(weight) for (i, j), weight in weights}
    return Proof(bound.tau, multipliers, tuple(names.values()), bound.error)


def _same_bound_from(
    program: Program, bound: Bound, pairs: Sequence[Pair], callback: Callback | None
) -> Bound | None:
    """The proof from these pairs alone, if it is as good."""
    other = program.solve(pairs, callback)
    if other and other.tau <= bound.tau * (1 + _SAME_BOUND) and other.error <= MAX_PROOF_ERROR:
        return other
    return None


def _thinned(program: Program, bound: Bound, callback: Callback | None) -> Bound:
    """The proof without the pairs that a reweighted sum of the multipliers drives to 0."""
    multipliers, allowed = bound.multipliers, bound.tau * (1 + _SAME_BOUND / 100)
    if not multipliers.any():
        return bound
    for _ in range(_THINNING_ROUNDS):
        costs = 1 / (multipliers / multipliers.max() + 1e-3)
        cheaper = program.cheapest_multipliers(bound.pairs, costs, allowed, callback)
        if cheaper is None or not cheaper.any():
            break
        multipliers = cheaper
    for share in (100 * _NEGLIGIBLE, _NEGLIGIBLE):
        kept = list(compress(bound.pairs, multipliers > share * multipliers.max()))
        if shorter := _same_bound_from(program, bound, kept, callback):
            return shorter
    return bound
