"""The command `certify`: worst cases, rates and cycles on all smooth convex functions."""

import json
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress

from lab import theory
from lab.algorithms import Method
from lab.cli.certify_report import Findings, Subject, findings_as_json, text_report
from lab.cli.output import print_lines, progress_line
from lab.errors import LabError
from lab.experiment.experiment import read_method
from lab.experiment.scope import curvature_constants
from lab.experiment.spec import ParsedSpec, whole_number
from lab.expressions.evaluate import number
from lab.problems.base import check_curvatures
from lab.theory.estimation.worst_case import check_steps


def certify_command(options: Namespace) -> None:
    """Print what can be proved of each method. One that is refused does not stop the others."""
    subject = _subject(options)
    scope = {**curvature_constants(subject.mu, subject.L), "T": subject.steps}
    methods = [read_method(spec, scope) for spec in options.method]
    found, refusals = [], []
    with progress_line() as show_progress:
        for index, (method, spec) in enumerate(methods):

            def callback(done: float = index / len(methods)) -> None:
                show_progress(done)

            try:
                _check_is_exact(spec)
                found.append(_findings(method, str(spec), subject, options.proof, callback))
            except LabError as error:
                refusals.append(str(error))
    if found and options.format == "json":
        print(json.dumps(findings_as_json(subject, found), indent=2))
    elif found:
        print_lines(text_report(subject, found, with_proofs=options.proof))
    if refusals:
        raise LabError("\n".join(refusals))


def _check_is_exact(spec: ParsedSpec[Method]) -> None:
    """Refuse the options of a run that a worst case knows nothing of."""
    for key, _ in spec.arguments:
        if key in ("batch", "precision"):
            raise LabError(
                f"{spec.name}: a worst case is for exact gradients and arithmetic; leave out {key}"
            )


def _subject(options: Namespace) -> Subject:
    def read(flag: str, text: str, reader: Callable[[str, dict[str, float]], float]) -> float:
        try:
            return reader(text, {})
        except LabError as error:
            raise LabError(f"{flag} must be a number, not {text!r}: {error}") from None

    mu, L = read("--mu", options.mu, number), read("--L", options.L, number)
    steps = int(read("--steps", options.steps, whole_number))
    check_curvatures(mu, L)
    check_steps(steps)
    # With μ = 0 no method can promise to come any nearer to x*.
    return Subject(mu, L, steps, options.measure or ("distance" if mu else "gap"))


def _findings(
    method: Method, spec: str, subject: Subject, with_proof: bool, callback: Callable[[], None]
) -> Findings:
    case = theory.worst_case(method, *subject, callback=callback)
    proof, function = None, None
    if with_proof:
        function = theory.simplest_worst_function(case, callback=callback)
        with suppress(LabError):  # An unconfirmed figure has none, and says so itself.
            proof = theory.worst_case_proof(case, callback=callback)
    try:
        lyapunov = theory.lyapunov_function(method, subject.mu, subject.L, callback=callback)
        cycle, why_no_rate = theory.find_cycle(method, subject.mu, subject.L), ""
    except LabError as error:
        lyapunov, cycle, why_no_rate = None, None, str(error)
    return Findings(method, spec, case, proof, function, lyapunov, cycle, why_no_rate)
