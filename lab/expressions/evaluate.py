"""Evaluating an expression: arithmetic over the names of a scope, and nothing else."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from lab.errors import LabError, unknown
from lab.expressions.context import read_tokens
from lab.expressions.functions import ARITHMETIC, OPERATORS, Function, failure
from lab.expressions.notation import without_left_side
from lab.expressions.parser import parse_expression
from lab.expressions.tree import ExpressionError, Node, UnknownNameError, misuse
from lab.expressions.vocabulary import Vocabulary
from lab.problems.base import Vector

Value = float | str | Vector
Scope = Mapping[str, Any]
"""Names to values or functions. The functions of `ARITHMETIC` are always there too."""

_PLAIN_NUMBER = re.compile(r"[0-9]{1,15}(\.[0-9]{1,20})?")
_INNER_PRODUCT = re.compile(r"⟨|<[^<>,]*, *[^\W\d][^<>]*>")


def evaluate(source: str, scope: Scope, *, bars_are_norms: bool = False) -> Value:
    """The value of an expression: a number, a text or a series. |v| may be read as ‖v‖."""
    if _PLAIN_NUMBER.fullmatch(source):  # Most options are, and need no look at the scope's names.
        return float(source)
    with np.errstate(all="ignore"):
        tree = parse_expression(source, Vocabulary(scope))
        return evaluate_tree(_with_norms(tree) if bars_are_norms else tree, scope)


def _with_norms(node: Node) -> Node:
    kind = "norm" if node.kind == "absolute" else node.kind
    return node._replace(kind=kind, operands=tuple(map(_with_norms, node.operands)))


def number(source: str, scope: Scope) -> float:
    """The value of an expression that has to be one finite number."""
    value = evaluate(source, scope)
    if not isinstance(value, float) or not math.isfinite(value):
        raise LabError(f"{source.strip()!r} is not a finite number")
    return value


def holds(source: str, scope: Scope) -> bool:
    """Whether a condition is true; of a series, whether it is true throughout."""
    return _truth(evaluate(source, scope))


def typed_number(text: str, scope: Scope) -> float:
    """A number as a person types it: 1/50, 2e-2, 0,02, 2% and m = 0.02 are all the same."""
    text = without_left_side(text)
    if not text.strip():
        raise LabError("type a number, such as 0.02 or 1/50")
    if "(" not in text and "." not in text and not _INNER_PRODUCT.search(text):
        whole, _, decimals = text.strip().partition(",")
        if len(decimals) == 3 and decimals.isdigit() and whole.lstrip("+-−0"):
            raise LabError(
                f"write {whole}{decimals} or {whole}.{decimals}: the comma could be either"
            )
        text = text.replace(",", ".")
    return number(text, scope)


def names_used(source: str, known: Collection[str]) -> set[str]:
    """The known names that an expression or a line of relations reads: s and t, for `2st`."""
    tokens = read_tokens(source, Vocabulary(known))
    return {token.value for token in tokens if token.kind in ("name", "function")} & {*known}


def _truth(value: Value) -> bool:
    if isinstance(value, str) or not np.size(value):
        raise LabError("a condition must be a comparison of numbers, or of a series with entries")
    if np.isnan(value).any():
        raise LabError("a condition must not rest on a result that is no number")
    return bool(np.all(value))


def evaluate_tree(node: Node, scope: Scope) -> Value:
    """The value of a tree. The caller silences NumPy's warnings."""
    kind, value, operands = node.kind, node.value, node.operands
    match kind:
        case "number" | "text":
            return value
        case "ambiguous":
            raise ExpressionError(str(value), node.position)
        case "name":
            found = _look_up(node, scope)
            if callable(found):
                raise misuse(node)
            return _plain(found)
        case "if":
            return evaluate_tree(
                operands[1 if _truth(evaluate_tree(operands[0], scope)) else 2], scope
            )
        case "and" | "or":
            combine = all if kind == "and" else any
            return float(combine(_truth(evaluate_tree(operand, scope)) for operand in operands))
        case "chain":
            return float(_chain(node, scope))
        case "not":
            return float(not _truth(evaluate_tree(operands[0], scope)))
    function = _function(node, scope)
    return _apply(node, function, [evaluate_tree(operand, scope) for operand in operands])


def apply_node(node: Node, scope: Scope, arguments: list[Value]) -> Value:
    """The value of an operator or a call, from the values of its operands."""
    return _apply(node, _function(node, scope), arguments)


def _function(node: Node, scope: Scope) -> Function:
    function: Function = _look_up(node, scope) if node.kind == "call" else OPERATORS[node.kind]
    if not callable(function):
        raise misuse(node)
    return function


def _chain(node: Node, scope: Scope) -> bool:
    """Whether every comparison of a < b ≤ c holds. It stops at the first that does not."""
    left = evaluate_tree(node.operands[0], scope)
    for kind, operand in zip(str(node.value).split(), node.operands[1:], strict=True):
        right = evaluate_tree(operand, scope)
        if not _truth(_apply(Node(kind, node.position), OPERATORS[kind], [left, right])):
            return False
        left = right
    return True


def _look_up(node: Node, scope: Scope) -> Any:
    name = str(node.value)
    for names in (scope, ARITHMETIC):
        try:
            return names[name]
        except KeyError:
            continue
    known = [*scope, *ARITHMETIC] if node.kind == "call" else [*scope]
    what = "function" if node.kind == "call" else "name"
    typed = node.written or name
    reason = str(unknown(what, typed, known))
    raise UnknownNameError(reason, node.position, typed, is_called=node.kind == "call")


def _apply(node: Node, function: Function, arguments: list[Value]) -> Value:
    if node.kind not in ("==", "!=") and any(isinstance(given, str) for given in arguments):
        raise ExpressionError("text can only be compared, with == or !=", node.position)
    try:
        result = _plain(function(*arguments))
    except LabError as error:
        reason = str(error)
    except ArithmeticError as error:
        reason = failure(node.kind, error)
    except (TypeError, ValueError, IndexError):
        reason = f"{node.value or node.kind!r} cannot take these arguments"
    else:
        if not isinstance(result, float) or math.isfinite(result):
            return result
        # Infinity is a fair answer to "at which step?", but not to arithmetic on finite numbers.
        if math.isinf(result) and not all(np.ndim(a) == 0 and np.isfinite(a) for a in arguments):
            return result
        reason = (
            "a number too large to hold" if math.isinf(result) else "a result that is no number"
        )
    raise ExpressionError(reason, node.position)


def _plain(value: Any) -> Value:
    """A function's result as a float, a text or a series of floats.

    Python's whole numbers must not get in: they can grow without limit.
    """
    if isinstance(value, str):
        return str(value)
    if isinstance(value, np.ndarray) and value.ndim:
        return value.astype(float, copy=False)
    return float(value)
