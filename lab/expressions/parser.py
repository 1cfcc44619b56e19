"""The grammar of expressions. Strangers type them, so the parser is small and bounded."""

import math
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from lab.expressions.context import CLOSING, STARTS_FACTOR, read_tokens
from lab.expressions.tokens import Token
from lab.expressions.tree import ExpressionError as ExpressionError
from lab.expressions.tree import Node
from lab.expressions.vocabulary import Vocabulary

MAX_DEPTH = 30

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_POWERS = ("^", "²", "³")
_NOT, _COMPARE, _PRODUCT, _SIGN, _ROOT, _POWER = 4, 5, 7, 8, 9, 10
_BINDING = {
    **{"if": 1, "or": 2, "and": 3, "+": 6, "-": 6, "[": 11, "ᵀ": _POWER},
    **dict.fromkeys(COMPARISONS, _COMPARE),
    **dict.fromkeys(("*", "/", "%", *STARTS_FACTOR), _PRODUCT),
    **dict.fromkeys(_POWERS, _POWER),
}
# No reader takes one of these into the root or the exponent before it: √κ log(2), γ^2‖g‖.
_STANDS_APART = ("function", "√", "⟨", "|", "‖")


class _Span(NamedTuple):
    """Where an operation starts, and where its last operand does."""

    start: int
    operand: int


def parse_expression(source: str, vocabulary: Vocabulary | None = None) -> Node:
    """The tree of an expression. A mistake raises ExpressionError, with its position."""
    return _expression_tree(source, read_tokens(source, vocabulary or Vocabulary()))


def parse_relations(line: str, vocabulary: Vocabulary) -> list[Node]:
    """A chain for each part of a line such as `a = b ≤ c, d > 0`. A chain may have one side."""
    parser = _Parser(line, read_tokens(line, vocabulary))
    chains = [parser.relation()]
    while parser.next.kind == ",":
        parser.take()
        chains.append(parser.relation())
    parser.expect("end")
    return chains


@lru_cache(maxsize=1024)
def _expression_tree(source: str, tokens: tuple[Token, ...]) -> Node:
    parser = _Parser(source, tokens)
    tree = parser.expression()
    parser.expect("end")
    return tree


class _Parser:
    """Precedence climbing: an operator is taken while it binds tighter than the caller's."""

    def __init__(self, source: str, tokens: tuple[Token, ...]) -> None:
        self.source, self.tokens = source, list(reversed(tokens))
        self.last = tokens[0]
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[-1]

    def take(self) -> Token:
        self.last = self.tokens.pop()
        return self.last

    def expect(self, kind: str) -> None:
        found = self.next
        if found.kind == kind:
            self.take()
            return
        if found.kind == "number":
            reason = f"an operator is missing before {found.text!r}; write * to multiply"
        elif found.kind == "=":
            reason = "'=' has no meaning in an expression; write == to compare"
        elif kind == "end":
            reason = f"unexpected {found.text!r}"
        else:
            reason = f"{kind.removeprefix('closing ')!r} is missing"
        raise ExpressionError(reason, found.position)

    def expression(self, binding: int = 0) -> Node:
        depth, start = self.depth, self.next.position
        left = self._operand()
        while _BINDING.get(self.next.kind, 0) > binding:
            if self.next.kind in COMPARISONS:
                left = self._comparison(left)
            elif self.next.kind in STARTS_FACTOR:
                left = self._product(left)
            else:
                left = self._operation(left, start)
        self.depth = depth
        return left

    def relation(self) -> Node:
        return self._chain(self.expression(_COMPARE), (*COMPARISONS, "="))

    def _nested(self, binding: int = 0) -> Node:
        self._descend()
        inner = self.expression(binding)
        self.depth -= 1
        return inner

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            reason = f"an expression may nest at most {MAX_DEPTH} levels deep"
            raise ExpressionError(reason, self.next.position)

    def _chain(self, left: Node, signs: tuple[str, ...]) -> Node:
        """Read a < b ≤ c.

        A chain is one node: as a < b and b < c, nested chains would double the work.
        """
        position, kinds, operands = self.next.position, [], [left]
        while self.next.kind in signs:
            kinds.append(self.take().kind)
            operands.append(self.expression(_COMPARE))
        return Node("chain", position, " ".join(kinds), tuple(operands))

    def _comparison(self, left: Node) -> Node:
        chain = self._chain(left, COMPARISONS)
        if len(chain.operands) == 2:
            return Node(str(chain.value), chain.position, operands=chain.operands)
        return chain

    def _product(self, left: Node) -> Node:
        """Read 2ab. Factors side by side are one node, so that many do not make a deep tree."""
        position, factors = self.next.position, [left]
        while self.next.kind in STARTS_FACTOR:
            factors.append(self.expression(_PRODUCT))
        return Node("product", position, operands=tuple(factors))

    def _operation(self, left: Node, start: int) -> Node:
        operator = self.take()
        kind, position, first = operator.kind, operator.position, self.next
        if kind == "if":
            condition = self.expression(1)
            self.expect("else")
            return Node("if", position, operands=(condition, left, self._nested()))
        if kind == "ᵀ":
            return self._transposed(left, position)
        if kind in "²³":
            self._descend()  # x²² is (x²)².
            return Node("^", position, operands=(left, _raised_digit(operator)))
        if kind == "[":
            return Node(kind, position, operands=(left, self._enclosed("[")))
        right = self._nested(_SIGN) if kind == "^" else self.expression(_BINDING[kind])
        if kind == "%" and self.last.text.endswith("%"):  # As in 50% − 10%.
            reason = "this % takes a remainder; put a percentage in brackets, as in (50%) - 10%"
            raise ExpressionError(reason, position)
        node = Node(kind, position, operands=(left, right))
        if kind == "^":
            is_product = first.kind == "name" and self.last is first and self.next.kind == "("
            touches = self.last.end == self.next.position
            is_ambiguous = touches and not is_product and self._may_go_on(first)
        else:
            is_ambiguous = kind in "/%" and self.next.kind in STARTS_FACTOR
        return self._ambiguous(node, _Span(start, first.position)) if is_ambiguous else node

    def _transposed(self, left: Node, position: int) -> Node:
        """gᵀHv as ⟨g, Hv⟩: any matrices, which are capitals, and then one vector."""
        factors = []
        while self.next.kind in STARTS_FACTOR:
            is_matrix = self.next.text[0].isupper()
            factors.append(self._nested(_PRODUCT))
            if not is_matrix:
                break
        if not factors or self.next.kind in (*STARTS_FACTOR, "*"):
            raise ExpressionError("write this product as <a, b>, as in <g, Hv>", position)
        right = Node("product", position, operands=tuple(factors))
        return Node("inner product", position, operands=(left, right))

    def _may_go_on(self, first: Token) -> bool:
        """Whether the next factor could be read into the operand that began with `first`."""
        is_enclosed = self.last.kind == CLOSING.get(first.kind)
        is_factor = self.next.kind in STARTS_FACTOR and self.next.kind not in _STANDS_APART
        return is_factor and not is_enclosed

    def _ambiguous(self, node: Node, span: _Span) -> Node:
        """The node with what follows it, refused with both ways to bracket them."""
        position, middle = self.next.position, self.last.end
        self._descend()
        if self.next.kind in STARTS_FACTOR:
            node = self._product(node)
        else:
            node = self._operation(node, span.start)
        self.depth -= 1
        head, operand = self.source[span.start : span.operand], self.source[span.operand : middle]
        rest = self.source[middle : self.last.end]
        reason = (
            f"{head}{operand}{rest} is ambiguous; "
            f"write {head.rstrip()}({operand}{rest}) or ({head}{operand}){rest}"
        )
        return Node("ambiguous", position, reason, (node,))

    def _operand(self) -> Node:
        token = self.take()
        kind, position = token.kind, token.position
        match kind:
            case "number":
                return _number(token)
            case "text":
                return Node("text", position, token.text[1:-1])
            case "name":
                return Node("name", position, token.value, written=token.text)
            case "ambiguous":
                arguments = self._arguments() if self.next.kind == "(" else ()
                return Node("ambiguous", position, token.value, arguments)
            case "function":
                return self._call(token)
            case "√":
                return self._call_without_brackets(token)
            case "if":
                arguments = self._arguments()
                if len(arguments) != 3:
                    raise ExpressionError("write if(condition, then, otherwise)", position)
                return Node("if", position, operands=arguments)
            case "(":
                return self._enclosed("(")
            case "|" | "‖":
                return self._between_bars(token)
            case "⟨":
                left = self._nested()
                self.expect(",")
                return Node("inner product", position, operands=(left, self._enclosed("⟨")))
            case "+":
                return self._nested(_SIGN)
            case "-":
                return Node("negate", position, operands=(self._nested(_SIGN),))
            case "not":
                return Node("not", position, operands=(self._nested(_NOT),))
        where = "at the end" if kind == "end" else f"before {token.text!r}"
        raise ExpressionError(f"a number or a name is missing {where}", position)

    def _enclosed(self, opening: str) -> Node:
        inner = self._nested()
        self.expect(CLOSING[opening])
        return inner

    def _between_bars(self, bar: Token) -> Node:
        inner = self._enclosed(bar.kind)
        if bar.kind == "‖":
            return Node("norm", bar.position, operands=(inner,))
        if inner.kind == "absolute" and inner.position == bar.end:  # ||g||
            return Node("norm", bar.position, operands=inner.operands)
        return Node("absolute", bar.position, operands=(inner,))

    def _call(self, function: Token) -> Node:
        """cos(θ) or cos θ. A power on the name, as in cos²θ, is that of the value."""
        if self.next.kind in _POWERS:
            power = self.take()
            exponent = _number(self.take()) if power.kind == "^" else _raised_digit(power)
            return Node("^", power.position, operands=(self._call(function), exponent))
        if self.next.kind == "(":
            return Node("call", function.position, function.value, self._arguments())
        return self._call_without_brackets(function)

    def _call_without_brackets(self, function: Token) -> Node:
        """√κ or cos θ. Books differ on cos θ² and cos θ/2, but not on √κ² and √κ/2."""
        name, first = function.value or "sqrt", self.next
        argument = self._nested(_ROOT if name == "sqrt" else _POWER)
        node = Node("call", function.position, name, (argument,))
        is_fraction = self.next.kind == "/" and self.tokens[-2].kind != "function"
        is_disputed = name != "sqrt" and (is_fraction or self.next.kind in _POWERS)
        if is_disputed or self._may_go_on(first):
            return self._ambiguous(node, _Span(function.position, first.position))
        return node

    def _arguments(self) -> tuple[Node, ...]:
        if self.next.kind != "(":
            raise ExpressionError("'(' is missing", self.next.position)
        self.take()
        arguments = [] if self.next.kind == ")" else [self._nested()]
        while self.next.kind == ",":
            self.take()
            arguments.append(self._nested())
        self.expect(")")
        return tuple(arguments)


def _raised_digit(token: Token) -> Node:
    return Node("number", token.position, 2.0 if token.kind == "²" else 3.0)


def _number(token: Token) -> Node:
    value = float(token.value)
    if math.isinf(value):
        raise ExpressionError(f"{token.text} is too large", token.position)
    if token.text.endswith("%"):  # In decimal, so that 0.7% is 0.007 to every digit.
        value = float(Decimal(repr(value)) / 100)
    return Node("number", token.position, value)
