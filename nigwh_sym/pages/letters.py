"""The letters in which a page writes the factor, so that no radical stands inside another."""

from __future__ import annotations

from functools import cache
from itertools import product

from sympy import (
    Add,
    Basic,
    Expr,
    Function,
    Gt,
    I,
    Integral,
    Lt,
    Mul,
    Piecewise,
    S,
    Symbol,
    Tuple,
    acos,
    acosh,
    atan,
    cos,
    exp,
    im,
    log,
    oo,
    pi,
    polylog,
    sqrt,
)
from sympy.core.symbol import Str
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Encloser
from nigwh_sym.applications.options import Waiting
from nigwh_sym.laws.kernels import Kernel
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.quantities.quantity import Quantity
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.factor import angles
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG, shape
from nigwh_sym.theory.roots import roots_of
from nigwh_sym.theory.splitting import K, SineSplit
from nigwh_sym.theory.tails import TailConstant
from nigwh_sym.typesetting.numbers import is_short, rebuilt
from nigwh_sym.typesetting.ordering import HeldProduct, HeldSum, is_held
from nigwh_sym.typesetting.symbols import symbol_latex

Y = Symbol("y")
_MANY_DILOGARITHMS = 4


class Letter(Quantity):
    """A letter that stands for a formula. With a point, it is that formula's function of y there.

    Its `owner` tells it from the same letter of another law.
    """

    is_number = False  # which keeps SymPy from asking for digits whenever it builds a formula

    @classmethod
    def of(
        cls, owner: Basic, name: str, formula: Expr, *point: Expr, value: Expr | None = None
    ) -> Letter:
        return cls(owner, Str(name), Tuple(formula, *[value] * (value is not None)), *point)

    def enclose(self, at: Encloser) -> Ball:
        _, _, (*_, value), *point = self.args
        return at(replaced(value, {Y: point[0]}) if point else value)

    @property
    def name(self) -> str:
        return str(self.args[1].name)

    @property
    def letter(self) -> str:
        return "" if self.args[3:] else self.name

    @property
    def symbol(self) -> str:
        return symbol_latex(self.name)

    @property
    def definition(self) -> Expr:
        _, _, (formula, *_), *point = self.args
        return replaced(formula, {Y: point[0]}) if point else formula

    @property
    def free_symbols(self) -> set[Basic]:
        _, _, (formula, *_), *point = self.args
        return (
            (formula.free_symbols - {Y}) | point[0].free_symbols if point else formula.free_symbols
        )

    def at(self, point: Expr) -> Letter:
        return Letter(*self.args[:3], point)

    def text_name(self, printer: Printer) -> str:
        return self.name + "".join(f"({printer._print(x)})" for x in self.args[3:])

    def latex_name(self, printer: Printer) -> str:
        points = (rf"\left({printer._print(x)}\right)" for x in self.args[3:])
        return self.symbol + "".join(points)


class _Real(Quantity):
    """A product that is real, although its factors may be complex. It prints as it is."""

    is_number = False

    @property
    def definition(self) -> Expr:
        return self.args[0]

    def enclose(self, at: Encloser) -> Ball:
        return at(self.definition).real


class Letters:
    """Those of a process and a rate, for the supremum or, with the `side` −1, for −I.

    An angle stands for its value if that is short, and else for a formula in other letters.
    """

    def __init__(self, X: NIG, q: Expr, side: int) -> None:
        self.side, self._owner = side, Tuple(*X.parameters, q)
        given = map(self._letter, ("alpha", "beta", "delta", "mu", "q"), (*shape(X)[:3], X.mu, q))
        alpha, beta, delta, mu, rate = given
        self.alpha, self.beta = alpha, beta
        gamma = sqrt(alpha**2 - beta**2, evaluate=False)
        q0 = Letter.of(self._owner, "q_0", HeldSum(delta * gamma, -beta * mu))
        radius = Letter.of(self._owner, "D", alpha * sqrt(delta**2 + mu**2, evaluate=False))
        _, w0, v, chi = angles(roots_of(X, q))
        self.w0 = self._angle("w_0", w0, _acos(-beta / alpha))
        self.v = self._angle("v", v, _acos(HeldSum(rate, -q0) / radius))
        self.chi = self._angle("chi", chi, pi / 2 + atan(mu / delta, evaluate=False))

    def _letter(self, name: str, value: Expr) -> Expr:
        return value if value.is_Symbol else Letter.of(self._owner, name, value)

    def _angle(self, name: str, value: Expr, formula: Expr) -> Letter:
        is_plain = value.is_number and is_short(value)
        return Letter.of(self._owner, name, value if is_plain else formula, value=value)

    def w(self, z: Expr) -> Letter:
        """The angle of z. That of −z has a hat, since a page may have both."""
        cosine = HeldProduct(S.NegativeOne, self.beta + z, 1 / self.alpha)
        return Letter.of(self._owner, "w_hat" if (-z).is_Symbol else "w", _acos(cosine))

    def split(self, y: Expr, side: int) -> Letter:
        """Λ(y), or for the side −1 its twin Λ̂(y), which has π − χ for χ."""
        chi = [self.chi] if side > 0 else [pi, -self.chi]
        ahead, behind = (Expr.__new__(K, HeldSum(Y, *(s * x for x in chi))) for s in (1, -1))
        formula = exp(HeldSum(ahead, -behind) / (2 * pi), evaluate=False)
        return Letter.of(self._owner, "Lambda" if side > 0 else "Lambda_hat", formula, y)

    def pair(self, *terms: Expr) -> list[Expr]:
        """Λ(w − v) and Λ(w + v), for the sum w of the terms."""
        return [self.split(HeldSum(*terms, sign * self.v), self.side) for sign in (-1, 1)]

    def mgf(self, z: Expr) -> Expr:
        """φ⁺(z), or φ⁻(−z) for −I."""
        return self._quotient(*Add.make_args(self._turned(self.w(self.side * z))))

    def _quotient(self, *terms: Expr) -> Expr:
        above = self.pair(*Add.make_args(self._turned(self.w0)))
        return HeldProduct(_Real(HeldProduct(*above)), *(1 / x for x in self.pair(*terms)))

    def mixed(self, law: Extremum, u: Symbol, kernel: Kernel, x: Expr) -> Expr:
        """The kernel's mean at x, over the measure M(du) of the rates that mix into the law."""

        def function(rate: Expr) -> Expr:
            return kernel.of_rate(rate, exp(-rate * x))

        side, roots, hat = self.side, law.roots, "" if self.side > 0 else "_hat"
        cosh = HeldSum(Y, side * self.beta) / self.alpha
        height = Letter.of(self._owner, "s" + hat, acosh(cosh, evaluate=False), Y)
        on_cut = im(self._quotient(pi, I * height), evaluate=False)
        density = Letter.of(self._owner, "M" + hat, on_cut / (pi * Y), u)
        end = side * self._angle("rho" + hat, side * roots.rho, side * self.alpha - self.beta)
        spread = Integral(function(u) * density, (u, end, oo))
        if roots.near_sign < 1:
            return spread
        root = -self.beta - self.alpha * cos(HeldSum(self.chi, side * self.v), evaluate=False)
        pole = side * self._angle("zeta" + hat, side * roots.radius, root)
        return HeldSum(TailConstant(law) * function(pole), spread)

    def perpetual(self, law: Extremum, u: Symbol, spot: Expr, strike: Expr) -> Expr:
        """An option's value, by its boundary B and the distance k from there."""
        a, boundary = self.side, Letter.of(self._owner, "B", strike * law.mgf(self.side))
        distance = Letter.of(self._owner, "k", log((boundary / spot) ** a, evaluate=False))
        waiting = HeldProduct(strike, self.mixed(law, u, Waiting(a), distance))
        if not Tuple(law, spot, strike).free_symbols:  # past the boundary, it is a plain payoff
            return waiting
        is_ahead = (Lt if a > 0 else Gt)(spot, boundary, evaluate=False)
        return Piecewise((waiting, is_ahead), (a * (spot - strike), True), evaluate=False)

    def _turned(self, angle: Expr) -> Expr:
        return angle if self.side > 0 else pi - angle

    def written(self, law: Extremum, expr: Expr, z: Expr | None = None) -> Expr:
        """A formula of the law, at z if it has a point, with these letters for the angles in it."""
        w, w0, v, chi = angles(law.roots, S.Zero if z is None else z)
        turned = [
            (w0, self.w0),
            (chi, self.chi),
            *([] if z is None else [(w, self.w(self.side * z))]),
        ]
        letters: dict[Basic, Basic] = {}
        for value, letter in [(v, self.v), *((value, self._turned(x)) for value, x in turned)]:
            if value.is_Add:  # T₀ and T₂
                letters[Add(*(term / pi for term in value.args))] = letter / pi
            for function in value.atoms(Function):
                constant, rest = value.as_independent(function, as_Add=True)
                slope, alone = rest.as_independent(function, as_Add=False)
                if alone == function:
                    letters[function] = (letter - constant) / slope
        found = replaced(expr, letters)
        # An angle such as π/2 has no function in it for a letter to replace.
        sides = {pi - chi: -self.side, chi: self.side, self.chi: 1, pi - self.chi: -1}
        splits = (x for x in found.atoms(SineSplit) if x.args[1] in sides)
        return replaced(found, {x: self.split(x.args[0], sides[x.args[1]]) for x in splits})


def refolded(expr: Basic) -> Basic:
    """A formula that `doit` has filled with dilogarithms, with a letter for their combination."""
    if len(expr.atoms(polylog)) < _MANY_DILOGARITHMS:
        return expr
    k = Letter.of(Tuple(), "K", K(Y).definition, Y, value=K(Y))

    def folded(terms: set[Expr]) -> Expr:
        for logarithm, term in [(f, t) for t in terms for f in t.args if isinstance(f, log)]:
            factor = Mul(*(f for f in term.args if f != logarithm))
            for y, sign in product((factor, -factor), (1, -1)):
                if term in terms and (own := {sign * x for x in _terms(unfold(K(y)))}) <= terms:
                    terms = terms - own | {sign * k.at(y)}
        return Add(*terms)

    sums = [x for x in expr.atoms(Add) if any(term.has(polylog) for term in x.args)]
    return replaced(
        expr, {x: y for x in sums if (y := folded({*_terms(x)})) != x and y.has(Letter)}
    )


def _terms(expr: Expr) -> list[Expr]:
    """Those of a sum, with a minus before brackets carried out."""
    sign, rest = expr.as_coeff_Mul()
    if rest.is_Add and sign in (1, -1):
        return [sign * term for part in rest.args for term in _terms(part)]
    return [expr]


def replaced(expr: Basic, values: dict[Basic, Basic]) -> Basic:
    """`xreplace` that collects terms and factors, but calls no function and enters no law."""

    @cache
    def written(part: Basic) -> Basic:
        if part in values:
            return values[part]
        is_quantity = isinstance(part, Quantity)
        args = [x if is_quantity and not isinstance(x, Expr) else written(x) for x in part.args]
        is_collected = (
            (part.is_Add or part.is_Mul) and tuple(args) != part.args and not is_held(part)
        )
        return part.func(*args) if is_collected else rebuilt(part, args)

    return written(expr)


def _acos(x: Expr) -> Expr:
    return acos(x, evaluate=False)
