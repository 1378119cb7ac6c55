"""Arithmetic in text, by recursive descent. No text is ever run, or handed to SymPy.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed | power}
    signed  = ("+" | "-") signed | power
    power   = primary [superscript | "^" signed | "%"]
    primary = number | fraction | constant | "(" sum ")" | sqrt primary | frac primary primary

The size of each result is estimated, and checked against the limits, before it is computed.
The errors raised here give the cause and the way out. `reading` adds the argument and its value.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import reduce

import gmpy2
from sympy import Add, Basic, Expr, Mul, Rational, S, Tuple

from nigwh_sym._limits import MAX_NESTING
from nigwh_sym.algebra.node import parts, size
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import Field, LongRoot, NotInField, level, square_root, tidy
from nigwh_sym.errors import InputError, LimitError, PrecisionError
from nigwh_sym.numeric.ball import Ball, times_i
from nigwh_sym.numeric.elementary import pi, power, real_sqrt
from nigwh_sym.numeric.precision import accurate, working
from nigwh_sym.reading.tokens import MAX_BITS, Token, tokenize, too_long, within_limit

# A number with k independent roots has 2^k coordinates, and a product of two takes 4^k steps.
MAX_ROOTS_IN_A_NUMBER = 8
MAX_OPERATIONS = 500

_MAX_SIZE = 4 * MAX_BITS  # the numerators and denominators of a complex number
_MAX_INVERSE_SIZE = 2**24
_MAX_SIZE_UNDER_SYMPY_ROOT = 340
_MAX_SYMPY_POWERS = 8  # the time that SymPy takes for their signs doubles as they nest

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_PRIMARIES = {"number", "fraction", "constant", "sqrt", "frac", *_CLOSERS}


def parse(text: str) -> Expr:
    """The exact number that a text stands for.

    >>> parse("√47/4 − 99%")
    -99/100 + sqrt(47)/4
    """
    tokens = tokenize(text)
    if any(token.value is S.Infinity for token in tokens):
        return _infinity(tokens)
    return _Parser(tokens).whole()


def _infinity(tokens: list[Token]) -> Expr:
    signs = [token.kind for token in tokens[:-2]]
    if signs not in ([], ["+"], ["-"]):
        raise InputError("infinity takes no part in arithmetic. Write inf or -inf alone")
    return S.NegativeInfinity if signs == ["-"] else S.Infinity


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.position = self.depth = 0
        if sum(t.kind not in {"number", *"()[]{}"} for t in tokens) > MAX_OPERATIONS + 1:
            raise LimitError(
                f"the limit is {MAX_OPERATIONS} operations in a text. Give its value instead"
            )

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *kinds: str) -> Token | None:
        if self.next.kind not in kinds:
            return None
        self.position += 1
        return self.tokens[self.position - 1]

    def nested(self, rule: Callable[[], Expr]) -> Expr:
        if self.depth >= MAX_NESTING:
            raise LimitError(
                f"the limit is {MAX_NESTING} levels of nested brackets, signs and powers. "
                "Write it more simply"
            )
        self.depth += 1
        value = rule()
        self.depth -= 1
        return value

    def whole(self) -> Expr:
        value = self.sum()
        if self.next.kind != "end":
            raise self.unexpected("an operator")
        return value

    def sum(self) -> Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign.kind == "+" else -self.product())
        return _combined(Add, terms)

    def product(self) -> Expr:
        factors, dividing = [self.signed()], False
        while True:
            if sign := self.take("*", "/"):
                dividing = sign.kind == "/"
                factors.append(self.divisor() if dividing else self.signed())
            elif self.next.kind in _PRIMARIES:
                factors.append(self.juxtaposed(dividing))
            else:
                return _combined(Mul, factors)

    def divisor(self) -> Expr:
        return _power(self.without_percent(self.signed()), S.NegativeOne)

    def without_percent(self, operand: Expr) -> Expr:
        if self.tokens[self.position - 1].kind == "%":
            raise InputError(
                "it is ambiguous what the percent sign applies to. "
                "Add brackets, as in (1/4)% or 1/(4%)"
            )
        return operand

    def juxtaposed(self, dividing: bool) -> Expr:
        """A factor with no sign before it, as in 2√3."""
        before, first = self.tokens[self.position - 1], self.next
        bare_root = self.position > 1 and self.tokens[self.position - 2].kind == "sqrt"
        if first.kind == "number" and before.kind != "number":
            raise self.unexpected("an operator")
        value = self.power()
        plain = first.kind == "number" or (value.is_Rational and first.kind != "sqrt")
        if plain and before.kind in {"number", "%"}:
            raise InputError(
                "two numbers side by side are ambiguous: a mixed number, groups of thousands or "
                "a product. Write 1 + 1/2 or 3/2, 1000, or 2*3"
            )
        if dividing:
            raise InputError(
                "it is ambiguous where the denominator ends. "
                "Add brackets, as in 1/(2*sqrt(3)) or (1/2)*sqrt(3)"
            )
        if bare_root and first.kind != "sqrt":
            raise InputError(
                "it is ambiguous where the root ends. Add brackets, as in sqrt(2*pi) or sqrt(2)*pi"
            )
        return value

    def signed(self) -> Expr:
        if sign := self.take("+", "-"):
            value = self.nested(self.signed)
            return value if sign.kind == "+" else -value
        return self.power()

    def power(self) -> Expr:
        bare_root = self.next.kind == "sqrt" and self.tokens[self.position + 1].kind not in _CLOSERS
        base = self.primary()
        if share := self.take("%"):
            value = _combined(Mul, [base, share.value])
            return self.without_percent(value) if bare_root else value
        if raised := self.take("superscript"):
            return _power(base, raised.value)
        if self.take("^"):
            return _power(base, self.without_percent(self.nested(self.signed)))
        return base

    def primary(self) -> Expr:
        if token := self.take("number", "fraction", "constant"):
            return token.value
        if self.take("sqrt"):
            bracketed = self.next.kind in _CLOSERS
            return _root(self.primary() if bracketed else self.nested(self.primary))
        if self.take("frac"):
            above, below = self.bracketed(), self.bracketed()
            return _combined(Mul, [above, _power(below, S.NegativeOne)])
        if self.next.kind in _CLOSERS:
            return self.bracketed()
        raise self.unexpected("a number")

    def bracketed(self) -> Expr:
        opener = self.take(*_CLOSERS)
        if opener is None:
            raise self.unexpected("'{'")
        value = self.nested(self.sum)
        if not self.take(_CLOSERS[opener.kind]):
            raise self.unexpected(f"the closing bracket {_CLOSERS[opener.kind]!r}")
        return value

    def unexpected(self, wanted: str) -> InputError:
        place = "at the end" if self.next.kind == "end" else f"before {brief(self.next.text, 30)}"
        if wanted == "an operator" and self.next.kind in _CLOSERS.values():
            wanted = "an opening bracket"
        return InputError(f"{wanted} is missing {place}. Write it as in (1 + sqrt(2))/4")


def _combined(operation: type[Expr], operands: list[Expr]) -> Expr:
    if len(operands) == 1:
        return operands[0]
    if sum(map(size, operands)) > _MAX_SIZE:
        raise too_long()
    if not all(operand.is_Rational for operand in operands):
        check_work(Tuple(*operands))
    return _checked(operation(*operands))


def _checked(value: Expr) -> Expr:
    for part in parts(value):
        if part.is_Rational:
            within_limit(part)
    return value


def _power(base: Expr, exponent: Expr) -> Expr:
    if not exponent.is_Rational:
        raise InputError("an exponent must be rational. Give a rational approximation")
    if exponent.q > 1:
        base = _nth_root(base, exponent.q)
    if max(size(base), 2) * abs(exponent.p) > _MAX_SIZE:
        raise too_long()
    if exponent.p <= 0 and _is_zero(base):
        cause = "it divides by zero" if exponent.p else "0^0 has no value"
        raise InputError(f"{cause}. Check the denominators and the powers")
    return _checked(1 / base if exponent.p == -1 else base**exponent.p)  # which SymPy does sooner


def _is_zero(value: Expr) -> bool:
    if value.is_Rational:
        return not value
    check_work(value)
    with suppress(NotInField):
        return not Field().read(value)
    try:
        with working(8):
            return accurate(lambda: _ball(value)).is_zero()
    except PrecisionError:
        raise InputError(
            "it divides by zero, or by a number that cannot be told from it. Check the denominators"
        ) from None


def _ball(value: Expr) -> Ball:
    """A ball around anything that the parser builds."""
    if value.is_Rational:
        return Ball.of(gmpy2.mpq(value.p, value.q))
    if value.is_Atom:
        return {S.Pi: pi(), S.ImaginaryUnit: times_i(Ball.of(1))}[value]
    args = [_ball(argument) for argument in value.args]
    if isinstance(value, LongRoot):
        return real_sqrt(*args)
    if value.is_Pow:
        return args[0] ** int(value.exp) if value.exp.is_Integer else power(*args)
    return reduce(operator.add if value.is_Add else operator.mul, args)


def _nth_root(base: Expr, n: int) -> Expr:
    if n.bit_count() == 1 and n.bit_length() <= MAX_ROOTS_IN_A_NUMBER + 1:
        for _ in range(n.bit_length() - 1):
            base = _root(base)
        return base
    if base.is_Rational and base >= 0 and n < MAX_BITS:
        (p, exact_p), (q, exact_q) = gmpy2.iroot(base.p, n), gmpy2.iroot(base.q, n)
        if exact_p and exact_q:
            return Rational(int(p), int(q))
    raise InputError(
        "only square roots are read, not cube or other roots. Give a rational approximation"
    )


def _root(radicand: Expr) -> Expr:
    check_work(Tuple(radicand, LongRoot(radicand)))
    try:
        return square_root(tidy(radicand))
    except NotInField:
        # SymPy takes this root itself, and tries to factor the integers under it.
        if size(radicand) > _MAX_SIZE_UNDER_SYMPY_ROOT:
            raise LimitError(
                "the limit is about 100 digits under a root that holds pi or i. Round the number"
            ) from None
        return square_root(radicand)


def is_root(part: Basic) -> bool:
    return isinstance(part, LongRoot) or (part.is_Pow and part.exp.is_Rational and part.exp.q > 1)


def check_work(expr: Basic) -> None:
    """Refuse an expression whose normal form would take long to find."""
    field, roots, outside = Field(), 0, 0
    for part in parts(expr):
        if not (part.is_Pow or is_root(part)) or part.free_symbols:
            continue
        if size(part) > _MAX_SIZE:
            raise too_long()
        try:
            # Inverses and roots go through the norm, whose length doubles with each storey.
            if size(part) * 4 ** level(field.read(part.args[0])) > _MAX_INVERSE_SIZE:
                raise too_long()
            roots = max(roots, level(field.read(part)))
        except NotInField:
            outside += 1
        if outside > _MAX_SYMPY_POWERS:
            raise LimitError(
                f"the limit is {_MAX_SYMPY_POWERS} roots, powers and denominators that are complex "
                "or hold pi. Write it more simply"
            )
        if roots > MAX_ROOTS_IN_A_NUMBER:
            raise LimitError(
                f"the limit is {MAX_ROOTS_IN_A_NUMBER} independent square roots in a number. "
                "Replace some by rational approximations"
            )
