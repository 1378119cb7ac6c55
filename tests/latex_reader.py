"""A reader of LaTeX that shares no code with the typesetter.

Arithmetic is exact, and every other function scrambles its arguments, so that one wrong digit, sign
or bracket changes the value.
"""

import math
import random
import re

import sympy as sp
from gmpy2 import mpq, mpz
from sympy import Integral, pi

from nigwh_sym.algebra.surds import LongRoot

u = sp.Symbol("u")


def scrambled(*key):
    rng = random.Random(repr([hash(part) if isinstance(part, mpq) else part for part in key]))
    return mpq(rng.randrange(2, 10**6), rng.randrange(2, 10**3))


def raised(base, exponent):
    if exponent.denominator == 1:
        return base ** int(exponent)
    assert exponent.denominator == 2
    return scrambled("root", base) ** int(2 * exponent)


def value(expr, bound=None):
    if expr.is_Rational:
        return mpq(expr.p, expr.q)
    if expr.is_Symbol or expr is pi:
        return bound if expr == u else scrambled(str(expr))
    if isinstance(expr, Integral):
        ends = [value(end, bound) for end in expr.limits[0][1:]]
        return scrambled("int", *ends, value(expr.function, mpq(7, 3)))
    args = [value(arg, bound) for arg in expr.args]
    if expr.is_Add or expr.is_Mul:
        return sum(args) if expr.is_Add else math.prod(args)
    if expr.is_Pow or isinstance(expr, LongRoot):
        return raised(*args) if expr.is_Pow else raised(args[0], mpq(1, 2))
    name = type(expr).__name__
    return args[0] if name == "Unnamed" else scrambled(name.replace("atan", "arctan"), *args)


class Reader:
    """Reads `v = …`, with its "where" lines, back to a number."""

    def __init__(self, blocks):
        tex = re.sub(r"\\(begin|end)\{aligned\}", "", " \\\\\n".join(blocks).replace("[3pt]", ""))
        tex = re.sub(r"\\hspace\{\d+pt\}", "", tex)
        tex = re.sub(r"\\hphantom\{(?:[^{}]|\{[^{}]*\})*\}", "", tex)
        tex = re.sub(r"\\backslash[\s\\&]*(?=[\d.])", "", tex)
        tex = re.sub(r"\\\\|&|\\q?quad|\\text\{where\}|\\[,!]", " ", tex)
        tex = re.sub(r"\\(left|right|[bB]igg?[lr])", "", tex)
        _, *parts = re.split(r"(v|[A-Z]_\{\d+\}(?:\(u\))?)\s*=", tex)
        self.definitions = dict(zip(parts[::2], parts[1::2], strict=True))
        assert len(self.definitions) == len(parts) // 2
        self.used = set()

    def read(self, name="v", bound=None):
        self.used.add(name)
        pattern = r"[A-Z]_\{\d+\}(?:\(u\))?|\\mathrm\{d\}u|\\varphi_q\^\{\+\}|\\[a-z]+|\d+|\S"
        tokens = ["end", *re.findall(pattern, self.definitions[name])[::-1]]
        result = self.sum(tokens, bound)
        assert tokens == ["end"]
        return result

    def sum(self, tokens, bound):
        total = mpq(0) if tokens[-1] == "-" else self.product(tokens, bound)
        while tokens[-1] in "+-":
            total += (1 if tokens.pop() == "+" else -1) * self.product(tokens, bound)
        return total

    def product(self, tokens, bound):
        total = self.power(tokens, bound)
        while tokens[-1] not in ("+", "-", ")", "}", "end", r"\mathrm{d}u"):
            if tokens[-1] == "/":
                tokens.pop()
                total /= self.power(tokens, bound)
                continue
            if tokens[-1] in (r"\cdot", r"\times"):
                tokens.pop()
            else:
                assert not tokens[-1].isdigit(), "digits run together"
                assert tokens[-1] != r"\frac", "this reads as a mixed number"
            total *= self.power(tokens, bound)
        return total

    def power(self, tokens, bound):
        base = self.atom(tokens, bound)
        if tokens[-1] != "^":
            return base
        tokens.pop()
        return raised(base, self.atom(tokens, bound))

    def atom(self, tokens, bound):
        token = tokens.pop()
        if token.isdigit():
            return mpq(mpz(token))
        if token in "({":
            inside = self.sum(tokens, bound)
            assert token + tokens.pop() in ("()", "{}")
            return inside
        if token in self.definitions:
            return self.read(token, bound if token.endswith("(u)") else None)
        if token == r"\frac":
            return self.atom(tokens, bound) / self.atom(tokens, bound)
        if token == r"\sqrt":
            return raised(self.atom(tokens, bound), mpq(1, 2))
        if token == r"\int":
            ends = [self.atom(tokens, bound) for mark in "_^" if tokens.pop() == mark]
            integrand = self.product(tokens, mpq(7, 3))
            assert tokens.pop() == r"\mathrm{d}u"
            return scrambled("int", *ends, integrand)
        if token in ("e", "m"):
            assert tokens.pop() in "^_"
            return scrambled({"e": "exp", "m": "Moment"}[token], self.atom(tokens, bound))
        if token in (r"\log", r"\arctan", r"\exp", r"\varphi_q^{+}"):
            name = "Factor" if "varphi" in token else token[1:]
            return scrambled(name, self.atom(tokens, bound))
        assert token != "u" or bound is not None, "a name hides a bound variable"
        return bound if token == "u" else scrambled(token.lstrip("\\"))
